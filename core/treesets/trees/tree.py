"""One tree, as columns of arrays."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any
from unicodedata import normalize

import numpy as np

from treesets.runtime.errors import TreesetsError
from treesets.runtime.notebook import Pictured, Tabular
from treesets.trees.columns import Columns, as_column
from treesets.trees.newick_text import newick


def taxon_key(name: str) -> str:
    """What two spellings of one taxon have in common: NEXUS reads an underscore as a blank."""
    return normalize("NFC", name).replace("_", " ")


@dataclass(frozen=True, eq=False)
class Tree(Pictured, Tabular):
    """One tree, as arrays with an entry for each node. Do not write to them.

    Nodes are in preorder: node 0 is the root, and each subtree is a run of nodes.
    """

    parents: np.ndarray
    """int32: each node's parent, and -1 for the root."""
    lengths: np.ndarray
    """float64: the length of the branch above each node, and NaN where there is none."""
    taxon_ids: np.ndarray
    """int32: each leaf's index in `taxa`, and -1 for inner nodes."""
    taxa: tuple[str, ...]
    """The names of the whole set's taxa. A tree need not have them all."""
    name: str = ""
    """As in its file."""
    rooted: bool = False
    """Whether the place of the root means something."""
    support: np.ndarray | None = None
    """float64: the support of the branch above each node, from 0 to 1, or NaN. None unless the tree
    is a summary or was read with `node_values`."""
    inner_labels: Mapping[int, str] = field(default_factory=dict)
    """The labels of inner nodes, by node."""
    values: Columns = field(default_factory=dict)
    """What the file says of each node or of the branch above it, such as `rate`, by name:
    numbers with NaN for a gap, or else texts and tuples with None."""
    metadata: Mapping[str, Any] = field(default_factory=dict)
    """What the file says of the whole tree, such as `lnP`: numbers and texts, by name."""

    @classmethod
    def from_parents(
        cls,
        parents: Sequence[int] | np.ndarray,
        taxon_ids: Sequence[int] | np.ndarray,
        taxa: Sequence[str],
        lengths: Sequence[float] | np.ndarray | None = None,
        *,
        support: Sequence[float] | np.ndarray | None = None,
        name: str = "",
        rooted: bool = False,
        values: Mapping[str, Sequence[object] | np.ndarray] | None = None,
    ) -> "Tree":
        """Check nodes given in any order and put them in preorder. Siblings keep their order.

        Parameters
        ----------
        parents : sequence of int
            Each node's parent, and -1 for the root.
        taxon_ids : sequence of int
            Each leaf's index in `taxa`, and -1 for inner nodes.
        taxa : sequence of str
            The taxon names.
        lengths, support : sequence of float, optional
            Those of the branch above each node, or NaN. Support runs from 0 to 1.
        name : str
            The tree's name.
        rooted : bool
            Whether the place of the root means something.
        values : mapping, optional
            By name, an entry for each node: a number, a text, a tuple or None.

        Returns
        -------
        Tree
            Its nodes are numbered afresh.

        Examples
        --------
        >>> import treesets
        >>> treesets.Tree.from_parents([2, 2, -1], [0, 1, -1], ["a", "b"]).newick()
        '(a,b);'
        """
        above = np.asarray(parents, np.int64)
        ids = np.asarray(taxon_ids, np.int32)
        columns = [None if c is None else np.asarray(c, np.float64) for c in (lengths, support)]
        if any(c is not None and c.shape != above.shape for c in (ids, *columns)):
            raise TreesetsError("A tree needs one parent, taxon id and length for each node.")
        named = {key: as_column(entries) for key, entries in (values or {}).items()}
        if misfits := [key for key, column in named.items() if column.shape != above.shape]:
            raise TreesetsError(f"The values '{misfits[0]}' need one entry for each node.")
        order = preorder(above)
        is_leaf = np.bincount(above[above >= 0], minlength=len(above)) == 0
        if ((ids >= 0) != is_leaf).any() or (ids >= len(taxa)).any():
            raise TreesetsError("Each leaf of a tree needs a taxon id, and each inner node -1.")
        position = np.full(len(order) + 1, -1, np.int32)  # the spare entry maps -1 to itself
        position[order] = np.arange(len(order))
        return cls(
            position[above[order]],
            np.full(len(order), np.nan) if columns[0] is None else columns[0][order],
            ids[order],
            tuple(taxa),
            name,
            rooted,
            None if columns[1] is None else columns[1][order],
            values={key: column[order] for key, column in named.items()},
        )

    def __len__(self) -> int:
        return len(self.parents)

    def __repr__(self) -> str:
        return f"<Tree {self.name!r} with {len(self.leaves)} leaves>"

    @property
    def leaves(self) -> np.ndarray:
        """The nodes that are leaves, from left to right.

        Returns
        -------
        numpy.ndarray
            Node numbers.

        Examples
        --------
        >>> from treesets.io.trees.reading import parse
        >>> tree = parse("(a:1,(b:1,c:2):1);")[0]
        >>> tree.leaves.tolist()
        [1, 3, 4]
        """
        return np.flatnonzero(self.taxon_ids >= 0)

    @property
    def has_lengths(self) -> bool:
        """Whether every branch below the root has a length.

        Returns
        -------
        bool
            False also for a tree of one node.

        Examples
        --------
        >>> from treesets.io.trees.reading import parse
        >>> tree = parse("(a:1,(b:1,c:2):1);")[0]
        >>> tree.has_lengths
        True
        """
        return len(self) > 1 and not np.isnan(self.lengths[1:]).any()

    def label(self, node: int) -> str:
        """A leaf's taxon, or an inner node's label.

        Parameters
        ----------
        node : int
            A node's number, counted from 0 at the root.

        Returns
        -------
        str
            Empty if the node has none.

        Examples
        --------
        >>> from treesets.io.trees.reading import parse
        >>> tree = parse("(a:1,(b:1,c:2):1);")[0]
        >>> tree.label(3), tree.label(2)
        ('b', '')
        """
        taxon = self.taxon_ids[node]
        return self.taxa[taxon] if taxon >= 0 else self.inner_labels.get(node, "")

    def clade(self, node: int) -> np.ndarray:
        """The taxon ids at or below a node.

        Parameters
        ----------
        node : int
            A node's number, counted from 0 at the root.

        Returns
        -------
        numpy.ndarray
            Indices into `taxa`, from left to right.

        Examples
        --------
        >>> from treesets.io.trees.reading import parse
        >>> tree = parse("(a:1,(b:1,c:2):1);")[0]
        >>> [tree.taxa[taxon] for taxon in tree.clade(2)]
        ['b', 'c']
        """
        outside = np.flatnonzero(self.parents[node + 1 :] < node)
        ids = self.taxon_ids[node : node + 1 + outside[0] if len(outside) else len(self)]
        return ids[ids >= 0]

    def newick(self) -> str:
        """The tree as one line of Newick. Support, if any, is written as node labels.

        Returns
        -------
        str
            It ends in a semicolon.

        Examples
        --------
        >>> from treesets.io.trees.reading import parse
        >>> tree = parse("(a:1,(b:1,c:2):1);")[0]
        >>> tree.newick()
        '(a:1.0,(b:1.0,c:2.0):1.0);'
        """
        return newick(self)


def preorder(parents: np.ndarray) -> np.ndarray:
    """The nodes of a parent array in preorder. Refuses anything that is not one tree."""
    count = len(parents)
    if (
        parents.ndim != 1
        or (parents == -1).sum() != 1
        or ((parents < -1) | (parents >= count)).any()
    ):
        raise TreesetsError("A tree needs exactly one root, and a parent for every other node.")
    children: list[list[int]] = [[] for _ in range(count + 1)]
    for node, parent in enumerate(parents.tolist()):
        children[parent].append(node)
    order, stack = [], children[-1]
    while stack:
        order.append(stack.pop())
        stack.extend(reversed(children[order[-1]]))
    if len(order) != count:
        raise TreesetsError("The parents form a loop, so they are not a tree.")
    return np.array(order, np.int64)

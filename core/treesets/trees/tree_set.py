"""Many trees, as flat arrays."""

import threading
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, TypeVar, overload

import numpy as np

from treesets.runtime.errors import TreesetsError
from treesets.runtime.notebook import Pictured, Tabular
from treesets.trees import columns
from treesets.trees.columns import Columns
from treesets.trees.slices import NODE_COLUMNS, CopiedOnFirstUse, Cut
from treesets.trees.sources import Run
from treesets.trees.tree import Tree, taxon_key

Derived = TypeVar("Derived")


@dataclass(frozen=True, eq=False)
class TreeSet(Pictured, Tabular):
    """Many trees. An integer gives a `Tree`; a slice, an index array or a mask, a smaller set.

    Tree i owns nodes offsets[i] to offsets[i + 1], laid out as in `Tree`. Never modified.
    """

    parents: np.ndarray
    """int32, counted from each tree's own first node."""
    lengths: np.ndarray
    """Beside `parents`, as in `Tree`."""
    taxon_ids: np.ndarray
    """Likewise."""
    offsets: np.ndarray
    """int64, one more than there are trees."""
    taxa: tuple[str, ...]
    """The names of all the taxa. A tree need not have them all."""
    names: np.ndarray
    """object: each tree's name, or "" if its file gave none."""
    weights: np.ndarray
    """Each tree's weight, which is 1 unless its file gives another."""
    rooted: np.ndarray
    """bool, for each tree."""
    runs: tuple[Run, ...]
    """Where the trees came from. Each has a `name` and its `total` of trees."""
    run_ids: np.ndarray
    """int32: each tree's index in `runs`."""
    numbers: np.ndarray
    """int64: each tree's place in its run before burn-in and thinning, counted from 1."""
    metadata: Columns = field(default_factory=dict)
    """Numbers or texts with an entry for each tree, such as `lnP`, by name."""
    inner_labels: Mapping[int, Mapping[int, str]] = field(default_factory=dict)
    """By tree, then by node. Kept only when the reader is asked for them."""
    support: np.ndarray | None = None
    """Beside `parents`: the support of the branch above each node, from 0 to 1, or NaN."""
    values: Columns = field(default_factory=dict)
    """Columns beside `parents`, by name. Kept only when the reader is asked for them."""
    _cut: Cut | None = field(default=None, init=False)
    _derived: dict[Hashable, Any] = field(default_factory=dict, init=False)
    _lock: Any = field(default_factory=threading.RLock, init=False)

    @classmethod
    def from_arrays(
        cls,
        parents: np.ndarray,
        lengths: np.ndarray,
        taxon_ids: np.ndarray,
        offsets: np.ndarray,
        taxa: Sequence[str],
        run: str = "trees",
        **per_tree: Any,
    ) -> "TreeSet":
        """One run of well-formed trees. `per_tree` overrides names, weights, rooted and so on."""
        count = len(offsets) - 1
        usual: dict[str, Any] = {
            "names": np.full(count, "", object),
            "weights": np.ones(count),
            "rooted": np.zeros(count, bool),
            "runs": (Run(run, count),),
            "run_ids": np.zeros(count, np.int32),
            "numbers": np.arange(1, count + 1),
        }
        return cls(parents, lengths, taxon_ids, offsets, tuple(taxa), **(usual | per_tree))

    @classmethod
    def from_trees(cls, trees: Iterable[Tree], run: str = "trees") -> "TreeSet":
        """Gather single trees. Their taxa are matched by name.

        Parameters
        ----------
        trees : iterable of Tree
            They keep their support, values and metadata.
        run : str
            What messages call their source.

        Returns
        -------
        TreeSet
            One run, in which every tree has weight 1.

        Examples
        --------
        >>> from treesets.io.trees.reading import parse
        >>> trees = parse("((a,b),c,d);((a,c),b,d);")
        >>> TreeSet.from_trees([trees[1], trees[0], trees[1]])
        <TreeSet of 3 trees on 4 taxa>
        """
        trees = _our_own(trees)
        taxa, taxon_ids = _merge_taxa(trees)
        sizes = [len(tree) for tree in trees]
        keys = dict.fromkeys(key for tree in trees for key in tree.metadata)
        return cls.from_arrays(
            _joined([tree.parents for tree in trees], np.int32),
            _joined([tree.lengths for tree in trees], np.float64),
            taxon_ids,
            _offsets(np.array(sizes, np.int64)),
            taxa,
            run,
            names=np.array([tree.name for tree in trees], object),
            rooted=np.array([tree.rooted for tree in trees], bool),
            inner_labels={
                i: tree.inner_labels for i, tree in enumerate(trees) if tree.inner_labels
            },
            metadata={k: columns.as_column([tree.metadata.get(k) for tree in trees]) for k in keys},
            support=columns.joined([tree.support for tree in trees], sizes),
            values=columns.joined_by_name([tree.values for tree in trees], sizes),
        )

    @classmethod
    def concatenate(cls, sets: Sequence["TreeSet"]) -> "TreeSet":
        """The trees of several sets in order. Each keeps its runs; taxa are matched by name.

        Parameters
        ----------
        sets : sequence of TreeSet
            A column that only some of them have gets gaps for the others.

        Returns
        -------
        TreeSet
            All their trees.

        Examples
        --------
        >>> from treesets.io.trees.reading import parse
        >>> trees = parse("((a,b),c,d);((a,c),b,d);")
        >>> TreeSet.concatenate([trees, parse("(a,b,e);")])
        <TreeSet of 3 trees on 5 taxa>
        """
        sets = _our_own(sets)
        if len(sets) == 1:
            return sets[0]
        taxa, taxon_ids = _merge_taxa(sets)
        first_runs = _offsets(np.array([len(s.runs) for s in sets]))
        first_trees = _offsets(np.array([len(s) for s in sets]))
        sizes = [len(s.parents) for s in sets]
        return cls(
            _joined([s.parents for s in sets], np.int32),
            _joined([s.lengths for s in sets], np.float64),
            taxon_ids,
            _offsets(_joined([np.diff(s.offsets) for s in sets], np.int64)),
            taxa,
            _joined([s.names for s in sets], object),
            _joined([s.weights for s in sets], np.float64),
            _joined([s.rooted for s in sets], bool),
            tuple(run for s in sets for run in s.runs),
            _joined([s.run_ids + first_runs[i] for i, s in enumerate(sets)], np.int32),
            _joined([s.numbers for s in sets], np.int64),
            columns.joined_by_name([s.metadata for s in sets], [len(s) for s in sets]),
            {
                int(first_trees[i]) + tree: labels
                for i, s in enumerate(sets)
                for tree, labels in s.inner_labels.items()
            },
            columns.joined([s.support for s in sets], sizes),
            columns.joined_by_name([s.values for s in sets], sizes),
        )

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __repr__(self) -> str:
        return f"<TreeSet of {len(self)} trees on {len(self.taxa)} taxa>"

    def __iter__(self) -> Iterator[Tree]:
        return (self[index] for index in range(len(self)))

    def __getstate__(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self) if each.init}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _derived={}, _lock=threading.RLock())

    @overload
    def __getitem__(self, which: int | np.integer) -> Tree: ...
    @overload
    def __getitem__(self, which: slice | Sequence[int] | np.ndarray) -> "TreeSet": ...
    def __getitem__(self, which: Any) -> "Tree | TreeSet":
        """One tree for a number; a smaller set for a slice, an index array or a mask."""
        if not isinstance(which, int | np.integer):
            return self._subset(np.arange(len(self))[which])
        if not -len(self) <= which < len(self):
            raise IndexError(f"tree index {which} is outside a set of {len(self)} trees")
        index = int(which) % len(self)
        if self._cut and (whole := self._cut.uncopied):
            return whole[self._cut.rows[index]]
        nodes = slice(self.offsets[index], self.offsets[index + 1])
        return Tree(
            self.parents[nodes],
            self.lengths[nodes],
            self.taxon_ids[nodes],
            self.taxa,
            self.name(index),
            bool(self.rooted[index]),
            None if self.support is None else self.support[nodes],
            self.inner_labels.get(index, {}),
            {key: column[nodes] for key, column in self.values.items()},
            self._metadata_of(index),
        )

    def _metadata_of(self, index: int) -> dict[str, Any]:
        entries = ((key, column.item(index)) for key, column in self.metadata.items())
        return {key: entry for key, entry in entries if entry is not None and entry == entry}

    def _subset(self, chosen: np.ndarray) -> "TreeSet":
        if self._cut and (whole := self._cut.uncopied):
            return whole._subset(self._cut.rows[chosen])
        cut = Cut(self, chosen)
        offsets = _offsets(self.offsets[chosen + 1] - self.offsets[chosen])
        annotated = self.support is not None or self.values
        nodes = cut.nodes(offsets) if annotated else slice(0)
        labelled = np.flatnonzero(np.isin(chosen, list(self.inner_labels))).tolist()
        subset = replace(
            self,
            offsets=offsets,
            names=self.names[chosen],
            weights=self.weights[chosen],
            rooted=self.rooted[chosen],
            run_ids=self.run_ids[chosen],
            numbers=self.numbers[chosen],
            metadata={key: column[chosen] for key, column in self.metadata.items()},
            support=None if self.support is None else self.support[nodes],
            values={key: column[nodes] for key, column in self.values.items()},
            inner_labels={new: self.inner_labels[int(chosen[new])] for new in labelled},
        )
        cut.attach(subset)
        return subset

    @property
    def annotations(self) -> Columns:
        """The columns of `metadata` that are numbers, and so can serve as scores."""
        return {key: column for key, column in self.metadata.items() if columns.is_numeric(column)}

    def name(self, index: int) -> str:
        """The tree's own name or, if it has none, 'tree' and its number.

        Parameters
        ----------
        index : int
            A tree's place in the set, counted from 0.

        Returns
        -------
        str
            Never empty.

        Examples
        --------
        >>> from treesets.io.trees.reading import parse
        >>> trees = parse("((a,b),c,d);((a,c),b,d);")
        >>> trees.name(1)
        'tree2'
        """
        return self.names[index] or f"tree{self.numbers[index]}"

    def describe(self, index: int) -> str:
        """Point a user at one tree: 'tree 140 (rep.13900) of run1.t'.

        Parameters
        ----------
        index : int
            A tree's place in the set, counted from 0.

        Returns
        -------
        str
            Words for a message, with the tree's number in its file.

        Examples
        --------
        >>> from treesets.io.trees.reading import parse
        >>> trees = parse("((a,b),c,d);((a,c),b,d);")
        >>> trees[1:].describe(0)
        'tree 2 of trees'
        """
        name = f" ({self.names[index]})" if self.names[index] else ""
        return f"tree {self.numbers[index]}{name} of {self.runs[self.run_ids[index]].name}"

    def labels(self) -> list[str]:
        """A name for each tree, led by its run's where there are several runs.

        Returns
        -------
        list of str
            As in the rows of a distance matrix.

        Examples
        --------
        >>> from treesets.io.trees.reading import parse
        >>> trees = parse("((a,b),c,d);((a,c),b,d);")
        >>> trees.labels()
        ['tree1', 'tree2']
        """
        names = [self.name(index) for index in range(len(self))]
        if len(self.runs) == 1:
            return names
        return [f"{self.runs[r].name}:{name}" for r, name in zip(self.run_ids, names, strict=True)]

    def taxon_id(self, name: str) -> int:
        """Find a taxon by its name.

        Parameters
        ----------
        name : str
            An underscore may stand for a blank. An unknown name raises `TreesetsError`.

        Returns
        -------
        int
            Its index in `taxa`.

        Examples
        --------
        >>> from treesets.io.trees.reading import parse
        >>> trees = parse("((a,b),c,d);((a,c),b,d);")
        >>> trees.taxon_id("c")
        2
        """
        ids = self.derived("taxon ids", lambda: {taxon_key(t): i for i, t in enumerate(self.taxa)})
        if taxon_key(name) not in ids:
            raise TreesetsError(f"The trees have no taxon named '{name}'.")
        return ids[taxon_key(name)]

    def derived(self, key: Hashable, make: Callable[[], Derived]) -> Derived:
        """Work out something about this set once, such as its split index, and keep it."""
        if key not in self._derived:
            with self._lock:
                if key not in self._derived:
                    self._derived[key] = make()
        return self._derived[key]


for _name in NODE_COLUMNS:
    setattr(TreeSet, _name, CopiedOnFirstUse(_name))


def _our_own(given: Any) -> list[Any]:
    parts = list(given) if isinstance(given, Iterable) else [given]
    if strangers := [part for part in parts if not isinstance(part, Tree | TreeSet)]:
        raise TreesetsError(
            f"This joins the trees of treesets, not the type {type(strangers[0]).__name__}. For "
            "texts, files and the trees of other libraries, use treesets.as_trees."
        )
    return parts


def _offsets(sizes: np.ndarray) -> np.ndarray:
    return np.concatenate([np.zeros(1, np.int64), np.cumsum(sizes, dtype=np.int64)])


def _joined(arrays: Sequence[np.ndarray], dtype: Any) -> np.ndarray:
    return np.concatenate(arrays, dtype=dtype) if arrays else np.empty(0, dtype)


def _merge_taxa(parts: Sequence[Tree] | Sequence[TreeSet]) -> tuple[tuple[str, ...], np.ndarray]:
    """One list of taxa, each in its first spelling, and all the parts' taxon ids in its terms."""
    if parts and all(part.taxa == parts[0].taxa for part in parts):
        return parts[0].taxa, _joined([part.taxon_ids for part in parts], np.int32)
    taxa, new_ids = merged_taxa(*(part.taxa for part in parts))
    return taxa, _joined([ids[parts[i].taxon_ids] for i, ids in enumerate(new_ids)], np.int32)


def merged_taxa(*lists: Iterable[str]) -> tuple[tuple[str, ...], list[np.ndarray]]:
    """Each taxon once, and for each list its names' ids, followed by -1 for inner nodes."""
    known: dict[str, tuple[int, str]] = {}
    new_ids = []
    for names in lists:
        ids = [known.setdefault(taxon_key(name), (len(known), name))[0] for name in names]
        new_ids.append(np.array([*ids, -1], np.int32))
    return tuple(name for _, name in known.values()), new_ids

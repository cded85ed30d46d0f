"""How a slice stands to the set that it was cut from.

Copying the nodes of a large slice takes longer than its consensus does, and indexing their splits
again ten times as long. So a slice of half the set or more leaves its nodes where they are until
they are asked for. Only until then does it keep the whole set in memory.
"""

import threading
import weakref
from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from treesets.trees.tree_set import TreeSet

NODE_COLUMNS = ("parents", "lengths", "taxon_ids")


class Cut:
    """The trees of a slice are the `rows` of the set `whole()`, which is None once that is gone."""

    def __init__(self, whole: "TreeSet", rows: np.ndarray) -> None:
        self.whole, self.rows = weakref.ref(whole), rows
        self.large = 2 * len(rows) >= len(whole)
        self._lock = threading.Lock()  # not the set's, whose holder may be waiting for this thread
        self.uncopied: TreeSet | None = whole
        """The set, as long as it holds nodes that the slice has not copied."""

    def nodes(self, offsets: np.ndarray) -> slice | np.ndarray:
        """The places in the whole set of the nodes of a slice with these offsets."""
        assert self.uncopied is not None
        starts = self.uncopied.offsets[self.rows]
        if self.unbroken:
            return slice(starts[0], starts[0] + offsets[-1])
        places = np.repeat(starts - offsets[:-1], np.diff(offsets))
        places += np.arange(offsets[-1])
        return places

    @property
    def unbroken(self) -> bool:
        return bool(len(self.rows) and (np.diff(self.rows) == 1).all())

    def attach(self, trees: "TreeSet") -> None:
        """Make a slice of `trees`, which has the right columns except for those of nodes."""
        vars(trees)["_cut"] = self
        for name in NODE_COLUMNS:
            del vars(trees)[name]
        if self.unbroken or not self.large:
            self.copy_nodes(trees)

    def copy_nodes(self, trees: "TreeSet") -> None:
        """Give the slice its own columns of nodes, and let go of the whole set."""
        with self._lock:
            if (whole := self.uncopied) is not None:
                nodes = self.nodes(trees.offsets)
                vars(trees).update({name: getattr(whole, name)[nodes] for name in NODE_COLUMNS})
                self.uncopied = None


def lender(trees: "TreeSet", key: Hashable) -> tuple["TreeSet", np.ndarray] | None:
    """The set that a slice was cut from and its rows there, if it is best to ask that for `key`.

    It is if the set has derived that already, or if the slice is so large that doing so now costs
    little more than for the slice alone, and then serves later slices too.
    """
    cut = trees._cut
    if cut is None or (whole := cut.whole()) is None or key in trees._derived:
        return None
    return (whole, cut.rows) if cut.uncopied is not None or key in whole._derived else None


class CopiedOnFirstUse:
    """Stands in for a column of nodes. Python asks it only if the set has none of its own."""

    def __init__(self, name: str) -> None:
        self.name = name

    def __get__(self, trees: Any, kind: type) -> Any:
        if trees is None:
            return self
        trees._cut.copy_nodes(trees)
        return vars(trees)[self.name]

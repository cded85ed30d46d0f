"""Choose which clades to fold, where trees have more taxa than there are rows.

Between each two neighbouring leaves lies a gap, which belongs to their common ancestor. A folding
says which gaps are open, and the leaves between two open gaps share a row. Every gap is ranked
below those on either side of its clade, so the best so many gaps always leave rows that are whole
clades, or else neighbouring branches of one polytomy.
"""

from collections.abc import Sequence
from enum import IntEnum

import numpy as np

from treesets.drawing.trees.differences import shared_clades
from treesets.layouts.measures import leaf_spans
from treesets.trees.tree import Tree

WEAK = 0.7
"""Support below this is called weak, as is usual for the bootstrap."""
FIRM = 0.95
"""The usual demand on a posterior probability."""


class Concern(IntEnum):
    """Why a branch should stay in sight. The higher, the later it is folded away."""

    NONE = 0
    NOT_FIRM = 1
    UNRESOLVED = 2
    WEAK = 3
    MINORITY = 4
    DIFFERS = 5
    MARKED = 6
    PICKED = 7


def weak_branches(tree: Tree) -> np.ndarray:
    """For each node, whether it ends an inner branch with weak support."""
    if tree.support is None:
        return np.zeros(len(tree), bool)
    return (tree.support < WEAK - 1e-9) & (tree.taxon_ids < 0) & (tree.parents >= 0)


class FoldOrder:
    """The order in which the gaps of some trees close. What the trees share closes alike.

    `keep_open` has, for each tree, None or a mark for each node that is to be folded last.
    Only the taxa whose ids are in `picked` stay longer.
    """

    def __init__(
        self,
        trees: Sequence[Tree],
        keep_open: Sequence[np.ndarray | None] | None = None,
        picked: Sequence[np.ndarray | None] = (),
    ) -> None:
        clades = [shared_clades(tree, np.ones(len(tree.taxa), bool)) for tree in trees]
        concerns = _pooled_concerns(trees, clades, keep_open or [None] * len(trees))
        for tree, own, ids in zip(trees, concerns, picked, strict=False):
            if ids is not None:
                own[np.isin(tree.taxon_ids, ids)] = Concern.PICKED
        keys = [_gap_keys(*each) for each in zip(trees, clades, concerns, strict=True)]
        _, ranks = np.unique(np.vstack(keys or [np.zeros((1, 1))]), axis=0, return_inverse=True)
        self.ranks = _parts(ranks.ravel(), keys)
        """For each tree and gap. The higher, the longer it stays open."""
        self._concerns = [key[:, 0] for key in keys]

    def rows_for(self, concern: Concern) -> int:
        """How many rows it takes to show every branch of at least this concern."""
        return 1 + max((int((each >= concern).sum()) for each in self._concerns), default=0)

    def open_gaps(self, rows: int) -> list[np.ndarray]:
        """For each tree, the gaps that stay open if none may have more than so many rows."""
        rows = max(rows, 1)
        closing = [np.sort(ranks)[-rows] for ranks in self.ranks if len(ranks) >= rows]
        return [ranks > max(closing, default=-1) for ranks in self.ranks]


def _pooled_concerns(
    trees: Sequence[Tree], clades: list[np.ndarray], keep_open: Sequence[np.ndarray | None]
) -> list[np.ndarray]:
    """A clade has the highest concern that it has in any of the trees."""
    own = [_concerns(tree, marks) for tree, marks in zip(trees, keep_open, strict=True)]
    if len(trees) < 2:
        return own
    # A clade differs unless every tree has it, and has it directly within the same clade.
    places = [
        keys * np.uint64(3) + keys[np.maximum(tree.parents, 0)]
        for tree, keys in zip(trees, clades, strict=True)
    ]
    known, counts = np.unique(np.concatenate([np.unique(p) for p in places]), return_counts=True)
    differs = ~np.isin(np.concatenate(places), known[counts == len(trees)])
    distinct, which = np.unique(np.concatenate(clades), return_inverse=True)
    highest = np.zeros(len(distinct), np.int64)
    np.maximum.at(highest, which, np.maximum(np.concatenate(own), differs * Concern.DIFFERS))
    return _parts(highest[which], own)


def _parts(joined: np.ndarray, like: list[np.ndarray]) -> list[np.ndarray]:
    ends = np.cumsum([len(part) for part in like], dtype=int).tolist()
    return [joined[end - len(part) : end] for part, end in zip(like, ends, strict=True)]


def _concerns(tree: Tree, marks: np.ndarray | None) -> np.ndarray:
    concerns, above = np.zeros(len(tree), np.int64), np.maximum(tree.parents, 0)
    if tree.support is not None:
        inner = tree.taxon_ids < 0
        concerns[inner & (tree.support < FIRM - 1e-9)] = Concern.NOT_FIRM
        children = np.bincount(above[1:], minlength=len(tree))
        children[0] -= not tree.rooted
        concerns[children[above] > 2] = Concern.UNRESOLVED
        concerns[weak_branches(tree)] = Concern.WEAK
        concerns[inner & (tree.support < 0.5)] = Concern.MINORITY
    if marks is not None:
        marks = np.asarray(marks, bool)
        concerns[marks | marks[above]] = Concern.MARKED  # to be open is to show one's children
    return concerns


def _gap_keys(tree: Tree, clades: np.ndarray, concerns: np.ndarray) -> np.ndarray:
    """A row for each gap, to be sorted by: the highest concern on either side, the size of its
    clade, and that of the larger side. The rest settles ties in the same way in every tree."""
    parents, highest = tree.parents.tolist(), concerns.tolist()
    for node in range(len(tree) - 1, 0, -1):
        highest[parents[node]] = max(highest[parents[node]], highest[node])
    within, (first, counts) = np.array(highest), leaf_spans(tree)
    after = tree.leaves[:-1] + 1  # in preorder, a leaf is followed by the next branch of a fork
    forks = tree.parents[after]
    siblings = np.argsort(tree.parents, kind="stable")
    before = siblings[np.argsort(siblings)[after] - 1]
    highest_beside = np.maximum(within[before], within[after])
    if (forks == 0).sum() == 2:  # two branches of an unrooted tree's top must not seem a polytomy
        highest_beside[forks == 0] = Concern.PICKED
    return np.column_stack(
        [
            highest_beside,
            counts[forks],
            np.maximum(counts[before], counts[after]),
            clades[forks].view(np.int64),
            first[forks] - first[after],
        ]
    )

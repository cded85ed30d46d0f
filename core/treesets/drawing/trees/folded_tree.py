"""A tree with some clades folded, as a smaller tree that any layout can place."""

from dataclasses import dataclass, replace

import numpy as np

from treesets.layouts.measures import from_root, leaf_spans
from treesets.trees.tree import Tree


@dataclass(frozen=True, eq=False)
class Fold:
    """Several taxa in one row."""

    node: int
    """Their common ancestor in the whole tree."""
    taxa: np.ndarray
    """Their ids, from the first leaf to the last."""
    hidden: slice
    """The nodes of the whole tree that it stands for."""
    is_clade: bool
    """False for some of the branches of a polytomy, which must not be taken for a clade."""
    tip: int
    """The leaf of the smaller tree that lies at the base of the triangle. Its parent, the node
    before it, is the apex."""


@dataclass(frozen=True, eq=False)
class FoldedTree:
    whole: Tree
    tree: Tree
    """The smaller tree. A fold's tip has the id of its first taxon, and reaches as far from the
    apex as its farthest."""
    sources: np.ndarray
    """For each node of the smaller tree, the node of the whole that it is. Where it is none, this
    is the ancestor of its fold."""
    places: np.ndarray
    """For each node of the whole, the node that it is, or else the tip of the fold that has it."""
    folds: list[Fold]

    @property
    def open_gaps(self) -> np.ndarray:
        return np.diff(self.places[self.whole.leaves]) != 0

    @property
    def hidden(self) -> np.ndarray:
        """For each node of the whole tree, whether its branch lies within a fold."""
        return self.sources[self.places] != np.arange(len(self.whole))

    @property
    def real(self) -> np.ndarray:
        """For each node of the smaller tree, whether its branch is one of the whole tree."""
        return self.places[self.sources] == np.arange(len(self.tree))


def fold_tree(tree: Tree, open_gaps: np.ndarray | None = None) -> FoldedTree:
    """Join the leaves that no open gap parts. See `folding` for the gaps that may be open."""
    everything = np.arange(len(tree))
    if open_gaps is None or open_gaps.all():
        return FoldedTree(tree, tree, everything, everything, [])
    leaves, (first, counts) = tree.leaves, leaf_spans(tree)
    forks = tree.parents[leaves[:-1] + 1]
    depths = from_root(tree, np.fmax(tree.lengths, 0))
    bounds = np.flatnonzero(np.concatenate([[True], open_gaps, [True]]))
    sources: list[int] = []
    parents: list[int] = []
    places = np.full(len(tree) + 1, -1)  # the spare entry is the root's parent
    folds, reaches, done = [], [], 0

    def copy_until(stop: int) -> None:
        places[done:stop] = len(sources) + np.arange(stop - done)
        sources.extend(range(done, stop))
        parents.extend(places[tree.parents[done:stop]].tolist())

    for row in np.flatnonzero(np.diff(bounds) > 1).tolist():
        start, stop = bounds[row : row + 2].tolist()
        node = int(forks[start : stop - 1].min())
        is_clade = bool(counts[node] == stop - start)
        hidden = slice(
            node + 1 if first[node] == start else leaves[start - 1] + 1, leaves[stop - 1] + 1
        )
        copy_until(hidden.start)
        if not is_clade:
            sources.append(node)
            parents.append(places[node])
        tip = len(sources)
        sources.append(node)
        parents.append(tip - 1)
        places[hidden], done = tip, hidden.stop
        folds.append(Fold(node, tree.taxon_ids[leaves[start:stop]], hidden, is_clade, tip))
        reaches.append(depths[hidden].max() - depths[node])
    copy_until(len(tree))
    smaller = _smaller_tree(tree, np.array(sources), np.array(parents), places, folds, reaches)
    return FoldedTree(tree, smaller, np.array(sources), places[:-1], folds)


def _smaller_tree(
    tree: Tree,
    sources: np.ndarray,
    parents: np.ndarray,
    places: np.ndarray,
    folds: list[Fold],
    reaches: list[float],
) -> Tree:
    added, tips = places[sources] != np.arange(len(sources)), [fold.tip for fold in folds]
    taxon_ids, lengths = tree.taxon_ids[sources], tree.lengths[sources]
    taxon_ids[tips] = [fold.taxa[0] for fold in folds]
    if np.isnan(tree.lengths[1:]).mean() < 0.5:
        lengths[added] = 0
        lengths[tips] = reaches
    else:
        lengths[:] = np.nan
    labels = {int(places[n]): text for n, text in tree.inner_labels.items() if not added[places[n]]}
    return replace(
        tree,
        parents=parents.astype(np.int32),
        lengths=lengths,
        taxon_ids=taxon_ids,
        support=None if tree.support is None else np.where(added, np.nan, tree.support[sources]),
        inner_labels=labels,
        values={name: column[sources] for name, column in tree.values.items()},
    )


def clade_span(tree: Tree, node: int) -> slice:
    """The node and all that descend from it."""
    return slice(node, node + 1 + int(np.append(tree.parents[node + 1 :] < node, True).argmax()))


def tree_within(tree: Tree, fold: Fold) -> Tree:
    """What a fold holds, with its ancestor as the root."""
    nodes, before = np.r_[fold.node, fold.hidden], fold.hidden.start - 1
    parents = np.maximum(tree.parents[nodes] - before, 0)
    parents[0] = -1
    inside = range(fold.hidden.start, fold.hidden.stop)
    return replace(
        tree,
        parents=parents.astype(np.int32),
        lengths=tree.lengths[nodes],
        taxon_ids=tree.taxon_ids[nodes],
        rooted=True,
        support=None if tree.support is None else tree.support[nodes],
        inner_labels={n - before: text for n, text in tree.inner_labels.items() if n in inside},
        values={name: column[nodes] for name, column in tree.values.items()},
    )

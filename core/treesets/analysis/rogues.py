"""Rogue taxa: those whose wandering makes the trees differ."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from treesets.analysis.gene_prunings import prunings
from treesets.analysis.keyed_splits import KeyedSplits
from treesets.analysis.sampling import sample
from treesets.io.objects.accepting import TreesLike, as_trees
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError
from treesets.runtime.notebook import Tabular
from treesets.trees.pruning import census, restrict
from treesets.trees.tree_set import TreeSet

_MOST_TREES = 1000
_FEWEST_TREES = 30
_WORK = 5e7  # trees x taxa x taxa
_ONES = np.array([bin(byte).count("1") for byte in range(256)], np.uint8)


@dataclass(frozen=True, eq=False)
class Rogues(Tabular):
    """The taxa by how much they wander: the result of `find_rogues`."""

    taxa: tuple[str, ...]
    """Every taxon, the least stable first."""
    gains: np.ndarray
    """By how much the mean RF distance between two trees falls if that taxon alone is pruned."""
    mean_distance: float
    """Between two trees, with all their taxa."""
    sampled: int | None = None
    """How many trees were used, if not all."""
    same_taxa: bool = True
    """If not, a distance is the number of branches of the internode summary that a tree lacks
    though it could have them, and a gain is the mean over the trees that have the taxon."""

    @property
    def shares(self) -> np.ndarray:
        """The `gains` as shares of `mean_distance`."""
        return self.gains / (self.mean_distance or 1)

    def worst(self, count: int) -> list[str]:
        """The first `count` taxa, without any whose pruning would gain nothing."""
        return list(self.taxa[: min(count, int((self.gains > 0).sum()))])

    def summary(self, most: int = 10) -> dict[str, Any]:
        """The worst taxa in `ranking`, each with its `taxon`, `gain` and `share` of `mean_rf`.

        Where the taxa differ, that mean is `mean_branches_lacked`. `sampled` is the number of trees
        that were used, if not all: at most 1,000.
        """
        ranking = [
            {"taxon": taxon, "gain": float(gain), "share": float(share)}
            for taxon, gain, share in zip(self.worst(most), self.gains, self.shares, strict=False)
        ]
        mean = "mean_rf" if self.same_taxa else "mean_branches_lacked"
        return {mean: self.mean_distance, "ranking": ranking, "sampled": self.sampled}


def find_rogues(trees: TreesLike, rooted: bool = False, seed: int = 0) -> Rogues:
    """Rank the taxa by how much closer the trees come, in RF, when each is pruned.

    Parameters
    ----------
    trees : TreeSet or what `as_trees` takes
        If they have the same taxa, their weights are ignored. Otherwise each is measured against
        their internode summary, and a taxon is judged only by the trees that have it.
    rooted : bool
        Use clades in place of unrooted splits.
    seed : int
        Chooses the sample, where there are too many trees to use all.

    Returns
    -------
    Rogues
        The `taxa`, least stable first, with their `gains` in mean distance and those as `shares`
        of it. `worst(n)` names the first n. This describes each taxon alone: to choose several to
        drop, use `map_trees` with `drop_rogues`.

    Notes
    -----
    Over all pairs of m trees, a split found in c of them adds c (m - c) to the total distance.
    Pruning a taxon only merges the splits that differ by that taxon, so no tree need be pruned.

    Examples
    --------
    >>> import treesets
    >>> trees = treesets.read("examples/snails.run1.t", burnin=0.25)
    >>> treesets.find_rogues(trees).worst(1)
    ['Orovitrina_dubia']
    """
    trees = as_trees(trees)
    if not census(trees).same_taxa:
        return _of_genes(trees, seed)
    taxa, present = len(trees.taxa), census(trees).occurring
    chosen = sample(len(trees), int(np.clip(_WORK / taxa**2, _FEWEST_TREES, _MOST_TREES)), seed)
    count = len(chosen)
    splits = KeyedSplits(trees[chosen], rooted)
    holders = splits.holders
    counts = _ONES[holders].sum(axis=1, dtype=np.int64)
    costs = counts * (count - counts)
    varying = np.flatnonzero(costs)
    keys = splits.keys[varying]
    gains = np.zeros(taxa)
    for taxon, key in enumerate(splits.taxon_keys):
        progress.report("Ranking rogue taxa", taxon, taxa)
        found, second = splits.find(keys ^ key)
        first = varying[found]
        once = (first < second) | (costs[second] == 0)
        first, second = first[once], second[once]
        merged = _ONES[holders[first] | holders[second]].sum(axis=1, dtype=np.int64)
        gains[taxon] = (costs[first] + costs[second] - merged * (count - merged)).sum()
    pairs = max(count * (count - 1) / 2, 1)
    order = present[np.argsort(-gains[present], kind="stable")]
    return Rogues(
        tuple(trees.taxa[taxon] for taxon in order),
        gains[order] / pairs,
        float(costs.sum() / pairs),
        count if count < len(trees) else None,
    )


def _of_genes(trees: TreeSet, seed: int) -> Rogues:
    trials = prunings(trees, seed)
    singles = [each for each in trials.of_small_clades if each.taxa.sum() == 1]
    singles.sort(key=lambda each: -each.fewer_lacking)
    return Rogues(
        tuple(trees.taxa[each.taxa.argmax()] for each in singles),
        np.array([each.fewer_lacking for each in singles]),
        trials.mean_lacking,
        len(trials.genes) if len(trials.genes) < np.count_nonzero(trees.weights) else None,
        same_taxa=False,
    )


def without_taxa(trees: TreesLike, names: Iterable[str]) -> TreeSet:
    """The trees with the named taxa pruned.

    Parameters
    ----------
    trees : TreeSet or what `as_trees` takes
        They are left as they are.
    names : iterable of str
        Taxa of these trees, of which at least four must remain. An underscore equals a blank.

    Returns
    -------
    TreeSet
        A node left with one child is removed, and its two branch lengths are added.

    Examples
    --------
    >>> import treesets
    >>> trees = treesets.read("examples/snails.run1.t", burnin=0.25)
    >>> len(trees.taxa), len(treesets.without_taxa(trees, ["Orovitrina dubia"]).taxa)
    (20, 19)
    """
    trees = as_trees(trees)
    dropped = [trees.taxon_id(name) for name in names]
    if not dropped:
        return trees
    kept = np.setdiff1d(census(trees).occurring, dropped)
    if len(kept) < 4:
        raise TreesetsError(f"That would leave {len(kept)} taxa, and a map needs at least 4.")
    return restrict(trees, kept)

"""What each cluster or island stands for."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from treesets.analysis.median_tree import is_exact, median_tree
from treesets.analysis.named_splits import split_names
from treesets.analysis.support.concordance import find_concordance
from treesets.consensus_methods.genes.concordance import concordance_factors, stand_weights
from treesets.consensus_methods.genes.internode import METHOD, NoSummary
from treesets.consensus_methods.summarising import consensus_of, resolution
from treesets.io.objects.accepting import TreesLike, as_trees
from treesets.metrics.engine.matrix import Distances
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError
from treesets.trees.gathered import files_and_numbers
from treesets.trees.guessed_roots import clades_beside_metric
from treesets.trees.pruning import census
from treesets.trees.splits import split_index
from treesets.trees.tree import Tree
from treesets.trees.tree_set import TreeSet

MOST_GROUPS = 100
_LEAST_CONTRAST = 0.5


@dataclass(frozen=True)
class Contrast:
    """A split that is common in a group and rare in the other trees."""

    split: int
    """Its id in the set's split index or, where the taxa differ, its node in `Group.internode`."""
    taxa: tuple[str, ...]
    """Those of the clade, or of the smaller side of the split."""
    inside: float
    """Its frequency in the group."""
    outside: float
    """Its frequency in the other trees."""


@dataclass(frozen=True, eq=False)
class Group:
    """A cluster or an island, as `describe_groups` gives it."""

    number: int
    """Its label."""
    members: np.ndarray
    """Indices of its trees."""
    share: float
    """Of the weight of all trees."""
    median: int
    """The index of the member that is closest to the others."""
    median_exact: bool
    """False if `median` was chosen from a sample."""
    consensus: Tree | None
    """By majority rule. None where the trees differ in their taxa."""
    contrasts: tuple[Contrast, ...]
    """The strongest first."""
    internode: Tree | None = None
    """Where the trees differ in their taxa, the members' summary, if they have one."""

    @property
    def resolution(self) -> float | None:
        """How far the consensus is resolved, from 0 to 1."""
        return None if self.consensus is None else float(resolution(self.consensus))

    def trees(self, trees: TreeSet, noun: str) -> list[Tree]:
        """The consensus or summary, and the median tree, named for a tree file."""
        named = {"consensus": self.consensus, "median": trees[self.median], METHOD: self.internode}
        return [replace(t, name=f"{noun}_{self.number}_{what}") for what, t in named.items() if t]

    def summary(self, trees: TreeSet, most_splits: int = 10) -> dict[str, Any]:
        """This group's entry in summary.json.

        - `number`, `size` and `share`, which is of the summed tree weights.
        - `median` is the member closest to the others: its `file`, `tree` and `name`. Above 3,000
          members it is found by sampling, and `exact` is false.
        - `resolution` is that of the group's majority-rule consensus, from 0 (a star) to 1.
        - `distinguishing_count` counts the splits that are over 50 percentage points more frequent
          here than in all other trees. `distinguishing_splits` lists the strongest, with the `taxa`
          on the smaller side and the frequencies `inside` and `outside`.
        """
        files, numbers = files_and_numbers(trees)
        return {
            "number": self.number,
            "size": len(self.members),
            "share": self.share,
            "median": {
                "file": files[self.median],
                "tree": int(numbers[self.median]),
                "name": trees.name(self.median),
                "exact": self.median_exact,
            },
            "resolution": self.resolution,
            "distinguishing_count": len(self.contrasts),
            "distinguishing_splits": [
                {"taxa": list(c.taxa), "inside": c.inside, "outside": c.outside}
                for c in self.contrasts[:most_splits]
            ],
        }


def describe_groups(
    trees: TreesLike,
    distances: Distances,
    labels: np.ndarray,
    rooted: bool = False,
    seed: int = 0,
) -> list[Group]:
    """What each group of trees stands for: its consensus, its median tree and its own splits.

    Parameters
    ----------
    trees : TreeSet or what `as_trees` takes
        All the trees, whether in a group or not.
    distances : Distances
        Between those trees.
    labels : array of int
        Each tree's group from 1, or 0 for none, as from `find_clusters` or `find_islands`.
    rooted : bool
        Use clades in place of unrooted splits.
    seed : int
        Chooses the sample, where there are too many trees to use all.

    Returns
    -------
    list of Group
        For the first 100 groups: `number`, `members`, `share`, `median` (a tree's index),
        `consensus`, and in `contrasts` the splits that set the group apart. Trees that differ in
        their taxa have an `internode` summary in place of the consensus.

    Examples
    --------
    >>> import treesets
    >>> trees = treesets.read("examples/snails.run1.t", burnin=0.25)
    >>> d = treesets.distances(trees)
    >>> labels = treesets.find_clusters(d, trees).labels
    >>> [len(group.members) for group in treesets.describe_groups(trees, d, labels)]
    [137, 89]
    """
    trees = as_trees(trees)
    if not len(trees) == len(distances) == len(labels):
        raise TreesetsError("Groups need one label and one row of distances for each tree.")
    numbers = [int(number) for number in np.unique(labels) if number > 0][:MOST_GROUPS]
    groups = []
    for done, number in enumerate(numbers):
        progress.report("Describing each group", done, len(numbers))
        members = np.flatnonzero(labels == number)
        share = float(trees.weights[members].sum() / trees.weights.sum())
        consensus = None
        if census(trees).same_taxa and share > 0:
            clades = clades_beside_metric(trees, rooted)
            consensus = consensus_of(trees, members, "majority", rooted=clades)
        median = median_tree(distances, members, trees.weights, seed)
        exact = is_exact(distances, len(members))
        found = distinguishing_splits(trees, members, rooted) if consensus else ()
        summary = None
        if consensus is None and share > 0:
            with suppress(NoSummary):
                summary = consensus_of(trees, members, METHOD)
                found = _distinguishing_branches(trees, members, summary)
        groups.append(Group(number, members, share, median, exact, consensus, found, summary))
    return groups


def distinguishing_splits(
    trees: TreeSet, members: np.ndarray, rooted: bool = False
) -> tuple[Contrast, ...]:
    """The splits whose frequency among the members exceeds that elsewhere by more than a half."""
    index = split_index(trees, rooted)
    own, total = trees.weights[members].sum(), trees.weights.sum()
    if not 0 < own < total * (1 - 1e-12):
        return ()
    counts = index.counts(members)
    common = np.flatnonzero(counts > _LEAST_CONTRAST * own)
    inside = counts[common] / own
    outside = np.maximum(index.counts()[common] - counts[common], 0) / (total - own)
    found = [
        Contrast(int(split), split_names(trees, index, int(split)), float(a), float(b))
        for split, a, b in zip(common, inside, outside, strict=True)
        if a - b > _LEAST_CONTRAST
    ]
    return _strongest_first(found)


def _distinguishing_branches(
    trees: TreeSet, members: np.ndarray, summary: Tree
) -> tuple[Contrast, ...]:
    """Likewise by concordance, for the branches of the members' summary."""
    genes, within = find_concordance(trees, summary), np.isin(np.arange(len(trees)), members)
    inside, outside = (
        concordance_factors(stand_weights(genes.slices, trees.weights * among))
        for among in (within, ~within)
    )
    found = []
    for branch in np.flatnonzero(inside - outside > _LEAST_CONTRAST):
        node = int(genes.nodes[branch])
        side = min(
            summary.clade(node), np.setdiff1d(summary.clade(0), summary.clade(node)), key=len
        )
        names = tuple(sorted(trees.taxa[taxon] for taxon in side))
        found.append(Contrast(node, names, float(inside[branch]), float(outside[branch])))
    return _strongest_first(found)


def _strongest_first(found: list[Contrast]) -> tuple[Contrast, ...]:
    return tuple(sorted(found, key=lambda c: (round(c.outside - c.inside, 9), len(c.taxa), c.taxa)))

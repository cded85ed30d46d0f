"""Many trees over one another, as in DensiTree (Bouckaert 2010): which ones, and where they go."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from treesets.analysis.ages.comparison import compare_ages, selection_masks
from treesets.analysis.ages.selections import selections_by
from treesets.analysis.leaf_order import leaf_ranks
from treesets.consensus_methods.summarising import consensus, on_shared_taxa
from treesets.drawing import palette
from treesets.drawing.age_chart import verdict
from treesets.drawing.colouring import Categories
from treesets.drawing.trees.arranging import in_order
from treesets.drawing.trees.time_axis import Dates
from treesets.layouts.measures import leaf_spans
from treesets.runtime import progress
from treesets.runtime.compiled import kernel
from treesets.runtime.errors import TreesetsError, counted, listing
from treesets.trees import keys
from treesets.trees.common_taxa import check_taxa_choice
from treesets.trees.dating import clock_rates, is_dated
from treesets.trees.ladderizing import ladderize
from treesets.trees.node_depths import node_heights
from treesets.trees.rooting import root_on_outgroup
from treesets.trees.tree import Tree, taxon_key
from treesets.trees.tree_set import TreeSet

MOST_TREES = 1000
_LEAST_OF_A_GROUP = 20  # trees that are drawn, however small its share
_FAR = 1.5  # times the age of most roots; a burn-in must not squeeze the rest into a corner
_NAVY = 0xFF10457A


@dataclass(frozen=True, eq=False)
class Sample:
    """Trees that are ready to be overlaid."""

    trees: TreeSet
    """All rooted."""
    summary: Tree
    """It orders and folds the taxa, and is not itself drawn."""
    dated: bool
    hung_from: str = ""
    """The taxon on which unrooted trees were rooted."""

    @classmethod
    def of(cls, trees: TreeSet, taxa: str | None = None) -> "Sample":
        trees, hung_from = on_shared_taxa(trees, taxa), ""
        dated = is_dated(trees)
        if not trees.rooted.all():
            hung_from = _steadiest_taxon(consensus(trees, "greedy", rooted=False))
            trees = root_on_outgroup(trees, [hung_from])
        summary = consensus(trees, "greedy", rooted=True, heights=None if dated else "none")
        if not dated:
            ages = leaf_spans(summary)[1] - 1.0
            summary = replace(
                summary, lengths=np.append(np.nan, (ages[summary.parents] - ages)[1:])
            )
        summary = ladderize(TreeSet.from_trees([summary]))[0]
        rows = leaf_ranks(summary, trees)[leaf_spans(summary)[0]]
        return cls(trees, in_order(summary, np.argsort(rows))[0], dated, hung_from)


@dataclass(frozen=True, eq=False)
class Cloud:
    sample: Sample
    shown: TreeSet
    ages: np.ndarray
    """Beside the nodes of `shown`."""
    inks: np.ndarray
    """For each tree shown, the share of the sample's weight that it stands for."""
    colours: np.ndarray
    key: Categories | None
    dates: Dates
    """For drawing the names of `sample.summary` beside it."""
    caption: str


def cloud_of(
    sample: Sample,
    groups: Mapping[str, np.ndarray] | None = None,
    colours: Sequence[int] = (),
    most: int = MOST_TREES,
) -> Cloud:
    """Up to `most` trees, at random but always the same. `groups` has masks by name, for the key.

    A tree in several groups counts for the last, and one in none is grey.
    """
    trees, groups = sample.trees, groups or {}
    if not colours and len(groups) > len(palette.CATEGORIES):
        raise TreesetsError(
            f"A cloud has colours for {len(palette.CATEGORIES)} groups of trees, "
            f"not for {len(groups):,}."
        )
    labels = np.full(len(trees), len(groups))
    for label, mask in enumerate(groups.values()):
        labels[mask] = label
    chosen = _chosen(labels, trees.weights, most)
    shown, own = trees[chosen], labels[chosen]
    inks = shown.weights * np.bincount(labels, trees.weights)[own]
    inks /= np.bincount(own, shown.weights)[own] * trees.weights.sum()
    ages = _node_ages(shown.parents, shown.lengths, shown.taxon_ids, shown.offsets, sample.dated)
    if sample.dated and (rates := clock_rates(shown)) is not None:
        ages /= np.repeat(rates, np.diff(shown.offsets))
    roots, heights = ages[shown.offsets[:-1]], node_heights(sample.summary)
    oldest = max(roots[roots <= _FAR * np.quantile(roots, 0.9)].max(), heights[0])
    no_bars = np.full((len(heights), 2), np.nan)
    dates = Dates(heights, no_bars, float(oldest), for_cloud=True, timed=sample.dated)
    rest = palette.MISSING if groups else _NAVY
    table = np.array([*(colours or palette.categories(len(groups))), rest], np.uint32)
    key = _key([*groups, "other trees"], table, labels, own) if groups else None
    caption = _caption(sample, len(shown), int((roots > oldest).sum()))
    if len(groups) > 1:
        caption += " Colours mix where their trees coincide."
    return Cloud(sample, shown, ages, inks, table[own], key, dates, caption)


def cloud_by(
    trees: TreeSet, taxa: str | None, by: str | None, selections: Sequence[str], most: int | None
) -> Cloud:
    """Coloured by the `selections`, such as "early=1-200", or else by the groups named `by`."""
    check_taxa_choice(taxa)
    trees = on_shared_taxa(trees, taxa)
    groups = _numbered(trees, selections) if selections else _grouped(trees, by)
    return cloud_of(Sample.of(trees), groups, most=most or MOST_TREES)


def usual_grouping(trees: TreeSet) -> str:
    """What the colours show if nothing is chosen: "run", where each of several can have one."""
    return "run" if 1 < len(trees.runs) <= len(palette.CATEGORIES) else "none"


def peak_masks(trees: TreeSet) -> dict[str, np.ndarray]:
    """The younger and the older trees, if their ages have two peaks."""
    found = compare_ages(trees)
    progress.note(verdict(found))
    return selection_masks(trees, {each.name: each.members for each in found.selections})


def _grouped(trees: TreeSet, by: str | None) -> dict[str, np.ndarray]:
    by = by or usual_grouping(trees)
    if by == "peak":
        return peak_masks(trees)
    groups = None if by == "none" else selections_by(trees, by)
    return {} if groups is None else selection_masks(trees, groups)


def _numbered(trees: TreeSet, selections: Sequence[str]) -> dict[str, np.ndarray]:
    masks, known = {}, keys.keys_of(trees)
    for selection in selections:
        name, _, numbers = selection.rpartition("=")
        mask = masks[name or f"trees {numbers}"] = np.isin(known, keys.parse_keys(numbers))
        if not mask.any():
            there = listing(keys.key_ranges(known), 4)
            raise TreesetsError(f"--select {selection} holds no tree. There are: {there}.")
    return masks


def _chosen(labels: np.ndarray, weights: np.ndarray, most: int) -> np.ndarray:
    """At random, since every nth tree could keep step with a chain that alternates."""
    order = np.random.default_rng(0).permutation(np.flatnonzero(weights > 0))
    kinds, sure = np.unique(labels[order]), np.zeros(len(order), bool)
    for kind in kinds:
        sure[
            np.flatnonzero(labels[order] == kind)[: min(_LEAST_OF_A_GROUP, most // len(kinds))]
        ] = True
    return np.sort(np.concatenate([order[sure], order[~sure]])[:most])


def _key(names: list[str], table: np.ndarray, labels: np.ndarray, shown: np.ndarray) -> Categories:
    entries = []
    for group, name in enumerate(names):
        drawn, whole = int((shown == group).sum()), int((labels == group).sum())
        if whole:
            count = f"{drawn:,}" if drawn == whole else f"{drawn:,} of {whole:,}"
            entries.append((group, f"{name} ({count})", int(table[group])))
    return Categories(table[shown], "", shown, tuple(entries))


def _caption(sample: Sample, shown: int, cut_off: int) -> str:
    whole = len(sample.trees)
    chosen = ", chosen at random" if shown < np.count_nonzero(sample.trees.weights) else ""
    some = f"{shown:,} of " if shown < whole else ""
    words = [f"{some}{counted(whole, 'tree')}{chosen}."]
    if not sample.dated:
        words.append("They are not dated, so only topologies are shown: darker is more frequent.")
    if sample.hung_from:
        words.append(f"Being unrooted, all are hung from {taxon_key(sample.hung_from)}.")
    if cut_off:
        words.append(f"The axis cuts off {counted(cut_off, 'far older root')}.")
    return " ".join(words)


def _steadiest_taxon(tree: Tree) -> str:
    """The first of those beside the best supported branches. On a rogue, all else would move."""
    support = np.ones(len(tree)) if tree.support is None else np.nan_to_num(tree.support, nan=1)
    weakest = support.copy()
    np.minimum.at(weakest, tree.parents[1:], support[1:])
    leaves = tree.leaves[np.argsort(tree.taxon_ids[tree.leaves])]
    return tree.label(int(leaves[weakest[tree.parents[leaves]].round(2).argmax()]))


@kernel
def _node_ages(
    parents: np.ndarray,
    lengths: np.ndarray,
    taxon_ids: np.ndarray,
    offsets: np.ndarray,
    dated: bool,
) -> np.ndarray:
    """Without dates, a node is as old as its clade is large, as in a slanted cladogram."""
    ages = np.zeros(len(parents))
    for tree in range(len(offsets) - 1):
        start, stop = offsets[tree], offsets[tree + 1]
        if dated:
            youngest = 0.0
            for node in range(start + 1, stop):
                ages[node] = ages[start + parents[node]] - lengths[node]
                youngest = min(youngest, ages[node])
            ages[start:stop] -= youngest
        else:
            for node in range(stop - 1, start - 1, -1):
                size = ages[node] + (taxon_ids[node] >= 0)
                if node > start:
                    ages[start + parents[node]] += size
                ages[node] = size - 1
    return ages

"""The Robinson-Foulds family for one pair of trees, after Day (1985), in linear time.

Number the taxa in the order of the first tree's leaves. Each of its splits is then a run of
numbers, and a split of the second tree is shared if its numbers form one of those runs. No
fingerprints are involved, so this is also a check on the split index.
"""

import numpy as np

from treesets.metrics.rf import scaled
from treesets.metrics.weighted import cost
from treesets.runtime.compiled import kernel
from treesets.trees.splits.branches import find_branches, list_intervals, ring_run
from treesets.trees.tree import Tree

COUNT, ABSOLUTE, SQUARED = range(3)


def rf(a: Tree, b: Tree, scale: str = "none") -> float:
    return _distance(a, b, False, COUNT, scale)


def rf_rooted(a: Tree, b: Tree, scale: str = "none") -> float:
    return _distance(a, b, True, COUNT, scale)


def wrf(a: Tree, b: Tree, scale: str = "none") -> float:
    return _distance(a, b, False, ABSOLUTE, scale)


def wrf_rooted(a: Tree, b: Tree, scale: str = "none") -> float:
    return _distance(a, b, True, ABSOLUTE, scale)


def kf(a: Tree, b: Tree, scale: str = "none") -> float:
    return _distance(a, b, False, SQUARED, scale)


def kf_rooted(a: Tree, b: Tree, scale: str = "none") -> float:
    return _distance(a, b, True, SQUARED, scale)


def _distance(a: Tree, b: Tree, rooted: bool, norm: int, scale: str) -> float:
    """For trees with the same `taxa`, each of which they both have once."""
    first, second = (a.parents, a.lengths, a.taxon_ids), (b.parents, b.lengths, b.taxon_ids)
    room = max(len(a), len(b)) + 1
    work = np.empty((2, 9, room), np.int32), np.empty((2, 3, room))
    value, most = _compare(*first, *second, rooted, norm, *work)
    return float(scaled(value, scale, len(a.taxa), most))


@kernel
def _compare(
    parents_a: np.ndarray,
    lengths_a: np.ndarray,
    taxon_ids_a: np.ndarray,
    parents_b: np.ndarray,
    lengths_b: np.ndarray,
    taxon_ids_b: np.ndarray,
    rooted: bool,
    norm: int,
    whole: np.ndarray,
    real: np.ndarray,
) -> tuple[float, float]:
    """The distance, and what it would be if the trees shared no branch. Taxon ids count from 0."""
    a, b = whole[0], whole[1]
    splits_a = _describe(parents_a, lengths_a, taxon_ids_a, rooted, norm, a, real[0])
    splits_b = _describe(parents_b, lengths_b, taxon_ids_b, rooted, norm, b, real[1])
    taxa, partner = a[0, 0], b[8]
    _tabulate_runs(a, splits_a, -1 if rooted else b[2, 0])
    _match_runs(a, b, parents_b, taxon_ids_b, rooted)

    inner_a, pendant_a, inner_b, pendant_b = real[0, 0], real[0, 1], real[1, 0], real[1, 1]
    squared, total, most = norm == SQUARED, 0.0, 0.0
    for split in range(splits_a):
        most += cost(inner_a[split], squared)
    for split in range(splits_b):
        most += cost(inner_b[split], squared)
        if partner[split] >= 0:
            inner_a[partner[split]] -= inner_b[split]
        else:
            total += cost(inner_b[split], squared)
    for split in range(splits_a):
        total += cost(inner_a[split], squared)
    for taxon in range(taxa if norm != COUNT else 0):
        total += cost(pendant_a[taxon] - pendant_b[taxon], squared)
        most += cost(pendant_a[taxon], squared) + cost(pendant_b[taxon], squared)
    return (np.sqrt(total), np.sqrt(most)) if squared else (total, most)


@kernel
def _describe(
    parents: np.ndarray,
    lengths: np.ndarray,
    taxon_ids: np.ndarray,
    rooted: bool,
    norm: int,
    whole: np.ndarray,
    real: np.ndarray,
) -> int:
    """List a tree's splits as runs of leaves, with their lengths. To count is to use length 1."""
    size, branch, leaves, starts, stops = whole[0], whole[1], whole[2], whole[3], whole[4]
    inner, pendant, joined = real[0], real[1], real[2]
    find_branches(parents, taxon_ids, rooted, size, branch)
    splits = list_intervals(parents, taxon_ids, size, branch, leaves, starts, stops)
    if norm == COUNT:
        for split in range(splits):
            inner[split] = 1
        return splits
    for node in range(len(parents)):
        joined[node] = 0
    for node in range(len(parents)):
        joined[branch[node]] += lengths[node]  # -1, here and below, is a spare last place
    split = 0
    for node in range(len(parents)):
        inner[split] = pendant[taxon_ids[node]] = joined[node]
        split += (branch[node] == node) & (size[node] > 1)
    return splits


@kernel
def _tabulate_runs(a: np.ndarray, splits: int, first_taxon: int) -> None:
    # Day's table: the longest run from each start is filed under that start. Every other run is
    # the first child of a longer one, so no two of them end at the same place, and they go there.
    leaves, starts, stops, number, by_start, by_stop = a[2], a[3], a[4], a[5], a[6], a[7]
    taxa, cut = a[0, 0], 0
    while first_taxon >= 0 and leaves[cut] != first_taxon:
        cut += 1
    for leaf in range(taxa):
        number[leaves[leaf]] = leaf - cut + taxa * (leaf < cut)
        by_start[leaf] = by_stop[leaf + 1] = -1
    for split in range(splits):
        if first_taxon >= 0:
            starts[split], stops[split] = ring_run(starts[split], stops[split], cut, taxa)
        rival = by_start[starts[split]]
        if rival >= 0 and stops[rival] > stops[split]:
            by_stop[stops[split]] = split
        else:
            by_start[starts[split]] = split
            if rival >= 0:
                by_stop[stops[rival]] = rival


@kernel
def _match_runs(
    a: np.ndarray, b: np.ndarray, parents: np.ndarray, taxon_ids: np.ndarray, rooted: bool
) -> None:
    # Unrooted, a split is taken by its side without the second tree's first leaf. For the nodes
    # above that leaf this is a tail of the leaves, which grows as those nodes go down.
    starts_a, stops_a, number, by_start, by_stop = a[3], a[4], a[5], a[6], a[7]
    size, branch, leaves, starts, lowest, highest, partner = (
        b[0],
        b[1],
        b[2],
        b[3],
        b[5],
        b[6],
        b[8],
    )
    taxa = size[0]
    for node in range(len(parents)):
        leaf = taxon_ids[node] >= 0
        lowest[node] = number[taxon_ids[node]] if leaf else taxa
        highest[node] = number[taxon_ids[node]] if leaf else 0
    for node in range(len(parents) - 1, 0, -1):
        lowest[parents[node]] = min(lowest[parents[node]], lowest[node])
        highest[parents[node]] = max(highest[parents[node]], highest[node])
    split, tail, tail_low, tail_high = 0, taxa, taxa, 0
    for node in range(len(parents)):
        if branch[node] != node or size[node] < 2:
            continue
        low, high, count = lowest[node], highest[node], size[node]
        if not rooted and starts[split] == 0:
            while tail > size[node]:
                tail -= 1
                tail_low = min(tail_low, number[leaves[tail]])
                tail_high = max(tail_high, number[leaves[tail]])
            low, high, count = tail_low, tail_high, taxa - tail
        partner[split] = -1
        if high + 1 - low == count:
            for run in (by_start[low], by_stop[high + 1]):
                if run >= 0 and starts_a[run] == low and stops_a[run] == high + 1:
                    partner[split] = run
        split += 1

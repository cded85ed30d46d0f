"""From nodes to branches: which nodes stand for a split, with which taxa and what length.

A tree's non-trivial splits are always listed in the preorder of the nodes that stand for them, so
the columns that different kernels write line up.
"""

import numpy as np

from treesets.runtime.compiled import inlined, kernel


@kernel
def find_branches(
    parents: np.ndarray, taxon_ids: np.ndarray, rooted: bool, size: np.ndarray, branch: np.ndarray
) -> None:
    """For one tree, count the leaves below each node and name the node that stands for its branch.

    A chain of one-child nodes is one branch, and its lowest node stands for it. What lies above the
    root gets -1. Unrooted, the two edges at a binary root are one branch, that of the smaller side.
    """
    nodes = len(parents)
    for node in range(nodes):
        size[node] = taxon_ids[node] >= 0
    branch[nodes - 1] = nodes - 1
    for node in range(nodes - 1, 0, -1):
        size[parents[node]] += size[node]
        # Leaves and inner nodes alternate unpredictably, so `&` beats a jump here.
        one_child = (parents[node] == node - 1) & (size[node - 1] == size[node])
        branch[node - 1] = branch[node] if one_child else node - 1
    root = branch[0]
    for node in range(root + 1):
        branch[node] = -1
    if rooted or root == nodes - 1:
        return
    small, large = root + 1, root + 2
    while parents[large] != root:
        large += 1
    if size[small] + size[large] == size[root]:
        tie = size[small] == size[large] and taxon_ids[branch[large]] < taxon_ids[branch[small]]
        if size[large] < size[small] or tie:
            small, large = large, small
        for node in range(large, branch[large] + 1):
            branch[node] = branch[small]


@kernel
def list_intervals(
    parents: np.ndarray,
    taxon_ids: np.ndarray,
    size: np.ndarray,
    branch: np.ndarray,
    leaves: np.ndarray,
    starts: np.ndarray,
    stops: np.ndarray,
) -> int:
    """List one tree's taxa from left to right, and each split as leaves[start:stop].

    Returns the number of splits. Every node is written and only some are kept, which avoids a jump
    but needs one spare place at the end of each output.
    """
    passed = splits = 0
    for node in range(len(parents)):
        starts[splits] = passed
        stops[splits] = passed + size[node]
        splits += (branch[node] == node) & (size[node] > 1)
        leaves[passed] = taxon_ids[node]
        passed += taxon_ids[node] >= 0
    return splits


@inlined
def ring_run(start: int, stop: int, cut: int, taxa: int) -> tuple[int, int]:
    """Seen as a ring, the leaves have both sides of a split as runs. Open the ring at leaf `cut`,
    and return the run of the side that lacks that leaf."""
    if start <= cut < stop:
        return stop - cut, taxa + start - cut
    shift = taxa - cut if start < cut else -cut
    return start + shift, stop + shift


@kernel
def sum_lengths(
    parents: np.ndarray,
    lengths: np.ndarray,
    taxon_ids: np.ndarray,
    offsets: np.ndarray,
    chosen: np.ndarray,
    rooted: bool,
    scratch: np.ndarray,
    joined: np.ndarray,
    inner: np.ndarray,
    pendant: np.ndarray,
    complete: np.ndarray,
) -> None:
    """Write each split's length to `inner` and each taxon's to `pendant`, for the `chosen` trees.

    `complete` says which trees had a finite length for every branch.
    """
    size, branch, splits = scratch[0], scratch[1], scratch[2]
    written = 0
    for tree in range(len(chosen)):
        first, stop = offsets[chosen[tree]], offsets[chosen[tree] + 1]
        taxon_of, length_of = taxon_ids[first:stop], lengths[first:stop]
        find_branches(parents[first:stop], taxon_of, rooted, size, branch)
        for node in range(stop - first):
            joined[node] = 0
        total, count = 0.0, 0
        for node in range(stop - first):
            if branch[node] >= 0:
                joined[branch[node]] += length_of[node]
                total += length_of[node]
            splits[count] = node
            count += (branch[node] == node) & (size[node] > 1)
        for split in range(count):
            inner[written + split] = joined[splits[split]]
        written += count
        for node in range(stop - first):
            pendant[tree, taxon_of[node]] = joined[node]  # inner nodes land in a spare last column
        complete[tree] = total - total == 0

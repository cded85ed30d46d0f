"""Where each run's burn-in lies, which `trees/burn_in.py` finds."""

import numpy as np

from treesets.trees.burn_in import find_burn_in
from treesets.trees.tree_set import TreeSet

_TRAIL_POINTS = 500


def in_burn_in(trees: TreeSet) -> np.ndarray:
    """A mask of the trees that `find_burn_in` would drop."""
    early = np.zeros(len(trees), bool)
    for members, count in _runs_with_burn_in(trees):
        early[members[:count]] = True
    return early


def settling_numbers(trees: TreeSet) -> dict[int, int]:
    """By run, the number in its file of the first tree after the burn-in, if there is a burn-in."""
    firsts = [members[count] for members, count in _runs_with_burn_in(trees)]
    return {int(trees.run_ids[tree]): int(trees.numbers[tree]) for tree in firsts}


def find_trails(trees: TreeSet) -> list[np.ndarray]:
    """For drawing: the trees of each burn-in and the first after it. A long trail skips trees."""
    trails = []
    for members, count in _runs_with_burn_in(trees):
        steps = np.arange(count + 1)
        if count > _TRAIL_POINTS:
            steps = np.union1d([0, count], np.geomspace(1, count, _TRAIL_POINTS).astype(int))
        trails.append(members[steps])
    return trails


def _runs_with_burn_in(trees: TreeSet) -> list[tuple[np.ndarray, int]]:
    counts = enumerate(find_burn_in(trees).tolist())
    return [(np.flatnonzero(trees.run_ids == run), count) for run, count in counts if count]

"""The ages and age intervals of a summary tree, whichever program annotated it."""

import numpy as np

from treesets.runtime import progress
from treesets.trees.columns import is_numeric
from treesets.trees.node_depths import AGE_ROUNDING, depths, node_heights
from treesets.trees.tree import Tree

# TreeAnnotator's and ours, then those of RevBayes and of MrBayes.
_AGES = ("CAheight_mean", "height_median", "height", "age_median", "height_mean", "age_mean")
_INTERVALS = ("CAheight_95%_HPD", "height_95%_HPD", "age_95%_HPD", "age_95%HPD", "height_95%HPD")


def has_age_intervals(tree: Tree) -> bool:
    return tree.has_lengths and any(name in tree.values for name in _INTERVALS)


def interval_rows(column: np.ndarray) -> np.ndarray:
    """A column of pairs as rows of low and high, with NaN where an entry is no pair of numbers."""
    rows = np.full((len(column), 2), np.nan)
    for row, entry in zip(rows, column.tolist(), strict=True):
        is_pair = isinstance(entry, tuple) and len(entry) == 2
        if is_pair and all(isinstance(end, int | float) for end in entry):
            row[:] = sorted(entry)
    rows[~np.isfinite(rows).all(axis=1)] = np.nan
    return rows


def annotated_ages(tree: Tree) -> tuple[np.ndarray, np.ndarray]:
    """Each node's age by the branch lengths, and a row with its 95% HPD interval or NaN.

    The youngest tip has the age 0, unless the annotations say otherwise. Intervals that the nodes
    do not lie in, as when the lengths were rescaled, are left out with a warning.
    """
    stated = _stated_ages(tree)
    heights = node_heights(tree)
    for name in filter(tree.values.__contains__, _INTERVALS):
        intervals = interval_rows(tree.values[name])
        ages = heights + _youngest_age(tree, heights, intervals) if stated is None else stated
        slack, known = AGE_ROUNDING * heights[0], ~np.isnan(intervals[:, 0])
        within = (intervals[:, 0] - slack <= ages) & (ages <= intervals[:, 1] + slack)
        forks = known & (tree.taxon_ids < 0)
        if 2 * within[forks].sum() >= forks.sum():
            return ages, intervals
    if has_age_intervals(tree):
        progress.warn(
            "The age intervals are not drawn: by the branch lengths, most nodes lie outside theirs."
        )
    return heights if stated is None else stated, np.full((len(tree), 2), np.nan)


def sampled_ancestors(tree: Tree) -> np.ndarray:
    """For each node, whether it is a tip of length 0 whose lineage goes on."""
    below_root = depths(tree)
    on_node = (tree.taxon_ids >= 0) & (np.abs(tree.lengths) <= 1e-9 * below_root.max())
    goes_on = np.bincount(tree.parents[1:], ~on_node[1:], len(tree)) > 0
    return on_node & goes_on[tree.parents]


def _stated_ages(tree: Tree) -> np.ndarray | None:
    """From the annotation that the lengths were made from, if the tree has it."""
    below_root = depths(tree)
    for name in _AGES:
        if name in tree.values and is_numeric(tree.values[name]):
            roots = tree.values[name] + below_root
            roots = roots[np.isfinite(roots)]
            if len(roots) > 1 and np.ptp(roots) <= AGE_ROUNDING * below_root.max():
                return np.median(roots) - below_root
    return None


def _youngest_age(tree: Tree, heights: np.ndarray, intervals: np.ndarray) -> float:
    """RevBayes states no ages. Where every taxon is extinct, only the intervals tell of that."""
    if not intervals[tree.leaves[heights[tree.leaves].argmin()], 0] > 0:
        return 0.0
    age = float(np.nanmedian((intervals.mean(axis=1) - heights)[tree.leaves]))
    progress.note(
        f"The tree does not state the age of its youngest tip. It is drawn at {age:.3g}, which "
        "puts the tips nearest to the middles of their intervals."
    )
    return age

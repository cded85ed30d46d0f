"""Whether the branch lengths of some trees are times.

No file says so. Trees with tip dates are not ultrametric, and trees from a program without a clock
may well be rooted. What a clock leaves behind is that tips keep their dates from tree to tree while
their ancestors move. Where every tip's age is uncertain, only the program that wrote them can tell.
"""

import re

import numpy as np

from treesets.trees.annotated_ages import has_age_intervals
from treesets.trees.node_depths import AGE_ROUNDING, node_heights
from treesets.trees.pruning import census
from treesets.trees.rebuilding import describe_some
from treesets.trees.slices import lender
from treesets.trees.tree import Tree
from treesets.trees.tree_set import TreeSet

_MOST_EXAMINED = 30
_MOVEMENT = 20  # an ancestor must move this many times further than the tips that hold still
_MANY_TREES = 8  # with fewer, a few tips out of hundreds can hold still by chance
_ANCHORS = 8
_BEAST_NAME = re.compile(r"STATE[ _][0-9]+\Z")
_CLOCK_RATE = "clockrate"


def is_dated(trees: TreeSet) -> bool:
    return not why_not_dated(trees)


def why_not_dated(trees: TreeSet) -> str:
    """Words that can follow "because", or nothing if the trees are dated."""
    return trees.derived("why not dated", lambda: why_no_heights(trees) or _why_no_clock(trees))


def why_no_heights(trees: TreeSet) -> str:
    """Why nodes have no heights at all, whatever the lengths measure."""
    if not len(trees):
        return "there are none"
    if trees.offsets[-1] - trees.offsets[-2] < 2:
        return "they have no branches"
    lacking = _lacking_lengths(trees)
    if lacking.all():
        return "they lack branch lengths"
    if lacking.any():
        return f"branch lengths are missing in {describe_some(trees, lacking)}"
    if not trees.rooted.any():
        return "they are unrooted"
    if not trees.rooted.all():
        return f"there is no root in {describe_some(trees, ~trees.rooted)}"
    return ""


def _lacking_lengths(trees: TreeSet) -> np.ndarray:
    """For each tree, whether a branch has no length."""

    def find() -> np.ndarray:
        # A sum is finite only if all its terms are. Roots need no length, so are left out of it.
        edges = np.column_stack([trees.offsets[:-1] + 1, trees.offsets[1:]]).ravel()[:-1]
        edges = np.minimum(edges, len(trees.lengths) - 1)
        return ~np.isfinite(np.add.reduceat(trees.lengths, edges)[::2])

    if lent := lender(trees, "lacking lengths"):
        return _lacking_lengths(lent[0])[lent[1]]
    return trees.derived("lacking lengths", find)


def clock_rates(trees: TreeSet) -> np.ndarray | None:
    """MrBayes writes a clock tree in substitutions, beside the rate that makes them times."""
    rates = trees.annotations.get(_CLOCK_RATE)
    return rates if rates is not None and (rates > 0).all() else None


def lengths_are_times(trees: TreeSet) -> bool:
    """As they stand. Those of MrBayes must first be divided by each tree's clock rate."""
    return is_dated(trees) and ((rates := clock_rates(trees)) is None or bool((rates == 1).all()))


def has_ages(tree: Tree, trees: TreeSet) -> bool:
    """Whether one of the trees, or a summary of them, belongs on an axis of time."""
    return has_age_intervals(tree) or lengths_are_times(trees)


def _why_no_clock(trees: TreeSet) -> str:
    common = census(trees).common
    if len(common) < 2:
        return "they have no two taxa in common"
    places = np.unique(np.linspace(0, len(trees) - 1, _MOST_EXAMINED).astype(int)).tolist()
    examined = [trees[place] for place in places]
    heights = [node_heights(tree) for tree in examined]
    roots = np.array([each[0] for each in heights])
    if not (roots > 0).all():
        return "their branches have no length"
    for place, tree, root in zip(places, examined, roots, strict=True):
        if tree.lengths[1:].min() < -AGE_ROUNDING * root:
            return f"{trees.describe(place)} has a branch of negative length"
    tips = np.zeros((len(examined), len(trees.taxa) + 1))
    for row, tree, each in zip(tips, examined, heights, strict=True):
        row[tree.taxon_ids] = each
    tips = tips[:, common]
    if (tips.max(axis=1) <= AGE_ROUNDING * roots).all():
        return ""
    if any(run.root_moved for run in trees.runs):
        return "the outgroup has moved their root, from which ages are counted"
    if _written_under_a_clock(trees, examined):
        return ""
    gap = f"their tips lie up to {np.median(tips.max(axis=1) / roots):.1%} of the root's age apart"
    different = len(np.unique([each.sum() for each in heights]))
    if different == 1:
        return f"{gap}, and it takes different trees to show whether those are fixed tip dates"
    for steady in _steady_tips(tips, AGE_ROUNDING * float(np.median(roots))):
        if len(steady) >= (3 if different >= _MANY_TREES else max(3, len(common) / 2)):
            dates = tips[:, steady] - tips[:, steady[:1]]
            forks = [
                _later_forks(tree, each, common[steady])
                for tree, each in zip(examined, heights, strict=True)
            ]
            movement = np.ptp(forks - tips[:, steady[:1]], axis=0).max()
            if movement > max(_MOVEMENT * np.ptp(dates, axis=0).max(), AGE_ROUNDING * roots.min()):
                return ""
    return f"{gap}, and do not keep their dates from tree to tree as they would under a clock"


def _written_under_a_clock(trees: TreeSet, examined: list[Tree]) -> bool:
    """BEAST has only clock models. MrBayes and RevBayes root a tree only under one."""
    if all(np.count_nonzero(tree.parents == 0) > 2 for tree in examined):
        return False  # the layout of unrooted trees; some roots may just have been collapsed
    if clock_rates(trees) is not None or all(_BEAST_NAME.search(t.name) for t in examined):
        return True
    rooted_as_written = all(run.rooting_guessed for run in trees.runs)
    return rooted_as_written and {"Iteration", "Posterior"} <= trees.metadata.keys()


def _steady_tips(tips: np.ndarray, tolerance: float) -> list[np.ndarray]:
    """Groups of columns that differ by the same amounts in every row."""
    shifts = tips - tips[0]
    order = np.argsort(shifts.sum(axis=0))
    unlike = np.abs(np.diff(shifts[:, order], axis=1)).max(axis=0)
    youngest = np.argsort(tips.mean(axis=0))[:_ANCHORS]
    anchors = [*youngest, *order[np.argsort(unlike)[:_ANCHORS]]]
    groups = {}
    for anchor in dict.fromkeys(anchors):
        strays = np.abs(shifts - shifts[:, anchor, None]).max(axis=0)
        # The stricter limit leaves out tips whose age is only slightly uncertain.
        for limit in (tolerance, tolerance / 100):
            group = np.flatnonzero(strays <= limit)
            groups[group.tobytes()] = group
    return list(groups.values())


def _later_forks(tree: Tree, heights: np.ndarray, taxon_ids: np.ndarray) -> np.ndarray:
    """The sorted ages of the ancestors that join these taxa, without the oldest.

    The oldest proves nothing: rooting at the midpoint keeps two tips level under any lengths.
    """
    leaves = np.flatnonzero(np.isin(tree.taxon_ids, taxon_ids))
    above = heights[tree.parents[: leaves[-1] + 1]]
    return np.sort(np.maximum.reduceat(above, leaves[:-1] + 1))[:-1]

"""Whether disputes are linked: whether their splits go together in the trees beyond chance.

Each pair of splits from two disputes gets a G test of independence, with Bonferroni's correction
for the number of pairs. Neighbours in a chain are alike, so that any two slow splits seem to go
together. G is therefore divided by the number of trees that are worth one independent tree.
"""

from collections.abc import Sequence
from functools import reduce
from statistics import NormalDist

import numpy as np

from treesets.analysis.convergence.ess import correlation_time, lagged_products
from treesets.analysis.sampling import weighted_sample
from treesets.trees.tree_set import TreeSet

FALSE_ALARMS = 0.01
"""The chance of finding any link in a set that has none."""

_MOST_TREES = 1500
_MOST_SPLITS = 400  # in all, shared out among the disputes: the table of pairs is square in them
_SURE = 2.5  # standard errors by which neighbours must be alike for the order to count
_LASTING = 8  # trees on each side of a step that show whether a change lasts
_LEAP_SPLITS = (
    5  # two interchanges change four splits, and a slow chain makes two at once by chance
)
_LEAP_FACTOR = 3  # a leap changes this many times as much as nine in ten steps do


def linked_groups(
    table: np.ndarray, groups: Sequence[np.ndarray], trees: TreeSet, seed: int = 0
) -> list[list[int]]:
    """For each group of columns of `table` (trees by splits), the groups that it is linked with."""
    if len(groups) < 2:
        return [[] for _ in groups]
    rows = table[weighted_sample(trees.weights, _MOST_TREES, seed)]
    unevenness = np.abs(rows.mean(axis=0) - 0.5)
    each = max(_MOST_SPLITS // len(groups), 2)
    tested = [group[np.argsort(unevenness[group], kind="stable")[:each]] for group in groups]
    owners = np.repeat(np.arange(len(groups)), [len(group) for group in tested])
    columns = rows[:, np.concatenate(tested)]
    pairs = linked_pairs(columns, owners, correlation_times(columns, find_leaps(rows)), len(owners))
    return [
        np.unique(owners[pairs[owners == own].any(axis=0)]).tolist() for own in range(len(groups))
    ]


def linked_pairs(
    table: np.ndarray, owners: np.ndarray, times: np.ndarray, among: int
) -> np.ndarray:
    """For each two columns, whether they have different `owners` and go together beyond chance.

    `times` are the columns' `correlation_times`, and `among` is how many they were picked from.
    """
    count, ones = len(table), table.astype(np.float32)
    both, has = (ones.T @ ones).astype(float), table.sum(axis=0)
    cells = both, has[:, None] - both, has - both, count - has[:, None] - has + both
    margins = _x_log_x(has) + _x_log_x(count - has)
    g = 2 * (sum(map(_x_log_x, cells)) - margins[:, None] - margins + _x_log_x(count))
    # With one degree of freedom, chi-squared is the square of a normal variable.
    needed = NormalDist().inv_cdf(FALSE_ALARMS / max(among * (among - 1) / 2, 1) / 2) ** 2
    return (g > needed * np.maximum.outer(times, times)) & (owners[:, None] != owners)


def _x_log_x(counts: np.ndarray | int) -> np.ndarray:
    return counts * np.log(np.maximum(counts, 1))


def find_leaps(table: np.ndarray) -> np.ndarray:
    """The rows at which many splits change at once and for good, far more than at a usual step.

    That is where a file sorted by island goes on to the next, where a run on another peak begins,
    or where a chain jumps. Drift cannot do it, so it is no sign of slow mixing.
    """
    count, steps = len(table), np.arange(1, len(table))
    rows = table.astype(np.int8)  # all that follows fits in a byte, which makes it quick
    padded = np.pad(rows, ((_LASTING, _LASTING), (0, 0)))
    sums = reduce(np.add, (padded[shift:][: count + _LASTING] for shift in range(_LASTING)))
    earlier, later = (np.minimum(n, _LASTING).astype(np.int8) for n in (steps, count - steps))
    # The share of the later rows that have a split less that of the earlier, times both counts.
    rise = sums[1 + _LASTING :] * earlier[:, None] - sums[1:count] * later[:, None]
    lasting = (np.diff(rows, axis=0) * rise > (earlier * later // 2)[:, None]).sum(axis=1)
    usual = np.quantile(lasting, 0.9) if count > 1 else 0
    return steps[lasting >= max(_LEAP_SPLITS, _LEAP_FACTOR * usual)]


def correlation_times(series: np.ndarray, leaps: np.ndarray) -> np.ndarray:
    """For each column, how many rows are worth one independent row, once `leaps` are set aside."""
    count, values = len(series), series.astype(float)
    whole = values.var(axis=0) * count
    for stretch in np.split(values, leaps):
        stretch -= stretch.mean(axis=0)
    squares, neighbours = (values**2).sum(axis=0), (values[1:] * values[:-1]).sum(axis=0)
    slow = np.flatnonzero(neighbours > _SURE / np.sqrt(count) * squares + 1e-9)
    times = np.ones(series.shape[1])
    for column, covariances in zip(slow, lagged_products(values[:, slow].T), strict=True):
        time = correlation_time(covariances / covariances[0])
        times[column] += (time - 1) * squares[column] / whole[column]
    return times

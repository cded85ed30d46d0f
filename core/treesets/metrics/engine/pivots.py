"""Measure every tree against a few pivot trees, and hold other pairs out to check the estimates."""

import math
from collections.abc import Iterator
from contextlib import AbstractContextManager
from typing import NamedTuple

import numpy as np

from treesets.metrics.engine import cost, matrix
from treesets.metrics.engine.estimates import Estimates
from treesets.metrics.engine.remembered import RememberedPairs
from treesets.metrics.engine.tiling import TASK, Tiler
from treesets.runtime import progress

FEWEST_PIVOTS = 64
"""With these, a map's stress was at most 0.5% above the full map's, on trees with the same taxa.

Pruning pair by pair makes distances noisy, and the more so the fewer taxa are left. The excess
then fell as one over the pivots, and `_fewest_pivots` grows so as to keep it under 2%.
"""
FEWEST_JUDGES = 150

_NOISY_TAXA = 400
_MOST_PIVOTS = 256
_MOST_JUDGES = 600
_HELD_OUT_SHARE = 0.1
_ROUND = 8
_EVEN_SHARE = 0.25
_LANDMARK_PAIRS = 2500
"""About how many distances a map asks of each tree, in a set too large for a matrix."""


class Plan(NamedTuple):
    pivots: int
    judges: int
    """Trees that are no pivots, all of whose pairs are measured and held out."""

    def pairs(self, trees: int) -> int:
        """How many are measured, of so many different trees."""
        with_pivots = self.pivots * (trees - self.pivots) + math.comb(self.pivots, 2)
        return with_pivots + math.comb(self.judges, 2)


def full_map_pairs(trees: int) -> int:
    """How many pairs a map of so many different trees measures, if it estimates none."""
    return math.comb(trees, 2) if trees <= matrix.MOST_STORED else trees * _LANDMARK_PAIRS


def _fewest_pivots(pruned_to: float | None) -> int:
    if pruned_to is None:
        return FEWEST_PIVOTS
    return int(FEWEST_PIVOTS * max(2, math.sqrt(_NOISY_TAXA / pruned_to)))


def plan_for(trees: int, pair_seconds: float, pruned_to: float | None = None) -> Plan | None:
    """None if the pairs of so many different trees are cheap, or a sample would not halve them.

    `pruned_to` is how many taxa a pair has in common, if the trees differ in theirs.
    """
    if full_map_pairs(trees) * pair_seconds <= cost.PATIENCE:
        return None
    affordable = int(cost.PATIENCE / 2 / (trees * pair_seconds))
    pivots = max(min(affordable, _MOST_PIVOTS), _fewest_pivots(pruned_to))
    judges = math.isqrt(int(2 * _HELD_OUT_SHARE * trees * pivots))
    plan = Plan(pivots, max(min(judges, _MOST_JUDGES), FEWEST_JUDGES))
    saves = sum(plan) < trees and 2 * plan.pairs(trees) <= math.comb(trees, 2)
    return plan if saves else None


class PivotTiler(Tiler):
    """Gives true distances, and measures only those that it does not have.

    Its point i is tree `trees[i]` of `tiler`, and stands for `counts[i]` identical trees.
    """

    estimates: Estimates

    def __init__(self, tiler: Tiler, trees: np.ndarray, counts: np.ndarray, plan: Plan) -> None:
        super().__init__(tiler.pairs)
        self._tiler, self._trees, self._counts, self.plan = tiler, trees, counts, plan
        self._random = np.random.default_rng(0)
        self._others = RememberedPairs(tiler.pairs, int(trees.max()) + 1)
        self.judges = np.empty(0, np.int64)
        self.held_out = np.empty((0, 0), self.dtype)
        """The distances among the judges."""

    def rounds(self) -> Iterator[int]:
        """Measure what the plan says, and give the number of pivots each time `estimates` is new.

        A tree is drawn as a pivot mostly by how much of it the pivots so far leave over. So a small
        island or a burn-in gets its pivots, where an even draw would pass it by.
        """
        count, plan = len(self._trees), self.plan
        pivots, measured = np.empty(0, np.int64), np.empty((count, 0), self.dtype)
        chances = self._counts / self._counts.sum()
        while len(pivots) < plan.pivots:
            more = min(max(_ROUND, len(pivots) // 4), plan.pivots - len(pivots))
            new = self._random.choice(count, more, replace=False, p=chances / chances.sum())
            with self._part_of_all(Plan(len(pivots), 0), Plan(len(pivots) + more, 0)):
                measured = np.hstack([measured, self._columns(new, pivots, measured)])
            pivots = np.r_[pivots, new]
            self.estimates = Estimates(measured, pivots)
            unexplained = self._counts * self.estimates.leftovers
            chances = _EVEN_SHARE * self._counts / self._counts.sum()
            chances += (1 - _EVEN_SHARE) * unexplained / (unexplained.sum() or 1)
            chances[pivots] = 0
            yield len(pivots)
        judges = np.sort(self._random.choice(np.flatnonzero(chances), plan.judges, replace=False))
        with self._part_of_all(Plan(plan.pivots, 0), plan):
            self.held_out = self._tiler.square(self._trees[judges])
        self.judges, (down, across) = judges, np.triu_indices(plan.judges, 1)
        trees = self._trees[judges]
        self._others.add(trees[down], trees[across], self.held_out[down, across])

    def _columns(self, new: np.ndarray, pivots: np.ndarray, measured: np.ndarray) -> np.ndarray:
        columns = np.empty((len(self._trees), len(new)), self.dtype)
        others = np.delete(np.arange(len(columns)), np.r_[pivots, new])
        columns[others] = self._tiler.block(self._trees[others], self._trees[new])
        columns[pivots] = measured[new].T
        with progress.monitored(_Part(1, 1)):
            columns[new] = self._tiler.square(self._trees[new])
        return columns

    def _part_of_all(self, before: Plan, after: Plan) -> AbstractContextManager[None]:
        count = len(self._trees)
        start, stop = (each.pairs(count) / self.plan.pairs(count) for each in (before, after))
        return progress.monitored(_Part(start, stop))

    def block(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        down, across = self._without_pivots(rows), self._without_pivots(columns)
        out = np.empty((len(rows), len(columns)), self.dtype)
        if len(down) and len(across):  # a pivot takes any place here, and its own values below
            some = self._block(down, across).take(down.searchsorted(rows), 0, mode="clip")
            some.take(across.searchsorted(columns), 1, out, "clip")
        self.estimates.copy_measured(rows, columns, out)
        return out

    def _block(self, down: np.ndarray, across: np.ndarray) -> np.ndarray:
        if len(down) > len(across):
            return self._block(across, down).T
        if len(down) * len(across) <= _MOST_JUDGES**2:
            pairs = np.repeat(down, len(across)), np.tile(across, len(down))
            return self.between(*pairs).reshape(len(down), -1)
        if np.array_equal(down, across):  # far more than a map asks for, and too many to keep
            return self._tiler.square(self._trees[down])
        return self._tiler.block(self._trees[down], self._trees[across])

    def square(self, trees: np.ndarray) -> np.ndarray:
        return self.block(trees, trees)

    def between(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """The distance from each point of `first` to that of `second`. None is a pivot."""
        return self._others.distances(self._trees[first], self._trees[second])

    def _without_pivots(self, points: np.ndarray) -> np.ndarray:
        return np.unique(points[self.estimates.column_of[points] < 0])


class _Part(progress.Monitor):
    """Shows some measuring as a stretch of one bar for it all."""

    def __init__(self, start: float, stop: float) -> None:
        self._outer, self._start, self._stop = progress.current(), start, stop
        self.threads, self.cancelled = self._outer.threads, self._outer.cancelled

    def progress(self, task: str, done: float, total: float | None) -> None:
        if task == TASK:
            done, total = self._start + (self._stop - self._start) * done / (total or math.inf), 1
        self._outer.progress(task, done, total)

    def warn(self, message: str) -> None:
        self._outer.warn(message)

    def note(self, message: str) -> None:
        self._outer.note(message)

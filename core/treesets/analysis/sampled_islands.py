"""Islands where only some pairs can be measured: seek the steps where they are likely."""

from collections.abc import Callable, Iterator

import numpy as np

from treesets.metrics.engine.sampled import SampledDistances
from treesets.metrics.engine.tiling import Tiler
from treesets.runtime.tiles import run_tiles, spans

TASK = "Finding islands"
_TRIES = 3
_ROUNDS = 4
_TILE_PAIRS = 1 << 17

Steps = tuple[np.ndarray, np.ndarray]
"""Pairs of trees."""


def measured_steps(
    distances: SampledDistances, reach: float, islands: Callable[[], np.ndarray]
) -> Iterator[Steps]:
    """Pairs of these different trees that were measured to be within `reach`.

    First come those that are known. Then, round by round, each tree outside the largest of the
    `islands` so far tries a few trees of other islands: in turn those that look most like it from
    the pivots, and those with the least estimates. No pair is measured twice.
    """
    sample, points = distances.sample, distances.points
    estimates, count = sample.estimates, len(points)
    everyone, is_pivot = np.arange(count), estimates.column_of[points] >= 0
    is_judge = np.isin(points, sample.judges)
    for rows, columns in (everyone, everyone[is_pivot]), (everyone[is_judge],) * 2:
        down, across = np.nonzero(distances.block(rows, columns) <= reach)
        yield rows[down], columns[across]
    tried = np.empty(0, np.int64)

    def nearest(span: tuple[int, int]) -> np.ndarray:
        rows = seekers[slice(*span)]
        guesses = guess(points[rows], points)
        known = is_pivot | (is_judge[rows, None] & is_judge)
        guesses[known | (labels[rows, None] == labels)] = np.inf
        return _untried_least(guesses, rows, tried)

    for turn in range(_ROUNDS):
        labels, guess = islands(), Tiler(estimates).block if turn % 2 else estimates.gaps
        seekers = everyone[(labels != np.bincount(labels).argmax()) & ~is_pivot]
        if not len(seekers):
            return
        tiles = spans(len(seekers), _TILE_PAIRS // count + 1)
        first, second = np.divmod(np.unique(np.concatenate(run_tiles(TASK, nearest, tiles))), count)
        tried = np.sort(np.r_[tried, first * count + second, second * count + first])
        near = sample.between(points[first], points[second]) <= reach
        yield first[near], second[near]


def _untried_least(guesses: np.ndarray, rows: np.ndarray, tried: np.ndarray) -> np.ndarray:
    """A few pairs for each row. As in `tried`, a pair is numbered first * count + second."""
    count = guesses.shape[1]
    for row, tree in zip(guesses, rows.tolist(), strict=True):
        row[tried[slice(*tried.searchsorted([tree * count, (tree + 1) * count]))] % count] = np.inf
    columns = np.argpartition(guesses, min(_TRIES, count - 1), axis=1)[:, :_TRIES]
    pairs = np.minimum(rows[:, None], columns) * count + np.maximum(rows[:, None], columns)
    return pairs[np.isfinite(np.take_along_axis(guesses, columns, 1))]

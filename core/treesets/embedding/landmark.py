"""MDS of a sample of the trees, with every other tree placed against that sample.

A tree needs about 1,800 distances. When trees are added to a map, those already on it stay where
they are, unless a new fit would lower the stress of the landmarks by more than 2%.
"""

from dataclasses import replace

import numpy as np

from treesets.embedding.mds import Majorization
from treesets.embedding.pair_sums import pull_strip
from treesets.embedding.placement import Survey
from treesets.embedding.problem import Problem, draw, single
from treesets.embedding.starting import continued
from treesets.runtime import progress
from treesets.runtime.tiles import run_tiles, spans

LANDMARKS = 1000

_BATCH = 800
_MOST_AT_ONCE = 16  # batches in a step, at the end of which threads wait for each other
_BATCH_SHARE = 0.6
_BATCH_STEPS = 20
_REFIT_GAIN = 1.02**2
_SKETCH_PAIRS = 10**7


class Landmarks:
    """Time and memory grow in proportion to the number of trees.

    The landmarks are settled first, by `method`. Each later step places random batches of
    the other trees, whose distances are computed then and not kept. Placed one by one, trees would
    collect in the hollows between the landmarks and show clusters that are not there. So the trees
    of a batch also settle against each other.
    """

    stress: float | None = None

    def __init__(
        self,
        problem: Problem,
        landmarks: int = LANDMARKS,
        method: type[Majorization] = Majorization,
    ) -> None:
        self._problem = problem
        self._chosen, self._counts = draw(problem.counts, landmarks, problem.random("landmarks"))
        self._others = np.delete(np.arange(len(problem)), self._chosen)
        sample = problem.among(self._chosen, self._counts)
        self._earlier = None if problem.initial is None else continued(problem)
        if self._earlier is not None:
            sample = replace(sample, initial=self._earlier[:, self._chosen])
        self._core = method(sample)
        if not len(self._others):
            self._begin(self._earlier)
        elif problem.initial is None:
            self._settle_landmarks()
            self._begin(None)
        elif self._worth_refitting():
            self._begin(self._earlier)
        else:
            self._begin(self._earlier, np.isnan(problem.initial[0]))

    def _settle_landmarks(self) -> None:
        while self._core.step():
            progress.report("Mapping the landmarks")

    def _worth_refitting(self) -> bool:
        """A sample always fits a map of its own a little better. That is no reason to move."""
        first = self._core.points
        self._settle_landmarks()
        gain = (
            self._core.evaluate(first)[0] > _REFIT_GAIN * self._core.evaluate(self._core.points)[0]
        )
        self._core.restart(first)
        return gain

    def _begin(self, points: np.ndarray | None, new: np.ndarray | None = None) -> None:
        """With a mask of `new` points, the others stay where they are."""
        problem = self._problem
        shape = problem.dims, len(problem)
        self._points = np.full(shape, np.nan) if points is None else points.copy()
        self._points[:, self._chosen] = self._core.points
        self._survey = None if new is None else Survey(self._core.points, self._counts)
        self._free = np.ones(len(problem), bool) if new is None else new
        shuffled = problem.random("batches").permutation(self._others)
        free = self._free[shuffled]
        # Trees that stay make up the numbers in the batches of those that move.
        batches = -(-free.sum() // _BATCH)
        queue = np.r_[shuffled[free], shuffled[~free]][: batches * _BATCH]
        self._batches = [np.sort(queue[number::batches]) for number in range(batches)]
        self._done = 0

    def restart(self, points: np.ndarray) -> None:
        self._core.restart(points[:, self._chosen])
        self._earlier = None
        self._begin(points)

    @property
    def points(self) -> np.ndarray:
        """Trees still waiting for their turn get a rough place, but only if somebody looks."""
        waiting = np.flatnonzero(np.isnan(self._points[0]))
        if len(waiting):
            most = int(np.clip(_SKETCH_PAIRS // len(waiting), 32, 200))
            few, counts = draw(self._counts, most, self._problem.random("sketch"))
            survey = Survey(self._core.points[:, few], counts)

            def place(span: tuple[int, int]) -> None:
                rows = waiting[slice(*span)]
                self._points[:, rows] = survey.place(self._problem.block(rows, self._chosen[few]))

            run_tiles("Sketching the map", place, spans(len(waiting), 4096))
        return self._points

    @property
    def done(self) -> tuple[int, int]:
        return self._done, len(self._batches)

    def step(self) -> bool:
        if self._survey is None:
            # The landmarks are few, and a map in which only they move is not worth many frames.
            if not all(self._core.step() for _ in range(20)):
                self._survey = Survey(self._core.points, self._counts)
            self._points[:, self._chosen] = self._core.points
            return True
        at_once = max(progress.current().threads, min(len(self._batches) // 16, _MOST_AT_ONCE))
        numbers = range(len(self._batches))[self._done :][:at_once]
        run_tiles(None, self._place, numbers)
        self._done += len(numbers)
        return self._done < len(self._batches)

    def _place(self, number: int) -> None:
        assert self._survey is not None
        problem, batch, fixed = self._problem, self._batches[number], len(self._chosen)
        targets, weights = self._core.aims(problem.block(batch, np.r_[self._chosen, batch]))
        start = None if self._earlier is None else self._earlier[:, batch]
        placed = self._survey.place(single(targets[:, :fixed]), start, single(weights[:, :fixed]))
        shake = problem.random("batch", number).standard_normal(placed.shape)
        placed += 1e-4 * self._core.points.std(axis=1, keepdims=True) * shake
        # The batch takes over part of the landmarks' duty to stand for all the other trees.
        duty = _BATCH_SHARE * (self._counts - problem.counts[self._chosen])
        counts = problem.counts[batch]
        counts = np.r_[self._counts - duty, counts * duty.sum() / counts.sum()]
        points = np.hstack([self._core.points, placed])
        free = self._free[batch]
        self._points[:, batch[free]] = _settled(points, counts, targets, weights)[:, free]


def _settled(
    points: np.ndarray, counts: np.ndarray, targets: np.ndarray, weights: np.ndarray
) -> np.ndarray:
    """The last points, which have a row each of `targets`, after some steps with momentum."""
    points, counts = single(points), single(counts)
    fixed = len(counts) - len(targets)
    masses = counts.sum()
    if weights.size:
        np.fill_diagonal(weights[:, fixed:], 0)
        masses = 2 * np.einsum("ij,j->i", weights, counts)
    scratch, last = np.empty(len(counts), np.float32), points[:, fixed:].copy()
    for step in range(_BATCH_STEPS):
        on_rows, on_columns = np.zeros_like(last), np.zeros_like(points)
        pull_strip(targets, weights, fixed, points, counts, scratch, on_rows, on_columns)
        moved = points[:, fixed:] + (on_rows + on_columns[:, fixed:]) / masses
        points[:, fixed:] = moved + step / (step + 3) * (moved - last)
        last = moved
    return last

"""MDS of a sample of the trees, with every other tree placed against that sample."""

import numpy as np

from treesets.embedding.mds import Majorization
from treesets.embedding.placement import Survey
from treesets.embedding.problem import Problem, draw
from treesets.embedding.starting import continued
from treesets.tiles import run_tiles, spans

LANDMARKS = 1000

_TILE_PAIRS = 1 << 20
_TILES_A_STEP = 4
_ROUGH_LANDMARKS = 32


class Landmarks:
    """Time and memory grow in proportion to the number of trees.

    The first steps settle the landmarks by `method`. Each later step places a few thousand of
    the other trees, whose distances are computed then and not kept.
    """

    stress: float | None = None

    def __init__(
        self,
        problem: Problem,
        landmarks: int = LANDMARKS,
        method: type[Majorization] = Majorization,
    ) -> None:
        self._problem = problem
        self._chosen, self._counts = draw(problem.counts, landmarks, problem.random(6))
        self._others = np.setdiff1d(np.arange(len(problem)), self._chosen, assume_unique=True)
        self._tiles = spans(len(self._others), max(_TILE_PAIRS // len(self._chosen), 1))
        self._earlier = None if problem.initial is None else continued(problem)
        sample = problem.among(self._chosen, self._counts)
        if self._earlier is not None and sample.initial is not None:
            sample.initial[:] = self._earlier[:, self._chosen]
        self._core = method(sample)
        self._begin(self._earlier)

    def _begin(self, points: np.ndarray | None) -> None:
        shape = self._problem.dims, len(self._problem)
        self._points = np.full(shape, np.nan) if points is None else points.copy()
        self._points[:, self._chosen] = self._core.points
        self._survey: Survey | None = None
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
            few, counts = draw(self._counts, _ROUGH_LANDMARKS, self._problem.random(7))
            survey = Survey(self._core.points[:, few], counts)

            def place(span: tuple[int, int]) -> None:
                rows = waiting[slice(*span)]
                self._points[:, rows] = survey.place(self._problem.block(rows, self._chosen[few]))

            run_tiles("Sketching the map", place, spans(len(waiting), 8192))
        return self._points

    @property
    def done(self) -> tuple[int, int]:
        return self._done, len(self._tiles)

    def step(self) -> bool:
        if self._survey is None:
            # The landmarks are few, and a map in which only they move is not worth many frames.
            if not all(self._core.step() for _ in range(20)):
                self._survey = Survey(self._core.points, self._counts)
            self._points[:, self._chosen] = self._core.points
            return True
        tiles = self._tiles[self._done : self._done + _TILES_A_STEP]
        run_tiles(None, self._place, tiles)
        self._done += len(tiles)
        return self._done < len(self._tiles)

    def _place(self, span: tuple[int, int]) -> None:
        assert self._survey is not None
        rows = self._others[slice(*span)]
        targets, weights = self._core.aims(self._problem.block(rows, self._chosen))
        start = None if self._earlier is None else self._earlier[:, rows]
        self._points[:, rows] = self._survey.place(targets, start, weights)

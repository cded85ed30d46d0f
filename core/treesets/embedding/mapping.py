"""Map a set of trees, at one go or a step at a time."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from inspect import signature
from typing import Any

import numpy as np

from treesets.embedding.classical import FULL_LIMIT
from treesets.embedding.merging import Merged, checked_coordinates, merged
from treesets.embedding.methods import note_landmarks
from treesets.embedding.orientation import aligned, centre
from treesets.embedding.problem import Problem, Solved, Solver
from treesets.embedding.starting import rescaled
from treesets.embedding.stress import PairSample, exact_stress
from treesets.metrics.engine.matrix import Distances
from treesets.providers.manifest import Provider
from treesets.providers.registry import provider
from treesets.runtime import progress
from treesets.runtime.errors import ProviderError, TreesetsError
from treesets.runtime.notebook import Pictured, Tabular

AUTOMATIC_LIMIT = 5000
"""The most different trees for which `mds` is chosen over `landmark`."""

_MOST_DIMS = 20


@dataclass(frozen=True, eq=False)
class Embedding(Pictured, Tabular):
    """A map: the result of `embed`."""

    coordinates: np.ndarray = field(repr=False)
    """A row for each tree, in the units of the distances."""
    stress: float
    """How much the map distorts the distances. 0 is not at all."""
    estimated: bool
    """Whether `stress` comes from a sample of the pairs of trees."""
    method: str
    """The provider's id."""
    title: str
    """The provider's name in figures."""
    unit: str = ""
    """Of the distances, if they have one."""
    labels: Sequence[str] = field(default=(), repr=False)
    """The trees' names, if the distances had them."""


class EmbeddingRun:
    """A map that is being improved. Use it from one thread at a time."""

    def __init__(self, trees: Merged, problem: Problem, solver: Solver, method: Provider) -> None:
        self.method, self.title = method.id, method.title
        self._trees, self._problem, self._solver = trees, problem, solver
        self._model = problem.initial
        self._sample: PairSample | None = None

    def step(self) -> bool:
        """Do a little work. False once the map has converged."""
        return self._solver.step()

    @property
    def done(self) -> tuple[int, int | None]:
        """How much of how much work is finished. Most methods cannot foresee the second."""
        return getattr(self._solver, "done", (0, None))

    @property
    def coordinates(self) -> np.ndarray:
        """A new array with a row for each tree, facing the same way as `initial`."""
        points = self._solver.points
        if self._model is not None:
            points = aligned(points, self._model, self._problem.counts)
        return self._trees.coordinates(points)

    @property
    def stress(self) -> float:
        """Cheap enough to ask for at each step, and therefore sometimes an estimate."""
        if self._solver.stress is not None:
            return self._true_stress(self._solver.stress)
        self._sample = self._sample or PairSample(self._problem, 2, 256)
        return self._true_stress(self._sample.stress(self._solver.points))

    def _true_stress(self, fitted: float) -> float:
        if held_out := self._trees.held_out:
            return held_out.stress(fitted, self._solver.points[:, held_out.points])
        return float(fitted)

    def scramble(self, seed: int = 0) -> None:
        """Start again from random positions, spread as widely as the map is now."""
        points, counts = self._solver.points, self._problem.counts
        middle = centre(points, counts)
        spread = np.sqrt(centre(np.square(points - middle), counts).mean())
        noise = np.random.default_rng(_whole("seed", seed, 0)).standard_normal(points.shape)
        self._model = None
        self._solver.restart(middle + spread * (noise - centre(noise, counts)))

    def result(self) -> Embedding:
        """The map as it stands, with its stress measured as well as the set's size allows."""
        problem, points, stress = self._problem, self._solver.points, self._solver.stress
        affordable = FULL_LIMIT if problem.distances.stored else AUTOMATIC_LIMIT
        estimated = stress is None and len(problem) > affordable
        if estimated:
            stress = PairSample(problem, 96, 192).stress(points)
        elif stress is None:
            stress = exact_stress(problem, points)
        estimated, stress = estimated or bool(self._trees.held_out), self._true_stress(stress)
        return Embedding(self.coordinates, stress, estimated, self.method, self.title)


def embed(
    distances: Distances | np.ndarray,
    dims: int = 2,
    seed: int = 0,
    embedding: str | None = None,
    **options: Any,
) -> Embedding:
    """Give each tree a point, so that distances between points resemble those between trees.

    Trees at distance 0 share a point, which counts as often as they occur.

    Parameters
    ----------
    distances : Distances or numpy.ndarray
        Between the trees, from `treesets.distances` or as a square matrix.
    dims : int
        The dimensions of the map.
    seed : int
        The same distances and seed give the same map.
    embedding : str, optional
        An id that `treesets providers` lists. The default is `mds`, or `landmark` for a large set.
    **options
        The options of the embedding.

    Returns
    -------
    Embedding
        Its `coordinates` have a row for each tree, and its `stress` is 0 for a perfect map.

    Notes
    -----
    The map is the same on any number of threads. `mds` starts from `classical`. Past 20,000
    different trees for those two, or 10,000 for `sammon` and `nonmetric`, the method is applied to
    landmarks, with a note.

    Examples
    --------
    >>> import treesets
    >>> distances = treesets.distances(treesets.read("examples/snails.run1.t", burnin=0.25))
    >>> treesets.embed(distances, dims=3).coordinates.shape == (len(distances), 3)
    True
    """
    run = start(distances, dims, seed, embedding, **options)
    while run.step():
        progress.report("Fitting the map", *run.done)
    if isinstance(distances, Distances):
        return replace(run.result(), unit=distances.unit, labels=distances.labels)
    return run.result()


def start(
    distances: Distances | np.ndarray,
    dims: int = 2,
    seed: int = 0,
    embedding: str | None = None,
    initial: np.ndarray | None = None,
    **options: Any,
) -> EmbeddingRun:
    """Begin what `embed` does, and leave the steps to the caller.

    `initial` is an earlier map to go on from. It may be in other units or dimensions, and has NaN
    in the rows of trees that it lacks.
    """
    dims, seed = _whole("dims", dims, 1, _MOST_DIMS), _whole("seed", seed, 0)
    trees = merged(distances)
    problem = replace(trees.problem, dims=dims, seed=seed)
    if initial is not None:
        problem = replace(problem, initial=rescaled(problem, _earlier_points(trees, initial)))
    if embedding is None and len(problem) > AUTOMATIC_LIMIT:
        note_landmarks(problem)
        embedding = "landmark"
    method = provider("embedding", "mds" if embedding is None else embedding)
    return EmbeddingRun(trees, problem, _solver(method, problem, options), method)


def _solver(method: Provider, problem: Problem, options: dict[str, Any]) -> Solver:
    """Our providers take a `problem` and can be stepped. Others take distances and give a map."""
    function, takes = method.bind(options), signature(method.load()).parameters
    if len(problem) == 1:
        still = Solved(np.zeros((problem.dims, 1)))
        still.stress = 0.0
        return still
    if "problem" in takes:
        return function(problem)
    extras = {"seed": problem.seed, "counts": problem.counts}
    answer = function(
        problem.distances, problem.dims, **{k: v for k, v in extras.items() if k in takes}
    )
    try:
        rows = checked_coordinates(answer, len(problem))
        if rows.shape[1] != problem.dims:
            raise TreesetsError(f"It has {rows.shape[1]} dimensions, not {problem.dims}.")
    except TreesetsError as error:
        raise ProviderError(f"The {method} returned a bad map. {error}") from None
    return Solved(rows.T / problem.unit)


def _earlier_points(trees: Merged, initial: np.ndarray) -> np.ndarray:
    """Each point's mean place in `initial`: trees that were apart may now be identical."""
    rows = checked_coordinates(initial, len(trees.distances), gaps=True)
    known = ~np.isnan(rows).any(axis=1)
    points, size = trees.point_of[known], len(trees.problem)
    counts = np.bincount(points, minlength=size)
    sums = np.array([np.bincount(points, axis, size) for axis in rows[known].T])
    return sums / np.where(counts, counts, np.nan)


def _whole(name: str, value: Any, least: int, most: int | None = None) -> int:
    if not isinstance(value, int | np.integer) or value < least or (most and value > most):
        bounds = f"from {least} to {most}" if most else f"of at least {least}"
        raise TreesetsError(f"{name} must be a whole number {bounds}, not {value!r}.")
    return int(value)

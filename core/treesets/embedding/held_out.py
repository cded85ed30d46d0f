"""The true stress of a map that was fitted to estimated distances."""

import math

import numpy as np

from treesets.embedding.problem import Problem, draw
from treesets.embedding.stress import map_distances
from treesets.metrics.engine.sampled import SampledDistances

_SURVEYED = 500


class HeldOut:
    """Measured pairs that had no say in the estimates, nor therefore in the map.

    The stress over all estimates flatters the map, and that over these few pairs is noisy. So the
    first is corrected by how the two differ on these pairs, which is neither.
    """

    def __init__(self, distances: SampledDistances, problem: Problem) -> None:
        """`problem` has the estimates of `distances`, which has a row for each of its points."""
        self.points = judges = distances.judges
        self._real = np.asarray(distances.among_judges, np.float64) / problem.unit
        self._estimates = problem.block(judges, judges).astype(np.float64)
        shares = problem.counts / problem.counts.sum()
        unmeasured = shares[distances.sample.estimates.column_of[distances.points] < 0]
        self._weights = np.outer(shares[judges], shares[judges])
        np.fill_diagonal(self._weights, 0)
        estimated_share = unmeasured.sum() ** 2 - np.square(unmeasured).sum()
        self._weights *= estimated_share / (self._weights.sum() or 1)
        some, counts = draw(problem.counts, _SURVEYED, np.random.default_rng(0))
        squares = np.square(problem.block(some, some), dtype=np.float64)
        self._fitted_size = np.einsum("ij,i,j", squares, counts, counts) / counts.sum() ** 2
        self._size = self._fitted_size + self._gain(0.0) or 1.0

    def _gain(self, shown: np.ndarray | float) -> float:
        """What the mean squared error gains when true distances take the estimates' place."""
        gains = np.square(shown - self._real) - np.square(shown - self._estimates)
        return float((self._weights * gains).sum())

    def stress(self, fitted: float, positions: np.ndarray) -> float:
        """From the stress over the estimates, and the positions of `points`."""
        errors = fitted**2 * self._fitted_size + self._gain(map_distances(positions, positions))
        return math.sqrt(max(errors / self._size, 0))

    @property
    def unexplained(self) -> float:
        """The squared stress that the estimates themselves have, against the true distances."""
        return self._gain(self._estimates) / self._size

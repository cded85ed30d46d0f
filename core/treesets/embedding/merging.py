"""From a row per tree, which callers see, to a point per group of identical trees, and back."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from treesets.embedding.held_out import HeldOut
from treesets.embedding.problem import Problem
from treesets.metrics.engine.matrix import Distances
from treesets.metrics.engine.sampled import or_estimates, sampled
from treesets.runtime.errors import TreesetsError, counted
from treesets.trees.tree_set import TreeSet


@dataclass(frozen=True, eq=False)
class Merged:
    distances: Distances
    """Between all the trees."""
    problem: Problem
    point_of: np.ndarray
    """Each tree's point."""
    first_tree: np.ndarray
    """Each point's first tree."""
    held_out: HeldOut | None = None
    """If there is this, `problem` has estimates in place of most distances."""

    def points(self, coordinates: Any) -> np.ndarray:
        """Check a map of the trees, and turn it into positions for `problem`."""
        rows = checked_coordinates(coordinates, len(self.distances))
        return np.ascontiguousarray(rows[self.first_tree].T) / self.problem.unit

    def coordinates(self, points: np.ndarray) -> np.ndarray:
        return np.take(points.T * self.problem.unit, self.point_of, axis=0)


def as_distances(distances: Any) -> Distances:
    if isinstance(distances, TreeSet):
        raise TreesetsError(
            "A map is made from distances: call treesets.distances on the trees first."
        )
    checked = distances if isinstance(distances, Distances) else Distances.from_matrix(distances)
    if not len(checked):
        raise TreesetsError("There are no trees to map.")
    return checked


def merged(distances: Any) -> Merged:
    distances = as_distances(distances)
    distinct, point_of, counts = distances.distinct()
    first_tree = np.full(len(distinct), len(distances))
    np.minimum.at(first_tree, point_of, np.arange(len(distances)))
    problem, sample = Problem.of(or_estimates(distinct), counts), sampled(distinct)
    held_out = HeldOut(sample, problem) if sample else None
    return Merged(distances, problem, point_of, first_tree, held_out)


def checked_coordinates(coordinates: Any, trees: int | None, gaps: bool = False) -> np.ndarray:
    """A float64 row for each tree. With `gaps`, a row may be NaN."""
    try:
        rows = np.asarray(getattr(coordinates, "coordinates", coordinates), np.float64)
    except (TypeError, ValueError):
        raise TreesetsError("Coordinates must be a table of numbers.") from None
    if rows.ndim != 2 or not rows.shape[1] or trees not in (None, len(rows)):
        whose = "each tree" if trees is None else f"each of {counted(trees, 'tree')}"
        raise TreesetsError(f"Coordinates need a row for {whose}, but their shape is {rows.shape}.")
    bad = np.isinf(rows) if gaps else ~np.isfinite(rows)
    if bad.any():
        raise TreesetsError(
            f"The coordinates of tree {bad.any(axis=1).argmax() + 1} are not finite."
        )
    return rows

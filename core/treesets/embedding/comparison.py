"""How far two maps of the same trees differ, and what a sampled map gave up."""

from dataclasses import dataclass, replace

import numpy as np

from treesets.embedding.dimensions import full_mds
from treesets.embedding.merging import checked_coordinates, merged
from treesets.embedding.stress import exact_stress, map_distances
from treesets.metrics.engine.matrix import Distances
from treesets.metrics.engine.sampled import sampled
from treesets.runtime.errors import TreesetsError
from treesets.runtime.tiles import run_tiles, spans

_FULL_UP_TO = 5000
_TILE_PAIRS = 1 << 17


def distortion(a: np.ndarray, b: np.ndarray, seed: int = 0) -> float:
    """The mean, over pairs of points, of how much their distance differs between two maps.

    This is Amenta and Klingner's measure. Past 5,000 points, it is taken on a million pairs.

    Parameters
    ----------
    a, b : numpy.ndarray
        Two maps of the same trees, with a row for each.
    seed : int
        Chooses the sample, where a large set needs one.

    Returns
    -------
    float
        In the units of the maps.

    Examples
    --------
    >>> distortion(np.array([[0, 0], [3, 4]]), np.array([[0, 0], [0, 7]]))
    2.0
    """
    ours = checked_coordinates(a, None).T
    count = ours.shape[1]
    theirs = checked_coordinates(b, count).T
    if count < 2:
        return 0.0
    if count > _FULL_UP_TO:
        random = np.random.default_rng(seed)
        first = random.integers(count, size=10**6)
        second = (first + random.integers(1, count, size=len(first))) % count
        apart = [np.linalg.norm(p[:, first] - p[:, second], axis=0) for p in (ours, theirs)]
        return float(np.abs(apart[0] - apart[1]).mean())

    def total(span: tuple[int, int]) -> float:
        apart = [map_distances(p[:, slice(*span)], p) for p in (ours, theirs)]
        return np.abs(apart[0] - apart[1]).sum()

    tiles = spans(count, _TILE_PAIRS // count)
    return float(sum(run_tiles("Comparing maps", total, tiles)) / (count * (count - 1)))


@dataclass(frozen=True)
class Comparison:
    stress: float
    full_stress: float
    distortion: float
    """In the units of the distances."""
    trees: int
    """How many trees were compared."""
    estimated: bool
    """Whether those were a sample."""

    def __str__(self) -> str:
        sample = f", on a sample of {self.trees:,} trees" if self.estimated else ""
        return (
            f"Stress {self.stress:.4f} against {self.full_stress:.4f} for full MDS; "
            f"distortion {self.distortion:.3g}{sample}."
        )


def against_full_mds(
    distances: Distances | np.ndarray, coordinates: np.ndarray, seed: int = 0
) -> Comparison:
    """What a sampled map gave up. Past 10,000 different trees, 5,000 trees are compared.

    Parameters
    ----------
    distances : Distances or numpy.ndarray
        Between the trees, from `treesets.distances` or as a square matrix.
    coordinates : numpy.ndarray
        The map, with a row for each tree.
    seed : int
        Chooses the sample, where a large set needs one.

    Returns
    -------
    Comparison
        The stress of both maps, and the distortion between them.

    Examples
    --------
    >>> import treesets
    >>> distances = treesets.distances(treesets.read("examples/snails.run1.t", burnin=0.25))
    >>> points = treesets.embed(distances, embedding="classical").coordinates
    >>> against_full_mds(distances, points).distortion > 0
    True
    """
    if sample := sampled(distances):
        raise TreesetsError(f"Full MDS needs every distance, so use --all-pairs. {sample.price}")
    trees = merged(distances)
    rows = checked_coordinates(coordinates, len(trees.distances))
    estimated = len(trees.problem) > 2 * _FULL_UP_TO
    if estimated:
        chosen = np.sort(np.random.default_rng(seed).choice(len(rows), _FULL_UP_TO, replace=False))
        trees, rows = merged(trees.distances.subset(chosen)), rows[chosen]
    if len(trees.problem) == 1:
        return Comparison(0.0, 0.0, 0.0, len(rows), estimated)
    full = full_mds(replace(trees.problem, dims=rows.shape[1], seed=seed))
    return Comparison(
        exact_stress(trees.problem, trees.points(rows)),
        full.stress or 0.0,
        distortion(rows, trees.coordinates(full.points), seed),
        len(rows),
        estimated,
    )

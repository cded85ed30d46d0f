"""Can the map be trusted? Every measure here samples the trees when there are very many."""

from dataclasses import dataclass, replace

import numpy as np

from treesets.embedding.comparison import Comparison, against_full_mds, distortion
from treesets.embedding.dimensions import stress_by_dimension
from treesets.embedding.merging import as_distances, checked_coordinates, merged
from treesets.embedding.neighbours import penalties
from treesets.embedding.problem import draw
from treesets.embedding.spanning import spanning_tree
from treesets.embedding.stress import map_distances
from treesets.metrics.engine.matrix import Distances
from treesets.metrics.engine.sampled import SampledDistances, sampled
from treesets.runtime.errors import TreesetsError
from treesets.runtime.tiles import run_tiles, spans

__all__ = [
    "Comparison",
    "Quality",
    "against_full_mds",
    "assess",
    "distortion",
    "shepard_pairs",
    "spanning_tree",
    "stress_by_dimension",
    "tree_errors",
]

_EXACT_UP_TO = 2000
_FULL_UP_TO = 5000
_TILE_PAIRS = 1 << 17


@dataclass(frozen=True)
class Quality:
    """How far a map can be trusted: the result of `assess`."""

    trustworthiness: float
    """1 if neighbours on the map are always neighbours by tree distance."""
    continuity: float
    """1 if neighbours by tree distance are always neighbours on the map."""
    correlation: float
    """Pearson's, between map distance and tree distance over pairs of different trees."""
    neighbours: int
    """How many neighbours of each point were judged."""
    estimated: bool
    """Whether only a sample of the trees was judged."""
    grade: str
    """'good', 'fair' or 'poor'."""
    verdict: str
    """The finding in words."""


def assess(
    distances: Distances | np.ndarray,
    coordinates: np.ndarray,
    seed: int = 0,
    neighbours: int | None = None,
) -> Quality:
    """Judge a map by the neighbourhoods it keeps, by default each point's nearest 5%.

    Identical trees count once: that a tree lies next to its own copies says nothing for a map.

    Parameters
    ----------
    distances : Distances or numpy.ndarray
        Between the trees, from `treesets.distances` or as a square matrix.
    coordinates : numpy.ndarray
        The map, with a row for each tree.
    seed : int
        Chooses the sample, where a large set needs one.
    neighbours : int, optional
        How many neighbours of each point to judge.

    Returns
    -------
    Quality
        Its `grade` and `verdict` put the numbers into words.

    Notes
    -----
    The default is at least 5 neighbours where the set allows. Without ties, trustworthiness and
    continuity equal scikit-learn's. Past 2,000 different trees, a sample is judged. The module
    `treesets.embedding.quality` has further measures: `tree_errors`, `stress_by_dimension`,
    `spanning_tree`, `shepard_pairs`, `distortion` and `against_full_mds`.

    Examples
    --------
    >>> import treesets
    >>> distances = treesets.distances(treesets.read("examples/snails.run1.t", burnin=0.25))
    >>> points = treesets.embed(distances).coordinates
    >>> treesets.assess(distances, points).correlation > 0.9
    True
    """
    if sample := sampled(distances):
        return _assessed_on_judges(sample, coordinates, seed, neighbours)
    trees = merged(distances)
    problem, points = trees.problem, trees.points(coordinates)
    count, random = len(problem), np.random.default_rng(seed)
    if count < 3:
        what = "all the trees are identical" if count == 1 else "there are two different trees"
        what = f"By this measure of distance {what}"
        return Quality(1, 1, 1, 0, False, "good", f"{what}, so the map hides nothing.")
    if neighbours is None:
        neighbours = min(max(round(count / 20), 5), (count - 1) // 2)
    if not 1 <= neighbours < count / 2:
        raise TreesetsError(
            f"With {count:,} different trees, neighbours must be from 1 to {(count - 1) // 2:,}."
        )
    estimated = count > _EXACT_UP_TO
    columns = np.sort(random.choice(count, min(count, 2 * _EXACT_UP_TO), replace=False))
    rows = (
        np.sort(random.choice(columns, _EXACT_UP_TO // 2, replace=False)) if estimated else columns
    )
    k = max(round(neighbours * len(columns) / count), 1)

    def judge(span: tuple[int, int]) -> tuple[np.ndarray, np.ndarray]:
        some = rows[slice(*span)]
        others = some[:, None] != columns
        real = problem.block(some, columns)[others].reshape(len(some), -1).astype(np.float64)
        shown = map_distances(points[:, some], points[:, columns])[others].reshape(real.shape)
        sums = [real, shown, real * real, shown * shown, real * shown]
        costs = [penalties(ours, theirs, k) for ours, theirs in zip(real, shown, strict=True)]
        return np.sum(costs, axis=0), np.array([real.size, *(s.sum() for s in sums)])

    parts = run_tiles("Judging the map", judge, spans(len(rows), _TILE_PAIRS // len(columns)))
    costs, sums = (np.sum(part, axis=0) for part in zip(*parts, strict=True))
    trustworthiness, continuity = (
        float(1 - cost / worst) if worst else 1.0 for cost, worst in costs
    )
    correlation = _correlation(*sums[1:] / sums[0])
    grade, verdict = _verdict(trustworthiness, continuity, correlation)
    return Quality(trustworthiness, continuity, correlation, neighbours, estimated, grade, verdict)


def _assessed_on_judges(
    distances: SampledDistances, coordinates: np.ndarray, seed: int, neighbours: int | None
) -> Quality:
    """The neighbourhoods take in the same share of the judges as they would of all the trees."""
    rows, judges = checked_coordinates(coordinates, len(distances)), distances.judges
    share = len(judges) / len(distances.distinct()[0])
    fewer = neighbours and max(round(neighbours * share), 1)
    found = assess(distances.among_judges, rows[judges], seed, fewer)
    return replace(found, neighbours=neighbours or round(found.neighbours / share), estimated=True)


def _correlation(x: float, y: float, xx: float, yy: float, xy: float) -> float:
    """From means of products. If all trees are equally far apart, the map must say so too."""
    x_varies, y_varies = xx - x * x > 1e-6 * xx, yy - y * y > 1e-6 * yy
    if not (x_varies and y_varies):
        return float(x_varies == y_varies)
    return float(np.clip((xy - x * y) / np.sqrt((xx - x * x) * (yy - y * y)), -1, 1))


def _verdict(trustworthiness: float, continuity: float, correlation: float) -> tuple[str, str]:
    detail = min(trustworthiness, continuity)
    if detail >= 0.95 and correlation >= 0.9:
        return "good", "The map can be trusted, both in its broad layout and in its detail."
    if trustworthiness < continuity:
        flaw = "points that lie close together are not the most similar trees"
    else:
        flaw = "similar trees are drawn apart"
    if correlation >= 0.8 and detail < 0.95:
        how_many = "some" if detail >= 0.85 else "many"
        return "fair", f"The broad layout can be trusted, but {how_many} {flaw}."
    if detail >= 0.85 and correlation >= 0.5:
        return "fair", "Nearby points are mostly similar trees, but long distances are distorted."
    if detail >= 0.7 and correlation >= 0.6:
        return "poor", f"The map is only a rough guide: many {flaw}."
    return "poor", "Do not trust this map: the trees differ in more ways than it can show."


def shepard_pairs(
    distances: Distances | np.ndarray, coordinates: np.ndarray, most: int = 20_000, seed: int = 0
) -> tuple[np.ndarray, np.ndarray]:
    """Tree distance and map distance for every pair of trees, or for `most` random pairs.

    Parameters
    ----------
    distances : Distances or numpy.ndarray
        Between the trees, from `treesets.distances` or as a square matrix.
    coordinates : numpy.ndarray
        The map, with a row for each tree.
    most : int
        The most pairs to give.
    seed : int
        Chooses the sample, where a large set needs one.

    Returns
    -------
    tuple of two numpy.ndarray
        The pairs' distances as trees, and on the map.

    Examples
    --------
    >>> import treesets
    >>> distances = treesets.distances(treesets.read("examples/snails.run1.t", burnin=0.25))
    >>> points = treesets.embed(distances).coordinates
    >>> [len(side) for side in shepard_pairs(distances, points, most=50)]
    [50, 50]
    """
    distances = as_distances(distances)
    count, random = len(distances), np.random.default_rng(seed)
    rows = checked_coordinates(coordinates, count)
    if sample := sampled(distances):
        return shepard_pairs(sample.among_judges, rows[sample.judges], most, seed)
    pairs = count * (count - 1) // 2
    if count <= _EXACT_UP_TO or pairs <= 2 * most:
        picks = np.arange(pairs) if pairs <= most else random.choice(pairs, most, replace=False)
        first, second = _pairs_numbered(picks)
        real = np.asarray(distances)[first, second]
    else:
        # Small blocks between disjoint groups: quick to compute, and no pair comes twice.
        side = int(np.clip(np.sqrt(most / 300), 2, 64))
        groups = random.permutation(count)[: count // side * side].reshape(-1, side)
        blocks = len(groups) * (len(groups) - 1) // 2
        picks = random.choice(blocks, max(-(-most // side**2), 1), replace=False)
        ours, theirs = (groups[ends] for ends in _pairs_numbered(picks))
        first, second = np.repeat(ours, side, axis=1).ravel(), np.tile(theirs, side).ravel()
        real = np.ravel(
            run_tiles(
                "Sampling distances",
                lambda b: distances.block(ours[b], theirs[b]),
                range(len(ours)),
            )
        )
    shown = np.linalg.norm(rows[first[:most]] - rows[second[:most]], axis=1)
    return real[:most].astype(np.float64), shown


def _pairs_numbered(numbers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Pairs are numbered in the order (1, 0), (2, 0), (2, 1), (3, 0) and so on."""
    later = ((1 + np.sqrt(1 + 8 * numbers)) // 2).astype(np.int64)
    return later, numbers - later * (later - 1) // 2


def tree_errors(
    distances: Distances | np.ndarray, coordinates: np.ndarray, seed: int = 0
) -> np.ndarray:
    """Each tree's own stress, over the pairs that it belongs to. High means badly placed.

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
    numpy.ndarray
        A number for each tree.

    Examples
    --------
    >>> import treesets
    >>> distances = treesets.distances(treesets.read("examples/snails.run1.t", burnin=0.25))
    >>> points = treesets.embed(distances).coordinates
    >>> len(tree_errors(distances, points)) == len(distances)
    True
    """
    trees = merged(distances)
    problem, points = trees.problem, trees.points(coordinates)
    most = _EXACT_UP_TO if len(problem) <= _FULL_UP_TO else 400
    columns, counts = draw(problem.counts, most, np.random.default_rng(seed))

    def errors(span: tuple[int, int]) -> np.ndarray:
        real = problem.block(slice(*span), columns)
        wrong = map_distances(points[:, slice(*span)], points[:, columns]) - real
        sizes = np.einsum("ij,ij,j->i", real, real, counts)
        return np.sqrt(np.einsum("ij,ij,j->i", wrong, wrong, counts) / np.where(sizes, sizes, 1))

    tiles = spans(len(problem), _TILE_PAIRS // len(columns))
    found = np.concatenate(run_tiles("Measuring each tree's error", errors, tiles))
    if trees.held_out:  # the true distances stray from their estimates, and so from the map
        found = np.sqrt(np.square(found) + trees.held_out.unexplained)
    return found[trees.point_of]

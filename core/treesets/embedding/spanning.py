"""The minimum spanning tree of the distances, whose long links show where a map distorts."""

import numpy as np

from treesets.embedding.merging import merged
from treesets.embedding.problem import draw
from treesets.metrics.engine.matrix import Distances
from treesets.metrics.engine.sampled import sampled
from treesets.runtime.tiles import run_tiles, spans

_FULL_UP_TO = 5000
_SAMPLE = 2000


def spanning_tree(distances: Distances | np.ndarray, seed: int = 0) -> np.ndarray:
    """Pairs of tree indices: the minimum spanning tree of the different trees, by Prim's method.

    Past 5,000 different trees, it spans a sample of 2,000. Where a map has measured only some
    pairs, it spans the trees that were held out.

    Parameters
    ----------
    distances : Distances or numpy.ndarray
        Between the trees, from `treesets.distances` or as a square matrix.
    seed : int
        Chooses the sample, where a large set needs one.

    Returns
    -------
    numpy.ndarray
        A row for each link.

    Examples
    --------
    >>> spanning_tree(np.array([[0, 1, 3], [1, 0, 2], [3, 2, 0]])).shape
    (2, 2)
    """
    if sample := sampled(distances):
        return sample.judges[spanning_tree(sample.among_judges)]
    trees = merged(distances)
    problem = trees.problem
    most = _FULL_UP_TO if len(problem) <= _FULL_UP_TO else _SAMPLE
    chosen = draw(problem.counts, most, np.random.default_rng(seed))[0]
    matrix = np.empty((len(chosen), len(chosen)), np.float32)

    def fill(span: tuple[int, int]) -> None:
        matrix[slice(*span)] = problem.block(chosen[slice(*span)], chosen)

    run_tiles("Linking nearest trees", fill, spans(len(chosen), 256))
    gaps, nearest = np.full(len(chosen), np.inf, np.float32), np.zeros(len(chosen), np.int64)
    outside, edges, newest = np.ones(len(chosen), bool), np.empty((len(chosen) - 1, 2), int), 0
    for edge in edges:
        outside[newest], gaps[newest] = False, np.inf
        nearer = outside & (matrix[newest] < gaps)
        gaps[nearer], nearest[nearer] = matrix[newest, nearer], newest
        newest = int(gaps.argmin())
        edge[:] = nearest[newest], newest
    return trees.first_tree[chosen[edges]]

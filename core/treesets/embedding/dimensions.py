"""How much better a map would be with more dimensions."""

from dataclasses import replace

import numpy as np

from treesets.embedding.mds import Majorization
from treesets.embedding.merging import merged
from treesets.embedding.problem import Problem, draw
from treesets.metrics.engine.matrix import Distances
from treesets.runtime import progress
from treesets.runtime.tiles import run_tiles


class _OfSample(Majorization):
    """Stops in half the time, with about 0.1% more stress: less than the sample's own error."""

    tolerance = 1e-4


def stress_by_dimension(
    distances: Distances | np.ndarray, most_dims: int = 6, seed: int = 0
) -> dict[int, float]:
    """The stress of metric MDS in 1 to `most_dims` dimensions, on up to 1,000 different trees.

    Parameters
    ----------
    distances : Distances or numpy.ndarray
        Between the trees, from `treesets.distances` or as a square matrix.
    most_dims : int
        The most dimensions to try.
    seed : int
        Chooses the sample, where a large set needs one.

    Returns
    -------
    dict
        The stress, by number of dimensions.

    Examples
    --------
    >>> import treesets
    >>> distances = treesets.distances(treesets.read("examples/snails.run1.t", burnin=0.25))
    >>> stress = stress_by_dimension(distances, 2)
    >>> stress[2] < stress[1]
    True
    """
    trees = merged(distances)
    problem, held_out = replace(trees.problem, seed=seed), trees.held_out
    if len(problem) == 1:
        return dict.fromkeys(range(1, most_dims + 1), 0.0)
    chosen, counts = draw(problem.counts, 1000, problem.random("landmarks"))
    if held_out:  # its points need places too
        more = np.setdiff1d(held_out.points, chosen)
        chosen, counts = np.r_[chosen, more], np.r_[counts, problem.counts[more]]
    method = Majorization if len(chosen) == len(problem) else _OfSample
    problem = problem.among(chosen, counts)
    solvers = [method(replace(problem, dims=dims)) for dims in range(1, most_dims + 1)]
    run_tiles(None, _settle, solvers[::-1])  # a step is too small to share; the slowest goes first
    stresses, least = {}, np.inf
    for dims, solver in enumerate(solvers, 1):
        stress = solver.stress or 0.0
        if held_out:
            places = np.intersect1d(chosen, held_out.points, return_indices=True)[1]
            stress = held_out.stress(stress, solver.points[:, places])
        # A map in fewer dimensions is also one in more, should the descent do worse than it.
        stresses[dims] = least = min(least, stress)
    return stresses


def full_mds(problem: Problem) -> Majorization:
    return _settle(Majorization(problem))


def _settle(solver: Majorization) -> Majorization:
    while solver.step():
        progress.report("Fitting maps to compare")
    return solver

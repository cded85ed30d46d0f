"""The median tree: the one of a group that is closest to the others."""

import numpy as np

from treesets.analysis.sampling import mean_distances, sample
from treesets.metrics.engine.matrix import Distances
from treesets.metrics.engine.sampled import sampled

MOST_EXACT = 3000
"""Up to this many trees, every pair is measured."""
_DEAR_CANDIDATES = 10
_DEAR_JUDGES = 400


def is_exact(distances: Distances, members: int) -> bool:
    """Whether `median_tree` measures every pair, in a group of this size."""
    return members <= (2 * _DEAR_CANDIDATES if sampled(distances) else MOST_EXACT)


def median_tree(
    distances: Distances, members: np.ndarray, weights: np.ndarray, seed: int = 0
) -> int:
    """The member with the least weighted distance to the others; the first of equals.

    In a large group, a rough pass picks the candidates and a sample of the members judges them.
    Where pairs are dear, the rough pass is over their estimates.
    """
    task, candidates, most = "Finding the median tree", members, MOST_EXACT
    exact = is_exact(distances, len(members))
    if not exact and (dear := sampled(distances)):
        candidates = members[np.unique(dear.points[members], return_index=True)[1]]
        many, most = members[sample(len(members), MOST_EXACT, seed + 1)], _DEAR_JUDGES
        rough = mean_distances(dear.estimates, candidates, many, task, weights[many])
        candidates = np.sort(candidates[np.argsort(rough, kind="stable")[:_DEAR_CANDIDATES]])
    elif not exact:
        candidates = members[sample(len(members), 20_000, seed)]
        few = members[sample(len(members), 100, seed + 1)]
        rough = mean_distances(distances, candidates, few, task, weights[few])
        candidates = np.sort(candidates[np.argsort(rough, kind="stable")[:300]])
    judges = members[sample(len(members), most, seed + 2)]
    means = mean_distances(distances, candidates, judges, task, weights[judges])
    return int(candidates[np.argmax(means <= means.min() * (1 + 1e-12))])

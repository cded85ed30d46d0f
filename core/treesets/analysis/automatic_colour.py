"""What the colours of a map show when the user has not chosen."""

from collections.abc import Callable

import numpy as np

from treesets.analysis.tree_clusters import TreeClusters
from treesets.io.tables.scores import own_scores
from treesets.trees.burn_in import find_burn_in
from treesets.trees.tree_set import TreeSet


def automatic_colour(
    trees: TreeSet,
    clusters: Callable[[], TreeClusters | None],
    *,
    scores_given: bool = False,
    islands_asked: bool = False,
    references_given: bool = False,
) -> str:
    """First what the user supplied, then what the files say, then what was found in the trees.

    `clusters` is called only if the answer depends on them. While a window is still looking for
    them it gives None, and the points stay alike.
    """
    if scores_given:
        return "score"
    if islands_asked:
        return "island"
    if np.ptp(trees.run_ids):
        return "run"
    if references_given:
        return "column"
    if own_scores(trees):
        return "score"
    found = clusters()
    if found is None:
        return "run"
    if found.clear:
        return "cluster"
    return "order" if find_burn_in(trees).any() else "run"

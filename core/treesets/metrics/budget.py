"""The distances that a map needs: those of all pairs if they are cheap, and otherwise a sample."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from treesets.metrics.engine import cost
from treesets.metrics.engine.matrix import Distances
from treesets.metrics.engine.pivots import PivotTiler, full_map_pairs, plan_for
from treesets.metrics.engine.sampled import SampledDistances
from treesets.metrics.engine.tiling import Tiler
from treesets.metrics.measuring import Measuring
from treesets.runtime import progress
from treesets.trees.tree_set import TreeSet

Glimpse = Callable[[np.ndarray, Distances], None]
"""Is given some trees, and rough distances among them, while the measuring goes on."""

_GLIMPSE_SECONDS = 0.3
_WORTH_A_GLIMPSE = 10 * _GLIMPSE_SECONDS
_GLIMPSED_TREES = 10, 600
_ANNOUNCED_SECONDS = 120


def distances_within_budget(
    trees: TreeSet,
    metric: str,
    options: Mapping[str, Any],
    *,
    taxa: str | None = None,
    client: Any = None,
    all_pairs: bool = False,
    glimpse: Glimpse | None = None,
) -> Distances:
    """What `distances` gives or, where that would take long, `SampledDistances`.

    The choice and the sample depend on the trees and the metric alone.
    """
    job = Measuring(trees, metric, taxa, client, options)
    needed = full_map_pairs(len(job.members))
    if needed * job.pair_seconds <= min(_WORTH_A_GLIMPSE, cost.PATIENCE):
        return job.all_pairs(needed)
    if glimpse:
        _glimpse_of_a_few(job, glimpse)
    _, points = np.unique(job.twins()[job.members[job.places]], return_inverse=True)
    counts = np.bincount(points)
    plan = plan_for(len(counts), job.pair_seconds, cost.pruned_to(job.trees))
    if plan is None or all_pairs:
        return job.all_pairs(needed)
    if (seconds := plan.pairs(len(counts)) * job.pair_seconds) > _ANNOUNCED_SECONDS:
        progress.note(f"Even a sample of the pairs takes {cost.in_words(seconds)} to measure.")
    first = np.unique(points, return_index=True)[1]
    sample = PivotTiler(job.tiler, job.members[job.places[first]], counts, plan)
    shown = 0
    for pivots in sample.rounds():
        if glimpse and 2 * shown <= pivots < plan.pivots:
            glimpse(np.arange(len(points)), Distances(Tiler(sample.estimates), points, job.labels))
            shown = pivots
    return SampledDistances(sample, points, job.labels, *job.title_and_unit, job.pair_seconds)


def _glimpse_of_a_few(job: Measuring, glimpse: Glimpse) -> None:
    count = int(np.clip(np.sqrt(2 * _GLIMPSE_SECONDS / job.pair_seconds), *_GLIMPSED_TREES))
    some = np.sort(np.random.default_rng(0).permutation(len(job.places))[:count])
    glimpse(some, Distances.from_matrix(job.tiler.square(job.members[job.places[some]])))

"""What it costs to measure a pair of trees, judged from sizes alone.

No clock and no count of cores has a say, so that the same trees always have the same pairs
measured. The formulas were fitted to processor times for 30 to 800 taxa, on the machine of
docs/speed.md, and are mostly right within a factor of two.
"""

from typing import NamedTuple

import numpy as np

from treesets.metrics.engine.recipe import Recipe
from treesets.metrics.engine.tiling import Tiler
from treesets.providers.registry import provider
from treesets.trees.pruning import census
from treesets.trees.tree_set import TreeSet

PATIENCE = 20.0
"""Seconds of processor time. Work that takes longer is announced, and a map avoids it."""

_SURVEYED = 24
_RF_FAMILY = {"rf": 0.012, "wrf": 0.036, "kf": 0.036}
"""Microseconds for each taxon of a pruned pair. On the same taxa, they are as good as free."""


class _Rates(NamedTuple):
    """Microseconds for a pair, for each unit of its sizes."""

    taxa: float
    squared_taxa: float = 0
    squared_unshared: float = 0
    """Of the splits that one tree has and the other lacks."""
    squared_tangled: float = 0
    """Of those in the largest stretch that no shared split divides: few, until most differ."""
    with_polytomies: float = 1
    """How many times as long a pair takes if either tree has one."""
    pruning: float = 1
    """For each taxon, if each pair is pruned."""


_RATES = {
    "cid": _Rates(0.04, squared_unshared=0.002, squared_tangled=0.004, pruning=0.15),
    "matching-split": _Rates(0.03, squared_unshared=0.0006, squared_tangled=0.0007, pruning=0.15),
    "quartet": _Rates(0.08, squared_tangled=0.0014, with_polytomies=8, pruning=0.15),
    "triplet": _Rates(0.07, squared_tangled=0.0008, with_polytomies=8, pruning=0.15),
    "path": _Rates(0.003, squared_taxa=0.00003),
    "kc": _Rates(0.003, squared_taxa=0.00003),
    "geodesic": _Rates(0.17, squared_tangled=0.06),
    "nni": _Rates(0.8, squared_tangled=0.25),
    "spr": _Rates(0.8, squared_tangled=0.2),
}
# Other people's metrics are taken for a walk over both trees, in Python if they go pair by pair.
_OUTSIDE_RATES = {"pair": _Rates(2, pruning=3), "set": _Rates(0.01, pruning=3)}


def pair_seconds(trees: TreeSet, recipe: Recipe, pairs: float) -> float:
    """The processor time for one pair of the trees.

    Where even the dearest pair would let `pairs` pairs pass within `PATIENCE`, that is the answer,
    and the trees' splits are not looked at.
    """
    found, metric = census(trees), recipe.metric
    if (rate := _RF_FAMILY.get(metric.id.removesuffix("-rooted"))) and metric.origin == "treesets":
        return 0.0 if found.same_taxa else 1e-6 * rate * float(found.leaves.mean())
    dearest = _seconds(trees, recipe, np.ones(1))
    if dearest * pairs <= PATIENCE:
        return dearest
    return _seconds(trees, recipe, _unshared_shares(trees))


def pruned_to(trees: TreeSet) -> float | None:
    """About how many taxa two of the trees have in common. None if all have the same."""
    found = census(trees)
    return None if found.same_taxa else float(found.leaves.mean() ** 2 / len(found.occurring))


def _seconds(trees: TreeSet, recipe: Recipe, unshared_shares: np.ndarray) -> float:
    found, metric = census(trees), recipe.metric
    rates = _RATES[metric.id] if metric.origin == "treesets" else _OUTSIDE_RATES[metric.takes]
    leaves = float(found.leaves.mean())
    taxa = pruned_to(trees) or leaves
    squares = (
        rates.squared_taxa
        + rates.squared_unshared * np.mean(unshared_shares**2)
        + rates.squared_tangled * np.mean(unshared_shares**8)
    )
    binary = np.mean(np.diff(trees.offsets) >= 2 * found.leaves - (1 if recipe.rooted else 2)) ** 2
    own = (rates.taxa * taxa + squares * taxa**2) * (binary + (1 - binary) * rates.with_polytomies)
    return 1e-6 * float(own + rates.pruning * leaves if recipe.pairwise else own)


def _unshared_shares(trees: TreeSet) -> np.ndarray:
    """For the pairs of a few trees, the share of their splits that only one of the two has."""
    some = trees[np.random.default_rng(0).permutation(len(trees))[:_SURVEYED]]
    if (census(some).leaves < 4).any() or len(some) < 2:
        return np.ones(1)
    rf = Recipe(provider("metric", "rf"), {"scale": "max"}, not census(some).same_taxa)
    return Tiler(rf.pairs(some)).square(np.arange(len(some)))[np.triu_indices(len(some), 1)]


def in_words(seconds: float) -> str:
    """'roughly 20 minutes of processor time', to one or two digits."""
    size, unit = next(
        each
        for each in ((86_400, "days"), (3600, "hours"), (60, "minutes"), (1, "seconds"))
        if seconds >= 2 * each[0] or each[0] == 1
    )
    number = seconds / size
    return (
        f"roughly {number if number < 10 else float(f'{number:.1g}'):,.0f} {unit} of processor time"
    )

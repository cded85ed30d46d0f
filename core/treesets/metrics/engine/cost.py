"""What it costs to measure a pair of trees, judged from sizes alone.

No clock and no count of cores has a say, so that the same trees always have the same pairs
measured. The formulas were fitted to processor times for 30 to 800 taxa, on the machine of
docs/speed.md, and are mostly right within a factor of two.
"""

from collections.abc import Callable

import numpy as np

from treesets.metrics.engine.recipe import Recipe
from treesets.metrics.engine.tiling import Tiler
from treesets.providers.registry import provider
from treesets.trees.pruning import census
from treesets.trees.tree_set import TreeSet

PATIENCE = 20.0
"""Seconds of processor time. Work that takes longer is announced, and a map avoids it."""

_SURVEYED = 24
_RF_FAMILY = {"rf": 0.008, "wrf": 0.024, "kf": 0.024}
"""Microseconds for each taxon of a pruned pair. On the same taxa, they are as good as free."""

_MICROSECONDS: dict[str, Callable[[float, np.ndarray], np.ndarray | float]] = {
    "cid": lambda taxa, unshared: 0.05 * taxa + 0.008 * unshared**2,
    "matching-split": lambda taxa, unshared: 0.05 * taxa + 0.005 * unshared**2,
    "quartet": lambda taxa, unshared: 0.07 * taxa + 0.0012 * taxa**2,
    "triplet": lambda taxa, unshared: 0.07 * taxa + 0.0006 * taxa**2,
    "path": lambda taxa, unshared: 0.003 * taxa + 0.00003 * taxa**2,
    "kc": lambda taxa, unshared: 0.003 * taxa + 0.00003 * taxa**2,
    "geodesic": lambda taxa, unshared: 0.17 * taxa + 0.06 * _tangled(taxa, unshared) ** 2,
    "nni": lambda taxa, unshared: 0.6 * taxa + 0.2 * _tangled(taxa, unshared) ** 2,
    "spr": lambda taxa, unshared: 0.6 * taxa + 0.12 * _tangled(taxa, unshared) ** 2,
}
"""By a pair's taxa, and the splits that one tree has and the other lacks."""


def _tangled(taxa: float, unshared: np.ndarray) -> np.ndarray:
    """The splits in the largest stretch that no shared split divides. Few, until most differ."""
    return unshared * (unshared / taxa) ** 3


def pair_seconds(trees: TreeSet, recipe: Recipe, pairs: float) -> float:
    """The processor time for one pair of the trees.

    Where even the dearest pair would let `pairs` pairs pass within `PATIENCE`, that is the answer,
    and the trees' splits are not looked at.
    """
    found = census(trees)
    leaves = float(found.leaves.mean())
    taxa = max(leaves**2 / max(len(found.occurring), 1), 1)
    dearest = _seconds(recipe, found.same_taxa, leaves, taxa, np.array([taxa]))
    if dearest * pairs <= PATIENCE or _is_rf_family(recipe):
        return dearest
    return _seconds(recipe, found.same_taxa, leaves, taxa, taxa * _unshared_shares(trees))


def _is_rf_family(recipe: Recipe) -> bool:
    return recipe.metric.id.removesuffix("-rooted") in _RF_FAMILY


def _seconds(
    recipe: Recipe, same_taxa: bool, leaves: float, taxa: float, unshared: np.ndarray
) -> float:
    """Other people's metrics are taken for a walk over both trees, in Python if pair by pair."""
    metric = recipe.metric
    if _is_rf_family(recipe):
        return 0.0 if same_taxa else 1e-6 * leaves * _RF_FAMILY[metric.id.removesuffix("-rooted")]
    if metric.origin == "treesets":
        own = float(np.mean(_MICROSECONDS[metric.id](taxa, unshared)))
        pruning = 40 + 0.8 * leaves
    else:
        own = 10 + 2 * taxa if metric.takes == "pair" else 0.01 * taxa
        pruning = 200 + leaves
    return 1e-6 * (own + pruning if recipe.pairwise else own)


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

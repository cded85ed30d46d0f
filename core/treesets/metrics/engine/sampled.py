"""Distances of which only a sample has been measured, because all would take too long."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from treesets.metrics.engine import cost
from treesets.metrics.engine.matrix import Distances
from treesets.metrics.engine.pivots import PivotTiler, full_map_pairs
from treesets.metrics.engine.tiling import Tiler


class SampledDistances(Distances):
    """`block` and `np.asarray` still give true distances, and measure them if they must.

    What needs many pairs asks for `estimates`, and what judges a map for those among `judges`.
    """

    def __init__(
        self,
        source: PivotTiler,
        places: np.ndarray,
        labels: Callable[[], Sequence[str]],
        title: str,
        unit: str,
        pair_seconds: float,
    ) -> None:
        super().__init__(source, places, labels, title, unit)
        self.sample, self._pair_seconds = source, pair_seconds

    def _like(self, places: np.ndarray, labels: Callable[[], Sequence[str]]) -> "SampledDistances":
        return SampledDistances(
            self.sample, places, labels, self.title, self.unit, self._pair_seconds
        )

    @property
    def points(self) -> np.ndarray:
        """Each tree's point in `sample`."""
        return self._places

    @cached_property
    def estimates(self) -> Distances:
        title = f"{self.title}, estimated"
        return Distances(Tiler(self.sample.estimates), self._places, self._labels, title, self.unit)

    @cached_property
    def judges(self) -> np.ndarray:
        """Different trees, whose distances to each other have had no say in the estimates.

        They are measured already, unless this is so small a part of the set that it needs its own.
        """
        points, first = np.unique(self._places, return_index=True)
        held, enough = np.isin(points, self.sample.judges), len(self.sample.judges) // 2
        if held.sum() >= enough:
            return np.sort(first[held])
        is_pivot = self.sample.estimates.column_of[points] >= 0
        order = np.lexsort((np.random.default_rng(0).random(len(points)), ~held, is_pivot))
        return np.sort(first[order[:enough]])

    @cached_property
    def among_judges(self) -> Distances:
        judges = self.judges
        values, names = self.block(judges, judges), self.subset(judges)._labels
        return Distances(values, np.arange(len(judges)), names, self.title, self.unit)

    def summary(self) -> dict[str, Any]:
        """For summary.json. Pairs are those of different trees, random ones included."""
        sample, count = self.sample, len(self.sample.estimates.measured)
        real = sample.held_out.astype(float)
        errors = Tiler(sample.estimates).square(sample.judges) - real
        return {
            "pairs": math.comb(count, 2),
            "measured": sample.plan.pairs(count),
            "pivots": sample.plan.pivots,
            "held_out": math.comb(sample.plan.judges, 2),
            "estimate_error": math.sqrt(np.square(errors).sum() / (np.square(real).sum() or 1)),
        }

    @cached_property
    def brief(self) -> str:
        """'3.5% of pairs measured'"""
        found = self.summary()
        return f"{_percent(found['measured'] / found['pairs'])} of pairs measured"

    def sentences(self, mapped: bool) -> str:
        """What was measured, and how to ask for all. `mapped` is whether the map is of these."""
        found, users = self.summary(), "The map and the clusters" if mapped else "The clusters"
        return (
            f"Of the {found['pairs']:,} pairs of different trees, {found['measured']:,} were "
            f"measured. {users} use estimates of the rest, from each tree's distances to "
            f"{found['pivots']} of the trees. On {found['held_out']:,} pairs that were held out "
            f"to judge by, the estimates are off by {_percent(found['estimate_error'])}. "
            "To estimate none, use --all-pairs."
        )

    @property
    def price(self) -> str:
        """A sentence to follow the mention of --all-pairs."""
        seconds = full_map_pairs(len(self.sample.estimates.measured)) * self._pair_seconds
        return f"That takes {cost.in_words(seconds)}."


def sampled(distances: object) -> SampledDistances | None:
    """The distances, if only a sample of them has been measured."""
    return distances if isinstance(distances, SampledDistances) else None


def or_estimates(distances: Distances) -> Distances:
    """Distances that are cheap to ask for. The caller must say so where they are estimates."""
    return distances.estimates if isinstance(distances, SampledDistances) else distances


def _percent(share: float) -> str:
    return "under 0.1%" if share < 0.001 else f"{100 * share:.{1 if share < 0.1 else 0}f}%"

"""The distances among a view's trees."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Protocol

from treesets.metrics.budget import Glimpse, distances_within_budget
from treesets.metrics.engine.matrix import Distances
from treesets.metrics.engine.sampled import sampled
from treesets.providers.manifest import Provider
from treesets.providers.needs import check_needs
from treesets.runtime.errors import Cancelled, TreesetsError, explain
from treesets.trees.random_trees import with_random_trees
from treesets.trees.tree_set import TreeSet
from treesets.windows.framework.choices import ProviderChoice
from treesets.windows.framework.parts import Part
from treesets.windows.framework.topics import Topic
from treesets.windows.tree_set.host_results import host_distances

if TYPE_CHECKING:
    from treesets.windows.tree_set.view import TreeSetView


@dataclass(frozen=True)
class _Measured:
    metric: str
    options: dict[str, Any]
    with_random: Distances


class PairChoice(Protocol):
    """The part of a view that can do with a sample of the pairs."""

    @property
    def all_pairs(self) -> bool: ...

    def keep_sample(self) -> None: ...

    def glimpse(self, count: int, new_metric: bool) -> Glimpse: ...


class Measure(Part["TreeSetView"]):
    """Announces DISTANCES when they are withdrawn and again when new ones are ready.

    If a change of metric fails or is cancelled, the metric and the distances before it come back.
    """

    def __init__(self, view: "TreeSetView") -> None:
        self.metric = ProviderChoice(view, "metric", "rf", "Tree Set/Metric")
        super().__init__(view)
        self.distances: Distances | None = None
        """Those on show, which may be on one dispute alone."""
        self.whole: Distances | None = None
        """Those between the whole trees."""
        self.with_random: Distances | None = None
        """Those on show, followed by `random_count` random trees unless they are a dispute's."""
        self.random_count = 0
        self.pair_choice: PairChoice | None = None
        """Without one, every pair is measured."""
        self._last: _Measured | None = None
        """The last distances that were finished for these trees."""
        self._have_lengths: bool | None = None
        self.metric.lacking = self._lacking

    @property
    def rooted(self) -> bool:
        """Whether the metric sees the root, so that clades and not splits explain the distances."""
        return bool(self.metric.provider and "rooted" in self.metric.provider.needs)

    def need(self) -> Distances:
        """Wait for the distances."""
        self.view.jobs.wait("trees", "distances")
        if self.distances is None:
            raise TreesetsError(self.absence())
        return self.distances

    def absence(self) -> str:
        """Why there are no distances."""
        if self.view.source.trees is None:
            return self.view.source.absence()
        return self.view.jobs.failures.get("distances", "Measuring the distances…")

    def _lacking(self, metric: Provider) -> str:
        trees = self.view.source.trees
        if trees is None:
            return ""
        if "lengths" in metric.needs:
            if self._have_lengths is None:
                self._have_lengths = _have_lengths(metric, trees)
            if not self._have_lengths:
                return "branch lengths"
        return "root" if "rooted" in metric.needs and not trees.rooted.any() else ""

    def notice(self, topic: Topic) -> None:
        if topic in (Topic.TREES, Topic.RANDOM_TREES):
            self._last = self._have_lengths = None
            self._restart()
        elif topic is Topic.METRIC:
            on_show = self._last and self.distances is not None and self._is_chosen(self._last)
            if on_show and self.metric.from_host:  # the module's own settings have changed
                self._last = None
            self._restart()
        elif topic is Topic.MAPPED_DISPUTE:
            self._restart()
        elif topic is Topic.ALL_PAIRS:
            if self.whole is None or sampled(self.whole):  # else all are there, and may stay
                self._restart()
        elif topic is Topic.CANCELLED and self.whole is None:
            self._go_back("Stopped.")

    def _is_chosen(self, measured: _Measured) -> bool:
        if self._all_pairs and sampled(measured.with_random):
            return False
        return self._same_metric(measured)

    def _same_metric(self, measured: _Measured) -> bool:
        return (measured.metric, measured.options) == (self.metric.id, self.metric.options)

    @property
    def _all_pairs(self) -> bool:
        return self.pair_choice is None or self.pair_choice.all_pairs

    def _go_back(self, why: str) -> None:
        if self._last:
            if self.pair_choice and sampled(self._last.with_random):
                self.pair_choice.keep_sample()
            self.metric.go_back(self._last.metric, self._last.options)
            self.view.say(f"{why} The metric is still {self.metric.title}.")

    def _restart(self) -> None:
        self.view.jobs.cancel("distances")
        self.distances = self.whole = self.with_random = None
        self.view.announce(Topic.DISTANCES)
        real = self.view.source.trees
        if real is None:
            return
        if self._last and self._is_chosen(self._last):
            self._show(self._last)
            return
        metric, options, extra = self.metric.id, self.metric.options, self.random_count
        from_host, taxa = self.metric.from_host, self.view.taxa_choice
        all_pairs, client = self._all_pairs, self.view.jobs.scheduler
        new_metric = self._last is not None and not self._same_metric(self._last)
        glimpse = (
            choice.glimpse(len(real) + extra, new_metric) if (choice := self.pair_choice) else None
        )

        def measure() -> Distances:
            trees = with_random_trees(real, extra)
            if from_host:
                return host_distances(self.view.host_modules, metric, trees)
            return distances_within_budget(
                trees,
                metric,
                options,
                taxa=taxa,
                client=client,
                all_pairs=all_pairs,
                glimpse=glimpse,
            )

        def work() -> Distances | Exception:
            try:
                return measure()
            except Cancelled:
                raise
            except Exception as error:
                return error

        def done(result: Distances | Exception) -> None:
            if isinstance(result, Distances):
                self._show(_Measured(metric, options, result))
            elif self._last:
                self._go_back(explain(result))
                self.view.jobs.setbacks["distances"] = explain(result)
            else:
                raise result

        self.view.jobs.start("distances", work, done)

    def _show(self, measured: _Measured) -> None:
        self._last, self.whole = measured, measured.with_random
        if self.random_count:
            self.whole = self.whole.subset(slice(len(self.whole) - self.random_count))
        if self.view.disputes.mapped:
            work = self.view.disputes.measure_alone
            self.view.jobs.start("distances", work, lambda alone: self._offer(alone, alone))
        else:
            self._offer(self.whole, measured.with_random)

    def _offer(self, shown: Distances, with_random: Distances) -> None:
        self.distances, self.with_random = shown, with_random
        self.view.announce(Topic.DISTANCES)


def _have_lengths(metric: Provider, trees: TreeSet) -> bool:
    try:
        check_needs(replace(metric, needs=("lengths",)), trees)
    except TreesetsError:
        return False
    return True

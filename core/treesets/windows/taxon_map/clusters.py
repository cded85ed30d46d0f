"""The clusters of the taxa: those in the distances, or those that the user has drawn."""

from typing import TYPE_CHECKING

import numpy as np

from treesets.analysis.taxa.taxon_clusters import TaxonClusters, cluster_taxa
from treesets.runtime.errors import TreesetsError, counted
from treesets.trees.tree import taxon_key
from treesets.windows.framework.commands import Question, command
from treesets.windows.framework.findings import Finding, Work
from treesets.windows.framework.parts import Part
from treesets.windows.framework.topics import Topic
from treesets.windows.taxon_map.selection import in_lines

if TYPE_CHECKING:
    from treesets.windows.taxon_map.view import TaxonMapView


class ClusterChoice(Part["TaxonMapView"]):
    def __init__(self, view: "TaxonMapView") -> None:
        super().__init__(view)
        self.count = 0
        self.drawn: dict[str, int] = {}
        """The cluster of each taxon that the user has put into one, by `taxon_key`."""
        follows = (Topic.DISTANCES, Topic.CLUSTERING, Topic.SEED)
        self.found = Finding(view, Topic.CLUSTERS, follows, self._plan, eager=True)

    def _plan(self) -> Work[TaxonClusters] | None:
        measured, count, seed = (
            self.view.source.measured.value,
            self.count,
            self.view.placement.seed,
        )
        if measured is None:
            return None
        drawn = np.array([self.drawn.get(taxon_key(taxon), 0) for taxon in measured.taxa])
        if not drawn.any():
            return lambda: cluster_taxa(measured.distances, min(count, len(drawn)), seed)
        labels = np.searchsorted(np.union1d(drawn, [0]), drawn)
        return lambda: TaxonClusters(labels, f"{counted(labels.max(), 'cluster')}, drawn by hand")

    def need(self) -> TaxonClusters:
        self.view.source.need()
        return self.found.need()

    def need_clear(self) -> TaxonClusters:
        if not (clusters := self.need()).clear:
            raise TreesetsError(
                "There are no clear clusters. In the Clusters menu, ask for a number of them, or "
                "select taxa and make them a cluster."
            )
        return clusters

    @command(
        "setClusterCount",
        "Clusters",
        "Number of Clusters...",
        ask=Question("text", "How many? With 0, those that are clear", lambda part: part.count),
        saved=lambda part: [[part.count]],
    )
    def _set_count(self, count: int) -> None:
        """Divides the taxa into so many clusters or, with 0, into those that are clear."""
        if count < 0:
            raise TreesetsError(f"The number of clusters must be 0 or more, not {count}.")
        self.count, self.drawn = count, {}
        self.view.announce(Topic.CLUSTERING)

    @command("makeCluster", "Clusters", "Make the Selected Taxa a Cluster")
    def _make(self, *taxon: str) -> None:
        """Makes a cluster of these taxa, or the selected ones. Yours replace those found."""
        selection = self.view.selection
        mask = selection.need(taxon)
        members = [key for key, chosen in zip(selection.keys, mask, strict=True) if chosen]
        self._add(max(self.drawn.values(), default=0) + 1, *members)
        selection.clear()

    def _saved(self) -> list[list[object]]:
        return [
            [number, *line]
            for number in sorted(set(self.drawn.values()))
            for line in in_lines(key for key, its in self.drawn.items() if its == number)
        ]

    def handiwork(self) -> dict[str, object]:
        return {"clusters drawn by hand": dict(self.drawn)} if self.drawn else {}

    @command("addToCluster", saved=_saved)
    def _add(self, number: int, *taxon: str) -> None:
        """Puts taxa into the cluster of that number among those made by hand."""
        if not 1 <= number <= 1_000_000:
            raise TreesetsError(f"Clusters are numbered from 1, so there is no cluster {number}.")
        self.drawn = self.drawn | dict.fromkeys(map(taxon_key, taxon), number)
        self.view.announce(Topic.CLUSTERING)

    @command("forgetClusters", "Clusters", "Forget Your Clusters", when=lambda part: part.drawn)
    def _forget(self) -> None:
        """Goes back from the clusters made by hand to those found in the distances."""
        self._set_count(self.count)

    @command(
        "selectCluster", "Selection", "Select a Cluster...", ask=Question("text", "Its number", "1")
    )
    def _select(self, number: int) -> None:
        """Selects the taxa of a cluster."""
        clusters = self.need_clear()
        if not 1 <= number <= clusters.count:
            raise TreesetsError(f"There is no cluster {number}. They go up to {clusters.count}.")
        self.view.selection.select(clusters.labels == number)

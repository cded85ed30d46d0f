"""Which bands a heatmap window shows beside its matrix."""

from typing import TYPE_CHECKING

from treesets.analysis.tree_clusters import TreeClusters, find_clusters
from treesets.drawing.heatmap import bands
from treesets.drawing.heatmap.bands import Band
from treesets.drawing.heatmap.subject import Subject
from treesets.runtime.errors import TreesetsError, listing
from treesets.windows.framework.commands import Entry, as_word, command
from treesets.windows.framework.findings import Finding, Work
from treesets.windows.framework.parts import Part
from treesets.windows.framework.topics import Topic
from treesets.windows.tree_set.columns import NO_COLUMN
from treesets.windows.tree_set.disputes.choice import NONE_CHOSEN
from treesets.windows.tree_set.scores import NO_SCORES
from treesets.windows.tree_set.taxa import NO_SPLIT

if TYPE_CHECKING:
    from treesets.windows.heatmap.view import HeatmapView

_TITLES = {
    "run": "Band for Run",
    "cluster": "Band for Cluster",
    "score": "Band for Score",
    "column": "Band for the Chosen Column",
    "split": "Band for the Chosen Split",
    "dispute": "Band for the Chosen Dispute",
    "selection": "Band for Kept Selections",
}
_EMPTY = {
    "run": "The trees are all of one run.",
    "cluster": "There are no clear clusters.",
    "score": NO_SCORES,
    "column": NO_COLUMN,
    "split": NO_SPLIT,
    "dispute": NONE_CHOSEN,
    "selection": "Select some trees and keep them, to see them in a band.",
}
_OUTDATED_BY = {
    "run": (),
    "cluster": (Topic.ROW_CLUSTERS,),
    "score": (Topic.SCORING, Topic.SCORES),
    "column": (Topic.COLUMN, Topic.REFERENCES),
    "split": (Topic.TAXA, Topic.HOLDERS, Topic.METRIC),
    "dispute": (Topic.DISPUTE, Topic.DISPUTES),
    "selection": (Topic.KEPT,),
}


class BandChoice(Part["HeatmapView"]):
    """A band that is switched on appears as soon as it has something to show."""

    def __init__(self, view: "HeatmapView") -> None:
        super().__init__(view)
        self.hidden: set[str] = set()
        self._clusters = Finding(view, Topic.ROW_CLUSTERS, (Topic.SUBJECT,), self._plan_clusters)
        self._made: dict[str, Band | None] = {}
        self._troubles: dict[str, str] = {}

    @property
    def trouble(self) -> str:
        return " ".join(words for kind, words in self._troubles.items() if kind not in self.hidden)

    def notice(self, topic: Topic) -> None:
        for kind, topics in _OUTDATED_BY.items():
            if topic is Topic.SUBJECT or topic in topics:
                self._made.pop(kind, None)
        if topic is Topic.SCORING:
            self.hidden.discard("score")
        elif topic is Topic.COLUMN:
            self.hidden.discard("column")
        elif topic is Topic.SPLIT:
            self.hidden.discard("split")
        elif topic is Topic.DISPUTE and self.view.disputes.label:
            self.hidden.discard("dispute")

    def _plan_clusters(self) -> Work[TreeClusters] | None:
        subject = self.view.distance_source.subject
        return None if subject is None else lambda: find_clusters(subject.distances, subject.trees)

    def shown(self, subject: Subject) -> list[Band]:
        wanted = [kind for kind in _TITLES if kind not in self.hidden]
        for kind in wanted:
            if self._made.get(kind) is None:
                self._troubles.pop(kind, None)
                try:
                    self._made[kind] = self._band(kind, subject)
                except TreesetsError as error:
                    self._troubles[kind] = f"No {kind} band: {error}"
        return [band for kind in wanted if (band := self._made.get(kind))]

    def _band(self, kind: str, subject: Subject) -> Band | None:
        view, trees = self.view, subject.trees
        if kind == "cluster":
            clusters = self._clusters.get()
            return bands.cluster_band(clusters) if clusters and clusters.clear else None
        if trees is None:
            return None
        if kind == "run" and len(trees.runs) > 1:
            return bands.run_band(trees)
        if kind == "score" and (scores := view.scores.values.get()):
            return bands.score_band(scores)
        if kind == "column" and (view.columns.chosen or view.columns.files):
            return (column := view.columns.column(trees)) and bands.column_band(*column)
        if (
            kind == "split"
            and len(view.taxa.ids())
            and (holders := view.taxa.holders.get()) is not None
        ):
            return bands.split_band(holders, [trees.taxa[taxon] for taxon in view.taxa.ids()])
        if kind == "dispute" and (alternatives := view.disputes.colouring()):
            return Band(f"Dispute {view.disputes.label}", alternatives)
        if kind == "selection" and (kept := view.selections.masks_and_colours()):
            return bands.selection_band(kept, len(trees))
        return None

    def _entries(self) -> list[Entry]:
        return [
            Entry(title, (kind, as_word(kind in self.hidden)), kind not in self.hidden)
            for kind, title in _TITLES.items()
        ]

    @command(
        "setBand",
        "Colour",
        entries=_entries,
        saved=lambda part: [[kind, False] for kind in _TITLES if kind in part.hidden],
    )
    def _set_band(self, band: str, shown: bool) -> None:
        """Switches a band on or off: run, cluster, score, column, split, dispute or selection."""
        if band not in _TITLES:
            raise TreesetsError(f"There is no band '{band}'. Choose from {listing(_TITLES)}.")
        self.hidden = self.hidden - {band} if shown else self.hidden | {band}
        if band == "cluster" and not shown:  # with a slow metric, the search takes long
            self._clusters.notice(Topic.SUBJECT)
        if shown and (subject := self.view.distance_source.settled):
            self.shown(subject)
            if not (self._made.get(band) or band in self._troubles or self.view.jobs.status()):
                self.view.say(
                    _EMPTY[band]
                    if subject.trees or band == "cluster"
                    else "A matrix alone has no such band."
                )

"""What the colours of the map's points stand for."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from treesets.analysis.automatic_colour import automatic_colour
from treesets.analysis.tree_clusters import TreeClusters
from treesets.drawing import colouring
from treesets.drawing.colouring import Colouring
from treesets.drawing.point_colours import (
    by_column,
    by_error,
    by_group,
    by_order,
    by_run,
    by_selection,
    by_split,
)
from treesets.embedding import quality
from treesets.runtime.errors import TreesetsError, counted
from treesets.trees.tree_set import TreeSet
from treesets.windows.framework.commands import Setting
from treesets.windows.framework.findings import Finding, Work
from treesets.windows.framework.parts import Part
from treesets.windows.framework.topics import Topic
from treesets.windows.tree_set.disputes.choice import NONE_CHOSEN
from treesets.windows.tree_set.scores import NO_SCORES
from treesets.windows.tree_set.taxa import NO_SPLIT

if TYPE_CHECKING:
    from treesets.windows.map.view import MapView

_MEANINGS = {
    "automatic": "Automatically",
    "run": "By Run",
    "selection": "By Selection",
    "order": "By Sample Order",
    "score": "By Score",
    "column": "By the Chosen Column",
    "split": "By the Chosen Split",
    "alternative": "By Alternative of the Chosen Dispute",
    "cluster": "By Cluster",
    "island": "By Island",
    "error": "By Error of Placement",
    "none": "All Alike",
}
_INPUTS = {
    "run": (),
    "selection": (Topic.KEPT,),
    "score": (Topic.SCORING, Topic.SCORES),
    "column": (Topic.COLUMN, Topic.REFERENCES),
    "split": (Topic.HOLDERS,),
    "alternative": (Topic.DISPUTE, Topic.DISPUTES),
    "cluster": (Topic.CLUSTERS,),
    "island": (Topic.ISLANDS,),
    "error": (Topic.PLACEMENT_ERRORS,),
}


class TreeColours(Part["MapView"]):
    choice = Setting(
        "setColour",
        "automatic",
        "Chooses what the points' colours stand for.",
        "Colour",
        choices=_MEANINGS,
        topic=Topic.COLOUR,
    )

    def __init__(self, view: "MapView") -> None:
        super().__init__(view)
        self.errors = Finding(view, Topic.PLACEMENT_ERRORS, (Topic.MOVING,), self._plan_errors)
        self.trouble = ""
        """Why the points are all alike, if they should not be."""
        self._before_split = self._before_dispute = "automatic"
        self._made: tuple[str, Colouring] | None = None

    @property
    def meaning(self) -> str:
        return self._meaning(self._clusters_so_far)

    def need(self) -> tuple[str, Colouring]:
        """Wait for the colours that the window comes to rest on, and give their meaning too."""
        view, trees = self.view, self.view.source.need()
        meaning = self._meaning(self._need_clusters)
        if meaning == "score" and view.scores.available:
            view.scores.values.need("trees")
        elif meaning == "column":
            view.columns.need_references()
        elif meaning == "split" and view.taxa.names:
            view.taxa.holders.need("trees")
        elif meaning == "alternative" and view.disputes.label:
            view.disputes.found.need("trees")
            meaning = self._meaning(self._need_clusters)  # these trees may lack that dispute
        elif meaning in view.groups.found:
            view.groups.labels(meaning)
        elif meaning == "error":
            view.placement.need()
            self.errors.need()
        colours = self.colouring(trees)
        return "none" if self.trouble else meaning, colours

    def _meaning(self, clusters: Callable[[], TreeClusters | None]) -> str:
        view, trees = self.view, self.view.source.trees
        if self.choice != "automatic":
            return self.choice
        if view.selections.kept:
            return "selection"
        if trees is None:
            return "none"
        given = bool(view.scores.files or view.scores.chosen)
        return automatic_colour(
            trees, clusters, scores_given=given, references_given=bool(view.columns.files)
        )

    def _clusters_so_far(self) -> TreeClusters | None:
        try:
            found = self.view.groups.found["cluster"].get()
        except TreesetsError:
            return None
        return found if isinstance(found, TreeClusters) else None

    def _need_clusters(self) -> TreeClusters | None:
        self.view.groups.labels("cluster")
        return self._clusters_so_far()

    def notice(self, topic: Topic) -> None:
        if topic is Topic.SCORING:
            self.choice = "score"
        elif topic is Topic.COLUMN and (self.view.columns.chosen or self.choice == "column"):
            self.choice = "column" if self.view.columns.chosen else "automatic"
        elif topic is Topic.SPLIT and self.choice != "split":
            self._before_split, self.choice = self.choice, "split"
        elif topic is Topic.TAXA and self.choice == "split" and not self.view.taxa.names:
            self.choice = self._before_split
        elif topic is Topic.DISPUTE:
            self._follow_dispute()
        if topic is Topic.TREES or (self._made and topic in _INPUTS.get(self._made[0], ())):
            self._made = None

    def _follow_dispute(self) -> None:
        """A chosen dispute takes the colours over, and gives them back when it is put away."""
        if self.view.disputes.label:
            before = self._before_split if self.choice == "split" else self.choice
            if before != "alternative":
                self._before_dispute = before
            self.choice = "alternative"
            return
        if self.choice == "alternative":
            self.choice = self._before_dispute
        if self._before_split == "alternative":
            self._before_split = self._before_dispute

    def colouring(self, trees: TreeSet) -> Colouring:
        """The same object until the colours change. The old ones stay while new are worked out."""
        meaning, self.trouble = self.meaning, ""
        try:
            values = self._values(meaning, trees)
        except TreesetsError as error:
            meaning, values, self.trouble = "none", trees.numbers, str(error)
        if values is None:
            self._made = self._made or ("none", colouring.plain(len(trees)))
        elif self._made is None or self._made[0] != meaning:
            self._made = meaning, self._coloured(meaning, values, trees)
        return self._made[1]

    def _values(self, meaning: str, trees: TreeSet) -> np.ndarray | None:
        view = self.view
        if meaning == "score":
            if not view.scores.available:
                raise TreesetsError(NO_SCORES)
            scores = view.scores.values.get()
            return scores.values if scores else None
        if meaning == "column":
            return trees.numbers if view.columns.column(trees) else None
        if meaning == "split":
            if not view.taxa.names:
                raise TreesetsError(NO_SPLIT)
            return holders.has if (holders := view.taxa.holders.get()) else None
        if meaning == "alternative":
            if not view.disputes.label:
                raise TreesetsError(NONE_CHOSEN)
            view.disputes.found.get()
            return view.disputes.chosen.choices if view.disputes.chosen else None
        if meaning in view.groups.found:
            found = view.groups.found[meaning].get()
            return found.labels if found else None
        return self.errors.get() if meaning == "error" else trees.numbers

    def _coloured(self, meaning: str, values: np.ndarray, trees: TreeSet) -> Colouring:
        if meaning == "score" and (scores := self.view.scores.values.get()):
            return colouring.by_value(values, scores.name)
        if meaning == "column" and (column := self.view.columns.column(trees)):
            return by_column(*column)
        if meaning == "alternative" and (alternatives := self.view.disputes.colouring()):
            return alternatives
        if meaning == "split" and (holders := self.view.taxa.holders.get()):
            title = f"Split of {counted(len(self.view.taxa.ids()), 'chosen taxon', 'chosen taxa')}"
            return by_split(holders, title, ("Trees with it", "without"))
        if meaning == "selection":
            return by_selection(self.view.selections.masks_and_colours(), len(trees), "Selections")
        if meaning in ("cluster", "island"):
            return by_group(values, meaning)
        if meaning == "error":
            return by_error(values)
        if meaning == "order":
            return by_order(trees)
        return by_run(trees) if meaning == "run" else colouring.plain(len(trees))

    def _plan_errors(self) -> Work[np.ndarray] | None:
        distances, placement = self.view.measure.distances, self.view.placement
        if distances is None or not placement.settled:
            return None
        coordinates = placement.own
        return lambda: quality.tree_errors(distances, coordinates)

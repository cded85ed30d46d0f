"""The pane below the map, which tells how far to trust it and what lies behind it."""

from typing import TYPE_CHECKING

import numpy as np

from treesets.analysis.axis_splits import AxisSplits, explain_axes
from treesets.analysis.convergence.diagnosis import diagnose
from treesets.analysis.convergence.results import Diagnosis
from treesets.analysis.settled import describe_burn_in, grade_map, settled_points
from treesets.drawing import shepard
from treesets.drawing.figures.convergence import draw_convergence
from treesets.drawing.paragraphs import filling
from treesets.drawing.scene import FAINT, Box, Item, Rectangles
from treesets.embedding import quality
from treesets.metrics.engine.matrix import Distances
from treesets.metrics.engine.sampled import sampled
from treesets.runtime.errors import TreesetsError
from treesets.windows.framework import controls
from treesets.windows.framework.commands import Setting, command
from treesets.windows.framework.controls import SIZE
from treesets.windows.framework.findings import Finding, Work
from treesets.windows.framework.parts import Event, Hint, Pane
from treesets.windows.framework.table import ListingTable
from treesets.windows.framework.topics import Topic
from treesets.windows.map import listings, odd_genes

if TYPE_CHECKING:
    from treesets.windows.map.view import MapView

_PANES = {
    "none": "Nothing Below the Map",
    "shepard": "Shepard Diagram and Trust",
    "clusters": "Clusters",
    "islands": "Islands",
    "axes": "Splits Behind the Axes",
    "rogues": "Rogue Taxa",
    odd_genes.PANE: "Odd Genes",
    "convergence": "Convergence",
}
_PLACED = ("trees", "distances", "map")


class Insights(Pane["MapView"]):
    shown = Setting(
        "setPane",
        "none",
        "Chooses what is shown below the map.",
        "Examine",
        choices=_PANES,
        topic=Topic.INSIGHT,
    )

    def __init__(self, view: "MapView") -> None:
        super().__init__(view)
        self.quality = Finding(view, Topic.QUALITY, (Topic.MOVING,), self._plan_quality)
        self.comparison = Finding(view, Topic.COMPARISON, (Topic.MOVING,), self._plan_comparison)
        self._axes = Finding(view, Topic.AXES, (Topic.MOVING,), self._plan_axes)
        self._stresses = Finding(view, Topic.STRESSES, (Topic.DISTANCES,), self._plan_stresses)
        self.diagnosis = Finding(view, Topic.DIAGNOSIS, (Topic.DISTANCES,), self._plan_diagnosis)
        self._pairs = Finding(
            view, Topic.PAIRS, (Topic.COORDINATES,), self._plan_pairs, lingering=True
        )
        self.cleaning = odd_genes.Cleaning(view)
        self._table = ListingTable(view)
        self._drawn: tuple[object, Box, list[Item]] | None = None

    def _placed(self) -> tuple[Distances, np.ndarray] | None:
        distances, placement = self.view.measure.distances, self.view.placement
        return (distances, placement.own) if distances is not None and placement.settled else None

    def _plan_quality(self) -> Work[quality.Quality] | None:
        placed, trees = self._placed(), self.view.source.trees
        if placed is None or trees is None:
            return None
        return lambda: grade_map(trees, *placed)

    def _plan_comparison(self) -> Work[quality.Comparison] | None:
        placed = self._placed()
        return placed and (lambda: quality.against_full_mds(*placed))

    def _plan_axes(self) -> Work[AxisSplits] | None:
        placed, trees, rooted = self._placed(), self.view.source.trees, self.view.measure.rooted
        if placed is None or trees is None:
            return None
        return lambda: explain_axes(trees, placed[1], rooted)

    def _plan_stresses(self) -> Work[dict[int, float]] | None:
        distances = self.view.measure.distances
        return None if distances is None else lambda: quality.stress_by_dimension(distances)

    def _plan_diagnosis(self) -> Work[Diagnosis] | None:
        trees, distances = self.view.source.trees, self.view.measure.whole
        if trees is None or distances is None:
            return None
        return lambda: diagnose(trees, distances=distances)

    def _plan_pairs(self) -> Work[tuple[np.ndarray, np.ndarray]] | None:
        distances, placement = self.view.measure.distances, self.view.placement
        trees, coordinates = self.view.source.trees, placement.own
        if trees is None or distances is None or placement.stress is None:
            return None
        return lambda: quality.shepard_pairs(
            *settled_points(trees, distances, coordinates), shepard.MOST_PAIRS
        )

    def verdict(self) -> str:
        try:
            found = self.quality.get()
        except TreesetsError:
            return ""
        return self._worded(found) if found else ""

    def instead(self) -> str:
        """What leads from a poor map to the disputes. Empty for any other, or if they are open."""
        found = self.quality.value
        if found is None or found.grade != "poor" or self.view.disputes.shown:
            return ""
        return "Click Disputes, above, to see what the trees disagree about."

    def _worded(self, found: quality.Quality) -> str:
        """Grading has looked for the burn-in already, so this takes no time."""
        trees = self.view.source.trees
        burn_in = trees and describe_burn_in(trees)
        return f"{burn_in.share}. {found.verdict}" if burn_in else found.verdict

    @command("compareWithFullMds", "Examine", "Compare with Full MDS")
    def _compare(self) -> None:
        """Reports the stress, and the distortion against a map that uses every distance."""
        self.view.say(str(self.comparison.need(*_PLACED)))

    def draw(self, box: Box, printing: bool) -> list[Item]:
        rule = Rectangles(np.array([box._replace(height=1)]), FAINT)
        inner = box.inset(12, 10, 12, 6)
        draw = {"shepard": self._trust, "convergence": self._convergence}.get(self.shown)
        items = draw(inner) if draw else self._listing(inner, printing)
        return [
            rule,
            *(items or controls.message(box, "Working…" if self.view.source.trees else "")),
        ]

    def _trust(self, box: Box) -> list[Item]:
        distances, placement = self.view.measure.distances, self.view.placement
        pairs, stresses, found = self._pairs.get(), self._stresses.get(), self.quality.get()
        if distances is None or pairs is None:
            return []
        side = min(box.height * 1.25, box.width / 3.2)
        items = shepard.draw_shepard(*pairs, box._replace(width=side), distances.unit, SIZE - 1)
        if stresses:
            second = box._replace(x=box.x + side + 20, width=side)
            items += shepard.draw_stresses(stresses, int(placement.dims), second, SIZE - 1)
        sentences = [
            "Each dot is a pair of trees. On a perfect map, all would lie on the dashed line."
        ]
        if found:
            sentences += [
                self._worded(found),
                f"Trustworthiness {found.trustworthiness:.2f}, continuity {found.continuity:.2f}"
                + (", from a sample." if found.estimated else "."),
            ]
        compared = placement.embedding.id.startswith("mds-") and not sampled(distances)
        if compared and (comparison := self.comparison.get()):
            sentences.append(str(comparison))
        beside = box.inset(2 * side + 44, 0, 0, 0)
        return items + filling("\n\n".join(sentences), beside, SIZE)

    def _convergence(self, box: Box) -> list[Item]:
        diagnosis = self.diagnosis.get()
        if diagnosis is None:
            return []
        if self._drawn is None or self._drawn[:2] != (diagnosis, box):
            self._drawn = (
                diagnosis,
                box,
                draw_convergence(diagnosis, box, SIZE - 1, self.view.worded),
            )
        return self._drawn[2]

    def _listing(self, box: Box, printing: bool) -> list[Item]:
        if self.shown == "axes":
            content = listings.axes(self._axes.get())
        elif self.shown == "rogues":
            content = listings.rogues(self.view)
        elif self.shown == odd_genes.PANE:
            content = self.cleaning.listing()
        else:
            content = listings.groups(self.view, self.shown.removesuffix("s"))
        return self._table.draw(content, box, printing)

    def _has_table(self) -> bool:
        return self.shown not in ("shepard", "convergence")

    def handle(self, event: Event) -> None:
        if self._has_table():
            self._table.handle(event)

    def hint(self, x: float, y: float) -> Hint:
        return self._table.hint(x, y) if self._has_table() else Hint()

"""What every view of a tree set has."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from treesets.drawing.scene import Box
from treesets.runtime.errors import counted
from treesets.windows.framework.controls import Button
from treesets.windows.framework.divider import Divider
from treesets.windows.framework.parts import Pane
from treesets.windows.tree_set.columns import TreeColumns
from treesets.windows.tree_set.dated.age_pane import AgePane
from treesets.windows.tree_set.dated.panes import DatedPanes
from treesets.windows.tree_set.disputes.branch_note import BranchNote
from treesets.windows.tree_set.disputes.choice import DisputeChoice
from treesets.windows.tree_set.disputes.marks import DisputeMarks
from treesets.windows.tree_set.disputes.pane import DisputePane
from treesets.windows.tree_set.editing import TreeEditing
from treesets.windows.tree_set.exports import TreeExports
from treesets.windows.tree_set.gene_pies import GenePies
from treesets.windows.tree_set.groups import Groups
from treesets.windows.tree_set.measure import Measure
from treesets.windows.tree_set.offers import Offers
from treesets.windows.tree_set.scores import TreeScores
from treesets.windows.tree_set.selections import Selections
from treesets.windows.tree_set.source import TreeSource
from treesets.windows.tree_set.sourced_view import SourcedView
from treesets.windows.tree_set.summaries import Summaries
from treesets.windows.tree_set.taxa import ChosenTaxa


class TreeSetView(SourcedView):
    options: Mapping[str, str] = {
        "burnin": "setBurnin",
        "thin": "setThinning",
        "block": "setBlock",
        "skip_bad": "setSkipBad",
        "rooted": "setRooted",
        "outgroup": "setOutgroup",
        "collapse_support": "setCollapseSupport",
        "collapse_length": "setCollapseLength",
        "metadata": "openMetadata",
        "species": "openSpecies",
        "copies": "setCopies",
        "follow": "setFollow",
        "taxa": "setDifferingTaxa",
        "metric": "setMetric",
        "metric_options": "setMetricOption",
        "scale": "setMetricOption scale",
        "lambda_": "setMetricOption lambda",
        "method": "setConsensus",
        "method_options": "setConsensusOption",
        "files": "openFiles",
        "scores": "openScores",
        "reference": "openReferences",
        "colour_by": "setColourColumn",
    }
    host_options = ("scheduler",)

    def __init__(
        self, folder: str | Path = ".", host_modules: Mapping[str, Mapping[str, str]] | None = None
    ) -> None:
        super().__init__(folder, host_modules)
        # Parts hear of a change, and are restored, in this order: each depends on those before it.
        self.source = TreeSource(self)
        self.editing = TreeEditing(self)
        self.selections = Selections(self)
        self.measure = Measure(self)
        self.taxa = ChosenTaxa(self)
        self.scores = TreeScores(self)
        self.columns = TreeColumns(self)
        self.offers = Offers(self)
        self.groups = Groups(self)
        self.disputes = DisputeChoice(self)
        self.summaries = Summaries(self)
        self.pies = GenePies(self)
        self.tree_panes = DatedPanes(self)
        self.age_pane = AgePane(self)
        self.dispute_pane = DisputePane(self)
        self.branch_note = BranchNote(self)
        DisputeMarks(self)
        self.divider = Divider(self)
        TreeExports(self)

    @property
    def measures_rooted(self) -> bool:
        return self.measure.rooted

    def count_gaps(self) -> bool:
        if some := bool(self.selections.kept or len(self.selections.current.keys)):
            self.selections.count_gaps(self.source.need())
        return some

    @property
    def taxa_choice(self) -> str | None:
        """The `taxa` for distances and consensus. The source itself prunes to common taxa."""
        return "pairwise" if self.source.differing == "pairwise" else None

    @property
    def seed(self) -> int:
        return 0

    @property
    def shows_measured(self) -> bool:
        """Whether the distances on show are those of `measure`, and not of a file."""
        return True

    def place_disputes(self, box: Box) -> tuple[list[tuple[Pane[Any], Box]], Box]:
        """The panes of disputes, ages and a branch's note, if they are open, and the room left."""
        placed: list[tuple[Pane[Any], Box]] = []
        if self.source.trees is not None and self.disputes.shown:
            box, own = self.dispute_pane.cut(box)
            placed.append((self.dispute_pane, own))
        if self.source.trees is not None and self.age_pane.choice.by != "none":
            box, own = self.age_pane.cut(box)
            placed.append((self.age_pane, own))
        if self.source.trees is not None and self.branch_note.names:
            box, own = self.branch_note.cut(box)
            placed.append((self.branch_note, own))
        return placed, box

    def inputs(self) -> list[Path]:
        return [*super().inputs(), *self.scores.files, *self.columns.files]

    def handover(self, kind: str) -> list[dict[str, Any]]:
        if kind in ("taxa", "tree"):
            return super().handover(kind)
        shared = (
            self.source,
            self.source.genes,
            self.editing,
            self.selections,
            self.measure.metric,
            self.scores,
            self.columns,
            self.disputes,
            self.summaries.method,
        )
        return self.state(self.folder, shared)

    def heading(self) -> str:
        trees, dropped = self.source.trees, len(self.source.dropped)
        if trees is None:
            return ""
        taxa = counted(len(trees.taxa), "taxon", "taxa")
        heading = f"{counted(len(trees), 'tree')} of {taxa}"
        heading = f"{heading} ({dropped:,} left out)" if dropped else heading
        if self.disputes.mapped:
            heading = f"Dispute {self.disputes.mapped} alone: {heading}"
        burn_in = self.source.burn_in_words()
        return f"{heading}, after a burn-in of {burn_in}" if burn_in else heading

    def selection_buttons(self) -> list[list[Button]]:
        selecting = self.entries("keepSelection", "Keep") + self.entries("clearSelection")
        pruning: list[Button] = []
        if self.taxa.names:
            pruning += self.entries("useOnlyTaxa", "Only These Taxa")
            pruning += self.entries("dropTaxa", "Without These Taxa")
        if self.source.dropped:
            pruning += self.entries("useAllTaxa")
        return [selecting, pruning, self.offers.buttons()]

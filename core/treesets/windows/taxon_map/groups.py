"""The taxa's groups, and the colours that show those or the clusters."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from treesets.analysis.taxa.findings import colour_for
from treesets.drawing.colouring import Colouring
from treesets.drawing.taxon_map.picture import taxon_colouring
from treesets.io.tables.taxon_groups import TaxonGroups, read_groups
from treesets.runtime.errors import TreesetsError, listing
from treesets.trees.tree import taxon_key
from treesets.windows.framework.commands import Question, Setting, command
from treesets.windows.framework.findings import Finding, Work
from treesets.windows.framework.parts import Part
from treesets.windows.framework.topics import Topic

if TYPE_CHECKING:
    from treesets.windows.taxon_map.view import TaxonMapView

_COLOURS = {
    "automatic": "Automatic",
    "group": "By Taxon Group",
    "cluster": "By Cluster",
    "none": "One Colour",
}


class TaxonColours(Part["TaxonMapView"]):
    """Announces COLOURING."""

    meaning = Setting(
        "setColour",
        "automatic",
        "Chooses what the colours show.",
        "Map/Colour",
        choices=_COLOURS,
        topic=Topic.COLOUR,
    )

    def __init__(self, view: "TaxonMapView") -> None:
        super().__init__(view)
        self.file: Path | None = None
        self.column: str | None = None
        self._table = Finding(
            view, Topic.GROUPS, (Topic.EVIDENCE, Topic.GROUPS_CHOSEN), self._plan, eager=True
        )
        self._colouring: Colouring | None = None

    def _plan(self) -> Work[TaxonGroups] | None:
        evidence, file, column = self.view.source.evidence.value, self.file, self.column
        return (lambda: read_groups(file, evidence.taxa, column)) if evidence and file else None

    @property
    def groups(self) -> TaxonGroups:
        """Those of the table or of the project, unless they are of other taxa than the map's."""
        groups = self._table.value if self.file else self.view.project.groups
        mapped = groups and not groups.of_taxon.keys().isdisjoint(self.view.selection.keys)
        return groups if groups and mapped else TaxonGroups()

    def need_groups(self) -> TaxonGroups:
        self.view.source.need()
        self.view.jobs.wait(self._table.slot)
        return self.groups

    @property
    def shown(self) -> str:
        wanted = None if self.meaning == "automatic" else self.meaning
        return colour_for(wanted, self.groups, self.view.clusters.found.value)

    @property
    def trouble(self) -> str:
        """Why the colours do not show what was asked for."""
        if failure := self.view.jobs.failures.get(self._table.slot):
            return failure
        if self.meaning != "group" or self.groups.of_taxon or self.view.jobs.busy(self._table.slot):
            return ""
        assign = (
            "Assign them in Mesquite's list of taxa, or choose" if self.view.hosted else "Choose"
        )
        return f"The taxa have no groups. {assign} Map > Groups > From a Table."

    def colouring(self) -> Colouring:
        if self._colouring is None:
            taxa, clusters = self.view.selection.keys, self.view.clusters.found.value
            self._colouring = taxon_colouring(self.shown, taxa, self.groups, clusters)
        return self._colouring

    def notice(self, topic: Topic) -> None:
        if topic in (
            Topic.DISTANCES,
            Topic.CLUSTERS,
            Topic.GROUPS,
            Topic.PROJECT_GROUPS,
            Topic.COLOUR,
        ):
            self._colouring = None
            self.view.announce(Topic.COLOURING)

    @command(
        "openGroups",
        "Map/Groups",
        "From a Table...",
        ask=Question("file", "Open a table of taxa and their groups"),
        saved=lambda part: [[part.file]] if part.file else [],
    )
    def _open(self, file: Path) -> None:
        """Takes the taxa's groups from a table with a taxon and its group on each line."""
        self.file, self.column = file, None
        self.view.announce(Topic.GROUPS_CHOSEN)

    @command(
        "setGroupColumn",
        "Map/Groups",
        "Column of the Table...",
        when=lambda part: part.file,
        ask=Question("text", "The column's heading", lambda part: part.column or ""),
        saved=lambda part: [[part.column]] if part.column else [],
    )
    def _set_column(self, heading: str) -> None:
        """Chooses the column of the table that holds the groups."""
        self.column = heading
        self.view.announce(Topic.GROUPS_CHOSEN)

    @command(
        "useProjectGroups",
        "Map/Groups",
        "Mesquite's Taxon Groups",
        when=lambda part: part.file and part.view.hosted,
    )
    def _use_project(self) -> None:
        """Takes the groups from Mesquite's current partition of the taxa, in place of a table."""
        self.file = self.column = None
        self.view.announce(Topic.GROUPS_CHOSEN)

    @command(
        "selectGroup",
        "Selection",
        "Select a Group...",
        ask=Question(
            "text", "Its name", lambda part: min(part.groups.of_taxon.values(), default="")
        ),
    )
    def _select(self, group: str) -> None:
        """Selects the taxa of a group."""
        groups, selection = self.need_groups().of_taxon, self.view.selection
        own = np.array([taxon_key(groups.get(key, "")) for key in selection.keys])
        if not group or taxon_key(group) not in own:
            has = listing(map(repr, dict.fromkeys(groups.values()))) or "none"
            raise TreesetsError(f"No taxon on the map is in a group '{group}'. There are {has}.")
        selection.select(own == taxon_key(group))

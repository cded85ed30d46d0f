"""What the window knows of its Mesquite project. ProjectData.java sends it."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from treesets.analysis.taxa.evidence import Evidence
from treesets.io.alignments.alignment import check_names
from treesets.io.tables.taxon_groups import TaxonGroups
from treesets.runtime.errors import ProviderError, TreesetsError, listing
from treesets.trees.tree import taxon_key
from treesets.windows.framework.commands import Entry
from treesets.windows.framework.host_modules import HostModules
from treesets.windows.framework.parts import Part
from treesets.windows.framework.topics import Delivery, Topic

if TYPE_CHECKING:
    from treesets.windows.taxon_map.view import TaxonMapView

ROLE = "distances"
"""In which Mesquite's distance sources are hired."""


class Shelf:
    """The titles of a project's matrices, or of its tree blocks, and the one that is sent."""

    def __init__(self, noun: str, titles: Sequence[str] = (), chosen: int = -1) -> None:
        self._noun, self.titles, self.chosen = noun, list(titles), chosen

    def find(self, word: str) -> int:
        """By title, or by number from 1."""
        keys = [taxon_key(title).lower() for title in self.titles]
        if taxon_key(word).lower() in keys:
            return keys.index(taxon_key(word).lower())
        if word.isdecimal() and 1 <= int(word[:10]) <= len(keys):
            return int(word) - 1
        has = listing(map(repr, self.titles)) or "none"
        raise TreesetsError(
            f"The project has no {self._noun} '{word}' for these taxa. It has {has}."
        )

    def word(self, place: int) -> str:
        """A title outlasts a change of order, but serves only if it leads back here."""
        title = self.titles[place]
        return title if title[:1].isalpha() and self.find(title) == place else str(place + 1)

    def entries(self, in_use: bool, lead: str) -> list[Entry]:
        return [
            Entry(f"{lead}: {title}", (self.word(place),), in_use and place == self.chosen)
            for place, title in enumerate(self.titles)
        ]


class Project(Part["TaxonMapView"]):
    """Announces PROJECT at each message, and PROJECT_GROUPS if those have changed."""

    def __init__(self, view: "TaxonMapView") -> None:
        super().__init__(view)
        self.taxa: list[str] = []
        self.matrices, self.blocks = Shelf("matrix of discrete characters"), Shelf("tree block")
        self.tree_count = 0
        """In the chosen block."""
        self.groups = TaxonGroups()

    def receive(self, topic: Delivery, content: Any) -> None:
        if topic is not Delivery.PROJECT:
            return
        self.taxa, self.tree_count = content["taxa"], content["treeCount"]
        self.matrices.titles, self.matrices.chosen = content["matrices"], content["matrix"]
        self.blocks.titles, self.blocks.chosen = content["blocks"], content["block"]
        before, self.groups = self.groups, _groups(content)
        if self.groups != before:
            self.view.announce(Topic.PROJECT_GROUPS)
        self.view.announce(Topic.PROJECT)


def _groups(content: Mapping[str, Any]) -> TaxonGroups:
    """Mesquite's colours are kept, but for white, which would hide the points."""
    pairs = zip(content["taxa"], content["groups"], strict=True)
    colours = zip(content["groups"], content["colours"].astype(np.uint32).tolist(), strict=True)
    return TaxonGroups(
        {taxon_key(taxon): group for taxon, group in pairs if group},
        "Taxon group",
        {group: colour for group, colour in colours if colour not in (0, 0xFFFFFFFF)},
    )


def host_evidence(host_modules: HostModules, module: str) -> Evidence:
    """A module's distances. Where the two directions differ, their mean is taken."""
    reply = host_modules.ask(ROLE, module)
    taxa, title = tuple(reply["taxa"]), reply["title"]
    check_names("the project", taxa)
    matrix = reply["values"].reshape(len(taxa), len(taxa))
    matrix = np.where(np.isnan(matrix), matrix.T, matrix)
    matrix = (matrix + matrix.T) / 2
    np.fill_diagonal(matrix, 0)
    if len(negative := np.argwhere(matrix < -1e-9)):
        a, b = negative[0]
        raise ProviderError(
            f"{title} gave {matrix[a, b]:g}, which is no distance, for {taxa[a]} and {taxa[b]}."
        )
    return Evidence(title, matrix=np.abs(matrix), labels=taxa)

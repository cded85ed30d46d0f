"""A number for each tree: from score files, the trees' own annotations, or a host's module."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from treesets.io.tables.scores import Scores, own_scores, read_scores
from treesets.windows.framework.commands import Entry, Question, command
from treesets.windows.framework.findings import Finding, Work
from treesets.windows.framework.host_modules import is_host_module
from treesets.windows.framework.parts import Part
from treesets.windows.framework.topics import Delivery, Topic
from treesets.windows.tree_set.host_results import host_scores

if TYPE_CHECKING:
    from treesets.windows.tree_set.view import TreeSetView

NO_SCORES = "These trees carry no scores. Choose some under Colour > Score."


class TreeScores(Part["TreeSetView"]):
    """Announces SCORING when the user chooses, and SCORES when the values arrive."""

    def __init__(self, view: "TreeSetView") -> None:
        super().__init__(view)
        self.files: list[Path] = []
        self.chosen = ""
        """A column of the files, an annotation or a module. Empty for the usual one."""
        self.values = Finding(view, Topic.SCORES, (Topic.TREES, Topic.SCORING), self._plan)

    @property
    def available(self) -> bool:
        trees = self.view.source.trees
        return bool(self.files or self.chosen or (trees and own_scores(trees)))

    def _plan(self) -> Work[Scores] | None:
        trees, files, chosen, host_modules = (
            self.view.source.trees,
            self.files,
            self.chosen,
            self.view.host_modules,
        )
        if trees is None or not self.available:
            return None
        if is_host_module(chosen):
            title = host_modules.title("score", chosen)
            return lambda: Scores(title, host_scores(host_modules, chosen, trees))
        return lambda: read_scores(files, trees, chosen or None)

    def receive(self, topic: Delivery, content: Any) -> None:
        if topic is Delivery.MODULE_CHANGED and content == "score":
            self.view.announce(Topic.SCORING)

    @command(
        "openScores",
        "Colour/Score",
        "From Files...",
        ask=Question("files", "Open a table of scores for each run"),
        saved=lambda part: [part.files] if part.files else [],
        hires="score",
    )
    def _open(self, *file: Path) -> None:
        """Takes scores from tables, such as MrBayes .p or BEAST .log files, one for each run."""
        self.files, self.chosen = list(file), ""
        self.view.announce(Topic.SCORING)

    @command(
        "setScoreColumn",
        "Colour/Score",
        "Column of the Files...",
        when=lambda part: part.files,
        ask=Question("text", "The column's name or number"),
        saved=lambda part: [[part.chosen]] if part.files and part.chosen else [],
    )
    def _set_column(self, column: str) -> None:
        """Chooses the column of the score files, by name or number."""
        self.chosen = column
        self.view.announce(Topic.SCORING)

    def _entries(self) -> list[Entry]:
        trees, chosen = self.view.source.trees, "" if self.files else self.chosen
        own = [
            Entry(f"Annotation: {key}", (key,), key == chosen)
            for key in (trees.annotations if trees else ())
        ]
        return own + self.view.host_modules.entries("score", chosen)

    @command(
        "setScore",
        "Colour/Score",
        entries=_entries,
        saved=lambda part: [[part.chosen]] if part.chosen and not part.files else [],
        hires="score",
    )
    def _set(self, name: str) -> None:
        """Takes scores from an annotation of the trees, such as lnP, or a module, as #Name."""
        if is_host_module(name):
            self.view.host_modules.title("score", name)
        self.files, self.chosen = [], name
        self.view.announce(Topic.SCORING)

"""What a window has noticed about its trees, and offers to act on in one click."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from treesets.analysis.burn_in import settling_numbers
from treesets.io.tables.score_files import scores_beside
from treesets.io.trees.sampling import AUTO
from treesets.runtime.errors import TreesetsError, counted
from treesets.trees.burn_in import find_burn_in
from treesets.windows.framework.commands import Entry, command
from treesets.windows.framework.controls import Button
from treesets.windows.framework.findings import Finding, Work
from treesets.windows.framework.parts import Part
from treesets.windows.framework.topics import Topic

if TYPE_CHECKING:
    from treesets.windows.tree_set.view import TreeSetView


class _Noticed(NamedTuple):
    early: int = 0
    """How many of the trees on show are burn-in."""
    enough: int = 0
    """The burn-in, as a count for each run, that would leave none of those."""
    tables: Sequence[Path] = ()
    """The score tables beside the tree files."""


class Offers(Part["TreeSetView"]):
    def __init__(self, view: "TreeSetView") -> None:
        super().__init__(view)
        self._found = Finding(view, Topic.OFFERS, (Topic.TREES,), self._plan, lingering=True)

    def _plan(self) -> Work[_Noticed] | None:
        trees, files = self.view.source.trees, self.view.source.files
        if trees is None:
            return None
        return lambda: _Noticed(
            int(find_burn_in(trees).sum()),
            max(settling_numbers(trees).values(), default=1) - 1,
            scores_beside(files),
        )

    def buttons(self) -> list[Button]:
        """The burn-in in force, and then the offers."""
        source = self.view.source
        if source.trees is None:
            return []
        buttons = [("setBurnin", Entry(f"Burn-in: {source.burn_in_words() or 'none'}"))]
        try:
            early, enough, tables = self._found.get() or _Noticed()
        except TreesetsError:  # as after Cancel
            return buttons
        if early and source.sampling.burnin:
            title = f"Raise the Burn-in to {counted(enough, 'Tree')}"
            buttons.append(("setBurnin", Entry(title, (str(enough),), urged=True)))
        elif early:
            title = f"Drop the Burn-in Found ({counted(early, 'tree')})"
            buttons.append(("dropBurnin", Entry(title, urged=True)))
        if tables and not self.view.scores.files:
            more = f" and {len(tables) - 1} More" if len(tables) > 1 else ""
            buttons.append(("useScoresBeside", Entry(f"Use Scores of {tables[0].name}{more}")))
        return buttons

    @command("dropBurnin", "Tree Set", "Find and Drop the Burn-in")
    def _drop_burn_in(self) -> None:
        """Drops the trees that each run passes before it settles."""
        self.view.run("setBurnin", [AUTO])

    @command(
        "useScoresBeside",
        "Colour/Score",
        "From the .p or .log Files Beside the Trees",
        when=lambda part: part.view.source.files,
    )
    def _use_scores(self) -> None:
        """Takes scores from the .p or .log file that lies beside each tree file."""
        if not (tables := scores_beside(self.view.source.files)):
            raise TreesetsError("Not every tree file has a .p or .log file of its name beside it.")
        self.view.run("openScores", [str(table) for table in tables])

"""The trees that the viewer steps through."""

from treesets.trees.tree_set import TreeSet
from treesets.windows.framework.commands import Command
from treesets.windows.tree_set.editing import edited
from treesets.windows.tree_set.source import TreeSource
from treesets.windows.tree_set.sourced_view import OF_SETS


class WholeTrees(TreeSource):
    """Each with its own taxa and its support, since no two need be comparable."""

    def commands(self) -> list[Command]:
        return [command for command in super().commands() if command.name not in OF_SETS]

    def _prune(self) -> None:
        loaded, load, edits = self.loaded, self._read, self.view.editing.edits

        def work() -> tuple[TreeSet | None, TreeSet | None]:
            whole = loaded or load()
            return whole, whole and edited(whole, edits)

        def done(result: tuple[TreeSet | None, TreeSet | None]) -> None:
            self.loaded = result[0]
            self._show(result[1])

        self.view.jobs.start("trees", work, done)

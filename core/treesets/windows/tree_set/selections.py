"""The trees that are selected now, and the selections that have been kept under a name."""

from dataclasses import replace
from itertools import count
from typing import TYPE_CHECKING, Any

import numpy as np

from treesets.runtime.errors import TreesetsError, listing
from treesets.trees import keys
from treesets.trees.tree_set import TreeSet
from treesets.windows.framework.commands import Entry, Question, command
from treesets.windows.framework.parts import Part
from treesets.windows.framework.topics import Delivery, Topic
from treesets.windows.tree_set.origin import Origin
from treesets.windows.tree_set.shelf import Shelf
from treesets.windows.tree_set.tree_selection import TreeSelection, free_shade, with_line

if TYPE_CHECKING:
    from treesets.windows.tree_set.view import TreeSetView


class Selections(Part["TreeSetView"]):
    """Announces SELECTION for the current one, and KEPT for the others."""

    def __init__(self, view: "TreeSetView") -> None:
        super().__init__(view)
        self.current = TreeSelection(keys.NONE)
        self.kept: dict[str, TreeSelection] = {}
        self._masks: dict[TreeSelection, np.ndarray] = {}
        self.shelf = Shelf(view)
        self._origin = Origin("")

    def mask(self, selection: TreeSelection | None = None) -> np.ndarray:
        """For each tree on show, whether it is in a selection; by default the current one."""
        selection = selection or self.current
        if selection not in self._masks:
            live = {self.current, *self.kept.values()}
            self._masks = {each: mask for each, mask in self._masks.items() if each in live}
            self._masks[selection] = np.isin(self.view.source.keys, selection.keys)
        return self._masks[selection]

    def masks_and_colours(self) -> dict[str, tuple[np.ndarray, int]]:
        """Of the kept selections, by name."""
        return {name: (self.mask(each), each.colour) for name, each in self.kept.items()}

    def select(self, mask: np.ndarray, finished: bool = True) -> None:
        """While a drag is not `finished`, the host and other windows are not told."""
        if not np.array_equal(mask, self.mask()) or len(self.current.keys) != mask.sum():
            self._set(np.sort(self.view.source.keys[mask]))
        if finished:
            self._share()

    def _set(self, chosen: np.ndarray) -> None:
        if not np.array_equal(chosen, self.current.keys):
            self.current = TreeSelection(chosen)
            self.view.announce(Topic.SELECTION)

    def _share(self) -> None:
        source = self.view.source
        self.view.emit(
            "share", topic=Delivery.SELECTION, content=(source.identity, self.current.keys)
        )
        if source.from_host:
            self.view.emit("select", indices=self.current.keys - 1)

    def keep(self, name: str, mask: np.ndarray) -> None:
        shade = free_shade(each for each in self.kept.values() if each.name != name)
        self.kept[name] = TreeSelection(np.sort(self.view.source.keys[mask]), name, shade)
        self.view.announce(Topic.KEPT)

    def named(self, name: str) -> TreeSelection:
        if name not in self.kept:
            has = listing(map(repr, self.kept)) or "none"
            raise TreesetsError(f"No selection is named '{name}'. There are {has}.")
        return self.kept[name]

    def indices(self, name: str = "") -> np.ndarray:
        """Wait for the trees of a named selection, else the selected ones, else all."""
        self.view.source.need()
        mask = self.mask(self.named(name) if name else None)
        if name and not mask.any():
            raise TreesetsError(f"None of the trees of '{name}' is on show.")
        return np.flatnonzero(mask) if mask.any() else np.arange(len(mask))

    def notice(self, topic: Topic) -> None:
        if topic is Topic.TREES:
            self._masks = {}
        elif topic is Topic.RENUMBERED:
            self._masks = {}
            source = self.view.source
            self.current = self.current.renumbered(source.numbers)
            self.kept = self.shelf.exchange(self.kept, self._origin, source.origin, source.numbers)
            self._origin = source.origin

    def count_gaps(self, trees: TreeSet) -> None:
        """Stay on the same trees when those are read again, with numbers for lines such as NA."""

        def moved(selection: TreeSelection) -> TreeSelection:
            return replace(selection, keys=keys.counting_gaps(selection.keys, trees))

        self.current = moved(self.current)
        self.kept = {name: moved(each) for name, each in self.kept.items()}

    def handiwork(self) -> dict[str, object]:
        every = [*self.shelf.waiting.values(), self.kept]
        lines = sorted(str(each.lines()) for kept in every for each in kept.values())
        return {"kept selections": lines} if lines else {}

    def receive(self, topic: Delivery, content: Any) -> None:
        if topic is Delivery.SELECTED_TREES and self.view.source.from_host:
            self._set(content.astype(np.int64) + 1)
        elif topic is Delivery.SELECTION and content[0] == self.view.source.identity:
            self._set(content[1])

    @command(
        "selectTrees",
        "Selection",
        "Select by Number...",
        ask=Question("text", "Tree numbers, such as 1-10 15, or 2:1-10 in the second file"),
    )
    def _select_trees(self, *numbers: str) -> None:
        """Selects trees by their numbers: 1-10 15, or '2:1-10' for those of the second file."""
        wanted = keys.parse_keys(" ".join(numbers))
        self.view.source.need()
        mask = np.isin(self.view.source.keys, wanted)
        if not mask.any():
            shown = listing(keys.key_ranges(self.view.source.keys), 4)
            raise TreesetsError(f"None of those trees is on show. These are: {shown}.")
        self.select(mask)

    @command("selectAll", "Selection", "Select All")
    def _select_all(self) -> None:
        """Selects every tree."""
        self.select(np.ones(len(self.view.source.need()), bool))

    @command("invertSelection", "Selection", "Select the Others")
    def _invert(self) -> None:
        """Selects the trees that are not selected."""
        self.view.source.need()
        self.select(~self.mask())

    @command("clearSelection", "Selection", "Select None")
    def clear(self) -> None:
        """Selects nothing. Kept selections stay."""
        self._set(keys.NONE)
        self._share()

    def _free_name(self) -> str:
        return next(name for n in count(1) if (name := f"Selection {n}") not in self.kept)

    @command("keepSelection", "Selection", "Keep Selection")
    def _keep(self, name: str = "") -> None:
        """Keeps the selected trees, with a name and a colour, to stand beside other selections."""
        if self.view.source.trees is None:
            self.view.source.need()
        if not self.mask().any():
            raise TreesetsError("Select some trees first, and then keep them.")
        self.keep(name or self._free_name(), self.mask())
        self.clear()

    def _each_kept(self) -> list[Entry]:
        return [Entry(name, (name,)) for name in self.kept]

    @command("recallSelection", "Selection/Select Again", entries=_each_kept)
    def _recall(self, name: str) -> None:
        """Selects the trees of a kept selection."""
        self._set(self.named(name).keys)
        self._share()

    @command(
        "renameSelection",
        "Selection/Rename",
        entries=_each_kept,
        ask=Question("text", "New name", lambda part, name: name),
    )
    def _rename(self, name: str, new_name: str) -> None:
        """Renames a kept selection."""
        if not new_name.strip() or (new_name != name and new_name in self.kept):
            raise TreesetsError(
                f"A selection needs a name of its own, and '{new_name}' is not one."
            )
        self.kept[name] = replace(self.named(name), name=new_name)
        self.kept = {each.name: each for each in self.kept.values()}
        self.view.announce(Topic.KEPT)

    @command("forgetSelection", "Selection/Forget", entries=_each_kept)
    def _forget(self, name: str) -> None:
        """Forgets a kept selection. Its trees are not affected."""
        del self.kept[self.named(name).name]
        self.view.announce(Topic.KEPT)

    def _saved(self) -> list[list[object]]:
        return [line for each in (*self.kept.values(), self.current) for line in each.lines()]

    @command("addToSelection", saved=_saved)
    def _add(self, colour: int, numbers: str, name: str = "") -> None:
        """Adds trees to a kept selection, with a colour from 1 up, or to the current one."""
        if name:
            self.kept[name] = with_line(self.kept, colour, numbers, name)
            self.view.announce(Topic.KEPT)
        else:
            self._set(np.union1d(self.current.keys, keys.parse_keys(numbers)))
            self._share()

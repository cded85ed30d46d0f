"""The order of a heatmap window's rows: emphasis or clustering, and then any moves by hand."""

from typing import TYPE_CHECKING

import numpy as np

from treesets.analysis.linkage import LINKAGES, checked_linkage
from treesets.analysis.ordering import Ordering
from treesets.drawing.heatmap.subject import Subject
from treesets.runtime.errors import TreesetsError
from treesets.trees import keys
from treesets.windows.framework.commands import Entry, Question, command
from treesets.windows.framework.parts import Part
from treesets.windows.framework.topics import Topic
from treesets.windows.tree_set.tree_selection import saved_ranges

if TYPE_CHECKING:
    from treesets.windows.heatmap.view import HeatmapView


class Order(Part["HeatmapView"]):
    """Announces REORDERING when the user asks for a new order, and ORDER when rows move."""

    def __init__(self, view: "HeatmapView") -> None:
        super().__init__(view)
        self.linkage = ""
        self.emphasis = ""
        """The tree as the user named it and, once it has been found, as `Subject.number` does."""
        self._emphasized = keys.NONE
        self._moves: list[tuple[int, np.ndarray]] = []
        """The row that each went to, and the keys of its trees."""
        self._base: Ordering | None = None
        self._moved: Ordering | None = None

    @property
    def current(self) -> Ordering | None:
        """The last order stays until the next is ready. If that fails, it is the original one."""
        subject = self.view.distance_source.subject
        if subject and self._base is None and self.trouble:
            self._base = Ordering.original(len(subject))
        if subject and self._base and self._moved is None:
            self._moved = self._base
            for row, moved in self._moves:
                self._moved = self._moved.moved(np.isin(subject.keys, moved), row)
        return self._moved

    @property
    def trouble(self) -> str:
        return self.view.jobs.failures.get("order", "")

    def need(self) -> tuple[Subject, Ordering]:
        while True:
            subject = self.view.distance_source.need()
            self.view.jobs.wait("order")
            if subject is self.view.distance_source.subject and (ordering := self.current):
                return subject, ordering

    def notice(self, topic: Topic) -> None:
        if topic is Topic.MATRIX_REPLACED:
            self.emphasis, self._emphasized, self._moves = "", keys.NONE, []
        elif topic is Topic.RENUMBERED and not self.view.distance_source.file:
            numbers = self.view.source.numbers
            self._moves = [
                (row, left)
                for row, moved in self._moves
                if len(left := np.setdiff1d(keys.renumbered(moved, numbers), [0]))
            ]
            if len(self._emphasized):
                self._emphasized = np.setdiff1d(keys.renumbered(self._emphasized, numbers), [0])
                self.emphasis = "".join(f"1:{key}" for key in self._emphasized)
        elif topic is Topic.SUBJECT:
            self._base = self._moved = None
            self._start()
        elif topic is Topic.CANCELLED and self.trouble:
            self._choose()
            self.view.say("Stopped. The trees are in their original order.")

    def _choose(self, linkage: str = "", emphasis: str = "") -> None:
        ready = self._base and not self.trouble and not self.view.jobs.busy("order")
        same = (linkage, emphasis) == (self.linkage, self.emphasis)
        self.linkage, self.emphasis, self._moves, self._moved = linkage, emphasis, [], None
        self.view.announce(Topic.REORDERING)
        if not (same and ready):
            self._emphasized = keys.NONE
            self._start()

    def _start(self) -> None:
        self.view.jobs.cancel("order")
        subject, linkage, emphasis = self.view.distance_source.subject, self.linkage, self.emphasis
        if subject is None:
            return
        if len(self._emphasized) and self._emphasized[0] not in subject.keys:
            self.view.say("The emphasized tree is no longer on show.")
            self.emphasis, self._emphasized, emphasis = "", keys.NONE, ""

        def work() -> Ordering:
            if linkage:
                return Ordering.clustered(subject.distances, linkage)
            tree = subject.find(emphasis)
            return Ordering.emphasizing(subject.distances, tree, subject.name(tree))

        def done(ordering: Ordering) -> None:
            self._base, self._moved = ordering, None
            if (tree := ordering.emphasized) is not None:
                self.emphasis, self._emphasized = subject.number(tree), subject.keys[[tree]]
            self.view.announce(Topic.ORDER)

        if linkage or emphasis:
            self.view.jobs.start("order", work, done)
        else:
            done(Ordering.original(len(subject)))

    def _ticked(self, title: str, words: tuple[str, ...], chosen: object) -> Entry:
        return Entry(title, words, bool(chosen) and not self._moves)

    @command(
        "resetOrder",
        "Heatmap",
        entries=lambda part: [
            part._ticked("Original Order", (), not (part.linkage or part.emphasis))
        ],
    )
    def _reset(self) -> None:
        """Puts the trees back in their original order."""
        self._choose()

    def _linkages(self) -> list[Entry]:
        return [self._ticked(LINKAGES[each], (each,), each == self.linkage) for each in LINKAGES]

    @command(
        "cluster",
        "Heatmap/Cluster",
        entries=_linkages,
        saved=lambda part: [[part.linkage]] if part.linkage else [],
    )
    def _cluster(self, linkage: str = "wpgma") -> None:
        """Orders the trees by a dendrogram. The linkage is wpgma, upgma, complete or single."""
        self._choose(linkage=checked_linkage(linkage))

    def _suggestion(self) -> str:
        subject, tree = self.view.distance_source.subject, self.view.picking.single()
        return subject.name(tree) if subject and tree is not None else ""

    @command(
        "emphasize",
        "Heatmap",
        "Order by Distance from a Tree...",
        ask=Question("text", "The name or number of the tree to put first", _suggestion),
        saved=lambda part: [[part.emphasis]] if part.emphasis and not part.trouble else [],
    )
    def emphasize(self, tree: str) -> None:
        """Puts one tree first, and the rest in order of their distance from it."""
        if subject := self.view.distance_source.settled:
            tree = subject.number(subject.find(tree))
        self._choose(emphasis=tree)

    def buttons(self) -> list[tuple[str, Entry]]:
        subject, tree = self.view.distance_source.subject, self.view.picking.single()
        chosen = (subject.number(tree),) if subject and tree is not None else ()
        return [
            *self.view.entries("resetOrder"),
            ("cluster", self._ticked("Order by Cluster", (self.linkage or "wpgma",), self.linkage)),
            ("emphasize", self._ticked("Order from One Tree", chosen, self.emphasis)),
            *self.view.entries("undoMove"),
        ]

    def move(self, chosen: np.ndarray, row: int) -> None:
        """Bring the trees of a mask together, from a row on."""
        subject, before = self.view.distance_source.subject, self.current
        if subject and before and (after := before.moved(chosen, row)) is not before:
            self._moves.append((row, np.sort(subject.keys[chosen])))
            self._moved = after
            self.view.announce(Topic.ORDER)

    @command(
        "moveTrees",
        "Heatmap",
        "Move the Selected Trees...",
        ask=Question("text", "The row that the first of them goes to", "1"),
    )
    def _move_trees(self, row: int, tree: str = "") -> None:
        """Moves a tree, or else the selected trees, to a row and to the same column."""
        subject, _ = self.need()
        if not 1 <= row <= len(subject):
            raise TreesetsError(f"There is no row {row}. They go from 1 to {len(subject):,}.")
        chosen = np.arange(len(subject)) == subject.find(tree) if tree else self.view.picking.mask()
        if not chosen.any():
            raise TreesetsError("Select some trees first, and then move them.")
        self.move(chosen, row - 1)

    @command("undoMove", "Heatmap", "Undo Move", when=lambda part: part._moves)
    def _undo(self) -> None:
        """Takes back the last move of rows and columns."""
        self._moves, self._moved = self._moves[:-1], None
        self.view.announce(Topic.ORDER)

    def _saved_moves(self) -> list[list[object]]:
        return [[row + 1, *saved_ranges(moved)] for row, moved in self._moves]

    @command("restoreMove", saved=_saved_moves)
    def _restore_move(self, row: int, *numbers: str) -> None:
        """Gives back a saved move of rows and columns."""
        if row < 1:
            raise TreesetsError("The saved move is damaged.")
        self._moves.append((row - 1, keys.parse_keys(" ".join(numbers))))
        self._moved = None
        self.view.announce(Topic.ORDER)

"""The disputes of a window's trees, and the one that the user has chosen."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from treesets.analysis.disputes.dispute import Dispute
from treesets.analysis.disputes.distances import dispute_distances
from treesets.analysis.disputes.finding import search_disputes
from treesets.analysis.disputes.results import Disputes
from treesets.drawing.colouring import Categories
from treesets.drawing.disputes.alternative_colours import by_alternative
from treesets.metrics.engine.matrix import Distances
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError, counted
from treesets.trees.guessed_roots import base_degrees, bases_look_rooted, with_rooting
from treesets.trees.tree import Tree
from treesets.trees.tree_set import TreeSet
from treesets.windows.framework.commands import Entry, Question, Setting, command
from treesets.windows.framework.controls import Button
from treesets.windows.framework.findings import Finding, Work
from treesets.windows.framework.parts import Part
from treesets.windows.framework.topics import Topic

if TYPE_CHECKING:
    from treesets.windows.tree_set.view import TreeSetView

NONE_CHOSEN = "First choose a dispute, under Examine > Disputes."
BACK: Button = ("mapWholeTrees", Entry("Back to the Whole Trees", urged=True))


class DisputeChoice(Part["TreeSetView"]):
    """Announces DISPUTE for the user's choice, and MAPPED_DISPUTE when `mapped` changes.

    Nothing is worked out until it is asked for. Other trees number their disputes otherwise, so the
    choice then passes to the dispute with the same splits.
    """

    shown = Setting(
        "setDisputes",
        False,
        "Lists what the trees disagree about, with the rival answers.",
        "Examine",
        "Disputes",
        topic=Topic.DISPUTES_PANE,
    )

    def __init__(self, view: "TreeSetView") -> None:
        outdated_by = (Topic.TREES, Topic.DISPUTE_TERMS)
        self.found = Finding(view, Topic.DISPUTES, outdated_by, self._plan)
        super().__init__(view)
        self.label = ""
        """Of the chosen dispute, even while the disputes are being found."""
        self.mapped = ""
        """The same, if the trees are measured on that dispute alone."""
        self._last: Dispute | None = None
        self._terms = 0, False

    @property
    def chosen(self) -> Dispute | None:
        return self._last if self.found.value is not None else None

    @property
    def model(self) -> Tree | None:
        """While the pane is open: the tree down which its names, such as "A to B", run."""
        found = self.found.value
        return found.consensus if self.shown and found is not None else None

    @property
    def ignores_root(self) -> bool:
        """Mesquite calls any tree rooted that is not marked. Its trees are judged as a file's are.

        The user overrules that by choosing a rooting, an outgroup or a rooted metric.
        """
        view, trees, edits = self.view, self.view.source.trees, self.view.editing.edits
        if trees is None or not view.source.from_host or not trees.rooted.all():
            return False
        chosen = edits.rooted or edits.outgroup or view.measure.rooted
        return not (chosen or bases_look_rooted(base_degrees(trees)))

    def as_judged(self, trees: TreeSet) -> TreeSet:
        """The window's trees, with the rooting that their disputes go by."""
        if not self.ignores_root:
            return trees
        return trees.derived("taken as unrooted", lambda: with_rooting(trees, False))

    def need(self) -> Dispute:
        """Wait for the chosen dispute."""
        if self.label:
            self.found.need("trees")
        if self.chosen is None:
            raise TreesetsError(NONE_CHOSEN)
        return self.chosen

    def colouring(self) -> Categories | None:
        """The trees by the side that they take in the chosen dispute."""
        return None if (dispute := self.chosen) is None else by_alternative(dispute)

    def measure_alone(self) -> Distances:
        """The work of a job, which may start before the disputes are found."""
        with self.view.lock:
            dispute = self.need()
        return dispute_distances(dispute)

    def obstacle(self) -> str:
        """Why no dispute can be mapped alone, if none can."""
        if not self.view.shows_measured:
            return "These distances come from a file. Choose Tree Set > Close Distance Matrix."
        return ""

    def buttons(self, urged: bool = False) -> list[Button]:
        ((name, entry),) = self.view.entries("setDisputes")
        toggle = name, replace(entry, urged=urged and not self.shown)
        return [toggle, BACK] if self.mapped else [toggle]

    def _plan(self) -> Work[Disputes] | None:
        trees, seed = self.view.source.trees, self.view.seed
        if trees is None:
            return None
        self._terms, judged = (seed, self.ignores_root), self.as_judged(trees)
        return lambda: _put_into_words(search_disputes(judged, seed=seed))

    def start(self) -> None:
        """Start the search if it is needed, or again if it was stopped."""
        if self.found.slot in self.view.jobs.failures:
            self.found.notice(Topic.TREES)
        self.found.get()

    def notice(self, topic: Topic) -> None:
        if topic is Topic.DISPUTES_PANE and not self.shown:
            self.choose(None)
        elif topic in (Topic.DISPUTES_PANE, Topic.TREES, Topic.DISPUTE_TERMS) and self.shown:
            self.start()
        elif topic in (Topic.EMBEDDING, Topic.METRIC) and self._terms_changed():
            self.view.announce(Topic.DISPUTE_TERMS)
        elif topic is Topic.DISPUTES and self.label and self.found.value is not None:
            self._find_again(self.found.value)
        elif topic is Topic.METRIC and self.mapped:
            self.view.say(f"The metric applies once you go {BACK[1].title}.")
        stopped = topic is Topic.CANCELLED and self.view.measure.distances is None
        if stopped or (topic in (Topic.TREES, Topic.MATRIX_REPLACED) and self.obstacle()):
            self._map("")

    def _terms_changed(self) -> bool:
        return self._terms != (self.view.seed, self.ignores_root)

    def _find_again(self, found: Disputes) -> None:
        before, dispute = self.label, None
        if self._last is not None:
            dispute = _successor(self._last, found)
        else:
            with suppress(TreesetsError):
                dispute = found.numbered(before)
        if dispute is None:
            self.choose(None)
            self.view.say(f"What was dispute {before} is not among the disputes of these trees.")
            return
        self._last, self.label = dispute, dispute.label
        self._map(self.mapped and self.label)
        if self.label != before:
            self.view.say(f"What was dispute {before} is now dispute {self.label}.")

    def choose(self, dispute: Dispute | None) -> None:
        self._last, self.label = dispute, dispute.label if dispute else ""
        if dispute:
            self.view.run("setDisputes", ["on"])
        self.view.announce(Topic.DISPUTE)
        self._map(self.mapped and self.label)

    def _map(self, label: str) -> None:
        if label != self.mapped:
            self.mapped = label
            self.view.announce(Topic.MAPPED_DISPUTE)

    @command("chooseDispute")
    def _choose(self, number: str = "") -> None:
        """Marks a dispute on the consensus, and colours the trees by its alternatives.

        Give a number, such as 2, or 2a for a part. Without one, none is chosen.
        """
        if number:
            self.start()
        self.choose(self.found.need("trees").numbered(number) if number else None)

    @command("selectAlternative")
    def _select(self, number: int, wanderer: int = 1) -> None:
        """Selects the trees that give one answer to the chosen dispute.

        They are numbered as in the colour key. With wandering taxa, it is a place of the first
        wanderer, or of the one given.
        """
        dispute = self.need()
        wanderers = [sketch for sketch in dispute.sketches if sketch.wanderer is not None]
        if not 1 <= wanderer <= max(len(wanderers), 1):
            has = counted(len(wanderers), "wanderer")
            raise TreesetsError(f"Dispute {dispute.label} shows {has}, so none is {wanderer}.")
        sketches = [wanderers[wanderer - 1]] if wanderers else dispute.sketches
        rows = [row for sketch in sketches for row in sketch.holders]
        rows = rows or [np.equal(np.asarray(by_alternative(dispute).groups), 0)]
        if not 1 <= number <= len(rows):
            shows = counted(len(rows), "alternative")
            raise TreesetsError(f"Dispute {dispute.label} shows {shows}, so none is {number}.")
        self.view.selections.select(rows[number - 1])

    @command("mapDispute", "Examine", entries=lambda part: part._entries("mapDispute"))
    def _map_alone(self, number: str = "") -> None:
        """Measures the trees on one dispute's splits alone. Without a number, the chosen one."""
        self.view.source.need()
        if obstacle := self.obstacle():
            raise TreesetsError(obstacle)
        if number:
            self._choose(number)
        self._map(self.need().label)

    @command("mapWholeTrees", "Examine", entries=lambda part: part._entries("mapWholeTrees"))
    def _map_whole(self) -> None:
        """Goes back from one dispute alone to the distances between the whole trees."""
        self._map("")

    def _entries(self, name: str) -> list[Entry]:
        if name == "mapDispute":
            return [Entry("Map the Chosen Dispute Alone", enabled=bool(self.label))]
        return [Entry(BACK[1].title, enabled=bool(self.mapped))]

    @command(
        "restoreDispute", saved=lambda part: [[part.label, bool(part.mapped)]] if part.label else []
    )
    def _restore(self, number: str, alone: bool) -> None:
        """Gives back a saved choice of dispute, without waiting for the trees."""
        self.view.run("setDisputes", ["on"])
        self._last, self.label = None, number
        self.view.announce(Topic.DISPUTE)
        self._map(number if alone and not self.obstacle() else "")
        if self.found.value is not None:
            self.view.announce(Topic.DISPUTES)

    @command(
        "exportDisputes",
        "/Export",
        "Report on the Disputes...",
        ask=Question("save", "Name a folder for the disputes", "disputes"),
    )
    def _export(self, folder: Path) -> None:
        """Writes the folder that `treesets disputes` would."""
        from treesets.reports.disputes import FOLDER, write_report

        inputs = self.view.inputs()
        FOLDER.check(folder, inputs)
        self.start()
        found = self.found.need("trees")
        self.view.jobs.run("export", lambda: write_report(found, folder, inputs))
        self.view.say(f"Wrote the disputes to {folder}")


def _with_parts(found: Disputes) -> list[Dispute]:
    return [each for dispute in found for each in (dispute, *dispute.parts)]


def _put_into_words(found: Disputes) -> Disputes:
    """A dispute makes these when first asked, which must not happen while the window waits."""
    disputes = _with_parts(found)
    for done, dispute in enumerate(disputes):
        progress.report("Describing the disputes", done, len(disputes))
        _ = dispute.sentence, dispute.reasons, dispute.sketches
    _consensus = found.consensus
    return found


def _successor(old: Dispute, found: Disputes) -> Dispute | None:
    """The dispute that is most like one of other trees, if any has one of its splits."""
    taxa = set(found.trees.taxa)
    splits = {tuple(name for name in split if name in taxa) for split in old.splits}

    def likeness(dispute: Dispute) -> float:
        return len(splits & set(dispute.splits)) / len(splits | set(dispute.splits))

    best = max(_with_parts(found), key=likeness, default=None)
    return best if best and likeness(best) else None

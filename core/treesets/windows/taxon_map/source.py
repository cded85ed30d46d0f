"""Where the window's distances come from, and how they are measured."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from treesets.analysis.taxa.evidence import Evidence, read_evidence
from treesets.analysis.taxa.measuring import Measured, measure
from treesets.analysis.taxa.sequences import GAPS, METRICS
from treesets.io.alignments.alignment import from_rows
from treesets.runtime.errors import TreesetsError
from treesets.windows.framework.commands import Entry, Question, Setting, command
from treesets.windows.framework.findings import Finding, Work
from treesets.windows.framework.host_modules import is_host_module
from treesets.windows.framework.parts import Part
from treesets.windows.framework.topics import Delivery, Topic
from treesets.windows.taxon_map.project import ROLE, host_evidence

if TYPE_CHECKING:
    from treesets.windows.taxon_map.view import TaxonMapView

_FROM = "Taxon Map/Distances From"


class EvidenceSource(Part["TaxonMapView"]):
    """Each command that chooses a source `hires`, so that Mesquite dismisses the module before."""

    def __init__(self, view: "TaxonMapView") -> None:
        super().__init__(view)
        self.choice = ""
        """'file', 'matrix', 'tree' or a module's #name. With none, the project's data decide."""
        self.file: Path | None = None
        self.block: str | None = None
        self.dropped: tuple[str, ...] = ()
        self._matrix: dict[str, Any] | None = None
        self._asked_about: list[str] | None = None
        self.evidence = Finding(
            view, Topic.EVIDENCE, (Topic.SOURCE, Topic.RELOAD), self._plan_evidence, eager=True
        )
        self.measured = Finding(
            view,
            Topic.DISTANCES,
            (Topic.EVIDENCE, Topic.MEASURING),
            self._plan_distances,
            eager=True,
        )

    @property
    def kind(self) -> str:
        return self.choice or ("matrix" if self._matrix else "tree")

    @property
    def has_alignment(self) -> bool:
        return bool(self.evidence.value and self.evidence.value.alignment)

    def need(self) -> Measured:
        self.view.jobs.wait(
            self.view.beside.own.slot, self.evidence.slot, self.measured.slot, raising=False
        )
        if self.measured.value is None:
            raise TreesetsError(self.absence())
        return self.measured.value

    def failure(self) -> str | None:
        slots = [self.evidence.slot, self.measured.slot]
        if self.kind == "tree":
            slots.insert(0, self.view.beside.own.slot)
        return next(filter(None, map(self.view.jobs.failures.get, slots)), None)

    def absence(self) -> str:
        """Why there are no distances."""
        if self.view.jobs.status() or (is_host_module(self.kind) and self._asked_about is None):
            return self.failure() or "Measuring the distances…"
        if self.choice == "tree" and not self.failure():
            return "You have no tree here yet. Choose one under Map > Tree Beside the Map."
        also = ", or one of the choices under Distances From" if self.view.hosted else ""
        return self.failure() or (
            "There is nothing to map yet. In the Taxon Map menu, choose Open Alignment, Distance "
            f"Matrix or Tree{also}."
        )

    def notice(self, topic: Topic) -> None:
        if topic is Topic.OWN_TREE and self.kind == "tree":
            self.view.announce(Topic.SOURCE)
        elif topic is Topic.PROJECT and is_host_module(self.kind):
            # A module is first asked now, and not on hiring, when a script has yet to set it up.
            before, self._asked_about = self._asked_about, self.view.project.taxa
            if before != self._asked_about:
                self.view.announce(Topic.SOURCE)
        elif topic is Topic.EVIDENCE and self.file:
            evidence = self.evidence.value
            if evidence and not evidence.alignment and self.metric != "p":  # p is the default
                self.view.say(
                    f"Not using the {METRICS[self.metric]}: it is for an alignment, and "
                    f"{evidence.name} holds a {evidence.kind}."
                )

    def receive(self, topic: Delivery, content: Any) -> None:
        if topic is Delivery.MATRIX and content != self._matrix:
            self._matrix = content
            if self.choice in ("", "matrix"):
                self.view.announce(Topic.SOURCE)
        elif topic is Delivery.MODULE_CHANGED and is_host_module(self.kind):
            self.view.announce(Topic.SOURCE)

    def _plan_evidence(self) -> Work[Evidence] | None:
        kind, file, block, sent = self.kind, self.file, self.block, self._matrix
        if kind == "file" and file:
            number = self.view.beside.number if self.view.beside.follows_source else 1
            return lambda: read_evidence(file, block, number)
        if kind == "matrix" and sent:
            name = sent["title"]
            return lambda: Evidence(name, from_rows(name, sent["taxa"], sent["rows"], sent["kind"]))
        if kind == "tree" and (tree := self.view.beside.own.value):
            return lambda: Evidence(tree.name, tree=tree)
        if is_host_module(kind) and self._asked_about is not None:
            return lambda: host_evidence(self.view.host_modules, kind)
        return None

    def _plan_distances(self) -> Work[Measured] | None:
        evidence, settings = self.evidence.value, (self.metric, self.gaps, self.dropped)
        return None if evidence is None else lambda: measure(evidence, *settings)

    def _choose(self, choice: str, file: Path | None = None) -> None:
        if file != self.file:
            self.block, self.dropped = None, ()
        self.choice, self.file, self._asked_about = choice, file, None
        self.view.announce(Topic.SOURCE_CHOSEN)
        self.view.announce(Topic.SOURCE)

    @command(
        "openFile",
        "Taxon Map",
        "Open Alignment, Distance Matrix or Tree...",
        ask=Question("file", "Open an alignment, a distance matrix or a tree"),
        saved=lambda part: [[part.file]] if part.file else [],
        hires=ROLE,
    )
    def _open_file(self, file: Path) -> None:
        """Maps the taxa of an alignment, a distance matrix or a tree, whichever the file holds."""
        self._choose("file", file)

    @command(
        "setBlock",
        "Taxon Map",
        "Block in the File...",
        when=lambda part: part.file,
        ask=Question("text", "The number or title of a block", lambda part: part.block or 1),
        saved=lambda part: [[part.block]] if part.block else [],
    )
    def _set_block(self, block: str) -> None:
        """Chooses a NEXUS file's matrix, or else its TREES block, by number or title."""
        self.block = None if block == "1" else block
        self.view.announce(Topic.SOURCE)

    def _saved_matrix(self) -> list[list[str]]:
        shelf = self.view.project.matrices
        return [[shelf.word(shelf.chosen)]] if self.kind == "matrix" and shelf.chosen >= 0 else []

    @command(
        "useMatrix",
        _FROM,
        entries=lambda part: part.view.project.matrices.entries(part.kind == "matrix", "Matrix"),
        saved=_saved_matrix,
        hires=ROLE,
    )
    def _use_matrix(self, matrix: str) -> None:
        """Maps a character matrix of the Mesquite project, given by its title or number."""
        self.view.need_host("use a project's matrix")
        shelf = self.view.project.matrices
        if self.view.project.taxa and (place := shelf.find(matrix)) != shelf.chosen:
            self._matrix = None
            self.view.emit("matrix", place=place)
        self._choose("matrix")

    def _other_entries(self) -> list[Entry]:
        paths = Entry("Path Lengths of Your Tree", ("tree",), self.choice == "tree")
        return [paths, *self.view.host_modules.entries(ROLE, self.kind)]

    def _saved_other(self) -> list[list[str]]:
        by_default = not self.choice and self.kind == "tree" and self.evidence.value
        return (
            [[self.kind]]
            if self.choice == "tree" or is_host_module(self.kind) or by_default
            else []
        )

    @command("setDistanceSource", _FROM, entries=_other_entries, saved=_saved_other, hires=ROLE)
    def _use_other(self, source: str) -> None:
        """Maps your tree's path lengths (`tree`), or the distances of a Mesquite module (#Name)."""
        if source == "tree":
            self.view.beside.adopt(self.file)
        elif is_host_module(source):
            self.view.host_modules.title(ROLE, source)
            self.view.emit("refresh")
        else:
            raise TreesetsError(
                f"The source is 'tree' or a module such as #PatristicDistance, not '{source}'."
            )
        self._choose(source)

    metric = Setting(
        "setMetric",
        "p",
        "Chooses the distance between the rows of an alignment.",
        "Taxon Map/Sequence Distance",
        choices=METRICS,
        topic=Topic.MEASURING,
    )
    gaps = Setting(
        "setGaps",
        "pairwise",
        "Says whether a gap or an ambiguity takes its site out for that taxon's pairs, or for all.",
        "Taxon Map/Gaps and Ambiguity",
        choices=GAPS,
        topic=Topic.MEASURING,
    )

    @command("setDroppedTaxa", saved=lambda part: [part.dropped] if part.dropped else [])
    def drop(self, *taxon: str) -> None:
        """Leaves these taxa, and no others, off the map."""
        self.dropped = taxon
        self.view.announce(Topic.MEASURING)

    @command("reload", "Taxon Map", "Reload")
    def _reload(self) -> None:
        """Reads the files again and repeats all the work, as after Cancel."""
        self.view.announce(Topic.RELOAD)

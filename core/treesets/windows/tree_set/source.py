"""Where a view's trees come from: the host or files, less the burn-in, on some or all taxa."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from treesets.io.trees.collection import Collection
from treesets.io.trees.follow import Follower
from treesets.io.trees.reading import read_files
from treesets.io.trees.sampling import Sampling
from treesets.runtime.errors import TreesetsError, counted
from treesets.trees import keys
from treesets.trees.tree_set import TreeSet
from treesets.windows.framework.commands import DIFFERING_TITLES, Entry, Question, Setting, command
from treesets.windows.framework.parts import Part
from treesets.windows.framework.topics import Delivery, Topic
from treesets.windows.tree_set.editing import edited
from treesets.windows.tree_set.following import follow
from treesets.windows.tree_set.gene_choices import GeneChoices
from treesets.windows.tree_set.origin import Origin, of_block, of_files, same_trees
from treesets.windows.tree_set.pruning import pruned

if TYPE_CHECKING:
    from treesets.windows.tree_set.sourced_view import SourcedView


class TreeSource(Part["SourcedView"]):
    """Announces TREES when `trees` changes, and before that RENUMBERED if their keys do."""

    def __init__(self, view: "SourcedView") -> None:
        super().__init__(view)
        self.trees: TreeSet | None = None
        self.keys = keys.NONE
        self.numbers = keys.NONE
        """The last renumbering."""
        self.origin = Origin("")
        """Which trees the keys number, since the last renumbering."""
        self.files: list[Path] = []
        self.sampling = Sampling()
        self.dropped: tuple[str, ...] = ()
        self.genes = GeneChoices(view)
        self.loaded: TreeSet | None = None
        """The trees as they were read, before any editing or pruning."""
        self._supplied: TreeSet | None = None
        self._read: Callable[[], TreeSet | None] = lambda: None

    @property
    def identity(self) -> object:
        """Equal in two views whose keys mean the same trees."""
        if self.files:
            return self.files, self.sampling.block
        return self._supplied and self._supplied.runs

    @property
    def inputs(self) -> list[Path]:
        return [*self.files, *self.genes.tables]

    @property
    def from_host(self) -> bool:
        return self.view.hosted and not self.files

    def need(self) -> TreeSet:
        """Wait for the trees."""
        self.view.jobs.wait("trees")
        if self.trees is None:
            raise TreesetsError(self.absence())
        return self.trees

    def absence(self) -> str:
        """Why there are no trees."""
        if self.view.jobs.busy("trees"):
            return "Reading the trees…"
        if self.files:
            return self.view.jobs.failures.get("trees", "Waiting for the first trees…")
        if self._supplied is not None:
            return self.view.jobs.failures.get("trees", "This source has no trees.")
        also = " or Use Mesquite's Trees" if self.view.hosted else ""
        return f"There are no trees yet. In the Tree Set menu, choose Open Tree Files{also}."

    @command(
        "openFiles",
        "Tree Set",
        "Open Tree Files...",
        ask=Question("files", "Open tree files"),
        saved=lambda part: [part.files] if part.files else [],
    )
    def _open_files(self, *file: Path) -> None:
        """Shows the trees of files or folders, which are not loaded into Mesquite."""
        # Saved commands that do not go on to say setWholeFiles are from before runs were found.
        self.sampling = replace(self.sampling, whole_files=self.view.keeping.restoring)
        self.view.keeping.restoring = False
        self._switch(list(file))

    @command(
        "setWholeFiles",
        "Tree Set",
        entries=lambda part: part._whole_files_entries(),
        saved=lambda part: [[part.sampling.whole_files]] if part.files else [],
    )
    def _set_whole_files(self, whole: bool) -> None:
        """Takes each file as one run and passes over its NA lines, as older saved windows do."""
        if self.sampling.whole_files and not whole and self.view.count_gaps():
            self._show(None)
        self._resample(whole_files=whole)

    def _whole_files_entries(self) -> list[Entry]:
        whole = self.files and self.sampling.whole_files
        return [Entry("Find the Runs in Each File", ("off",))] if whole else []

    @command(
        "useProjectTrees",
        "Tree Set",
        "Use Mesquite's Trees",
        when=lambda part: part.view.hosted and (part.files or part._supplied is None),
    )
    def _use_host(self) -> None:
        """Shows the trees of the window's Mesquite tree source, in place of files."""
        self.view.emit("source")
        if self.files:
            self._switch([])

    def _switch(self, files: list[Path]) -> None:
        self.files, self.dropped, self.numbers = files, (), np.zeros(1, np.int64)
        self.origin = of_files(files, self.sampling) if files else of_block(self._supplied)
        self.view.announce(Topic.RENUMBERED)
        self._show(None)
        self._load()

    @command(
        "setBlock",
        "Tree Set",
        "Tree Block in the Files...",
        when=lambda part: part.files,
        ask=Question("text", "The number or title of a TREES block, or 'all'"),
        saved=lambda part: [[part.sampling.block]] if part.sampling.block else [],
    )
    def _set_block(self, block: str) -> None:
        """Chooses a TREES block of the files by its number or title, or all blocks."""
        self.sampling = replace(self.sampling, block=None if block.lower() == "all" else block)
        if self.files:
            self._switch(self.files)

    @command(
        "setBurnin",
        "Tree Set",
        "Burn-in...",
        ask=Question(
            "text",
            "Trees to drop from each run: a count, a share such as 25%, or auto",
            lambda part: part.sampling.burnin,
        ),
        saved=lambda part: [[part.sampling.burnin]],
    )
    def _set_burnin(self, burnin: str) -> None:
        """Drops the first trees of each run. Give a count, a share such as 0.25 or 25%, or auto."""
        self.view.keeping.restoring = False  # it is always saved, and after any files
        self._resample(burnin=burnin)

    def burn_in_words(self) -> str:
        """The burn-in in force, such as "25%" or "30 trees of each run". Empty if there is none."""
        burnin, trees = self.sampling.burnin, self.loaded
        if self.sampling.needs_total:
            return f"{100 * float(burnin):.4g}%"
        if not burnin or not trees:
            return ""
        each = " of each run" if len(trees.runs) > 1 else ""
        if not isinstance(burnin, str):
            return counted(int(burnin), "tree") + each
        starts = trees.numbers[np.unique(trees.run_ids, return_index=True)[1]] - 1
        least, most = int(starts.min()), int(starts.max())
        return (f"{least:,} to " if least < most else "") + counted(most, "tree") + each

    @command(
        "setThinning",
        "Tree Set",
        "Thinning...",
        ask=Question("text", "Keep every Nth tree. N is", lambda part: part.sampling.thin),
        saved=lambda part: [[part.sampling.thin]],
    )
    def _set_thinning(self, n: int) -> None:
        """Keeps every Nth tree."""
        self._resample(thin=n)

    @command(
        "setSkipBad",
        "Tree Set",
        entries=lambda part: part._skip_entries(),
        saved=lambda part: [[True]] if part.sampling.skip_bad else [],
    )
    def _set_skipping(self, skip: bool) -> None:
        """Leaves out the damaged trees of files, in place of refusing the files."""
        self._resample(skip_bad=skip)

    def _skip_entries(self) -> list[Entry]:
        on = self.sampling.skip_bad
        return [Entry("Skip Damaged Trees", ("off" if on else "on",), on)] if self.files else []

    def _resample(self, **changes: Any) -> None:
        if (sampling := replace(self.sampling, **changes)) != self.sampling:
            self.sampling = sampling
            self._load()

    following = Setting(
        "setFollow",
        False,
        "Adds trees as a running search writes them to the files.",
        "Tree Set",
        "Follow Growing Files",
        topic=Topic.READING,
    )
    node_values = Setting(
        "setNodeValues",
        False,
        "Reads the files' support and node values too, for stored and exported trees.",
        "Tree Set",
        "Read Support and Node Values",
        topic=Topic.READING,
    )
    differing = Setting(
        "setDifferingTaxa",
        "refuse",
        "Says what to do if the trees differ in their taxa.",
        "Tree Set/If Trees Differ in Taxa",
        choices=DIFFERING_TITLES,
        topic=Topic.PRUNING,
    )

    @command("reload", "Tree Set", "Reload")
    def _reload(self) -> None:
        """Reads the trees again and repeats all the work on them, as after Cancel."""
        self._load()

    @command("setDroppedTaxa", saved=lambda part: [part.dropped] if part.dropped else [])
    def drop(self, *taxon: str) -> None:
        """Leaves these taxa, and no others, out of every tree."""
        self.dropped = taxon
        self.view.announce(Topic.PRUNING)

    def all_taxa(self) -> tuple[str, ...]:
        return self.loaded.taxa if self.loaded else ()

    def notice(self, topic: Topic) -> None:
        if topic is Topic.READING:
            self._load()
        elif topic is Topic.PRUNING:
            self._prune()

    def receive(self, topic: Delivery, content: Any) -> None:
        if topic is not Delivery.TREES or same_trees(self._supplied, content):
            return
        self._supplied = content
        if self.files:
            return
        if content:
            self._follow_block(content)
        self._load()

    def _follow_block(self, trees: TreeSet) -> None:
        before, self.origin = self.origin.trees, of_block(trees)
        # Before the first trees come, a script's numbers are meant for those.
        self.numbers = keys.renumbering(before, trees) if before else np.arange(len(trees) + 1)
        self.keys = keys.renumbered(self.keys, self.numbers)
        self.view.announce(Topic.RENUMBERED)

    def _load(self) -> None:
        files, sampling, supplied = self.files, self.sampling, self._supplied
        self.view.jobs.cancel("follow")
        self.loaded = None
        wanted: bool | list[str] = self.node_values
        if not wanted and self.view.editing.edits.needs_support:
            wanted = ["support"]
        options: dict[str, Any] = vars(sampling) | {"node_values": wanted}
        genes = self.genes.options
        options["copies"] = genes.allows_copies
        collector = partial(Collection, node_values=wanted, copies=genes.allows_copies)

        if not files:
            self._read = lambda: genes.apply(sampling.apply(supplied)) if supplied else None
        elif not self.following:
            self._read = lambda: genes.apply(read_files(files, sampling, collector))
        else:
            self._read = lambda: follow(self.view, Follower(files, **options), self._grow)
        self._prune()

    def _grow(self, trees: TreeSet) -> None:
        self.loaded = trees
        self._prune()

    def _prune(self) -> None:
        """Start the job that makes `trees`. It reads them first if they are not loaded."""
        loaded, load, dropped, differing = self.loaded, self._read, self.dropped, self.differing
        rooted = self.view.measures_rooted
        edits = self.view.editing.edits

        def work() -> tuple[TreeSet | None, TreeSet | TreesetsError | None]:
            whole = loaded
            try:
                whole = whole or load()
                return whole, whole and pruned(edited(whole, edits), dropped, differing, rooted)
            except TreesetsError as error:
                return whole, error

        def done(result: tuple[TreeSet | None, TreeSet | TreesetsError | None]) -> None:
            self.loaded, trees = result
            self._show(trees if isinstance(trees, TreeSet) else None)
            if isinstance(trees, TreesetsError):
                raise trees

        self.view.jobs.start("trees", work, done)

    def _show(self, trees: TreeSet | None) -> None:
        self.trees = trees
        self.keys = keys.NONE if trees is None else keys.keys_of(trees)
        self.view.announce(Topic.TREES)

"""One file's trees on their way into a collection, and what the user must hear of them."""

from collections.abc import Callable, Sequence

import numpy as np

from treesets.io.runs import Division, divide
from treesets.io.trees.batches import Batch, Damage, TreeBlock
from treesets.io.trees.collection import Collection
from treesets.io.trees.dialects import Rewriter
from treesets.io.trees.headers import Headers, read_headers
from treesets.io.trees.leaf_taxa import GeneFamily
from treesets.io.trees.parsing import Parsing
from treesets.io.trees.sampling import Sampling
from treesets.io.trees.series import Outline, Series
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError, counted, listing
from treesets.trees.guessed_roots import bases_look_rooted
from treesets.trees.sources import TreeFile

_MOST_LISTED = 100
_FOR_FAMILIES = "To keep one copy for each species, use --copies orthologs."


class GeneFamilyError(TreesetsError):
    """The file is sound, and the message says how to use it."""


class Sample:
    """Takes the batches of one file in order."""

    def __init__(
        self, file_name: str, sampling: Sampling, dropped: int, into: Collection, run: int
    ) -> None:
        self.total = 0
        self.kept = 0
        self._file_name = file_name
        self._sampling = sampling
        self._dropped = dropped
        self._collection = into
        self._run = run
        self.root_degrees: set[int] = set()
        self._skipped: list[str] = []
        self._families: list[int] = []
        self._missing: list[int] = []
        self._unnumbered: list[int] = []
        self._ancestors: dict[int, None] = {}
        self._series = Series()
        self._rewriter = Rewriter()
        self._said: set[str] = set()

    @property
    def looks_rooted(self) -> bool:
        return bases_look_rooted(self.root_degrees)

    def take(self, batch: Batch, blocks: Sequence[TreeBlock], share_read: float = 1.0) -> None:
        """`share_read` of all the input has been read, which tells how much room to make."""
        given, batch = batch, self._sampling.numbered(batch)
        if batch is not given:
            self._unnumbered += [self.total + row - gaps for gaps, row in enumerate(given.missing)]
        batch.block.trees += len(batch)
        rows = np.arange(len(batch))
        present = np.ones(len(batch), bool)
        present[list(batch.missing)] = False
        if not self._sampling.wants(batch.block, blocks):
            self._parse(Parsing(batch, rows[present]), {})
            return
        chosen = self._sampling.keeps(self.total + rows + 1, self._dropped)
        wanted, checked = chosen & present, ~chosen & present
        headers, parsing, faults = self._read(batch, wanted, checked, share_read)
        if faults and (plain := self._rewriter.batch(batch, list(faults))):
            batch = plain
            headers, parsing, faults = self._read(batch, wanted, checked, share_read)
        for row in sorted(faults):
            self._report(batch, row, headers.names[row], faults[row])
        self._missing += (self.total + rows[~present] + 1).tolist()
        present[list(faults)] = False
        self._series.see(headers, ~present)

        into, good = self._collection, present[parsing.chosen]
        places = into.tree_count + np.cumsum(good) - 1
        for index, labels in parsing.inner_labels.items():
            into.inner_labels[int(places[index])] = labels
        for index, ancestors in parsing.ancestors.items():
            if ancestors:
                into.ancestors[int(places[index])] = ancestors
                self._ancestors |= dict.fromkeys(ancestors.values())
        if into.values:
            into.values.take(batch, rows[chosen & present], self._run, into.node_count)
            into.values.take(batch, rows[~chosen & present], self._run, None)
        numbers = self.total + parsing.chosen + 1
        into.add(self._run, numbers, parsing.sizes, good, headers.of(parsing.chosen))
        self.total += len(batch)
        self.kept += int(good.sum())

    def _read(
        self, batch: Batch, wanted: np.ndarray, checked: np.ndarray, share_read: float
    ) -> tuple[Headers, Parsing, dict[int, Damage]]:
        """Parse the `wanted` trees into the collection's spare room, and check some others."""
        faults = {row: Damage(cause, 0) for row, cause in batch.faults.items()}
        headers = read_headers(batch, faults)
        if checked.any():
            self._parse(Parsing(batch, np.flatnonzero(checked)), faults)
        rows = np.flatnonzero(wanted)
        if faults:
            rows = rows[~np.isin(rows, list(faults))]
        into = self._collection
        into.taxa.file_name = self._file_name
        more = int(batch.sizes[rows].sum())
        into.reserve(more, int(1.25 * (into.node_count + more) / max(share_read, 1e-6)))
        parsing = Parsing(batch, rows, into.taxa, into.nodes, into.node_count)
        self._parse(parsing, faults)
        return headers, parsing, faults

    def _parse(self, parsing: Parsing, faults: dict[int, Damage]) -> None:
        parsing.run(faults, keep_going=self._sampling.skip_bad)
        self.root_degrees.update(np.unique(parsing.root_degrees).tolist())

    def _report(self, batch: Batch, row: int, name: str, damage: Damage) -> None:
        tree = f"tree {self.total + row + 1}" + (f" ({name[:60]})" if name else "")
        message = f"line {batch.line(row, int(damage.position))}, {tree}: {damage}."
        if isinstance(damage, GeneFamily):
            if self._sampling.skip_bad:
                self._families.append(self.total + row + 1)
                return
            raise GeneFamilyError(
                f"{self._file_name}, {message} A tree with several tips of one species is a gene "
                f"family. {_FOR_FAMILIES}"
            )
        if self._sampling.skip_bad:
            self._skipped.append(message)
            return
        others = self.total + len(batch) > 1
        advice = " To go on without damaged trees, use --skip-bad." if others else ""
        raise TreesetsError(f"{self._file_name}, {message}{advice}")

    def outline(self, path: str) -> Outline:
        """`path` is empty unless the trees come from a file."""
        file = TreeFile(path, self.total, tuple(self._unnumbered))
        return Outline(file, self._division(), self._series.weights()[0])

    def _division(self) -> Division:
        if self._sampling.whole_files:
            return divide(self.total, None, {})
        return self._series.division()

    def report(self) -> None:
        """Say what was left out, changed or guessed. A file that grows hears of each thing once."""
        self._report_skipped()
        name, division = self._file_name, self._division()
        if self._sampling.whole_files and len(self._series.division().rows[0]) < self.total:
            self._say(
                progress.warn,
                f"{name} holds several runs or a resumed one, but is read as one run, as it was "
                "when this window was saved. See Tree Set > Find the Runs in Each File.",
            )
        for kind, example in self._rewriter.examples.items():
            self._say(progress.warn, f"{name} has {kind.format(example)}.")
        for oddity in division.oddities:
            self._say(progress.warn, f"{name} {oddity}")
        if self._missing:
            places = counted(len(self._missing), "place")
            progress.warn(
                f"{name} has no tree in {places}, marked as missing: number "
                f"{listing(self._missing)}. The other trees keep their numbers."
            )
            self._missing = []
        if division.marked_by:
            runs = f"{len(division.rows):,} runs"
            self._say(progress.note, f"{name} was read as {runs}, by its {division.marked_by}.")
        if verdict := self._series.weights()[1]:
            self._say(
                progress.note, f"The numbers in brackets before the trees of {name} {verdict}."
            )
        if self._ancestors:
            taxa = listing((self._collection.taxa.names[taxon] for taxon in self._ancestors), 5)
            self._say(
                progress.note,
                f"{name} has named nodes with one child. They were read as sampled ancestors, "
                f"that is as tips on branches of length 0: {taxa}.",
            )

    def _say(self, tell: Callable[[str], None], message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            tell(message)

    def _report_skipped(self) -> None:
        if self._families:
            what = counted(len(self._families), "gene family", "gene families")
            progress.warn(
                f"Left out {what} of {self._file_name}, in which a taxon is repeated: tree "
                f"{listing(self._families, 20)}. {_FOR_FAMILIES}"
            )
            self._families = []
        if self._skipped:
            lines = self._skipped[:_MOST_LISTED]
            if rest := self._skipped[_MOST_LISTED:]:
                lines.append("and " + ", ".join(line.split(":")[0] for line in rest))
            what = counted(len(self._skipped), "damaged tree")
            progress.warn("\n  ".join([f"Left out {what} of {self._file_name}:", *lines]))
            self._skipped = []

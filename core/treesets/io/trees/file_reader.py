"""Take one file after another into a tree set."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, compress

import numpy as np

from treesets.io.text import CHUNK, TextInput
from treesets.io.trees.batches import Batch, Format
from treesets.io.trees.collection import Collection
from treesets.io.trees.file_sample import Sample
from treesets.io.trees.formats import HEAD, recognise
from treesets.io.trees.sampling import Sampling
from treesets.io.trees.series import Outline, in_runs
from treesets.io.trees.tree_tables import TraceFile
from treesets.io.trees.varying_names import without_varying_endings
from treesets.runtime import progress
from treesets.runtime.errors import Cancelled, TreesetsError, counted
from treesets.trees.sources import Run
from treesets.trees.tree_set import TreeSet


class EmptyFileError(TreesetsError):
    """As a job that failed leaves among the trees of many genes."""


class FileReader:
    """`size` is that of all the input, in bytes, against which progress is measured."""

    def __init__(self, collection: Collection, size: int) -> None:
        self.collection = collection
        self.runs: list[Run] = []
        """One for each file that was taken."""
        self.samples: list[Sample] = []
        self._outlines: list[Outline] = []
        self._done, self._size = 0, size

    def take(self, source: TextInput, name: str, size: int, sampling: Sampling) -> None:
        """A file that is refused leaves no trees behind."""
        run = len(self.runs)
        try:
            reader, sample = self._sample(source, size, sampling)
            outline = sample.outline(source.name if source.folder else "")
            if not outline.is_one_run and sampling != sampling.postponed():
                self.collection.forget(run)  # each run has its own burn-in
                reader, sample = self._sample(source, size, sampling.postponed())
            _conclude(source.name, reader, sample, sampling)
        except TreesetsError:
            self.collection.forget(run)
            raise
        self.runs.append(Run(name, sample.total))
        self.samples.append(sample)
        self._outlines.append(outline)
        self._done += size

    def take_back(self, size: int) -> None:
        """Undo the last `take`."""
        del self.runs[-1], self.samples[-1], self._outlines[-1]
        self.collection.forget(len(self.runs))
        self._done -= size

    def _sample(self, source: TextInput, size: int, sampling: Sampling) -> tuple[Format, Sample]:
        dropped = sampling.dropped(count_trees(source, sampling) if sampling.needs_total else 0)
        sample = Sample(source.name, sampling, dropped, self.collection, len(self.runs))
        reader, batches = batches_of(source)
        for batch in batches:
            share = min((self._done + size * source.share_read) / self._size, 1)
            sample.take(batch, reader.blocks, share)
            if self._size > CHUNK or source.share_read < 1:
                progress.report("Reading trees", share, 1)
        return reader, sample

    def trees(self) -> TreeSet:
        """The trees so far, in the runs that their files hold."""
        trees = self.collection.tree_set(self.runs, [each.looks_rooted for each in self.samples])
        return in_runs(without_varying_endings(trees), self._outlines)


def without_unused_taxa(trees: TreeSet) -> TreeSet:
    """A tree that is dropped after it was read must leave no taxa behind."""
    used = np.zeros(len(trees.taxa) + 1, bool)
    used[trees.taxon_ids] = True
    if used[:-1].all():
        return trees
    ids = np.append(np.cumsum(used[:-1]) - 1, -1).astype(np.int32)
    return replace(trees, taxon_ids=ids[trees.taxon_ids], taxa=tuple(compress(trees.taxa, used)))


def batches_of(source: TextInput) -> tuple[Format, Iterator[Batch]]:
    chunks = source.chunks()
    first: list[bytes] = []
    while sum(map(len, first)) < HEAD and (chunk := next(chunks, None)) is not None:
        first.append(chunk)
    head = b"".join(first)
    if len(head) < HEAD and not head.strip():
        raise EmptyFileError(f"{source.name} is empty.")
    reader = recognise(head, source.name, source.folder)

    def batches(chunks: Iterator[bytes]) -> Iterator[Batch]:
        for chunk in chunks:
            if progress.current().cancelled.is_set():
                raise Cancelled
            yield from reader.feed(chunk)
        yield from reader.finish()

    return reader, batches(chain(first, chunks))


def count_trees(source: TextInput, sampling: Sampling) -> int:
    """A quick pass that parses nothing, so that a burn-in is never held in memory."""
    reader, batches = batches_of(source)
    total = 0
    for batch in batches:
        total += len(sampling.numbered(batch)) * sampling.wants(batch.block, reader.blocks)
        if source.share_read < 1:
            progress.report("Counting trees", source.share_read, 1)
    return total


def _conclude(name: str, reader: Format, sample: Sample, sampling: Sampling) -> None:
    sampling.check_blocks(name, reader.blocks)
    sample.report()
    if not sample.total:
        cause = reader.unfinished or ("" if reader.blocks else "it has no TREES block")
        raise TreesetsError(f"{name} has no trees{': ' if cause else ''}{cause}.")
    sampling.check_burn_in(name, sample.total)
    if not sample.kept:
        raise TreesetsError(
            f"{name} has no trees left once the damaged or missing ones are left out."
        )
    if isinstance(reader, TraceFile) and reader.remark:
        progress.note(reader.remark)
    if reader.unfinished:
        progress.warn(
            f"{name} looks unfinished: {reader.unfinished}. "
            f"It has {counted(sample.total, 'complete tree')}."
        )

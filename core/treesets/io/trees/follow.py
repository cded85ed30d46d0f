"""Read tree files again and again while a search is still writing them."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from treesets.io.confinement import check_confinement
from treesets.io.encoding import Decoder
from treesets.io.output import PathLike
from treesets.io.text import CHUNK, CutShortError, is_packed, opened, unreadable
from treesets.io.trees.batches import Format
from treesets.io.trees.collection import Collection
from treesets.io.trees.file_lists import is_many, run_names
from treesets.io.trees.file_reader import count_trees
from treesets.io.trees.file_sample import Sample
from treesets.io.trees.formats import recognise
from treesets.io.trees.node_values import Wanted
from treesets.io.trees.sampling import Sampling
from treesets.io.trees.series import in_runs
from treesets.io.trees.tnt import TntFile
from treesets.io.trees.varying_names import without_varying_endings
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError
from treesets.trees.sources import Run
from treesets.trees.tree_set import TreeSet

_WITNESS = 1024  # bytes at each end of what was read, which show that the file is still the same


class Follower:
    """`poll` gives all the trees so far whenever there are new ones.

    A fraction of burn-in becomes a count at the first poll, so that trees once shown stay. An
    automatic one is found afresh each time, since a young run does not yet show it.
    """

    def __init__(
        self,
        files: Sequence[PathLike],
        burnin: float | str = 0,
        thin: int = 1,
        block: int | str | None = None,
        skip_bad: bool = False,
        node_values: Wanted = False,
        whole_files: bool = False,
        copies: bool = False,
    ) -> None:
        self._sampling = sampling = Sampling(burnin, thin, block, skip_bad, whole_files)
        if any(str(file) == "-" for file in files):
            raise TreesetsError("Standard input cannot be followed. Give the name of a file.")
        if any(map(is_many, files)):
            raise TreesetsError("A folder cannot be followed. Give the names of its files.")
        collector = partial(Collection, node_values=node_values, copies=copies)
        self._files = [
            _GrowingFile(os.fspath(file), name, sampling, collector)
            for file, name in zip(files, run_names(files), strict=True)
        ]
        self._shown: list[tuple[int, int]] = []

    def poll(self) -> TreeSet | None:
        """The whole set, or None if it is as it was or is still empty."""
        for file in self._files:
            file.catch_up()
        state = [(file.rewrites, file.sample.kept) for file in self._files]
        if state == self._shown or not any(kept for _, kept in state):
            return None
        first, self._shown = not self._shown, state
        parts = [file.trees() for file in self._files]
        trees = TreeSet.concatenate(parts)
        if not len(trees):
            return None
        trees = without_varying_endings(trees, quiet=not first)
        return self._sampling.settled(trees, quiet=not first)


class _GrowingFile:
    def __init__(
        self, path: str, run_name: str, sampling: Sampling, collector: Callable[[], Collection]
    ) -> None:
        self._collector = collector
        self.rewrites = 0
        self._path = path
        self._run_name = run_name
        self._sampling = sampling
        self._dropped: int | None = None
        self._for_each_run: Sampling | None = None
        """Once the file proves not to be one plain run, it is read whole and this is applied."""
        self._stamp: tuple[int, int] | None = None
        self._start_over()

    def _start_over(self) -> None:
        self._collection = self._collector()
        self.sample = Sample(self._path, self._sampling, self._dropped or 0, self._collection, 0)
        self._decoder = Decoder(self._path)
        self._reader: Format | None = None
        self._offset = 0
        self._head = self._tail = b""

    def trees(self) -> TreeSet:
        runs = (Run(self._run_name, self.sample.total),)
        if not self.sample.kept:
            return replace(TreeSet.from_trees([]), runs=runs)
        trees = self._collection.tree_set(runs, [self.sample.looks_rooted])
        trees = in_runs(trees, [self.sample.outline(self._path)])
        return self._for_each_run.of_runs(trees) if self._for_each_run else trees

    def catch_up(self) -> None:
        try:
            status = os.stat(self._path)
        except OSError as error:
            if self._stamp is None:
                raise unreadable(self._path, error) from None
            return  # it may be in the middle of being replaced
        stamp = (status.st_size, status.st_mtime_ns)
        if stamp == self._stamp:
            return
        try:
            if self._dropped is None:
                self._dropped = self._sampling.dropped(self._count())
                self._start_over()
            self._read_appended()
            self._heed_runs()
        except CutShortError:
            pass  # a compressed file that is still being written
        except BaseException:
            self._start_over()  # some of a batch may have been taken
            raise
        if self._stamp is None and self._reader and any(b.trees for b in self._reader.blocks):
            self._sampling.check_blocks(self._path, self._reader.blocks)
        self._stamp = stamp
        self.sample.report()

    def _heed_runs(self) -> None:
        outline = self.sample.outline(self._path)
        if outline.is_one_run or self._sampling == self._sampling.postponed():
            return
        sharing = len(outline.division.rows) if self._sampling.needs_total else 1
        self._for_each_run = replace(self._sampling, burnin=(self._dropped or 0) // sharing)
        self._sampling, self._dropped = self._sampling.postponed(), 0
        self.rewrites += 1
        self._start_over()
        self._read_appended()

    def _count(self) -> int:
        if not self._sampling.needs_total:
            return 0
        with opened(self._path) as source:
            begun = any(b"(" in chunk or b"</" in chunk for chunk in source.chunks())
        with opened(self._path) as source:
            return count_trees(source, self._sampling) if begun else 0

    def _read_appended(self) -> None:
        check_confinement(self._path)
        with open(self._path, "rb") as file:
            head = file.read(_WITNESS)
            if is_packed(head):
                return self._read_again()
            file.seek(self._offset - len(self._tail))
            if not head.startswith(self._head) or file.read(len(self._tail)) != self._tail:
                self.rewrites += 1  # as when MrBayes resumes from a checkpoint
                self._start_over()
                file.seek(0)
            while raw := file.read(CHUNK):
                if self._reader is None and not self._recognise(raw):
                    return None
                if isinstance(self._reader, TntFile):
                    return self._read_again()
                self._feed(self._decoder.feed(raw))
                self._offset += len(raw)
                self._head, self._tail = (
                    head[: self._offset],
                    (self._tail + raw[-_WITNESS:])[-_WITNESS:],
                )
        return None

    def _recognise(self, raw: bytes) -> bool:
        """The format is certain only once the first tree has begun."""
        if b"(" in raw or b"</" in raw or len(raw) == CHUNK:
            text = Decoder(self._path, warn=lambda _: None).feed(raw)
            self._reader = recognise(text, self._path, os.path.dirname(self._path) or ".")
        return self._reader is not None

    def _feed(self, text: bytes) -> None:
        assert self._reader
        for batch in self._reader.feed(text):
            self.sample.take(batch, self._reader.blocks)
            progress.report("Reading trees")

    def _read_again(self) -> None:
        """Compressed and TNT files cannot be taken up in the middle."""
        self._start_over()
        with opened(self._path) as source:
            for chunk in source.chunks():
                self._reader = self._reader or recognise(chunk, source.name, source.folder)
                self._feed(chunk)
        if isinstance(self._reader, TntFile):
            for batch in self._reader.finish():
                self.sample.take(batch, self._reader.blocks)
        self._reader = None

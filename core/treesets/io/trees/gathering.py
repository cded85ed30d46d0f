"""Read many files of one tree each as one run, in which each tree is named after its file."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from treesets.io.file_names import PACKED, RAXML_PREFIX
from treesets.io.text import CHUNK, TextInput, opened
from treesets.io.trees.collection import Collection
from treesets.io.trees.file_lists import FileList, file_size
from treesets.io.trees.file_reader import FileReader, batches_of, without_unused_taxa
from treesets.io.trees.file_sample import GeneFamilyError
from treesets.io.trees.sampling import Sampling
from treesets.io.trees.support_scale import on_one_scale
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError, counted, listing
from treesets.trees.columns import OWN_NAME
from treesets.trees.sources import Run, TreeFile
from treesets.trees.tree_set import TreeSet

_FEW = 12
"""So many files can be told apart by colour, and are gathered only if each holds one tree."""
_MOST_JOINED = 200  # a bad file among them has them all read singly
_MOST_MESSAGES = 10
_BARE_TREE = re.compile(rb"\s*(\([^;]*;)\s*")


def gather(listed: FileList, sampling: Sampling, collection: Collection) -> TreeSet | None:
    """The files' trees as one run, or None if the files are rather runs of their own."""
    paths = listed.paths
    if (len(paths) < 2 and not listed.folder) or not _seem_single(paths, sampling):
        return None
    with progress.held() as messages:
        files = _Files(listed, sampling, collection)
        files.read()
    totals = np.array(files.totals)
    singles, several = int((totals == 1).sum()), np.flatnonzero(totals > 1).tolist()
    if several and (singles <= _FEW or 2 * singles < totals.sum()):
        return None
    for say, message in messages[:_MOST_MESSAGES]:
        say(message)
    if more := messages[_MOST_MESSAGES:]:
        progress.warn(f"There are {len(more):,} more such remarks. The last is: {more[-1][1]}")
    if files.refusals:
        lines = [f"Left out {counted(len(files.refusals), 'file')}:", *files.refusals[:100]]
        progress.warn("\n  ".join(lines))
    if not totals.any():
        raise TreesetsError(f"No trees are left of {listing(paths, 3)}.")
    if several:
        progress.warn(
            "Most files hold one tree, so all were read as one set, with every tree of "
            f"{listing(f'{listed.names[file]} ({totals[file]:,})' for file in several)}."
        )
    trees = sampling.apply(files.trees())
    if sampling.dropped(trees.runs[0].total) or sampling.thin > 1:
        progress.warn(
            "The files hold a tree each and make one set, so the burn-in and thinning have left "
            f"{len(trees):,} of its {trees.runs[0].total:,} trees."
        )
    return without_unused_taxa(trees)


def _seem_single(paths: list[str], sampling: Sampling) -> bool:
    """Judged by a few of the files. A pipe can be read only once, and so is never looked at."""
    if "-" in paths or not all(map(os.path.isfile, paths)):
        return False
    counts = []
    for path in paths[:: max(len(paths) // _FEW, 1)]:
        count = 0
        with progress.held(), suppress(TreesetsError), opened(path) as source:
            reader, batches = batches_of(source)
            for batch in batches:
                if (count := count + len(batch) * sampling.wants(batch.block, reader.blocks)) > 1:
                    break
        if count > 1 and len(paths) <= _FEW:
            return False
        counts.append(count)
    return counts.count(1) > sum(count > 1 for count in counts)


class _Files:
    """Plain Newick files are joined and parsed together, which is many times faster."""

    def __init__(self, listed: FileList, sampling: Sampling, collection: Collection) -> None:
        self._listed, self._skip_bad = listed, sampling.skip_bad
        self._sampling = replace(sampling, burnin=0, thin=1, skip_bad=False, whole_files=True)
        self._sizes = list(map(file_size, listed.paths))
        self._reader = FileReader(collection, sum(self._sizes))
        self.totals = [0] * len(listed.paths)
        """How many trees each file holds. 0 if it was left out."""
        self.refusals: list[str] = []
        self._firsts: list[int] = []
        """The first file of each text that was taken."""

    def read(self) -> None:
        for files, lines in self._stretches():
            progress.report("Reading trees", files[0], len(self.totals))
            if not (lines and self._take_joined(files, lines)):
                for file in files:
                    self._take_alone(file)

    def _stretches(self) -> Iterator[tuple[list[int], list[bytes]]]:
        """Files that follow each other with a bare tree each, or else one file and no lines."""
        files: list[int] = []
        lines: list[bytes] = []
        for file, path in enumerate(self._listed.paths):
            line = _bare_tree(path) if self._sizes[file] < CHUNK >> 2 else None
            if files and (not line or len(files) == _MOST_JOINED):
                yield files, lines
                files, lines = [], []
            if line:
                files.append(file)
                lines.append(line)
            else:
                yield [file], []
        if files:
            yield files, lines

    def _take_joined(self, files: list[int], lines: list[bytes]) -> bool:
        name, size = self._listed.folder or "One of the files", sum(self._sizes[f] for f in files)
        source = TextInput.of_text(b"\n".join(lines).decode(), name)
        try:
            self._reader.take(source, name, size, self._sampling)
        except TreesetsError:
            return False
        if self._reader.runs[-1].total != len(files):
            self._reader.take_back(size)
            return False
        self._firsts.append(files[0])
        self.totals[files[0] : files[-1] + 1] = [1] * len(files)
        return True

    def _take_alone(self, file: int) -> None:
        try:
            with opened(self._listed.paths[file]) as source:
                self._reader.take(source, source.name, self._sizes[file], self._sampling)
        except TreesetsError as error:
            if self._skip_bad:
                self.refusals.append(str(error).partition(" To go on without")[0])
            elif isinstance(error, GeneFamilyError) or "--skip-bad" in str(error):
                raise
            else:
                raise TreesetsError(f"{error} To go on without it, use --skip-bad.") from None
        else:
            self._firsts.append(file)
            self.totals[file] = self._reader.runs[-1].total

    def trees(self) -> TreeSet:
        reader, listed = self._reader, self._listed
        if values := reader.collection.values:
            values.judge_together(list(range(len(reader.runs))))
            values.explain(0, listed.folder or listed.paths[self._firsts[0]])
        degrees = {degree for sample in reader.samples for degree in sample.root_degrees}
        for sample in reader.samples:
            sample.root_degrees = degrees
        trees = reader.trees()
        # A file that was left out keeps its number, as a damaged tree does.
        totals = [max(total, 1) for total in self.totals]
        before = np.cumsum([0, *totals])
        numbers = before[self._firsts][trees.run_ids] + trees.numbers
        parts = tuple(
            Run(name, total, file=TreeFile(path, total))
            for name, path, total in zip(listed.names, listed.paths, totals, strict=True)
        )
        names = [
            stem if total == 1 else f"{stem}_{number}"
            for stem, total in zip(tree_names(listed.names), totals, strict=True)
            for number in range(1, total + 1)
        ]
        folder = TreeFile(listed.folder, len(names)) if listed.folder else None
        guessed = any(run.rooting_guessed for run in trees.runs)
        own = np.where(trees.names == "", np.array(None), trees.names)
        return replace(
            trees,
            runs=(Run(listed.title, len(names), guessed, folder, parts=parts),),
            run_ids=np.zeros(len(trees), np.int32),
            numbers=numbers,
            names=np.array(names, object)[numbers - 1],
            metadata={**trees.metadata, OWN_NAME: own} if own.any() else trees.metadata,
            support=on_one_scale(trees),
        )


def _bare_tree(path: str) -> bytes | None:
    """The file's text, if it is one Newick tree that could not run on into the next."""
    with suppress(TreesetsError), progress.held() as messages, opened(path) as source:
        found = _BARE_TREE.fullmatch(b"".join(source.chunks()))
        if found and not messages and found[1].count(b"(") == found[1].count(b")"):
            return found[1]
    return None


def tree_names(files: list[str]) -> list[str]:
    """g1 for g1.fasta.treefile.gz, RAxML_bestTree.g1 or g1/best.tre, if that tells them apart."""
    places = [name.rpartition("/") for name in files]
    if len(files) > 1 and len({name for *_, name in places}) == 1 and all(p[0] for p in places):
        names = [folder for folder, *_ in places]
    else:
        names = [f"{f}{slash}{RAXML_PREFIX.sub('', PACKED.sub('', n))}" for f, slash, n in places]
        stems, endings = zip(*map(os.path.splitext, names), strict=True)
        if not any(RAXML_PREFIX.match(name) for *_, name in places) and all(
            not ending[1:].isdigit() for ending in endings
        ):
            names = list(stems)
        while len(names) > 1 and (ending := os.path.splitext(names[0])[1])[1:2].isalpha():
            if not all(name.endswith(ending) for name in names):
                break
            names = [name.removesuffix(ending) for name in names]
    return names if len(set(names)) == len(names) else files

"""From what a user names, be it files, folders or patterns, to lists of tree files."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from itertools import groupby
from pathlib import PurePath
from typing import NamedTuple

from treesets.io.file_names import PACKED, RAXML_PREFIX
from treesets.io.output import PathLike, matching_files
from treesets.io.text import opened, unreadable
from treesets.io.trees.file_reader import batches_of
from treesets.io.trees.parsing import first_fault
from treesets.io.trees.scanning import NODES
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError, counted, listing

_FINAL_KINDS = (".treefile", ".support", "RAxML_bipartitions.", ".bestTree", "RAxML_bestTree.")
"""Where IQ-TREE and RAxML leave their result among other trees, best first."""
_TREE_KINDS = (*_FINAL_KINDS, ".tre", ".tree", ".trees", ".nwk", ".newick", ".nw", ".t")
_TRIED = 8


class FileList(NamedTuple):
    paths: list[str]
    names: list[str]
    """For each file, the name of its run."""
    folder: str = ""
    """The folder or pattern that gave them, if any."""
    title: str = ""
    """The name of the run, if they make one."""


def is_many(path: PathLike) -> bool:
    """Whether a path is a folder or a pattern."""
    return os.path.isdir(path) or (bool({"*", "?"} & set(str(path))) and not os.path.exists(path))


def file_lists(given: Sequence[PathLike]) -> list[FileList]:
    """A list for each folder or pattern, and one for each stretch of files between them."""
    paths = [os.fspath(path) for path in given]
    lists = []
    for many, stretch in groupby(
        zip(paths, run_names(paths), strict=True), lambda pair: is_many(pair[0])
    ):
        some, names = map(list, zip(*stretch, strict=True))
        if many:
            lists += [_tree_files(path, name) for path, name in zip(some, names, strict=True)]
        else:
            lists.append(FileList(some, names, title=counted(len(some), "file")))
    if len(lists) == 1:
        return lists
    names = run_names([path for listed in lists for path in listed.paths])
    return [each._replace(names=[names.pop(0) for _ in each.paths]) for each in lists]


def in_natural_order(name: str) -> tuple[list[str | int], str]:
    """A key that sorts g2 before g10."""
    words = re.split(r"([0-9]{1,18})", name.casefold())
    return [int(word) if place % 2 else word for place, word in enumerate(words)], name


def _tree_files(folder: str, title: str) -> FileList:
    if os.path.isdir(folder):
        try:
            entries = [os.path.join(folder, name) for name in os.listdir(folder)]
        except OSError as error:
            raise unreadable(folder, error) from None
        title = os.path.basename(os.path.abspath(folder)) if title in ("", "..") else title
    elif entries := matching_files(folder):
        title = folder if not os.path.isabs(folder) else "/".join(PurePath(folder).parts[-2:])
    else:
        raise TreesetsError(f"Cannot read {folder}: no file has such a name.")
    entries.sort(key=in_natural_order)
    kinds: dict[str, list[str]] = defaultdict(list)
    for path in entries:
        if os.path.isfile(path) and not os.path.basename(path).startswith("."):
            kinds[_kind_and_stem(path)[0]].append(path)
    with progress.held():
        of_trees = {k: v for k, v in kinds.items() if k in _TREE_KINDS or _hold_trees(v)}
    wanted = {path for paths in of_trees.values() for path in paths}
    strays = [path for path in entries if path not in wanted]
    if not wanted:
        raise TreesetsError(_no_tree_files(folder, strays))
    if strays:
        progress.warn(
            f"Left out {counted(len(strays), 'item')} of {folder}, as not tree files: "
            f"{_described(strays)}."
        )
    wanted = set(_one_for_each_gene(folder, of_trees))
    paths = [path for path in entries if path in wanted]
    return FileList(paths, run_names(paths), folder, title)


def _kind_and_stem(path: str) -> tuple[str, str]:
    """.treefile and genes/g1 for genes/g1.treefile.gz. RAxML 8 puts the kind first."""
    folder, name = os.path.split(PACKED.sub("", path))
    if prefix := RAXML_PREFIX.match(name):
        return prefix[0], os.path.join(folder, name[prefix.end() :])
    stem, ending = os.path.splitext(name)
    if ending[1:].isdigit():
        stem, ending = name, ""
    return ending, os.path.join(folder, stem)


def _hold_trees(paths: list[str]) -> bool:
    """Whether some of a few files begin with a well-formed tree."""
    for path in paths[:: max(len(paths) // _TRIED, 1)]:
        with suppress(TreesetsError), opened(path) as source:
            batch = next(batches_of(source)[1], None)
            if batch and batch.rows[0, NODES] > 3 and not first_fault(batch, 0):
                return True
    return False


def _one_for_each_gene(folder: str, kinds: dict[str, list[str]]) -> list[str]:
    """g1.treefile, g1.contree and g1.bionj must not count as three genes."""
    stems = Counter(_kind_and_stem(path)[1] for paths in kinds.values() for path in paths)
    every = [path for paths in kinds.values() for path in paths]
    if max(stems.values()) == 1 or len(kinds) == 1:
        return every
    most = max(map(len, kinds.values()))
    final = next((k for k in _FINAL_KINDS if 2 * len(kinds.get(k, ())) > most), None)
    others = [kind for kind in kinds if kind != final]
    example = _pattern(max(others, key=lambda kind: len(kinds[kind])))
    how = f"give a pattern such as '{os.path.join(os.path.dirname(every[0]), example)}'."
    if final is None:
        raise TreesetsError(
            f"{folder} has several kinds of tree file under the same names: {_described(every)}. "
            f"To choose one kind, {how}"
        )
    progress.warn(
        f"{folder} has several kinds of tree file under the same names, so only "
        f"{_pattern(final)} was read. Left out: "
        f"{_described([path for kind in others for path in kinds[kind]])}. For another kind, {how}"
    )
    return kinds[final]


def _pattern(kind: str) -> str:
    return f"{kind}*" if kind.endswith(".") else f"*{kind}"


def _described(paths: list[str]) -> str:
    """'README, old/, 100 like g1.log'."""
    kinds: dict[str, list[str]] = defaultdict(list)
    for path in paths:
        slash = "/" if os.path.isdir(path) else ""
        kinds[slash or _kind_and_stem(path)[0]].append(os.path.basename(path) + slash)
    return listing(
        (", ".join(v) if len(v) <= 3 else f"{len(v):,} like {v[0]}" for v in kinds.values()), 20
    )


def _no_tree_files(folder: str, strays: list[str]) -> str:
    what = f"{folder} is a folder that holds" if os.path.isdir(folder) else f"{folder} matches"
    found = f"{what} no tree files{f', only {_described(strays)}' if strays else ''}."
    if not any(map(os.path.isdir, strays)):
        return found
    pattern = os.path.join(folder, "*", "*.treefile")
    return f"{found} For the files in its folders, give a pattern such as '{pattern}'."


def run_names(files: Sequence[PathLike]) -> list[str]:
    """Each file's base name, with as many of its folders, or else a number, as make it unique."""
    paths = [PurePath("stdin" if str(file) == "-" else file).parts or ("",) for file in files]
    names = [parts[-1] for parts in paths]
    for depth in range(2, max(map(len, paths)) + 1):
        sharing = Counter(name for name, _ in set(zip(names, paths, strict=True)))
        names = [
            PurePath(*parts[-depth:]).as_posix() if sharing[name] > 1 else name
            for name, parts in zip(names, paths, strict=True)
        ]
    seen: Counter[str] = Counter()
    for index, name in enumerate(names):
        seen[name] += 1
        if seen[name] > 1:
            names[index] = f"{name} ({seen[name]})"
    return names


def file_size(file: PathLike) -> int:
    with suppress(OSError, ValueError):
        return max(1, os.path.getsize(file))
    return 1

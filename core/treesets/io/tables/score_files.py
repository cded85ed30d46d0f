"""The log of likelihoods that a sampler writes beside its tree file."""

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from treesets.io.file_names import file_stem
from treesets.io.output import PathLike
from treesets.io.runs import GENERATIONS, plain_name
from treesets.io.tables.score_table import USUAL_SCORES
from treesets.io.text import opened
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError

_SUFFIXES = (".p", ".log", ".trace")  # MrBayes; BEAST, RevBayes and BAli-Phy; PhyloBayes
_PACKINGS = ("", ".gz", ".bz2", ".xz")


def scores_beside(tree_files: Sequence[PathLike]) -> list[Path]:
    """A log for each tree file, ready for `read_scores`. Empty unless every file has one."""
    found = []
    for file in map(Path, tree_files):
        log = next(filter(_is_log, _candidates(file)), None) if os.path.isfile(file) else None
        if log is None:
            return []
        found.append(log)
    return found


def mention_scores_beside(tree_files: Sequence[PathLike]) -> None:
    """Tell a user of the command line who gave no scores that there are some."""
    if logs := scores_beside(tree_files):
        flags = " ".join(f'--scores "{x}"' if " " in str(x) else f"--scores {x}" for x in logs)
        progress.note(f"The sampler's log lies beside the trees. To colour by it, add {flags}")


def _candidates(file: Path) -> Iterator[Path]:
    if file.name.startswith("ExaBayes_topologies."):
        yield file.with_name(file.name.replace("topologies", "parameters", 1))
    stem = file_stem(file.name)
    # One log serves the trees of all partitions: x.tree2.run1.t in MrBayes, x.cox1.trees and
    # x-cox1.trees in BEAST.
    stems = [stem, re.sub(r"\.tree[0-9]+", "", stem)]
    if ".trees" in file.suffixes and not re.search(r"(?i)[-.](run|chain|rep)?[_-]?[0-9]+\Z", stem):
        stems.append(re.sub(r"[-.][^-.]*\Z", "", stem))
    for each in dict.fromkeys(stems):
        for suffix in _SUFFIXES:
            paths = (file.with_name(each + suffix + packing) for packing in _PACKINGS)
            yield from (path for path in paths if path != file)


def _is_log(path: Path) -> bool:
    """IQ-TREE and RAxML-NG also leave a .log, which is only what they printed."""
    if not os.path.isfile(path):
        return False
    try:
        with progress.held(), opened(path) as source:
            head = next(source.chunks(), b"")
    except TreesetsError:
        return False
    for line in re.finditer(rb"[^\r\n]+", head):
        names = [plain_name(name) for name in line[0].decode(errors="ignore").split()]
        if names and names[0] in GENERATIONS and not set(names).isdisjoint(USUAL_SCORES):
            return b"\t" in line[0]
    return False

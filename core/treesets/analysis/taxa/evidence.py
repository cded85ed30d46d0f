"""What distances between taxa are made from, and reading it from a file of any kind."""

import os
import re
import shutil
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from treesets.io.alignments.alignment import Alignment, check_names
from treesets.io.alignments.nexus_characters import (
    NexusBlock,
    read_blocks,
    read_characters,
    read_distances,
)
from treesets.io.alignments.reading import sequence_reader
from treesets.io.output import PathLike
from treesets.io.tables.distance_matrix import is_npy, read_matrix
from treesets.io.text import opened, read_text
from treesets.io.trees.reading import read
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError, counted, listing
from treesets.trees.tree import Tree, taxon_key

_HEAD = 1 << 16
_NEXUS = re.compile(r"^[ \t]*(#\s?nexus\b|begin\s+\w+\s*;)", re.IGNORECASE | re.MULTILINE)
# Names in a matrix may have parentheses and commas, but not one pair within another.
_TREES = re.compile(
    r"\s*(<[?!A-Za-z]|(\[[^\]]*\]\s*)*\((?![^()\n]*\)\"?[\t,; ]+[\w(\"]))"
    r"|.*?(\btread\b|\([^()\n]*\([^()\n]*,|\([^()\n]*:[-\d.eE]+,[^\n]*\)[^\s;]*;)",
    re.DOTALL,
)


@dataclass(frozen=True, eq=False)
class Evidence:
    """An alignment or a matrix, perhaps with a tree beside it, or a tree alone."""

    name: str
    alignment: Alignment | None = None
    matrix: np.ndarray | None = None
    """It may hold NaN for an unknown distance, and infinity for a saturated one."""
    labels: tuple[str, ...] = ()
    """Those of `matrix`."""
    tree: Tree | None = None

    @property
    def kind(self) -> str:
        return "alignment" if self.alignment else "tree" if self.matrix is None else "matrix"

    @property
    def taxa(self) -> tuple[str, ...]:
        if self.alignment:
            return self.alignment.taxa
        if self.tree and self.matrix is None:
            return tuple(map(self.tree.label, self.tree.leaves))
        return self.labels


def read_evidence(path: PathLike, block: str | int | None = None, number: int = 1) -> Evidence:
    """Tell an alignment, a distance matrix and a file of trees apart by their content.

    `block` chooses among a NEXUS file's matrices or, if it has none, its TREES blocks. `number`
    chooses the tree.
    """
    name = os.fspath(path)
    if name == "-" or not (os.path.isfile(name) or os.path.isdir(name) or not os.path.exists(name)):
        return _read_pipe(name, block, number)
    head = _head(name)
    if reader := sequence_reader(head):
        evidence = Evidence(Path(name).name, reader(name, read_text(name)))
    elif _NEXUS.search(head):
        return _read_nexus(name, block, number)
    elif _TREES.match(head):
        return Evidence(Path(name).name, tree=read_tree(name, number, block))
    else:
        evidence = _read_matrix(name, head)
    if block is not None:
        raise TreesetsError(f"{name} is not a NEXUS file, so it has no block '{block}'.")
    return evidence


def _read_pipe(name: str, block: str | int | None, number: int) -> Evidence:
    """Telling the kind reads the start, which a pipe gives only once."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "input")
        with copy.open("wb") as file:
            if name == "-":
                shutil.copyfileobj(sys.stdin.buffer, file)
            else:
                file.write(read_text(name).encode())
        try:
            return read_evidence(copy, block, number)
        except TreesetsError as error:
            raise TreesetsError(str(error).replace(str(copy), "the input")) from None


def _head(name: str) -> str:
    with opened(name) as source:
        if is_npy(name):
            return ""
        head = b""
        for chunk in source.chunks():
            if len(head := (head + chunk).lstrip()) >= _HEAD:
                break
    return head[:_HEAD].decode(errors="ignore").replace("\r\n", "\n").replace("\r", "\n")


def _read_matrix(name: str, head: str) -> Evidence:
    if head and not re.search(r"[\s,;\"]\d*[.,]?\d+([eE][-+]?\d+)?[\s,;\"]", head + "\n"):
        raise TreesetsError(
            f"{name} is not an alignment (FASTA, PHYLIP, NEXUS or Clustal), a distance matrix or "
            f"a tree. It starts with {head.splitlines()[0][:40]!r}."
        )
    matrix, labels = read_matrix(name)
    check_names(name, labels)
    return Evidence(Path(name).name, matrix=matrix, labels=tuple(labels))


def _read_nexus(name: str, wanted: str | int | None, number: int) -> Evidence:
    blocks = read_blocks(read_text(name))
    usable = [block for block in blocks if block.has_states or block.kind == "distances"]
    has_trees = any(b.kind == "trees" and {"tree", "utree"} & {*b.commands} for b in blocks)
    if not usable:
        if has_trees:
            return Evidence(Path(name).name, tree=read_tree(name, number, wanted))
        raise TreesetsError(
            f"{name} has no matrix of discrete characters, no DISTANCES block and no trees. To map "
            "continuous characters, open it in Mesquite and choose one of Mesquite's distances."
        )
    block = _chosen(name, usable, wanted)
    if block.has_states:
        evidence = Evidence(Path(name).name, read_characters(name, block))
    else:
        matrix, labels = read_distances(name, block)
        evidence = Evidence(Path(name).name, matrix=matrix, labels=tuple(labels))
    tree = _tree_beside(name, number, evidence.taxa) if has_trees else None
    return replace(evidence, tree=tree)


def _chosen(name: str, blocks: list[NexusBlock], wanted: str | int | None) -> NexusBlock:
    titles = listing(f"{n} ({b.title or b.kind.upper()})" for n, b in enumerate(blocks, 1))
    if wanted is None:
        if len(blocks) > 1:
            progress.warn(f"Using the first matrix of {name}. Its blocks to choose from: {titles}.")
        return blocks[0]
    key = taxon_key(str(wanted)).lower()
    named = [block for block in blocks if taxon_key(block.title).lower() == key]
    named += [block for number, block in enumerate(blocks, 1) if str(number) == key]
    if not named:
        raise TreesetsError(f"{name} has no matrix '{wanted}'. It has {titles}.")
    return named[0]


def _tree_beside(name: str, number: int, taxa: tuple[str, ...]) -> Tree | None:
    """Trees that are damaged, or of other taxa, do not keep a matrix from being mapped."""
    try:
        with progress.held():
            tree = read_tree(name, number)
    except TreesetsError as error:
        if number != 1:
            raise
        progress.warn(f"The file's trees were not used. {error}")
        return None
    shared = {taxon_key(tree.label(leaf)) for leaf in tree.leaves} & set(map(taxon_key, taxa))
    return tree if len(shared) >= 3 else None


def read_tree(path: PathLike, number: int = 1, block: str | int | None = None) -> Tree:
    trees = read(path, block=block)
    if not 1 <= number <= len(trees):
        raise TreesetsError(f"There is no tree {number}: {path} has {counted(len(trees), 'tree')}.")
    which = f"Tree {number:,} of " if len(trees) > 1 else ""
    return replace(trees[number - 1], name=which + Path(path).name)

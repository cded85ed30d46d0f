"""What every format's reader hands on: runs of trees as Newick text, and the blocks they are in."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from treesets.io import limits
from treesets.io.trees.scanning import (
    BODY,
    END,
    NEWICK_KINDS,
    NODES,
    START,
    count_line_ends,
    find_trees,
)
from treesets.runtime.errors import TreesetsError
from treesets.trees.tree import taxon_key

_MOST_ROWS = 1 << 16


class Damage(Exception):
    """A fault in one tree, at a position of its batch's text."""

    def __init__(self, cause: str, position: int) -> None:
        super().__init__(cause)
        self.position = position


@dataclass(eq=False)
class TreeBlock:
    """A group of trees whose labels mean the same: a TREES block, or a whole file."""

    title: str = ""
    translation: dict[str, str] = field(default_factory=dict)
    """Names by the `taxon_key` of the word that stands for them."""
    taxa: Sequence[str] = ()
    """The names that the file declares, in its order."""
    closed: bool = False
    """Whether no other names may occur."""
    trees: int = 0
    _ranks: dict[str, int] = field(default_factory=dict)

    def rank(self, name: str) -> int:
        """The place of a name among the declared ones, or -1. NEXUS ignores case."""
        if not self._ranks:
            keys = [(taxon_key(taxon), rank) for rank, taxon in enumerate(self.taxa)]
            self._ranks = {key.casefold(): rank for key, rank in keys} | dict(keys)
        key = taxon_key(name)
        return self._ranks.get(key, self._ranks.get(key.casefold(), -1))

    def taxon(self, label: str) -> str | None:
        """The name that a leaf's label stands for, or None if the block rules it out."""
        if not (self.translation or self.taxa or self.closed):
            return label
        if (name := self.translation.get(taxon_key(label))) is not None:
            return name
        if (rank := self.rank(label)) >= 0:
            return self.taxa[rank]
        if self.closed:
            numbered = re.fullmatch("[0-9]{1,9}", label) and 0 < int(label) <= len(self.taxa)
            return self.taxa[int(label) - 1] if numbered else None
        return None if self.translation and label[:1].isdigit() else label


@dataclass
class Batch:
    text: bytes
    rows: np.ndarray
    """A row of `find_trees` for each tree."""
    block: TreeBlock
    kinds: np.ndarray
    nexus: bool
    """Whether each tree is led by `TREE name =`."""
    first_line: int = 1
    lines: Sequence[int] = ()
    """Each tree's line, where the text is not the file's own."""
    faults: dict[int, str] = field(default_factory=dict)
    """What is already known to be wrong with some rows."""
    missing: Sequence[int] = ()
    """The rows where the file says that there is no tree, as with NA."""
    _counted: tuple[int, int] = (0, 0)

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def codes(self) -> np.ndarray:
        return np.frombuffer(self.text, np.uint8)

    @property
    def sizes(self) -> np.ndarray:
        """The room that each tree needs: none if it is too large to be read."""
        return np.where(self.rows[:, NODES] > limits.NODES, 0, self.rows[:, NODES])

    def line(self, row: int, position: int) -> int:
        if self.lines:
            return self.lines[row]
        start, ends = self._counted if self._counted[0] <= position else (0, 0)
        position -= self.text[position - 1 : position + 1] == b"\r\n"
        self._counted = position, ends + count_lines(self.text, start, position)
        return self.first_line + self._counted[1]


class Format(Protocol):
    """Is fed a file's text piece by piece, so that it can also follow a file that grows."""

    blocks: list[TreeBlock]
    unfinished: str
    """After `finish`, how the file shows that its program had not finished, if it does."""

    def feed(self, chunk: bytes) -> Iterator[Batch]: ...

    def finish(self) -> Iterator[Batch]: ...


def count_lines(text: bytes, start: int, stop: int) -> int:
    if stop - start < 1 << 19:  # done sooner than the kernel is loaded, let alone compiled
        ends = text.count(b"\n", start, stop)
        if text.find(b"\r", start, stop) < 0:
            return ends
        return ends + text.count(b"\r", start, stop) - text.count(b"\r\n", start, stop)
    return count_line_ends(np.frombuffer(text, np.uint8), start, min(stop, len(text)))


def scan(text: bytes, kinds: np.ndarray, at: int, nexus: bool) -> tuple[np.ndarray, int]:
    """The rows of some whole trees from `at` on, and where to go on. No rows: there are no more."""
    rows = np.empty((min(_MOST_ROWS, max(0, len(text) - at)), 4), np.int64)
    count, at = find_trees(np.frombuffer(text, np.uint8), kinds, at, nexus, rows)
    return rows[:count].copy(), at


def rewritten(trees: Sequence[tuple[int, str, str]], block: TreeBlock) -> Batch:
    """A batch from another format's trees, each as its line, what precedes `=`, and its Newick."""
    pieces, rows, at = [], np.empty((len(trees), 4), np.int64), 0
    for row, (_, header, description) in zip(rows, trees, strict=True):
        head, body = f"tree {header} = ".encode(), f"{description};\n".encode()
        found, _ = scan(body, NEWICK_KINDS, 0, False)
        # Whatever is not one tree is given an empty body, which the parser refuses.
        whole = len(found) == 1 and found[0, END] == len(body) - 2
        row[:] = found[0] if whole else (0, len(body) - 2, len(body) - 2, 1)
        row[[BODY, END]] += at + len(head)
        row[START] = at
        pieces += [head, body]
        at += len(head) + len(body)
    lines = [line for line, _, _ in trees]
    return Batch(b"".join(pieces), rows, block, NEWICK_KINDS, True, lines=lines)


def check_statement_size(size: int, file_name: str, line: int) -> None:
    if size > limits.STATEMENT_BYTES:
        raise TreesetsError(
            f"{file_name}, line {line}: a tree or command runs on for more than the limit of "
            f"{limits.STATEMENT_BYTES >> 20} MB."
        )


def check_tree_size(row: np.ndarray) -> None:
    if row[NODES] > limits.NODES:
        raise Damage(f"it has more than the limit of {limits.NODES:,} nodes", row[BODY])

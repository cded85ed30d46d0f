"""Newick files: a stream of statements that end in semicolons. NEXUS builds on this.

A tree may be wrapped over lines, a word before it is its name, and lines that start with # are
passed over. A last tree that lacks only its semicolon is read.
"""

import re
from collections.abc import Generator, Iterator
from dataclasses import replace

import numpy as np

from treesets.io.text import CHUNK
from treesets.io.trees.batches import Batch, TreeBlock, check_statement_size, count_lines, scan
from treesets.io.trees.parsing import CutShort, first_fault
from treesets.io.trees.scanning import BODY, END, NEWICK_KINDS, START, skip_filler
from treesets.runtime.errors import TreesetsError

HALF_WRITTEN = "its last tree is only half written and was left out"
NO_TREE = r"(?i:NA|N/A|NaN|None|NULL|missing)"
"""What scripts write for a window or a gene that gave no tree."""

_NO_TREE = re.compile(NO_TREE.encode())
_LINE_WITHOUT_TREE = re.compile(
    rf"(?<![^\r\n])(?:[^\s#(\[]++[ \t]++)?\"?{NO_TREE}\"?[ \t]*+(?![^\r\n])".encode()
)
_EPILOGUE = re.compile(rb"\s*+(?:segsites:|time:|prob:)|[ \t]++[0-9]++\Z")  # of ms, and of BPP


class NewickFile:
    kinds = NEWICK_KINDS
    nexus = False

    def __init__(self, name: str) -> None:
        self.name = name
        self.blocks = [TreeBlock()]
        self.unfinished = ""
        self._pending: list[bytes] = []
        self._wait_for = 0
        self._line = 1  # of the first pending byte

    def feed(self, chunk: bytes) -> Iterator[Batch]:
        self._pending.append(chunk)
        if sum(map(len, self._pending)) >= self._wait_for:
            yield from self._drain()

    def _drain(self) -> Iterator[Batch]:
        text = b"".join(self._pending)
        at = yield from self._take(text)
        if text[at:].isspace():
            at = len(text)
        at -= text[at - 1 : at] == b"\r"  # it may be half of a CRLF
        self._line += count_lines(text, 0, at)
        self._pending = [text[at:]] if at < len(text) else []
        left = len(text) - at
        check_statement_size(left, self.name, self._line)
        # Scanning a huge statement again for every chunk would take quadratic time.
        self._wait_for = left * 3 // 2 if left > CHUNK else 0

    def _take(self, text: bytes) -> Generator[Batch, None, int]:
        """Deal with the whole statements of `text`, and return where the rest begins."""
        return (yield from self._take_trees(text, 0))

    def _take_trees(self, text: bytes, at: int) -> Generator[Batch, None, int]:
        while True:
            rows, at = scan(text, self.kinds, at, self.nexus)
            if not len(rows):
                return at
            yield self._batch(text, rows)

    def _batch(self, text: bytes, rows: np.ndarray) -> Batch:
        batch = Batch(text, rows, self.blocks[-1], self.kinds, self.nexus, self._line)
        return batch if self.nexus else _with_missing_trees(batch)

    def _first_word(self, text: bytes, at: int) -> int:
        return skip_filler(np.frombuffer(text, np.uint8), self.kinds, at, len(text))

    def _fault(self, text: bytes, at: int, cause: str) -> TreesetsError:
        return TreesetsError(f"{self.name}, line {self._line + count_lines(text, 0, at)}: {cause}.")

    def finish(self) -> Iterator[Batch]:
        if self._wait_for:
            yield from self._drain()
        # A crash can leave zeros at the end of a file, and DOS left a Ctrl-Z there.
        rest = b"".join(self._pending).rstrip(b"\0\x1a \t\r\n")
        word = self._first_word(rest, 0)
        if word == len(rest) or (rest[word] == ord("#") and not self.nexus):
            return
        if rest[word] in b"[<" and re.search(rb";\s", rest[word:] + b"\n"):
            raise self._fault(rest, word, "a comment opens here and is never closed")
        yield from self._finish_statement(rest, word)

    def _finish_statement(self, rest: bytes, word: int) -> Iterator[Batch]:
        """What follows the last semicolon is a whole tree, half of one, or a closing remark."""
        text = rest + b";\n"
        rows, _ = scan(text, self.kinds, 0, self.nexus)
        if not self.nexus and b"(" not in rest and len(rows) == 1:
            if (batch := self._batch(text, rows)).missing:
                yield batch
                return
            if _EPILOGUE.match(rest):
                return
        if len(rows) and (rows[-1, END] < len(rest) or b");" in rest[word:]):
            yield self._batch(text, rows)
        elif not len(rows) or isinstance(first_fault(self._batch(text, rows), -1), CutShort):
            if self.nexus or b"(" in rest or rest[word] == ord("["):
                self.unfinished = HALF_WRITTEN
            else:
                ending = " ".join(rest[word:][:40].decode(errors="ignore").split())
                self.unfinished = f"it ends with {ending!r}, which is not a tree"
            if len(rows) > 1:
                yield self._batch(text, rows[:-1])
        else:
            yield self._batch(text, rows)


def _with_missing_trees(batch: Batch) -> Batch:
    """Give each line such as NA a row, so that the trees after it keep their numbers."""
    starts, bodies, ends = batch.rows[:, [START, BODY, END]].T
    roomy = np.flatnonzero((bodies - starts > 2) | (bodies == ends))
    places = zip(starts[roomy].tolist(), bodies[roomy].tolist(), strict=True)
    headers = [batch.text[start:body] for start, body in places]
    if not _NO_TREE.search(b"\0".join(headers)):
        return batch
    rows, gaps = batch.rows.copy(), []
    is_tree = np.ones(len(rows), bool)
    for row, header in zip(roomy.tolist(), headers, strict=True):
        has_body = bodies[row] < ends[row]
        lines, bracket, _ = header.partition(b"[")
        # A word on the tree's own line is its name.
        for line in _LINE_WITHOUT_TREE.finditer(lines + b"(" if has_body or bracket else lines):
            at = starts[row] + line.end()
            gaps.append((at, at, at, 1))
            rows[row, START] = at
            is_tree[row] = has_body or bool(header[line.end() :].strip())
    rows = np.concatenate([np.array(gaps, np.int64).reshape(-1, 4), rows[is_tree]])
    order = np.argsort(rows[:, START], kind="stable")
    return replace(batch, rows=rows[order], missing=np.flatnonzero(order < len(gaps)).tolist())

"""Run the parser over a batch: in parallel where it needs no help, and in order where it does."""

import math
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from treesets.io import limits
from treesets.io.decimals import UNREAD
from treesets.io.labels import Spellings, unquoted
from treesets.io.trees import newick_parser
from treesets.io.trees.batches import Batch, Damage, check_tree_size
from treesets.io.trees.leaf_taxa import Taxa
from treesets.io.trees.scanning import BODY, END
from treesets.runtime import progress
from treesets.runtime.errors import Cancelled
from treesets.runtime.tiles import run_tiles
from treesets.trees.annotation_text import NUMBER

_TILE_BYTES = 1 << 18
_NUMBER = re.compile(NUMBER)
_NO_SPELLINGS = Spellings(0)
_NO_SPANS = np.empty((0, 4), np.int64)


class Nodes(NamedTuple):
    parents: np.ndarray
    lengths: np.ndarray
    taxon_ids: np.ndarray

    @classmethod
    def empty(cls, count: int) -> "Nodes":
        return cls(np.empty(count, np.int32), np.empty(count), np.empty(count, np.int32))


class Parsing:
    """Parses the `chosen` rows of a batch into `nodes`, or only checks them if given no `taxa`."""

    def __init__(
        self,
        batch: Batch,
        chosen: np.ndarray,
        taxa: Taxa | None = None,
        nodes: Nodes | None = None,
        first_node: int = 0,
    ) -> None:
        self._batch = batch
        self.chosen = chosen
        self._rows = batch.rows[chosen]
        self._taxa = taxa
        self._spellings = taxa.spellings(batch.block) if taxa else _NO_SPELLINGS
        self._nodes = nodes
        self.sizes = batch.sizes[chosen]
        self._places = first_node + np.cumsum(self.sizes) - self.sizes
        if nodes is None:
            self._places[:] = 0
        self.root_degrees = np.zeros(len(chosen), np.int64)
        self.inner_labels: dict[int, dict[int, str]] = {}
        self.ancestors: dict[int, dict[int, int]] = {}
        """By tree and node, the taxon of each sampled ancestor."""

    def run(self, faults: dict[int, Damage], keep_going: bool = False) -> None:
        """Enter the first bad tree in `faults`, or every one, by its row in the batch."""
        count = len(self._rows)
        hurried = self.sizes.all() and not (self._taxa and self._taxa.drawing)
        for start, stop in self._leftovers() if hurried and count else [(0, count)]:
            while start < stop:
                if hurried and (start := self._call(start, stop)[0]) == stop:
                    break
                if progress.current().cancelled.is_set():
                    raise Cancelled
                try:
                    self._parse_with_care(start)
                except Damage as damage:
                    faults.setdefault(int(self.chosen[start]), damage)
                    if not keep_going:
                        return
                start += 1

    def _leftovers(self) -> Iterator[tuple[int, int]]:
        """Parse in parallel, and give the ranges of rows that are still to do, in order."""
        yield 0, 1  # the first tree goes ahead, since it usually brings all the names
        tile = (self._rows[1:, END] - self._rows[0, END]) // _TILE_BYTES
        edges = [*(np.flatnonzero(np.diff(tile, prepend=-1)) + 1).tolist(), len(self._rows)]
        tiles = list(pairwise(edges))
        yield from run_tiles(None, lambda tile: (self._call(*tile)[0], tile[1]), tiles)

    def _call(
        self, start: int, stop: int, nodes: Nodes | None = None, spans: np.ndarray = _NO_SPANS
    ) -> tuple[int, int, int]:
        last_seen = np.full(len(self._taxa.names) if self._taxa else 0, -1, np.int32)
        row, outcome, position = newick_parser.parse_trees(
            self._batch.codes,
            self._batch.kinds,
            self._rows[start:stop],
            self._places[start:stop],
            (self._spellings.slots, self._spellings.pool, last_seen),
            nodes or self._nodes or Nodes.empty(self.sizes[start:stop].max()),
            self.root_degrees[start:stop],
            spans,
        )
        return start + row, outcome, position

    def _parse_with_care(self, index: int) -> None:
        check_tree_size(self._rows[index])
        text, size, place = self._batch.text, self.sizes[index], self._places[index]
        nodes = self._nodes or Nodes.empty(size)
        spans = np.zeros((size, 4), np.int64)
        _, outcome, position = self._call(index, index + 1, nodes, spans)
        if outcome > newick_parser.DOUBTS:
            raise _explained(outcome, text, position, self._rows[index])
        lengths = nodes.lengths[place : place + size]
        for node in np.flatnonzero(lengths == UNREAD):
            start, stop = spans[node, newick_parser.LENGTH_START :].tolist()
            lengths[node] = _length(text, start, stop, CutShort if node == 0 else Damage)
        if not self._taxa:
            return
        taxon_ids = nodes.taxon_ids[place : place + size]
        labels = spans[:, : newick_parser.LENGTH_START]
        self._taxa.identify(self._batch, self._rows[index], taxon_ids, labels, lengths)
        parents = nodes.parents[place : place + size]
        inner = np.flatnonzero((taxon_ids < 0) & (labels[:, 1] > labels[:, 0]))
        has_one_child = (np.bincount(parents[1:], minlength=size)[inner] == 1).any()
        if not self._taxa.drawing and not has_one_child:
            return

        def spelt(which: np.ndarray) -> dict[int, str]:
            return {
                node: unquoted(re.sub("[\r\n]", "", text[start:stop].decode()))
                for node, (start, stop) in zip(which.tolist(), labels[which].tolist(), strict=True)
            }

        if self._taxa.drawing:
            self.inner_labels[index] = spelt(inner)
        if has_one_child:
            leaves, block = spelt(np.flatnonzero(taxon_ids >= 0)), self._batch.block
            self.ancestors[index] = self._taxa.ancestors(block, parents, leaves, spelt(inner))


def first_fault(batch: Batch, row: int) -> Damage | None:
    """What is wrong with the form of one tree, if anything."""
    faults: dict[int, Damage] = {}
    Parsing(batch, np.array([row])).run(faults)
    return faults.get(row)


def _length(text: bytes, start: int, stop: int, fault: type[Damage]) -> float:
    word = re.sub("[\r\n]", "", text[start:stop].decode()).replace("−", "-")
    if not word:
        raise fault("a colon has no branch length after it", start)
    if not _NUMBER.fullmatch(word[:2000]) or len(word) > 2000 or not math.isfinite(float(word)):
        raise fault(f"the branch length '{word[:40]}' is not a number", start)
    return float(word)


class CutShort(Damage):
    """A fault that more text could mend."""


def _explained(outcome: int, text: bytes, position: int, row: np.ndarray) -> Damage:
    if outcome == newick_parser.NO_TREE:
        return CutShort("no tree in parentheses was found here", position)
    if outcome == newick_parser.TOO_DEEP:
        return Damage(f"it is nested deeper than the limit of {limits.DEPTH:,} levels", position)
    if outcome == newick_parser.UNCLOSED:
        last = row[BODY] + len(text[row[BODY] : position].rstrip())
        return CutShort("its parentheses do not balance: a closing parenthesis is missing", last)
    found = text[position : position + 1]
    around = text[max(row[BODY], position - 15) : min(row[END], position + 15)]
    near = f"near {' '.join(around.decode(errors='ignore').split())!r}"
    if outcome == newick_parser.UNOPENED:
        cause = "its parentheses do not balance: an opening parenthesis is missing before or"
        return Damage(f"{cause} {near}", position)
    if found in b"'\"[<":
        what = "quotation mark" if found in b"'\"" else "comment"
        return CutShort(f"a {what} is out of place or never closed, {near}", position)
    shown = text[position : position + 4].decode(errors="ignore")[:1]
    hint = "; a comma or semicolon may be missing, or a name may need quotes"
    return Damage(f"{shown!r} is out of place {near}{hint}", position)

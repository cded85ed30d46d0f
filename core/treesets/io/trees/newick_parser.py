"""The compiled Newick parser.

It does what nearly every tree needs and leaves the rest to Python: a label that it has not met,
a number that it cannot read, and the wording of any fault.
"""

import numpy as np

from treesets.io.decimals import UNREAD, read_decimal
from treesets.io.labels import UNKNOWN, extend_code, taxon_of
from treesets.io.limits import DEPTH
from treesets.io.trees.scanning import (
    BLANK,
    BODY,
    CLOSE,
    COLON,
    COMMA,
    COMMENT,
    END,
    LETTER,
    MARK,
    NODES,
    OPEN,
    QUOTE,
    enclosed_end,
    skip_filler,
)
from treesets.runtime.compiled import lean_kernel, step

# How parsing a tree went. A SOUND tree is finished; one with DOUBTS is well formed, but has an
# UNKNOWN or repeated taxon, an UNREAD length, or a label on a node with one child.
SOUND, DOUBTS, NO_TREE, UNCLOSED, UNOPENED, UNEXPECTED, TOO_DEEP = range(7)

# The columns of `spans`.
LABEL_START, LABEL_STOP, LENGTH_START, LENGTH_STOP = range(4)


@lean_kernel
def _word_end(text: np.ndarray, kinds: np.ndarray, at: int, end: int) -> int:
    """Where an unquoted label or a bad length ends. Blanks inside it belong to it."""
    stop = at
    while at < end and kinds[text[np.uint64(at)]] <= BLANK:
        at += 1
        if kinds[text[np.uint64(at - 1)]] != BLANK:
            stop = at
    return stop


@step
def label_end(text: np.ndarray, kinds: np.ndarray, at: int, end: int) -> tuple[int, int]:
    """Where the label at `at` ends, and its code. Negative if its quotation is never closed."""
    start, code = at, at - at
    while kinds[text[np.uint64(at)]] == LETTER:
        code = extend_code(code, text[np.uint64(at)])
        at += 1
    if kinds[text[np.uint64(at)]] > BLANK:
        return at, code
    if at == start and kinds[text[np.uint64(at)]] == QUOTE:
        stop = enclosed_end(text, at, end, at < 0)
    else:
        stop = _word_end(text, kinds, at, end)
    for position in range(at, stop):
        code = extend_code(code, text[np.uint64(position)])
    return stop, code


@lean_kernel
def parse_trees(
    text: np.ndarray,
    kinds: np.ndarray,
    rows: np.ndarray,
    places: np.ndarray,
    taxa: tuple[np.ndarray, np.ndarray, np.ndarray],
    nodes: tuple[np.ndarray, np.ndarray, np.ndarray],
    root_degrees: np.ndarray,
    spans: np.ndarray,
) -> tuple[int, int, int]:
    """Parse each row's tree into the nodes from its place on, and stop at one that is not SOUND.

    Returns that row or len(rows), its outcome and the position of the fault. Taxa are looked up
    only if `slots` has rows, and `spans` is filled only if it has. The parents written so far serve
    as the stack. text[END] is a semicolon or a line end, which stops every step.
    """
    (slots, pool, last_seen), (parents, lengths, taxon_ids) = taxa, nodes
    for row in range(len(rows)):
        at, end, first = rows[row, BODY], rows[row, END], places[row]
        if at == end:
            return row, NO_TREE, at
        node, parent, count, depth, degree = 0, -1, 0, 0, 1
        outcome, closing, one_child = SOUND, False, False
        while True:
            kind = kinds[text[np.uint64(at)]]
            if BLANK <= kind <= COMMENT:
                at = skip_filler(text, kinds, at, end)
            if not closing:
                if count == rows[row, NODES]:
                    return row, UNEXPECTED, at - 1
                node = count
                count += 1
                parents[np.uint64(first + node)] = parent
                taxon_ids[np.uint64(first + node)] = -1
                if text[np.uint64(at)] == OPEN:
                    if depth == DEPTH:
                        return row, TOO_DEEP, at
                    parent = node
                    depth += 1
                    at += 1
                    continue

            start = at
            at, code = label_end(text, kinds, at, end)
            if at < 0:
                return row, UNEXPECTED, start
            if one_child and at > start:
                outcome = DOUBTS
            if len(spans):
                spans[node, LABEL_START], spans[node, LABEL_STOP] = start, at
            if not closing and len(slots):
                taxon = taxon_of(slots, pool, text, start, at, code)
                taxon_ids[np.uint64(first + node)] = taxon
                if taxon == UNKNOWN or last_seen[np.uint64(taxon)] == row:
                    outcome = DOUBTS
                else:
                    last_seen[np.uint64(taxon)] = row
            if kinds[text[np.uint64(at)]] != MARK:
                at = skip_filler(text, kinds, at, end)

            length = np.nan
            if text[np.uint64(at)] == COLON:
                start = at + 1
                if BLANK <= kinds[text[np.uint64(start)]] <= COMMENT:
                    start = skip_filler(text, kinds, start, end)
                length, at = read_decimal(text, start)
                if kinds[text[np.uint64(at)]] != MARK or length == UNREAD:
                    stop = _word_end(text, kinds, at, end)
                    if stop > at or length == UNREAD:
                        length, outcome = UNREAD, DOUBTS
                        if len(spans):
                            spans[node, LENGTH_START], spans[node, LENGTH_STOP] = start, stop
                    at = skip_filler(text, kinds, stop, end)
            lengths[np.uint64(first + node)] = length

            if at == end:
                break
            closing = text[np.uint64(at)] == CLOSE
            if not closing and text[np.uint64(at)] != COMMA:
                return row, UNEXPECTED, at
            if depth == 0:
                return row, UNOPENED, at
            one_child = closing & (node == parent + 1)
            if closing:
                node = parent
                parent = parents[np.uint64(first + node)]
                depth -= 1
            else:
                degree += depth == 1
            at += 1
        if depth:
            return row, UNCLOSED, end
        if count != rows[row, NODES]:
            return row, UNEXPECTED, rows[row, BODY]
        root_degrees[row] = degree
        if outcome != SOUND:
            return row, outcome, end
    return len(rows), SOUND, 0

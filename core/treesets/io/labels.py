"""Names as files spell them, and the table in which the parser looks them up."""

import numpy as np

from treesets.compiled import kernel

UNKNOWN = -2
"""The taxon id of a leaf whose spelling is not in the table."""

_START, _SIZE, _TAXON = range(3)
_CURLY = {"‘": "’", "“": "”", "’": "’"}


def unquoted(word: str) -> str:
    """The name that a word stands for. Underscores are kept."""
    quote = word[:1]
    if len(word) > 1 and quote in "'\"" and word[-1] == quote:
        return word[1:-1].replace(quote * 2, quote)
    if len(word) > 2 and word[-1] == _CURLY.get(quote):  # as a word processor rewrites quotes
        return word[1:-1]
    return word


@kernel
def find_slot(slots: np.ndarray, pool: np.ndarray, text: np.ndarray, start: int, stop: int) -> int:
    """The slot that holds text[start:stop], or else the empty one where it belongs."""
    code = np.uint64(0)
    for at in range(start, stop):
        code = (code + np.uint64(text[np.uint64(at)])) * np.uint64(0x9E3779B97F4A7C15)
    mask = np.uint64(len(slots) - 1)
    slot = (code >> np.uint64(36)) & mask
    while slots[slot, _TAXON] != UNKNOWN:
        if slots[slot, _SIZE] == stop - start:
            at, kept = start, slots[slot, _START] - start
            while at < stop and text[np.uint64(at)] == pool[np.uint64(kept + at)]:
                at += 1
            if at == stop:
                break
        slot = (slot + np.uint64(1)) & mask
    return np.int64(slot)


@kernel
def taxon_of(slots: np.ndarray, pool: np.ndarray, text: np.ndarray, start: int, stop: int) -> int:
    return slots[np.uint64(find_slot(slots, pool, text, start, stop)), _TAXON]


class Spellings:
    """A hash table from the bytes of a leaf's label to its taxon id."""

    def __init__(self) -> None:
        self.slots = np.full((1024, 3), UNKNOWN, np.int64)
        self.pool = np.empty(4096, np.uint8)
        self._count = 0
        self._filled = 0

    def add(self, spelling: bytes, taxon: int) -> None:
        start, stop = self._filled, self._filled + len(spelling)
        if stop > len(self.pool):
            self.pool = np.resize(self.pool, 2 * stop)
        self.pool[start:stop] = np.frombuffer(spelling, np.uint8)
        self._filled = stop
        self._count += 1
        entries = [[start, len(spelling), taxon]]
        if 4 * self._count > len(self.slots):
            entries += self.slots[self.slots[:, _TAXON] != UNKNOWN].tolist()
            self.slots = np.full((4 * len(self.slots), 3), UNKNOWN, np.int64)
        text = self.pool.view()
        text.flags.writeable = False  # as a file's text is, so that one compiled form serves both
        for entry in entries:
            slot = find_slot(self.slots, self.pool, text, entry[0], entry[0] + entry[1])
            self.slots[slot] = entry

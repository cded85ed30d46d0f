"""Turn the splits of some trees inside out: for each split, which of those trees have it."""

from dataclasses import dataclass

import numpy as np

from treesets.runtime.compiled import kernel
from treesets.trees.splits.index import SplitLists


@dataclass(frozen=True)
class Postings:
    """The splits of the trees that form the columns of a block, numbered anew from 1.

    Local split s is in the columns holders[starts[s]:starts[s + 1]]. Number 0 is an empty list that
    stands for every split which no column has.
    """

    local_ids: np.ndarray
    """By the id in the `SplitLists`."""
    starts: np.ndarray
    holders: np.ndarray
    entries: np.ndarray
    """Beside `holders`, if asked for: that split's place in their `ids`."""

    @property
    def sizes(self) -> np.ndarray:
        return np.diff(self.starts)


def postings(splits: SplitLists, columns: np.ndarray, with_entries: bool = False) -> Postings:
    columns = np.ascontiguousarray(columns, np.int64)  # so that the kernels are compiled once
    total = int((splits.offsets[columns + 1] - splits.offsets[columns]).sum())
    local_ids = np.zeros(splits.count, np.int32)
    sizes = np.zeros(min(total, splits.count) + 1, np.int64)
    count = _count_holders(splits.offsets, splits.ids, columns, local_ids, sizes)
    starts = np.zeros(count + 2, np.int64)
    np.cumsum(sizes[:count], out=starts[2:])  # each list's start, one place late; filling mends it
    holders = np.empty(total, np.uint32)
    entries = np.empty(total if with_entries else 0, np.int64)
    _list_holders(splits.offsets, splits.ids, columns, local_ids, starts[1:], holders, entries)
    return Postings(local_ids, starts[:-1], holders, entries)


@kernel
def _count_holders(
    offsets: np.ndarray,
    ids: np.ndarray,
    columns: np.ndarray,
    local_ids: np.ndarray,
    sizes: np.ndarray,
) -> int:
    count = 1
    for tree in columns:
        for split in ids[offsets[tree] : offsets[tree + 1]]:
            new = local_ids[split] == 0
            local_ids[split] += count * new
            count += new
            sizes[local_ids[split]] += 1
    return count


@kernel
def _list_holders(
    offsets: np.ndarray,
    ids: np.ndarray,
    columns: np.ndarray,
    local_ids: np.ndarray,
    cursors: np.ndarray,
    holders: np.ndarray,
    entries: np.ndarray,
) -> None:
    for column in range(len(columns)):
        for entry in range(offsets[columns[column]], offsets[columns[column] + 1]):
            split = local_ids[ids[entry]]
            holders[cursors[split]] = column
            if len(entries):
                entries[cursors[split]] = entry
            cursors[split] += 1

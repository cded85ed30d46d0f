"""The cheapest one-to-one matching of rows to columns.

scipy's solver cannot be called from a kernel, and a call from Python for each pair of trees would
hold the GIL and cost more than the matching does.

Each column has a toll, which is added to its costs. A matched row always has a column that is
cheapest for it with the tolls, so once every row is matched no other matching can cost less.

All arrays are int64, or all are int32, which is faster. Costs are shifted left by COST_SHIFT bits.
In those bits a toll says which column it belongs to and whether that is taken, so that a plain
minimum finds the cheapest column, and a free one if there is a choice.
"""

import numpy as np

from treesets.metrics.engine.shapes import wide
from treesets.metrics.engine.stopping import stopped
from treesets.runtime.compiled import lean_kernel, step
from treesets.runtime.lanes import BITS, at, counting, lane_count, least, load, spread, store, where

COST_SHIFT = 14
WORK_ROWS = 8
MOST_IN_INT32 = 1 << 13
"""The largest cost that int32 arrays have room for. In int64 it is 2**32 times as much.

Costs lie from 0 to C, and hints from -C to 0. A free column's toll is never raised, and a taken one
is no dearer than that for its row, so tolls stay within ±2C and the offsets of a search within ±4C.
`_never` is 8C.
"""

_TAKEN = 1 << (COST_SHIFT - 1)
_COLUMN = _TAKEN - 1
_COST = -1 << COST_SHIFT
_ROUNDS = 4
_BIDDERS = 8


@step
def padded(size: int, costs: np.ndarray) -> int:
    """The width of a table of costs with so many columns."""
    return (size + lane_count(costs) - 1) & -lane_count(costs)


@step
def _never(costs: np.ndarray) -> int:
    """More than any cost with its toll, yet with room to add one."""
    return 1 << (BITS // lane_count(costs) - 2)


@lean_kernel
def cheapest_matching(
    costs: np.ndarray, size: int, hints: np.ndarray, work: np.ndarray, flag: np.ndarray
) -> int:
    """The least total, not shifted, of a square table, after Jonker and Volgenant (1987).

    `costs` is flat, with rows of the `padded` width, and `work` has WORK_ROWS rows at least as
    wide. `hints` is one such row, with a guess at each column's toll, shifted like a cost. A good
    guess saves most of the work, and no guess changes the total.
    """
    if size < 2:
        return costs[0] >> COST_SHIFT if size else 0
    width, row_of, free_rows = padded(size, costs), work[1], work[2]
    _first_tolls(costs, size, hints, work[0])
    for row in range(size):
        row_of[row], free_rows[row] = -1, row
    free = size
    for _ in range(_ROUNDS):
        free = _bid(costs, width, free, work)
    for index in range(free):
        if stopped(flag):
            return 0
        _augment(costs, width, free_rows[index], work)
    total = 0
    for column in range(size):
        total += costs[at(row_of[column] * width + column)] >> COST_SHIFT
    return total


@step
def _first_tolls(costs: np.ndarray, size: int, hints: np.ndarray, tolls: np.ndarray) -> None:
    """Lower each column's toll from its hint until it is a cheapest column of some row."""
    width, lanes, never = padded(size, costs), lane_count(costs), _never(costs)
    for left in range(0, width, lanes):
        store(tolls, left, spread(costs, -never))
    for row in range(size):
        lowest = spread(costs, never)
        for left in range(0, width, lanes):
            lowest = min(lowest, load(costs, row * width + left) + load(hints, left))
        cheapest = least(lowest)
        for left in range(0, width, lanes):
            store(tolls, left, max(load(tolls, left), cheapest - load(costs, row * width + left)))
    for left in range(0, width, lanes):
        columns = counting(costs) + left
        store(tolls, left, where(columns < size, load(tolls, left) + columns, never))


@step
def _bid(costs: np.ndarray, width: int, free: int, work: np.ndarray) -> int:
    """Each free row bids for its cheapest column the toll that makes it as dear as the next.

    Returns how many rows were outbid or lost their column, and lists them as the free ones. A few
    rows choose before any of them bids, so that the processor can overlap their work. That is
    sound because tolls only rise: a row's other columns can only have become dearer meanwhile.
    """
    tolls, row_of, free_rows, firsts, seconds = work[0], work[1], work[2], work[3], work[4]
    still_free = 0
    for start in range(0, free, _BIDDERS):
        stop = min(start + _BIDDERS, free)
        for index in range(start, stop):
            top = free_rows[at(index)] * width
            lowest = next_lowest = spread(costs, _never(costs))
            for left in range(0, width, lane_count(costs)):
                offers = load(costs, top + left) + load(tolls, left)
                lowest, next_lowest = min(lowest, offers), min(next_lowest, max(lowest, offers))
            firsts[at(index)] = first = least(lowest)
            seconds[at(index)] = least(where(lowest == first, next_lowest, lowest))
        for index in range(start, stop):
            row, column = free_rows[at(index)], firsts[at(index)] & _COLUMN
            bid = (seconds[at(index)] & _COST) - costs[at(row * width + column)] + _TAKEN + column
            holder, wins = row_of[column], bid >= tolls[column]
            loser = row ^ ((row ^ holder) & -np.int64(wins))  # a branch would often be misjudged
            tolls[column], row_of[column] = max(bid, tolls[column]), row + holder - loser
            free_rows[at(still_free)] = loser
            still_free += loser >= 0
    return still_free


@step
def _augment(costs: np.ndarray, width: int, free_row: int, work: np.ndarray) -> None:
    """Search from a row to the nearest free column (Dijkstra 1959), and shift the matches."""
    tolls, row_of, never = work[0], work[1], _never(costs)
    reach, open_tolls, rows, offsets, nearest = work[3], work[4], work[5], work[6], work[7]
    for left in range(0, width, lane_count(costs)):
        store(reach, left, spread(costs, never))
        store(open_tolls, left, load(tolls, left))
    row, offset, last, best = wide(free_row), 0, 0, -never
    while True:
        lowest = spread(costs, never)
        for left in range(0, width, lane_count(costs)):
            # The column that was reached last is closed here, since lanes that are loaded just
            # after one of them was stored alone would have to wait for it.
            closing = load(reach, left) == best
            toll = max(load(open_tolls, left), where(closing, never, -never))
            through = load(costs, row * width + left) + (toll + offset)
            known = where(closing, never, min(load(reach, left), through))
            store(open_tolls, left, toll)
            store(reach, left, known)
            lowest = min(lowest, known)
        best = least(lowest)
        rows[at(last)], offsets[at(last)], nearest[at(last)] = row, offset, best
        if not best & _TAKEN:
            break
        column = best & _COLUMN
        row = row_of[column]
        offset = best - costs[at(row * width + column)] - tolls[column]
        last += 1

    # The way back is found by asking which earlier row gave each column its distance. That is
    # cheaper than noting it for all columns during the search.
    wanted = best
    for index in range(last, -1, -1):
        row, column = rows[at(index)], wanted & _COLUMN
        if costs[at(row * width + column)] + tolls[column] + offsets[at(index)] == wanted:
            row_of[column], wanted = row, nearest[at(max(index - 1, 0))]
    for index in range(last):
        tolls[nearest[index] & _COLUMN] += (best & _COST) - (nearest[index] & _COST)
    tolls[best & _COLUMN] += _TAKEN

"""The splits that only one of two trees has, and how many taxa each has in common with each."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from treesets.metrics.engine.shapes import Shapes
from treesets.runtime.compiled import lean_kernel, step
from treesets.runtime.lanes import MOST_LANES, at, load, spread, store, where
from treesets.trees.splits.fingerprints import numbered, taxon_keys

_keys = lru_cache(maxsize=256)(taxon_keys)


class Intervals(NamedTuple):
    """The splits of some unrooted shapes, tree after tree, each as an interval of places."""

    offsets: np.ndarray
    """Where each tree's splits begin."""
    starts: np.ndarray
    sizes: np.ndarray
    ids: np.ndarray
    """The same number for the same split, in whichever tree."""
    holders: np.ndarray
    """For each id, the tree in which `list_unshared` last met it."""
    taxa: np.ndarray
    """A row for each tree, with the taxon at each place."""
    places: np.ndarray
    """And with the place of each taxon."""


def split_intervals(shapes: Shapes) -> Intervals:
    """What is needed of each tree, worked out once for all its pairs. For one thread only."""
    trees, taxa = shapes.taxa.shape
    starts, sizes, holders, places = np.empty((4, trees * taxa), np.int32)
    offsets = np.empty(trees + 1, np.int64)
    splits = Intervals(
        offsets, starts, sizes, starts, holders, shapes.taxa, places.reshape(trees, taxa)
    )
    prints, sums = np.empty((trees * taxa, 2), np.uint64), np.zeros((taxa + 1, 2), np.uint64)
    _list_intervals(shapes, _keys(taxa), sums, splits, prints)
    return splits._replace(ids=numbered(prints[: offsets[-1]]))


@lean_kernel
def _list_intervals(
    shapes: Shapes, keys: np.ndarray, sums: np.ndarray, splits: Intervals, prints: np.ndarray
) -> None:
    """An interval's fingerprint is the difference of two running sums of the keys of taxa."""
    splits.offsets[0] = count = 0
    for tree in range(len(shapes.nodes)):
        high, low = sums[0, 0], sums[0, 1]
        for place in range(len(keys)):
            taxon = at(shapes.taxa[tree, place])
            high, low = high + keys[taxon, 0], low + keys[taxon, 1]
            splits.places[tree, taxon], sums[place + 1, 0], sums[place + 1, 1] = place, high, low
        first = count
        for node in range(1, shapes.nodes[tree]):
            size = shapes.sizes[tree, at(node)]
            splits.starts[at(count)], splits.sizes[at(count)] = shapes.starts[tree, at(node)], size
            count += size > 1
        for index in range(first, count):
            split = at(index)
            start, stop = at(splits.starts[split]), at(splits.starts[split] + splits.sizes[split])
            prints[split, 0] = sums[stop, 0] - sums[start, 0]
            prints[split, 1] = sums[stop, 1] - sums[start, 1]
            splits.holders[split] = -1
        splits.offsets[tree + 1] = count


@step
def list_unshared(
    splits: Intervals, tree: int, other: int, starts: np.ndarray, sizes: np.ndarray
) -> int:
    """List the splits of `tree` that are not marked as held by `other`, and say how many they are.

    All splits of `tree` are then marked as its own, so this is also how `other` gets its marks.
    """
    count = 0
    for index in range(splits.offsets[tree], splits.offsets[tree + 1]):
        split = at(index)
        starts[at(count)], sizes[at(count)] = splits.starts[split], splits.sizes[split]
        id = at(splits.ids[split])
        count += splits.holders[id] != other
        splits.holders[id] = tree
    return count


@step
def count_overlaps(
    splits: Intervals,
    a: int,
    b: int,
    lists: np.ndarray,
    shape: tuple[int, int],
    before: np.ndarray,
    overlaps: np.ndarray,
) -> None:
    """Write how many taxa each listed split of a (a row) shares with each of b (a column).

    `lists` has the starts and sizes for a, and then for b. A running count of a column's taxa
    along tree a gives each overlap by subtraction. The last band of columns may reach beyond the
    end of a row and into the next, so it is written first.
    """
    (height, width), taxa, places = shape, splits.taxa[a], splits.places[b]
    for band in range((width - 1) // MOST_LANES, -1, -1):
        left = band * MOST_LANES
        firsts = load(lists[2], left)
        stops, seen = firsts + load(lists[3], left), spread(before, 0)
        store(before, 0, seen)
        for index in range(len(taxa)):
            place = places[at(taxa[index])]
            seen = seen - where(place < firsts, 0, place < stops)
            store(before, (index + 1) * MOST_LANES, seen)
        for row in range(height):
            start, stop = lists[0, row], lists[0, row] + lists[1, row]
            both = load(before, stop * MOST_LANES) - load(before, start * MOST_LANES)
            store(overlaps, row * width + left, both)

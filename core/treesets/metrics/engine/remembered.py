"""Measure scattered pairs of trees, and never one of them twice."""

import threading

import numpy as np

from treesets.metrics.engine.pairs import Pairs
from treesets.metrics.engine.tiling import TASK
from treesets.runtime.tiles import run_tiles

_ROW = 128


class RememberedPairs:
    def __init__(self, pairs: Pairs, trees: int) -> None:
        self._pairs, self._trees, self._lock = pairs, trees, threading.Lock()
        self._known = np.empty(0, np.int64), np.empty(0, pairs.dtype)
        """The pairs' numbers, in order, and their distances."""

    def _numbers(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        return np.minimum(first, second) * self._trees + np.maximum(first, second)

    def add(self, first: np.ndarray, second: np.ndarray, values: np.ndarray) -> None:
        with self._lock:
            numbers = np.r_[self._known[0], self._numbers(first, second)]
            numbers, kept = np.unique(numbers, return_index=True)
            self._known = numbers, np.r_[self._known[1], values][kept]

    def _has(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        return np.isin(self._numbers(first, second), self._known[0]) | (first == second)

    def distances(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """Between first[i] and second[i]. Long runs of one tree in `first` are quickest."""
        numbers, new = self._numbers(first, second), np.flatnonzero(~self._has(first, second))
        if len(new):
            new = new[np.sort(np.unique(numbers[new], return_index=True)[1])]
            starts = np.union1d(np.flatnonzero(np.diff(first[new])) + 1, range(0, len(new), _ROW))

            def measure(row: np.ndarray) -> np.ndarray:
                out = np.empty((1, len(row)), self._pairs.dtype)
                self._pairs.fill(first[row[:1]], second[row], out)
                return out[0]

            rows = run_tiles(TASK, measure, np.split(new, starts[1:]))
            self.add(first[new], second[new], np.concatenate(rows))
        known, values = self._known
        found, differ = np.zeros(len(numbers), values.dtype), first != second
        found[differ] = values[known.searchsorted(numbers[differ])]
        return found

"""Metrics such as another package might add, sound and unsound. Cluster workers import them too."""

import multiprocessing
import time
from typing import ClassVar

import numpy as np

from treesets import distance, distances
from treesets.metrics.engine import cost
from treesets.providers.manifest import parse_provider
from treesets.providers.registry import registry

seen = set()


def add_metric(monkeypatch, function, **entry):
    """Register one of the functions below for the length of a test, and return its id."""
    entry |= {"id": "sample", "kind": "metric", "title": "Sample"}
    added = parse_provider(entry | {"function": f"sample_metrics:{function}"}, "lab")
    monkeypatch.setattr(registry(), "providers", [*registry().providers, added])
    return added.id


def length_gap(a, b):
    return abs(np.nansum(a.lengths) - np.nansum(b.lengths))


class LengthGaps:
    dtype = np.float64

    def __init__(self, trees):
        self.totals = np.array([np.nansum(tree.lengths) for tree in trees])

    def fill(self, rows, columns, out):
        out[:] = abs(self.totals[rows, None] - self.totals[columns])


class RecordedRf:
    """Robinson-Foulds, keeping a list of the pairs that are asked for."""

    dtype = np.float64
    asked: ClassVar[list[tuple[int, int]]] = []

    def __init__(self, trees):
        self.matrix = np.asarray(distances(trees))

    def fill(self, rows, columns, out):
        pairs = {(max(a, b), min(a, b)) for a in rows.tolist() for b in columns.tolist() if a != b}
        self.asked.extend(pairs)
        out[:] = self.matrix[rows[:, None], columns]


def make_dear(monkeypatch, pivots=None, judges=None):
    """Have any pair pass for a second's work, and perhaps sample even a small set."""
    monkeypatch.setattr(cost, "pair_seconds", lambda *_: 1.0)
    if pivots:
        monkeypatch.setattr("treesets.metrics.engine.pivots.FEWEST_PIVOTS", pivots)
        monkeypatch.setattr("treesets.metrics.engine.pivots.FEWEST_JUDGES", judges)


class BrokenFill(LengthGaps):
    def fill(self, rows, columns, out):
        raise KeyError(rows[0])


def recorded_rf(a, b):
    seen.update((a.name, b.name))
    return distance(a, b)


def recorded_taxa(a, b):
    seen.add(frozenset(a.taxa))
    return 1


def slow(a, b):
    time.sleep(0.01)
    return length_gap(a, b)


def broken(a, b):
    return 1 / 0


def negative(a, b):
    return -1


def wordy(*trees):
    return "far"


def broken_on_workers(a, b):
    if multiprocessing.parent_process():
        raise OSError("no licence on this computer")
    return 1

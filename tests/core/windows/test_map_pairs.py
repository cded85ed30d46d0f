"""A map window whose metric is dear: first sketches, a sample of the pairs, and all on request."""

import threading

import numpy as np
import pytest

import treesets
from headless import Hands, map_of, opened
from sample_metrics import make_dear
from sample_trees import related_set
from treesets.metrics.engine.sampled import sampled
from treesets.metrics.measuring import Measuring
from treesets.runtime import progress
from treesets.windows.framework.parts import Part
from treesets.windows.framework.topics import Topic
from treesets.windows.heatmap.view import HeatmapView
from treesets.windows.map.view import MapView

TREES = related_set(150, 20, islands=3, moves=4)


@pytest.fixture
def hands(tmp_path, monkeypatch):
    make_dear(monkeypatch, 20, 30)
    hands = map_of(TREES, tmp_path)
    hands.scene()
    yield hands
    with hands.view.lock:
        hands.view.close()


class Sketches(Part):
    """How many points each picture had that came before the distances, and what it was called."""

    def __init__(self, view):
        super().__init__(view)
        self.seen = []

    def notice(self, topic):
        points = self.view.placement.coordinates
        if topic is Topic.COORDINATES and self.view.measure.distances is None:
            self.seen.append(points[np.isfinite(points[:, 0])])


def test_sketches_come_first_and_grow(hands, tmp_path):
    again = Hands(MapView(tmp_path))
    sketches = Sketches(again.view)
    again.do("openFiles", "run1.nex")
    again.scene()
    assert [len(points) for points in sketches.seen if len(points)] == [10, 150, 150]
    assert np.array_equal(again.view.placement.coordinates, hands.view.placement.coordinates)


def test_it_says_what_was_measured_and_all_pairs_are_saved(hands, tmp_path):
    assert "of pairs measured" in hands.words() and "Stress ≈" in hands.words()
    assert "Map > Measure All Pairs" in hands.effects("note")[-1]["text"]
    hands.do("setAllPairs", "on")
    assert "of pairs measured" not in hands.words() and "≈" not in hands.words()
    with hands.view.lock:
        state = hands.view.state(tmp_path)
    again = opened({"kind": "map", "folder": tmp_path, "state": state})
    assert np.array_equal(again.view.measure.distances, treesets.distances(TREES))
    assert not sampled(again.view.measure.distances)


def test_a_saved_map_stands_in_for_the_sketches(hands, tmp_path):
    again = Hands(MapView(tmp_path))
    sketches = Sketches(again.view)
    with hands.view.lock, again.view.lock:
        again.view.restore(hands.view.state(tmp_path))
    again.scene()
    first = next(points for points in sketches.seen if len(points))
    assert np.allclose(first, hands.view.placement.coordinates, atol=1e-4)


def test_stopping_all_pairs_brings_the_sample_back(hands, monkeypatch):
    began, before = threading.Event(), hands.view.placement.coordinates

    def endless(*_):
        began.set()
        progress.current().cancelled.wait(60)
        progress.report("Measuring")

    monkeypatch.setattr(Measuring, "all_pairs", endless)
    hands.do("setAllPairs", "on")
    assert began.wait(60)
    hands.do("cancel")
    assert "of pairs measured" in hands.words() and not hands.view.pairs.all_pairs
    assert np.array_equal(hands.view.placement.coordinates, before)


def test_the_heatmap_never_estimates(hands, tmp_path):
    heatmap = Hands(HeatmapView(tmp_path))
    heatmap.do("openFiles", "run1.nex")
    heatmap.scene()
    assert heatmap.view.measure.distances.stored
    assert any("of processor time" in note["text"] for note in heatmap.effects("note"))

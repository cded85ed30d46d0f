"""The paths for large sets, on a small set with the limits lowered."""

import numpy as np
import pytest
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist

from naive_maps import euclidean, finished, islands, naive_stress, shift
from treesets import embed
from treesets.embedding import comparison, mapping, methods, quality, spanning
from treesets.metrics.engine import matrix
from treesets.runtime.errors import Cancelled
from treesets.runtime.progress import Monitor, monitored


class Listener(Monitor):
    def __init__(self, patience=None):
        super().__init__()
        self.notes, self.reports, self.patience = [], 0, patience

    def note(self, message):
        self.notes.append(message)

    def progress(self, task, done, total):
        self.reports += 1
        if self.reports == self.patience:
            self.cancelled.set()


@pytest.fixture(scope="module")
def stored():
    return islands(1500)


@pytest.fixture(scope="module")
def on_demand():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(matrix, "MOST_STORED", 100)
        return islands(1500)


def test_a_large_set_switches_to_landmarks_and_says_so(stored, on_demand, monkeypatch):
    full = embed(stored)
    monkeypatch.setattr(mapping, "AUTOMATIC_LIMIT", 500)
    listener = Listener()
    with monitored(listener):
        found = embed(on_demand)
    assert not on_demand.stored and (found.method, found.estimated) == ("landmark", True)
    assert "landmark" in listener.notes[0]
    true = naive_stress(stored, found.coordinates)
    assert true < 1.02 * full.stress
    assert found.stress == pytest.approx(true, rel=0.01)
    assert not embed(stored).estimated


@pytest.mark.parametrize("method", ["mds", "sammon", "nonmetric", "classical"])
def test_methods_on_all_pairs_fall_back_to_landmarks(method, monkeypatch):
    distances = euclidean(700, 4)[1]
    full = embed(distances, embedding=method)
    monkeypatch.setattr(methods, "FULL_LIMIT", 500)
    monkeypatch.setattr(methods, "LANDMARKS", 200)
    listener = Listener()
    with monitored(listener):
        found = embed(distances, embedding=method)
    assert len(listener.notes) == 1
    assert found.stress == pytest.approx(full.stress, rel=0.03)
    assert np.corrcoef(pdist(found.coordinates), pdist(full.coordinates))[0, 1] > 0.98


def test_landmarks_make_no_clumps_in_a_set_that_has_none():
    found = embed(1 - np.eye(1500), embedding="landmark", landmarks=200)
    gaps = KDTree(found.coordinates).query(found.coordinates, 2)[0][:, 1]
    assert np.median(gaps) > 0.01  # points strewn at random over this disc would have 0.017


@pytest.mark.parametrize("method", ["mds", "landmark", "mds-sampled", "classical"])
def test_a_map_can_be_cancelled(on_demand, method):
    listener = Listener(patience=3)
    with monitored(listener), pytest.raises(Cancelled):
        embed(on_demand, embedding=method)
    assert listener.reports <= 4


def test_sampled_quality_measures_agree_with_exact_ones(stored, on_demand, monkeypatch):
    points = embed(stored, embedding="mds-anchors").coordinates
    exact = quality.assess(stored, points)
    errors, compared = quality.tree_errors(stored, points), quality.against_full_mds(stored, points)
    monkeypatch.setattr(quality, "_EXACT_UP_TO", 500)
    monkeypatch.setattr(spanning, "_SAMPLE", 500)
    for module in quality, spanning, comparison:
        monkeypatch.setattr(module, "_FULL_UP_TO", 600)
    sampled = quality.assess(on_demand, points)
    assert sampled.estimated and not exact.estimated
    assert sampled.trustworthiness == pytest.approx(exact.trustworthiness, abs=0.02)
    assert sampled.continuity == pytest.approx(exact.continuity, abs=0.02)
    assert np.corrcoef(quality.tree_errors(on_demand, points), errors)[0, 1] > 0.9
    assert quality.spanning_tree(on_demand).shape == (499, 2)
    roughly = quality.against_full_mds(on_demand, points)
    assert "sample of 600 trees" in str(roughly)
    assert roughly.stress == pytest.approx(compared.stress, rel=0.05)
    real, shown = quality.shepard_pairs(on_demand, points, 5000)
    assert len(real) == 5000
    assert np.sqrt(np.square(shown - real).sum() / np.square(real).sum()) == pytest.approx(
        compared.stress, rel=0.1
    )


def test_a_landmark_map_stands_still_as_it_grows_but_not_if_it_is_wrong(stored):
    before = embed(stored.subset(slice(1400)), embedding="landmark").coordinates
    initial = np.vstack([before, np.full((100, 2), np.nan)])
    grown = finished(mapping.start(stored, embedding="landmark", initial=initial))
    assert shift(before, grown.coordinates[:1400]) < 1e-3
    assert grown.stress < 1.01 * embed(stored).stress
    squashed = finished(mapping.start(stored, embedding="landmark", initial=initial * [1, 0.4]))
    assert squashed.stress < 1.02 * grown.stress

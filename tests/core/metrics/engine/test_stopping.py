"""Cancel must reach into a kernel, even in the middle of one pair."""

import threading

import numpy as np
import pytest

from sample_trees import ladder, random_set
from treesets.metrics import rearrangements
from treesets.metrics.engine.stopping import Watch
from treesets.metrics.measuring import distance
from treesets.providers.registry import provider
from treesets.runtime import progress
from treesets.runtime.errors import Cancelled


def test_cancel_raises_the_flag_of_running_work():
    monitor, seen = progress.Monitor(), []

    def work(flag):
        monitor.cancelled.set()
        for _ in range(1000):
            if flag[0] or threading.Event().wait(0.01):
                break
        seen.append(flag[0])

    with progress.monitored(monitor), pytest.raises(Cancelled):
        Watch().run(work, brief=False)
    assert seen == [1]


def test_an_error_in_watched_work_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        Watch().run(lambda flag: 1 / 0, brief=False)


@pytest.mark.parametrize("polytomies", [0, 0.3])
@pytest.mark.parametrize("metric", ["path", "quartet", "cid", "geodesic", "nni", "spr"])
def test_kernels_give_up_when_the_flag_is_raised(metric, polytomies):
    pairs = provider("metric", metric).bind({})(random_set(3, 30, polytomies=polytomies))
    rows, outs = np.arange(3), np.empty((2, 3, 3))
    for raised, out in enumerate(outs):
        pairs.fill_block(rows, rows, out, np.array([raised], np.uint8))
    assert (outs[0] != outs[1])[np.triu_indices(3, 1)].all()


def test_cancel_during_one_very_large_pair(monkeypatch):
    monitor, measure = progress.Monitor(), rearrangements._RearrangementPairs.measure

    def cancel_then_measure(*arguments):
        monitor.cancelled.set()
        measure(*arguments)

    monkeypatch.setattr(rearrangements._RearrangementPairs, "measure", cancel_then_measure)
    shuffled = ladder(30_000, np.random.default_rng(0).permutation(30_000))
    with progress.monitored(monitor), pytest.raises(Cancelled):
        distance(ladder(30_000), shuffled, "spr")

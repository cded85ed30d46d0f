import os
import socket
import sys
import threading

import numpy as np
import pytest

from sample_metrics import add_metric
from sample_trees import random_set, related_set
from treesets import TreesetsError, distances
from treesets.metrics.engine import dask_tiling, matrix
from treesets.runtime import progress
from treesets.runtime.errors import Cancelled, ProviderError

distributed = pytest.importorskip("distributed")
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
NO_WEB_PAGES = {"scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"}}


@pytest.fixture(scope="module")
def client():
    cluster = distributed.LocalCluster(n_workers=2, **LOOPBACK, **NO_WEB_PAGES)
    with cluster, distributed.Client(cluster, set_as_default=False) as client:
        yield client


class Watcher(progress.Monitor):
    """Does something once, when a few tiles are finished and others are not."""

    def __init__(self, action):
        super().__init__()
        self.action, self.acted = action, False

    def progress(self, task, done, total):
        if total and 3 <= done < total and not self.acted:
            self.acted = True
            self.action()


@pytest.mark.parametrize("metric", ["rf", "kf"])
def test_the_cluster_gives_the_same_values(client, metric, monkeypatch):
    trees = related_set(300, 12, moves=8)
    expected = np.asarray(distances(trees, metric))
    assert (np.asarray(distances(trees, metric, client=client)) == expected).all()
    monkeypatch.setattr(matrix, "MOST_STORED", 2)
    lazy = distances(trees, metric, client=client.scheduler.address)
    np.testing.assert_allclose(lazy.block(range(300), [4, 9]), expected[:, [4, 9]], 1e-12)


def test_the_cluster_prunes_pairs_into_shapes(client):
    trees, options = random_set(70, 12, missing=0.2), {"metric": "quartet", "taxa": "pairwise"}
    remote = distances(trees, **options, client=client)
    assert (np.asarray(remote) == np.asarray(distances(trees, **options))).all()


def test_the_command_takes_a_scheduler(client, cli, tmp_path):
    path = tmp_path / "genes.nwk"
    path.write_text("".join(tree.newick() for tree in random_set(30, 10, missing=0.2)))
    words = "distances", path, "--taxa", "pairwise"
    remote = cli(*words, "--scheduler", client.scheduler.address)
    assert (remote.returncode, remote.stdout) == (0, cli(*words).stdout)


def test_a_failure_on_a_worker_names_the_metric(client, monkeypatch):
    metric = add_metric(monkeypatch, "broken_on_workers")
    with pytest.raises(ProviderError, match="'sample' from lab failed: OSError"):
        distances(random_set(20, 4), metric, client=client)


def test_cancelling_leaves_the_cluster_usable(client, monkeypatch):
    monkeypatch.setattr(dask_tiling.DaskTiler, "tile_seconds", 0.05)
    watcher = Watcher(lambda: watcher.cancelled.set())
    with progress.monitored(watcher), pytest.raises(Cancelled):
        distances(random_set(100, 4), add_metric(monkeypatch, "slow"), client=client)
    assert len(distances(random_set(9, 6), client=client)) == 9


def test_killing_the_worker_that_holds_the_trees_changes_nothing(client, monkeypatch):
    monkeypatch.setattr(dask_tiling.DaskTiler, "tile_seconds", 0.05)
    trees, pids = random_set(20, 4), client.run(os.getpid)

    def kill():
        busiest = max(client.has_what().items(), key=lambda held: len(held[1]))[0]
        pytest.importorskip("psutil").Process(pids[busiest]).kill()

    with progress.monitored(watcher := Watcher(kill)):
        found = distances(trees, add_metric(monkeypatch, "slow"), client=client)
    totals = np.array([np.nansum(tree.lengths) for tree in trees])
    assert watcher.acted
    assert (np.asarray(found) == abs(totals[:, None] - totals)).all()


def test_losing_the_scheduler_is_an_error_and_not_a_hang():
    cluster = distributed.LocalCluster(n_workers=0, **LOOPBACK, **NO_WEB_PAGES)
    with cluster, distributed.Client(cluster, set_as_default=False) as client:
        monitor, warnings = progress.Monitor(), []

        def lose_scheduler(message):
            warnings.append(message)
            threading.Timer(0.3, client.shutdown).start()

        monitor.warn = lose_scheduler
        with progress.monitored(monitor), pytest.raises(TreesetsError, match="Dask"):
            distances(random_set(9, 6), client=client)
    assert "no workers" in warnings[0]


def test_a_scheduler_that_is_not_there(monkeypatch):
    monkeypatch.setattr(dask_tiling, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # held, but not listening
        with pytest.raises(TreesetsError, match="Cannot reach a Dask scheduler"):
            distances(random_set(3, 4), client=f"tcp://127.0.0.1:{ours.getsockname()[1]}")


def test_without_dask_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(TreesetsError, match=r"treesets\[cluster\]"):
        distances(random_set(3, 4), client="unused")

import threading

import pytest

from treesets.io.trees.reading import parse
from treesets.runtime import progress
from treesets.windows.framework import jobs as module
from treesets.windows.framework.jobs import Jobs


def new_jobs(say=print):
    lock = threading.Condition()

    def touch():
        with lock:
            lock.notify_all()

    def locked_say(message):
        with lock:
            say(message)

    return lock, Jobs(lock, touch, locked_say)


def test_a_quick_job_arrives_before_the_next_frame(monkeypatch):
    monkeypatch.setattr(module, "_MOMENT", 60)
    (lock, jobs), results = new_jobs(), []
    with lock:
        jobs.start("quick", lambda: 7, results.append)
        jobs.give_a_moment()
        assert results == [7]


def test_a_slow_job_does_not_hold_the_frame_back():
    (lock, jobs), release = new_jobs(), threading.Event()
    with lock:
        jobs.start("slow", release.wait)
        jobs.give_a_moment()
        assert jobs.busy("slow")
    release.set()


@pytest.mark.parametrize("tell", [progress.report, progress.warn, progress.note])
def test_a_job_that_indexes_the_trees_never_waits_for_a_view_that_wants_the_index(
    monkeypatch, tell
):
    monkeypatch.setattr(module, "_REDRAW_INTERVAL", -1)
    said, trees = [], parse("((a,b),c,d);")
    (lock, jobs), inside, told = new_jobs(said.append), threading.Event(), threading.Event()

    def index():
        inside.set()
        tell("Indexing")
        told.set()
        return 7

    with lock:
        jobs.start("index", lambda: trees.derived("index", index))
        assert inside.wait(60) and told.wait(5)
        assert trees.derived("index", list) == 7
        jobs.wait()
    assert said == ([] if tell is progress.report else ["Indexing"])

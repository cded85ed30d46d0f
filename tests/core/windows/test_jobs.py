import threading

from treesets.windows.framework import jobs as module
from treesets.windows.framework.jobs import Jobs


def new_jobs():
    lock = threading.Condition()

    def touch():
        with lock:
            lock.notify_all()

    return lock, Jobs(lock, touch, print)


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

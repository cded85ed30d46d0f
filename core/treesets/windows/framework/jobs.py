"""A view's long work, done on other threads while the view goes on answering."""

import os
import threading
import time
import traceback
from collections import deque
from collections.abc import Callable
from typing import Any, TypeVar

from treesets.runtime import progress
from treesets.runtime.errors import Cancelled, TreesetsError, explain

Result = TypeVar("Result")

STOPPED = "Stopped before it was finished."
_REDRAW_INTERVAL = 0.1
_PATIENCE = 0.1  # seconds for which a message waits for the view, before it is kept for later
_MOMENT = 0.01  # seconds, less than a frame takes to paint


class _Job(progress.Monitor):
    """It never waits long for the view's lock while it works.

    It may hold the lock of a tree set, and whoever has the view may be waiting for that very set.
    """

    def __init__(
        self, jobs: "Jobs", work: Callable[[], Any], done: Callable[[Any], None], endless: bool
    ) -> None:
        super().__init__(jobs.threads)
        self.jobs, self.work, self.done, self.endless = jobs, work, done, endless
        self.task: tuple[str, float | None] = ("Working", None)
        self.began = self._shown = time.monotonic()
        self._unsaid: deque[str] = deque()

    def progress(self, task: str, done: float, total: float | None) -> None:
        self.task = (task, done / total if total else None)
        if not self.endless and time.monotonic() - self._shown > _REDRAW_INTERVAL:
            self._shown = time.monotonic()
            self._show(patience=0)

    def warn(self, message: str) -> None:
        self._unsaid.append(message)
        self._show(patience=_PATIENCE)

    note = warn

    def _show(self, patience: float) -> None:
        if self.jobs.lock.acquire(timeout=patience):
            try:
                self.say_the_rest()
                self.jobs.touch()
            finally:
                self.jobs.lock.release()

    def say_the_rest(self) -> None:
        """Call it with the view's lock."""
        while self._unsaid:
            self.jobs.say(self._unsaid.popleft())


class Jobs:
    """Each slot, such as "distances", runs one job at a time, and only the newest one matters.

    Call every method with the view's lock held. `work` runs without it, and `done` with it.
    """

    def __init__(
        self,
        lock: threading.Condition,
        touch: Callable[[], None],
        say: Callable[[str], None],
        worded: Callable[[str], str] = str,
    ) -> None:
        self.touch, self.say, self._worded = touch, say, worded
        self.threads: int | None = None
        self.scheduler: str | None = None
        """The address of a Dask cluster for distances."""
        self.failures: dict[str, str] = {}
        """Why each slot's last job gave no result."""
        self.setbacks: dict[str, str] = {}
        """Failures after which the view went back to what it had. A wait raises each only once."""
        self.waiters = 0
        self.lock = lock
        self._running: dict[str, _Job] = {}
        self._queued: dict[str, _Job] = {}

    def start(
        self,
        slot: str,
        work: Callable[[], Result],
        done: Callable[[Result], None] = lambda result: None,
        *,
        patient: bool = False,
        endless: bool = False,
    ) -> None:
        """A `patient` job lets the one before it finish. Nobody waits for an `endless` one."""
        if not patient:
            self.cancel(slot)
        self.failures.pop(slot, None)
        self.setbacks.pop(slot, None)
        self._queued[slot] = _Job(self, work, done, endless)
        if slot not in self._running:
            self._running[slot] = self._queued.pop(slot)
            threading.Thread(target=self._serve, args=[slot], name=slot, daemon=True).start()

    def run(self, slot: str, work: Callable[[], Result]) -> Result:
        """Do work for a command, which waits for it without holding the view up."""
        results: list[Result] = []
        self.wait(slot, raising=False)
        self.start(slot, work, results.append)
        try:
            self.wait(slot)
        finally:
            self.cancel(slot)
        if not results:
            raise Cancelled
        return results[0]

    def cancel(self, *slots: str) -> None:
        for slot in slots:
            self._queued.pop(slot, None)
            self.failures.pop(slot, None)
            if slot in self._running:
                self._running[slot].cancelled.set()

    def stop(self, endless_too: bool = False) -> None:
        """Cancel everything, at the user's wish."""
        for slot, job in list(self._running.items()):
            if self.busy(slot) and (endless_too or not job.endless):
                self.cancel(slot)
                self.failures[slot] = STOPPED

    def busy(self, slot: str) -> bool:
        job = self._running.get(slot)
        return slot in self._queued or (job is not None and not job.cancelled.is_set())

    def _awaited(self, slots: tuple[str, ...]) -> list[_Job]:
        names = [slot for slot in slots or self._running if self.busy(slot)]
        return [self._running[slot] for slot in names if not self._running[slot].endless]

    def status(self, older_than: float = 0) -> tuple[str, float | None] | None:
        """What the oldest job is doing, and the share that it has done."""
        jobs = [job for job in self._awaited(()) if time.monotonic() - job.began >= older_than]
        return min(jobs, key=lambda job: job.began).task if jobs else None

    def wait(self, *slots: str, raising: bool = True) -> None:
        """Give up the lock until these slots, or all, are idle. Then raise the first failure."""
        self.waiters += 1
        try:
            while jobs := self._awaited(slots):
                task, share = jobs[0].task
                progress.report(task, share or 0, None if share is None else 1)
                self.lock.wait(0.05)
        finally:
            self.waiters -= 1
        if raising:
            for slot in slots or list(self.setbacks):
                if slot in self.setbacks:
                    raise TreesetsError(self.setbacks.pop(slot))
            self.raise_failure(*(slots or self.failures))

    def give_a_moment(self) -> None:
        """Let jobs that have only just begun finish if they are quick, to save a frame."""
        if jobs := self._awaited(()):
            newest = max(jobs, key=lambda job: job.began)
            left = newest.began + _MOMENT - time.monotonic()
            self.lock.wait_for(lambda: newest not in self._running.values(), left)

    def raise_failure(self, *slots: str) -> None:
        for slot in slots:
            if slot in self.failures:
                raise TreesetsError(self.failures[slot])

    def _serve(self, slot: str) -> None:
        while True:
            job = self._running[slot]
            failure = self._attempt(job)
            with self.lock:
                job.say_the_rest()
                if failure and not job.cancelled.is_set() and slot not in self._queued:
                    self.failures[slot] = self._worded(failure)
                self.touch()
                if slot not in self._queued:
                    del self._running[slot]
                    return
                self._running[slot] = self._queued.pop(slot)

    def _attempt(self, job: _Job) -> str | None:
        try:
            with progress.monitored(job):
                result = job.work()
                with self.lock:
                    job.say_the_rest()
                    if not job.cancelled.is_set():
                        job.done(result)
        except Cancelled:
            return STOPPED
        except BaseException as error:  # a provider may even call sys.exit
            if os.environ.get("TREESETS_DEBUG") and not isinstance(error, TreesetsError):
                traceback.print_exc()
            return explain(error)
        return None


def pause(seconds: float) -> None:
    """Sleep inside a job, unless or until it is cancelled."""
    if progress.current().cancelled.wait(max(seconds, 0)):
        raise Cancelled

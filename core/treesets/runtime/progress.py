"""Progress, warnings and cancelling, between long work and whoever is waiting for it."""

import os
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from treesets.runtime.errors import Cancelled, TreesetsWarning

COMPILING = "Compiling for this computer (first use only)"
"""The task that is reported whenever a kernel has to be compiled."""


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Monitor:
    """The waiting side. This one is silent; the command line and the windows subclass it."""

    def __init__(self, threads: int | None = None) -> None:
        self.threads = threads or _cores()
        self.cancelled = threading.Event()

    def progress(self, task: str, done: float, total: float | None) -> None:
        """`done` of `total` units are finished. `total` is None when it is not known."""

    def warn(self, message: str) -> None:
        warnings.warn(message, TreesetsWarning, stacklevel=4)

    def note(self, message: str) -> None:
        """A choice was made for the user, who may like to know."""

    def close(self) -> None:
        """No more progress is coming for now."""


_current: ContextVar[Monitor | None] = ContextVar("monitor", default=None)


def current() -> Monitor:
    return _current.get() or Monitor()


@contextmanager
def monitored(monitor: Monitor) -> Iterator[None]:
    """Send the reports of this thread, and of the tiles it starts, to `monitor`."""
    token = _current.set(monitor)
    try:
        yield
    finally:
        _current.reset(token)


class _Held(Monitor):
    def __init__(self, outer: Monitor) -> None:
        self.threads, self.cancelled, self.outer = outer.threads, outer.cancelled, outer
        self.messages: list[tuple[Callable[[str], None], str]] = []

    def progress(self, task: str, done: float, total: float | None) -> None:
        self.outer.progress(task, done, total)

    def warn(self, message: str) -> None:
        self.messages.append((warn, message))

    def note(self, message: str) -> None:
        self.messages.append((note, message))


@contextmanager
def held() -> Iterator[list[tuple[Callable[[str], None], str]]]:
    """Keep warnings and notes back, each with the function that would say it."""
    with monitored(monitor := _Held(current())):
        yield monitor.messages


def report(task: str, done: float = 0, total: float | None = None) -> None:
    """Tell the monitor how far the work is. Raises `Cancelled` if it was asked to stop."""
    monitor = current()
    if monitor.cancelled.is_set():
        raise Cancelled
    monitor.progress(task, done, total)


def warn(message: str) -> None:
    current().warn(message)


def note(message: str) -> None:
    current().note(message)

"""Progress and warnings on standard error."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from treesets.runtime.progress import COMPILING, Monitor, monitored
from treesets_plugin.head_start import HeadStart

_PATIENCE = 0.5  # seconds before a task is worth showing
_LOG_INTERVAL = 10.0  # seconds between progress lines where there is no terminal to redraw


class Terminal(Monitor):
    """A progress bar on a terminal; an occasional line in a log file."""

    def __init__(self, threads: int | None = None, quiet: bool = False, command: str = "") -> None:
        super().__init__(threads)
        self.head_start = HeadStart(command if self.threads > 1 else "")
        self._quiet = quiet
        self._lock = threading.RLock()
        self._began = time.monotonic()
        self._logged: dict[str, float] = {}
        self._said: set[str] = set()
        self._bar: Any = None
        self._task = ""

    def progress(self, task: str, done: float, total: float | None) -> None:
        if task == COMPILING:
            self.head_start.begin()
        now = time.monotonic()
        if self._quiet or now - self._began < _PATIENCE:
            return
        with self._lock:
            if sys.stderr.isatty():
                self._draw(task, done, total)
            elif task not in self._logged or (total and now - self._logged[task] > _LOG_INTERVAL):
                self._logged[task] = now
                if total is None or done < total:
                    share = f": {done / total:.0%}" if total and done else ""
                    print(f"{task}{share}", file=sys.stderr, flush=True)

    def _draw(self, task: str, done: float, total: float | None) -> None:
        from rich.console import Console
        from rich.markup import escape
        from rich.progress import Progress

        if self._bar is None:
            self._bar = Progress(
                console=Console(stderr=True), transient=True, redirect_stdout=False
            )
            self._bar.start()
        if task != self._task or not self._bar.task_ids:
            for old in self._bar.task_ids:
                self._bar.remove_task(old)
            self._bar.add_task(escape(task), total=total)
            self._task = task
        self._bar.update(self._bar.task_ids[0], completed=done, total=total)

    def warn(self, message: str) -> None:
        self._say(f"Warning: {message}")

    def note(self, message: str) -> None:
        if not self._quiet:
            self._say(message)

    def _say(self, line: str) -> None:
        with self._lock:
            if line not in self._said:
                self._said.add(line)
                self.close()
                print(line, file=sys.stderr, flush=True)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.stop()
            self._bar = None


@contextmanager
def terminal(threads: int | None = None, quiet: bool = False, command: str = "") -> Iterator[None]:
    monitor = Terminal(threads, quiet, command)
    try:
        with monitored(monitor):
            monitor.head_start.begin_if_first_run()
            yield
    except KeyboardInterrupt:
        monitor.cancelled.set()
        raise
    finally:
        monitor.head_start.end()
        monitor.close()

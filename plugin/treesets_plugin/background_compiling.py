"""The compiling that `treesets install` leaves running, in a process of its own.

That process holds a lock that the system releases however it ends, so there is never a second. It
goes on only while a second file exists, so stopping it needs no signal and no process id. Other
processes never wait for it: they find a kernel in the cache, whole, or compile it themselves.
"""

import _thread
import hashlib
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from platformdirs import user_cache_path

from treesets.runtime import progress
from treesets.runtime.errors import explain
from treesets.runtime.process_settings import tune_process

_LONGEST = 1800  # seconds, in case another package's provider never returns
_PATIENCE = 5  # seconds to wait for it to start or to stop


def _file(suffix: str) -> Path:
    """Each Python has its own kernels to compile, and so its own files."""
    python = hashlib.sha256(os.fsencode(sys.prefix)).hexdigest()[:12]
    return user_cache_path("treesets") / "compiling" / f"{python}.{suffix}"


def _try_lock(file: BinaryIO) -> bool:
    """Take the lock until `file` is closed. False if it is taken; OSError if there are no locks."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True


def is_running() -> bool:
    try:
        with _file("lock").open("r+b") as lock:
            return not _try_lock(lock)
    except OSError:
        return False


def start() -> bool:
    """Start it unless it is running. Returns whether it can run here."""
    try:
        _file("lock").parent.mkdir(parents=True, exist_ok=True)
        _file("wanted").touch()
        with _file("lock").open("ab") as lock:
            if not _try_lock(lock):
                return True
        apart = 0
        if sys.platform == "win32":
            apart = subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP
            apart |= subprocess.IDLE_PRIORITY_CLASS
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            cwd=Path.home(),  # so that the folder we were started in can be removed
            start_new_session=True,
            creationflags=apart,
        )
    except OSError:
        return False
    threading.Thread(target=process.wait, daemon=True).start()
    deadline = time.monotonic() + _PATIENCE
    while process.returncode is None and not is_running() and time.monotonic() < deadline:
        time.sleep(0.02)
    return not process.returncode


def stop() -> None:
    """Stop the compiling for any Python, as the modules that it was for are one for the user."""
    with suppress(OSError):  # a cache that cannot be written, where none has started
        for wanted in _file("wanted").parent.glob("*.wanted"):
            wanted.unlink(missing_ok=True)
    deadline = time.monotonic() + _PATIENCE
    while is_running() and time.monotonic() < deadline:
        time.sleep(0.05)
    with suppress(OSError):
        _file("log").unlink()


def failures() -> list[str]:
    """What went wrong in the latest run, which had no terminal to say it on."""
    try:
        return _file("log").read_text("utf-8").splitlines()
    except OSError:
        return []


class _Unattended(progress.Monitor):
    def warn(self, message: str) -> None:
        with _file("log").open("a", encoding="utf-8") as log:
            print(message, file=log)


def _interrupt_when_unwanted() -> None:
    """An interrupt lets locks and scratch files be cleared away. Only then is force used."""
    deadline = time.monotonic() + _LONGEST
    while _file("wanted").exists() and time.monotonic() < deadline:
        time.sleep(0.2)
    _thread.interrupt_main()
    time.sleep(_PATIENCE - 1)
    os._exit(1)


def _compile_all() -> None:
    from treesets.drawing.text import typeface
    from treesets.warming import warm_up
    from treesets_plugin.head_start import STAGES, run_stages

    typeface()  # what a map in Mesquite needs comes first
    run_stages(*STAGES["explore"])
    warm_up()


def _main() -> None:
    with _file("lock").open("ab") as lock:
        if not _try_lock(lock):
            time.sleep(0.01)  # whoever has it may only be looking
            if not _try_lock(lock):
                return
        if sys.platform != "win32":  # there it was started with a low priority
            os.nice(19)
        tune_process()
        _file("log").unlink(missing_ok=True)
        signal.signal(signal.SIGINT, signal.default_int_handler)  # a parent may have ignored it
        threading.Thread(target=_interrupt_when_unwanted, daemon=True).start()
        with progress.monitored(monitor := _Unattended()), suppress(KeyboardInterrupt):
            try:
                _compile_all()
            except Exception as error:
                monitor.warn(f"Compiling stopped. {explain(error)}")
        os._exit(0)  # with the lock still held, so that whoever waits for it finds us gone


if __name__ == "__main__":
    _main()

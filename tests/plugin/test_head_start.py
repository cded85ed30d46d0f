"""The second process of a first run. benchmarks/first_minutes.py times it, and compares outputs."""

import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from treesets.runtime import progress
from treesets_plugin import head_start
from treesets_plugin.cli.terminal import terminal

SNAILS = sorted(Path(__file__).parents[2].glob("examples/snails.run?.t"))
# Prints each kernel that Python called, with its types, when the code after it has run.
KERNELS = """
import atexit, sys
from numba.core.dispatcher import Dispatcher
asked, usual = [], Dispatcher._compile_for_args
def noting(kernel, *arguments):
    asked.append(f"{kernel.py_func.__qualname__}{[*map(kernel.typeof_pyval, arguments)]}")
    return usual(kernel, *arguments)
Dispatcher._compile_for_args = noting
atexit.register(lambda: print(*asked, sep="\\n"))
"""


def kernels(code, *arguments):
    words = [sys.executable, "-c", KERNELS + code, *map(str, arguments)]
    return set(subprocess.check_output(words, text=True).splitlines())


def others():
    return [p for p in psutil.Process().children() if head_start.__name__ in p.cmdline()]


def test_the_toy_trees_ask_for_the_kernels_of_a_real_map(tmp_path):
    command = "from treesets_plugin.cli import main; main()"
    real = kernels(command, "map", *SNAILS, "--out", tmp_path / "map", "--quiet", "--threads", 1)
    toy = kernels("from treesets_plugin.head_start import *; run_stages(*STAGES['map'])")
    assert len(toy - real) <= 2, toy - real
    assert len(toy & real) > len(real) / 2


def test_every_stage_runs():
    for stage in set().union(*head_start.STAGES.values()):
        with progress.monitored(monitor := progress.Monitor()):
            monitor.warn = monitor.note = pytest.fail
            head_start.run_stages(stage)


@pytest.mark.parametrize(
    ("command", "threads", "expected"), [("consensus", 2, 1), ("consensus", 1, 0), ("info", 2, 0)]
)
def test_it_starts_once_when_needed_and_ends_with_the_command(
    command, threads, expected, tmp_path, monkeypatch
):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    with terminal(threads, True, command):
        assert len(others()) == expected
    assert not others()

    (tmp_path / "trees").mkdir()
    (tmp_path / "trees/a.nbc").touch()
    with terminal(threads, True, command):
        assert not others()
        for _ in range(2):
            progress.report(progress.COMPILING)
        assert len(others()) == expected
    assert not others()


def test_it_ends_when_a_killed_command_leaves_its_pipe(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    words = [sys.executable, "-m", head_start.__name__, "summary"]
    assert subprocess.run(words, input=b"", timeout=60).returncode == 0
    assert not list(tmp_path.rglob("*.nbc"))

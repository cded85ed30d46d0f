"""What a newcomer waits for, with an empty home folder and nothing compiled.

Each first run must write the same files as a later one. The install needs Mesquite and a JDK.
"""

import compileall
import os
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path
from unittest.mock import patch

import treesets
import treesets_plugin
from timing import duration, print_table
from tree_sets import real_file
from treesets_plugin import background_compiling
from treesets_plugin.mesquite_folder import find_mesquite
from whole_process import run

HEADER = "Command", "First run", "Later runs"
SNAILS = sorted(Path(__file__).resolve().parents[1].glob("examples/snails.run?.t"))


@contextmanager
def newcomer() -> Iterator[Path]:
    """Yields an empty folder to work in."""
    with tempfile.TemporaryDirectory() as home:
        places = "HOME", "USERPROFILE", "XDG_CACHE_HOME", "MPLCONFIGDIR", "NUMBA_CACHE_DIR"
        (work := Path(home, "work")).mkdir()
        with patch.dict(os.environ, dict.fromkeys(places, home)), chdir(work):
            yield work


def contents(folder: Path) -> dict[Path, bytes]:
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def first_and_later(name: str, *arguments: object) -> tuple[str, ...]:
    with newcomer() as work:
        first, _ = run(*arguments, "--quiet")
        written = contents(work)
        later, _ = run(*arguments, "--quiet", repeats=2)
        assert written and contents(work) == written, f"{name} wrote other files the second time"
    return name, duration(first), duration(later)


def install_rows() -> Iterator[tuple[str, ...]]:
    try:
        install = "install", "--mesquite", find_mesquite().path
    except treesets.TreesetsError as lack:
        print(f"The install is not measured. {lack}", file=sys.stderr)
        return
    with newcomer():
        try:
            first, _ = run(*install)
            began = time.perf_counter()
            while background_compiling.is_running():
                time.sleep(0.2)
            compiling = time.perf_counter() - began
            assert not background_compiling.failures()
            later, _ = run(*install)
        finally:
            background_compiling.stop()
    yield "`install`", duration(first), duration(later)
    yield "Its compiling in the background", duration(compiling), ""


def rows() -> Iterator[tuple[str, ...]]:
    for package in (treesets, treesets_plugin):  # as pip leaves them
        compileall.compile_dir(package.__path__[0], quiet=1)
    rana = real_file("mesquite_rana.nexus"), "--scores", real_file("mesquite_rana.scores")
    yield first_and_later("`map` of the snails", "map", *SNAILS)
    yield first_and_later("`map` of the Rana trees", "map", *rana)
    yield first_and_later("`disputes` of the snails", "disputes", *SNAILS, "--out", "disputes")
    yield first_and_later("`consensus` of the snails", "consensus", *SNAILS, "-o", "summary.tre")
    yield from install_rows()


if __name__ == "__main__":
    print_table("The first minutes", HEADER, rows())

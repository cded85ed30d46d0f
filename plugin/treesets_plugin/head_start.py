"""Compiling on a second core while a command's first run compiles on its own.

numba compiles one kernel at a time in a process, and a first run is mostly that. So when a command
has to compile, a second process runs its later stages on toy trees, and leaves their kernels in the
cache. The command never waits for it, and compiles whatever it does not find there.
"""

import os
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import treesets
from treesets.runtime import progress
from treesets.runtime.process_settings import tune_process

if TYPE_CHECKING:
    from treesets.trees.tree_set import TreeSet

# The command begins with the reader, which takes as long as the summary does here. After that the
# order differs from the command's, so that the two are seldom at the same kernel.
STAGES = {
    "map": ("summary", "embedding", "rogues", "distances"),
    "explore": ("summary", "embedding", "distances"),
    "disputes": ("summary", "disputes"),
    "consensus": ("summary",),
    "support": ("summary",),
    "ages": ("summary",),
    "heatmap": ("distances",),
    "distances": ("distances",),
}

_DRAWING = ("map", "disputes")


def _nothing_is_compiled() -> bool:
    """A guess that does not wait for numba's import. False where the cache's place is not plain."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return not any(Path(chosen).glob("*/*.nbc"))
    reader = Path(treesets.__file__).parent / "io/trees"
    return os.access(reader, os.W_OK) and not any(reader.glob("__pycache__/*.nbc"))


class HeadStart:
    """The second process of one command. It starts at most once, and ends with the command."""

    def __init__(self, command: str) -> None:
        self._draws = command in _DRAWING
        self._stages = STAGES.get(command, ())
        self._process: subprocess.Popen[bytes] | None = None

    def begin_if_first_run(self) -> None:
        """Begin a second before the first kernel would show the need."""
        if self._stages and _nothing_is_compiled():
            self.begin()
            if self._draws:  # matplotlib's first search for fonts would come last, on one core
                from treesets.drawing.text import typeface

                typeface()

    def begin(self) -> None:
        stages, self._stages = self._stages, ()
        if stages:
            with suppress(OSError):  # the command then does all the compiling
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-m", __name__, *stages],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                )

    def end(self) -> None:
        self._stages = ()
        if self._process is not None:
            with self._process:
                self._process.kill()


def _toy_trees() -> "TreeSet":
    """Ladders with some neighbours swapped and one taxon adrift, made without any kernel."""
    import numpy as np

    from treesets.trees.tree_set import TreeSet

    count, taxa, generator = 40, 12, np.random.default_rng(0)
    parents = np.array([-1, *np.repeat(np.arange(0, 2 * taxa - 4, 2), 2), 2 * taxa - 6])
    places = np.arange(taxa) + generator.normal(0, 0.5, (count, taxa))
    places[:, 0] = generator.uniform(0, taxa, count)
    taxon_ids = np.full((count, len(parents)), -1, np.int32)
    taxon_ids[:, ~np.isin(np.arange(len(parents)), parents)] = np.argsort(places)
    return TreeSet.from_arrays(
        np.tile(parents, count).astype(np.int32),
        np.ones(taxon_ids.size),
        taxon_ids.ravel(),
        np.arange(count + 1) * len(parents),
        [f"t{taxon}" for taxon in range(taxa)],
    )


def run_stages(*stages: str) -> None:
    """Do the named stages of a command on toy trees, which compiles their kernels."""
    import numpy as np

    trees, line = _toy_trees(), np.arange(40.0)
    work = {
        "summary": lambda: treesets.consensus(trees),
        "distances": lambda: np.asarray(treesets.distances(trees)),
        "embedding": lambda: treesets.embed(np.sqrt(abs(line[:, None] - line))),
        "rogues": lambda: treesets.find_rogues(treesets.without_taxa(trees, ["t0"])),
        "disputes": lambda: treesets.find_disputes(trees),
    }
    with progress.held():
        for stage in stages:
            work[stage]()


def _end_with_the_command() -> None:
    os.read(0, 1)  # the pipe closes however the command ends
    os._exit(0)


if __name__ == "__main__":
    tune_process()
    threading.Thread(target=_end_with_the_command, daemon=True).start()
    run_stages(*sys.argv[1:])
    os._exit(0)

"""What a user waits for: whole `treesets` processes, from start to exit.

A unit is the time that rapidtrees takes to read 4,000 `posterior` trees of 300 taxa and compute
their RF matrix. `--large` adds 14,000 trees of 1,000 taxa and a million of 50, which takes several
minutes and gigabytes. `--rf` leaves out the dear metrics.

A child's peak memory is never less than its parent's. So the table in units comes last, and imports
what it needs only then.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from timing import best_of, duration, print_table
from tree_sets import real_file, tree_file

HEADER = "Command", "Time", "Peak memory"
TREES, TAXA = 4000, 300

Case = tuple[Path, dict[str, str]]
"""A file, and the options of its map."""


def run(*arguments: object, repeats: int = 1, **environment: str) -> tuple[float, float]:
    """`run_program` for a command of treesets."""
    ours = sys.executable, "-m", "treesets_plugin"
    return run_program(*ours, *arguments, repeats=repeats, **environment)


def run_program(*words: object, repeats: int = 1, **environment: str) -> tuple[float, float]:
    """The least time in seconds, and the peak memory in gigabytes."""
    command = list(map(str, words))
    # An installed package has its bytecode, so a checkout must be allowed to keep it too.
    settings = os.environ | {"PYTHONDONTWRITEBYTECODE": ""} | environment
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, env=settings)
        _, status, usage = os.wait4(process.pid, 0)
        times.append(time.perf_counter() - start)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            sys.exit(f"Failed: {' '.join(command)}")
    return min(times), usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9


def row(name: str, measured: tuple[float, float]) -> tuple[str, ...]:
    return name, duration(measured[0]), f"{measured[1]:.2f} GB"


def map_islands(trees: int, taxa: int, out: Path) -> tuple[float, float]:
    """Map a generated set, and check that each tree has a place and is on its own island."""
    measured = run("map", tree_file("posterior", trees, taxa), "--out", out, "--quiet")
    table = np.loadtxt(out / "coordinates.tsv", delimiter="\t", skiprows=1, usecols=(2, 3, 4))
    assert len(table) == json.loads((out / "summary.json").read_text())["trees"] == trees
    assert np.isfinite(table).all() and (table[:, 2] == np.arange(trees) % 3 + 1).all()
    return measured


def rows(work: Path, large: bool) -> Iterator[tuple[str, ...]]:
    yield row("`treesets --help`", run("--help", repeats=5))
    rana = "map", real_file("mesquite_rana.nexus"), "--scores", real_file("mesquite_rana.scores")
    options = "--out", work / "rana", "--quiet"
    empty = {"NUMBA_CACHE_DIR": str(work / "numba"), "MPLCONFIGDIR": str(work / "matplotlib")}
    yield row("`map` of the Rana trees, first run ever", run(*rana, *options, **empty))
    yield row("`map` of the Rana trees", run(*rana, *options, repeats=3, **empty))
    map_islands(15_000, 50, work / "warm")  # compiles what only large sets use
    yield row("`map`, 100,000 x 100", map_islands(100_000, 100, work / "large"))
    if large:
        yield row("`map`, 14,000 x 1,000", map_islands(14_000, 1000, work / "large"))
        for trees in (100_000, 1_000_000):
            yield row(f"`map`, {trees:,} x 50", map_islands(trees, 50, work / "large"))


def dear_cases() -> list[Case]:
    from genes import gene_file

    posterior, genes = tree_file("posterior", TREES, TAXA), gene_file(TREES, TAXA, (10, 120))
    return [
        (posterior, {"metric": "cid"}),
        (posterior, {"metric": "cid", "embedding": "landmark"}),
        (posterior, {"metric": "quartet"}),
        (genes, {"taxa": "pairwise"}),
    ]


def flags(options: dict[str, str]) -> list[str]:
    return [word for name, value in options.items() for word in (f"--{name}", value)]


def unit_rows(out: Path, dear: bool) -> Iterator[list[str]]:
    from rf import lines_of, peer

    posterior = tree_file("posterior", TREES, TAXA)
    unit = by_rf = math.inf
    for _ in range(6):  # by turns, since a shared machine has slow spells
        unit = min(unit, best_of(lambda: peer(lines_of(posterior), "rf"), 1, False)[0])
        by_rf = min(by_rf, run("map", posterior, "--out", out, "--quiet")[0])
    yield ["rapidtrees, the RF matrix alone", duration(unit), "1", "all"]
    yield ["`--metric rf`", duration(by_rf), f"{by_rf / unit:.1f}", "all"]
    for file, options in dear_cases() if dear else ():
        # The first of the two may have to compile.
        seconds = run("map", file, *flags(options), "--out", out, "--quiet", repeats=2)[0]
        pairs = json.loads((out / "summary.json").read_text())["sampled_pairs"]
        share = f"{pairs['measured'] / pairs['pairs']:.1%}" if pairs else "all"
        yield [f"`{' '.join(flags(options))}`", duration(seconds), f"{seconds / unit:.1f}", share]


def main() -> None:
    with tempfile.TemporaryDirectory() as work:
        print_table("Whole processes", HEADER, rows(Path(work), "--large" in sys.argv[1:]))
        print_table(
            f"`treesets map` of {TREES:,} trees of {TAXA} taxa",
            ["Options", "Time", "Units", "Pairs measured"],
            unit_rows(Path(work) / "units", "--rf" not in sys.argv[1:]),
        )


if __name__ == "__main__":
    main()

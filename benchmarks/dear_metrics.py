"""Maps by metrics that are too dear for all pairs: whole processes, and a window's first picture.

A unit is the time that rapidtrees takes to read the `posterior` set and compute its RF matrix.
"""

import json
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from genes import gene_file
from rf import lines_of, peer
from timing import best_of, duration, print_table
from tree_sets import ROOT, tree_file
from whole_process import run

sys.path.append(str(ROOT / "tests"))

from browser import chromium
from web_page import Page, served

TREES, TAXA = 4000, 300


def cases() -> list[tuple[Path, dict[str, str]]]:
    posterior, genes = tree_file("posterior", TREES, TAXA), gene_file(TREES, TAXA, (10, 120))
    return [
        (posterior, {"metric": "cid"}),
        (posterior, {"metric": "cid", "embedding": "landmark"}),
        (posterior, {"metric": "quartet"}),
        (genes, {"taxa": "pairwise"}),
    ]


def flags(options: dict[str, str]) -> list[str]:
    return [word for name, value in options.items() for word in (f"--{name}", value)]


def process_rows(out: Path) -> Iterator[list[str]]:
    unit = best_of(lambda: peer(lines_of(tree_file("posterior", TREES, TAXA)), "rf"), 3)[0]
    for file, options in cases():
        seconds = run("map", file, *flags(options), "--out", out, "--quiet", repeats=2)[0]
        pairs = json.loads((out / "summary.json").read_text())["sampled_pairs"]
        share = f"{pairs['measured'] / pairs['pairs']:.1%}" if pairs else "all"
        yield [f"`{' '.join(flags(options))}`", duration(seconds), f"{seconds / unit:.0f}", share]


def window_rows() -> Iterator[list[str]]:
    """From the command to open the file, in a warm process, until the page has painted it."""
    with chromium() as browser:
        for file, options in cases():
            for _ in range(2):
                began = time.perf_counter()
                with served(file, **options) as server:
                    browser.get(server.address)
                    page, times = Page(browser), []
                    for words in "A first sketch", "Stress":
                        while not any(words in text for text in page.labels()):
                            time.sleep(0.05)
                        times.append(duration(time.perf_counter() - began))
            yield [f"`{' '.join(flags(options))}`", *times]


def main() -> None:
    size = f"{TREES:,} trees of {TAXA} taxa"
    with tempfile.TemporaryDirectory() as out:
        header = ["Options", "Time", "Units", "Pairs measured"]
        print_table(f"`treesets map` of {size}", header, process_rows(Path(out)))
    header = ["Options", "First picture", "All measured"]
    print_table(f"The map of {size} in Chromium", header, window_rows())


if __name__ == "__main__":
    main()

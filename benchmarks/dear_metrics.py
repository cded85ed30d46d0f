"""How soon a window shows a map by a metric that is too dear for all pairs."""

import re
import sys
import time
from collections.abc import Iterator

from timing import duration, print_table
from tree_sets import ROOT
from whole_process import TAXA, TREES, dear_cases, flags

sys.path.append(str(ROOT / "tests"))

from browser import chromium
from web_page import Page, served


def window_rows() -> Iterator[list[str]]:
    """From the command to open the file, in a warm process, until the page has painted it."""
    with chromium() as browser:
        for file, options in dear_cases():
            for _ in range(2):
                began = time.perf_counter()
                with served(file, **options) as server:
                    browser.get(server.address)
                    page, times = Page(browser), []
                    for words in "A first sketch|Stress", "Stress":
                        while not re.search(words, " ".join(page.labels())):
                            time.sleep(0.05)
                        times.append(duration(time.perf_counter() - began))
            yield [f"`{' '.join(flags(options))}`", *times]


def main() -> None:
    size = f"{TREES:,} trees of {TAXA} taxa"
    header = ["Options", "First picture", "All measured"]
    print_table(f"The map of {size} in Chromium", header, window_rows())


if __name__ == "__main__":
    main()

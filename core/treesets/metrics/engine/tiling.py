"""Cut a block of distances into tiles, and fill them on this computer's threads."""

import math
import threading
from collections import Counter
from collections.abc import Sequence
from time import perf_counter
from typing import NamedTuple

import numpy as np

from treesets.metrics.engine.pairs import FillRows, Pairs
from treesets.runtime import progress
from treesets.runtime.tiles import run_tiles, spans

TASK = "Measuring distances"
_TURNED_PAIRS = 1 << 24


class Tile(NamedTuple):
    """Places in the block, not tree indices."""

    rows: tuple[int, int]
    columns: tuple[int, int]


class Tiler:
    """Fills blocks from one `Pairs`, in tiles that last about `tile_seconds` whatever it costs."""

    tile_seconds = 0.05

    def __init__(self, pairs: Pairs) -> None:
        self.pairs = pairs
        self.dtype = np.dtype(pairs.dtype)
        self._pair_seconds: float | None = None

    def block(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        out = np.empty((len(rows), len(columns)), self.dtype)
        # Preparing a column costs more than visiting a row, so the short side becomes the columns.
        if self.pairs.strip and len(columns) > 4 * len(rows) > 0:
            for start, stop in spans(len(columns), max(4 * len(rows), _TURNED_PAIRS // len(rows))):
                _turn(self.block(columns[start:stop], rows), out[:, start:stop])
        elif out.size:
            self.run(rows, columns, self._plan(rows, columns, False), out, False)
        return out

    def square(self, trees: np.ndarray) -> np.ndarray:
        out = np.empty((len(trees), len(trees)), self.dtype)
        if len(trees) > 1:
            mirror = self.pairs.mirror
            self.run(trees, trees, self._plan(trees, trees, mirror), out, mirror)
        np.fill_diagonal(out, 0)
        return out

    def fewest_tiles(self) -> int:
        """Enough to share a block evenly. Each tile prepares its trees anew, so more are slower."""
        return min(64, 8 * progress.current().threads)

    def _plan(self, rows: np.ndarray, columns: np.ndarray, lower_half: bool) -> list[Tile]:
        """Tiles, strip by strip. In the lower half, each strip starts with its diagonal square."""
        if self.pairs.strip:
            # Strips never depend on a timing, because rounding may depend on the strip.
            width = min(self.pairs.strip, len(columns))
            height = max(1, self.pairs.tile_pairs // width)
        else:
            area = self.tile_seconds / self._time_pairs(rows, columns)
            share = len(rows) * len(columns) / self.fewest_tiles() + 64
            area = max(1, min(area, self.pairs.tile_pairs, share))
            width = min(len(columns), max(math.isqrt(int(area)), int(area) // len(rows)))
            # A narrow last strip would prepare every row again for the sake of a few columns.
            width = min(int(area), math.ceil(len(columns) / round(len(columns) / width)))
            height = max(1, int(area) // width)
        tiles = []
        for strip in spans(len(columns), width):
            top = strip[1] if lower_half else 0
            if lower_half:
                tiles.append(Tile(strip, strip))
            tiles += [Tile((top + a, top + b), strip) for a, b in spans(len(rows) - top, height)]
        return tiles

    def _time_pairs(self, rows: np.ndarray, columns: np.ndarray) -> float:
        """Seconds for a pair, from ever larger trials. The first may compile, so is not counted."""
        if self._pair_seconds is not None:
            return self._pair_seconds
        for trial, side in enumerate((1, 2, 8, 32, 128)):
            if trial > 1 and 32 * side * side > len(rows) * len(columns):
                break
            progress.report(TASK)
            some_rows = rows[:: -max(1, len(rows) // side)][:side].copy()
            some_columns = columns[:: max(1, len(columns) // side)][:side].copy()
            out = np.empty((len(some_rows), len(some_columns)), self.dtype)
            start = perf_counter()
            self.pairs.fill(some_rows, some_columns, out)
            seconds = max(perf_counter() - start, 1e-9)
            if trial and seconds > 0.003:
                self._pair_seconds = seconds / out.size
                break
        return seconds / out.size

    def run(
        self,
        rows: np.ndarray,
        columns: np.ndarray,
        tiles: Sequence[Tile],
        out: np.ndarray,
        mirror: bool,
    ) -> None:
        prepared: dict[tuple[int, int], FillRows] = {}
        unstarted = Counter(tile.columns for tile in tiles)
        locks = {strip: threading.Lock() for strip in unstarted}

        def work(tile: Tile) -> None:
            strip = tile.columns
            with locks[strip]:
                fill = prepared.pop(strip, None) or self.pairs.against(columns[slice(*strip)])
                unstarted[strip] -= 1
                if unstarted[strip]:
                    prepared[strip] = fill
            target = out[slice(*tile.rows), slice(*strip)]
            direct = target.flags.c_contiguous and not mirror
            values = target if direct else np.empty(target.shape, out.dtype)
            fill(rows[slice(*tile.rows)], values)
            if not direct:
                place(tile, values, out, mirror)

        run_tiles(TASK if len(tiles) > 1 else None, work, tiles)


def place(tile: Tile, values: np.ndarray, out: np.ndarray, mirror: bool) -> None:
    """Put a tile into the block and, with `mirror`, into its place across the diagonal too."""
    rows, columns = slice(*tile.rows), slice(*tile.columns)
    if mirror and rows == columns:
        out[rows, columns] = np.where(np.tri(len(values), dtype=bool), values, values.T)
        return
    out[rows, columns] = values
    if mirror:
        _turn(values, out[columns, rows])


def _turn(values: np.ndarray, out: np.ndarray) -> None:
    """Transpose in bands that stay in the processor's cache."""
    for start, stop in spans(len(values), max(64, (1 << 15) // values.shape[1])):
        out[:, start:stop] = values[start:stop].T

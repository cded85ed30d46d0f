"""The distances among a set of trees, held as a matrix or computed as they are asked for."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from treesets.metrics.engine.tiling import Tiler
from treesets.runtime.errors import TreesetsError
from treesets.runtime.memory import check_room
from treesets.runtime.notebook import Tabular
from treesets.runtime.tiles import run_tiles, spans

Indices = Sequence[int] | np.ndarray | slice

MOST_STORED = 12_000
"""The most different trees whose matrix is computed at once and kept."""

_BAND_CELLS = 1 << 21


class Distances(Tabular):
    """A square matrix with labels. `np.asarray` gives all of it, and `block` any part."""

    def __init__(
        self,
        source: np.ndarray | Tiler,
        places: np.ndarray,
        labels: Callable[[], Sequence[str]],
        title: str = "",
        unit: str = "",
        twins: Callable[[], np.ndarray] | None = None,
    ) -> None:
        """Tree i is row places[i] of `source`. `twins` gives one id to rows known to be equal."""
        self._source, self._places, self._labels, self._twins = source, places, labels, twins
        self.title, self.unit = title, unit

    @classmethod
    def from_matrix(
        cls, matrix: Any, labels: Sequence[str] | None = None, title: str = "", unit: str = ""
    ) -> "Distances":
        """Wrap a square, symmetric matrix of distances that came from elsewhere."""
        values = _checked_matrix(matrix)
        count = len(values)
        if labels is not None and len(labels) != count:
            raise TreesetsError(f"There are {len(labels):,} labels for {count:,} rows.")
        names = [str(i + 1) for i in range(count)] if labels is None else list(labels)
        return cls(values, np.arange(count), lambda: names, title, unit)

    def __len__(self) -> int:
        return len(self._places)

    def __repr__(self) -> str:
        return f"<Distances among {len(self)} trees: {self.title}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Distances.from_matrix, (np.asarray(self), self.labels, self.title, self.unit)

    @cached_property
    def labels(self) -> list[str]:
        """The trees' names."""
        return list(self._labels())

    @property
    def dtype(self) -> np.dtype:
        return self._source.dtype

    @property
    def stored(self) -> bool:
        """Whether the values are in memory. If not, each `block` is computed anew."""
        return isinstance(self._source, np.ndarray)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        source, wanted = self._source, np.dtype(self.dtype if dtype is None else dtype)
        check_room(len(self), len(self), wanted)
        if isinstance(source, Tiler):
            return source.square(self._places).astype(wanted, copy=False)
        if self._is_whole_source:
            return source.astype(wanted, copy=bool(copy))
        return self.block(slice(None), slice(None)).astype(wanted, copy=False)

    @cached_property
    def _is_whole_source(self) -> bool:
        source = self._source
        return isinstance(source, np.ndarray) and np.array_equal(self._places, range(len(source)))

    def block(self, rows: Indices, columns: Indices) -> np.ndarray:
        """A new array of the distances from each tree of `rows` to each of `columns`."""
        down, across = _take(self._places, rows), _take(self._places, columns)
        check_room(len(down), len(across), self.dtype)
        source = self._source
        if isinstance(source, Tiler):
            return source.block(down, across)
        out = np.empty((len(down), len(across)), source.dtype)

        def copy(band: tuple[int, int]) -> None:
            part = slice(*band)
            if 8 * len(across) < len(source):
                out[part] = source[down[part, None], across]
            else:
                np.take(source[down[part]], across, 1, out[part], "clip")

        run_tiles(None, copy, spans(len(down), max(1, _BAND_CELLS // 8 // max(1, len(across)))))
        return out

    def subset(self, indices: Indices) -> "Distances":
        """The distances among some of the trees. Nothing is copied or computed."""
        chosen = _take(np.arange(len(self)), indices)
        return self._like(
            self._places[chosen], lambda: [self.labels[index] for index in chosen.tolist()]
        )

    def _like(self, places: np.ndarray, labels: Callable[[], Sequence[str]]) -> "Distances":
        return Distances(self._source, places, labels, self.title, self.unit, self._twins)

    def distinct(self) -> tuple["Distances", np.ndarray, np.ndarray]:
        """Merge trees at distance 0 into the first of them.

        Returns the distances among those kept, each tree's index among them, and how many trees
        each stands for. Two trees at distance 0 that differ in their distance to a third, as
        pruning pair by pair allows, stay apart.
        """
        first, inverse, counts = self._groups
        return self if len(first) == len(self) else self.subset(first), inverse, counts

    @cached_property
    def _groups(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        groups = self._places
        if isinstance(self._source, np.ndarray):
            groups = _first_equal_rows(self._source)[groups]
        elif self._twins:
            groups = self._twins()[groups]
        _, first, inverse = np.unique(groups, return_index=True, return_inverse=True)
        order = np.argsort(first)
        inverse = np.argsort(order)[inverse]
        return first[order], inverse, np.bincount(inverse)


def _take(values: np.ndarray, which: Indices) -> np.ndarray:
    if not isinstance(which, slice):
        which = np.atleast_1d(which) if np.size(which) else slice(0)
    return np.ascontiguousarray(values[which], np.int64)


def _first_equal_rows(matrix: np.ndarray) -> np.ndarray:
    """For each row, the first one that is at distance 0 from it and has the same values."""
    first = np.arange(len(matrix))

    def search(band: tuple[int, int]) -> None:
        start, stop = band
        zeros = matrix[start:stop, :stop] == 0
        for row in start + np.flatnonzero(zeros.argmax(1) < first[start:stop]):
            for other in np.flatnonzero(zeros[row - start, :row])[:16]:
                if np.allclose(matrix[row], matrix[other], 1e-9, 0):
                    first[row] = other
                    break

    run_tiles(None, search, spans(len(matrix), max(1, _BAND_CELLS // max(1, len(matrix)))))
    while (first[first] != first).any():
        first = first[first]
    return first


def _checked_matrix(matrix: Any) -> np.ndarray:
    try:
        values = np.asarray(matrix)
        if values.dtype.kind not in "iuf":
            values = values.astype(np.float64)
    except (TypeError, ValueError):
        raise TreesetsError("A distance matrix must be a square table of numbers.") from None
    if values.ndim != 2 or values.shape[0] != values.shape[1]:
        raise TreesetsError(f"A distance matrix must be square, not of shape {values.shape}.")
    if not values.size:
        return values
    if not (values.min() >= 0 and np.isfinite(largest := values.max())):
        row, column = np.argwhere(~(np.isfinite(values) & (values >= 0)))[0]
        raise TreesetsError(
            f"Distances must be finite and not negative, but row {row + 1}, "
            f"column {column + 1} has {values[row, column]}."
        )
    tolerance = 1e-6 * float(largest)
    if values.diagonal().max() > tolerance:
        row = values.diagonal().argmax()
        raise TreesetsError(
            f"A distance matrix needs a zero diagonal, but row {row + 1} has {values[row, row]}."
        )
    for start, stop in spans(len(values), 64):
        gaps = np.subtract(values[:stop, start:stop], values[start:stop, :stop].T, dtype=float)
        if np.abs(gaps).max() > tolerance:
            row, column = np.argwhere(np.abs(gaps) > tolerance)[0] + (0, start)
            raise TreesetsError(
                f"A distance matrix must be symmetric, but row {row + 1}, column {column + 1} has "
                f"{values[row, column]} and row {column + 1}, column {row + 1} has "
                f"{values[column, row]}."
            )
    return values

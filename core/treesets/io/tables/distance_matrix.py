"""Distance matrices from files: labelled tables, PHYLIP, bare rows and NumPy's .npy.

PHYLIP's names may have ten characters or more, and a triangle may lack its diagonal. Symmetry is
asked for to a millionth of the largest value. Text takes up to 80 bytes a cell while it is read.
"""

import os
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from treesets.io import limits
from treesets.io.output import PathLike
from treesets.io.tables.delimited import Table
from treesets.io.tables.matrix_rows import MatrixRow, counts_up, matrix_rows
from treesets.io.text import input_name, read_text
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError, counted
from treesets.runtime.tiles import spans

_ROUNDING = 1e-6  # the share of the largest distance by which two mirror cells may differ


def read_matrix(path: PathLike) -> tuple[np.ndarray, list[str]]:
    """A square, symmetric float64 matrix and its labels, which are 1, 2, 3 ... if it has none."""
    name = input_name(path)
    if is_npy(name):
        matrix = _load_npy(name)
        labels = [str(number + 1) for number in range(len(matrix))]
        return _checked(name, matrix, labels, ()), labels
    table = Table(name, read_text(path))
    limits.check_memory(80 * _likely_size(table) ** 2, f"The matrix of {name}")
    header, rows = matrix_rows(table)
    labels = [str(n + 1) if row.label is None else row.label for n, row in enumerate(rows)]
    if header and rows[0].label is None and len(header) == len(rows):
        labels = header
    matrix = _filled(table, rows, labels, header)
    if header and header != labels:
        matrix = _with_columns_in_order(name, matrix, labels, header)
    return _checked(name, matrix, labels, [row.line for row in rows]), labels


def _likely_size(table: Table) -> int:
    return min(len(table.lines), max(len(row.cells) for row in table.sample()))


def is_npy(name: str) -> bool:
    with suppress(OSError):
        if os.path.isfile(name):
            with open(name, "rb") as file:
                return file.read(6) == b"\x93NUMPY"
    return False


def _load_npy(name: str) -> np.ndarray:
    try:
        stored = np.load(name, mmap_mode="r", allow_pickle=False)
    except Exception as error:  # a damaged header raises whatever its parser does
        raise TreesetsError(f"{name} is not a sound .npy file of numbers: {error}.") from None
    if stored.ndim != 2 or len(set(stored.shape)) != 1 or stored.dtype.kind not in "iuf":
        raise TreesetsError(
            f"{name} is not a square matrix of numbers: its shape is {stored.shape}."
        )
    limits.check_memory(8 * stored.size, f"The matrix of {name}")
    return np.array(stored, np.float64)


def _cell_name(labels: Sequence[str], row: int, column: int) -> str:
    def one(index: int) -> str:
        named = index < len(labels) and labels[index] != str(index + 1)
        return f"{index + 1} ({labels[index]})" if named else str(index + 1)

    return f"row {one(row)}, column {one(column)}"


def _filled(
    table: Table, rows: list[MatrixRow], labels: list[str], header: list[str]
) -> np.ndarray:
    """The values in place, with a triangle mirrored."""
    size = len(rows)
    sizes = [len(row.cells) for row in rows]
    if size > 2 * max(sizes) + 1:  # refused before room is made for it
        raise _not_square(table.name, rows, labels, 0, sizes[0])
    matrix = np.full((size, size), np.nan)
    upper = size > 1 and sizes[::-1] in (list(range(size)), list(range(1, size + 1)))
    for index, row in enumerate(rows):
        progress.report("Reading the matrix", index, size)
        if sizes[index] > size:
            raise _not_square(table.name, rows, header or labels, index, size)
        start = size - sizes[index] if upper else 0
        values = matrix[index, start : start + sizes[index]]
        with suppress(ValueError):
            if table.has_plain_numbers and "_" not in "".join(row.cells):
                values[:] = row.cells
        for column in np.flatnonzero(~np.isfinite(values)).tolist():
            try:
                values[column] = table.number(row.cells[column])
            except ValueError as error:
                cell = _cell_name(labels, index, start + column)
                raise TreesetsError(f"{table.name}, line {row.line}, {cell}: {error}.") from None
    if len(header) > size:
        raise _not_square(table.name, rows, header, 0, size)
    for half in (matrix, matrix.T):
        if all(np.isnan(half[index, index + 1 :]).all() for index in range(size)):
            for index in range(size):
                half[index, index + 1 :] = half[index + 1 :, index]
    if np.isnan(matrix.diagonal()).all():
        np.fill_diagonal(matrix, 0)
    for index in np.flatnonzero(np.isnan(matrix).any(axis=1)).tolist():
        if (
            max(sizes) == sizes[-1] >= sizes[index]
            and np.isnan(matrix[index, sizes[index] :]).any()
        ):
            raise _not_square(table.name, rows, labels, index, sizes[index])
    return matrix


def _not_square(
    name: str, rows: list[MatrixRow], labels: Sequence[str], row: int, column: int
) -> TreesetsError:
    values = len(rows[row].cells)
    state = "is missing" if column >= values else "has no mirror cell"
    return TreesetsError(
        f"{name}, line {rows[row].line}: the matrix is not square. It has "
        f"{counted(len(rows), 'row')}, and this one has {counted(values, 'value')}, so "
        f"{_cell_name(labels, row, column)} {state}."
    )


def _with_columns_in_order(
    name: str, matrix: np.ndarray, labels: list[str], header: list[str]
) -> np.ndarray:
    """A spreadsheet may have sorted the rows and left the columns."""
    if sorted(header) == sorted(set(labels)) and len(header) == len(labels):
        places = {label: place for place, label in enumerate(header)}
        return matrix[:, [places[label] for label in labels]]
    if len(header) == len(labels) and not counts_up(header):
        place = next(n for n, label in enumerate(labels) if label != header[n])
        progress.warn(
            f"In {name}, row {place + 1} is labelled '{labels[place]}' but column {place + 1} "
            f"'{header[place]}'. The labels of the rows were used."
        )
    return matrix


def _checked(name: str, matrix: np.ndarray, labels: list[str], lines: Sequence[int]) -> np.ndarray:
    def refuse(row: int, column: int, cause: str) -> TreesetsError:
        line = f"line {lines[row]}, " if lines else ""
        return TreesetsError(f"{name}, {line}{_cell_name(labels, row, column)}: {cause}.")

    if len(matrix) < 2:
        raise TreesetsError(f"{name} is not a square matrix of at least two rows.")
    if not (np.isfinite(largest := matrix.max()) and matrix.min() >= 0):
        row, column = np.argwhere(~np.isfinite(matrix) | (matrix < 0))[0]
        if np.isfinite(value := matrix[row, column]):
            raise refuse(row, column, f"the distance {value:g} is negative")
        raise refuse(row, column, "the distance is missing or is not a number")
    slack = _ROUNDING * largest
    for start, stop in spans(len(matrix), 256):
        strip, mirror = matrix[start:stop], matrix[:, start:stop].T
        if len(uneven := np.argwhere(np.abs(strip - mirror) > slack)):
            row, column = uneven[0] + (start, 0)
            other = f"{_cell_name(labels, column, row)} is {matrix[column, row]:.10g}"
            cause = f"the matrix is not symmetric: this is {matrix[row, column]:.10g}, but {other}"
            raise refuse(row, column, cause)
        strip[:] = np.maximum(strip, mirror)
    if len(itself := np.flatnonzero(matrix.diagonal() > slack)):
        value = matrix[itself[0], itself[0]]
        raise refuse(itself[0], itself[0], f"a distance on the diagonal must be 0, not {value:g}")
    np.fill_diagonal(matrix, 0)
    return matrix

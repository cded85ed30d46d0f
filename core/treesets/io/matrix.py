"""Distance matrices from files: labelled tables, PHYLIP, bare rows and NumPy's .npy."""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from treesets import progress
from treesets.errors import TreesetsError, counted
from treesets.io import limits
from treesets.io.delimited import Table, is_missing, is_number
from treesets.io.output import PathLike
from treesets.io.tables import unguarded
from treesets.io.text import read_text
from treesets.tiles import spans

_PHYLIP_NAME = 10
_ROUNDING = 1e-6  # the share of the largest distance by which two mirror cells may differ


class _Row(NamedTuple):
    line: int
    label: str | None
    cells: list[str]


def read_matrix(path: PathLike) -> tuple[np.ndarray, list[str]]:
    """A square, symmetric float64 matrix and its labels, which are 1, 2, 3 ... if it has none."""
    name = "standard input" if str(path) == "-" else os.fspath(path)
    if _is_npy(name):
        matrix = _load_npy(name)
        labels = [str(number + 1) for number in range(len(matrix))]
        return _checked(name, matrix, labels, ()), labels
    table = Table(name, read_text(path))
    limits.check_memory(16 * _likely_size(table) ** 2, f"The matrix of {name}")
    header, rows = _phylip_rows(table) or _table_rows(table)
    labels = [str(n + 1) if row.label is None else row.label for n, row in enumerate(rows)]
    if header and rows[0].label is None and len(header) == len(rows):
        labels = header
    matrix = _filled(table, rows, labels, header)
    if header and header != labels:
        matrix = _with_columns_in_order(name, matrix, labels, header)
    return _checked(name, matrix, labels, [row.line for row in rows]), labels


def _likely_size(table: Table) -> int:
    return min(len(table.lines), max(len(row.cells) for row in table.sample()))


def _is_npy(name: str) -> bool:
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


def _is_value(cell: str) -> bool:
    return is_number(cell) or is_missing(cell)


def _is_mostly_values(cells: Sequence[str]) -> bool:
    return 2 * sum(map(is_number, cells[:20])) >= max(1, sum(not is_missing(c) for c in cells[:20]))


def _phylip_rows(table: Table) -> tuple[list[str], list[_Row]] | None:
    """The rows under a line that gives their number. They may be wrapped."""
    counts = [re.fullmatch(r"\s*([1-9][0-9]{0,8})[\s,;]*", line) for _, line in table.lines[:5]]
    start = next((index for index, count in enumerate(counts) if count), None)
    if start is None or any(_is_mostly_values(line.split()) for _, line in table.lines[:start]):
        return None
    size = int(table.lines[start][1].strip(" \t,;"))
    del table.lines[: start + 1]
    if table.separator != " " and len(table.lines) <= size + 1:
        rows = _table_rows(table)[1]
    else:
        lines = table.lines if len(table.lines) == size else _unwrapped(table.lines)
        readings = [[_named_row(n, line, strict) for n, line in lines] for strict in (False,)]
        if not _has_regular_shape(readings[0]):
            readings.append([_named_row(n, line, True) for n, line in lines])
        rows = readings[-1] if _has_regular_shape(readings[-1]) else readings[0]
    if len(rows) != size:
        raise TreesetsError(
            f"{table.name} is not square: its first line promises {counted(size, 'row')}, "
            f"but it has {len(rows):,}."
        )
    return [], rows


def _unwrapped(lines: list[tuple[int, str]]) -> list[tuple[int, str]]:
    joined: list[tuple[int, list[str]]] = []
    for number, line in lines:
        first = line.split()[0]
        if joined and is_number(first) and (line[0].isspace() or not first.isdecimal()):
            joined[-1][1].append(line)
        else:
            joined.append((number, [line]))
    return [(number, " ".join(pieces)) for number, pieces in joined]


def _named_row(number: int, line: str, strict: bool) -> _Row:
    """Strict PHYLIP gives a name ten characters, blanks and all. Otherwise blanks end it."""
    if strict:
        return _Row(number, line[:_PHYLIP_NAME].strip(), line[_PHYLIP_NAME:].split())
    words = line.split()
    count = next((n for n, word in enumerate(words) if n and _is_value(word)), len(words))
    if count > 1 and len(" ".join(words[:count])) > _PHYLIP_NAME and "  " in line.strip():
        count = min(count, len(line.strip().partition("  ")[0].split()))
    return _Row(number, " ".join(words[:count]), words[count:])


def _has_regular_shape(rows: list[_Row]) -> bool:
    sizes, count = [len(row.cells) for row in rows], len(rows)
    triangles = (list(range(count)), list(range(1, count + 1)))
    return sizes == [count] * count or sizes in triangles or sizes[::-1] in triangles


def _table_rows(table: Table) -> tuple[list[str], list[_Row]]:
    """The column labels, if any, and the rows, without titles, footnotes or an empty margin."""
    lines = [row for row in table.rows() if not re.match(r"#(\s|$)", row.cells[0])]
    numeric = [n for n, row in enumerate(lines) if _is_mostly_values(row.cells[1:] or row.cells)]
    if not numeric:
        raise TreesetsError(f"{table.name} has no rows of numbers, so it is not a matrix.")
    first, last = numeric[0], numeric[-1]
    while not any(row.cells[0] for row in lines[first : last + 1]):
        lines = [row._replace(cells=row.cells[1:] or [""]) for row in lines]
    while last > first and _is_sentence(lines[last].cells):
        last -= 1
    body = lines[first : last + 1]
    labelled = 2 * sum(not _is_value(row.cells[0]) for row in body) > len(body)
    header: list[str] = []
    if _has_numbered_columns(body[0].cells, [row.cells for row in body[1:]], labelled):
        header, body = body[0].cells, body[1:]
        labelled = labelled or len(body[0].cells) > len(body) or not _is_value(header[0] or "x")
    else:
        if labelled and _lacks_bare_label([len(row.cells) for row in body], body):
            if first and len(lines[first - 1].cells) <= 2 and len(body[0].cells) == 2:
                first -= 1
                body.insert(0, lines[first])
            elif last + 1 < len(lines) and len(lines[last + 1].cells) <= 2:
                body.append(lines[last + 1])
        widest = max(len(row.cells) for row in body)
        for row in reversed(lines[:first]):
            fits = len(row.cells) in (len(body), len(body) + 1, widest, widest - labelled)
            if fits and not (table.separator == " " and row.cells[-1].endswith((":", "."))):
                header = row.cells
                break
        labelled = labelled or _has_numbered_rows([row.cells for row in body])
    if labelled and header and (len(header) > len(body) or not header[0]):
        header = header[1:]
    rows = [
        _Row(line, unguarded(cells[0]), cells[1:]) if labelled else _Row(line, None, cells)
        for line, cells in body
    ]
    return [unguarded(cell) for cell in header], rows


def _is_sentence(cells: list[str]) -> bool:
    return sum(not _is_value(cell) for cell in cells[:20]) > 2


def _lacks_bare_label(sizes: list[int], body: Sequence[tuple[int, list[str]]]) -> bool:
    """A triangle without its diagonal has one row that is only a label."""
    if sizes == list(range(2, len(sizes) + 2)):
        return any(re.search("[1-9]", cells[-1]) for _, cells in body)
    return len(sizes) > 1 and set(sizes) == {len(sizes) + 2} and not body[-1][1][-2]


def _has_numbered_columns(top: list[str], below: list[list[str]], labelled: bool) -> bool:
    """Whether a first row of numbers is a header."""
    if not below:
        return False
    names = [cells[0] for cells in below]
    if top == names or (top[1:] == names and not is_number(top[0])):
        return len(below[-1]) > len(below) or not is_number(top[0])
    return (_is_count(top) and len(top) == len(below)) or (not top[0] and labelled)


def _has_numbered_rows(rows: list[list[str]]) -> bool:
    return (
        len(rows[-1]) == len(rows) + 1
        and _is_count([cells[0] for cells in rows])
        and not re.search("[1-9]", rows[-1][-1])
    )


def _is_count(cells: list[str]) -> bool:
    return cells in ([str(n + first) for n in range(len(cells))] for first in (0, 1))


def _cell_name(labels: Sequence[str], row: int, column: int) -> str:
    def one(index: int) -> str:
        named = index < len(labels) and labels[index] != str(index + 1)
        return f"{index + 1} ({labels[index]})" if named else str(index + 1)

    return f"row {one(row)}, column {one(column)}"


def _filled(table: Table, rows: list[_Row], labels: list[str], header: list[str]) -> np.ndarray:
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
    name: str, rows: list[_Row], labels: Sequence[str], row: int, column: int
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
    if len(header) == len(labels) and not _is_count(header):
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

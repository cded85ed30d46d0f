"""One column of a table of scores, among its titles, comments and footnotes."""

import re
from dataclasses import dataclass, replace

import numpy as np

from treesets.io.output import PathLike
from treesets.io.runs import GENERATIONS, RUN_MARKS, plain_name
from treesets.io.tables.delimited import Row, Table, is_failure, is_missing, is_number
from treesets.io.tables.writing import unguarded
from treesets.io.text import input_name, read_text
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError, listing

# Column names as `plain_name` gives them. Scores are in order of preference.
USUAL_SCORES = (
    *("lnl", "likelihood", "loglikelihood", "lnlikelihood", "loglik", "loglk", "logl", "lnlike"),
    *("lnp", "posterior", "joint", "score", "length"),
)
_COUNTERS = (*GENERATIONS, "tree", "number", "no", "index", "id", "row", *RUN_MARKS, "")
_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average|median|count)\b", re.IGNORECASE)


@dataclass
class ScoreColumn:
    file_name: str
    name: str
    values: np.ndarray
    generations: np.ndarray | None
    """The sampler's count at each row, if the table has it."""
    row_names: list[np.ndarray]
    """The columns of text, any of which may name the trees."""
    row_numbers: np.ndarray | None
    """The first column as it is spelt, if it is of numbers that may be names."""
    marks: dict[str, np.ndarray]
    """The columns that may say which run a row is of."""
    of_metadata: bool = False
    """Whether the whole table is wanted, and so may lack the rows of some trees."""

    @property
    def misfit(self) -> str:
        return f"The {'metadata' if self.of_metadata else 'scores'} do not match the trees:"

    def of(self, rows: np.ndarray) -> "ScoreColumn":
        return replace(
            self,
            values=self.values[rows],
            generations=None if self.generations is None else self.generations[rows],
            row_names=[column[rows] for column in self.row_names],
            row_numbers=None if self.row_numbers is None else self.row_numbers[rows],
            marks={key: column[rows] for key, column in self.marks.items()},
        )


def read_column(path: PathLike, column: str | None) -> ScoreColumn:
    name = input_name(path)
    text = read_text(path)
    if text.lstrip()[:6].lower() == "#nexus":
        raise TreesetsError(f"{name} is a NEXUS file, not a table of scores.")
    table = Table(name, text)
    numeric = _numeric_columns(table)
    header = _header(table, numeric)
    if table.separator == "," and len(numeric) == 2 and _may_be_one_column(table, header):
        table.read_whole_lines()
        numeric = [0]
        header = _header(table, numeric)
    chosen = _choose(table, header, numeric, column)
    counter = next((c for c in numeric if plain_name(header[c]) in GENERATIONS), None)
    texts = [c for c in range(len(header)) if c not in numeric]
    marks = [c for c in range(len(header)) if plain_name(header[c]) in RUN_MARKS]
    wanted = (chosen, counter, 0, *texts, *marks)
    body = _body(table, header, numeric, wanted)

    def spelt(column: int) -> np.ndarray:
        place = wanted.index(column)
        return np.array([unguarded(row.cells[place]) for row in body], object)

    title = header[chosen] or "score"
    generations = None if counter is None else _numbers(table, body, 1, header[counter])
    return ScoreColumn(
        name,
        title,
        _numbers(table, body, 0, title),
        generations,
        list(map(spelt, texts)),
        spelt(0) if 0 in numeric and 0 not in (chosen, counter) else None,
        {
            header[c]: _numbers(table, body, wanted.index(c), header[c])
            if c in numeric
            else spelt(c)
            for c in marks
        },
    )


def _is_comment(row: Row) -> bool:
    first = row.cells[0]
    return first.startswith(("#", "[", "//")) and not is_missing(first) and not is_failure(first)


def _numeric_columns(table: Table) -> list[int]:
    """The columns that hold numbers in at least half of the rows that hold any."""
    flags = [
        list(map(is_number, r.cells)) for r in table.sample() if r.cells and not _is_comment(r)
    ]
    flags = [row for row in flags if any(row)]
    counts = np.zeros(max(map(len, flags), default=0), int)
    for row in flags:
        counts[: len(row)] += row
    if not counts.any():
        raise TreesetsError(f"{table.name} has no column of numbers to use as scores.")
    return np.flatnonzero(2 * counts >= counts.max()).tolist()


def _is_data(row: Row, numeric: list[int]) -> bool:
    cells = [row.cell(column) for column in numeric[:8]]
    numbers = sum(map(is_number, cells))
    gaps = sum(len(cell) > 1 and is_missing(cell) for cell in cells)
    return not _is_comment(row) and 2 * (numbers + gaps) >= len(cells)


def _header(table: Table, numeric: list[int]) -> list[str]:
    """The columns' names, or empty ones. What stands above the first numbers leaves the table."""
    above: list[list[str]] = []
    for row in table.rows():
        if _is_data(row, numeric) and len(row.cells) > numeric[min(len(numeric), 8) // 2]:
            break
        first = row.cells[0].lstrip("# ")
        above.append(
            row.cells[1:]
            if row.cells[0] == "#" and table.separator == " "
            else [first, *row.cells[1:]]
        )
    else:
        raise TreesetsError(f"{table.name} has no rows of numbers to use as scores.")
    table.lines = [line for line in table.lines if line[0] >= row.line]
    width = max(len(row.cells), numeric[-1] + 1)
    known = [cells for cells in above if any(plain_name(c) in USUAL_SCORES for c in cells)]
    for cells in [*reversed(known), *reversed(above)]:
        if len(cells) == width - 1 and 0 not in numeric[1:] and _has_row_names(table, numeric):
            return ["", *cells]  # R leaves out the corner
        if len(cells) == width or (len(cells) > width and table.separator != " "):
            return cells
    return [""] * width


def _has_row_names(table: Table, numeric: list[int]) -> bool:
    return 0 not in numeric or table.lines[0][1].startswith('"1"')


def _may_be_one_column(table: Table, header: list[str]) -> bool:
    """-1234,56 is one score, unless the header or a count from the start shows two columns."""
    lines = [line.strip() for _, line in table.lines]
    if any(header) or not all(re.fullmatch(r"[-−+]?\d+(,\d+([eE][-+]?\d+)?)?", x) for x in lines):
        return False
    return [line.partition(",")[0] for line in lines] not in (
        [str(number + first) for number in range(len(lines))] for first in (0, 1)
    )


def _choose(table: Table, header: list[str], numeric: list[int], column: str | None) -> int:
    names = [plain_name(name) for name in header]
    if column is not None:
        if column in header:
            return header.index(column)
        if plain_name(column) and names.count(plain_name(column)) == 1:
            return names.index(plain_name(column))
        if column.isdecimal() and 0 < int(column) <= len(header):
            return int(column) - 1
        has = listing((header[c] or c + 1 for c in numeric), 20)
        raise TreesetsError(f"{table.name} has no column '{column}'. It has: {has}.")
    for usual in USUAL_SCORES:
        if usual in names:
            return names.index(usual)
    others = [c for c in numeric if names[c] not in _COUNTERS]
    if not any(header):
        others = numeric[1:] if _counts_up(table, numeric[0]) else numeric
    if not others and any(header) and all(names[c] for c in numeric):
        raise TreesetsError(
            f"{table.name} has no column of scores, only {listing(filter(None, header))}."
        )
    others = others or numeric[-1:]
    if len(others) > 1:
        progress.warn(
            f"{table.name} has no column with a usual name for a score, so column "
            f"{header[others[0]] or others[0] + 1} was used. "
            f"The others are: {listing(header[c] or c + 1 for c in others[1:])}."
        )
    return others[0]


def _counts_up(table: Table, column: int) -> bool:
    cells = [row.cell(column) for row in table.sample()]
    counts = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 19]
    return len(counts) == len(cells) and counts == sorted(set(counts))


def _body(
    table: Table, header: list[str], numeric: list[int], wanted: tuple[int | None, ...]
) -> list[Row]:
    """The wanted cells of the rows of data."""
    body: list[Row] = []
    last_data = 0
    for row in table.rows():
        if _is_comment(row) or row.cells == header:
            continue
        complete = len(row.cells) > numeric[-1]
        if row.line == table.lines[-1][0] and len(row.cells) <= (wanted[0] or 0):
            break  # a footnote, or a row that its program had not finished
        if len(row.cells) > len(header) and _is_data(row, numeric):
            raise TreesetsError(
                f"{table.name}, line {row.line}: this row has {len(row.cells)} values, "
                f"but the table has {len(header)} columns."
            )
        if not complete and table.separator == " " and row.line != table.lines[-1][0]:
            row = Row(row.line, [" ".join(row.cells)] * len(header))  # its columns cannot be told
        body.append(Row(row.line, [row.cell(column) for column in wanted]))
        if not _SUMMARY.match(row.cells[0]) and (
            is_number(body[-1].cells[0]) or _is_data(row, numeric)
        ):
            last_data = len(body)
    return body[:last_data]


def _numbers(table: Table, body: list[Row], which: int, title: str) -> np.ndarray:
    return np.array([table.number_in(row.cells[which], row.line, title) for row in body], float)

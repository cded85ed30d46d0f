"""Join any table to the trees, as columns of their metadata."""

from collections import Counter
from dataclasses import replace

import numpy as np

from treesets.io.file_names import file_stem
from treesets.io.output import PathLike
from treesets.io.runs import GENERATIONS, RUN_MARKS, plain_name
from treesets.io.tables.delimited import Row, Table, is_failure, is_missing, is_number
from treesets.io.tables.row_names import rows_by_name
from treesets.io.tables.score_table import ScoreColumn
from treesets.io.tables.scores import as_tables_see, table_rows
from treesets.io.tables.writing import unguarded
from treesets.io.text import input_name, read_text
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError, listing
from treesets.trees.columns import is_numeric, taken
from treesets.trees.tree_set import TreeSet


def with_metadata(trees: TreeSet, path: PathLike) -> TreeSet:
    """The trees with every column of a table. Rows find their trees as those of scores do."""
    name = input_name(path)
    text = read_text(path)
    if text.lstrip()[:6].lower() == "#nexus" or text.lstrip().startswith("("):
        raise TreesetsError(f"{name} is a tree or NEXUS file, not a table of metadata.")
    table, seen = Table(name, text), as_tables_see(trees)
    header, body = _header_and_body(table, seen)
    cells = {
        title: np.array([unguarded(row.cells[place]) for row in body], object)
        for place, title in enumerate(header)
    }
    columns = {title: _column(table, body, title, column) for title, column in cells.items()}
    rows = _rows(name, cells, columns, seen)
    joined = {title: taken(column, rows) for title, column in columns.items()}
    if replaced := [
        title
        for title, column in joined.items()
        if title in trees.metadata and str(column.tolist()) != str(trees.metadata[title].tolist())
    ]:
        progress.warn(f"{name} has replaced the values that the trees had for {listing(replaced)}.")
    return replace(trees, metadata={**trees.metadata, **joined})


def _lines(table: Table) -> list[Row]:
    return [row for row in table.rows() if not row.cells[0].startswith(("[", "//", "##"))]


def _choose_separator(table: Table) -> None:
    """`Table` goes by the numbers, and this table may have none, or blanks within its texts."""
    guess = table.separator
    for table.separator in dict.fromkeys([guess, *"\t;,|"] if guess != " " else "\t;,|"):
        rows = table.sample()
        if 2 * sum(len(row.cells) > 1 for row in rows) > len(rows) and (
            table.separator == guess or len(rows[0].cells) > 1
        ):
            return
    table.separator = guess
    if guess == " " and len({len(row.cells) for row in table.sample()[1:]}) > 1:
        first = _lines(table)[:1]
        table.separator = "\t" if first and len(first[0].cells) == 1 else guess


def _header_and_body(table: Table, trees: TreeSet) -> tuple[list[str], list[Row]]:
    """Titles above the table and comments go. Every row gets a cell for each column."""
    _choose_separator(table)
    rows = _lines(table)
    widths = Counter(len(row.cells) for row in rows if not _is_comment(row))
    if not widths:
        raise TreesetsError(f"{table.name} has no rows.")
    usual = max(widths, key=lambda width: (widths[width], width))
    start = next(
        n
        for n, row in enumerate(rows)
        if not _is_comment(row) and _spans(row, usual, rows[n + 1 :])
    )
    body = [row for row in rows[start:] if not _is_comment(row)]
    width = max(len(row.cells) for row in body)
    if not _is_data(body[0], body[1:], trees):
        header = body.pop(0).cells
        body = [row for row in body if row.cells != header]
        if body and _is_second_heading(body[0], body[1:], trees):
            lower = body.pop(0)
            header = _one_heading(table.name, header, lower)
    else:
        remark = " ".join(rows[start - 1].cells[:1]).lstrip("# ") if start else ""
        header = [*filter(None, [remark]), *rows[start - 1].cells[1:]] if start else []
        header = header if len(header) == width else [""] * width
    if not body:
        raise TreesetsError(f"{table.name} has no rows below its headings.")
    if all(len(row.cells) == len(header) + 1 for row in body):
        header = ["", *header]  # R leaves out the corner
    if long := next((row for row in body if len(row.cells) > len(header)), None):
        raise TreesetsError(
            f"{table.name}, line {long.line}: this row has {len(long.cells)} values, "
            f"but the table has {len(header)} columns."
        )
    titles: list[str] = []
    for place, title in enumerate(map(unguarded, header), 1):
        title = title or f"column{place}"
        titles.append(f"{title}_{place}" if title in titles else title)
    return titles, [Row(r.line, r.cells + [""] * (len(header) - len(r.cells))) for r in body]


def _is_comment(row: Row) -> bool:
    return row.cells[0].startswith("#") and not is_failure(row.cells[0])


def _spans(row: Row, usual: int, later: list[Row]) -> bool:
    """Whether a row is wide enough to begin the table, and so is no title."""
    return len(row.cells) >= usual or len(row.cells) == usual - 1 > 1 or not later


def _is_data(first: Row, others: list[Row], trees: TreeSet) -> bool:
    """Whether the first row is like the others: it names a tree, or has numbers where they do."""
    width = len(first.cells)
    numeric = [
        p
        for p in range(width)
        if any(is_number(c) for r in others[:20] for c in r.cells[p : p + 1])
    ]
    if numeric:
        cells = [first.cells[place] for place in numeric]
        return all(is_number(cell) or (cell and is_missing(cell)) for cell in cells)
    return first.cells[0] in _names(trees) or any(
        cell and cell == row.cells[place]
        for row in others
        for place, cell in enumerate(first.cells[: len(row.cells)])
    )


def _names(trees: TreeSet) -> set[str]:
    """Those by which a row may name a tree or its file."""
    names = {*trees.names, *trees.metadata.get("", ()), *(run.name for run in trees.runs)}
    return {*names, f"tree{trees.numbers[0]}", *(file_stem(run.name) for run in trees.runs)} - {""}


def _is_second_heading(row: Row, others: list[Row], trees: TreeSet) -> bool:
    """Whether a row has only words above the columns of numbers, and belongs to no tree."""
    above_numbers = []
    for place in range(len(row.cells)):
        cells = [cell for other in others[:20] if not is_missing(cell := other.cell(place))]
        if cells and all(map(is_number, cells)) and not is_missing(row.cells[place]):
            above_numbers.append(row.cells[place])
    if not above_numbers or any(is_number(c) or is_failure(c) for c in above_numbers):
        return False
    names = set(map(plain_name, _names(trees))) - {""}

    def names_a_tree(row: Row) -> bool:
        return any(plain_name(form) in names for c in row.cells for form in (c, file_stem(c)))

    # Rows that name no trees go by position, and then the first may be that of chromosome X.
    one_each = len(others) + 1 in (len(trees), sum(run.total for run in trees.runs))
    return not names_a_tree(row) and (not one_each or any(map(names_a_tree, others)))


def _one_heading(name: str, upper: list[str], lower: Row) -> list[str]:
    """An upper row with gaps or repeats groups the columns. Otherwise the lower explains them."""
    groups = len(set(upper) - {""}) < len(set(lower.cells) - {""})
    header = lower.cells if groups else upper
    progress.warn(
        f"{name} has a second row of headings, on line {lower.line}. The columns were named by the "
        f"{'lower' if groups else 'upper'} row: {listing(filter(None, header))}."
    )
    return header


def _column(table: Table, body: list[Row], title: str, cells: np.ndarray) -> np.ndarray:
    """Numbers if it holds nothing else but gaps, and otherwise texts."""
    gaps = np.array([is_missing(cell) or is_failure(cell) for cell in cells], bool)
    if texts := [row for row in np.flatnonzero(~gaps).tolist() if not is_number(cells[row])]:
        # Chromosomes 1, 2 and X are names, but "about 0.4" among numbers is a slip.
        slip = next((row for row in texts if any(map(str.isdigit, cells[row]))), None)
        if slip is not None and 2 * len(texts) < (~gaps).sum():
            progress.warn(
                f"The column {title} of {table.name} is read as text, since "
                f"'{cells[slip][:40]}' on line {body[slip].line} is not a number."
            )
        return np.array([None if _is_no_text(cell) else cell for cell in cells], object)
    numbers = np.full(len(cells), np.nan)
    for row in np.flatnonzero(~gaps).tolist():
        numbers[row] = table.number_in(cells[row], body[row].line, title)
    return numbers


def _is_no_text(cell: str) -> bool:
    """Among texts, "-" may be a strand and "none" a category."""
    return cell in ("", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "?")


def _rows(
    name: str, cells: dict[str, np.ndarray], columns: dict[str, np.ndarray], trees: TreeSet
) -> np.ndarray:
    """Each tree's row, or -1."""
    numeric = {plain_name(title): c for title, c in columns.items() if is_numeric(c)}
    first = next(iter(columns))
    counter = next((title for title in numeric if title in GENERATIONS), None)
    table = ScoreColumn(
        name,
        "",
        np.zeros(len(cells[first])),
        numeric[counter] if counter else None,
        [cells[title] for title, column in columns.items() if not is_numeric(column)],
        cells[first] if is_numeric(columns[first]) and plain_name(first) != counter else None,
        {title: c for title, c in columns.items() if plain_name(title) in RUN_MARKS},
        of_metadata=True,
    )
    everyone = np.arange(len(trees))
    if (rows := rows_by_name(table, trees, everyone)) is not None:
        return rows
    if (rows := _rows_by_number(table, numeric.get("tree"), trees)) is not None:
        return rows
    return table_rows(table, trees, list(range(len(trees.runs))), everyone)


def _rows_by_number(
    table: ScoreColumn, numbers: np.ndarray | None, trees: TreeSet
) -> np.ndarray | None:
    """A column `tree` may number the trees of one file from 1, as our own tables do."""
    if numbers is None or len(trees.runs) > 1:
        return None
    if not np.isin(numbers, np.arange(1, trees.runs[0].total + 1)).all():
        return None
    named = np.array([f"tree{number:.0f}" for number in numbers], object)
    nameless = replace(trees, names=np.full(len(trees), "", object), metadata={})
    only = replace(table, row_names=[named], row_numbers=None)
    return rows_by_name(only, nameless, np.arange(len(trees)))

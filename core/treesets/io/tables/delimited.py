"""Tables as programs and spreadsheets save them: any separator, and either decimal mark."""

import csv
import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError

_DECLARATION = re.compile(r'"?sep=(.)"?[\s,;]*', re.IGNORECASE)
_CONTENT = re.compile(r"[^\s,;]")
_WORD = re.compile(r'"(?:[^"]|"")*"(?!\S)|\S+')
_BROKEN_CELL = re.compile(r'(?<![^\t,;\n])"[^"\t\n]*\n[^"\t]{0,200}"(?![^\t,;\n])')
_GAPS = re.compile(r"(?<=\d)[ '’\u202f\u2009](?=\d{3}(?!\d))")
_EXPONENT = r"(?:[eE][+-]?\d+)?"
# A number under each decimal mark. The other mark may group its thousands.
_WITH_POINT = re.compile(
    rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?:,\d{{3}})+|\d+)(?:\.\d*)?|\.\d+){_EXPONENT}"
)
_WITH_COMMA = re.compile(
    rf"[+-]?(?:[1-9]\d{{0,2}}(?:\.\d{{3}})+(?:,\d+|\.\d{{3}})|\d*,\d+|\d+){_EXPONENT}"
)
_ORDINARY = re.compile(r"-?[0-9]{1,99}(?:\.[0-9]+)?(?:[eE][+-]?[0-9]{1,2})?")  # and so finite
_POINTED_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}\.\d{3}")
_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "?", "-", "–", "—"}
_MINUS_SIGNS = dict.fromkeys(map(ord, "−–—‒‐‑﹣－"), "-")
# Accountants' (12.5), 12.5- and - 12.5, which spreadsheets save as they show them.
_OTHER_NEGATIVE = re.compile(r"\((\s*[\d.,][^()]*)\)|([\d.,].*)-|-\s+([\d.,].*)")
_FAILED = re.compile(r"[+-]?(?i:inf(inity)?|nan)|#[A-Z/0]+[!?]|#N/A")
_SAMPLED_LINES = 60
_SAMPLED_CELLS = 200


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int | None) -> str:
        """Empty if the row has no such column."""
        return self.cells[column] if column is not None and column < len(self.cells) else ""


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def is_failure(cell: str) -> bool:
    """Whether a cell stands for a number that could not be worked out, such as inf or #DIV/0!."""
    return bool(_FAILED.fullmatch(cell))


def _plain(cell: str) -> str:
    cell = cell.removeprefix("'")
    if not cell.isascii():
        cell = cell.translate(_MINUS_SIGNS)
    if negative := _OTHER_NEGATIVE.fullmatch(cell):
        cell = "-" + negative[negative.lastindex or 0].strip()
    return _GAPS.sub("", cell)


def is_number(cell: str) -> bool:
    cell = _plain(cell)
    return bool(_WITH_POINT.fullmatch(cell) or _WITH_COMMA.fullmatch(cell))


def split_cells(line: str, separator: str) -> list[str]:
    """The cells of a line, less any empty ones at its end. A blank stands for runs of blanks."""
    if '"' not in line:
        cells = line.split(None if separator == " " else separator)
    elif separator == " ":
        cells = [_unquoted(word) for word in _WORD.findall(line)]
    else:
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            cells = line.split(separator)
        cells = [cell[2:-1] if re.fullmatch('=".*"', cell) else cell for cell in cells]
    cells = list(map(str.strip, cells))
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _unquoted(word: str) -> str:
    return word[1:-1].replace('""', '"') if len(word) > 1 and word[0] == word[-1] == '"' else word


class Table:
    """The lines of a text that are not blank. They are split only when asked for."""

    def __init__(self, name: str, text: str) -> None:
        self.name = name
        if '"' in text:  # a quoted cell may hold a line break
            text = _BROKEN_CELL.sub(lambda cell: " ".join(cell[0].split()), text)
        self.lines = [
            (n, line) for n, line in enumerate(text.split("\n"), 1) if _CONTENT.search(line)
        ]
        if self.lines and (declared := _DECLARATION.fullmatch(self.lines[0][1])):
            self.separator = declared[1]
            del self.lines[0]
        else:
            self.separator = max("\t;,| ", key=self._fitness)
        if not self.lines:
            raise TreesetsError(f"{name} is empty.")
        self._marks = self._decimal_marks()
        # Semicolons come from countries where a point parts thousands.
        self._doubts_points = self.separator == ";" and not self._marks

    def read_whole_lines(self) -> None:
        """Take each line for one cell, commas and all."""
        self.separator, self._doubts_points = "\t", False
        self._marks = self._decimal_marks()

    def _sampled_lines(self) -> list[tuple[int, str]]:
        return self.lines[:: max(1, len(self.lines) // _SAMPLED_LINES)]

    def sample(self) -> list[Row]:
        """Some rows from all through the table."""
        return [Row(n, split_cells(line, self.separator)) for n, line in self._sampled_lines()]

    def rows(self) -> Iterator[Row]:
        for number, line in self.lines:
            if cells := split_cells(line, self.separator):
                yield Row(number, cells)

    def _fitness(self, separator: str) -> tuple[int, int]:
        """The right separator leaves the most characters in cells that are numbers."""
        digits = parted = 0
        for _, line in self._sampled_lines():
            cells = split_cells(line[:2000], separator)
            digits += sum(len(re.sub(r"\D", "", cell)) for cell in cells if is_number(cell))
            parted += len(cells) > 1
        if separator == " " and self._has_usual_separator():
            digits = 0  # or else names such as "tree 1" would count in its favour
        if separator == "," and any(map(self._parts_most_lines, "\t;")):
            digits = 0
        return digits, parted > 0

    def _parts_most_lines(self, separator: str) -> bool:
        lines = [line[:2000] for _, line in self._sampled_lines()]
        return 2 * sum(len(split_cells(line, separator)) > 1 for line in lines) > len(lines)

    def _has_usual_separator(self) -> bool:
        """Whether tabs, semicolons or commas part the lines into cells that hold one value each."""
        for separator in filter(self._parts_most_lines, "\t;,"):
            rows = [split_cells(line[:2000], separator)[1:20] for _, line in self._sampled_lines()]
            cells = [cell for row in rows for cell in row if re.match(r"[-+]?\d", cell)]
            if 2 * sum(map(is_number, cells)) > len(cells) and not self._cuts_numbers(separator):
                return True
        return False

    def _cuts_numbers(self, separator: str) -> bool:
        """Whether the commas are decimal, with blanks between the columns."""
        words = [word for _, line in self._sampled_lines() for word in line[:2000].split()[1:]]
        with_commas = [word for word in words if "," in word]
        return separator == "," and bool(with_commas) and all(map(is_number, with_commas))

    def _decimal_marks(self) -> set[str]:
        """The marks that some number shows beyond doubt to be decimal."""
        marks = set()
        for cell in (_plain(cell) for row in self.sample() for cell in row.cells[:_SAMPLED_CELLS]):
            point, comma = _WITH_POINT.fullmatch(cell), _WITH_COMMA.fullmatch(cell)
            if comma and not point:
                marks.add(",")
            elif point and not comma and not _POINTED_THOUSANDS.fullmatch(cell):
                marks.add(".")
        return marks or ({","} if self.separator == ";" and self._has_commas() else set())

    def _has_commas(self) -> bool:
        return any("," in cell and is_number(cell) for row in self.sample() for cell in row.cells)

    def number(self, cell: str) -> float:
        """A cell's value, or NaN if it is marked as missing. A ValueError says what is wrong."""
        if self._doubts_points and _POINTED_THOUSANDS.fullmatch(_plain(cell)):
            self._doubts_points = False
            progress.warn(
                f"In {self.name}, the point in numbers such as '{cell}' was taken as decimal. "
                "If it parts thousands, save the table without thousands separators."
            )
        if _ORDINARY.fullmatch(cell) and "," not in self._marks:
            return float(cell)
        if is_missing(cell):
            return math.nan
        text = _plain(cell)
        point, comma = _WITH_POINT.fullmatch(text), _WITH_COMMA.fullmatch(text)
        if not point and not comma:
            raise ValueError(f"'{cell[:40]}' is not a number")
        pointed = "," in self._marks and _POINTED_THOUSANDS.fullmatch(text)
        if pointed or (point and comma and "," in text):
            if len(self._marks) != 1:
                raise ValueError(
                    f"'{cell}' is ambiguous: its mark may be decimal or may part thousands. "
                    "Save the numbers with a decimal point and no thousands separator"
                )
            point = point if "." in self._marks else None
        value = float(text.replace(",", "") if point else text.replace(".", "").replace(",", "."))
        if math.isinf(value):
            raise ValueError(f"'{cell[:40]}' is too large a number")
        return value

    def number_in(self, cell: str, line: int, title: str) -> float:
        """As `number`, with an error that tells a user where the cell is."""
        try:
            return self.number(cell)
        except ValueError as error:
            raise TreesetsError(f"{self.name}, line {line}, column {title}: {error}.") from None

    @property
    def has_plain_numbers(self) -> bool:
        """Whether `float` reads rightly every cell that it accepts."""
        return "," not in self._marks and not self._doubts_points

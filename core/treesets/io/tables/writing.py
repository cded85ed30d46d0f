"""Writing tab-separated tables."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from treesets.io.output import PathLike, replacing

_FORMULA = re.compile(r"'*\s*[=+\-@]")
_BREAKS = re.compile(r"[\t\r\n]")

Table = tuple[Sequence[str], Iterable[Iterable[object]]]
"""A header and rows, for `write_table` or for a data frame."""


@lru_cache(maxsize=256)  # a column often repeats a few names
def cell(text: str) -> str:
    """A name as one cell, led by an apostrophe if a spreadsheet would run it as a formula."""
    text = _BREAKS.sub(" ", text)
    if _FORMULA.match(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if '"' in text else text


def unguarded(text: str) -> str:
    """The name that `cell` was given."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _field(value: object) -> str:
    if isinstance(value, str):
        return cell(value)
    if isinstance(value, float | np.floating):
        return _decimal(value)
    return "" if value is None else str(value)


def _decimal(value: object) -> str:
    return "NA" if value != value else str(value).removesuffix(".0")


_BY_TYPE: dict[type, Callable[[Any], str]] = {str: cell, int: str, float: _decimal}
"""A short cut past the questions of `_field`, for tables of a million rows."""


def write_table(
    path: PathLike,
    header: Sequence[str],
    rows: Iterable[Iterable[object]],
    inputs: Iterable[PathLike] = (),
) -> None:
    """Give numbers as numbers: a string is taken for a name. Floats keep all their digits."""
    with replacing(path, inputs) as file:
        file.write("\t".join(map(cell, header)) + "\n")
        for row in rows:
            file.write("\t".join([_BY_TYPE.get(type(v), _field)(v) for v in row]) + "\n")

"""Writing tab-separated tables."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np

from treesets.io.output import PathLike, replacing

_FORMULA = re.compile(r"'*\s*[=+\-@]")
_BREAKS = re.compile(r"[\t\r\n]")
_FLOATS = float, np.floating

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
    if isinstance(value, _FLOATS):
        return "NA" if value != value else str(value).removesuffix(".0")
    return "" if value is None else str(value)


def write_table(
    path: PathLike,
    header: Sequence[str],
    rows: Iterable[Iterable[object]],
    inputs: Iterable[PathLike] = (),
) -> None:
    """Give numbers as numbers: a string is taken for a name. Floats keep all their digits."""
    with replacing(path, inputs) as file:
        file.write("\t".join(map(cell, header)) + "\n")
        file.writelines("\t".join(map(_field, row)) + "\n" for row in rows)

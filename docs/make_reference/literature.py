"""The sources of the methods."""

from collections.abc import Iterator
from itertools import groupby

from markup import table
from treesets.reports.map_page.citations import source_rows

INTRODUCTION = """\
When you publish a result, cite the methods that you used. A DOI is given only where it was checked
against a published citation of the same title."""


def page() -> Iterator[str]:
    yield INTRODUCTION
    for topic, rows in groupby(source_rows(), lambda row: row[0]):
        yield f"## {topic}"
        yield table(["For", "Source"], (row[1:] for row in rows))

"""A table that puts taxa into named groups."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field

from treesets.io.labels import unquoted
from treesets.io.output import PathLike
from treesets.io.tables.delimited import Row, Table, is_missing
from treesets.io.tables.writing import unguarded
from treesets.io.text import read_text
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError, counted, listing
from treesets.trees.tree import taxon_key


@dataclass(frozen=True)
class TaxonGroups:
    of_taxon: dict[str, str] = field(default_factory=dict)
    """By `taxon_key`."""
    title: str = "Group"
    colours: dict[str, int] = field(default_factory=dict)
    """Of the groups that have one of their own."""


def _key(cell: str) -> str:
    return " ".join(taxon_key(unquoted(unguarded(cell))).split()).casefold()


def read_groups(
    path: PathLike, taxa: Sequence[str], column: str | None = None, noun: str = "group"
) -> TaxonGroups:
    """The taxa's own names show which separator the table has, and which column holds them.

    The groups are in the `column` with that heading. By default it is `noun`, or else the next.
    """
    table = Table(os.fspath(path), _from_astral(read_text(path)))
    known = {_key(taxon): taxon_key(taxon) for taxon in taxa}
    rows, place = _parted(table, known, noun)
    first = next(n for n, row in enumerate(rows) if _key(row.cell(place)) in known)
    header = next((row.cells for row in rows[:first][::-1] if len(row.cells) > 1), [])
    beside = _group_column(table.name, header, place, column, noun, max(len(r.cells) for r in rows))
    groups: dict[str, str] = {}
    spellings: dict[str, str] = {}
    strangers = []
    for row in rows[first:]:
        taxon, group = known.get(_key(row.cell(place))), unguarded(row.cell(beside))
        if taxon is None:
            if row.cells != header:
                strangers.append(row.cell(place))
        elif not is_missing(group):
            group = spellings.setdefault(_key(group), group)
            if groups.setdefault(taxon, group) != group:
                raise TreesetsError(
                    f"{table.name}, line {row.line}: '{taxon}' is in both '{groups[taxon]}' and "
                    f"'{group}'. A taxon can have one {noun}."
                )
    if not groups:
        raise TreesetsError(
            f"{table.name} names taxa, but column {beside + 1} has no {noun} for any."
        )
    if lacking := [taxon for taxon in taxa if taxon_key(taxon) not in groups]:
        also = f" Its names that match no taxon: {listing(strangers, 4)}." if any(strangers) else ""
        progress.warn(
            f"{table.name} has no {noun} for {counted(len(lacking), 'taxon', 'taxa')}: "
            f"{listing(lacking, 4)}.{also}"
        )
    # A first row may be no header, but a taxon that is not on this map.
    title = header[beside] if beside < len(header) else ""
    titled = title and _key(title) not in spellings
    return TaxonGroups(groups, title[0].upper() + title[1:] if titled else "Group")


def _from_astral(text: str) -> str:
    """ASTRAL's map has a line such as `species:one,two` for each group."""
    lines = [line.split(":") for line in text.splitlines() if line.strip()]
    if "\t" in text or any(len(line) != 2 or "," in line[0] or ";" in line[0] for line in lines):
        return text
    if "," not in text and any(" " in line[1].strip() for line in lines):
        return text  # names with colons, and blanks between the columns
    return "\n".join(f"{tip}\t{group}" for group, tips in lines for tip in tips.split(","))


def _parted(table: Table, known: dict[str, str], noun: str) -> tuple[list[Row], int]:
    """The rows, and the column that names the most taxa."""
    best: tuple[int, list[Row], int] = (0, [], 0)
    for table.separator in "\t,;| ":
        rows = list(table.rows())
        for place in range(min(max((len(row.cells) for row in rows), default=0), 20)):
            named = sum(len(r.cells) > 1 and _key(r.cell(place)) in known for r in rows)
            if named > best[0]:
                best = named, rows, place
    if not best[0]:
        raise TreesetsError(
            f"{table.name} gives a {noun} for none of the taxa. Each line needs a taxon's name, "
            f"such as '{next(iter(known.values()))}', then a tab or a comma, and then its {noun}."
        )
    return best[1:]


def _group_column(
    name: str, header: list[str], place: int, column: str | None, noun: str, width: int
) -> int:
    headings = [_key(cell) for cell in header]
    if _key(column or noun) in headings:
        return headings.index(_key(column or noun))
    if column:
        has = f"It has {listing(map(repr, header))}" if header else "It has no line of headings"
        raise TreesetsError(f"{name} has no column '{column}'. {has}.")
    return place + 1 if place + 1 < width else place - 1

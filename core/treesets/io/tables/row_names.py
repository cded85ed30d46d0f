"""Find each tree's row in a table that names trees, their files, or the stems of those."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from treesets.io.file_names import PACKED, RAXML_PREFIX, base_name, file_stem
from treesets.io.runs import plain_name
from treesets.io.tables.score_table import ScoreColumn
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError, counted, listing
from treesets.trees.columns import is_numeric
from treesets.trees.tree import taxon_key
from treesets.trees.tree_set import TreeSet


class _Naming(NamedTuple):
    """One way in which a column might name the trees."""

    keys: list[str]
    """For each tree."""
    cells: list[str]
    """For each row."""
    distinct: bool
    """Whether the keys tell apart all that they should: the trees, or else their files."""


def rows_by_name(table: ScoreColumn, trees: TreeSet, members: np.ndarray) -> np.ndarray | None:
    """The row of each of some trees, or None if the table does not name them.

    Names that match in part are an error, since the order of such rows cannot be trusted either.
    In a table of metadata, the trees that lack a row get -1 and a warning instead.
    """
    nearest, most, in_order = None, 0.0, False
    for naming in _namings(table, trees, members):
        keys, cells = list(map(taxon_key, naming.keys)), list(map(taxon_key, naming.cells))
        rows, times = {cell: row for row, cell in enumerate(cells)}, Counter(cells)
        if naming.distinct and all(times[key] == 1 for key in keys):
            return np.array([rows[key] for key in keys], np.int64)
        in_order = in_order or _in_order(keys, cells, trees, members)
        loose = set(map(plain_name, cells)) - {""}
        likeness = sum((key in rows) + (plain_name(key) in loose) for key in keys)
        if likeness > most:
            nearest, most = naming, likeness
    if nearest is None or in_order:
        return None
    keys, cells = list(map(taxon_key, nearest.keys)), list(map(taxon_key, nearest.cells))
    rows, times = {cell: row for row, cell in enumerate(cells)}, Counter(cells)
    if not (table.of_metadata and nearest.distinct and max(times[key] for key in keys) == 1):
        raise TreesetsError(
            f"{table.misfit} the names in {table.file_name} fit only in part. "
            f"{_faults(table, nearest)}"
        )
    found = np.array([rows.get(key, -1) for key in keys], np.int64)
    lacking = counted(int((found < 0).sum()), "tree")
    progress.warn(f"{table.file_name} has no values for {lacking}. {_faults(table, nearest)}")
    return found


def warn_of_unused_names(table: ScoreColumn, trees: TreeSet, members: np.ndarray) -> None:
    """For rows that are about to be paired by position, though they may be in another order."""
    one_to_a_file = len(members) > 1 and len(set(trees.run_ids[members])) == len(members)
    names = next((c for c in table.row_names if len(set(c)) == len(c) > 1), None)
    if one_to_a_file or (names is not None and trees.names[members].all()):
        first = trees.describe(int(members[0]))
        unused = "" if names is None else f" Its names, such as '{names[0]}', match none."
        progress.warn(
            f"{table.file_name} does not name the trees or their files, so its rows were taken "
            f"to be in their order, starting with {first}.{unused}"
        )


def _namings(table: ScoreColumn, trees: TreeSet, members: np.ndarray) -> Iterator[_Naming]:
    if not table.row_names and table.row_numbers is None:
        return
    names = [trees.name(tree) for tree in members]
    of_trees = [names]
    if len(trees.runs) > 1:
        runs = [trees.runs[run].name for run in trees.run_ids[members]]
        of_trees.insert(0, [f"{run}:{name}" for run, name in zip(runs, names, strict=True)])
    for column in trees.metadata.values():
        if not is_numeric(column) and len(set(column[members])) == len(members) > 1:
            of_trees.append(list(map(str, column[members])))
    for column in table.row_names:
        for keys in of_trees:
            yield _Naming(keys, column.tolist(), len(set(keys)) == len(keys))
    used, which = np.unique(trees.run_ids[members], return_inverse=True)
    numbers = [] if table.row_numbers is None else [table.row_numbers]
    if trees.names[members].all() and len(set(names)) == len(names):
        # Numbers may match in part by chance, so only a full match counts.
        yield from (_Naming(names, c.tolist(), True) for c in numbers if set(names) <= set(c))
    if len(used) == 1 and len(members) > 1:
        return
    for files in _file_names(trees, used.tolist()):
        if len(set(files)) == len(files):
            keys = [files[file] for file in which]
            for column in (*table.row_names, *(numbers if len(used) == len(members) else ())):
                yield _Naming(keys, column.tolist(), True)
                for form in (base_name, file_stem):
                    yield _Naming(keys, list(map(form, column)), True)


def _file_names(trees: TreeSet, used: Sequence[int]) -> Iterator[list[str]]:
    """The ways to name the files of some runs, from the longest to the shortest."""
    runs = [trees.runs[run] for run in used]
    paths = [run.file.path if run.file and run.file.path else run.name for run in runs]
    yield [run.name for run in runs]
    yield paths
    yield (names := list(map(base_name, paths)))
    yield [PACKED.sub("", name) for name in names]
    yield [RAXML_PREFIX.sub("", name) for name in names]
    while (stems := list(map(file_stem, names))) != names:
        yield (names := stems)
    yield [base_name(path[: -len(base_name(path)) - 1]) for path in paths]  # their folders


def _in_order(keys: list[str], cells: list[str], trees: TreeSet, members: np.ndarray) -> bool:
    """Whether names that repeat do so in the same order in the table."""
    used, which = np.unique(trees.run_ids[members], return_inverse=True)
    totals = np.array([trees.runs[run].total for run in used])
    if len(cells) != totals.sum():
        return keys == cells
    places = (totals.cumsum() - totals)[which] + trees.numbers[members] - 1
    return keys == [cells[place] for place in places]


def _faults(table: ScoreColumn, naming: _Naming) -> str:
    keys, times = set(map(taxon_key, naming.keys)), Counter(map(taxon_key, naming.cells))
    faults = []
    if lacking := [key for key in dict.fromkeys(naming.keys) if taxon_key(key) not in times]:
        row = "row" if table.of_metadata else "row with a score"
        faults.append(f"No {row} is named {listing(lacking)}.")
        if spare := [cell for cell in naming.cells if taxon_key(cell) not in keys]:
            alike = set(map(plain_name, lacking))
            spare.sort(key=lambda cell: plain_name(cell) not in alike)
            faults.append(f"No tree goes with {listing(spare)}.")
    if doubled := [key for key in dict.fromkeys(naming.keys) if times[taxon_key(key)] > 1]:
        faults.append(f"Several rows are named {listing(doubled)}.")
    if not naming.distinct:
        faults.append("Several trees have the same name.")
    return " ".join(faults)

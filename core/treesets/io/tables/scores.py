"""A score for each tree, from tables or from the tree files themselves."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from treesets.io.file_names import file_stem
from treesets.io.output import PathLike
from treesets.io.runs import Division, divide, generations_of, plain_name
from treesets.io.tables.row_names import rows_by_name, warn_of_unused_names
from treesets.io.tables.score_table import USUAL_SCORES, ScoreColumn, read_column
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError, counted, listing
from treesets.trees.gathered import by_file
from treesets.trees.sources import Run
from treesets.trees.tree_set import TreeSet


@dataclass(frozen=True)
class Scores:
    name: str
    values: np.ndarray
    """float64, one for each tree, with NaN for gaps."""


def own_scores(trees: TreeSet) -> Scores | None:
    """The likelihood, posterior or the like that the tree files gave, if any."""
    given = {plain_name(key): key for key, v in trees.annotations.items() if np.isfinite(v).any()}
    key = next((given[usual] for usual in USUAL_SCORES if usual in given), None)
    return None if key is None else Scores(key, trees.annotations[key])


def read_scores(
    files: PathLike | Sequence[PathLike], trees: TreeSet, column: str | int | None = None
) -> Scores:
    """Read a table for each run, or one for them all, and line its rows up with the trees.

    `column` is a name or a number from 1; the default is the likelihood. With no files it names
    one of the trees' own values.
    """
    files = [files] if isinstance(files, str | os.PathLike) else list(files)
    asked = None if column is None else str(column)
    if not files:
        return _named_own_scores(trees, asked)
    trees = as_tables_see(trees)
    groups = _runs_by_file(trees)
    if len(files) == len(trees.runs):
        groups = [[run] for run in range(len(trees.runs))]
    elif len(files) == 1:
        groups = [list(range(len(trees.runs)))]
    elif len(files) != len(groups):
        raise TreesetsError(
            f"The scores do not match the trees: there are {len(files)} score files for "
            f"{counted(len(groups), 'tree file')}. Give one for each, in the same order."
        )
    firsts = [trees.runs[group[0]] for group in groups]
    tables = [read_column(file, asked) for file in _in_order_of_runs(files, firsts)]
    if len({plain_name(table.name) for table in tables}) > 1:
        names = listing(f"{table.name} in {table.file_name}" for table in tables)
        progress.warn(f"The score columns have different names: {names}.")
    values = np.empty(len(trees))
    for group, table in zip(groups, tables, strict=True):
        if len(members := np.flatnonzero(np.isin(trees.run_ids, group))):
            values[members] = table.values[table_rows(table, trees, group, members)]
    if (gaps := np.flatnonzero(np.isnan(values))).size == len(trees):
        raise TreesetsError(f"Column {tables[0].name} of {tables[0].file_name} has no scores.")
    if gaps.size:
        first = trees.describe(int(gaps[0]))
        progress.warn(f"The score is missing for {counted(gaps.size, 'tree')}, first for {first}.")
    return Scores(tables[0].name, values)


def as_tables_see(trees: TreeSet) -> TreeSet:
    """A table may name gathered trees as we do, by their files, or as they were named in those."""
    files = by_file(trees)
    return trees if files is trees else replace(files, metadata={**trees.metadata, "": trees.names})


def _named_own_scores(trees: TreeSet, column: str | None) -> Scores:
    if column is None and (scores := own_scores(trees)):
        return scores
    for key in sorted(trees.annotations, key=lambda key: key != column):
        if column is not None and plain_name(key) == plain_name(column):
            return Scores(key, trees.annotations[key])
    has = f" They have: {listing(trees.annotations)}." if trees.annotations else ""
    wanted = "scores" if column is None else f"value named '{column}'"
    raise TreesetsError(f"The tree files give no {wanted}.{has} Give a table with --scores.")


def _runs_by_file(trees: TreeSet) -> list[list[int]]:
    groups: dict[object, list[int]] = {}
    for index, run in enumerate(trees.runs):
        groups.setdefault(run.file or index, []).append(index)
    return list(groups.values())


def _in_order_of_runs(files: list[PathLike], runs: list[Run]) -> list[PathLike]:
    """run2.p belongs to run2.t, wherever it stands in the list."""
    by_stem = {file_stem(os.fspath(file)): file for file in files}
    stems = [file_stem((run.file and run.file.path) or run.name) for run in runs]
    return [by_stem[s] for s in stems] if sorted(by_stem) == sorted(stems) else files


def table_rows(
    table: ScoreColumn, trees: TreeSet, runs: list[int], members: np.ndarray
) -> np.ndarray:
    """The table's row for each of `members`, which are the trees of some runs."""
    if (rows := rows_by_name(table, trees, members)) is not None:
        return rows
    division = divide(len(table.values), table.generations, table.marks)
    if len(division.rows) == len(runs) and (len(runs) > 1 or division.oddities):
        return _rows_run_by_run(table, division, trees, runs, members)
    if len(runs) == 1 and trees.runs[runs[0]].rows is None:
        return _rows_for_run(table, trees, runs[0], members)
    rows, total = _places_in_files(trees, runs)
    if len(table.values) == total:
        warn_of_unused_names(table, trees, members)
        return rows[members]
    if len(runs) == 1:
        return _rows_for_run(table, trees, runs[0], members)
    if len(table.values) == len(members) and table.generations is None:
        warn_of_unused_names(table, trees, members)
        return np.arange(len(members))
    noun = "files" if total == len(runs) else "runs"
    advice = "Give a score file for each tree file, in the same order."
    if table.of_metadata:
        advice = "It needs a column that names the trees or their files, or a row for each tree."
    raise TreesetsError(
        f"{table.misfit} {table.file_name} has "
        f"{counted(len(table.values), 'row')}, but the {len(runs):,} {noun} have "
        f"{total:,} trees. {advice}"
    )


def _rows_run_by_run(
    table: ScoreColumn, division: Division, trees: TreeSet, runs: list[int], members: np.ndarray
) -> np.ndarray:
    """For a log that was interleaved, joined or resumed."""
    if len(runs) == 1 and trees.runs[runs[0]].rows is None:
        if len(table.values) == trees.runs[runs[0]].total and _generations(trees, members) is None:
            return trees.numbers[members] - 1  # the trees went back too, but cannot show it
        for oddity in division.oddities:
            progress.warn(f"{table.file_name} {oddity}")
    found = np.empty(len(members), np.int64)
    for run, rows in zip(runs, division.rows, strict=True):
        if (own := trees.run_ids[members] == run).any():
            found[own] = rows[_rows_for_run(table.of(rows), trees, run, members[own])]
    return found


def _places_in_files(trees: TreeSet, runs: list[int]) -> tuple[np.ndarray, int]:
    """Each tree's place if the files of some runs were laid end to end, and their length."""
    places, total = trees.numbers - 1, 0
    for group in _runs_by_file(trees):
        if group[0] in runs:
            for index in group:
                run, own = trees.runs[index], trees.run_ids == index
                places[own] = total + (places[own] if run.rows is None else run.rows[places[own]])
            total += run.file.total if run.file else run.total
    return places, total


def _rows_for_run(table: ScoreColumn, trees: TreeSet, run: int, members: np.ndarray) -> np.ndarray:
    count, total, numbers = len(table.values), trees.runs[run].total, trees.numbers[members]
    mismatch = (
        f"{table.misfit} {table.file_name} has {counted(count, 'row')}, "
        f"and {trees.runs[run].name} has {counted(total, 'tree')}."
    )
    wanted, logged = _generations(trees, members), table.generations
    if wanted is not None and logged is not None:
        if count == total and (logged[numbers - 1] == wanted).all():
            return numbers - 1
        if (rows := _look_up(logged.tolist(), wanted.tolist())) is not None:
            if count != total:
                progress.warn(
                    f"{table.file_name} has {counted(count, 'row')} for {counted(total, 'tree')}, "
                    "so rows were matched to trees by generation."
                )
            return rows
        absent = members[~np.isin(wanted, logged)]
        if absent.size and (np.diff(logged) != 1).any():  # 1, 2, 3 ... only numbers the rows
            raise TreesetsError(f"{mismatch} No row is for {trees.describe(int(absent[0]))}.")
    if count == total:
        warn_of_unused_names(table, trees, members)
        return numbers - 1
    if count == len(members):
        progress.warn(
            f"{table.file_name} has as many rows as there are trees after burn-in and thinning, "
            "so it was taken to hold the scores of those trees alone."
        )
        return np.arange(count)
    raise TreesetsError(f"{mismatch} It needs a row for each tree, the burn-in included.")


def _generations(trees: TreeSet, members: np.ndarray) -> np.ndarray | None:
    columns = {key: column[members] for key, column in trees.annotations.items()}
    found = generations_of(trees.names[members], columns)
    return found if found is not None and np.isfinite(found).all() else None


def _look_up(keys: Sequence[object], wanted: Sequence[object]) -> np.ndarray | None:
    """The row of each wanted key, if the keys are distinct and all are there."""
    rows = {key: row for row, key in enumerate(keys)}
    if len(rows) < len(keys) or not all(key in rows for key in wanted):
        return None
    return np.array([rows[key] for key in wanted], np.int64)

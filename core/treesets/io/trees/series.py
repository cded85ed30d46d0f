"""What shows only in the whole series of a file's trees: its runs, and spans that are weights."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from treesets.io.runs import RUN_MARKS, Division, divide, generations_of, plain_name
from treesets.io.trees.headers import Headers
from treesets.trees.columns import joined, joined_by_name
from treesets.trees.sources import Run, TreeFile
from treesets.trees.tree_set import TreeSet

_TOO_ORDERLY = 8  # spans would all rise by chance in one file of 40,320


class Series:
    """Sees the header of every tree of one file, whether it is kept or not."""

    def __init__(self) -> None:
        self._sizes: list[int] = []
        self._generations: list[np.ndarray | None] = []
        self._marks: list[dict[str, np.ndarray]] = []
        self._spans: list[np.ndarray | None] = []
        self._absent: list[np.ndarray] = []

    def see(self, headers: Headers, absent: np.ndarray) -> None:
        """`absent` marks the places that have no sound tree."""
        columns = headers.metadata
        self._sizes.append(len(headers.names))
        self._generations.append(generations_of(headers.names, columns))
        self._marks.append({k: c for k, c in columns.items() if plain_name(k) in RUN_MARKS})
        self._spans.append(headers.spans)
        self._absent.append(absent)

    def division(self) -> Division:
        generations = joined(self._generations, self._sizes)
        return divide(sum(self._sizes), generations, joined_by_name(self._marks, self._sizes))

    def weights(self) -> tuple[np.ndarray | None, str]:
        """The numbers in brackets before the trees, if they are spans, and what to say of them."""
        if (spans := joined(self._spans, self._sizes)) is None:
            return None, ""
        given = spans[~np.concatenate(self._absent)]
        steps = np.diff(given)
        if not len(steps) or not steps.any() or _counts_trees(given):
            return None, ""
        if np.isnan(given).any():
            return None, "were not taken as weights, since some trees have none"
        if len(given) >= _TOO_ORDERLY and (steps > 0).all():
            return None, "were not taken as weights, since they only rise, as positions do"
        return spans, "were taken as the sites that each tree spans, and so as its weight"


def _counts_trees(numbers: np.ndarray) -> bool:
    """Whether the numbers go up in equal steps, perhaps starting again or passing over a few."""
    steps = np.diff(numbers)
    onward = steps[numbers[1:] != numbers[0]]
    if not len(onward) or onward.min() <= 0:
        return False
    if numbers[0] in (0, 1) and 2 * (onward == 1).sum() > len(onward):
        return True
    return len(onward) > 1 and bool((onward == onward[0]).all())


class Outline(NamedTuple):
    """What was found about one file, once it has been read."""

    file: TreeFile
    division: Division
    weights: np.ndarray | None

    @property
    def is_one_run(self) -> bool:
        """Whether all of the file's trees make up one run."""
        return len(self.division.rows[0]) == self.file.total


def in_runs(trees: TreeSet, outlines: Sequence[Outline]) -> TreeSet:
    """From trees that have a run for each file, the same in their true runs and with weights."""
    run_ids, numbers, weights = trees.run_ids.copy(), trees.numbers.copy(), trees.weights.copy()
    edges = np.searchsorted(trees.run_ids, np.arange(len(outlines) + 1))
    runs: list[Run] = []
    for index, (whole, outline) in enumerate(zip(trees.runs, outlines, strict=True)):
        members = slice(edges[index], edges[index + 1])
        places = trees.numbers[members] - 1
        if outline.weights is not None and (weights[members] == 1).all():
            weights[members] = outline.weights[places]
        if outline.is_one_run:
            run_ids[members] = len(runs)
            runs.append(replace(whole, file=outline.file))
            continue
        run_at, number_at = np.full((2, outline.file.total), -1)
        for rows, title in zip(outline.division.rows, outline.division.titles, strict=True):
            run_at[rows], number_at[rows] = len(runs), np.arange(1, len(rows) + 1)
            name = f"{whole.name} ({title})" if title else whole.name
            runs.append(replace(whole, name=name, total=len(rows), file=outline.file, rows=rows))
        run_ids[members], numbers[members] = run_at[places], number_at[places]
    trees = replace(trees, runs=tuple(runs), run_ids=run_ids, numbers=numbers, weights=weights)
    if all(outline.is_one_run for outline in outlines):
        return trees
    order = np.argsort(run_ids, kind="stable")
    return trees[order[run_ids[order] >= 0]]

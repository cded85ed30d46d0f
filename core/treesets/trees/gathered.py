"""Runs that were gathered from many files of one tree each, as gene trees come."""

from dataclasses import replace

import numpy as np

from treesets.trees.columns import OWN_NAME
from treesets.trees.sources import Run
from treesets.trees.tree_set import TreeSet


def by_file(trees: TreeSet) -> TreeSet:
    """The same trees with a run for each gathered file, and their numbers and names in it."""
    if not any(run.parts for run in trees.runs):
        return trees
    return trees.derived("by file", lambda: _by_file(trees))


def _by_file(trees: TreeSet) -> TreeSet:
    runs: list[Run] = []
    run_ids, numbers, names = trees.run_ids.copy(), trees.numbers.copy(), trees.names.copy()
    own_names = trees.metadata.get(OWN_NAME, np.full(len(trees), None))
    for index, run in enumerate(trees.runs):
        members = trees.run_ids == index
        run_ids[members] = len(runs)
        if run.parts:
            before = np.cumsum([0, *(part.total for part in run.parts)])
            files = np.searchsorted(before, numbers[members]) - 1
            run_ids[members] += files.astype(np.int32)
            numbers[members] -= before[files]
            names[members] = [name or "" for name in own_names[members]]
        runs += run.parts or [run]
    return replace(trees, runs=tuple(runs), run_ids=run_ids, numbers=numbers, names=names)


def files_and_numbers(trees: TreeSet) -> tuple[np.ndarray, np.ndarray]:
    """The columns `file` and `tree` of our tables, which lead a user back to each tree."""
    trees = by_file(trees)
    return np.array([run.name for run in trees.runs], object)[trees.run_ids], trees.numbers

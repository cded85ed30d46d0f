"""The derivation in the module's docstring is right, line by line, and is what the code does."""

import re
from collections import defaultdict
from itertools import combinations, product
from math import factorial, prod

import numpy as np
import pytest

from treesets.metrics import polytomy_quartets as code

LINES = [line.split(maxsplit=6) for line in re.findall(r"^ +c[1-4] .*", code.__doc__, re.MULTILINE)]
TABLES = [np.random.default_rng(1).integers(0, 3, shape) for shape in ((5, 4), (4, 5), (5, 6))]


def summed(term, m):
    r, c = m.sum(axis=1, keepdims=True), m.sum(axis=0, keepdims=True)
    squares, crossed = (m * m).sum(axis=1, keepdims=True), (m * c).sum(axis=1, keepdims=True)
    return eval(term, {"m": m, "r": r, "c": c, "S": squares, "X": crossed}).sum()


def divisions(draws):
    """Every way to put the draws in groups, as a group number for each."""
    every = product(range(draws), repeat=draws)
    return sorted({tuple(groups.index(group) for group in groups) for groups in every})


def sizes(division):
    return sorted(map(division.count, set(division)), reverse=True)


def is_chain(rows, columns):
    linked = np.equal.outer(rows, rows) | np.equal.outer(columns, columns)
    return np.linalg.matrix_power(linked, len(rows)).all()


def test_each_line_is_a_kind_of_chain_and_none_is_missing():
    chains = defaultdict(list)
    for draws in (1, 2, 3, 4):
        for pair in product(divisions(draws), repeat=2):
            if is_chain(*pair):
                chains[tuple("+".join(map(str, sizes(each))) for each in pair)].append(pair)
    listed = {(line[1], line[2]) for line in LINES}
    assert listed | {(columns, rows) for rows, columns in listed} == set(chains)

    m = TABLES[1]
    for name, by_row, by_column, ways, weight, coefficient, term in LINES:
        assert len(chains[by_row, by_column]) == int(ways) == int(coefficient) / int(weight)
        for rows, columns in chains[by_row, by_column]:
            assert name == f"c{len(rows)}"
            groups = sizes(rows) + sizes(columns)
            assert prod((-1) ** (n - 1) * factorial(n - 1) for n in groups) == int(weight)
            cells = ["abcd"[i] + "wxyz"[j] for i, j in zip(rows, columns, strict=True)]
            assert np.einsum(",".join(cells) + "->", *[m] * len(rows)) == summed(term, m)


def taxa_of(m):
    return [cell for cell in np.ndindex(m.shape) for _ in range(m[cell])]


def none_clash(taxa):
    return all(a[0] != b[0] and a[1] != b[1] for a, b in combinations(taxa, 2))


def cells_and_margins(m):
    cells, margins = np.array([*m.nonzero(), m[m > 0]]), np.zeros((2, 4, max(m.shape)), int)
    code._add_margins.py_func(cells, 0, cells.shape[1], *m.shape, margins)
    return cells, margins


@pytest.mark.parametrize("m", TABLES)
@pytest.mark.parametrize("rooted", [True, False])
def test_unresolved_sets_by_the_table_by_the_code_and_one_by_one(m, rooted, monkeypatch):
    sums = defaultdict(int)
    for name, by_row, by_column, _, _, coefficient, term in LINES:
        for table in [m] if by_row == by_column else [m, m.T]:
            sums[name] += int(coefficient) * summed(term, table)
    formula = code.__doc__.partition("triplets = " if rooted else "quartets = ")[2].splitlines()[0]

    # These kernels can only be called from other kernels, so they run here as plain Python.
    monkeypatch.setattr(code, "_rectangles", code._rectangles.py_func)
    monkeypatch.setattr(code, "stopped", lambda flag: False)
    cells, margins = cells_and_margins(m)
    found = code._unresolved_alike.py_func(
        cells, 0, cells.shape[1], *m.shape, rooted, margins, None
    )
    counted = sum(map(none_clash, combinations(taxa_of(m), 3 if rooted else 4)))
    assert eval(formula, dict(sums)) == found == counted > 0


@pytest.mark.parametrize("m", TABLES)
@pytest.mark.parametrize("rooted", [True, False])
def test_resolved_sets_by_the_code_and_one_by_one(m, rooted):
    taxa = taxa_of(m)
    counted = sum(
        none_clash([a, *others])
        for a, b in combinations(taxa, 2)
        if a == b
        for others in combinations(taxa, 1 if rooted else 2)
    )
    cells, margins = cells_and_margins(m)
    found = code._resolved_alike.py_func(cells, 0, cells.shape[1], rooted, margins)
    assert found == (2 * counted if rooted else counted) > 0

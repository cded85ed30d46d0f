"""The quartets or triplets that two trees agree on, for nodes of any degree.

A node of each tree gives a table: the taxa that each branch of one (a row) shares with each branch
of the other (a column). For triplets, only the branches to children count. The table is kept as a
list of its occupied cells, of which there are never more than taxa. A set of taxa agrees if it is
resolved alike in both trees or unresolved in both, and each kind is summed over all pairs of nodes.

A cell has m taxa, its row r, its column c and the table N. Along a row, S is the sum of m**2 and X
that of m*c. S' and X' are the same for a column. Two taxa *clash* if they share a row or a column,
and a taxon clashes with itself.

**Resolved alike.** Both nodes show the triplet ab|c if a and b are in one cell, and c is among the
B = N - r - c + m taxa outside its row and column. So the cell gives C(m, 2) * B triplets. For the
quartet ab|cd, c and d both come from those B taxa and must not clash. If K' ordered pairs of them
clash, the cell gives C(m, 2) * (B**2 - K') / 2. Each quartet is met twice, where c and d part and
where a and b part.

In the whole table, K = sum(r**2) + sum(c**2) - sum(m**2) ordered pairs clash. Striking out a row
and a column takes that column's cell from every other row, and so on. Expanding the squares,

    sum(r**2)   changes by  S' - 2*X' - (r - m)**2
    sum(c**2)   changes by  S - 2*X - (c - m)**2
    -sum(m**2)  changes by  S + S' - m**2

and K plus these three is K', which the code calls `clashes_beyond`.

**Unresolved in both.** This is a set of which no two taxa clash. Draw its taxa in order, with
replacement. "All in different rows" is hard to count, but "these draws share a row, and those share
a row" is easy. Inclusion and exclusion turns the first into a sum of the second, over every way to
divide the draws into groups. A division's weight is the product over its groups of 1, -1, 2 or -6,
for a group of 1, 2, 3 or 4 draws. Do the same for columns, and multiply the two sums.

Each term now has a division by rows and one by columns. If their groups do not chain all the draws
together, the term is a product of smaller ones. So let c1 to c4 be the sums of the terms that do
chain 1 to 4 draws together. Counting the ways to break three or four draws into chains, and
dividing by the 3! or 4! orders of a set, gives:

    triplets = (c1**3 + 3*c1*c2 + c3) / 6
    quartets = (c1**4 + 6*c1**2*c2 + 3*c2**2 + 4*c1*c3 + c4) / 24

Below is every chain, by the sizes of its groups. "Ways" counts the pairs of divisions of that kind,
and the coefficient is ways times weight. A term with m is summed over cells, the last over ordered
pairs of rows, and any other over rows. Where the two divisions differ in their sizes, add also the
mirror image, with rows and columns exchanged. The tests read this table and check each line.

    Sum  Rows   Columns  Ways  Weight  Coefficient  Term
    c1   1      1           1       1            1  m
    c2   2      1+1         1      -1           -1  r**2
    c2   2      2           1       1            1  m**2
    c3   3      1+1+1       1       2            2  r**3
    c3   3      2+1         3      -2           -6  S*r
    c3   3      3           1       4            4  m**3
    c3   2+1    2+1         6       1            6  m*r*c
    c4   4      1+1+1+1     1      -6           -6  r**4
    c4   4      2+1+1       6       6           36  S*r**2
    c4   4      2+2         3      -6          -18  S**2
    c4   4      3+1         4     -12          -48  m**3*r
    c4   4      4           1      36           36  m**4
    c4   3+1    2+1+1      12      -2          -24  m*r**2*c
    c4   3+1    2+2        12       2           24  S*X
    c4   3+1    3+1        12       4           48  m**2*r*c
    c4   2+1+1  2+2        12      -1          -12  X**2
    c4   2+2    2+2         6       1            6  (m @ m.T)**2

Take rows 3+1 and columns 2+1+1. There are 4 ways to leave one draw out of the row, and to join the
chain it must share its column with one of the other 3, which makes 12 ways. The weight is 2 * -1.
The draw that is in both groups is one of a cell's m taxa, two more come from its row and the last
from its column: m*r**2*c.

As a check, two stars of four taxa make every term 4, so c1 to c4 are 4, -4, 8 and -24. That gives 4
triplets and 1 quartet.
"""

import numpy as np

from treesets.metrics.engine.shapes import Shapes, cross_places, find_twins
from treesets.metrics.engine.stopping import stopped
from treesets.runtime.compiled import lean_kernel, step
from treesets.runtime.lanes import at

# Rows of `cells`. The first two are also the first index of `margins`.
_ROW, _COLUMN, _COUNT = 0, 1, 2
# The second index of `margins`. For a row: the sum of its cells, of their squares, and of each
# cell times its column's sum. For a column, the same the other way round.
_SUM, _SQUARES, _CROSSED, _SPARE = 0, 1, 2, 3


def count_alike(shapes: Shapes, pairs: np.ndarray, rooted: bool, flag: np.ndarray) -> np.ndarray:
    """For each pair of shapes, the triplets (if rooted) or quartets that are the same in both."""
    room = 2 * shapes.taxa.shape[1] + 2
    alike = np.zeros(len(pairs), np.int64)
    work = np.empty((12, room), np.int32)
    cells, margins = np.empty((3, room), np.int64), np.empty((2, 4, room), np.int64)
    _count_pairs(shapes, pairs, rooted, work, cells, margins, alike, flag)
    return alike


@lean_kernel
def _count_pairs(
    shapes: Shapes,
    pairs: np.ndarray,
    rooted: bool,
    work: np.ndarray,
    cells: np.ndarray,
    margins: np.ndarray,
    alike: np.ndarray,
    flag: np.ndarray,
) -> None:
    """For each inner node of the first tree, colour the taxa by its branches and walk the second.

    A subtree of one colour claims nothing, so the walk treats it as a single leaf. Nor is anything
    shared above the smallest clade that holds the node and that both trees have.
    """
    places, ends, degrees, branch_at, colours = work[0], work[1], work[2], work[3], work[4]
    changes, visits, branch_sizes, bounds = work[5], work[6], work[7], work[8]
    twins, tops = work[9:11], work[11]
    for pair in range(len(pairs)):
        a, b = pairs[pair, 0], pairs[pair, 1]
        starts, sizes = shapes.starts[b], shapes.sizes[b]
        find_twins(shapes, a, b, twins, work)
        cross_places(shapes, a, b, places)
        _measure_subtrees(shapes.parents[b], shapes.nodes[b], ends, degrees)
        doubled = 0
        for node in range(shapes.nodes[a]):
            if shapes.sizes[a, node] == 1:
                continue
            if stopped(flag):
                return
            tops[node] = node if twins[0, node] >= 0 else tops[shapes.parents[a, node]]
            top = twins[0, tops[node]]
            outside = _colour_branches(shapes, a, node, tops[node], branch_at, branch_sizes)
            changed, previous = 0, -1
            for place in range(at(starts[top]), at(starts[top] + sizes[top])):
                colours[place] = colour = branch_at[at(places[place])]
                changed += colour != previous
                changes[place], previous = changed, colour

            count = filled = height = bounds[0] = 0
            other = top
            while other < ends[top]:
                is_mixed = changes[starts[other]] != changes[starts[other] + sizes[other] - 1]
                visits[count] = other if is_mixed else ~other
                other = other + 1 if is_mixed else ends[other]
                count += 1
            # Each finished subtree leaves its count of each colour on a stack of cells, so the top
            # of that stack is always the table of the next node.
            for visit in range(count - 1, -1, -1):
                other = visits[visit]
                if other < 0:
                    cells[_ROW, filled] = colours[starts[~other]]
                    cells[_COUNT, filled] = sizes[~other]
                    filled += not (rooted and cells[_ROW, filled] == outside)
                else:
                    height -= degrees[other]
                    table = bounds[height : height + degrees[other] + 1]
                    found, filled = _settle(
                        cells, table, branch_sizes[: outside + 1], rooted, margins, flag
                    )
                    doubled += found
                height += 1
                bounds[height] = filled
        alike[pair] = doubled // 2


@step
def _measure_subtrees(
    parents: np.ndarray, count: int, ends: np.ndarray, degrees: np.ndarray
) -> None:
    for node in range(count):
        ends[node], degrees[node] = node + 1, 0
    for node in range(count - 1, 0, -1):
        ends[parents[node]] = max(ends[parents[node]], ends[node])
        degrees[parents[node]] += 1


@step
def _colour_branches(
    shapes: Shapes, tree: int, node: int, top: int, branch_at: np.ndarray, branch_sizes: np.ndarray
) -> int:
    """Number the places below `top` by the node's children, and the rest by the number returned."""
    taxa, first, size = shapes.taxa.shape[1], shapes.starts[tree, node], shapes.sizes[tree, node]
    place, branches, child = first, 0, node + 1
    while place < first + size:
        if shapes.parents[tree, child] == node:
            branch_sizes[branches] = shapes.sizes[tree, child]
            for _ in range(branch_sizes[branches]):
                branch_at[place] = branches
                place += 1
            branches += 1
        child += 1
    for place in range(shapes.starts[tree, top], first):
        branch_at[place] = branches
    for place in range(first + size, shapes.starts[tree, top] + shapes.sizes[tree, top]):
        branch_at[place] = branches
    branch_sizes[branches] = taxa - size
    return branches


@step
def _settle(
    cells: np.ndarray,
    bounds: np.ndarray,
    branch_sizes: np.ndarray,
    rooted: bool,
    margins: np.ndarray,
    flag: np.ndarray,
) -> tuple[int, int]:
    """Count one table, whose columns `bounds` marks out, and merge it into a single column.

    Returns twice the sets that agree here, and where the merged column ends.
    """
    first, stop, rows, columns = bounds[0], bounds[-1], len(branch_sizes), len(bounds)
    for row in range(rows):
        margins[_ROW, _SPARE, row] = 0
    for column in range(columns - 1):
        for cell in range(bounds[column], bounds[column + 1]):
            cells[_COLUMN, cell] = column
            margins[_ROW, _SPARE, cells[_ROW, cell]] += cells[_COUNT, cell]
    for row in range(0 if rooted else rows):  # for quartets, the way up is a branch too
        cells[_ROW, stop], cells[_COLUMN, stop] = row, columns - 1
        cells[_COUNT, stop] = branch_sizes[row] - margins[_ROW, _SPARE, row]
        stop += cells[_COUNT, stop] > 0

    found = 0
    if stop - first >= (2 if rooted else 3):
        _add_margins(cells, first, stop, rows, columns, margins)
        found = _resolved_alike(cells, first, stop, rooted, margins)
        if min(rows, columns) > 3:
            found += 2 * _unresolved_alike(cells, first, stop, rows, columns, rooted, margins, flag)
    for row in range(rows):
        cells[_ROW, first], cells[_COUNT, first] = row, margins[_ROW, _SPARE, row]
        first += cells[_COUNT, first] > 0
    return found, first


@step
def _add_margins(
    cells: np.ndarray, first: int, stop: int, rows: int, columns: int, margins: np.ndarray
) -> None:
    for side, lines in enumerate((rows, columns)):
        for line in range(lines):
            margins[side, _SUM, line] = 0
            margins[side, _SQUARES, line] = margins[side, _CROSSED, line] = 0
    for cell in range(first, stop):
        for side in range(2):
            margins[side, _SUM, cells[side, cell]] += cells[_COUNT, cell]
            margins[side, _SQUARES, cells[side, cell]] += cells[_COUNT, cell] ** 2
    for cell in range(first, stop):
        for side in range(2):
            across = margins[1 - side, _SUM, cells[1 - side, cell]]
            margins[side, _CROSSED, cells[side, cell]] += cells[_COUNT, cell] * across


@step
def _resolved_alike(
    cells: np.ndarray, first: int, stop: int, rooted: bool, margins: np.ndarray
) -> int:
    """Twice the shared triplets, or the shared claims, of which a quartet has two.

    Two taxa come from one cell. The third, and the fourth, come from further rows and columns.
    """
    total = clashes = 0  # clashes: ordered pairs of taxa in one row or one column
    for cell in range(first, stop):
        count = cells[_COUNT, cell]
        sums = margins[_ROW, _SUM, cells[_ROW, cell]] + margins[_COLUMN, _SUM, cells[_COLUMN, cell]]
        total += count
        clashes += count * (sums - count)
    found = 0
    for cell in range(first, stop):
        count = cells[_COUNT, cell]
        if count > 1:
            beyond, clashes_beyond = total + count, clashes - count * count
            for side in range(2):
                line = cells[side, cell]
                own = margins[side, _SUM, line]
                beyond -= own
                clashes_beyond += 2 * (
                    margins[side, _SQUARES, line] - margins[side, _CROSSED, line]
                )
                clashes_beyond -= (own - count) ** 2
            ways = 4 * beyond if rooted else beyond * beyond - clashes_beyond
            found += count * (count - 1) * ways // 4
    return found


@step
def _unresolved_alike(
    cells: np.ndarray,
    first: int,
    stop: int,
    rows: int,
    columns: int,
    rooted: bool,
    margins: np.ndarray,
    flag: np.ndarray,
) -> int:
    """The ways to take three taxa (if rooted) or four with no two in one row or column.

    By inclusion and exclusion. `c2`, `c3` and `c4` weigh the ways in which 2, 3 and 4 taxa can be
    chained together by shared rows and columns. Each comment names the line of the table in
    this module's docstring: the groups of taxa that share a row, and those that share a column.
    """
    c1 = c2 = c3 = c4 = 0
    for side, lines in enumerate((rows, columns)):  # the columns give the mirror images
        for line in range(lines):
            own, squares = margins[side, _SUM, line], margins[side, _SQUARES, line]
            crossed = margins[side, _CROSSED, line]
            c2 -= own**2  # 2, 1+1
            c3 += 2 * own**3  # 3, 1+1+1
            c3 -= 6 * squares * own  # 3, 2+1
            if not rooted:
                c4 -= 6 * own**4  # 4, 1+1+1+1
                c4 += 36 * squares * own**2  # 4, 2+1+1
                c4 -= 18 * squares**2  # 4, 2+2
                c4 += 24 * squares * crossed  # 3+1, 2+2
                c4 -= 12 * crossed**2  # 2+1+1, 2+2
    for cell in range(first, stop):
        m = cells[_COUNT, cell]
        r, c = margins[_ROW, _SUM, cells[_ROW, cell]], margins[_COLUMN, _SUM, cells[_COLUMN, cell]]
        c1 += m
        c2 += m**2  # 2, 2
        c3 += 4 * m**3  # 3, 3
        c3 += 6 * m * r * c  # 2+1, 2+1
        if not rooted:
            c4 -= 48 * m**3 * (r + c)  # 4, 3+1 and its mirror image
            c4 += 36 * m**4  # 4, 4
            c4 -= 24 * m * r * c * (r + c)  # 3+1, 2+1+1 and its mirror image
            c4 += 48 * m**2 * r * c  # 3+1, 3+1
    if rooted:
        return (c1**3 + 3 * c1 * c2 + c3) // 6
    c4 += 6 * _rectangles(cells, first, stop, rows, columns, margins, flag)  # 2+2, 2+2
    return (c1**4 + 6 * c1**2 * c2 + 3 * c2**2 + 4 * c1 * c3 + c4) // 24


@step
def _rectangles(
    cells: np.ndarray,
    first: int,
    stop: int,
    rows: int,
    columns: int,
    margins: np.ndarray,
    flag: np.ndarray,
) -> int:
    """The sum of the squared dot products of all rows, or of all columns if those are fewer.

    It overwrites the margins, which are no longer needed.
    """
    side, lines = (_ROW, rows) if rows < columns else (_COLUMN, columns)
    spread, products = margins[0, _SUM], margins[1, _SUM]
    for line in range(max(rows, columns)):
        spread[line] = products[line] = 0
    total = 0
    for line in range(lines):
        if stopped(flag):
            break
        for cell in range(first, stop):
            if cells[side, cell] == line:
                spread[cells[1 - side, cell]] = cells[_COUNT, cell]
        for cell in range(first, stop):
            products[cells[side, cell]] += spread[cells[1 - side, cell]] * cells[_COUNT, cell]
        for cell in range(first, stop):
            total += products[cells[side, cell]] ** 2
            spread[cells[1 - side, cell]] = products[cells[side, cell]] = 0
    return total

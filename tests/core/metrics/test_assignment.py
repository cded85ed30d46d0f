import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from treesets.metrics.assignment import COST_SHIFT, MOST_IN_INT32, WORK_ROWS, cheapest_matching


def tables(size, highest, rng):
    """Plain ones, ones of extremes alone, and ones whose rows all want the same columns."""
    for _ in range(4):
        yield rng.integers(0, highest + 1, (size, size))
        yield highest * (rng.random((size, size)) < rng.random())
        yield (np.outer(rng.random(size), rng.random(size)) * highest).astype(np.int64)


@pytest.mark.parametrize(
    ("dtype", "highest"),
    [(np.int32, 2), (np.int32, MOST_IN_INT32), (np.int64, 10), (np.int64, MOST_IN_INT32 << 32)],
)
def test_matching_equals_scipy_whatever_the_hints_and_the_padding(dtype, highest):
    rng, lanes = np.random.default_rng(0), 64 // np.dtype(dtype).itemsize
    for size in [*range(19), 32, 33, 150]:
        width = -(-size // lanes) * lanes
        for costs in tables(size, highest, rng):
            table = rng.integers(0, highest + 1, (size, width))
            table[:, :size] = costs
            hints = -rng.choice([0, highest // 3, highest], width) * rng.integers(2)
            table, hints = ((each.ravel() << COST_SHIFT).astype(dtype) for each in (table, hints))
            work, flag = np.empty((WORK_ROWS, width), dtype), np.zeros(1, np.uint8)
            total = cheapest_matching(table, size, hints, work, flag)
            assert total == costs[linear_sum_assignment(costs)].sum()

import numba
import numpy as np
import pytest

from treesets.runtime.lanes import (
    MOST_LANES,
    aligned_empty,
    counting,
    lane_count,
    least,
    load,
    spread,
    store,
    where,
)


@numba.njit
def each_operation(numbers, out):
    a, b = load(numbers, 1), load(numbers, 1 + lane_count(numbers))
    store(out[0], 0, (a + b - 3) << 2)
    store(out[1], 0, min(a, b) - max(2, a))
    store(out[2], 0, where(a < b, counting(numbers), -7))
    store(out[3], 0, (a == b) + spread(numbers, 5))
    return least(a)


@pytest.mark.parametrize(("dtype", "lanes"), [(np.int32, 16), (np.int64, 8)])
def test_lanes_equal_numpy(dtype, lanes):
    rng = np.random.default_rng(0)
    for highest in 20 * [3, np.iinfo(dtype).max >> 4]:
        numbers = rng.integers(-highest, highest, 1 + 2 * lanes, dtype)
        a, b = numbers[1:].reshape(2, lanes)
        out = np.zeros((4, MOST_LANES + 1), np.int64)
        assert each_operation(numbers, out) == a.min()
        expected = [
            (a + b - 3) << 2,
            np.minimum(a, b) - np.maximum(2, a),
            np.where(a < b, np.arange(lanes), -7),
            5 - (a == b),
        ]
        assert np.array_equal(out[:, :lanes], expected)
        assert not out[:, lanes:].any()


@pytest.mark.parametrize("dtype", [np.int32, np.int64])
def test_aligned_arrays_start_on_a_line_of_the_cache(dtype):
    for width in range(1, 20):
        array = aligned_empty(3, width, dtype=dtype)
        assert (array.shape, array.dtype, array.ctypes.data % 64) == ((3, width), dtype, 0)

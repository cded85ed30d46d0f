import re

import numpy as np
import pytest

from treesets.io.trees.batches import count_lines


@pytest.mark.parametrize("letters", [b"a\n", b"a\r\n", b"a\r"])
@pytest.mark.parametrize("size", [0, 1, 300, 600_000])
def test_short_and_long_texts_are_counted_alike(letters, size):
    text = np.random.default_rng(size).choice(np.frombuffer(letters, np.uint8), size).tobytes()
    for start, stop in [(0, size), (0, size + 9), (size // 50, size - size // 60), (size, size)]:
        assert count_lines(text, start, stop) == len(re.findall(rb"\r\n?|\n", text[start:stop]))

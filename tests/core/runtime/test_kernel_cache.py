"""Each run is a process of its own, as the cache is what passes from one to the next."""

import json
import os
import subprocess
import sys

import pytest

CALLEE = """
from treesets.runtime.compiled import kernel

@kernel
def step_up(number):
    return number + 1
"""
CALLER = """
import callee
from treesets.runtime.compiled import kernel

@kernel
def doubled(number):
    return 2 * callee.step_up(number)
"""
RUN = """
import json, sys
from caller import doubled
results = [doubled(json.loads(word)) for word in sys.argv[1:]]
compiled = sum(doubled.stats.cache_misses.values())
print(json.dumps([results, compiled, "numba.np.linalg" in sys.modules]))
"""


@pytest.fixture
def run(tmp_path):
    """Gives the results, the number of signatures compiled, and whether numba's compiler woke."""
    (tmp_path / "callee.py").write_text(CALLEE)
    (tmp_path / "caller.py").write_text(CALLER)
    settings = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def run(*numbers):
        words = [sys.executable, "-B", "-c", RUN, *map(str, numbers)]
        return json.loads(subprocess.check_output(words, cwd=tmp_path, env=settings))

    return run


def test_saved_kernels_load_without_the_compiler_until_one_that_they_call_changes(run, tmp_path):
    assert run(1, 1.25) == [[4, 4.5], 2, True]
    assert run(1.25, 1) == [[4.5, 4], 0, False]
    (tmp_path / "callee.py").write_text(CALLEE.replace("+ 1", "+ 2"))
    assert run(1) == [[6], 1, True]


def test_a_damaged_file_is_compiled_again_beside_a_sound_one(run, tmp_path):
    run(1, 1.25)
    file = next(tmp_path.glob("cache/*/caller.doubled*"))
    file.write_bytes(file.read_bytes()[:-500])
    assert run(1, 1.25) == [[4, 4.5], 1, True]


def test_a_kernel_runs_where_no_folder_can_be_written(monkeypatch):
    from numba.core.caching import CacheImpl

    from treesets.runtime.compiled import kernel

    monkeypatch.setattr(CacheImpl, "_locator_classes", [])
    tripled = kernel(lambda number: 3 * number)
    assert tripled(2) == 6 and tripled.stats.cache_path is None

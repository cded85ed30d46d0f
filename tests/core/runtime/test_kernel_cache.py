"""Each run is a process of its own, as the cache is what passes from one to the next."""

import json
import os
import pkgutil
import runpy
import subprocess
import sys
from importlib import import_module

import pytest
from numba.core.caching import CacheImpl
from numba.core.dispatcher import Dispatcher

import treesets
from treesets.runtime import kernel_cache
from treesets.runtime.compiled import kernel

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

    def run(*numbers):
        words = [sys.executable, "-B", "-c", RUN, *map(str, numbers)]
        settings = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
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


def test_a_kernel_that_needs_a_symbol_of_the_compiler_still_loads(run, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONHASHSEED", "1")
    (tmp_path / "callee.py").write_text(CALLEE.replace("number + 1", "hash(number) % 1000"))
    (result,), compiled, _ = run('"text"')
    assert compiled == 1 and run('"text"') == [[result], 0, True]


@pytest.mark.parametrize("gone", ["import", "CompileResultCacheImpl", "rtsys", "serialize"])
def test_a_later_numba_that_has_moved_its_insides_costs_only_time(gone, tmp_path, monkeypatch):
    (tmp_path / "callee.py").write_text(CALLEE)
    if gone == "import":
        monkeypatch.setitem(sys.modules, kernel_cache.__name__, None)
    else:
        monkeypatch.setattr(kernel_cache, gone, None)
    for _ in range(2):
        step_up = runpy.run_path(str(tmp_path / "callee.py"))["step_up"]
        assert step_up(1) == 2


def test_no_kernel_takes_its_arithmetic_from_whichever_caller_came_first():
    """numba hands `fastmath` down to a callee, whose results would then depend on the cache."""
    names = [module.name for module in pkgutil.walk_packages(treesets.__path__, "treesets.")]
    things = [thing for name in names for thing in vars(import_module(name)).values()]
    kernels = {each._cache: each for each in things if isinstance(each, Dispatcher)}
    reordering = [cache for cache, each in kernels.items() if "fastmath" in each.targetoptions]
    assert reordering
    for callee in (kernels[callee] for cache in reordering for callee in cache._callees()):
        assert callee.targetoptions.keys() & {"fastmath", "inline"}, callee


def test_a_kernel_runs_where_no_folder_can_be_written(monkeypatch):
    monkeypatch.setattr(CacheImpl, "_locator_classes", [])
    tripled = kernel(lambda number: 3 * number)
    assert tripled(2) == 6 and tripled.stats.cache_path is None

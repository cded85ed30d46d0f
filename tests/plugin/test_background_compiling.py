"""What `treesets install` leaves running. Mesquite's part of the install is left out here."""

import os
import subprocess
import sys
from types import SimpleNamespace

import psutil
import pytest

from desktop import until
from treesets import TreesetsError
from treesets_plugin import background_compiling, checks, installer, mesquite_folder

MODULE = background_compiling.__name__


def compilers():
    return [p for p in psutil.Process().children() if p.is_running() and MODULE in p.cmdline()]


@pytest.fixture(autouse=True)
def _nothing_compiled(home, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "kernels"))
    found = SimpleNamespace(version="4", path=home)
    monkeypatch.setattr(mesquite_folder, "find_mesquite", lambda given: found)
    monkeypatch.setattr(installer, "install", lambda mesquite: home)
    yield
    for process in compilers():
        process.kill()


@pytest.mark.skipif(sys.platform != "linux", reason="it looks at the process through /proc")
def test_one_process_goes_on_apart_until_an_uninstall(cli, monkeypatch):
    monkeypatch.setattr(background_compiling, "_PATIENCE", 120)
    assert "in the background" in cli("install").stdout
    (process,) = compilers()
    assert "in the background" in cli("install").stdout
    assert compilers() == [process]
    assert subprocess.run([sys.executable, "-m", MODULE], timeout=60).returncode == 0
    until(lambda: process.nice() == 19, "a low priority")
    assert os.getsid(process.pid) == process.pid
    assert {os.readlink(f"/proc/{process.pid}/fd/{n}") for n in range(3)} == {os.devnull}
    assert checks.checks(None)["Compiling"]() == "under way in the background"
    cli("uninstall")
    assert not background_compiling.is_running()
    until(lambda: not process.is_running(), "its end")


def test_the_flags_compile_now_or_not_at_all(cli, monkeypatch):
    waited = []
    monkeypatch.setattr("treesets.warming.warm_up", lambda: waited.append(True))
    assert "background" not in cli("install", "--no-warm").stdout and not waited
    assert "background" not in cli("install", "--warm").stdout and waited
    assert not compilers()


def test_the_install_stands_where_the_cache_cannot_be_written(cli, tmp_path):
    (tmp_path / "cache").touch()
    said = cli("install")
    assert (said.returncode, "when you first use it" in said.stdout) == (0, True)
    assert not compilers() and cli("uninstall").returncode == 0


def test_it_ends_by_itself_and_doctor_tells_what_failed():
    wanted = background_compiling._file("wanted")
    wanted.parent.mkdir(parents=True)
    wanted.touch()
    code = f"import {MODULE} as m; m._compile_all = lambda: m.progress.warn('It broke.'); m._main()"
    subprocess.run([sys.executable, "-c", code], check=True, timeout=60)
    assert not background_compiling.is_running()
    with pytest.raises(TreesetsError, match="It broke"):
        checks.checks(None)["Compiling"]()

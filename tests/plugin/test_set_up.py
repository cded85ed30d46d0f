"""What is said when Mesquite, Java or a screen is missing. tests/host installs for real."""

import sys

import pytest

from treesets import TreesetsError
from treesets_plugin import installer, mesquite_folder, script_log
from treesets_plugin.mesquite_folder import find_mesquite
from treesets_plugin.receipt import classes_folder


@pytest.fixture(autouse=True)
def _bare_machine(home, monkeypatch):
    monkeypatch.delenv("MESQUITE_HOME", raising=False)
    usual = mesquite_folder.usual_places
    monkeypatch.setattr(
        mesquite_folder, "usual_places", lambda: [p for p in usual() if p.is_relative_to(home)]
    )


def marks_of_a_folder(path, four=True):
    """Empty files with the names that the search looks for. Nothing ever runs them."""
    for name in ["mesquite/Mesquite.class", *["mesquite/lib/tree/Tree.class"] * four]:
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        (path / name).touch()
    return path


def test_the_search_takes_the_flag_then_the_variable_then_the_usual_places(home, monkeypatch):
    marks_of_a_folder(home / "Mesquite_Folder", four=False)
    downloaded = marks_of_a_folder(home / "Downloads/Mesquite 4.01/Mesquite_Folder")
    assert find_mesquite().path == downloaded
    monkeypatch.setenv("MESQUITE_HOME", str(marks_of_a_folder(home / "b")))
    assert find_mesquite().path == home / "b"
    assert find_mesquite(marks_of_a_folder(home / "c")).path == home / "c"


def test_no_mesquite_or_an_old_one(cli, home):
    said = cli("install")
    assert (said.returncode, "mesquiteproject.org" in said.stderr) == (1, True)
    assert f"no Mesquite in {home}" in cli("install", "--mesquite", home).stderr
    marks_of_a_folder(home / "Mesquite_Folder", four=False)
    assert "needs version 4" in cli("install").stderr


def test_no_jdk(cli, home, monkeypatch):
    marks_of_a_folder(home / "Mesquite_Folder")
    monkeypatch.setenv("PATH", str(home))
    monkeypatch.delenv("JAVA_HOME", raising=False)
    said = cli("install")
    assert (said.returncode, "adoptium.net" in said.stderr) == (1, True)
    assert not (classes_folder() / "mesquite").exists()


def test_a_failed_install_leaves_the_old_one(jdk, home):
    old = classes_folder() / "mesquite/treesets/old.txt"
    old.parent.mkdir(parents=True)
    old.touch()
    with pytest.raises(TreesetsError, match="did not compile"):
        installer.install(find_mesquite(marks_of_a_folder(home / "Mesquite_Folder")))
    assert [path for path in classes_folder().parent.rglob("*") if path.is_file()] == [old]


def test_moves_are_undone_if_one_fails(tmp_path):
    (tmp_path / "a").mkdir()
    with pytest.raises(FileNotFoundError):
        installer._move_all([(tmp_path / "a", tmp_path / "b"), (tmp_path / "none", tmp_path / "a")])
    assert [path.name for path in tmp_path.iterdir() if len(path.name) == 1] == ["a"]


def test_uninstall_removes_only_its_own(cli):
    for name in ("mesquite/treesets/A.class", "treesets/bridge/B.class", "mesquite/zephyr/C.class"):
        (classes_folder() / name).parent.mkdir(parents=True)
        (classes_folder() / name).touch()
    assert "Removed" in cli("uninstall").stdout
    assert [path.name for path in classes_folder().rglob("*")] == ["mesquite", "zephyr", "C.class"]
    assert "Nothing" in cli("uninstall").stdout


def test_doctor_says_how_to_mend_each_fault(cli, home, monkeypatch):
    monkeypatch.setenv("PATH", str(home))
    for name in ("JAVA_HOME", "DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    said = cli("doctor")
    lines = {line[6:].split(":")[0]: line for line in said.stdout.splitlines()}
    assert said.returncode == 1
    assert lines["Python"].startswith("ok")
    assert "adoptium.net" in lines["Java"]
    assert "mesquiteproject.org" in lines["Mesquite"]
    assert "treesets install" in lines["Modules"]
    assert sys.platform != "linux" or "xvfb" in lines["Display"]


def test_failures_are_found_in_a_log():
    log = "Reading block: TREES\ntreesets: a note\n" + "treesets error: It broke.\n" * 2
    script = script_log.scripts_in(
        b"#NEXUS begin mesquite; getEmployee #Optional; setColor #ff0000; [newAssistant #Old;]"
        b"newAssistant #Here; say '#Quoted'; setConsenser #a.b.Gone; END; begin x; #Other; end;"
    )
    found = script_log.failures(script, log, "#Here".__eq__)
    assert found == ["The module #a.b.Gone was not found.", "It broke."]

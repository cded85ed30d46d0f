"""`treesets examples`."""

from manual import ROOT


def test_it_copies_the_examples_and_replaces_nothing(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli("examples").returncode == 0
    copy = tmp_path / "examples/finches.tre"
    assert copy.read_bytes() == (ROOT / "examples/finches.tre").read_bytes()
    copy.write_text("mine")
    again = cli("examples")
    assert again.returncode == 1 and "examples is there already" in again.stderr
    assert copy.read_text() == "mine"
    assert cli("examples", "a/b").returncode == 0 and (tmp_path / "a/b/snails.run1.t").exists()

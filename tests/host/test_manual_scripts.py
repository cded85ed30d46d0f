"""The manual's snippets that need Mesquite."""

import doctest
import subprocess
import sys

import pytest

import treesets
from manual import ROOT, blocks, readers_folder


def test_mesquite_from_python_and_the_script(home, screen, tmp_path):
    snippets = blocks(ROOT / "docs/notebooks.md", "python")
    (snippet,) = [code for code in snippets if "Mesquite(" in code]
    (script,) = [code for code in blocks(ROOT / "docs/mesquite.md", "") if "TreesetsMap" in code]
    folder = readers_folder(tmp_path)
    (folder / "script.nex").write_text((folder / "run1.t").read_text() + script)
    program = snippet + 'mesquite.open("script.nex")'
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=folder, capture_output=True, text=True, timeout=600
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert "Greedy consensus" in done.stdout
    assert len(treesets.read(folder / "with-consensus.nex", block="Greedy consensus")) == 1
    late = treesets.consensus(treesets.read(folder / "run1.t")[100:200])
    assert treesets.distance(treesets.read(folder / "late-trees.nex")[0], late) == 0


@pytest.mark.own_process
def test_the_examples_in_the_docstrings(mesquite, tmp_path, monkeypatch):
    from treesets_plugin import project

    monkeypatch.chdir(readers_folder(tmp_path))
    names = {"mesquite": mesquite, "project": mesquite.open("examples/batch.nex")}
    results = doctest.testmod(project, extraglobs=names)
    assert results.attempted and not results.failed

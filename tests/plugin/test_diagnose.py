import csv
import json

import pytest

from sample_trees import related_set


@pytest.fixture
def files(tmp_path):
    trees = related_set(120, 10)
    paths = [tmp_path / "run1.nwk", tmp_path / "run2.nwk"]
    for path, run in zip(paths, (trees[:60], trees[60:]), strict=True):
        path.write_text("".join(tree.newick() + "\n" for tree in run))
    return paths


def table(path):
    return list(csv.DictReader(path.read_text().splitlines(), delimiter="\t"))


def test_figures_tables_and_summary_tell_one_story(cli, files, tmp_path):
    out = tmp_path / "new" / "folder"
    done = cli("diagnose", *files, "--burnin", 10, "--scale", "half", "--out", out)
    assert done.returncode == 0, done.stderr
    summary = json.loads((out / "summary.json").read_text())
    assert done.stdout == summary["verdict"] + "\n"
    assert [(r["file"], r["trees"]) for r in summary["runs"]] == [
        ("run1.nwk", 50),
        ("run2.nwk", 50),
    ]
    deviations = [float(row["sd"]) for row in table(out / "splits.tsv")]
    assert deviations == sorted(deviations, reverse=True)
    assert sum(deviations) / summary["splits"] == pytest.approx(summary["asdsf"], abs=1e-6)
    traces = table(out / "traces.tsv")
    assert [int(row["tree"]) for row in traces] == [*range(11, 61)] * 2
    assert "1" in {row["distance"] for row in traces}  # only a halved RF is odd on binary trees
    for figure in "convergence", "split_frequencies":
        for ending, start in ("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF"):
            assert (out / f"{figure}.{ending}").read_bytes().startswith(start)


def test_the_cynmix_runs_give_what_sumt_gave(cli, shared, tmp_path):
    runs = [shared(f"mrbayes_cynmix.run{run}.t") for run in (1, 2)]
    assert cli("diagnose", *runs, "--burnin", 0.25, "--out", tmp_path).returncode == 0
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert summary["asdsf"] == pytest.approx(0.027512, abs=1e-6)
    assert summary["max_sdsf"] == pytest.approx(0.196679, abs=1e-6)


def test_one_tree_is_no_chain(cli, files, tmp_path):
    done = cli("diagnose", files[0], "--burnin", 59, "--out", tmp_path / "out")
    assert done.returncode == 1 and "only one in run1.nwk" in done.stderr


def test_an_input_is_never_replaced(cli, files, tmp_path):
    source = files[0].rename(tmp_path / "traces.tsv")
    before = source.read_text()
    done = cli("diagnose", source, "--out", tmp_path)
    assert done.returncode == 1 and "one of the inputs" in done.stderr
    assert source.read_text() == before and not (tmp_path / "summary.json").exists()

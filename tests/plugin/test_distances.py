import numpy as np
import pytest

TREES = "((a:1,b:1):1,c:1,d:1);\n((a:1,c:1):0.5,b:1,d:1);\n((a:1,b:1):2,c:1,d:1);\n"


@pytest.fixture
def file(tmp_path):
    (tmp_path / "trees.nwk").write_text(TREES)
    return tmp_path / "trees.nwk"


def test_a_table_goes_to_standard_output(cli, file):
    done = cli("distances", file)
    assert done.returncode == 0
    assert done.stdout.splitlines() == [
        "tree\ttree1\ttree2\ttree3",
        "tree1\t0\t2\t0",
        "tree2\t2\t0\t2",
        "tree3\t0\t2\t0",
    ]


def test_options_reach_the_reader_and_the_metric(cli, file, tmp_path):
    out = tmp_path / "d.npy"
    for scale in (["--scale", "half"], ["--option", "scale=half"]):
        done = cli("distances", file, "--metric", "wrf", "--burnin", 1, *scale, "-o", out)
        assert (done.returncode, done.stdout) == (0, "")
        assert np.load(out).tolist() == [[0, 1.25], [1.25, 0]]


def test_a_rooted_metric_warns_and_carries_on(cli, file):
    done = cli("distances", file, "--metric", "rf-rooted")
    assert done.returncode == 0
    assert "not marked as rooted" in done.stderr


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--scale", "double"], "scale must be one of"),
        (["--lambda", "1"], "no option 'lambda'"),
        (["--metric", "nope"], "no metric 'nope'"),
        (["--taxa", "all"], "common or pairwise"),
        (["-o", "d.xlsx"], ".tsv"),
    ],
)
def test_bad_usage(cli, file, words, message):
    done = cli("distances", file, *words)
    assert done.returncode == 2
    assert message in " ".join(done.stderr.split())


def test_a_failure_leaves_an_older_result_alone(cli, file, tmp_path):
    file.write_text(TREES + "((a,b),c,d);")
    (out := tmp_path / "d.tsv").write_text("older")
    done = cli("distances", file, "--metric", "kf", "-o", out)
    assert done.returncode == 1
    assert "tree 4 of trees.nwk" in done.stderr
    assert out.read_text() == "older"

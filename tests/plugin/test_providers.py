import json

import numpy as np

from outside_package import treesets_process

TREES = """
[&R]((a:1,b:1):1,(c:1,d:1):1);
[&R]((a:2,c:2):1,(b:1,d:1):1);
[&R](((a:3,b:3):3,c:3):3,d:3);
"""


def test_providers_are_listed_with_their_options(cli):
    listed = cli("providers")
    assert listed.returncode == 0
    assert "scale=none (none, half, taxa, max)" in listed.stdout
    by_id = {
        each["id"]: each for each in json.loads(cli("providers", "--json").stdout)["providers"]
    }
    assert by_id["majority"]["options"]["threshold"] == 0.5


def test_an_unknown_provider_is_bad_usage(cli, tmp_path):
    refused = cli("distances", tmp_path / "x", "--metric", "rff")
    assert refused.returncode == 2
    assert "Choose from rf," in refused.stderr


def test_the_example_package_serves_every_command(lab_package, tmp_path):
    (tmp_path / "t.nwk").write_text(TREES)

    def run(*words):
        done = treesets_process(*words, cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        return done.stdout

    assert run("providers").count("(from lab)") == 3
    run("distances", "t.nwk", "--metric", "cherries", "-o", "d.npy")
    assert np.load(tmp_path / "d.npy").tolist() == [[0, 4, 1], [4, 0, 3], [1, 3, 0]]
    run("consensus", "t.nwk", "--method", "typical-length", "--option", "quantile=1", "-o", "c.nwk")
    assert "(((a:3.0,b:3.0):3.0,c:3.0):3.0,d:3.0);" in (tmp_path / "c.nwk").read_text()
    run("draw", "t.nwk", "--layout", "hanging", "-o", "xy.tsv")
    assert (tmp_path / "xy.tsv").read_text().splitlines()[1].split("\t")[3:] == ["1.5", "-2"]


def test_faulty_providers_are_named_and_the_rest_work(faulty_package, tmp_path):
    (tmp_path / "t.nwk").write_text(TREES)
    listed = treesets_process("providers")
    assert listed.returncode == 1
    assert "majority" in listed.stdout
    for cause in ("'rf' from faulty", "clashes", "'misspelt' from faulty", "'absent' from faulty"):
        assert cause in listed.stderr
    for metric, status, cause in (
        ("raises", 1, "ZeroDivisionError"),
        ("gives-nan", 1, "nan"),
        ("rf", 0, ""),
    ):
        done = treesets_process(
            "distances", "t.nwk", "--metric", metric, "-o", "d.tsv", cwd=tmp_path
        )
        assert done.returncode == status
        assert cause in done.stderr
        assert not status or f"'{metric}' from faulty" in done.stderr
        assert "Traceback" not in done.stderr

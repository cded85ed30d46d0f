import csv
from xml.etree import ElementTree

import numpy as np
import pytest

import tree_shapes as shapes
import treesets


@pytest.fixture
def trees(tmp_path):
    path = tmp_path / "two.nwk"
    path.write_text("((Rana_aurora:1,B:2)95:1,C:3,D:1);\n(B,(Rana_aurora,C,D));\n")
    return path


def table(text):
    return list(csv.DictReader(text.splitlines(), delimiter="\t"))


def words(path):
    return [text.text for text in ElementTree.parse(path).iterfind(".//{*}text")]


def test_the_table_has_the_layouts_own_numbers(cli, trees, tmp_path):
    assert cli("draw", trees, "--layout", "spring", "-o", tmp_path / "a.tsv").returncode == 0
    rows = table((tmp_path / "a.tsv").read_text())
    assert list(rows[0]) == ["node", "parent", "label", "x", "y"]
    assert [row["parent"] for row in rows] == ["-1", "0", "1", "1", "0", "0"]
    assert [row["label"] for row in rows] == ["", "95", "Rana_aurora", "B", "C", "D"]
    expected = treesets.layout(treesets.read(trees)[0], "spring").coordinates
    assert np.array_equal([(float(row["x"]), float(row["y"])) for row in rows], expected)


def test_another_tree_and_options(cli, trees):
    assert table(cli("draw", trees, "--tree", 2, "-o", "-").stdout)[1]["label"] == "B"
    done = cli("draw", trees, "--layout", "radial", "--option", "lengths=branch", "-o", "-")
    row = table(done.stdout)[4]
    assert np.hypot(float(row["x"]), float(row["y"])) == pytest.approx(3)


@pytest.mark.parametrize(("name", "mark"), [("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF")])
def test_formats(cli, trees, tmp_path, name, mark):
    assert cli("draw", trees, "-o", tmp_path / name).returncode == 0
    assert (tmp_path / name).read_bytes().startswith(mark)


def test_names_support_and_size(cli, trees, tmp_path):
    out = tmp_path / "a.svg"
    cli("draw", trees, "--layout", "rectangular", "--width", 500, "--height", 300, "-o", out)
    assert words(out) == ["Rana aurora", "B", "C", "D", "95"]
    assert ElementTree.parse(out).getroot().get("viewBox") == "0 0 500 300"
    cli("draw", trees, "--no-support", "-o", out)
    assert "95" not in words(out)


@pytest.mark.parametrize("layout", ["spring", "radial", "phylogram"])
@pytest.mark.parametrize(
    ("text", "names"), [("((A,A),(,B),);", ["A", "A", "B"]), ("(,(,));", []), ("(A);", ["A"])]
)
def test_repeated_and_empty_labels(cli, tmp_path, layout, text, names):
    (tmp_path / "t.nwk").write_text(text)
    done = cli("draw", tmp_path / "t.nwk", "--layout", layout, "-o", tmp_path / "a.svg")
    assert done.returncode == 0, done.stderr
    assert words(tmp_path / "a.svg") == names


def test_thinning_is_reported(cli, tmp_path):
    (tmp_path / "t.nwk").write_text(shapes.yule(200).newick())
    small = ("--layout", "slanted", "--height", 200)
    assert (
        "of the 200 names"
        in cli("draw", tmp_path / "t.nwk", *small, "-o", tmp_path / "a.svg").stderr
    )


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["-o", "a.jpg"], 2, ".svg, .pdf, .png or .tsv"),
        (["-o", "a.svg", "--layout", "oval"], 2, "no layout 'oval'"),
        (["-o", "a.svg", "--option", "charge=lots"], 2, "charge must be a number"),
        (["-o", "a.svg", "--option", "pole=2"], 2, "stiffness"),
        (["-o", "a.svg", "--width", "nan"], 2, "nvalid"),
        (["-o", "a.svg", "--tree", 3], 1, "no tree 3"),
    ],
)
def test_mistakes(cli, trees, tmp_path, monkeypatch, arguments, status, message):
    monkeypatch.chdir(tmp_path)
    done = cli("draw", trees, *arguments)
    assert done.returncode == status
    assert message in done.stderr
    assert list(tmp_path.iterdir()) == [trees]

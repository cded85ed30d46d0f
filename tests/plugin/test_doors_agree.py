"""The command line, Python and the windows give one answer to each question."""

import json
from dataclasses import replace

import numpy as np
import pytest

import treesets
from headless import map_of
from sample_trees import naive_splits, random_set, related_set
from treesets import TreeSet, TreesetsError, TreesetsWarning
from treesets.analysis.map_findings import analyse
from treesets.analysis.map_settings import MapSettings
from treesets.analysis.taxa.paths import path_lengths
from treesets.io.trees.reading import parse
from treesets.trees.burn_in import find_burn_in

CLOUD = related_set(40, 20, moves=2)
CHAIN = TreeSet.from_trees([*random_set(4, 20, 9), *CLOUD])
PEAKS = related_set(30, 14, islands=2, moves=1)

pytestmark = pytest.mark.filterwarnings("ignore::treesets.TreesetsWarning")


@pytest.fixture
def window(tmp_path):
    """Opens a map on trees, which it leaves in run1.nex, run2.nex and so on."""
    opened = []

    def open_on(trees, *more):
        opened.append(map_of(trees, tmp_path, *more))
        return opened[-1]

    yield open_on
    for hands in opened:
        with hands.view.lock:
            hands.view.close()


def summary(folder):
    return json.loads((folder / "summary.json").read_text())


def test_burn_in(cli, window, tmp_path):
    (count,) = find_burn_in(CHAIN)
    assert 4 <= count <= 6
    window(CHAIN).do("exportDiagnosis", "window")
    file = tmp_path / "run1.nex"
    cli("map", file, "-o", tmp_path / "map", "--metric", "path", "--seed", 7)
    said = cli("diagnose", file, "-o", tmp_path / "diagnose", "--metric", "kf").stderr
    assert f"settles at tree {count + 1}." in " ".join(said.split())
    found = [summary(tmp_path / door) for door in ("window", "map", "diagnose")]
    found += [treesets.diagnose(CHAIN).summary(), analyse(CHAIN, MapSettings()).summary()]
    assert [each["runs"][0]["settles_at"] for each in found] == [count + 1] * 5


@pytest.mark.parametrize(
    ("runs", "colour"),
    [([CLOUD], "run"), ([CHAIN], "order"), ([PEAKS], "cluster"), ([PEAKS, PEAKS], "run")],
)
def test_automatic_colour(window, runs, colour):
    hands = window(*runs)
    hands.scene()
    assert hands.view.colours.meaning == colour
    assert analyse(TreeSet.concatenate(runs), MapSettings()).colour == colour


def test_a_report_from_the_window_is_that_of_the_command(cli, window, tmp_path):
    window(PEAKS).do("exportReport", "window")
    cli("map", tmp_path / "run1.nex", "-o", tmp_path / "command")
    assert summary(tmp_path / "window") == summary(tmp_path / "command")


@pytest.mark.parametrize(
    ("commands", "colour", "key"),
    [
        (["setColour order"], "order", "Sample order"),
        (["setColour error"], "error", "s stress"),
        (["selectTrees 1-5", "keepSelection Firstlings"], "selection", "Firstlings"),
        (["setColour score"], "none", ""),  # there are no scores, so the points are alike
    ],
)
def test_a_report_has_the_windows_colours(window, tmp_path, commands, colour, key):
    hands = window(PEAKS)
    for line in commands:
        hands.do(*line.split())
    hands.do("exportReport", "report")
    assert summary(tmp_path / "report")["colour"] == colour
    assert key in (tmp_path / "report/map.svg").read_text()
    assert key in (tmp_path / "report/report.html").read_text(encoding="utf-8")


def test_the_median_tree_follows_the_weights():
    weights = np.ones(len(PEAKS))
    weights[17] = 12
    halves = [replace(PEAKS, weights=weights)[part] for part in (slice(15), slice(15, None))]
    trees = TreeSet.concatenate(halves)
    distances = treesets.distances(trees)
    median = int((np.asarray(distances) @ weights).argmin())
    assert median != np.asarray(distances).sum(axis=1).argmin()
    assert treesets.diagnose(trees).reference == median
    assert treesets.describe_groups(trees, distances, np.ones(30, int))[0].median == median
    assert naive_splits(treesets.consensus(trees, "median")) == naive_splits(trees[median])


def test_a_length_above_the_first_fork_never_counts():
    bare, whole = parse("(((a,b),(c,d)):5); (((a:1,b:1):1,(c:1,d:1):1));")
    with pytest.raises(TreesetsError, match="lacks them"):
        treesets.distance(bare, whole, "wrf")
    with pytest.warns(TreesetsWarning, match="no branch lengths"):
        assert path_lengths(bare)[0, 1] == 2
    assert treesets.distance(whole, whole, "wrf") == 0
    assert path_lengths(whole)[0, 2] == 4


def test_common_taxa(cli, window, tmp_path):
    some = [*CLOUD[:5], *treesets.without_taxa(CLOUD[5:10], ["t3", "t7"])]
    hands, file = window(TreeSet.from_trees(some)), tmp_path / "run1.nex"
    hands.do("setDifferingTaxa", "common")
    hands.scene()
    assert len(hands.view.source.trees.taxa) == 18
    outputs = {"map": "m", "diagnose": "d", "heatmap": "-", "distances": "-", "consensus": "-"}
    for command, name in outputs.items():
        line = command, file, "-o", name if name == "-" else tmp_path / name
        assert "Missing from some" in cli(*line).stderr
        said = cli(*line, "--taxa", "common").stderr
        assert said.count("Using the 18 taxa, of 20, that are in every tree.") == 1

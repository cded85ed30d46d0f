"""What a user has made or opened in a window outlives their next step."""

import json
import threading
from dataclasses import replace

import numpy as np
import pytest

import treesets
from headless import Hands, map_of
from manual import ROOT
from sample_trees import related_set
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError
from treesets.trees.tree_set import TreeSet
from treesets.windows.framework.keeping import read_session
from treesets.windows.framework.kinds import KINDS, view_class
from treesets.windows.framework.opening import opening
from treesets.windows.framework.shares import other_computer
from treesets.windows.map.view import MapView

TREES = related_set(20, 10, moves=4)


def block(title, trees):
    return TreeSet.from_trees(list(trees), title)


def hosted(folder, trees):
    hands = Hands(MapView(folder, {}), None)
    hands.tell("trees", trees)
    return hands


def kept(hands):
    return {name: each.keys.tolist() for name, each in hands.view.selections.kept.items()}


def keep(hands, numbers, name):
    hands.do("selectTrees", numbers)
    hands.do("keepSelection", name)


def rows(hands, submenu):
    return {row["title"]: row for row in hands.view.menu_rows() if row["submenu"] == submenu}


def choose(hands, submenu, title, *answer):
    row = rows(hands, submenu)[title]
    return hands.do(row["command"], *row["arguments"], *answer)


def test_each_block_has_its_own_kept_selections_also_after_saving(tmp_path):
    first, second = block("First", TREES[:12]), block("Second", TREES[10:])
    hands = hosted(tmp_path, first)
    keep(hands, "1-3", "Early")
    keep(hands, "9-11", "Late")
    hands.tell("trees", second)
    assert kept(hands) == {"Late": [1]}
    keep(hands, "5-6", "Early")

    reopened = hosted(tmp_path, second)
    with reopened.view.lock:
        reopened.view.restore(hands.view.state(tmp_path))
    for each in (hands, reopened):
        for _ in range(2):
            each.tell("trees", first)
            assert kept(each) == {"Early": [1, 2, 3], "Late": [9, 10, 11]}
            each.tell("trees", second)
            assert kept(each) == {"Early": [5, 6], "Late": [1]}

    hands.tell("trees", block("First", TREES[1:12]))  # edited while it was not on show
    assert kept(hands) == {"Early": [1, 2], "Late": [8, 9, 10]}


def test_kept_selections_outlive_a_look_at_files(tmp_path):
    hands, file = hosted(tmp_path, TREES), ROOT / "examples/snails.run1.t"
    keep(hands, "1-3", "Ours")
    hands.do("openFiles", file)
    assert kept(hands) == {}
    keep(hands, "200", "Theirs")
    hands.do("useProjectTrees")
    assert kept(hands) == {"Ours": [1, 2, 3]}
    hands.do("openFiles", file)
    assert kept(hands) == {"Theirs": [200]}


def test_closing_asks_only_about_unsaved_work(tmp_path):
    hands = map_of(TREES, tmp_path, size=None)

    def closing(*words):
        return [effect["effect"] for effect in hands.do(*words)]

    assert closing("closeWindow") == ["close"]
    keep(hands, "1-3", "Some")
    assert closing("closeWindow") == ["unsaved"]
    assert closing("saveAndClose", "a") == closing("closeWindow") == ["close"]
    assert "Some" in (tmp_path / "a.treesets").read_text()
    hands.do("renameSelection", "Some", "Others")
    assert closing("closeWindow") == ["unsaved"]
    assert closing("closeWindow", "discard") == ["close"]


def test_store_and_export_offer_each_kept_selection(tmp_path):
    hands = hosted(tmp_path, TREES)
    keep(hands, "1-3", "Some")
    assert not rows(hands, "Store as Tree Block")["Selected Trees"]["enabled"]
    for title, name, size in (("Some (3 trees)", "Some", 3), ("All Trees", "All 20 trees", 20)):
        (stored,) = choose(hands, "Store as Tree Block", title)
        assert (stored["name"], len(stored["trees"])) == (name, size)
    hands.do("selectTrees", "7-8")
    for title, size in (("Some (3 trees)", 3), ("Selected Trees", 2), ("All Trees", 20)):
        choose(hands, "Export Trees", f"{title}...", "out.nwk")
        assert len(treesets.read(tmp_path / "out.nwk")) == size
    choose(hands, "Export Consensus", "Some (3 trees)...", "out.nex")
    assert treesets.read(tmp_path / "out.nex").names[0].endswith("of Some")


@pytest.mark.parametrize("kind", KINDS)
def test_the_hosts_files_are_inputs_of_every_window(kind, tmp_path):
    view = view_class(kind)(tmp_path, {})
    view.keeping.project_files = [tmp_path / "project.nex"]
    assert tmp_path / "project.nex" in view.inputs()


@pytest.mark.parametrize(
    "path",
    [
        r"\\lab.invalid\data\a.t",
        "//lab.invalid/data/a.t",
        r"/\lab.invalid\data\a.t",
        r"\\?\UNC\lab.invalid\data\a.t",
        r"\??\UNC\lab.invalid\data\a.t",
        r"\\.\GLOBALROOT\Device\Mup\lab.invalid\a.t",
        r"\\?\C:\..\UNC\lab.invalid\a.t",
        "/net/lab.invalid/a.t",
        "../" * 30 + "net/lab.invalid/a.t",
    ],
)
@pytest.mark.parametrize(
    ("kind", "command"),
    [("map", ["openFiles", "a.t"]), ("heatmap", ["OPENMATRIX"]), ("taxa", ["openTree"])],
)
def test_a_session_that_names_a_share_is_refused_by_its_form(path, kind, command, tmp_path):
    file = tmp_path / "a.treesets"
    file.write_text(json.dumps({"format": 1, "view": kind, "commands": [[*command, path]]}))
    with pytest.raises(TreesetsError, match="from another computer"):
        read_session(file)


def test_a_share_may_be_trusted_and_other_words_are_no_paths(tmp_path):
    file, path = tmp_path / "a.treesets", "//lab.invalid/data/a.t"
    commands = [["openFiles", path], ["addToSelection", "1", "1-3", "//odd/name"]]
    file.write_text(json.dumps({"format": 1, "view": "map", "commands": commands}))
    assert len(opening([file, tmp_path / path], {})["state"]) == 2  # which reads no tree file yet
    for local in ("a.t", "../a.t", "/data/net/a.t", r"C:\net\a.t", r"\\?\C:\a.t"):
        assert other_computer(local, "/home/me/trees") is None


@pytest.fixture
def settled(tmp_path):
    """A map of trees without lengths, and a check that it still stands as it did."""
    hands = map_of(replace(TREES, lengths=np.full_like(TREES.lengths, np.nan)), tmp_path)
    hands.do("setMetricOption", "scale", "half")
    hands.do("wait")
    view, before = hands.view, hands.view.placement.coordinates.copy()

    def stands():
        hands.do("exportCoordinates", "after.tsv")
        assert (view.measure.metric.id, view.measure.metric.options) == ("rf", {"scale": "half"})
        assert view.placement.settled and np.array_equal(view.placement.coordinates, before)

    return hands, stands


def test_an_unsuitable_metric_is_grey_and_leaves_the_map(settled):
    hands, stands = settled
    metrics = rows(hands, "Metric")
    assert metrics["Quartet distance"]["enabled"]
    assert not metrics["Branch score distance"]["enabled"]
    assert "(Grey: these trees have no branch lengths)" in metrics
    hands.do("setMetric", "kf")
    with pytest.raises(TreesetsError, match="“Branch score distance” needs branch lengths"):
        hands.do("wait")
    stands()


def test_a_metric_that_fails_or_is_cancelled_leaves_the_map(settled, monkeypatch):
    hands, stands = settled

    def failing(*_, **__):
        raise TreesetsError("It broke.")

    def endless(*_, **__):
        began.set()
        progress.current().cancelled.wait(60)
        progress.report("Measuring")

    monkeypatch.setattr("treesets.windows.tree_set.measure.distances_within_budget", failing)
    hands.do("setMetric", "quartet")
    with pytest.raises(TreesetsError, match="It broke"):  # lest a script export the old map
        hands.do("exportCoordinates", "after.tsv")
    stands()

    began = threading.Event()
    monkeypatch.setattr("treesets.windows.tree_set.measure.distances_within_budget", endless)
    hands.do("setMetric", "quartet")
    assert began.wait(60)
    hands.do("cancel")
    assert "still Robinson-Foulds distance" in hands.view.status
    stands()

"""The map window's behaviour, through the commands and events that its hosts send."""

import json
import time
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import pdist

import treesets
from desktop import loop_around, until
from headless import Hands, map_of
from sample_trees import naive_splits, random_set, related_set
from treesets import TreesetsError
from treesets.analysis.rogue_drops import choose_drops
from treesets.drawing.scene import Outline, Points
from treesets.io.trees.reading import parse
from treesets.trees import keys
from treesets.windows.framework.keeping import read_session
from treesets.windows.framework.parts import Part
from treesets.windows.framework.topics import Topic
from treesets.windows.map.view import MapView

ISLANDS = related_set(45, 14, islands=3, moves=1)
SECOND = np.arange(1, 45, 3)


@pytest.fixture
def hands(tmp_path):
    hands = map_of(ISLANDS, tmp_path)
    hands.scene()
    yield hands
    with hands.view.lock:
        hands.view.close()


def selected(hands):
    return np.flatnonzero(hands.view.selections.mask()).tolist()


def hosted(trees, tmp_path):
    hands = Hands(MapView(tmp_path, {}))
    hands.tell("trees", trees)
    hands.scene()
    return hands


def test_it_opens_on_the_map_and_consensus_of_all(hands):
    expected = treesets.embed(treesets.distances(ISLANDS))
    assert np.allclose(hands.view.placement.coordinates, expected.coordinates)
    words = hands.words()
    assert f"Stress {expected.stress:.3f}" in words
    assert "All 45 trees" in words
    assert "splits" in words  # the scale bar


def test_a_lasso_shows_the_consensus_while_it_is_drawn(hands):
    loop = loop_around(hands.view.plot.positions[SECOND])
    hands.send("press", *loop[0])
    for place in loop[1:]:
        hands.send("drag", *place)
    assert "Selected: 15 trees" in hands.words()
    assert any(isinstance(item, Outline) and item.dashed for item in hands.scene().items)
    assert not hands.effects("share")
    hands.send("release", *loop[-1])
    assert selected(hands) == SECOND.tolist()
    tree = hands.view.summaries.shown[0].tree
    assert tree.newick() == treesets.consensus(hands.view.source.trees[SECOND]).newick()
    assert hands.effects("share")


def test_shift_adds_and_a_click_on_nothing_clears(hands):
    xy = hands.view.plot.positions
    hands.press_button("Box")
    for island, shift in ((0, False), (2, True)):
        points = xy[island::3]
        hands.drag([points.min(axis=0) - 9, points.max(axis=0) + 9], shift=shift)
    assert selected(hands) == [tree for tree in range(45) if tree % 3 != 1]
    hands.click(*xy.mean(axis=0))
    assert selected(hands) == []


def test_a_click_shows_that_tree_and_hovering_names_it(tmp_path):
    trees = random_set(12, 9)
    hands = map_of(trees, tmp_path)
    hands.scene()
    place = hands.view.plot.positions[6] + 2
    hands.send("move", *place)
    assert hands.view.hint.lines[0].startswith("Tree 7")
    hands.click(*place)
    assert naive_splits(hands.view.summaries.shown[0].tree) == naive_splits(trees[6])


def test_identical_trees_are_one_larger_point(tmp_path):
    trees = random_set(6, 9)
    hands = map_of(trees[[0, 1, 2, 3, 4, 5, 0, 0, 0]], tmp_path)
    discs = max((i for i in hands.scene().items if isinstance(i, Points)), key=lambda i: len(i.xy))
    assert len(discs.xy) == 6
    assert np.sort(discs.radii)[-1] > 1.5 * np.sort(discs.radii)[-2]
    hands.click(*hands.view.plot.positions[0])
    assert selected(hands) == [0, 6, 7, 8]


def test_kept_selections_mark_the_splits_on_which_they_differ(hands):
    for name, first in (("One", 1), ("Two", 2)):
        hands.do("selectTrees", *range(first, 46, 3))
        hands.do("keepSelection", name)
    assert {"One: 15 trees", "Two: 15 trees"} <= hands.labels().keys()
    one, two = hands.view.summaries.shown
    assert one.selection.colour != two.selection.colour
    marked = np.unique(one.splits[hands.view.summaries.differing(one)])
    assert len(marked) == len(naive_splits(one.tree) - naive_splits(two.tree)) > 0

    hands.do("renameSelection", "One", "Uno")
    hands.click(*hands.labels()["×"])
    assert list(hands.view.selections.kept) == ["Uno"]
    hands.click(*hands.labels()["Uno: 15 trees"] + 3)
    assert selected(hands) == list(range(0, 45, 3))


def test_a_branch_colours_its_trees_and_its_clade_can_be_mapped_alone(hands):
    hands.do("selectTrees", *SECOND + 1)
    hands.scene()
    tree = hands.view.summaries.shown[0].tree
    node = next(n for n in range(1, len(tree)) if 4 <= len(tree.clade(n)) <= 10)
    hands.click(*hands.view.tree_panes.node_positions()[node] - (2, 0))
    clade = {tree.taxa[taxon] for taxon in tree.clade(node)}
    assert hands.view.taxa.names == clade
    sides = {frozenset(clade), frozenset(tree.taxa) - clade}
    holders = [bool(sides & naive_splits(each)) for each in ISLANDS]
    assert (hands.view.colours.colouring(hands.view.source.trees).groups == 0).tolist() == holders

    hands.press_button("Only These Taxa")
    splits = [naive_splits(each, keep=clade) for each in ISLANDS]
    assert np.array_equal(
        hands.view.measure.distances, [[len(a ^ b) for a in splits] for b in splits]
    )
    assert selected(hands) == SECOND.tolist()
    hands.press_button("Use All Taxa")
    assert len(hands.view.source.trees.taxa) == 14


def test_zoom_pan_and_rotation(hands):
    plot = hands.view.plot
    before = plot.positions.copy()
    hands.send("wheel", *before[0], amount=-3)
    hands.scene()
    assert np.allclose(plot.positions - before[0], (before - before[0]) * 1.2**3)
    hands.press_button("Fit")
    hands.drag([(300, 300), (330, 310), (340, 320)], secondary=True)
    assert np.allclose(plot.positions - before, (40, 20))
    assert selected(hands) == []

    hands.press_button("3-D")
    hands.press_button("Move")
    coordinates, before = hands.view.placement.coordinates, plot.positions.copy()
    hands.drag([(300, 300), (400, 300)])
    assert coordinates.shape == (45, 3)
    assert not np.allclose(pdist(plot.positions), pdist(before), atol=1)


def test_the_map_animates_and_can_be_stopped_and_started(hands):
    placement, best, frames = hands.view.placement, hands.view.placement.stress, []

    class Watcher(Part):
        def notice(self, topic):
            if topic is Topic.COORDINATES:
                frames.append(placement.stress)
                if len(frames) == 2:
                    self.view.run("stopMap")

    Watcher(hands.view)
    hands.do("scramble")
    until(lambda: len(frames) > 2)
    hands.scene()
    assert frames[0] > frames[1] >= placement.stress > 1.5 * best
    hands.press_button("Go On Fitting")
    assert placement.stress < frames[2] / 1.2


def test_random_trees_lie_outside_and_cannot_be_selected(tmp_path):
    hands = map_of(related_set(30, 25, moves=1), tmp_path)
    hands.do("setRandomTrees", 20)
    assert "20 random trees" in hands.words()
    coordinates = hands.view.placement.coordinates
    assert pdist(coordinates[30:]).mean() > 4 * pdist(coordinates[:30]).mean()
    hands.click(*hands.view.plot.positions[40])
    assert selected(hands) == []
    hands.do("exportCoordinates", "c.tsv")
    assert len((tmp_path / "c.tsv").read_text().splitlines()) == 31


@pytest.mark.parametrize("embedding", ["mds-anchors", "mds-extremes", "mds-sampled"])
def test_sampled_mds_reports_its_stress_and_distortion(hands, embedding):
    hands.do("setEmbedding", embedding)
    hands.do("compareWithFullMds")
    assert "distortion" in hands.view.status
    assert hands.view.insights.comparison.get().stress == pytest.approx(
        hands.view.placement.stress, abs=1e-4
    )


@pytest.mark.parametrize(
    ("colour", "title"),
    [
        ("automatic", "Run"),
        ("order", "Sample order"),
        ("cluster", "Cluster"),
        ("island", "Island"),
        ("error", "Each tree's stress"),
    ],
)
def test_colours_have_a_key(tmp_path, colour, title):
    hands = map_of(ISLANDS[:21], tmp_path, ISLANDS[21:])
    hands.do("setColour", colour)
    assert title in hands.labels()


def test_scores_follow_the_burnin_and_a_wrong_table_is_explained(hands, tmp_path):
    (tmp_path / "s.p").write_text("Gen\tLnL\n" + "".join(f"{i}\t{-i}\n" for i in range(45)))
    hands.do("openScores", "s.p")
    hands.do("setBurnin", 5)
    assert "mean" in hands.words()
    assert hands.view.scores.values.get().values.tolist() == [-i for i in range(5, 45)]
    (tmp_path / "short.p").write_text("Gen\tLnL\n1\t-1\n2\t-2\n")
    hands.do("openScores", "short.p")
    assert "short.p" in hands.words().replace(" ", "")
    with pytest.raises(TreesetsError, match=r"short\.p"):
        hands.do("exportFigure", "x.svg")


def test_annotations_are_offered_as_scores(tmp_path):
    trees = replace(ISLANDS, metadata={"rate": np.arange(45.0)})
    hands = hosted(trees, tmp_path)
    assert "Annotation: rate" in [row["title"] for row in hands.view.menu_rows()]
    hands.do("setScore", "rate")
    assert "rate" in hands.labels()


def test_playback_adds_points_in_order(hands):
    hands.do("setPlayback", "on")
    hands.do("setPlaybackPosition", 10)
    assert "Tree 10 of 45" in hands.labels()
    assert np.isfinite(hands.view.plot.positions[:, 0]).tolist() == [i < 10 for i in range(45)]
    slider = hands.view.playback.box
    hands.drag([slider.centre, (slider.right, slider.y)])
    assert hands.view.playback.now == 45
    hands.do("play")
    until(lambda: 2 < hands.view.playback.now < 45)
    hands.do("pause")


@pytest.mark.parametrize(
    ("pane", "words"),
    [
        ("shepard", "Trustworthiness"),
        ("clusters", "3 clusters"),
        ("islands", "Set apart by"),
        ("axes", "Explains"),
        ("rogues", "least stable"),
        ("convergence", "ESS"),
    ],
)
def test_the_panes_below_the_map(hands, pane, words):
    hands.do("setPane", pane)
    assert words in hands.words()
    assert not hands.view.jobs.failures


def test_rows_of_the_panes_act(hands):
    hands.do("setPane", "clusters")
    hands.click(*hands.labels()["15 (33%)"])
    assert len(selected(hands)) == 15
    hands.do("setPane", "rogues")
    x, y = hands.labels()["Taxon"]
    hands.click(x, y + 19)
    assert hands.view.source.dropped == choose_drops(ISLANDS)[0].taxa


def test_exports(hands, tmp_path):
    hands.do("selectTrees", "2 5-6")
    hands.do("exportTrees", "start.nwk")
    assert [*map(naive_splits, treesets.read(tmp_path / "start.nwk"))] == [
        *map(naive_splits, ISLANDS[[1, 4, 5]])
    ]
    hands.do("exportConsensus", "c.nex")
    assert naive_splits(treesets.read(tmp_path / "c.nex")[0]) == naive_splits(
        treesets.consensus(ISLANDS[[1, 4, 5]])
    )
    for kind, start in (("svg", b"<?xml"), ("pdf", b"%PDF"), ("png", b"\x89PNG")):
        hands.do("chooseFigure", kind, "figure")
        assert (tmp_path / f"figure.{kind}").read_bytes().startswith(start)
    assert "Scramble" not in (tmp_path / "figure.svg").read_text()
    hands.do("exportReport", "report")
    assert json.loads((tmp_path / "report/summary.json").read_text())["trees"] == 45
    hands.do("exportDiagnosis", "diagnosis")
    assert (tmp_path / "diagnosis/summary.json").exists()
    with pytest.raises(TreesetsError, match="input"):
        hands.do("exportTrees", "run1.nex")


def test_a_session_restores_the_same_picture_even_after_a_move(tmp_path):
    (tmp_path / "here").mkdir()
    hands = map_of(ISLANDS[:21], tmp_path / "here", ISLANDS[21:])
    script = (
        "setMetric wrf; setMetricOption scale taxa; setBurnin 3; setConsensus strict;"
        "setLayout radial; setDimensions 3; setRandomTrees 4; dropTaxa t3;"
        "selectTrees 4-9 2:5; keepSelection it's;"
        "selectTrees 2:7-9; showSplit t1 t2; wait; scramble; wait; zoomIn; rotate 20 5;"
        "setPane shepard; setDivider 0.5; setPlayback on; setPlaybackPosition 15"
    )
    for line in script.split(";"):
        hands.do(*line.split())
    before = hands.labels()
    hands.do("saveSession", "mine")
    (tmp_path / "here").rename(tmp_path / "there")

    opening = read_session(tmp_path / "there/mine.treesets")
    again = Hands(MapView(opening["folder"]))
    with again.view.lock:
        again.view.restore(opening["state"])
    after = again.labels()
    assert {text for text in before if "Wrote" not in text} <= after.keys()
    assert np.allclose(
        again.view.plot.positions, hands.view.plot.positions, atol=0.01, equal_nan=True
    )
    assert again.view.state(tmp_path / "there") == hands.view.state(tmp_path / "here")


def test_a_session_whose_files_are_missing_keeps_its_selections(hands, tmp_path):
    hands.do("selectTrees", "3-5")
    hands.do("keepSelection", "Mine")
    state = hands.view.state(tmp_path)
    (tmp_path / "run1.nex").unlink()
    again = Hands(MapView(tmp_path))
    with again.view.lock:
        again.view.restore(state)
    assert "run1.nex" in again.words().replace(" ", "")  # a long path is wrapped
    assert again.view.state(tmp_path) == state


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("(a,b);", "not a treesets session"),
        ('{"view": "map", "commands": [["setBurnin", 3]]}', "damaged"),
        ('{"view": "map", "commands": [["setStateFormat", "2"]]}', "newer treesets"),
        ('{"view": "map", "commands": [["exportFigure", "x.png"]]}', "not a command that is saved"),
    ],
)
def test_bad_sessions(tmp_path, content, cause):
    (tmp_path / "s.treesets").write_text(content)
    view = MapView(tmp_path)
    with pytest.raises(TreesetsError, match=cause), view.lock:
        view.restore(read_session(tmp_path / "s.treesets")["state"])


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("setMetric nonsense", "no metric 'nonsense'"),
        ("setMetric #SharedClades", "not in Mesquite"),
        ("setMetricOption scale double", "one of none, half"),
        ("setBurnin soon", "must be a count"),
        ("setBurnin 1 2", "Write it as: setBurnin BURNIN"),
        ("selectTrees 9-3", "does not number trees"),
        ("selectTrees 99", "These are: 1-45"),
        ("keepSelection", "Select some trees first"),
        ("exportTrees x.nwk Nobody", "No selection is named 'Nobody'"),
        ("dropTaxa Yeti", "no taxon named 'Yeti'"),
        ("useOnlyTaxa t1 t2", "need 4"),
        ("selectCluster 7", "no cluster 7"),
        ("exportFigure x.bmp", "svg"),
        ("storeTrees", "Only a window in Mesquite"),
        ("fly", "no command 'fly'"),
    ],
)
def test_bad_commands_name_their_cause_and_change_nothing(hands, tmp_path, line, cause):
    before = hands.view.state(tmp_path)
    with pytest.raises(TreesetsError, match=cause):
        hands.do(*line.split())
    assert hands.view.state(tmp_path) == before


def test_every_menu_item_is_a_command_that_runs_or_asks(tmp_path):
    hands = hosted(related_set(12, 8, rooted=True), tmp_path)
    for row in hands.view.menu_rows():
        hands.do("useAllTaxa")
        hands.do("selectTrees", "1-5")
        hands.do("chooseTaxa", "t0", "t1", "t2", "t3")
        if row["command"] in ("setMetric", "setEmbedding", "setConsensus", "setLayout"):
            continue  # each provider has tests of its own
        if row["command"] == "mapDispute":
            hands.do("chooseDispute", 1)
        effects = hands.do(row["command"], *row["arguments"])
        assert any(e["effect"] == "ask" for e in effects) == row["title"].endswith("..."), row
        assert "Unexpected" not in hands.words(), row


@pytest.mark.parametrize(
    ("newick", "words"),
    [
        ("(a,b,(c,d));", "only one tree"),
        ("(a,b,(c,d));(a,c,(b,d));", "Stress 0.000"),
        ("(a,b,(c,d));" * 5, "All 5 trees are identical"),
        ("(a,b);(b,a);", "identical"),
        ("(a,b,(c,d),e);(a,c,(b,d),f);", "If Trees Differ in Taxa"),
    ],
)
def test_odd_sets_give_a_picture_or_a_message(tmp_path, newick, words):
    hands = hosted(parse(newick), tmp_path)
    assert words in hands.words()
    for pane in ("shepard", "clusters", "axes", "rogues", "convergence"):
        hands.do("setPane", pane)
        hands.do("setColour", "error")
        assert "Unexpected" not in hands.words()


def test_no_trees_and_missing_lengths_are_explained(tmp_path):
    assert "Open Tree Files" in Hands(MapView(tmp_path)).words()
    assert "no trees" in hosted(ISLANDS[:0], tmp_path).words()
    hands = hosted(random_set(5, 6, lengths=False), tmp_path)
    hands.do("setMetric", "kf")
    assert "branch lengths" in hands.words()
    hands.do("setMetric", "rf")
    assert "Stress" in hands.words()


@pytest.mark.parametrize("size", [(1, 1), (90, 60), (320, 240), (3000, 200)])
def test_any_size_of_window(hands, size):
    hands.do("keepClusters")
    hands.do("setPane", "shepard")
    hands.send("resize", *size)
    assert "Unexpected" not in hands.words()


def test_gene_trees(tmp_path):
    hands = hosted(random_set(12, 12, missing=0.2), tmp_path)
    hands.do("setDifferingTaxa", "pairwise")
    assert "Stress" in hands.words()
    hands.click(*hands.view.plot.positions[3])
    assert hands.view.summaries.shown[0].tree is not None


def test_selections_and_points_follow_their_trees_through_an_edit(tmp_path):
    trees = replace(random_set(20, 9), names=np.array([f"n{i}" for i in range(20)], object))
    hands = hosted(trees, tmp_path)
    hands.tell("selected trees", np.array([4, 5, 6]))
    hands.do("keepSelection", "Three")
    order = [19, 18, *range(5, 18)]
    edited = treesets.TreeSet.from_trees(trees[order])
    hands.tell("trees", edited)
    hands.scene()
    assert edited.names[hands.view.selections.kept["Three"].keys - 1].tolist() == ["n5", "n6"]
    assert hands.do("selectTrees", "2-3")[-1]["indices"].tolist() == [1, 2]


def test_following_a_search_adds_trees_without_a_jump(tmp_path):
    lines = [tree.newick() + "\n" for tree in related_set(120, 20, islands=3, moves=2)]
    file = tmp_path / "growing.nwk"
    file.write_text("".join(lines[:90]) + lines[90][:30])
    hands = Hands(MapView(tmp_path))
    hands.do("setFollow", "on")
    hands.do("openFiles", file)
    hands.do("selectTrees", "1-3")
    hands.scene()
    before = hands.view.placement.coordinates
    with file.open("a") as output:
        output.write(lines[90][30:] + "".join(lines[91:]))
    until(lambda: len(hands.view.source.trees) == 120)
    hands.scene()
    moved = np.linalg.norm(hands.view.placement.coordinates[:90] - before, axis=1)
    assert np.median(moved) < 0.05 * np.ptp(before)
    assert selected(hands) == [0, 1, 2]
    hands.do("setFollow", "off")


def test_cancel_stops_slow_work_and_reload_resumes_it(hands, monkeypatch):
    from treesets.runtime import progress
    from treesets.windows.tree_set import measure

    def endless(*arguments, **options):
        while True:
            progress.report("Measuring slowly", 1, 4)
            time.sleep(0.01)

    with monkeypatch.context() as patch:
        patch.setattr(measure, "distances_within_budget", endless)
        hands.do("setMetric", "wrf")
        until(lambda: hands.view.jobs.status(0.3) == ("Measuring slowly", 0.25))
        hands.do("cancel")
    assert "Stopped" in hands.words()
    hands.do("reload")
    assert "Stress" in hands.words()


def test_tree_numbers_round_trip():
    chosen = keys.parse_keys("7, 1 - 3 2:4-6 3 : 1 4")
    assert keys.key_ranges(chosen) == ["1-4", "7", "2:4-6", "3:1"]

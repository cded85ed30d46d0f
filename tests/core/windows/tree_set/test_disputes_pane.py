"""The Disputes pane of the map and the heatmap, worked with the mouse and by script."""

import json
import threading

import numpy as np
import pytest

import treesets
from headless import Hands, map_of
from manual import ROOT
from sample_trees import random_set
from tree_places import in_dispute_row
from treesets.analysis.disputes.distances import dispute_distances
from treesets.drawing.disputes.alternative_colours import by_alternative
from treesets.drawing.disputes.marks import dispute_colour, dispute_place
from treesets.drawing.scene import Labels, Points
from treesets.io.trees.reading import parse
from treesets.runtime.errors import TreesetsError
from treesets.trees.guessed_roots import with_rooting
from treesets.windows.framework.keeping import read_session
from treesets.windows.framework.kinds import view_class
from treesets.windows.tree_set.disputes import choice

RUNS = [ROOT / f"examples/snails.run{number}.t" for number in (1, 2)]
BOTH = pytest.mark.parametrize("kind", ["map", "heatmap"])
# A is with B in 12 trees, with C in 6 and with D in 2. Apart from that, G is with H or with I.
RIVALS = [
    f"(O,P,(({deep}),(E,(F,{shallow}))));"
    for deep, count in (("(A,B),(C,D)", 6), ("(A,C),(B,D)", 3), ("(A,D),(B,C)", 1))
    for shallow in ("((G,H),I)", "((G,I),H)")
    for _ in range(count)
]


def snails(kind, folder=".", burnin="25%"):
    hands = Hands(view_class(kind)(folder), (1300, 850))
    hands.do("setBurnin", burnin)
    hands.do("setThinning", 3)
    hands.do("openFiles", *RUNS)
    return hands


def in_list(hands, label, x=100, y=12):
    """A place in the row of a dispute."""
    hands.scene()
    return in_dispute_row(hands.view.dispute_pane, label, x, y)


def card_of(hands):
    hands.scene()
    return next(row.card for row in hands.view.dispute_pane.rows if row.card)


def texts(scene):
    return " ".join(text for item in scene.items if isinstance(item, Labels) for text in item.texts)


@BOTH
def test_choose_select_map_alone_and_go_back(kind):
    hands = snails(kind)
    view = hands.view
    hands.scene()
    assert view.disputes.found.value is None
    whole = view.measure.distances
    before = view.placement.own.copy() if kind == "map" else None
    hands.press_button("Disputes")
    second = treesets.find_disputes(view.source.trees)[1]

    hands.click(*in_list(hands, "2"))
    assert str(view.disputes.chosen.sentence) == str(second.sentence)
    if kind == "map":
        colours = view.colours.colouring(view.source.trees)
    else:
        colours = view.bands.shown(view.distance_source.subject)[-1].colouring
    assert np.array_equal(colours.colours, by_alternative(second).colours)
    panel = view.tree_panes.comparison().panels[0]
    # No answer has a majority, so the badge is on the fork, and the firm branch to it stays black.
    (fork,) = dispute_place(second, panel.tree).nodes
    assert {panel.tree.taxa[t].split("_")[0] for t in panel.tree.clade(fork)} == {"Brumella"}
    assert dispute_colour(second) not in panel.branch_colours
    discs = [item for item in hands.scene().items if isinstance(item, Points) and len(item.xy) == 1]
    at_fork = view.tree_panes.node_positions()[fork]
    assert min(np.hypot(*(disc.xy[0] - at_fork)) for disc in discs) < 16

    boxes = [box for box, _ in card_of(hands).sketches]
    hands.click(*in_list(hands, "2", *boxes[1].centre))
    assert np.array_equal(view.selections.mask(), second.choices == 1)
    hands.click(*in_list(hands, "2", *boxes[0].centre), shift=True)
    assert np.array_equal(view.selections.mask(), np.isin(second.choices, (0, 1)))

    hands.press_button("Map This Dispute Alone")
    assert f"The {kind} shows dispute 2 alone." in hands.labels()
    assert np.array_equal(np.asarray(view.measure.distances), np.asarray(dispute_distances(second)))
    hands.click(*in_list(hands, "1"))
    assert view.measure.distances.title.endswith("dispute 1")
    hands.press_button("Back to the Whole Trees")
    assert view.measure.distances is whole and "alone." not in hands.words()
    if kind == "map":
        assert np.array_equal(view.placement.own, before)
    hands.press_button("Disputes")
    assert "Dispute 1" not in hands.words() and "Unexpected" not in hands.words()


def test_a_click_on_a_place_of_a_wanderer_selects_the_trees_that_have_it_there():
    hands = snails("map")
    hands.do("chooseDispute", 1)
    card = card_of(hands)
    ((box, sketch),) = card.sketches
    discs = [i.xy[0] for i in card.items if isinstance(i, Points) and box.holds(*i.xy[0])]
    assert len(discs) == 2
    for disc, holders in zip(discs, sketch.holders, strict=True):
        hands.click(*in_list(hands, "1", disc[0] + 30, disc[1]))
        assert np.array_equal(hands.view.selections.mask(), holders)
    with pytest.raises(TreesetsError, match="shows 2 alternatives, so none is 3"):
        hands.do("selectAlternative", 3)
    with pytest.raises(TreesetsError, match="There is no dispute 99"):
        hands.do("chooseDispute", 99)


@BOTH
def test_a_click_on_a_weak_branch_says_why_and_leads_to_its_dispute(kind):
    hands = snails(kind)
    hands.scene()
    pane = hands.view.tree_panes
    tree = pane.comparison().trees[0]
    pair = {"Orovitrina_dubia", "Orovitrina_alpina"}
    node = next(n for n in range(len(tree)) if {tree.taxa[t] for t in tree.clade(n)} == pair)
    hands.click(*pane.node_positions()[node] - (3, 0))
    said = str(hands.view.branch_note.report.value.text)
    assert f"in {tree.support[node]:.0%} of the trees" in said and "Nesolimnia" in said
    assert "Orovitrina dubia is with" in said
    hands.press_button("Show Dispute 1")
    assert hands.view.disputes.chosen.wanderers == ("Orovitrina_dubia",)
    hands.do("chooseTaxa")
    assert "This branch among" not in hands.words()


def test_a_branch_of_rooted_trees_is_explained_from_either_side(tmp_path):
    hands = map_of(parse("".join(f"[&R] (Q,{tree[:-1]});" for tree in RIVALS)), tmp_path)
    for side in "AB", "CDEFGHIOPQ":
        hands.do("explainBranch", *side)
        assert hands.view.status.startswith("A + B is a clade in 60% of the trees.")


def test_the_root_that_mesquite_assumes_counts_no_more_than_it_would_in_a_file(tmp_path):
    trees = parse("".join(RIVALS))
    hands = Hands(view_class("map")(tmp_path, {}))
    hands.tell("trees", with_rooting(trees, True))
    hands.do("mapDispute", 1)
    found = hands.view.disputes.found
    assert found.value.summary() == treesets.find_disputes(trees).summary()
    assert "look unrooted" in hands.words()
    hands.do("exportReport", "alone")
    summary = json.loads((tmp_path / "alone/summary.json").read_text())
    assert summary["disputes"][0]["sentence"] == str(found.value[0].sentence)
    for command, word, rooted in (
        ("setMetric", "rf-rooted", True),
        ("setMetric", "rf", False),
        ("setRooted", "on", True),
    ):
        hands.do(command, word)
        assert ("the root counts" in hands.words()) is rooted
        assert ("clades" in hands.view.measure.distances.title) is rooted


def test_trees_side_by_side_keep_their_colours_for_their_differences(tmp_path):
    hands = map_of(parse("".join(RIVALS)), tmp_path)
    for numbers in "1-12", "13-18":
        hands.do("selectTrees", numbers)
        hands.do("keepSelection")
    hands.do("chooseDispute", 2)
    assert "Unexpected" not in hands.words()
    for panel in hands.view.tree_panes.comparison().panels:
        assert dispute_colour(hands.view.disputes.chosen) not in panel.branch_colours


@BOTH
def test_it_is_all_saved(kind, tmp_path):
    hands = snails(kind, tmp_path)
    hands.do("mapDispute", 2)
    hands.do("explainBranch", "Brumella umbrosa", "Brumella fontana")
    hands.scene()
    hands.do("saveSession", "saved")
    again = Hands(view_class(kind)(tmp_path), (1300, 850))
    with again.view.lock:
        again.view.restore(read_session(tmp_path / "saved.treesets")["state"])
    hands.view.status = ""
    assert again.words() == hands.words()
    if kind == "map":
        assert np.allclose(again.view.placement.own, hands.view.placement.own, atol=1e-5)


def test_the_choice_follows_its_dispute_when_the_numbers_change(tmp_path):
    hands = map_of(parse("".join(RIVALS)), tmp_path)
    hands.do("setColour", "order")
    hands.do("chooseDispute", 1)
    first = set().union(*hands.view.disputes.chosen.splits)
    hands.do("mapDispute", 2)
    splits = hands.view.disputes.chosen.splits
    hands.do("dropTaxa", *sorted(first)[1:])
    assert "The map shows dispute 1 alone." in hands.labels()
    assert hands.view.disputes.chosen.splits == splits
    hands.do("dropTaxa", *sorted(set().union(*splits))[1:])
    assert "is not among the disputes" in hands.words()
    assert hands.view.measure.distances is hands.view.measure.whole
    assert hands.view.colours.choice == "order"


def test_the_exports_show_what_the_window_shows(tmp_path):
    hands = snails("map", tmp_path)
    hands.do("setRandomTrees", 5)
    hands.do("mapDispute", 4)
    with hands.view.lock:
        words = texts(hands.view.figure(1000, 330))
    assert "Dispute 4 alone" in words and "Not shown:" in words
    assert "Click" not in words and "Back to" not in words and "random" not in words
    hands.do("exportReport", "alone")
    summary = json.loads((tmp_path / "alone/summary.json").read_text())
    assert (summary["dispute"], summary["colour"]) == ("4", "alternative")
    assert summary["stress"] == pytest.approx(hands.view.placement.stress, abs=0.01)
    assert summary["disputes"][3]["sentence"] == str(hands.view.disputes.chosen.sentence)
    hands.do("mapWholeTrees")
    hands.do("exportReport", "whole")
    figure = (tmp_path / "whole/map.svg").read_text()
    assert "The chosen dispute" in figure and "Dispute 4" in figure
    hands.do("exportDisputes", "disputes")
    assert (tmp_path / "disputes/alternatives.tsv").exists()


def test_a_poor_map_leads_to_the_disputes_and_a_long_list_scrolls(tmp_path):
    hands = map_of(random_set(80, 12), tmp_path)
    assert "Click Disputes" in hands.words()
    hands.press_button("Disputes")
    assert "Click Disputes" not in hands.words()
    hands = snails("map", burnin="0")
    hands.send("resize", 1100, 330)
    hands.do("setDisputes", "on")
    assert "--" not in hands.words() and "Drop the Burn-in" in hands.words()
    pane, last = hands.view.dispute_pane, hands.view.disputes.found.value[-1].label
    assert not pane.box.holds(*in_list(hands, last))
    hands.send("wheel", *pane.box.centre, amount=100)
    hands.click(*in_list(hands, last))
    assert hands.view.disputes.label == last


def test_the_window_answers_while_the_search_runs_and_starts_it_again_after_cancel(monkeypatch):
    search, release = choice.search_disputes, threading.Event()
    monkeypatch.setattr(
        choice, "search_disputes", lambda *a, **k: release.wait(60) and search(*a, **k)
    )
    hands = snails("heatmap")
    hands.scene()
    hands.do("setDisputes", "on")
    with hands.view.lock:
        assert "Finding the disputes…" in texts(hands.view.scene())
    hands.do("cancel")
    release.set()
    assert "Stopped before it was finished." in hands.words()
    hands.press_button("Disputes")
    hands.press_button("Disputes")
    assert "Click a dispute to see its rival answers." in hands.labels()


def test_trees_that_differ_in_their_taxa_have_their_disputes_on_a_summary_tree(tmp_path):
    trees = [tree.replace("(O,P,", "(O,") if n % 2 else tree for n, tree in enumerate(RIVALS)]
    hands = map_of(parse("".join(trees)), tmp_path)
    hands.do("setDifferingTaxa", "pairwise")
    hands.do("chooseDispute", 1)
    assert "summary tree" in hands.words() and "Map This Dispute Alone" in hands.labels()
    assert hands.view.tree_panes.comparison().panels[0].branch_colours.any()
    hands.do("mapDispute")
    assert "Map This Dispute Alone" not in hands.labels()

"""The Disputes pane in real Mesquite, worked with the mouse."""

import numpy as np
import pytest

import treesets
from desktop import choose_in_awt_menu, idle, place_of, screenshot, until
from in_mesquite import open_on_screen, shown_view, views, write_project
from manual import ROOT
from tree_places import in_dispute_row
from treesets.drawing import palette

pytestmark = [pytest.mark.own_process, pytest.mark.real_click]


def test_choose_select_map_alone_ask_why_save_and_reopen(mesquite, tmp_path):
    trees = treesets.read(*sorted(ROOT.glob("examples/snails.run?.t")), burnin=0.25, thin=2)
    second = treesets.find_disputes(trees)[1]
    project, frame = open_on_screen(mesquite, write_project(tmp_path / "a.nex", trees))
    choose_in_awt_menu(frame, "Analysis", "Tree Set Map")
    view, mouse = shown_view(mesquite)
    pane = view.dispute_pane

    def click(place, effect):
        mouse.click(*place)
        until(effect, "the click's effect")
        idle(view)

    click(place_of(view, "Disputes"), lambda: pane.rows)
    click(in_dispute_row(pane, "2", 100, 12), lambda: view.disputes.label == "2")
    rival = int(palette.categories(2)[1]) & 0xFFFFFF
    assert (mouse.pixels()[:, : int(view.plot.box.right)] == rival).sum() > 200
    screenshot("panes-snails-chosen")
    box, _ = next(row.card for row in pane.rows if row.card).sketches[1]
    click(in_dispute_row(pane, "2", *box.centre), lambda: view.selections.mask().any())
    assert np.array_equal(view.selections.mask(), second.choices == 1)
    click(place_of(view, "Select None"), lambda: not view.selections.mask().any())
    click(place_of(view, "Map This Dispute Alone"), lambda: view.disputes.mapped)
    assert len(np.unique(view.placement.stacks)) == len(second.alternatives)

    tree = view.tree_panes.comparison().trees[0]
    weak = np.flatnonzero(tree.support < 0.6)[-1]
    click(view.tree_panes.node_positions()[weak] - (3, 0), lambda: view.branch_note.report.value)
    said = str(view.branch_note.report.value.text)
    assert "Orovitrina dubia is with" in said
    screenshot("panes-snails-alone-and-why")

    project.save(tmp_path / "b.nex")
    project.close()
    until(lambda: not views(mesquite), "the view closing")
    _, frame = open_on_screen(mesquite, tmp_path / "b.nex")
    places = view.placement.own
    view, mouse = shown_view(mesquite)
    assert view.measure.distances.title.endswith("dispute 2")
    assert np.allclose(view.placement.own, places, atol=1e-5)
    assert str(view.branch_note.report.value.text) == said
    click(place_of(view, "Back to the Whole Trees"), lambda: not view.disputes.mapped)
    assert view.measure.distances is view.measure.whole

    choose_in_awt_menu(frame, "Analysis", "Tree Set Heatmap")
    until(lambda: len(views(mesquite)) == 2, "the heatmap")
    view, mouse = shown_view(mesquite)
    until(lambda: view.dispute_pane.rows, "the list that it takes over from the map")
    assert view.disputes.label == "2"
    click(in_dispute_row(view.dispute_pane, "1", 100, 12), lambda: view.disputes.label == "1")
    assert view.grid.chart.bands[-1].name == "Dispute 1"
    screenshot("panes-snails-heatmap")
    choose_in_awt_menu(frame, "Examine", "Disputes")
    until(lambda: not view.disputes.shown, "the list closing")

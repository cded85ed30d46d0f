"""The summary and the disputes of gene trees in real Mesquite, worked with the mouse."""

import numpy as np
import pytest

import treesets
from desktop import idle, place_of, screenshot, until
from in_mesquite import open_on_screen, shown_view, write_project
from manual import ROOT
from tree_places import in_dispute_row

pytestmark = [pytest.mark.own_process, pytest.mark.real_click]


def test_brush_a_summary_and_select_the_introgressed_genes(mesquite, tmp_path):
    genes = treesets.read(ROOT / "examples/finches.tre")
    project, _ = open_on_screen(mesquite, write_project(tmp_path / "a.nex", genes))
    project.run(
        "newAssistant #TreesetsMap; tell It; setDifferingTaxa pairwise; setTool box; showWindow; "
        "endTell;"
    )
    view, mouse = shown_view(mesquite)
    pane, xy = view.dispute_pane, view.plot.positions

    def click(place, effect):
        mouse.click(*place)
        until(effect, "the click's effect")
        idle(view)

    corner = xy.min(axis=0) - 4
    mouse.drag(np.linspace(corner, [np.median(xy[:, 0]), xy[:, 1].max() + 4], 4))
    until(lambda: view.selections.mask().any(), "a selection")
    idle(view)
    expected = treesets.consensus(genes[view.selections.mask()], "internode")
    assert treesets.distance(view.summaries.shown[-1].tree, expected) == 0
    screenshot("genes-brush")

    click(place_of(view, "Disputes"), lambda: pane.rows)
    click(in_dispute_row(pane, "1", 100, 12), lambda: view.disputes.label == "1")
    box, _ = next(row.card for row in pane.rows if row.card).sketches[1]
    click(in_dispute_row(pane, "1", *box.centre), lambda: view.selections.mask().sum() == 60)
    assert np.array_equal(view.selections.mask(), treesets.find_disputes(genes)[0].choices == 1)
    screenshot("genes-dispute")
    click(place_of(view, "Map This Dispute Alone"), lambda: view.disputes.mapped)
    assert len(np.unique(view.placement.stacks)) == 4  # three answers, and those that cannot tell

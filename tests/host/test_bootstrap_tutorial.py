"""docs/tutorials/bootstrap.md from its second step, with the mouse."""

import pytest

import treesets
from desktop import choose_in_awt_menu, idle, loop_around, place_of, until
from in_mesquite import open_on_screen, shown_view, write_project
from manual import ROOT, quotations
from treesets.drawing.scene import Labels

pytestmark = [pytest.mark.own_process, pytest.mark.real_click]


def test_compare_two_groups_and_leave_out_the_wanderer(mesquite, tmp_path):
    trees = treesets.read(ROOT / "examples/snails.boot")
    trust, dispute = quotations(ROOT / "docs/tutorials/bootstrap.md")
    _, frame = open_on_screen(mesquite, write_project(tmp_path / "snails.nex", trees))
    choose_in_awt_menu(frame, "Analysis", "Tree Set Map")
    view, mouse = shown_view(mesquite)

    def words():
        with view.lock:
            labels = [item for item in view.scene().items if isinstance(item, Labels)]
        return " ".join(" ".join(text for item in labels for text in item.texts).split())

    def click(text, effect):
        mouse.click(*place_of(view, text))
        until(effect, f"the effect of {text}")
        idle(view)

    until(lambda: trust in words(), "the verdict")
    clusters = treesets.find_clusters(treesets.distances(trees), trees).labels
    for number, size in ((1, 51), (2, 49)):
        mouse.drag(loop_around(view.plot.positions[clusters == number]))
        idle(view)
        click("Keep", lambda title=f"Selection {number}: {size} trees": title in words())
    assert all(view.summaries.differing(each).any() for each in view.summaries.shown)
    click("Disputes", lambda: view.dispute_pane.rows)
    assert str(view.disputes.found.value[0].sentence) == dispute
    click("Disputes", lambda: not view.disputes.shown)
    click("×", lambda: len(view.selections.kept) == 1)
    click("×", lambda: not view.selections.kept)

    choose_in_awt_menu(frame, "Examine", "Rogue Taxa")
    until(lambda: "+4.660" in words(), "the list of rogues")
    click("+4.660", lambda: "100 trees of 19 taxa" in words())
    click("Use All Taxa", lambda: "100 trees of 20 taxa" in words())

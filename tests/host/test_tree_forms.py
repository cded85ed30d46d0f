"""Layouts as tree forms of real Mesquite's tree windows, worked with the mouse."""

import os
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import treesets
from desktop import Mouse, awt_items, choose_in_awt_menu, screenshot, showing, until
from in_mesquite import answer_dialog, open_on_screen, write_project
from manual import ROOT, blocks
from own_process import IS_CHILD
from sample_trees import naive_clades, naive_splits, random_set, related_set
from tree_window import DRAWING, FORM, WINDOW, Window, open_window, save_as_pdf, set_form, settled
from treesets.io.trees.writing import nexus
from treesets.providers.registry import registry
from treesets.runtime.errors import TreesetsError
from treesets_bridge.jvm import java
from treesets_plugin.modules import module_name

pytestmark = pytest.mark.own_process


def snails():
    return treesets.read(ROOT / "examples/snails.run1.t")[190:202]


@pytest.mark.real_click
def test_reroot_move_and_collapse_with_the_mouse(mesquite, tmp_path):
    project, frame = open_window(mesquite, write_project(tmp_path / "a.nex", snails()), None)
    choose_in_awt_menu(frame, "Form", "Tree Form", "Spring (treesets)")
    first = Window()
    screenshot("form-spring")
    everyone = list(range(len(first.leaves)))
    assert list(first.names) == everyone
    first.check_names()
    splits, clades = naive_splits(first.read()), naive_clades(first.read())

    outgroup = first.stem(range(2, 5))
    members, place = first.clade(outgroup), first.branch(outgroup)
    rerooted = first.edit("reroot", place)
    screenshot("form-rerooted")
    root = rerooted.tree.getRoot()
    assert members in map(rerooted.clade, rerooted.tree.daughtersOfNode(root))
    assert len(naive_splits(rerooted.read())) == len(splits)
    assert naive_clades(rerooted.read()) != clades
    assert rerooted.moved_from(first).max() < 0.12
    assert np.hypot(*(rerooted.xy[root] - place)) < 0.12 * np.ptp(first.tips)

    far = int(np.hypot(*(rerooted.tips - rerooted.tips[0]).T).argmax())
    path = [rerooted.branch(rerooted.leaves[taxon]) for taxon in (0, far)]
    moved = rerooted.edit("arrow", path[0], np.mean(path, axis=0), path[1])
    screenshot("form-moved")
    assert moved.clade(moved.tree.motherOfNode(moved.leaves[0])) == [0, far]
    assert np.median(moved.moved_from(rerooted)) < 0.12
    moved.check_names()

    doomed = moved.stem(range(2, 6))
    count = len(naive_splits(moved.read()))
    bushy = moved.edit("collapse", moved.branch(doomed))
    screenshot("form-polytomy")
    assert len(naive_splits(bushy.read())) == count - 1
    assert np.median(bushy.moved_from(moved)) < 0.12

    clade = bushy.stem(range(3, 8))
    folded = bushy.edit("triangle", bushy.branch(clade))
    screenshot("form-folded")
    assert len(folded.names) == len(everyone) - len(bushy.clade(clade)) + 1
    folded.check_names()
    wedge = (folded.xy[clade] + folded.xy[folded.tree.leftmostTerminalOfNode(clade)]) / 2
    opened = folded.edit("triangle", wedge)
    screenshot("form-opened")
    assert list(opened.names) == everyone
    assert np.median(opened.moved_from(bushy)) < 0.12

    opened.take("arrow")
    opened.press(opened.names[5].mean(axis=0))
    taxa = opened.tree.getTaxa()
    until(lambda: [t for t in everyone if taxa.getSelected(t)] == [5], "a name being picked")
    settled()
    opened.mouse.move(*opened.branch(clade))
    until(lambda: opened.display.getHighlightedBranch() == clade, "a branch lighting up")
    screenshot("form-picked")

    project.run(WINDOW.format(f"magnifyClade {clade};"))
    assert list(Window().names) == opened.clade(clade)
    screenshot("form-magnified")


TRACE = WINDOW.format("newAssistant #TraceCharacterHistory; tell It; resume; endTell;")
ENDS = ("BaseX", "BaseY", "TipX", "TipY")
RED, BLACK = 0xFF0000, 0


def with_habitat(path, trees):
    """The snails, and a character whose state goes with the genus."""
    states = {"Nesolimnia": "1", "Caliginella": "2", "Orovitrina_dubia": "(0 1)"}
    rows = [
        f"{name} {states.get(name, states.get(name.split('_')[0], '0'))}"
        for name in (taxon.replace(" ", "_") for taxon in trees.taxa)
    ]
    matrix = (
        'BEGIN CHARACTERS;\nDIMENSIONS NCHAR=1;\nFORMAT DATATYPE = STANDARD SYMBOLS = "0 1 2";\n'
        "CHARSTATELABELS 1 Habitat / forest stream cave;\nMATRIX\n"
        + "\n".join(rows)
        + "\n;\nEND;\n"
    )
    text = nexus([replace(tree, rooted=True) for tree in trees], "Sample")
    (script,) = [code for code in blocks(ROOT / "docs/mesquite.md", "") if "setTreeDrawer" in code]
    path.write_text(text + matrix + script)
    return path


def colour_at(pixels, place):
    return int(pixels[int(place[1]), int(place[0])])


@pytest.mark.real_click
def test_colours_traces_options_pdf_and_reopening(mesquite, tmp_path):
    trees = snails()
    project, frame = open_window(mesquite, with_habitat(tmp_path / "a.nex", trees), None)
    assert "lengths branch" in Window().form.getParameters()  # as the manual's script asks
    project.run(FORM.format("setEdgeWidth 4; setOption lengths equal;"))
    plain = Window()
    stem = plain.stem(range(3, 6))
    plain.take("ColorBranches")
    plain.press(plain.branch(stem))
    until(lambda: colour_at(plain.mouse.pixels(), plain.branch(stem)) == RED, "a red branch")
    assert Window().moved_from(plain).max() == 0
    assert colour_at(plain.mouse.pixels(), plain.branch(plain.leaves[0])) == BLACK
    screenshot("form-coloured")
    project.run(WINDOW.format("setTreeNumber 2;"))

    project.run(TRACE)
    traced = Window()
    screenshot("form-traced")
    traced.check_names()
    pixels, genera = traced.mouse.pixels(), {}
    for name, leaf in zip(trees.taxa, traced.leaves, strict=True):
        genera.setdefault(name[:8], set()).add(colour_at(pixels, traced.branch(leaf)))
    shades = [genera[genus] for genus in ("Nesolimn", "Caligine", "Brumella")]
    assert [*map(len, shades)] == [1, 1, 1] and len(set.union(*shades)) == 3
    white = traced.branch(traced.leaves[[name[:8] for name in trees.taxa].index("Brumella")])
    x, y = white.astype(int)
    assert colour_at(pixels, white) == 0xFFFFFF
    assert (pixels[y - 5 : y + 6, x - 5 : x + 6] < 0x808080).any(), "a white branch has an outline"

    choose_in_awt_menu(frame, "Form", "Draw Branches to Length")
    until(lambda: Window().moved_from(traced).max() > 0.05, "the option taking effect")
    choose_in_awt_menu(frame, "Form", "Push Between Tips (1)...")
    answer_dialog(text="-1")
    assert "charge must be at least 0" in answer_dialog()
    with pytest.raises(TreesetsError, match="line width must be"):
        project.run(FORM.format("setEdgeWidth 0;"))
    project.run(FORM.format("setOption charge 2.5;"))
    scaled = Window()
    screenshot("form-lengths")
    nodes = java("mesquite.treesets.lib.TreeColumns").preorder(scaled.tree)[1:]
    drawn = [np.hypot(*(scaled.xy[node] - scaled.branch(node))) for node in nodes]
    assert np.corrcoef(drawn, [scaled.tree.getBranchLength(node) for node in nodes])[0, 1] > 0.999

    page = save_as_pdf(frame, tmp_path / "tree.pdf")
    assert all(f"({name.replace('_', ' ')})" in page for name in trees.taxa)
    assert page.count(" l\n") >= len(nodes)

    project.save(tmp_path / "b.nex")
    project.close()
    project, frame = open_on_screen(mesquite, tmp_path / "b.nex")
    again = Window()
    form = again.form
    assert "lengths branch" in form.getParameters() and "charge 2.5" in form.getParameters()
    assert "setEdgeWidth 4" in str(form.getSnapshot(None).toString(None, ""))
    assert again.moved_from(scaled).max() < 0.05

    names = DRAWING.format("getEmployee #BasicDrawTaxonNames; tell It; {} endTell;")
    project.run(names.format("toggleShowNames off;") + WINDOW.format("forceRepaint;"))
    assert np.ptp(Window().tips[:, 1]) > 1.1 * np.ptp(again.tips[:, 1]), "the tree takes their room"


@pytest.mark.real_click
@pytest.mark.own_process(full_jit=True)  # Mesquite's wait for a painting can spin once optimised
def test_every_form_stepping_resizing_and_many_trees(lab_package, mesquite, tmp_path):
    trees = related_set(8, 45, moves=6, rooted=True, polytomies=0.1)
    project, frame = open_window(mesquite, write_project(tmp_path / "a.nex", trees))
    settled()
    project.run(WINDOW.format("setTreeNumber 3;"))
    first = Window()
    project.run(WINDOW.format("nextTree;"))
    second = Window()
    assert second.moved_from(first).max() > 0.1
    project.run(WINDOW.format("previousTree;"))
    assert Window().moved_from(first).max() == 0

    frame.setSize(440, 370)
    until(lambda: Window().display.getWidth() < 500, "the window shrinking")
    small = Window()
    screenshot("form-small")
    small.check_names()
    assert 5 < len(small.names) < len(first.names) == 45
    frame.setSize(1300, 885)
    until(lambda: len(Window().names) == 45, "the names coming back")

    for layout in registry().of_kind("layout"):
        set_form(project, module_name(layout))
        window = Window()
        screenshot(f"form-{layout.id}")
        window.check_names()
        assert len(window.names) > 35, layout.id
        for leaf in window.leaves:
            line = [getattr(window.drawing, f"line{end}")[leaf] for end in ENDS]
            x, y = np.reshape(line, (2, 2)).mean(axis=0).round().astype(int).tolist()
            if np.hypot(line[0] - line[2], line[1] - line[3]) > 20:
                assert window.drawing.findBranch(window.tree, 0, x, y, None) == leaf, layout.id
    assert layout.id == "hanging"
    assert np.ptp(window.tips[:, 1]) < 1e-6

    set_form(project, "SquareLineTree")
    assert window.display.isUpDownRightLeft()
    screenshot("form-square-again")

    choose_in_awt_menu(frame, "Taxa&Trees", "Multi Tree Window")
    answer_dialog(choice=0)
    until(lambda: "Multi-Tree" in awt_items(frame.getMenuBar()), "the window opening")
    until(lambda: java("mesquite.lib.MainThread").getCurrentlyExecuting() is None)
    time.sleep(2)
    choose_in_awt_menu(frame, "Form", "Tree Form", "Spring (treesets)")
    displays = until(lambda: len(settled()) == 6 and settled(), "six trees")
    screenshot("form-multi")
    shapes = {tuple(display.getTreeDrawing().x) for display in displays}
    assert len(shapes) == 6
    assert all((Mouse(display).pixels() < 0x606060).mean() > 0.01 for display in displays)


@pytest.mark.real_click
def test_thousands_of_tips(mesquite, tmp_path):
    path = write_project(tmp_path / "a.nex", random_set(1, 3000, rooted=True))
    project, _ = open_window(mesquite, path)
    whole = Window()
    screenshot("form-large")
    assert whole.display.getWidth() < 1300 and (whole.tips > 0).all()
    assert 30 < len(whole.names) < 3000
    whole.check_names()

    stem = whole.stem(range(300, 1500))
    members = whole.clade(stem)
    rerooted = whole.edit("reroot", whole.branch(stem))
    assert members in map(rerooted.clade, rerooted.tree.daughtersOfNode(rerooted.tree.getRoot()))
    assert np.median(rerooted.moved_from(whole)) < 0.03

    project.run(WINDOW.format("zoom 500 400; zoom 1000 800;"))
    near = Window()
    screenshot("form-zoomed")
    assert near.display.getWidth() > 4000 and len(near.names) > 2 * len(whole.names)


AWKWARD = {
    "awkward/__init__.py": """
import os, time
from treesets_lab import hanging

def breaks(tree):
    return 1 / 0

def waits(tree):
    while not os.path.exists(os.path.expanduser("~/go")):
        time.sleep(0.05)
    return hanging(tree)
""",
    "awkward/manifest.yaml": """
format: 1
providers:
  - {id: breaks, kind: layout, title: Breaks, function: "awkward:breaks"}
  - {id: waits, kind: layout, title: Waits, function: "awkward:waits"}
""",
    "awkward-1.dist-info/METADATA": "Metadata-Version: 2.1\nName: awkward\nVersion: 1\n",
    "awkward-1.dist-info/entry_points.txt": "[treesets.providers]\nawkward=awkward:manifest.yaml",
}


@pytest.fixture
def awkward_package(lab_package, tmp_path, monkeypatch):
    if not IS_CHILD:
        for name, text in AWKWARD.items():
            (tmp_path / "site" / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / "site" / name).write_text(text)
        monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"), prepend=os.pathsep)


@pytest.mark.real_click
def test_a_layout_that_fails_or_dawdles(awkward_package, mesquite, tmp_path):
    project, frame = open_window(mesquite, write_project(tmp_path / "a.nex", snails()))
    settled()
    choose_in_awt_menu(frame, "Form", "Tree Form", "Breaks (awkward)")
    assert "'breaks' from awkward failed: ZeroDivisionError" in answer_dialog()
    plain = Window()
    assert len(plain.names) == 20
    plain.edit("reroot", plain.tips[3] - (10, 0))
    screenshot("form-failed")
    assert not showing("java.awt.Dialog")
    assert str(mesquite._driver.takeLog()).count("treesets error") == 1
    with pytest.raises(TreesetsError, match="ZeroDivisionError"):
        project.run(FORM.format("layOutAfresh;"))

    go = Path.home() / "go"
    choose_in_awt_menu(frame, "Form", "Tree Form", "Waits (awkward)")
    until(lambda: showing("mesquite.lib.ui.ProgressWindow"), "the progress window")
    project.run("getWindow;")  # Mesquite still takes commands
    Mouse().robot.waitForIdle()  # and the thread that paints is free
    assert not plain.display.getTreeDrawing().isSettled()
    screenshot("form-waiting")
    go.touch()
    hanging = Window()
    assert np.ptp(hanging.tips[:, 1]) < 1e-6

    go.unlink()
    choose_in_awt_menu(frame, "Form", "Lay Out Afresh")
    answer_dialog(button="Stop")
    settled()
    screenshot("form-stopped")
    go.touch()
    choose_in_awt_menu(frame, "Form", "Lay Out Afresh")
    until(lambda: len(Window().names) == len(hanging.names), "the tree coming back")

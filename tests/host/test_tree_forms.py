"""Layouts as tree forms of real Mesquite's tree windows, worked with the mouse."""

import re
import time
import zlib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import treesets
from desktop import Mouse, awt_items, choose_in_awt_menu, middle, screenshot, showing, until
from in_mesquite import answer_dialog, open_on_screen, write_project
from sample_trees import naive_clades, naive_splits, random_set, related_set
from treesets.errors import TreesetsError
from treesets.io.read import parse
from treesets_bridge.jvm import java

pytestmark = pytest.mark.own_process

EXAMPLES = Path(__file__).parents[2] / "examples"
MAKER = "getEmployee #BasicTreeWindowCoord; tell It; getEmployee #BasicTreeWindowMaker; tell It; {} endTell; endTell;"
WINDOW = MAKER.format("getTreeWindow; tell It; {} endTell;")
DRAWING = MAKER.format("getTreeDrawCoordinator; tell It; {} endTell;")
FORM = DRAWING.format("getTreeDrawer; tell It; {} endTell;")


def settled():
    """The tree displays on the screen, once each has painted its latest picture."""

    def at_rest():
        displays = showing("mesquite.lib.tree.TreeDisplay")
        drawings = [display.getTreeDrawing() for display in displays]
        return (
            java("mesquite.lib.MainThread").getCurrentlyExecuting() is None
            and all(hasattr(each, "isSettled") and each.isSettled() for each in drawings)
            and not any(display.getDrawingInProcess() for display in displays)
            and displays
        )

    for _ in range(3):
        time.sleep(0.15)
        displays = until(at_rest, "the trees being drawn", 60)
    return displays


class Window:
    """A tree window as it now is."""

    def __init__(self):
        self.display = settled()[-1]
        self.tree, self.drawing = self.display.getTree(), self.display.getTreeDrawing()
        self.mouse = Mouse(self.display)
        self.xy = np.column_stack([self.drawing.x, self.drawing.y])
        count = self.tree.getTaxa().getNumTaxa()
        self.leaves = np.array([self.tree.nodeOfTaxonNumber(taxon) for taxon in range(count)])
        self.tips = self.xy[self.leaves]

    def read(self):
        return parse(str(self.tree.writeTreeSimpleByNames()))[0]

    def branch(self, node):
        return (self.xy[node] + self.xy[self.tree.motherOfNode(node)]) / 2

    def clade(self, node):
        return sorted(self.tree.getTerminalTaxa(node))

    def stem(self, sizes):
        """The longest branch, away from the root, whose clade has one of these sizes."""
        nodes = [
            node
            for node in java("mesquite.treesets.lib.TreeColumns").preorder(self.tree)[1:]
            if len(self.clade(node)) in sizes
            and self.tree.motherOfNode(node) != self.tree.getRoot()
        ]
        return max(nodes, key=lambda node: np.hypot(*(self.xy[node] - self.branch(node))))

    def names(self):
        """By taxon, the corners of each name that Mesquite wrote on the page."""
        shapes = enumerate(self.drawing.namePolys)
        corners = {t: np.column_stack([p.xpoints, p.ypoints])[: p.npoints] for t, p in shapes}
        return {taxon: xy for taxon, xy in corners.items() if len(xy) and xy.max() > 0}

    def take(self, tool):
        window = java("mesquite.lib.ui.MesquiteWindow").windowOfItem(self.display)
        button = window.getPalette().getButtonWithName(
            f"mesquite.trees.BasicTreeWindowMaker.BasicTreeWindow.{tool}"
        )
        Mouse().click(*middle(button))
        until(lambda: window.getCurrentTool() == button.getTool(), f"taking the {tool} tool")
        settled()

    def edit(self, tool, *path):
        """Use a tool, and return the window as it then is."""
        self.take(tool)
        before = len(self.names()), self.tree.getVersionNumber()
        self.mouse.move(*path[0])
        time.sleep(0.3)
        self.mouse.drag(path, before_release=lambda: time.sleep(0.3))
        self.mouse.move(2, 2)
        until(lambda: (len(self.names()), self.tree.getVersionNumber()) != before, f"the {tool}")
        return Window()

    def moved_from(self, other, taxa=slice(None)):
        """How far leaves have gone, as shares of the tree's size."""
        return np.hypot(*(self.tips - other.tips)[taxa].T) / np.ptp(other.tips, axis=0).max()

    def check_names(self):
        """Names are within the display, and the letters of no two touch."""
        size, letters = (self.display.getWidth(), self.display.getHeight()), []
        for corners in self.names().values():
            down = (corners[3] - corners[0]) * np.array([[0], [0], [-0.35], [-0.35]])
            inked = np.round(corners + down).astype(int)
            assert (inked >= 0).all() and (inked <= size).all()
            letters.append(java("java.awt.Polygon")(*inked.T.tolist(), 4))
        for index, one in enumerate(letters):
            for other in letters[:index]:
                if one.getBounds().intersects(other.getBounds()):
                    both = java("java.awt.geom.Area")(one)
                    both.intersect(java("java.awt.geom.Area")(other))
                    assert both.isEmpty()


def open_window(mesquite, path, form="Spring"):
    """Mesquite opens a tree window by itself for a file that has trees and no script."""
    project, frame = open_on_screen(mesquite, path)
    project.run(WINDOW.format("showWindow;"))
    if form:
        project.run(DRAWING.format(f"setTreeDrawer #Treesets{form};"))
    return project, frame


def snails():
    return treesets.read(EXAMPLES / "snails.run1.t")[190:202]


def test_reroot_move_and_collapse_with_the_mouse(mesquite, tmp_path):
    project, frame = open_window(mesquite, write_project(tmp_path / "a.nex", snails()), None)
    choose_in_awt_menu(frame, "Form", "Tree Form", "Spring (treesets)")
    first = Window()
    screenshot("form-spring")
    everyone = list(range(len(first.leaves)))
    assert list(first.names()) == everyone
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
    assert len(folded.names()) == len(everyone) - len(bushy.clade(clade)) + 1
    folded.check_names()
    wedge = (folded.xy[clade] + folded.xy[folded.tree.leftmostTerminalOfNode(clade)]) / 2
    opened = folded.edit("triangle", wedge)
    screenshot("form-opened")
    assert list(opened.names()) == everyone
    assert np.median(opened.moved_from(bushy)) < 0.12

    opened.take("arrow")
    opened.mouse.click(*opened.names()[5].mean(axis=0))
    taxa = opened.tree.getTaxa()
    until(lambda: [t for t in everyone if taxa.getSelected(t)] == [5], "a name being picked")
    opened.mouse.move(*opened.branch(clade))
    until(lambda: opened.display.getHighlightedBranch() == clade, "a branch lighting up")
    screenshot("form-picked")

    project.run(WINDOW.format(f"magnifyClade {clade};"))
    assert list(Window().names()) == opened.clade(clade)
    screenshot("form-magnified")

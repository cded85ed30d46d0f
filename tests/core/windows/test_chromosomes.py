"""The plot along the chromosomes, in the window and in the report."""

import json

import numpy as np
import pytest

import treesets
from headless import opened
from manual import ROOT
from treesets import TreesetsError
from treesets.analysis.positions import find_positions
from treesets.analysis.uneven_disputes import uneven_disputes
from treesets.drawing.chromosomes.ruler import ruler_for
from treesets.drawing.chromosomes.tracks import shares_of, sides_of
from treesets.drawing.scene import Box, Labels
from treesets.windows.framework.keeping import read_session
from treesets.windows.framework.opening import opening

USUAL, SWEPT, SILENT = "(((A,B),C),D,(E,F));", "(((A,C),B),D,(E,F));", "((B,C),D,(E,F));"
NUMBERS = np.arange(120)
IN_SWEEP = (NUMBERS >= 80) & (NUMBERS < 110)
LACKS_A = NUMBERS % 10 == 5


@pytest.fixture
def project(tmp_path):
    """Sixty windows of 1 kb on each of two chromosomes, with a sweep at chr2:20-50 kb."""
    trees = np.where(LACKS_A, SILENT, np.where(IN_SWEEP, SWEPT, USUAL))
    (tmp_path / "windows.tre").write_text("\n".join(trees))
    rows = [f"chr{n // 60 + 1}\t{n % 60 * 1000 + 1}\t{n % 60 * 1000 + 1000}" for n in NUMBERS]
    (tmp_path / "windows.tsv").write_text("\n".join(["chrom\tstart\tend", *rows]))
    (tmp_path / "species.tre").write_text(USUAL)
    return tmp_path


@pytest.fixture
def hands(project):
    given = {"metadata": [project / "windows.tsv"], "reference": [project / "species.tre"]}
    hands = opened(opening([project / "windows.tre"], given | {"taxa": "pairwise"}))
    hands.press_button("Chromosomes")
    hands.scene()
    return hands


def place_of(hands, words):
    rows = [i for i in hands.scene().items if isinstance(i, Labels) and words in i.texts]
    return rows[-1].xy[list(rows[-1].texts).index(words)]


def selected(hands):
    return np.flatnonzero(hands.view.selections.mask()).tolist()


def test_the_shares_find_the_sweep_and_leave_out_the_silent(project):
    trees = treesets.read(project / "windows.tre", metadata=project / "windows.tsv")
    sides = sides_of(treesets.find_disputes(trees)[0])
    assert [side.words for side in sides] == ["A with B", "with A", "cannot tell"]
    assert (sides[2].members == LACKS_A).all() and (sides[1].members == IN_SWEEP & ~LACKS_A).all()
    ruler = ruler_for(find_positions(trees), Box(0, 0, 500, 0), 8)
    assert ruler.bin_words == "each 20 kb (about 20 trees)"
    usual, swept = shares_of(sides, trees.weights, ruler)
    np.testing.assert_allclose(swept, [0, 0, 0, 0, 1, 0.5])
    np.testing.assert_allclose(usual + swept, 1)


def test_the_mouse_selects_and_a_selection_shows(hands):
    assert {"chr1", "chr2", "with A (27)", "cannot tell (12)"} <= set(hands.labels())
    hands.click(*place_of(hands, "cannot tell (12)") - (5, 0))
    assert selected(hands) == np.flatnonzero(LACKS_A).tolist()
    ruler, y = hands.view.chromosomes._ruler, place_of(hands, "% of trees")[1]
    hands.drag([(ruler.middles[109], y), (ruler.middles[90], y), (ruler.middles[80], y)])
    assert selected(hands) == list(range(80, 110))
    hands.click(ruler.middles[3], y, shift=True)
    assert selected(hands) == [3, *range(80, 110)]
    hands.send("move", ruler.middles[81], y)
    assert hands.view.hint.lines[1] == "chr2:21,001–22,000"
    assert hands.view.hint.lines[2].startswith("place of C: with A")
    hands.do("selectTrees", "1-7")
    assert "selected (7)" in hands.labels()
    hands.do("selectRegion", "chr2:20001-50000")
    assert selected(hands) == list(range(80, 110))


def test_the_zoom_is_saved_and_exported(hands, project):
    ruler, y = hands.view.chromosomes._ruler, place_of(hands, "% of trees")[1]
    hands.send("wheel", ruler.middles[100], y, amount=-8)
    assert "Position on chr2 (kb)" in hands.labels()
    hands.do("showRegion", "chr1")
    hands.do("saveSession", project / "saved")
    again = opened(read_session(project / "saved.treesets"))
    assert {"Position on chr1 (kb)", "with A (0)"} <= set(again.labels())
    again.do("exportFigure", project / "window.svg")
    figure = (project / "window.svg").read_text()
    assert "Position on chr1" in figure and "Drag to select" not in figure
    again.do("showAllChromosomes")
    assert "with A (27)" in again.labels()


def test_without_positions(hands):
    hands.do("closeMetadata")
    assert "Join Tables of Metadata" in " ".join(hands.words().split())
    with pytest.raises(TreesetsError, match="no positions"):
        hands.do("selectRegion", "chr1")


def test_the_report(project):
    trees = treesets.read(project / "windows.tre", metadata=project / "windows.tsv")
    out, how = project / "map", {"taxa": "pairwise", "reference": project / "species.tre"}
    treesets.map_trees(trees[::-1], out, **how)
    rows = [line.split("\t") for line in (out / "chromosomes.tsv").read_text().splitlines()]
    assert rows[0][2:] == ["chromosome", "start", "end", "dispute_1", "distance_to_species"]
    assert [row[1] for row in rows[1:]] == [str(number + 1) for number in NUMBERS]
    assert [row[5] for row in rows[85:87]] == ["place of C: with A", "cannot tell"]
    assert "Distance to species" in (out / "chromosomes.svg").read_text()
    assert json.loads((out / "summary.json").read_text())["positions"]["trees_placed"] == 120
    treesets.map_trees(treesets.read(project / "windows.tre"), out, **how)
    assert not list(out.glob("chromosomes*"))


def test_the_dispute_of_an_introgressed_tract_comes_first():
    trees = treesets.read(ROOT / "examples/windows.tre", metadata=ROOT / "examples/windows.tsv")
    first = uneven_disputes(treesets.find_disputes(trees), find_positions(trees))[0]
    assert first.number > 1 and ("Litorospiza_arenae", "Silvornis_umbrae") in first.splits

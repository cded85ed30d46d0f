import random

import pytest

from headless import map_of
from judge_convergence import several
from sample_trees import random_set, related_set
from treesets import TreeSet
from treesets.analysis.map_findings import analyse
from treesets.analysis.map_settings import MapSettings
from treesets.io.trees.reading import parse


@pytest.fixture
def window(tmp_path):
    opened = []

    def open_on(*runs):
        opened.append(map_of(runs[0], tmp_path, *runs[1:], size=(1400, 1000)))
        return opened[-1]

    yield open_on
    with opened[0].view.lock:
        opened[0].view.close()


def test_the_window_grades_the_settled_trees_as_the_command_does(window):
    trees = TreeSet.from_trees([*random_set(6, 30, 50), *related_set(60, 30)])
    hands, report = window(trees), analyse(trees, MapSettings())
    assert f"{report.burn_in.share}. {report.quality.verdict}" in hands.words()
    hands.do("setPane", "convergence")
    assert "Burn-in" in hands.words() and "--" not in hands.words()
    hands.do("setPane", "rogues")
    assert "judged on the settled trees" in hands.words()
    assert hands.view.taxa.rogues.value == analyse(trees, MapSettings(drop_rogues="auto")).drops


def test_the_convergence_pane_names_a_stuck_split(window):
    runs, _ = several(2, stuck=1, trees=60)(random.Random(0))
    hands = window(*(parse("".join(lines)) for lines in runs))
    hands.do("setPane", "convergence")
    labels = hands.labels()
    assert "disagree beyond chance over 2 splits" in " ".join(labels)
    assert "Greedy consensus of all the trees" in labels and "The worst splits" in labels

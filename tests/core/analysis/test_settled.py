import numpy as np
import pytest

import treesets
from sample_trees import random_set, related_set
from treesets import TreeSet
from treesets.analysis.burn_in import in_burn_in
from treesets.analysis.map_findings import analyse
from treesets.analysis.map_settings import MapSettings
from treesets.analysis.rogue_drops import Drop, summed_support
from treesets.analysis.rogues import without_taxa
from treesets.analysis.settled import describe_burn_in, drops_to_make
from treesets.drawing.figures.tree_map import map_figure
from treesets.drawing.scene import Labels


def chain(start, length=60, name="run"):
    return TreeSet.from_trees([*random_set(start, 30, 50), *related_set(length, 30)], name)


def test_the_advice_counts_from_the_start_of_the_file():
    trees = chain(8)
    option = describe_burn_in(trees).option
    assert describe_burn_in(trees[2::1]).option == option >= 8
    assert describe_burn_in(trees[option:]) is None


def test_one_count_is_not_advised_where_it_would_eat_a_short_run():
    runs = [chain(30, name="long"), chain(0, 25, "short")]
    assert describe_burn_in(TreeSet.concatenate(runs)).option == "auto"


def test_a_map_says_so_first_and_judges_the_rest():
    trees = chain(8)
    report, kept = analyse(trees, MapSettings()), np.flatnonzero(~in_burn_in(trees))
    advice = f"--burnin {len(trees) - len(kept)}"
    assert advice in report.headline()[0] and advice in report.summary()["burn_in"]["verdict"]
    figure = [t for i in map_figure(report).items if isinstance(i, Labels) for t in i.texts]
    assert advice in " ".join(figure)
    alone = treesets.assess(treesets.distances(trees[kept]), report.embedding.coordinates[kept])
    assert report.quality.correlation == pytest.approx(alone.correlation)
    assert f"For the {len(kept)} settled trees" in report.quality.verdict
    assert list(report.rogues.gains) == pytest.approx(list(treesets.find_rogues(trees[kept]).gains))


def test_the_cynmix_map_is_not_to_be_trusted(shared):
    trees = treesets.read(*(shared(f"mrbayes_cynmix.run{run}.t") for run in (1, 2)))
    summary = analyse(trees, MapSettings()).summary()
    assert (summary["burn_in"]["settled_trees"], summary["burn_in"]["burnin"]) == (280, 93)
    assert summary["quality"]["grade"] == "poor"


def test_the_sentence_on_clusters_says_when_a_burn_in_was_left_out():
    trees = chain(6, 100)
    for some, left_out in (trees, True), (trees[~in_burn_in(trees)], False):
        said = next(s for s in analyse(some, MapSettings()).headline() if s.startswith("Found"))
        assert ("burn-in was left out" in said) == left_out


def test_a_drop_that_would_worsen_the_written_consensus_waits():
    trees = chain(8)
    harmful = Drop((trees.taxa[0],), 20.0, 20.6)
    assert summed_support(without_taxa(trees, harmful.taxa)) < summed_support(trees)
    kept, words = drops_to_make(trees, [harmful], None, rooted=False)
    assert not kept and words.startswith(f"Kept {trees.taxa[0]},") and "burn-in first" in words
    assert drops_to_make(trees[~in_burn_in(trees)], [harmful], None, rooted=False)[0] == [harmful]


def test_the_rana_rogues_help_all_the_trees_too(shared):
    trees = treesets.read(shared("mesquite_rana.nexus"))
    report = analyse(trees, MapSettings(drop_rogues="auto"))
    assert len(report.dropped) == 3 and summed_support(report.trees) > summed_support(trees)

import random

import numpy as np
import pytest

import treesets
from known_truth import chains
from sample_trees import random_set, related_set
from treesets import TreeSet, TreesetsError
from treesets.analysis.disputes.answers import answers_of
from treesets.analysis.map_findings import analyse
from treesets.analysis.map_settings import MapSettings
from treesets.drawing.figures.map_disputes import summary_tree
from treesets.drawing.figures.tree_map import map_figure
from treesets.drawing.scene import Box, Labels
from treesets.io.trees.reading import parse
from treesets.trees.random_trees import with_random_trees


@pytest.fixture(scope="module")
def triplets():
    """Twenty separate disputes, each with three answers, which no flat map can show together."""
    return parse("".join(chains(20, 30)(random.Random(1))[0][0]))


def text_of(report):
    items = map_figure(report).items
    return " ".join(text for item in items if isinstance(item, Labels) for text in item.texts)


def test_a_poor_map_names_the_disputes_and_points_to_them(triplets):
    report, found = analyse(triplets, MapSettings()), treesets.find_disputes(triplets)
    summary, lines = report.summary(), report.headline()
    assert summary["disputes"] == found.summary()["disputes"] and len(found) == 20
    assert [f"Dispute {d.number}: {d.sentence}" for d in found[:3]] == lines[-4:-1]
    assert summary["quality"]["grade"] == "poor" and "--dispute 1 " in summary["look_instead"]
    assert summary["look_instead"] in lines and summary["look_instead"] in text_of(report)
    assert str(found[0].sentence).replace(" ", "") in text_of(report).replace(" ", "")


def test_one_dispute_alone_has_a_point_for_each_alternative(triplets):
    report = analyse(triplets, MapSettings(dispute=2))
    choices, points = treesets.find_disputes(triplets)[1].choices, report.embedding.coordinates
    apart = np.linalg.norm(points[:, None] - points, axis=2)
    np.testing.assert_allclose(apart, 2 * (choices[:, None] != choices), atol=0.01)
    assert (report.summary()["dispute"], report.colour) == ("2", "alternative")
    words = answers_of(report.dispute).words[0]
    assert words.startswith("with ") and f"{words} ({np.sum(choices == 0)})" in text_of(report)


def test_random_trees_are_mapped_but_not_analysed(triplets):
    report = analyse(triplets, MapSettings(random=20))
    together = treesets.distances(with_random_trees(triplets, 20))
    points = np.vstack([report.embedding.coordinates, report.random_points])
    np.testing.assert_allclose(points, treesets.embed(together).coordinates)
    matrix = np.asarray(together)
    within, beyond = matrix[np.tril_indices(200, -1)].mean(), matrix[200:, :200].mean()
    assert f"{within:.3g} from each other, and {beyond:.3g} from the 20" in report.against_random
    assert report.summary()["trees"] == 200 and len(report.disputes) == 20
    assert "Rings are random trees" in text_of(report)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        (MapSettings(dispute=21), "no dispute 21: these trees have 20"),
        (MapSettings(dispute=1, metric="path"), "no other metric"),
        (MapSettings(dispute=1, random=5), "no --random"),
        (MapSettings(random=-1), "from 0 to 10,000"),
    ],
)
def test_bad_requests_are_named(triplets, settings, cause):
    with pytest.raises(TreesetsError, match=cause):
        analyse(triplets, settings)


def test_a_poor_map_with_no_disputes_points_to_the_heatmap():
    summary = analyse(random_set(150, 60), MapSettings()).summary()
    assert summary["disputes"] == [] and "heatmap" in summary["look_instead"]


def test_gene_trees_have_their_disputes_named_and_mapped_alone(triplets):
    pruned = [treesets.without_taxa(triplets[k::4], [f"t{70 + k}"]) for k in range(4)]
    genes = TreeSet.from_trees(TreeSet.concatenate(pruned))
    report = analyse(genes, MapSettings(taxa="pairwise"))
    assert len(report.summary()["disputes"]) == len(treesets.find_disputes(genes)) > 0
    assert "The leading disputes" in text_of(report) and "--dispute 1" in text_of(report)
    alone = analyse(genes, MapSettings(dispute=1))
    assert alone.dispute.splits == treesets.find_disputes(genes)[0].splits
    same_point = np.asarray(alone.distances) == 0
    assert (same_point == np.equal.outer(alone.dispute.choices, alone.dispute.choices)).all()


def test_what_only_a_burn_in_disputes_does_not_lead():
    one = related_set(1, 30, moves=0)[0]
    trees = TreeSet.from_trees([*random_set(15, 30, 50), *[one] * 60])
    lines = analyse(trees, MapSettings()).headline()
    assert "The burn-in alone causes all of them." in lines[-1]


def test_a_large_tree_names_or_folds_every_taxon():
    picture = summary_tree(analyse(related_set(30, 150), MapSettings()), Box(0, 0, 170, 500))
    assert picture.folds
    assert len(picture.named) + sum(len(fold.taxa) for fold in picture.folds) == 150


@pytest.mark.filterwarnings("ignore::treesets.TreesetsWarning")
def test_trees_too_small_for_disputes_are_still_mapped():
    trees = parse("((a,b),c);((a,c),b);((a,b),d);")
    assert analyse(trees, MapSettings("rf-rooted", taxa="pairwise")).summary()["disputes"] is None


@pytest.mark.filterwarnings("ignore::treesets.TreesetsWarning")
def test_a_dispute_over_the_root_is_not_passed_off_as_one_that_the_map_shows(case):
    lines = analyse(treesets.read(case("arbitrary_roots.nwk")), MapSettings()).headline()
    assert any("The root counts in these, unlike in the map" in line for line in lines)

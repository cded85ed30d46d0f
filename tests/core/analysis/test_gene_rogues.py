"""Rogues, wanderers and clusters among simulated genes that lack some taxa."""

import numpy as np
import pytest

import treesets
from make_gene_trees import gene_trees, yule_tree
from naive_genes import names_below, ragged_trees
from treesets.analysis.disputes.weak_branches import explain_branch
from treesets.analysis.map_findings import analyse
from treesets.analysis.map_settings import MapSettings
from treesets.analysis.rogue_drops import choose_drops, dropped_taxa, leading_drop
from treesets.drawing.figures.groups import group_figure
from treesets.drawing.figures.tree_map import map_figure
from treesets.drawing.scene import Labels
from treesets.io.trees.reading import parse

pytestmark = pytest.mark.filterwarnings("ignore::treesets.TreesetsWarning")


def simulated(seed, count=200, **how):
    return "".join(gene_trees(yule_tree(20, 3, seed), count, missing=(1, 6), seed=seed, **how))


def words(scene):
    return " ".join(t for item in scene.items if isinstance(item, Labels) for t in item.texts)


@pytest.mark.parametrize("seed", range(4))
def test_a_planted_wanderer_is_the_rogue_and_causes_a_dispute(seed):
    genes = parse(simulated(seed, wanderers={"t7": 0.8}))
    assert treesets.find_rogues(genes).worst(1) == ["t7"]
    assert dropped_taxa(choose_drops(genes, 1)) == ["t7"] == list(leading_drop(genes).taxa)
    caused = [dispute for dispute in treesets.find_disputes(genes) if dispute.wanderers]
    assert {dispute.wanderers for dispute in caused} == {("t7",)}
    without, _, gain = str(caused[0].reasons[0]).partition(", ")
    assert without == "Without t7" and "t7" not in gain and " to t" not in gain


@pytest.mark.parametrize("seed", range(4))
def test_lineage_sorting_alone_makes_no_rogue(seed):
    genes = parse(simulated(seed))
    assert leading_drop(genes) is None
    assert not any(dispute.wanderers for dispute in treesets.find_disputes(genes))


def test_a_taxon_that_most_genes_lack_is_no_rogue_and_in_no_dispute():
    genes = parse("((a,b),(c,rare),((d,e),f));" * 5 + "((a,b),c,((d,e),f));" * 95)
    assert not treesets.find_rogues(genes).gains.any()
    assert not treesets.find_disputes(genes) and not choose_drops(genes, None)


def test_stray_taxa_do_not_hide_a_deep_question():
    """In every tree, one of A has strayed into the outgroup."""
    lines = []
    for n in range(100):
        a = [f"a{(n + k) % 5}" for k in range(5)]
        groups = [f"({','.join(a[1:])})", "(b1,b2)", "(c1,c2)" if n % 10 else "c1"]
        order = groups if n < 60 else [groups[0], groups[2], groups[1]]
        lines.append("[&R] ((({},{}),{}),".format(*order) + f"(o1,(o2,(o3,{a[0]}))));")
    dispute = treesets.find_disputes(parse("".join(lines)))[0]
    assert (
        str(dispute.sentence).startswith("Stray taxa aside") and dispute.summary()["allows_strays"]
    )
    assert dispute.choices.tolist() == [0] * 60 + [1] * 40
    assert str(dispute.reasons[0]).startswith("The exact splits are in 0%, 0% and 0%, in the order")


def test_each_cluster_shows_its_own_species_tree():
    report = analyse(parse(simulated(1, 60) + simulated(2, 40)), MapSettings(taxa="pairwise"))
    assert [len(group.members) for group in report.cluster_groups] == [60, 40]
    for seed, group in enumerate(report.cluster_groups, 1):
        assert treesets.distance(group.internode, yule_tree(20, 3, seed)) <= 4
        assert len(group.contrasts) > 5
    assert "internode summary" in words(group_figure(report, report.cluster_groups, "cluster")[0])


def test_trees_that_nothing_joins_are_mapped_beside_their_median_tree():
    genes = parse("((a,b),c,(d,e)); ((a,c),b,(d,e)); ((v,w),x,(y,z)); ((v,x),w,(y,z));" * 2)
    assert "Median tree" in words(map_figure(analyse(genes, MapSettings(taxa="pairwise"))))


@pytest.mark.parametrize("seed", range(4))
def test_ragged_trees_get_a_whole_report(seed):
    genes = ragged_trees(4 + 8 * seed, 6 + seed, 3, seed)
    report = analyse(genes, MapSettings(taxa="pairwise", drop_rogues="auto"))
    assert names_below(report.tree) == set(genes.taxa) - set(report.dropped)
    assert np.isfinite(report.rogues.gains).all() and "summary" in words(map_figure(report))
    assert len(report.summary()["disputes"]) == len(report.disputes)


def test_the_clade_beside_a_lone_outgroup_is_not_judged():
    lines = ["(o,((a,b),(c,d)));"] * 6 + ["(a,((o,b),(c,d)));"] * 2 + ["((a,b),(c,d));"] * 2
    found = treesets.find_disputes(parse("".join(f"[&R] {line}" for line in lines)))
    tree = found.consensus
    node = next(n for n in range(len(tree)) if names_below(tree, n) == set("abcd"))
    assert "only marks the root" in str(explain_branch(found, tree, node).text)


def test_a_wanderer_that_is_all_of_some_gene_is_not_dropped():
    assert leading_drop(parse(simulated(0, wanderers={"t7": 0.8}) + "(t7);")) is None


def test_a_branch_with_only_rare_rivals_is_told_as_a_clade():
    """(a,(b,c)) breaks up because d comes in. That says nothing of whose sister a is."""
    usual, entered = "(((a,(b,c)),(d,e)),(f,g));", "(((a,(b,d)),(c,e)),(f,g));"
    genes = treesets.as_trees(usual * 16 + entered * 4 + "((a,b),(f,g));", rooted=True)
    said = [str(dispute.sentence) for dispute in treesets.find_disputes(genes)]
    assert any("is a group in 80% of the 20 trees that can tell" in each for each in said)
    assert not any("is sister" in each for each in said)

"""Rooting, collapsing, ladderizing and pruning, against sets of taxa and against DendroPy."""

import pickle
import warnings
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from sample_trees import ladder, random_set
from treesets import TreeSet, TreesetsError, TreesetsWarning
from treesets.io.trees.reading import parse
from treesets.trees import rebuilding
from treesets.trees.collapsing import collapse
from treesets.trees.editing import Edits
from treesets.trees.ladderizing import ladderize
from treesets.trees.pruning import restrict
from treesets.trees.root_places import ON_NODE
from treesets.trees.rooting import (
    _rerooted_tree,
    root_at_midpoint,
    root_on_branch,
    root_on_outgroup,
)
from treesets.trees.tree import preorder

SHAPES = [{}, {"polytomies": 0.4}, {"polytomies": 0.2, "unary": 0.2}]


def annotated(count=25, taxa=9, **shape):
    """Random trees. `place` numbers the nodes, and `posterior` repeats the support."""
    trees = random_set(count, taxa, **shape)
    support = np.random.default_rng(1).random(len(trees.parents))
    support[(trees.taxon_ids >= 0) | (trees.parents < 0)] = np.nan
    places = np.array([f"n{node}" for node in range(len(support))], object)
    values = {"posterior": support, "place": places, "length_median": trees.lengths}
    return replace(trees, support=support, values=values, metadata={"lnP": -np.arange(count * 1.0)})


def clade(tree, node):
    return frozenset(tree.taxa[taxon] for taxon in tree.clade(node))


def split(tree, node):
    return frozenset([clade(tree, node), clade(tree, 0) - clade(tree, node)])


def branches(tree):
    """Each split's whole length, and its greatest support if it is not trivial."""
    lengths, support = {}, {}
    for node in range(1, len(tree)):
        sides = split(tree, node)
        if all(sides):
            lengths[sides] = lengths.get(sides, 0) + tree.lengths[node]
        if min(map(len, sides)) > 1 and tree.support is not None:
            support[sides] = np.fmax(support.get(sides, np.nan), tree.support[node])
    return lengths, support


def surroundings(tree):
    """How each named node with three or more branches divides the taxa."""
    found = {}
    for node, name in enumerate(tree.values["place"]):
        sides = {clade(tree, child) for child in np.flatnonzero(tree.parents == node)}
        sides = (sides | {clade(tree, 0) - clade(tree, node)}) - {frozenset()}
        if len(sides) > 2:
            found[name] = sides
    return found


def depths(tree):
    return {
        name: sum(tree.lengths[n] for n in range(1, len(tree)) if name in clade(tree, n))
        for name in clade(tree, 0)
    }


def basal(tree):
    fork = max(node for node in range(len(tree)) if clade(tree, node) == clade(tree, 0))
    return {clade(tree, child) for child in np.flatnonzero(tree.parents == fork)}


def assert_same_but_for_root(old, new):
    assert (preorder(new.parents) == np.arange(len(new))).all()
    for before, after in zip(branches(old), branches(new), strict=True):
        assert after == pytest.approx(before)
    assert surroundings(new) == surroundings(old)
    np.testing.assert_array_equal(new.values["posterior"], new.support)
    stated = ~np.isnan(new.values["length_median"])
    assert (new.values["length_median"][stated] == new.lengths[stated]).all()
    assert new.metadata == old.metadata


@pytest.mark.parametrize("shape", SHAPES)
def test_one_tree_is_rooted_on_any_branch_or_node(shape):
    for tree in annotated(6, **shape):
        for node in range(len(tree)):
            if all(split(tree, node)):
                rooted = root_on_branch(tree, node)
                assert_same_but_for_root(tree, rooted)
                assert rooted.rooted and basal(rooted) == split(tree, node)
            if tree.taxon_ids[node] < 0:
                rooted = _rerooted_tree(tree, node, ON_NODE)  # as where a midpoint falls on it
                assert_same_but_for_root(tree, rooted)
                if all(split(tree, node)):
                    assert rooted.values["place"][0] == tree.values["place"][node]


def test_a_root_goes_only_where_there_is_a_place():
    tree = parse("(A:1,B:1,(C:1,D:4):1);")[0]
    assert _rerooted_tree(tree, 5, 1).newick() == "(D:1.0,(C:1.0,(A:1.0,B:1.0):1.0):3.0);"
    for node in (0, 6, -1):
        with pytest.raises(TreesetsError, match="node"):
            root_on_branch(tree, node)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("outgroup", [["t3"], ["t5", "t0"], ["t1", "t4", "t2", "t0"]])
def test_the_root_is_above_the_largest_part_of_the_outgroup(shape, outgroup, monkeypatch):
    monkeypatch.setattr(rebuilding, "_TILE_NODES", 100)
    trees = annotated(40, 6, **shape)
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        rooted = root_on_outgroup(trees, outgroup)
    broken = 0
    for old, new in zip(trees, rooted, strict=True):
        assert_same_but_for_root(old, new)
        sides = [side for sides in branches(old)[0] for side in sides]
        best = max((s for s in sides if outgroup[0] in s and s <= set(outgroup)), key=len)
        assert new.rooted and basal(new) == {best, clade(old, 0) - best}
        broken += len(best) < len(outgroup)
    assert [f"in {broken} of the 40" in str(w.message) for w in said] == ([True] if broken else [])
    assert rooted.runs == trees.runs and rooted.labels() == trees.labels()


def test_gene_trees_that_lack_the_outgroup_are_named():
    trees = parse("(A,B,(C,(O,P)));(A,B,(C,P));(A,B,(C,D));(O,P);")
    with pytest.warns(TreesetsWarning) as said:
        rooted = root_on_outgroup(trees, ["O", "P"])
    assert [t.newick() for t in rooted][:3] == [
        "((O,P),(C,(A,B)));",
        "(P,(C,(A,B)));",
        "(A,B,(C,D));",
    ]
    assert rooted.rooted[:3].tolist() == [True, True, False]
    for warning, words in zip(said, ["from tree 3", "in tree 4", "from tree 2"], strict=True):
        assert words in str(warning.message)
    with pytest.raises(TreesetsError, match="no taxon named 'Q'"):
        root_on_outgroup(trees, ["O", "Q"])
    with pytest.raises(TreesetsError, match="No tree can be rooted on O"):
        root_on_outgroup(trees[1:3], ["O"])


def test_a_dated_tree_that_is_rooted_on_the_outgroup_keeps_its_dates():
    trees = parse("[&R] (((A:1,B:1):1,C:2):1,O:3);")
    assert root_on_outgroup(trees, ["O"])[0].newick() == trees[0].newick()


@pytest.mark.parametrize("name", ["X", "E1", "2.3.4"])
@pytest.mark.parametrize("support", ["80/99", "80 / 99", "[pp1=1;q1=0.6]"])
def test_support_labels_follow_their_split_and_names_their_node(support, name):
    tree = replace(parse("(A,B,(C,(D,(E,O))));")[0], inner_labels={3: support, 5: name, 7: "7"})
    rooted = root_on_branch(tree, 9)
    labels = {"".join(sorted(clade(rooted, n))): text for n, text in rooted.inner_labels.items()}
    assert labels == {"AB": support, "ABCD": name}


@pytest.mark.parametrize("shape", SHAPES)
def test_the_midpoint_is_half_the_longest_path_from_two_taxa(shape):
    trees = annotated(**shape)
    for old, new in zip(trees, root_at_midpoint(trees), strict=True):
        assert_same_but_for_root(old, new)
        lengths = branches(old)[0].items()
        longest = max(
            sum(length for (side, _), length in lengths if (a in side) != (b in side))
            for a, b in combinations(old.taxa, 2)
        )
        deepest = [max(depths(new)[name] for name in side) for side in basal(new)]
        assert new.rooted and deepest == pytest.approx([longest / 2] * 2)


def test_a_midpoint_may_be_a_node_and_needs_lengths():
    rooted = root_at_midpoint(parse("(A:1,B:1,(C:2,D:1):1);"))[0]
    assert rooted.newick() == "(C:2.0,D:1.0,(A:1.0,B:1.0):1.0);"
    for text in ("(A,B,(C,D));", "(A:1,B:1,(C:1,D):1);", "(A:0,B:0,C:0);"):
        with pytest.raises(TreesetsError, match="fails for tree 2"):
            root_at_midpoint(parse("(A:1,B:1,(C:2,D:1):1);" + text))


def test_dendropy_roots_and_ladderizes_alike():
    dendropy = pytest.importorskip("dendropy")
    trees = TreeSet.concatenate([random_set(5, 12), random_set(5, 12, polytomies=0.3)])
    edited = root_at_midpoint(trees), root_on_outgroup(trees, ["t3"]), ladderize(trees)
    for tree, midpoint, outgroup, ladderized in zip(trees, *edited, strict=True):
        peer = dendropy.Tree.get(data=tree.newick(), schema="newick", rooting="force-rooted")
        peer.ladderize()
        if len(tree) == 23:  # DendroPy counts nodes, so polytomies can change its order
            order = [ladderized.label(leaf) for leaf in ladderized.leaves]
            assert [leaf.taxon.label for leaf in peer.leaf_node_iter()] == order
        peer.reroot_at_midpoint()
        far = {leaf.taxon.label: leaf.distance_from_root() for leaf in peer.leaf_node_iter()}
        assert depths(midpoint) == pytest.approx(far)
        edge = peer.find_node_with_taxon_label("t3").edge
        peer.reroot_at_edge(edge)
        clades = {frozenset(leaf.taxon.label for leaf in node.leaf_iter()) for node in peer}
        assert {clade(outgroup, node) for node in range(len(outgroup))} == clades


@pytest.mark.parametrize("shape", SHAPES)
def test_ladderizing_only_orders_sisters(shape):
    trees = annotated(**shape)
    for old, new in zip(trees, ladderize(trees), strict=True):
        assert_same_but_for_root(old, new)
        assert basal(old) == basal(new)
        for node in range(len(new)):
            sizes = [len(new.clade(child)) for child in np.flatnonzero(new.parents == node)]
            assert sizes == sorted(sizes)


@pytest.mark.parametrize("shape", SHAPES[:2])
def test_unrooted_trees_lose_just_their_weak_and_short_splits(shape):
    trees = annotated(**shape)
    for old, new in zip(trees, collapse(trees, 0.4, 0.03), strict=True):
        lengths, support = branches(old)
        gone = {sides for sides in support if support[sides] < 0.4 or lengths[sides] <= 0.03}
        assert branches(new)[0] == pytest.approx({s: lengths[s] for s in lengths.keys() - gone})
        assert branches(new)[1] == {s: support[s] for s in support.keys() - gone}


@pytest.mark.parametrize("shape", SHAPES)
def test_rooted_trees_lose_their_weak_clades_and_keep_their_dates(shape):
    trees = annotated(rooted=True, **shape)
    for old, new in zip(trees, collapse(trees, 0.5), strict=True):
        kept = np.flatnonzero(~(old.support < 0.5))
        assert [clade(new, n) for n in range(len(new))] == [clade(old, n) for n in kept]
        assert (new.values["place"] == old.values["place"][kept]).all()
        assert depths(new) == pytest.approx(depths(old))


def test_collapsing_says_when_it_has_nothing_to_go_by():
    bare = random_set(2, 9, lengths=False)
    with pytest.raises(TreesetsError, match="no support values"):
        collapse(bare, support=0.5)
    with pytest.raises(TreesetsError, match="no branch lengths"):
        collapse(bare, length=0)
    with pytest.warns(TreesetsWarning, match="no support values in 2 of the 5 trees"):
        collapsed = collapse(TreeSet.concatenate([annotated(3), bare]), support=1)
    assert collapsed[4].newick() == bare[1].newick() and len(collapsed[0]) < 12


def test_a_new_root_does_not_make_its_branch_short():
    trees = parse("(A:1,B:1,(C:0.1,(O:1,P:1):0.3):0.2);")
    edited = Edits(["O", "P"], collapse_length=0.2).apply(trees)[0]
    assert edited.rooted and edited.newick() == "((O:1.0,P:1.0):0.15,(C:0.1,A:1.0,B:1.0):0.15);"


@pytest.mark.parametrize("shape", SHAPES)
def test_a_pruned_branch_has_the_best_support_of_those_it_joins(shape):
    trees, kept = annotated(**shape), [0, 2, 3, 5, 8]
    names = {trees.taxa[taxon] for taxon in kept}
    bare = restrict(replace(trees, support=None, values={}), kept)
    for old, new, plain in zip(trees, restrict(trees, kept), bare, strict=True):
        assert replace(new, support=None, values={}).newick() == plain.newick()
        assert new.metadata == old.metadata and np.isnan(new.support[[0, *new.leaves]]).all()
        np.testing.assert_array_equal(new.values["posterior"], new.support)
        for node in range(len(new)):
            joined = [n for n in range(len(old)) if clade(old, n) & names == clade(new, node)]
            assert new.values["place"][node] == old.values["place"][joined[-1]]
            if node and new.taxon_ids[node] < 0:
                assert new.support[node] == old.support[joined].max()


def test_very_deep_tiny_and_no_trees():
    deep = TreeSet.from_trees([ladder(30_000)])
    assert (
        len(Edits("t0", collapse_length=0.5).apply(ladderize(root_at_midpoint(deep)))[0]) == 59_999
    )
    assert root_on_outgroup(parse("[&U] (A:1,B:3);"), ["B"])[0].newick() == "(A:2.0,B:2.0);"
    assert len(Edits("t0", 0.5, 0).apply(deep[:0])) == 0


@pytest.mark.parametrize(
    "given, share", [(0.1, 0.1), ("10%", 0.1), (10, 0.1), (1, 1), ("1%", 0.01)]
)
def test_support_is_a_share_or_a_percentage(given, share):
    edits = Edits(collapse_support=given)
    assert edits.collapse_support == share and edits.needs_support
    assert pickle.loads(pickle.dumps(edits)) == edits


@pytest.mark.parametrize(
    "bad",
    [{"collapse_support": v} for v in (-1, 101, "high", "nan", True)]
    + [{"collapse_length": v} for v in (-1, "inf", "1%")]
    + [{"outgroup": v} for v in (3, "", ["A", None])],
)
def test_bad_edits_are_refused(bad):
    with pytest.raises(TreesetsError, match=", not "):
        Edits(**bad)


def test_no_edits_cost_nothing():
    trees = random_set(2, 5)
    assert Edits().apply(trees) is trees and not Edits().needs_support

import math
import shutil
import subprocess
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from sample_trees import ladder, naive_branches, naive_clades, naive_splits, random_set, related_set
from treesets import TreeSet, TreesetsError, consensus, distances
from treesets.consensus_methods.summarising import consensus_of, resolution
from treesets.io.trees.reading import parse
from treesets.trees.splits import split_index

METHODS = ["strict", "majority", "semistrict", "greedy", "mcc", "median"]


def compatible(a, b):
    return a <= b or b <= a or not a & b


def naive_support(trees, rooted):
    """Exact shares, with the splits in order of the first tree that has them."""
    support = Counter()
    for tree, weight in zip(trees, trees.weights, strict=True):
        for split in naive_splits(tree, rooted):
            support[split] += Fraction(int(weight), int(trees.weights.sum()))
    return support


def naive_consensus(trees, method, rooted, threshold=0.5):
    support = naive_support(trees, rooted)
    each = [naive_splits(tree, rooted) for tree in trees]
    if method == "strict":
        return set.intersection(*each)
    if method == "semistrict":
        return {a for a in support if all(compatible(a, b) for b in support)}
    if method == "mcc":
        return max(each, key=lambda splits: math.prod(support[split] for split in splits))
    if method == "median":
        return min(each, key=lambda a: np.dot(trees.weights, [len(a ^ b) for b in each]))
    kept = set()
    for split, share in support.most_common():
        enough = method == "greedy" or share > Fraction(str(threshold)) or share == 1
        if enough and all(compatible(split, other) for other in kept):
            kept.add(split)
    return kept


def samples(rooted):
    for seed in range(18):
        shape = {"rooted": rooted, "polytomies": seed % 3 / 4, "unary": seed % 2 / 5}
        taxa, count = [4, 6, 9, 14, 30][seed % 5], [2, 4, 9, 20][seed % 4]
        trees = related_set(count, taxa, seed, moves=2, islands=1 + seed // 9, **shape)
        yield trees
        yield replace(trees, weights=np.random.default_rng(seed).integers(1, 5, count) * 1.0)
        yield random_set(count, min(taxa, 6), seed, rooted=rooted, polytomies=0.7)


@pytest.mark.parametrize("rooted", [False, True])
@pytest.mark.parametrize("method", METHODS)
def test_splits_support_and_mean_lengths_follow_the_definitions(method, rooted):
    options = {"lengths": "mean"} if method in ("mcc", "median") else {}
    for trees in samples(rooted):
        tree = consensus(trees, method, **options)
        assert naive_splits(tree, rooted) == naive_consensus(trees, method, rooted)
        assert tree.rooted == rooted
        support, branches = naive_support(trees, rooted), [naive_branches(t, rooted) for t in trees]
        shown = naive_branches(replace(tree, lengths=tree.support), rooted)
        assert len(shown) == len(tree) - 1
        for split, length in naive_branches(tree, rooted).items():
            holders = [i for i, own in enumerate(branches) if split in own]
            lengths = [branches[i][split] for i in holders]
            assert length == pytest.approx(np.average(lengths, weights=trees.weights[holders]))
            assert shown[split] == pytest.approx(float(support[split]) or np.nan, nan_ok=True)


@pytest.mark.parametrize("threshold", [0, 0.25, 0.75, 0.9, 1])
def test_other_thresholds(threshold):
    for trees in samples(False):
        expected = naive_consensus(trees, "majority", False, threshold)
        assert naive_splits(consensus(trees, threshold=threshold)) == expected


@pytest.mark.parametrize("method", METHODS)
def test_a_selection_gives_what_its_copy_gives(method):
    trees = related_set(60, 15, moves=6, islands=2, polytomies=0.1)
    for chosen in ([7], [50, 3, 3, 3, 21], np.arange(60) % 2 == 1, np.arange(59, 5, -3)):
        copied = consensus(trees[chosen], method)
        assert consensus_of(trees, chosen, method).newick() == copied.newick()


def test_a_split_in_exactly_half_is_left_out_even_if_the_weights_round():
    trees = parse("[&W 0.1] ((a,b),c,d); [&W 0.2] ((a,b),c,d); [&W 0.3] ((a,c),b,d);")
    assert consensus(trees).newick() == "(a,b,c,d);"


def test_any_weight_but_0_can_veto_a_strict_split():
    trees = parse("((a,b),c,d); ((a,c),b,d);")
    for weight, splits in ((1e-30, 0), (0, 1)):
        tree = consensus(replace(trees, weights=np.array([1, weight])), "strict")
        assert len(naive_splits(tree)) == splits
    with pytest.raises(TreesetsError, match="weights"):
        consensus(replace(trees, weights=np.zeros(2)))


def test_clades_are_counted_when_the_trees_are_rooted_or_when_asked():
    text = "[&R] ((a,b),(c,d)); [&R] (a,(b,(c,d)));"
    assert consensus(parse(text)).rooted
    assert naive_splits(consensus(parse(text)), True) == {frozenset("cd")}
    assert not consensus(parse(text), rooted=False).rooted
    assert consensus(parse(text.replace("R", "U")), rooted=True).rooted


def test_an_unrooted_consensus_is_rooted_as_most_of_the_trees_are():
    usual = "[&U] (((a,b),c),((d,e),f),(out1,out2));"
    tree = consensus(parse("[&U] (a,b,(c,((f,(e,d)),(out2,out1))));" + 3 * usual))
    assert set(naive_clades(tree)) == set(naive_clades(parse(usual)[0]))
    two_sided = consensus(parse("[&U] ((((a,b),c),(d,e)),(out1,out2));"))
    assert frozenset(["out1", "out2"]) in naive_clades(two_sided)
    assert (two_sided.parents == 0).sum() == 3


def test_lengths_are_averaged_over_the_trees_that_have_them():
    trees = parse("((a:1,b:1):2,c:1,d:1); ((a,b),c,d); ((a:3,b:1):4,c:1,d:1); ((a:9,b),c,d);")
    assert consensus(trees).lengths[1:].tolist() == [3, 2, 1, 1, 1]
    assert np.isnan(consensus(trees[[1, 3]]).lengths).all()


def test_mcc_and_median_are_trees_of_the_set_with_their_support():
    trees = related_set(30, 12, moves=5, rooted=True)
    best = int(np.asarray(distances(trees, "rf-rooted")).sum(1).argmin())
    tree, support = consensus(trees, "median"), naive_support(trees, True)
    assert tree.name == trees.name(best)
    assert naive_branches(tree, True) == naive_branches(trees[best], True)
    expected = [float(support[clade]) or np.nan for clade in naive_clades(tree)]
    assert tree.support == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("text", ["(a);", "(a:1,b:2);", "(a,b,c);", "[&R] ((a,b),c);"])
def test_tiny_trees(method, text):
    trees = parse(text * 2)
    tree = consensus(trees, method)
    assert naive_branches(tree, tree.rooted) == pytest.approx(
        naive_branches(trees[0], tree.rooted), nan_ok=True
    )
    assert resolution(tree) == 1


def test_no_trees_are_refused():
    with pytest.raises(TreesetsError, match="at least one tree"):
        consensus_of(random_set(3, 5), [])


def test_resolution():
    trees = parse("[&U] (a,b,c,d,e); [&U] ((a,b),(c,d,e)); [&R] ((a,b),(c,d,e));")
    assert [resolution(tree) for tree in trees] == [0, 1 / 2, 2 / 3]


@pytest.mark.parametrize("method", ["strict", "greedy", "mcc"])
@pytest.mark.parametrize("rooted", [False, True])
def test_a_ladder_100_000_deep(method, rooted):
    order = np.arange(100_000)
    order[[500, 510]] = 510, 500
    trees = TreeSet.from_trees([ladder(100_000, None, rooted), ladder(100_000, order, rooted)])
    index = split_index(trees, rooted)
    found = set(index.of_nodes(consensus(trees, method)).tolist()) - {-1}
    assert len(found) == index.offsets[1] - (10 if method == "strict" else 0)
    assert found <= set(index.ids[: index.offsets[1]].tolist())


@pytest.mark.parametrize("rooted", [False, True])
def test_majority_and_mcc_agree_with_dendropy(rooted):
    dendropy = pytest.importorskip("dendropy")
    trees = related_set(51, 20, moves=12, rooted=rooted)
    text = "".join(tree.newick().removeprefix("[&R]") for tree in trees)
    rooting = "force-rooted" if rooted else "force-unrooted"
    theirs = dendropy.TreeList.get(data=text, schema="newick", rooting=rooting)
    for method, tree in (
        ("majority", theirs.consensus(min_freq=0.5)),
        ("mcc", theirs.maximum_product_of_split_support_tree()),
    ):
        expected = parse(tree.as_string("newick"))[0]
        assert naive_splits(consensus(trees, method), rooted) == naive_splits(expected, rooted)


@pytest.mark.skipif(not shutil.which("phylip"), reason="PHYLIP is not installed")
def test_greedy_agrees_with_phylip_consense(tmp_path):
    # Uneven numbers of copies avoid ties, which the two programs break differently.
    trees = related_set(7, 25, moves=40, lengths=False)[
        np.repeat(range(7), [20, 31, 37, 40, 42, 43, 44])
    ]
    (tmp_path / "intree").write_text("".join(tree.newick() + "\n" for tree in trees))
    subprocess.run(
        ["phylip", "consense"], input=b"Y\n", cwd=tmp_path, check=True, capture_output=True
    )
    expected = naive_splits(parse((tmp_path / "outtree").read_text())[0])
    assert naive_splits(consensus(trees, "greedy")) == expected > naive_splits(consensus(trees))


@pytest.mark.parametrize("rooted", [False, True])
def test_a_huge_set_gets_the_same_lengths_without_a_table_until_it_is_asked_often(
    rooted, monkeypatch
):
    def fresh():
        trees = random_set(40, 9)
        lengths = np.random.default_rng(0).random(len(trees.lengths))
        lengths[trees.offsets[4] - 1] = np.nan
        return replace(trees, lengths=lengths, weights=np.arange(40) % 4 / 3)

    def written(trees, chosen):
        return consensus_of(trees, chosen, "greedy", rooted=rooted).newick()

    selections = np.arange(40), np.arange(40)[::-3], np.arange(40), np.arange(30)
    expected = [written(fresh(), chosen) for chosen in selections]
    monkeypatch.setattr("treesets.trees.splits.index._HUGE", 0)
    monkeypatch.setattr("treesets.consensus_methods.chosen_trees._PASSING_NODES", 100)
    trees, has_table = fresh(), []
    for chosen, newick in zip(selections, expected, strict=True):
        assert written(trees, chosen) == newick and ":" in newick
        has_table.append("lengths" in vars(split_index(trees, rooted)))
    assert has_table == [False, False, False, True]

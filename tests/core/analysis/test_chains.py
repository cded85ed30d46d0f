import random
from dataclasses import replace

import numpy as np
import pytest

import treesets
from known_truth import CASES
from sample_trees import random_set, related_set
from treesets import TreeSet
from treesets.analysis.chains import chain_evidence
from treesets.io.trees.reading import parse
from treesets.trees.burn_in import find_burn_in

pytestmark = pytest.mark.filterwarnings("ignore::treesets.TreesetsWarning")
CHAIN_ADVICE = ("longer", "burn-in", "second run", "sampler")


def known(case):
    return parse("".join(CASES[case](random.Random(1))[0][0]))


@pytest.mark.parametrize(
    ("file", "name", "is_chain", "stated"),
    [
        ("a.nex", "gen.{}00", True, True),
        ("a.nex", "STATE_{}", True, True),
        ("a.nex", "rep.{}00", True, True),
        ("a.nex", "rep{}", False, False),
        ("a.run1.t.gz", "", True, True),
        ("a.t", "PAUP_{}", False, True),
        ("a.tre", "B_{}.1", False, True),
        ("RAxML_bootstrap.a", "", False, True),
        ("a.trprobs", "tree_{}", False, True),
    ],
)
def test_what_the_file_says(file, name, is_chain, stated):
    names = np.array([name.format(number) for number in range(1, 31)], object)
    trees = replace(TreeSet.from_trees(related_set(30, 10), file), names=names)
    found = chain_evidence(trees)[0]
    assert (found.is_chain, found.stated) == (is_chain, stated)
    assert any(words in treesets.diagnose(trees).verdict for words in CHAIN_ADVICE) == is_chain


def test_what_the_trees_show():
    slow = known("slow")
    once_each = slow[np.sort(np.unique([tree.newick() for tree in slow], return_index=True)[1])]
    fitted = replace(slow, lengths=np.resize([1e-8, 0.1, 0.2], len(slow.lengths)))
    for trees, expected in (
        (slow, (True, True)),
        (known("cloud-6"), (False, False)),
        (once_each, (False, True)),
        (fitted, (False, True)),
        (random_set(30, 20, missing=0.3), (False, False)),
    ):
        found = chain_evidence(trees)[0]
        assert (found.is_chain, found.correlated) == expected and not found.stated


def test_a_guess_is_stated_and_can_be_overruled():
    guessed, told = (treesets.diagnose(known("slow"), chain=chain) for chain in (None, False))
    assert "neighbouring trees" in guessed.assumption and "--no-chain" in guessed.assumption
    assert "longer" in guessed.verdict and "longer" not in told.verdict


def test_an_odd_first_replicate_is_no_burn_in():
    trees = [*random_set(1, 30, 50), *related_set(80, 30)]
    counts = [find_burn_in(TreeSet.from_trees(trees, file))[0] for file in ("a.t", "a.ufboot")]
    assert counts[0] > 0 and counts[1] == 0


@pytest.mark.parametrize(
    ("name", "is_chain"),
    [
        ("mrbayes_pythons.run1.t", True),
        ("beast2_dated_tips.trees", True),
        ("revbayes_primates.trees", True),
        ("paup_chelicerates.nex", False),
        ("bootstrap_200taxa.nw.gz", False),
        ("iqtree_pythons.ufboot.gz", False),
        ("windows_twisst.trees.gz", False),
    ],
)
def test_real_files(shared, name, is_chain):
    found = treesets.diagnose(treesets.read(shared(name))[:300])
    assert found.is_chain == is_chain
    assert any(words in found.verdict for words in CHAIN_ADVICE) == is_chain

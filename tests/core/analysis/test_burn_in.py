import random
from dataclasses import replace

import numpy as np
import pytest

import treesets
from known_truth import CASES
from sample_trees import ladder, random_set, related_set
from treesets import TreeSet
from treesets.analysis.burn_in import find_trails, in_burn_in
from treesets.io.trees.reading import parse
from treesets.trees.burn_in import _summed_rf, find_burn_in
from treesets.trees.splits import split_index


def chain(start, seed=0, taxa=30):
    return TreeSet.from_trees([*random_set(start, taxa, seed + 50), *related_set(80, taxa, seed)])


def test_the_sums_are_those_of_the_matrix():
    trees, others = related_set(30, 12, polytomies=0.2), np.arange(10, 30)
    naive = np.asarray(treesets.distances(trees))[:, others].sum(axis=1)
    assert _summed_rf(split_index(trees), np.arange(30), others).tolist() == naive.tolist()


def test_each_run_has_its_own_count_whatever_the_others_hold():
    runs = [chain(4), chain(0, 1), chain(9, 2, taxa=25), chain(3)[:12]]
    alone = [int(find_burn_in(run)[0]) for run in runs]
    assert 4 <= alone[0] <= 6 and 9 <= alone[2] <= 11 and alone[1] == alone[3] == 0
    together = TreeSet.concatenate(runs)
    assert find_burn_in(together).tolist() == alone
    assert not find_burn_in(together[~in_burn_in(together)]).any()


def test_a_long_trail_skips_trees_but_ends_where_the_chain_settles():
    trees = TreeSet.from_trees([*random_set(600, 30), *[ladder(30)] * 700])
    (trail,) = find_trails(trees)
    assert find_burn_in(trees).tolist() == [600]
    assert (trail[0], trail[-1]) == (0, 600) and len(trail) < 500


def test_what_is_no_chain_has_no_burn_in():
    one_step_off = ladder(12, np.array([0, 2, 1, *range(3, 12)]))
    for trees in (
        TreeSet.from_trees([one_step_off, *[ladder(12)] * 50]),
        replace(chain(4), weights=np.arange(84, 0, -1.0)),
        random_set(60, 20, missing=0.3),
    ):
        assert find_burn_in(trees).tolist() == [0]


@pytest.mark.parametrize("case", [case for case in CASES if case.startswith(("peaks", "cloud"))])
def test_independent_samples_raise_no_alarm(case):
    for seed in range(2):
        (lines,), _ = CASES[case](random.Random(seed))
        assert find_burn_in(parse("".join(lines))).tolist() == [0]


@pytest.mark.parametrize(
    ("name", "least", "most"),
    [
        ("mesquite_rana.nexus", 100, 250),
        ("mrbayes_cynmix.run2.t", 25, 46),
        ("beast1_pythons.trees.gz", 3, 8),
        ("mrbayes_pythons.run1.t", 1, 2),
        ("raxml_150taxa.bs.gz", 0, 0),
        ("iqtree_pythons.ufboot.gz", 0, 0),
        ("paup_chelicerates.nex", 0, 0),
    ],
)
def test_real_files(shared, name, least, most):
    assert least <= find_burn_in(treesets.read(shared(name)))[0] <= most

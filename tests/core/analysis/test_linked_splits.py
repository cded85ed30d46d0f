import random

import numpy as np
import pytest
from scipy.stats import chi2_contingency

from known_truth import CASES
from treesets.analysis.disputes.contested import contested_splits
from treesets.analysis.linked_splits import FALSE_ALARMS, find_leaps, linked_groups, linked_pairs
from treesets.io.trees.reading import parse


def has_links(name, seed, by_group=False):
    runs, groups = CASES[name](random.Random(seed))
    trees = parse("".join(runs[0]))
    if by_group:
        trees = trees[np.argsort(groups, kind="stable")]
    found = contested_splits(trees)
    return any(linked_groups(found.table, found.groups, trees))


@pytest.mark.parametrize("by_group", [False, True])
def test_the_disputes_between_two_peaks_are_linked_in_any_order(by_group):
    assert all(has_links("peaks-10-noise-6", seed, by_group) for seed in range(3))


@pytest.mark.parametrize("name", ["triplets-10", "slow"])
def test_independent_disputes_are_not_linked_even_in_a_slow_chain(name):
    assert not any(has_links(name, seed) for seed in range(4))


def test_the_pairs_are_those_of_a_g_test():
    rng = np.random.default_rng(0)
    table = (rng.random((80, 1)) < 0.5) ^ (rng.random((80, 8)) < np.linspace(0.05, 0.5, 8))
    found = linked_pairs(table, np.arange(8), np.ones(8), 8)
    for a, b in zip(*np.triu_indices(8, 1), strict=True):
        counts = np.bincount(2 * table[:, a] + table[:, b], minlength=4).reshape(2, 2)
        chance = chi2_contingency(counts, False, "log-likelihood").pvalue
        assert found[a, b] == found[b, a] == (chance < FALSE_ALARMS / 28)
    assert 0 < found.sum() < 56


@pytest.mark.parametrize("count", [1, 2, 16, 40, 200])
def test_leaps_are_the_steps_with_many_lasting_changes(count):
    chance = np.random.default_rng(count)
    flips = chance.random((count, 60)) < np.where(np.arange(count) % 13 == 3, 0.6, 0.02)[:, None]
    table = flips.cumsum(axis=0) % 2

    def lasting(step):
        rise = table[step:][:8].mean(axis=0) - table[:step][-8:].mean(axis=0)
        return ((table[step] - table[step - 1]) * rise > 0.5).sum()

    changes = {step: lasting(step) for step in range(1, count)}
    bar = max(5, 3 * np.quantile(list(changes.values()) or [0], 0.9))
    expected = [step for step, changed in changes.items() if changed >= bar]
    assert find_leaps(table.astype(bool)).tolist() == expected
    assert expected or count < 40

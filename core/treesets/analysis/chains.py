"""Is a run a Markov chain, and on what evidence? Advice about chains is given only on chains.

What is written beside the trees decides first: see `chain_sign`. Failing that, a run is no chain if
it has under ten trees or they differ in their taxa. It is one if it has a burn-in, or if neighbours
are more alike than other trees and it looks like neither a search nor windows along a genome.
"""

from typing import NamedTuple

import numpy as np

from treesets.trees.burn_in import find_burn_in
from treesets.trees.chain_signs import chain_sign
from treesets.trees.pruning import census
from treesets.trees.splits import split_index
from treesets.trees.splits.index import SplitIndex
from treesets.trees.tree_set import TreeSet

_FEWEST_TREES = 10
_MOST_PAIRS = 500
_CLEARLY = 4.0  # standard errors, which chance exceeds in about one set of 30,000
_NEXT_TO_NOTHING = 1e-4  # of the longest branch. A sampler draws lengths, so few are this short,
_MANY = 0.1  # whereas an optimiser gives its least length to every branch without a change.


class ChainEvidence(NamedTuple):
    is_chain: bool
    reason: str
    """Words that can follow "because"."""
    stated: bool
    """Whether the file says so. If not, it was inferred from the trees, and may be wrong."""
    correlated: bool
    """Whether neighbours in the file are more alike than other trees, in a chain or not."""


def chain_evidence(trees: TreeSet) -> dict[int, ChainEvidence]:
    """By the index in `trees.runs` of each run that has trees in this set."""
    runs = np.unique(trees.run_ids).tolist()
    return dict(trees.derived("chains", lambda: {run: _of_run(trees, run) for run in runs}))


def _of_run(trees: TreeSet, run: int) -> ChainEvidence:
    members = np.flatnonzero(trees.run_ids == run)
    sign = chain_sign(trees, members)
    enough = len(members) >= _FEWEST_TREES
    correlated = enough and _neighbours_are_alike(split_index(trees), members)
    if sign is not None:
        return ChainEvidence(*sign, True, correlated)
    if not enough:
        return ChainEvidence(False, "the trees are too few to show it", False, False)
    return ChainEvidence(*_inferred(trees, run, members, correlated), False, correlated)


def _inferred(trees: TreeSet, run: int, members: np.ndarray, correlated: bool) -> tuple[bool, str]:
    if not census(trees).same_taxa and not census(trees[members]).same_taxa:
        return False, "the trees differ in their taxa, as gene trees do"
    if find_burn_in(trees)[run]:
        return True, "the trees start far away and then settle"
    if not correlated:
        return False, "the trees name no generations, and neighbours are no more alike than others"
    # A search, or a scan along a genome, also goes from tree to similar tree.
    lengths = np.concatenate([tree.lengths[1:] for tree in trees[members[:_FEWEST_TREES]]])
    if np.isnan(lengths).all():
        if len(np.unique(split_index(trees).topologies()[members])) == len(members):
            return False, "the trees have no lengths and none is repeated, as after a tree search"
    elif np.mean(lengths <= _NEXT_TO_NOTHING * np.nanmax(lengths)) > _MANY:
        return False, "many branches have next to no length, as in trees fitted one by one"
    return True, "neighbouring trees are more alike than others"


def _splits(index: SplitIndex, tree: int) -> np.ndarray:
    return np.sort(index.ids[index.offsets[tree] : index.offsets[tree + 1]])


def _neighbours_are_alike(index: SplitIndex, members: np.ndarray) -> bool:
    """Compare trees' RF distances to the next tree with those to a tree chosen at random."""
    random = np.random.default_rng(0)
    places = random.permutation(len(members) - 1)[:_MOST_PAIRS]
    others = (places + random.integers(1, len(members), len(places))) % len(members)

    def rf(one: int, other: int) -> int:
        return len(np.setxor1d(_splits(index, members[one]), _splits(index, members[other]), True))

    gains = np.array([rf(a, b) - rf(a, a + 1) for a, b in zip(places, others, strict=True)])
    return bool(gains.mean() > _CLEARLY * gains.std() / np.sqrt(len(gains)))

"""What leaving out a taxon does to the summary of trees that differ in their taxa.

The summary is pruned and not built again, and each gene is judged on the taxa that it has.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from treesets.analysis.sampling import sample
from treesets.consensus_methods.genes.concordance import (
    CONCORDANT,
    UNDECIDED,
    Branches,
    concordance_factors,
    gene_stands,
    inner_branches,
    stand_weights,
)
from treesets.consensus_methods.genes.internode import counting_trees, resolved_summary
from treesets.runtime.tiles import run_tiles
from treesets.trees.pruning import presence
from treesets.trees.rebuilding import clade_sums
from treesets.trees.splits.fingerprints import taxon_keys
from treesets.trees.tree import Tree
from treesets.trees.tree_set import TreeSet

_LARGEST_CLADE = 3  # a larger one that moves is better told as rival answers
_WORK = 2e7  # genes x taxa x taxa
_FEWEST_GENES, _MOST_GENES = 100, 1000


class Change(NamedTuple):
    """For each branch that a pruning leaves, in some of the genes that have the pruned taxa."""

    before: np.ndarray
    """Where two branches merge, it is the concordance that independent ones would give."""
    after: np.ndarray
    decisive: np.ndarray
    """The number of genes behind `after`."""


@dataclass(frozen=True, eq=False)
class Pruning:
    taxa: np.ndarray
    """A mask of those left out."""
    nodes: np.ndarray
    """The node of the summary below each branch that is left."""
    summed_gain: float
    """The rise in the sum of concordance over all branches."""
    fewer_lacking: float
    """How many branches fewer a gene lacks, on average over the genes that have the taxa."""
    changes: tuple[Change, Change, Change]
    """In all such genes, and in each half of them."""


class Prunings:
    """Trials on a sample of the genes."""

    def __init__(self, trees: TreeSet, seed: int, gone: np.ndarray | None = None) -> None:
        counting = counting_trees(trees)
        self.tree: Tree = resolved_summary(trees).tree
        most = int(np.clip(_WORK / len(trees.taxa) ** 2, _FEWEST_GENES, _MOST_GENES))
        self.genes = trees[counting[sample(len(counting), most, seed)]]
        self.kept = np.isin(np.arange(len(trees.taxa)), self.tree.taxon_ids)
        if gone is not None:
            self.kept &= ~gone
        self._presence = presence(self.genes)[:, :-1]
        self._half = np.random.default_rng(seed).permutation(len(self.genes)) % 2 == 0
        self._branches, self._stands = self._judged(self.kept)

    @cached_property
    def mean_lacking(self) -> float:
        """The mean number of branches for which a gene is decisive but not concordant."""
        return float(np.average(_lacking(self._stands), weights=self.genes.weights))

    @cached_property
    def of_small_clades(self) -> list[Pruning]:
        """For each taxon, and then for each clade of a few."""
        sizes = clade_sums(self.tree.parents, self.tree.taxon_ids >= 0)
        nodes = np.argsort(sizes, kind="stable")[: np.count_nonzero(sizes <= _LARGEST_CLADE)]
        ids = np.arange(len(self.kept))
        groups = [np.isin(ids, self.tree.clade(node)) for node in nodes]
        return run_tiles("Looking for rogue taxa", self.without, groups)

    def without(self, taxa: np.ndarray) -> Pruning:
        kept, weights = self.kept & ~taxa, self.genes.weights
        branches, stands = self._judged(kept)
        merged_into = self._same_splits(branches, kept)
        holding = np.asarray(self._presence[:, taxa].any(axis=1))

        def factors(table: np.ndarray, among: np.ndarray | bool) -> np.ndarray:
            return np.nan_to_num(concordance_factors(stand_weights(table, weights * among)))

        def change(among: np.ndarray) -> Change:
            doubt = np.ones(len(branches.lower) + 1)
            old = concordance_factors(stand_weights(self._stands, weights * among))
            np.multiply.at(doubt, merged_into, 1 - old)  # NaN where no gene could tell before
            decisive = np.count_nonzero(stands[among] != UNDECIDED, axis=0)
            return Change(1 - doubt[:-1], factors(stands, among), decisive)

        fewer = (_lacking(self._stands) - _lacking(stands)) @ (weights * holding)
        return Pruning(
            taxa,
            branches.lower,
            float(factors(stands, True).sum() - factors(self._stands, True).sum()),
            float(fewer / (weights @ holding or 1)),
            (change(holding), change(holding & self._half), change(holding & ~self._half)),
        )

    def _judged(self, kept: np.ndarray) -> tuple[Branches, np.ndarray]:
        branches = inner_branches(self.tree, kept)
        everyone = np.arange(len(self.genes))
        return branches, gene_stands(self.genes, everyone, self.tree, branches, kept)

    def _same_splits(self, left: Branches, kept: np.ndarray) -> np.ndarray:
        keys = np.append(taxon_keys(len(kept))[:, 0].view(np.int64) * kept, 0)
        sums = clade_sums(self.tree.parents, keys[self.tree.taxon_ids])
        splits = np.minimum(sums, sums[0] - sums)
        places = {split: place for place, split in enumerate(splits[left.lower].tolist())}
        old = splits[self._branches.lower].tolist()
        return np.array([places.get(split, -1) for split in old], np.int64)


def prunings(trees: TreeSet, seed: int = 0) -> Prunings:
    """Made once, for disputes and rogues alike."""
    return trees.derived(("prunings", seed), lambda: Prunings(trees, seed))


def _lacking(stands: np.ndarray) -> np.ndarray:
    return np.count_nonzero((stands != CONCORDANT) & (stands != UNDECIDED), axis=1)

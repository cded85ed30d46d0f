"""Wandering taxa in trees that differ in their taxa. Only the genes that have one speak of it.

As in `wanderers`, it is chosen on one half of the genes and must help on the other half too.
"""

from dataclasses import dataclass

import numpy as np

from treesets.analysis.disputes.attachments import Attachments
from treesets.analysis.disputes.stances import stances
from treesets.analysis.gene_prunings import Change, Pruning, Prunings, prunings
from treesets.trees.clades import clade_masks
from treesets.trees.pruning import presence, restrict
from treesets.trees.tree import Tree
from treesets.trees.tree_set import TreeSet

_MOST_WANDERERS = 10
_SELDOM = 0.04  # a place that is rarer counts as "elsewhere"
_SHORTLIST = 20  # the candidates that are tried again once a wanderer is gone
# Some branch must gain this much, in so many genes, and lose this share of its discordance.
_LEAST_GAIN, _FEWEST_GENES, _OF_DOUBT = 0.15, 5, 0.4
_WORTH_ADDING = 1.25  # for each further taxon, a clade must gain this many times as much


@dataclass(frozen=True, eq=False)
class GeneWanderer:
    attachments: Attachments
    """Each place's share is of the genes that have the taxa to tell it from its neighbours."""
    genes: np.ndarray
    """For each, whether it has the wanderer."""
    side: np.ndarray
    """The taxa below the branch that gains most without it."""
    before: float
    after: float
    held_out: float
    """That branch's concordance in the genes that have the wanderer: with it, without it, and
    without it in those that had no part in choosing it."""
    held_out_genes: int


def find_wanderers(trees: TreeSet, seed: int) -> list[GeneWanderer]:
    """The clearest first."""
    trials = prunings(trees, seed)
    tried = sorted(trials.of_small_clades, key=_worth, reverse=True)
    chosen: list[tuple[Pruning, int]] = []
    gone = np.zeros(len(trees.taxa), bool)
    while len(chosen) < _MOST_WANDERERS:
        helped = ((each, _helps(each.changes[1]) & _helps(each.changes[2])) for each in tried)
        if not (first := next((pair for pair in helped if pair[1].any()), None)):
            break
        best, branches = first
        before, after, _ = best.changes[0]
        chosen.append((best, int(np.where(branches, after - before, -1).argmax())))
        gone = gone | best.taxa
        trials = Prunings(trees, seed, gone)
        others = [each.taxa for each in tried[:_SHORTLIST] if not (each.taxa & gone).any()]
        tried = sorted(map(trials.without, others), key=_worth, reverse=True)
    return [_described(trees, trials.tree, *each, gone) for each in chosen]


def _worth(pruning: Pruning) -> float:
    before, after, _ = pruning.changes[1]
    return float(np.nansum((after - before).clip(0)) / _WORTH_ADDING ** pruning.taxa.sum())


def _helps(change: Change) -> np.ndarray:
    gains = change.after - change.before
    enough = (gains >= _LEAST_GAIN) & (gains * change.decisive >= _FEWEST_GENES)
    return np.asarray(enough & (gains >= _OF_DOUBT * (1 - change.before)))


def _described(
    trees: TreeSet, summary: Tree, pruning: Pruning, branch: int, gone: np.ndarray
) -> GeneWanderer:
    every, _, checking = pruning.changes
    holding = presence(trees)[:, :-1][:, pruning.taxa].any(axis=1) & (trees.weights > 0)
    return GeneWanderer(
        _attach(trees, summary, pruning.taxa, gone, np.flatnonzero(holding)),
        holding,
        np.isin(np.arange(len(gone)), summary.clade(pruning.nodes[branch])) & ~gone,
        float(every.before[branch]),
        float(every.after[branch]),
        float(checking.after[branch]),
        int(checking.decisive[branch]),
    )


def _attach(
    trees: TreeSet, summary: Tree, wanderer: np.ndarray, gone: np.ndarray, holding: np.ndarray
) -> Attachments:
    """Where it joins the summary of the taxa that are not `gone`, in the genes `holding` it."""
    backbone = restrict(TreeSet.from_trees([summary]), np.flatnonzero(~gone))[0]
    clades = np.zeros((len(backbone), len(gone)), bool)
    clades[:, ~gone] = clade_masks(backbone)
    is_tip, others = backbone.taxon_ids >= 0, clades[0]

    # A gene tells a place from its neighbours if it has taxa in all directions from both ends.
    below = clades.astype(np.float32) @ presence(trees)[holding, :-1].T
    ways, occupied = (below < below[0]).astype(np.int32), below > 0
    ways[is_tip] += 2 * occupied[is_tip]
    for node in range(1, len(backbone)):
        ways[backbone.parents[node]] += occupied[node]
    far_ends = backbone.parents.copy()
    if len(at_root := np.flatnonzero(far_ends == 0)) == 2:  # they are one place
        far_ends[at_root[0]] = at_root[1]
    is_fork = ways > 2
    tells = is_fork & is_fork[far_ends]
    tells[0] = False

    rest = others & ~clades
    joins = (
        tells
        & stances(trees, holding, clades | wanderer, rest, False).has.T
        & stances(trees, holding, clades, rest | wanderer, False).has.T
    )
    weights = trees.weights[holding]
    shares = joins @ weights / np.maximum(tells @ weights, 1e-300)
    order = np.argsort(-shares, kind="stable")[: np.count_nonzero(shares >= _SELDOM)]
    holders = np.zeros((len(order), len(trees)), bool)
    holders[:, holding] = joins[order]
    inner = clades[~is_tip][1:]
    inner = inner[np.argsort(-inner.sum(axis=1), kind="stable")]
    return Attachments(wanderer, clades[is_tip], inner, clades[order], shares[order], holders)

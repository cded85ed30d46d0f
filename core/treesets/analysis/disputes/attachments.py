"""Where wanderers attach on the tree of the other taxa, and what its support is without them."""

from dataclasses import dataclass

import numpy as np

from treesets.analysis.disputes.contested import conflicts
from treesets.analysis.disputes.pruned_support import Voters
from treesets.analysis.disputes.question import distinct_rows
from treesets.analysis.disputes.reference import Reference
from treesets.analysis.disputes.wanderers import Relief

_VISITED = 0.1  # a clade is shown in parts if the wanderer is in one of them this often
_SELDOM = 0.03  # a place that is rarer counts as "elsewhere"
_MOST_PLACES = 16


@dataclass(frozen=True, eq=False)
class Attachments:
    """The places of one wanderer. No tree has it in two of them."""

    wanderer: np.ndarray
    """A mask of its taxa."""
    tips: np.ndarray
    """bool, groups by taxa: the clades that are not looked into. They hold all the other taxa."""
    clades: np.ndarray
    """The larger clades of the tree of the others, each made of tips."""
    places: np.ndarray
    """Tips and clades, the commonest first. The wanderer is sister to a clade, and either sister
    to a tip or inside it."""
    shares: np.ndarray
    holders: np.ndarray
    """bool, places by trees."""


@dataclass(frozen=True, eq=False)
class Wandering:
    relief: Relief
    """As checked on the trees that were held out."""
    attachments: tuple[Attachments, ...]
    splits: np.ndarray
    """The splits of the dispute that gain, the greatest gain first."""
    before: np.ndarray
    after: np.ndarray
    """Their frequencies in all the trees, with the wanderers and without them."""

    @property
    def left_out(self) -> np.ndarray:
        return np.asarray(self.relief.groups.any(axis=0))


def trace_wanderers(
    reference: Reference, sides: np.ndarray, frequencies: np.ndarray, relief: Relief
) -> Wandering:
    """Follow up the wanderers of the splits `sides` in all the trees."""
    others = reference.present & ~relief.groups.any(axis=0)
    everyone, weights = reference.everyone, reference.trees.weights
    gaining = np.flatnonzero(relief.gains > 0)
    pruned = reference.present & ~others
    after = everyone.having(sides[gaining], others, pruned) @ weights / weights.sum()
    merits = ((after - frequencies[gaining]) * after).round(2)
    order = np.lexsort((sides[gaining].sum(axis=1), -merits))  # the smallest is easiest to name
    gaining, after = gaining[order], after[order]
    rest = others & ~sides.any(axis=0)
    root = reference.order[reference.first(rest if rest.any() else others)]
    backbone = _tree_of_others(reference, sides[relief.after > 0.5], others, root)
    attachments = tuple(_attach(reference, backbone, group) for group in relief.groups)
    return Wandering(relief, attachments, gaining, frequencies[gaining], after)


def _tree_of_others(
    reference: Reference, recovered: np.ndarray, others: np.ndarray, root: int
) -> np.ndarray:
    """Its clades and single taxa, largest first: the recovered splits, and the consensus's too.

    Unrooted, it hangs from the taxon `root`.
    """
    sides = np.vstack([recovered, reference.clades]) & others
    if not reference.rooted:
        sides = np.vstack([np.where(sides[:, [root]], others & ~sides, sides), sides[:1] & False])
        sides[-1, root] = True
    clashes = conflicts(sides, sides[: len(recovered)], others.sum(), reference.rooted).any(axis=1)
    sides = sides[~clashes & sides.any(axis=1)]
    if not reference.rooted:  # the branch to the root taxon is there once, as that taxon
        sides = sides[sides.sum(axis=1) < others.sum() - 1]
    sides = sides[distinct_rows(sides)[0]]
    return sides[np.argsort(-sides.sum(axis=1), kind="stable")]


def _attach(reference: Reference, backbone: np.ndarray, wanderer: np.ndarray) -> Attachments:
    others = backbone.any(axis=0)
    kept, everyone, weights = others | wanderer, reference.everyone, reference.trees.weights
    pruned, parents = reference.present & ~kept, nested(backbone)
    some = reference.screening
    within = some.having(backbone | wanderer, kept, pruned) @ some.weights
    opened = np.zeros(len(backbone) + 1, bool)  # the spare entry is the root
    for node in range(len(backbone) - 1, -1, -1):
        opened[parents[node]] |= opened[node] or within[node] >= _VISITED
    opened[-1] = True
    shown = opened[parents]
    is_tip = shown & ~opened[:-1]

    def holders(voters: Voters, nodes: np.ndarray) -> np.ndarray:
        table = voters.having(backbone[nodes] | wanderer, kept, pruned)
        table[~is_tip[nodes]] &= voters.having(backbone[nodes[~is_tip[nodes]]], kept, pruned)
        return table

    nodes = np.flatnonzero(shown & (within > 0))
    likely = holders(some, nodes) @ some.weights
    nodes = nodes[np.argsort(-likely, kind="stable")[: min(np.count_nonzero(likely), _MOST_PLACES)]]
    table = holders(everyone, nodes)
    shares = table @ weights / weights.sum()
    order = np.argsort(-shares, kind="stable")[: np.count_nonzero(shares >= _SELDOM)]
    tips, clades, places = backbone[is_tip], backbone[opened[:-1]], backbone[nodes[order]]
    return Attachments(wanderer, tips, clades, places, shares[order], table[order])


def nested(clades: np.ndarray) -> np.ndarray:
    """For compatible clades, largest first, the smallest that holds each one, or -1."""
    parents, holder = np.empty(len(clades), np.int64), np.full(clades.shape[1], -1)
    for row, clade in enumerate(clades):
        parents[row] = holder[clade.argmax()]
        holder[clade] = row
    return parents

"""Why is this branch weak? For any branch of any tree on the same taxa."""

from dataclasses import dataclass

import numpy as np

from treesets.analysis.clade_names import capitalised
from treesets.analysis.disputes import sentences
from treesets.analysis.disputes.attachments import trace_wanderers
from treesets.analysis.disputes.contested import conflicts, sides_of
from treesets.analysis.disputes.dispute import Dispute
from treesets.analysis.disputes.question import BULK
from treesets.analysis.disputes.reference import Reference
from treesets.analysis.disputes.results import Disputes
from treesets.analysis.disputes.split_holders import can_tell, summary_branch
from treesets.analysis.disputes.stances import stances
from treesets.analysis.group_names import Phrase
from treesets.runtime.errors import TreesetsError, counted, percent
from treesets.trees.splits import split_index
from treesets.trees.tree import Tree, taxon_key

_RAREST_RIVAL = 0.01
_RIVALS_A_TAXON = 10  # bounds the search: of the splits that frequent, only the commonest are tried


@dataclass(frozen=True, eq=False)
class BranchReport:
    has: np.ndarray
    against: np.ndarray
    """For each tree, whether it has the branch, and whether it contradicts it."""
    support: float
    opposed: float
    """The shares of those trees. The rest leave the place unresolved."""
    disputes: tuple[Dispute, ...]
    """Those that hold the branch or a split that conflicts with it."""
    wanderers: tuple[str, ...]
    """The taxon without which it is well supported, if there is one."""
    text: Phrase


def explain_branch(found: Disputes, tree: Tree, node: int) -> BranchReport:
    """Judge the branch above a node by the trees of `found`. Taxa not in `tree` are ignored."""
    reference, trees = found.reference, found.trees
    if not 0 <= node < len(tree):
        raise TreesetsError(f"The tree's nodes run from 0 to {len(tree) - 1}, not to {node}.")
    side, among = (_mask(reference, tree, below) for below in (node, 0))
    if not reference.rooted and side.sum() > BULK * among.sum():
        side = among & ~side
    if side.sum() < 2 or side.sum() == among.sum():
        has = np.ones(len(trees), bool)
        return BranchReport(has, ~has, 1, 0, (), (), Phrase() + "Every tree has this branch.")
    tells = np.ones(len(trees), bool) if found.same_taxa else can_tell(trees, tree, node)
    stance = stances(trees, np.arange(len(trees)), side[None], (among & ~side)[None], found.rooted)
    has, against = stance.has[:, 0] & tells, stance.against[:, 0] & tells
    if not (total := trees.weights[tells].sum()):
        text = Phrase() + "No tree has the taxa to tell whether this branch is right."
        if (among & ~side).sum() == 1:
            text = Phrase() + "This branch only marks the root, which is ignored where taxa differ."
        return BranchReport(has, against, 0, 0, (), (), text)
    support, opposed = (float(trees.weights[which].sum() / total) for which in (has, against))

    text = capitalised(reference.name(side, ~among, in_sentence=True))
    text += f" is {sentences.a_group(reference)} in {percent(support)} of "
    text += f"{sentences.the_trees(~tells)}."
    if (unresolved := 1 - support - opposed) > 1e-9:
        verb = f"{percent(opposed)} contradict it" if opposed else "None contradicts it"
        text += f" {verb[0].upper()}{verb[1:]}, and {percent(unresolved)} leave it unresolved."
    if silent := int((~tells).sum()):
        text += f" {counted(silent, 'more tree')} cannot tell, for lack of taxa."
    if opposed and found.same_taxa:
        text += " " + _strongest_rival(reference, side, among)
    wanderers: tuple[str, ...] = ()
    if found.search and opposed >= found.min_frequency and among.sum() == len(reference.order):
        relief = found.search.weakest_link(side)
        if relief is not None:
            wandering = trace_wanderers(reference, side[None], np.array([support]), relief)
            wanderers = tuple(trees.taxa[taxon] for taxon in np.flatnonzero(wandering.left_out))
            text += " " + sentences.the_gain(reference, side[None], wandering)
    disputes = tuple(dispute for dispute in found if _touches(dispute, side, among))
    if len(disputes) == 1 and disputes[0].cause == "wanderer" and not wanderers:
        text += " " + disputes[0].sentence
    if disputes:
        text += f" See {sentences.disputes_numbered([d.number for d in disputes])}."
    return BranchReport(has, against, support, opposed, disputes, wanderers, text)


def _mask(reference: Reference, tree: Tree, node: int) -> np.ndarray:
    mask = np.zeros(len(reference.present), bool)
    mask[[reference.trees.taxon_id(tree.taxa[taxon]) for taxon in tree.clade(node)]] = True
    return mask & reference.present


def _rivals_among(
    reference: Reference, sides: np.ndarray, side: np.ndarray, among: np.ndarray
) -> np.ndarray:
    return conflicts(sides & among, side[None], among.sum(), reference.rooted)[:, 0]


def _touches(dispute: Dispute, side: np.ndarray, among: np.ndarray) -> bool:
    reference, sides = dispute.question.reference, dispute.question.sides & among
    same = (sides == side).all(axis=1)
    if not reference.rooted:
        same |= (sides == among & ~side).all(axis=1)
    return bool(same.any() or _rivals_among(reference, sides, side, among).any())


def _strongest_rival(reference: Reference, side: np.ndarray, among: np.ndarray) -> Phrase:
    trees, rooted = reference.trees, reference.rooted

    def commonest() -> np.ndarray:
        index = split_index(trees, rooted)
        frequencies = index.counts() / trees.weights.sum()
        ids = np.flatnonzero(frequencies >= _RAREST_RIVAL)
        ids = ids[np.argsort(-frequencies[ids], kind="stable")]
        return sides_of(index, ids[: _RIVALS_A_TAXON * len(trees.taxa)], len(trees.taxa))

    sides = trees.derived(("commonest splits", rooted), commonest)
    rivals = sides[_rivals_among(reference, sides, side, among)][:1] & among
    if not len(rivals):
        return Phrase() + "Each of its rivals is rare."
    has = stances(trees, np.arange(len(trees)), rivals, among & ~rivals, rooted).has[:, 0]
    one, other = (
        reference.name(rivals[0] & half, ~among, in_sentence=True) for half in (side, ~side)
    )
    share = percent(trees.weights @ has / trees.weights.sum())
    return "Its strongest rival puts " + one + " with " + other + f", in {share}."


def explain_taxa(found: Disputes, names: frozenset[str], drawn_rooted: bool) -> BranchReport:
    """Judge the branch that parts these taxa from the rest, even if the consensus lacks it."""
    taxa = found.reference.order
    within = np.array([taxon_key(found.trees.taxa[taxon]) in names for taxon in taxa])
    side, rest = taxa[within], taxa[~within]
    if not len(side):
        raise TreesetsError("The trees no longer have the taxa of this branch.")
    if found.rooted and not drawn_rooted and len(rest) > 1:
        # The consensus is then hung from anywhere, so the clade may be on either side.
        index = split_index(found.trees, True)
        if index.find(np.sort(side)) < 0 <= index.find(np.sort(rest)):
            side, rest = rest, side
    mask = np.isin(np.arange(len(found.trees.taxa)), side)
    if not found.same_taxa:  # as `split_holders` counts them for the colours
        if branch := summary_branch(found.trees, mask):
            return explain_branch(found, *branch)
    elif (node := int(found.reference.nodes_of(mask[None])[0])) >= 0:
        return explain_branch(found, found.consensus, node)
    parents = [-1, 0, *[1] * len(side), *[0] * len(rest)]
    tree = Tree.from_parents(parents, [-1, -1, *side, *rest], found.trees.taxa)
    return explain_branch(found, tree, int(np.flatnonzero(tree.taxon_ids < 0)[1]))

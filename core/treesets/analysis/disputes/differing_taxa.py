"""Disputes among trees that differ in their taxa, such as gene trees.

Few such trees could speak to a wide dispute, so each branch of their internode summary is taken
alone, and judged as in gene concordance. A tree that cannot tell is counted apart.

A deep branch has large groups around it, and in most genes some taxon strays from one of them. Such
a gene has none of the three splits, though it may be clear about the question. Where many genes are
like that, each counts for the answer that more than half of its quartets give.

Two groups count as sisters in a gene if together they are a clade there, even if neither is one on
its own.
"""

from dataclasses import replace

import numpy as np

from treesets.analysis.disputes.contested import is_contested
from treesets.analysis.disputes.gene_dispute import (
    PAIRS,
    Branch,
    BranchQuestion,
    GeneDispute,
    Summary,
)
from treesets.analysis.disputes.gene_wanderers import GeneWanderer, find_wanderers
from treesets.analysis.disputes.question import MOST, Votes
from treesets.analysis.disputes.stances import stances
from treesets.analysis.support.concordance import Concordance, Slice, find_concordance
from treesets.analysis.support.quartet_shares import four_groups, quartet_shares
from treesets.consensus_methods.chosen_trees import TOLERANCE
from treesets.consensus_methods.genes.internode import (
    collapsed,
    counting_trees,
    resolved_summary,
    with_concordance,
)
from treesets.runtime import progress
from treesets.trees.tree_set import TreeSet

_TASK = "Finding disputes"


def gene_disputes(
    trees: TreeSet, min_frequency: float, seed: int, runs: dict[str, np.ndarray]
) -> tuple[Summary, list[GeneDispute], int]:
    """The summary, its disputes in order, and how many branches are weak but unopposed."""
    counting = counting_trees(trees)
    tree = resolved_summary(trees).tree
    genes = find_concordance(trees, tree)
    judged = _judge_branches(genes)
    shares = np.append([branch.shares[0] for branch, _ in judged], 1)
    firm = collapsed(tree, shares[genes.branch_of] < min_frequency - TOLERANCE)
    summary = Summary(trees, with_concordance(trees, counting, firm))

    wanderers = find_wanderers(trees, seed)
    homes = {_home(each, judged): each for each in wanderers[::-1]}
    blamed = _to_blame(trees, wanderers, judged)
    disputes, unopposed = [], 0
    for index, (branch, votes) in enumerate(judged):
        order = np.argsort(-branch.shares, kind="stable")
        kept = order[is_contested(branch.shares[order], min_frequency)]
        if index in homes and not len(kept):
            kept = order[:1]
        elif not len(kept):
            continue
        elif index not in homes and not votes[kept].opposed(trees.weights, min_frequency):
            unopposed += 1
            continue
        question = BranchQuestion(summary, votes[kept], branch)
        cause = "rivals" if question.is_simple else "unresolved"
        alike = np.zeros(len(kept), bool)
        dispute = GeneDispute(0, cause, question, min_frequency, runs, alike, branch=branch)
        if wanderer := homes.get(index) or blamed.get(index):
            follows = None if index in homes else -1
            dispute = replace(dispute, cause="wanderer", wanderer=wanderer, follows=follows)
        disputes.append(dispute)
    return summary, _numbered(disputes), unopposed


def _judge_branches(genes: Concordance) -> list[tuple[Branch, Votes]]:
    trees, counts = genes.trees, genes.counts
    decisive = counts[:, : Slice.NO_INFORMATION].sum(axis=1)
    groups = four_groups(genes.tree, genes.branches.groups)
    quartets = quartet_shares(trees, groups, genes.slices)
    judged = []
    for index, slices in enumerate(genes.slices.T):
        progress.report(_TASK, index, len(groups))
        absent, four = slices == Slice.NO_INFORMATION, groups[index] == np.arange(4)[:, None]
        has, by_quartets = slices[:, None] == np.arange(3), quartets[:, index] > 0.5
        # A gene with a polytomy at the branch has no resolved quartet there.
        undecided = ~absent & ~has.any(axis=1) & (quartets[:, index].sum(axis=1) <= 0.5)
        astray = counts[index, Slice.OTHER] - trees.weights @ undecided
        resolved, total = decisive[index] - trees.weights @ undecided, decisive[index] or 1
        if allows_strays := bool(astray > (1 - MOST) * resolved):
            has = by_quartets
        shares, runner_up = trees.weights @ has / total, np.sort(trees.weights @ by_quartets)[1]
        sides, everyone = four[np.array(PAIRS)].any(axis=1), four.any(axis=0)
        sides = np.where(
            2 * sides.sum(axis=1, keepdims=True) > everyone.sum(), everyone ^ sides, sides
        )
        has_root, unequal = bool(genes.nodes[index] == 1), bool(genes.unequal[index])
        branch = Branch(
            four, has_root, shares, allows_strays, counts[index], unequal, runner_up / total
        )
        judged.append((branch, Votes(sides, shares, has, np.tile(undecided[:, None], 3), absent)))
    return judged


def _home(wanderer: GeneWanderer, judged: list[tuple[Branch, Votes]]) -> int:
    """The branch under which to tell of it: the weakest that has it as one of its groups."""
    taxa = wanderer.attachments.wanderer

    def merit(index: int) -> tuple[bool, bool, float]:
        branch, votes = judged[index]
        beside = (branch.groups == taxa).all(axis=1).any()
        return bool(votes.absent.all()), not beside, branch.shares[0]

    return min(range(len(judged)), key=merit)


def _to_blame(
    trees: TreeSet, wanderers: list[GeneWanderer], judged: list[tuple[Branch, Votes]]
) -> dict[int, GeneWanderer]:
    """By branch, the first wanderer without which at least half of the doubt about it goes."""
    blamed: dict[int, GeneWanderer] = {}
    told = [index for index, (_, votes) in enumerate(judged) if trees.weights[~votes.absent].any()]
    for wanderer in wanderers:
        if not (asked := [index for index in told if index not in blamed]):
            break
        left = np.array([judged[index][0].groups for index in asked])
        left &= ~wanderer.attachments.wanderer
        near, far = left[:, 0] | left[:, 1], left[:, 2] | left[:, 3]
        found = stances(trees, np.arange(len(trees)), near, far, False)
        for index, has in zip(asked, found.has.T, strict=True):
            branch, tells = judged[index][0], ~judged[index][1].absent
            doubt = 1 - np.average(has[tells], weights=trees.weights[tells])
            if doubt <= (1 - branch.shares.max()) / 2:
                blamed[index] = wanderer
    return blamed


def _numbered(disputes: list[GeneDispute]) -> list[GeneDispute]:
    """A wanderer ranks with the most important of its disputes, and the others follow it."""
    importance = {id(each): each.question.importance for each in disputes}
    homes = {each.wanderer: each for each in disputes if each.wanderer and not each.follows}
    for each in disputes:
        if each.wanderer in homes:
            home = id(homes[each.wanderer])
            importance[home] = max(importance[home], each.question.importance)
    ranked = sorted(disputes, key=lambda each: (-importance[id(each)], bool(each.follows)))
    numbers = {each.wanderer: n for n, each in enumerate(ranked, 1) if not each.follows}
    return [
        replace(each, number=number, follows=each.follows and numbers.get(each.wanderer))
        for number, each in enumerate(ranked, 1)
    ]

"""Find the disputes of a set of trees, give each its cause, and rank them."""

from dataclasses import replace

import numpy as np

from treesets.analysis.burn_in import in_burn_in
from treesets.analysis.convergence.chance import compare_runs
from treesets.analysis.disputes.causes import with_cause
from treesets.analysis.disputes.contested import (
    MIN_FREQUENCY,
    check_settings,
    contested_splits,
    is_contested,
)
from treesets.analysis.disputes.differing_taxa import gene_disputes
from treesets.analysis.disputes.dispute import Dispute
from treesets.analysis.disputes.question import Question, Votes
from treesets.analysis.disputes.reference import GreedyReference, Reference
from treesets.analysis.disputes.results import Disputes
from treesets.analysis.disputes.stances import stances
from treesets.analysis.disputes.wanderers import WandererSearch
from treesets.analysis.linked_splits import linked_groups
from treesets.io.objects.accepting import TreesLike, as_trees
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError, counted
from treesets.trees.common_taxa import check_taxa_choice, comparable_trees, fewest_taxa
from treesets.trees.guessed_roots import counts_clades
from treesets.trees.pruning import census
from treesets.trees.tree_set import TreeSet

_TASK = "Finding disputes"
_FEWEST_IN_RUN = 5  # fewer trees cannot differ beyond chance, as in a folder of one-tree files


def find_disputes(
    trees: TreesLike,
    *,
    min_frequency: float = MIN_FREQUENCY,
    rooted: bool | None = None,
    taxa: str | None = None,
    seed: int = 0,
) -> Disputes:
    """Say what the trees disagree about, what the rival answers are, and why.

    Parameters
    ----------
    trees : TreeSet or what `as_trees` takes
        Their weights count, and their runs are compared. A burn-in gets a warning.
    min_frequency : float
        A split is contested if its frequency lies between this and 1 minus this. A dispute is a
        connected group of contested splits, two being joined if they conflict.
    rooted : bool, optional
        Use clades in place of splits. The default does so if every tree is rooted.
    taxa : {"common"}, optional
        Prune trees that differ in their taxa to those that all have. Otherwise each branch of their
        internode summary is taken alone, and judged by the trees that have the taxa to tell.
    seed : int
        Decides which trees choose the wanderers, and which check them.

    Returns
    -------
    Disputes
        A sequence of `Dispute`, the most important first, with the `consensus` that they lie on.
        Each has a `number`, `cause`, `sentence`, `splits`, `pieces`, `alternatives`, `wanderers`
        and `linked`, and in `choices` the alternative of each tree.

    Examples
    --------
    >>> import treesets
    >>> trees = treesets.read("examples/snails.run1.t", burnin=0.25)
    >>> first = treesets.find_disputes(trees)[0]
    >>> first.cause, first.wanderers
    ('wanderer', ('Orovitrina_dubia',))
    """
    trees = as_trees(trees)
    found = search_disputes(trees, min_frequency=min_frequency, rooted=rooted, taxa=taxa, seed=seed)
    if found.caution:
        progress.warn(found.caution)
    return found


def search_disputes(
    trees: TreeSet,
    *,
    min_frequency: float = MIN_FREQUENCY,
    rooted: bool | None = None,
    taxa: str | None = None,
    seed: int = 0,
) -> Disputes:
    """As `find_disputes`, for a caller that tells of a burn-in itself."""
    check_taxa_choice(taxa)
    check_settings(trees, min_frequency)
    if taxa != "common" and not census(trees).same_taxa:
        return _branch_by_branch(
            trees, min_frequency, bool(trees.rooted.all()) if rooted is None else rooted, seed
        )
    rooted = counts_clades(trees, rooted)
    too_few = "Without --taxa common, each branch is judged by the trees that have its taxa."
    return _on_same_taxa(
        comparable_trees(trees, taxa, rooted=rooted, if_too_few=too_few),
        min_frequency,
        rooted,
        seed,
    )


def _on_same_taxa(trees: TreeSet, min_frequency: float, rooted: bool, seed: int) -> Disputes:
    contested = contested_splits(trees, rooted, min_frequency)
    reference = GreedyReference(trees, min_frequency, rooted)
    left_open, absent = _left_open(reference, contested.sides), np.zeros(len(trees), bool)
    votes = Votes(contested.sides, contested.frequencies, contested.table, left_open, absent)
    groups = [
        g for g in contested.groups if len(g) > 1 or votes[g].opposed(trees.weights, min_frequency)
    ]
    questions = [Question(reference, votes[group]) for group in groups]

    runs = _runs(trees)
    runs_differ = np.zeros(len(votes.sides), bool)
    if runs and groups:
        runs_differ = compare_runs(votes.has.T, list(runs.values()), trees.weights).beyond_chance
    early = in_burn_in(trees)
    settled, held, lasting = trees, votes.has, np.ones(len(votes.sides), bool)
    if early.any():
        settled, held = trees[~early], votes.has[~early]
        lasting = is_contested(held.mean(axis=0), min_frequency)
    ranks = [
        (not lasting[group].any(), not runs_differ[group].any(), -question.importance)
        for group, question in zip(groups, questions, strict=True)
    ]
    order = sorted(range(len(groups)), key=ranks.__getitem__)
    groups, questions = [groups[i] for i in order], [questions[i] for i in order]

    links = linked_groups(held, groups, settled, seed)
    search = WandererSearch(reference, min_frequency, seed)
    disputes = []
    first_with: dict[frozenset[str], int] = {}
    for index, (group, question) in enumerate(zip(groups, questions, strict=True)):
        progress.report(_TASK, index, len(groups))
        dispute = Dispute(
            index + 1,
            "unresolved",
            question,
            min_frequency,
            runs,
            runs_differ[group],
            linked=tuple(other + 1 for other in links[index]),
            only_burn_in=not lasting[group].any(),
        )
        dispute = with_cause(dispute, search)
        if dispute.cause == "wanderer":
            first = first_with.setdefault(frozenset(dispute.wanderers), dispute.number)
            dispute = replace(dispute, follows=first if first < dispute.number else None)
        disputes.append(dispute)
    unopposed = len(contested.groups) - len(groups)
    return Disputes(tuple(disputes), reference, search, min_frequency, unopposed, int(early.sum()))


def _branch_by_branch(trees: TreeSet, min_frequency: float, rooted: bool, seed: int) -> Disputes:
    taxa = census(trees)
    if taxa.leaves.max() < fewest_taxa(rooted=False):
        raise TreesetsError(
            "The trees differ in their taxa, and none has the four that a dispute needs."
        )
    words = (
        "The trees differ in their taxa, so each branch of their internode summary is judged "
        "alone, by the trees that can tell. Links and differences between runs are not looked for."
    )
    if len(taxa.common) >= fewest_taxa(rooted):
        shared = counted(len(taxa.common), "taxon", "taxa")
        words += f" For those, --taxa common prunes the trees to the {shared} that they all have."
    progress.note(words)
    summary, disputes, unopposed = gene_disputes(trees, min_frequency, seed, _runs(trees))
    early = int(in_burn_in(trees).sum())
    return Disputes(tuple(disputes), summary, None, min_frequency, unopposed, early)


def _left_open(reference: Reference, sides: np.ndarray) -> np.ndarray:
    """bool, trees by splits. Only trees with polytomies need looking at."""
    left_open = np.zeros((len(reference.trees), len(sides)), bool, order="F")
    chosen = np.flatnonzero(reference.polytomous)
    if len(chosen) and len(sides):
        has, against = stances(reference.trees, chosen, sides, ~sides, reference.rooted)
        left_open[chosen] = ~(has | against)
    return left_open


def _runs(trees: TreeSet) -> dict[str, np.ndarray]:
    """The trees of each run that is large enough, if there are two or more such."""
    sizes = np.bincount(trees.run_ids, trees.weights > 0)
    runs: dict[str, np.ndarray] = {}
    for run in np.flatnonzero(sizes >= _FEWEST_IN_RUN).tolist():
        name = trees.runs[run].name
        runs[f"{name} ({run + 1})" if name in runs else name] = np.flatnonzero(trees.run_ids == run)
    return runs if len(runs) > 1 else {}

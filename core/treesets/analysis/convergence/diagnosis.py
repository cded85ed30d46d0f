"""Have the runs converged? Split frequencies, distance traces and ESS, with a verdict."""

from typing import Any

import numpy as np

from treesets.analysis.burn_in import settling_numbers
from treesets.analysis.chains import chain_evidence
from treesets.analysis.convergence.ess import FEWEST_TREES, Mixing, mixing, most_at_once
from treesets.analysis.convergence.frequencies import split_frequencies
from treesets.analysis.convergence.results import Chain, Diagnosis
from treesets.analysis.convergence.suspect_splits import (
    compare_splits,
    slow_splits,
)
from treesets.analysis.median_tree import median_tree
from treesets.analysis.settled import BurnIn
from treesets.io.objects.accepting import TreesLike, as_trees
from treesets.metrics.budget import distances_within_budget
from treesets.metrics.engine.matrix import Distances
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError, counted, listing
from treesets.trees.burn_in import find_burn_in
from treesets.trees.common_taxa import comparable_trees
from treesets.trees.guessed_roots import counts_clades
from treesets.trees.splits import split_index
from treesets.trees.tree_set import TreeSet


def diagnose(
    trees: TreesLike,
    metric: str = "rf",
    *,
    min_frequency: float = 0.1,
    rooted: bool | None = None,
    distances: Distances | None = None,
    chain: bool | None = None,
    all_pairs: bool = False,
    **options: Any,
) -> Diagnosis:
    """Compare the runs of a set, one for each file read, or the two halves of a single run.

    Parameters
    ----------
    trees : TreeSet or what `as_trees` takes
        Each run in the order of sampling. A burn-in that was left in gets a warning.
    metric : str
        The distance for the traces and the effective sample size (ESS).
    min_frequency : float
        The average standard deviation of split frequencies (ASDSF) counts the splits that are this
        frequent in some run.
    rooted : bool, optional
        Count clades in place of splits. By default, if every tree is rooted.
    distances : Distances, optional
        Those between these trees, if they are at hand.
    chain : bool, optional
        Whether the runs are MCMC chains. By default, their files and trees decide.
    all_pairs : bool
        Measure every pair of trees even where that takes long. By default the ESS then comes from
        a few hundred trees at a time.
    **options
        Passed to `treesets.distances`. Trees that differ in their taxa need `taxa="common"`.

    Returns
    -------
    Diagnosis
        With a `verdict`, the `assumption` behind it, the `asdsf`, the `worst` splits, each run's
        `ess` in `chains`, and `summary()`.

    Examples
    --------
    >>> import treesets
    >>> files = "examples/snails.run1.t", "examples/snails.run2.t"
    >>> found = treesets.diagnose(treesets.read(*files, burnin=0.25))
    >>> len(found.chains), round(found.asdsf, 3)
    (2, 0.109)
    """
    trees = as_trees(trees)
    if not 0 <= min_frequency <= 1:
        raise TreesetsError(f"The minimum frequency must be from 0 to 1, not {min_frequency}.")
    if distances is not None and len(distances) != len(trees):
        raise TreesetsError(
            f"The distances are for {counted(len(distances), 'tree')}, not for {len(trees):,}."
        )
    runs = _runs(trees)
    rooted = counts_clades(trees, rooted)
    evidence = list(chain_evidence(trees).values())  # before pruning, which hides gene trees
    if chain is not None:
        evidence = [e._replace(is_chain=chain, reason="you said so", stated=True) for e in evidence]
    trees = _on_one_taxon_set(trees, options.pop("taxa", None), rooted)
    if distances is None:
        client = options.pop("client", None)
        distances = distances_within_budget(
            trees, metric, options, client=client, all_pairs=all_pairs
        )
    if most := most_at_once(distances, len(runs)):
        progress.note(
            f"To save time, each ESS comes from up to {most} trees at a time, so it is rougher. "
            "To measure every pair of trees, use --all-pairs."
        )
    names, groups = [name for name, _ in runs], [members for _, members in runs]
    if len(runs) == 1:
        names, groups = ["First half", "Second half"], np.array_split(groups[0], 2)
    reference = median_tree(distances, np.arange(len(trees)), trees.weights)
    trace = distances.block(np.arange(len(trees)), np.array([reference]))[:, 0].astype(np.float64)
    chains = [
        Chain(name, run, trace[run], _mixing(trees, distances, name, run, most), signs)
        for (name, run), signs in zip(runs, evidence, strict=True)
    ]
    frequencies = split_frequencies(trees, groups, min_frequency, rooted)
    comparison = compare_splits(trees, split_index(trees, rooted), frequencies.splits, groups)
    found = Diagnosis(
        trees,
        chains,
        names,
        frequencies,
        rooted,
        reference,
        metric,
        distances.title,
        distances.unit,
        comparison,
        slow_splits(comparison, groups),
        most,
    )
    if found.burn_in:
        _warn_of_burn_in(trees, found.burn_in)
    found.worst  # noqa: B018 - a window must not work them out while it draws
    return found


def _runs(trees: TreeSet) -> list[tuple[str, np.ndarray]]:
    if not len(trees):
        raise TreesetsError("There are no trees to diagnose.")
    runs = [
        (trees.runs[r].name, np.flatnonzero(trees.run_ids == r)) for r in np.unique(trees.run_ids)
    ]
    if short := [name for name, members in runs if len(members) < 2]:
        raise TreesetsError(
            f"Convergence is judged on a chain of trees, but there is only one in {listing(short)}."
        )
    if len(runs) == 1 and np.ptp(trees.weights):
        raise TreesetsError(
            f"The trees of {runs[0][0]} have weights, so they summarise a sample and are not a "
            "chain. Give the files of sampled trees, such as the .t files of MrBayes."
        )
    return runs


def _on_one_taxon_set(trees: TreeSet, taxa: str | None, rooted: bool) -> TreeSet:
    """Split frequencies can be compared only if every tree could have every split."""
    return comparable_trees(
        trees,
        None if taxa == "pairwise" else taxa,
        rooted=rooted,
        remedy="Split frequencies need the same taxa in every tree: "
        "use --taxa common to prune all trees to the {shared} that they all have.",
        if_too_few="Convergence cannot be judged on so few.",
    )


def _warn_of_burn_in(trees: TreeSet, burn_in: BurnIn) -> None:
    counts = find_burn_in(trees)
    for run, settled in settling_numbers(trees).items():
        last = trees.numbers[trees.run_ids == run][counts[run] - 1]
        progress.warn(
            f"Up to tree {last:,}, {trees.runs[run].name} lies far from its later trees, and it "
            f"settles at tree {settled:,}. That looks like burn-in, which "
            f"--burnin {burn_in.option} drops."
        )


def _mixing(
    trees: TreeSet, distances: Distances, name: str, run: np.ndarray, most: int | None
) -> Mixing | None:
    if np.ptp(trees.weights[run]):
        progress.warn(f"The trees of {name} have weights, so they are not a chain and get no ESS.")
        return None
    if len(run) < FEWEST_TREES:
        progress.warn(f"{name} has fewer than {FEWEST_TREES} trees, too few for an ESS.")
    return mixing(distances, run, most)

"""Have the runs converged? Split frequencies, distance traces and ESS, with a verdict."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from treesets.analysis.burn_in import find_burn_in, settling_numbers
from treesets.analysis.chains import ChainEvidence, chain_evidence
from treesets.analysis.convergence import wording
from treesets.analysis.convergence.chance import RunComparison
from treesets.analysis.convergence.ess import FEWEST_TREES, Mixing, mixing, most_at_once
from treesets.analysis.convergence.frequencies import SplitFrequencies, split_frequencies
from treesets.analysis.convergence.suspect_splits import (
    SuspectSplit,
    compare_splits,
    slow_splits,
    worst_splits,
)
from treesets.analysis.median_tree import median_tree
from treesets.analysis.settled import BurnIn, describe_burn_in
from treesets.consensus_methods.summarising import consensus
from treesets.io.objects.accepting import TreesLike, as_trees
from treesets.metrics.budget import distances_within_budget
from treesets.metrics.engine.matrix import Distances
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError, counted, listing
from treesets.runtime.notebook import Pictured, Tabular
from treesets.trees.common_taxa import comparable_trees
from treesets.trees.guessed_roots import counts_clades
from treesets.trees.splits import split_index
from treesets.trees.tree import Tree
from treesets.trees.tree_set import TreeSet


@dataclass(frozen=True, eq=False)
class Chain:
    """One run's trees, in the order in which they were sampled."""

    name: str
    """The run's name."""
    trees: np.ndarray
    """Indices in the tree set."""
    trace: np.ndarray
    """Each tree's distance from the reference tree."""
    mixing: Mixing | None
    evidence: ChainEvidence
    """Whether it was taken for a Markov chain at all."""

    @property
    def ess(self) -> float | None:
        """The effective sample size of its trees, unless they are too few or all the same."""
        return None if self.mixing is None else self.mixing.ess


@dataclass(frozen=True, eq=False)
class Diagnosis(Pictured, Tabular):
    """Whether runs have converged: the result of `diagnose`."""

    trees: TreeSet
    """Those that were judged."""
    chains: list[Chain] = field(repr=False)
    """One for each run."""
    compared: list[str]
    """What the rows of `frequencies` are: the runs, or the halves of the only run."""
    frequencies: SplitFrequencies = field(repr=False)
    rooted: bool
    """Whether clades were counted in place of splits."""
    reference: int
    """The index of the tree from which the traces are measured."""
    metric: str
    """The id of the metric behind the traces and the effective sample sizes."""
    metric_title: str
    """Its name in figures."""
    unit: str
    """Its unit."""
    comparison: RunComparison = field(repr=False)
    """The test of each split of `frequencies` against chance."""
    slow: np.ndarray = field(repr=False)
    """A mask of those of them that change too seldom for their frequency to be known."""
    ess_trees: int | None = None
    """If pairs were too dear for more, how many trees of a run were compared at a time."""

    @property
    def asdsf(self) -> float | None:
        """The average standard deviation of split frequencies."""
        return self.frequencies.asdsf

    def taxa_of(self, split: int) -> list[str]:
        """The taxa of a clade, or those on the smaller side of a split."""
        return [self.trees.taxa[t] for t in split_index(self.trees, self.rooted).members(split)]

    @property
    def noun(self) -> str:
        return "clade" if self.rooted else "split"

    @property
    def least_ess(self) -> float | None:
        """The smallest effective sample size of any run."""
        return min((chain.ess for chain in self.chains if chain.ess is not None), default=None)

    @property
    def weighted(self) -> bool:
        return any(np.ptp(self.trees.weights[chain.trees]) for chain in self.chains)

    @property
    def is_chain(self) -> bool:
        """Whether advice about chains applies: one run is a chain, and none says that it is not."""
        found = [chain.evidence for chain in self.chains]
        return any(e.is_chain for e in found) and all(e.is_chain or not e.stated for e in found)

    @property
    def burn_in(self) -> BurnIn | None:
        return describe_burn_in(self.trees) if self.is_chain else None

    @property
    def suspect(self) -> np.ndarray:
        """A mask of the splits in trouble. Outside a chain, slowness alone is no fault."""
        matters = self.is_chain | (self.comparison.gaps > wording.WIDE_GAP)
        return self.comparison.beyond_chance | (self.slow & matters & (not self.weighted))

    @cached_property
    def consensus(self) -> Tree:
        """The greedy one, since a majority has neither of two splits that each fill one run."""
        return consensus(self.trees, "greedy", rooted=self.rooted)

    @cached_property
    def worst(self) -> list[SuspectSplit]:
        """The first few of the `suspect` splits."""
        if not self.suspect.any():
            return []
        index, splits = split_index(self.trees, self.rooted), self.frequencies.splits
        return worst_splits(index, splits, self.comparison, self.suspect, self.consensus)

    @property
    def verdict(self) -> str:
        """The finding in words."""
        return wording.verdict(self)

    @property
    def assumption(self) -> str:
        """Whether the runs were taken for chains, and why."""
        return wording.assumption(self)

    def summary(self) -> dict[str, Any]:
        """Plain values, fit for JSON. None stands for what could not be estimated.

        - `verdict` and `assumption` are as printed, and `burn_in` is as for a map.
        - `trees`, `taxa`, `metric`, `rooted`, `min_frequency` and the number of counted `splits`
          say what was judged, and `compared` whether as "runs" or as "halves".
        - `asdsf`, `max_sdsf` and `min_ess` are over all runs. `pairs` has the `asdsf` of each two.
        - `splits_beyond_chance` is a count. `worst_splits` lists up to six, with `taxa`, `name`,
          `frequencies`, `ess`, `p_value`, `beyond_chance` and `in_consensus`.
        - `runs` has each `file`, its `trees`, `settles_at`, `ess`, its `mean_distance` from the
          median `reference_tree`, whether it is a `chain`, and the `evidence` for that.
        """
        found, deviations = self.frequencies, self.frequencies.deviations
        settled = settling_numbers(self.trees)
        return {
            "trees": len(self.trees),
            "taxa": len(self.trees.taxa),
            "metric": self.metric,
            "verdict": self.verdict,
            "asdsf": self.asdsf,
            "max_sdsf": float(deviations.max()) if len(deviations) else None,
            "min_ess": self.least_ess,
            "ess_trees": self.ess_trees,
            "assumption": self.assumption,
            "burn_in": self.burn_in and self.burn_in.summary(),
            "splits_beyond_chance": int(self.comparison.beyond_chance.sum()),
            "worst_splits": [split.summary() for split in self.worst],
            "compared": "halves" if len(self.chains) == 1 else "runs",
            "rooted": self.rooted,
            "min_frequency": found.minimum,
            "splits": len(found.splits),
            "reference_tree": self.trees.describe(self.reference),
            "runs": [
                {
                    "file": chain.name,
                    "trees": len(chain.trees),
                    "settles_at": settled.get(int(self.trees.run_ids[chain.trees[0]])),
                    "ess": chain.ess,
                    "mean_distance": float(chain.trace.mean()),
                    "chain": chain.evidence.is_chain,
                    "evidence": chain.evidence.reason,
                }
                for chain in self.chains
            ],
            "pairs": [
                {"runs": [self.compared[a], self.compared[b]], "asdsf": value}
                for (a, b), value in found.pairs().items()
            ],
        }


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

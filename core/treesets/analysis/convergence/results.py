"""What `diagnose` returns."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from treesets.analysis.burn_in import settling_numbers
from treesets.analysis.chains import ChainEvidence
from treesets.analysis.convergence import wording
from treesets.analysis.convergence.chance import RunComparison
from treesets.analysis.convergence.ess import Mixing
from treesets.analysis.convergence.frequencies import SplitFrequencies
from treesets.analysis.convergence.suspect_splits import (
    SuspectSplit,
    worst_splits,
)
from treesets.analysis.settled import BurnIn, describe_burn_in
from treesets.consensus_methods.summarising import consensus
from treesets.runtime.notebook import Pictured, Tabular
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

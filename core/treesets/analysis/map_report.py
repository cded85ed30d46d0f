"""Everything that `treesets map` found out, with its headline and its summary.json."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from treesets.analysis.axis_splits import AxisSplits
from treesets.analysis.burn_in import settling_numbers
from treesets.analysis.disputes.dispute import Dispute
from treesets.analysis.disputes.results import Disputes
from treesets.analysis.groups import Group
from treesets.analysis.islands import Islands
from treesets.analysis.map_advice import dispute_lines, instead
from treesets.analysis.map_settings import MapSettings
from treesets.analysis.reference_places import summaries
from treesets.analysis.references import ReferenceTree
from treesets.analysis.rogue_drops import Drop
from treesets.analysis.rogues import Rogues
from treesets.analysis.settled import (
    BurnIn,
    describe_burn_in,
    of_settled,
)
from treesets.analysis.tree_clusters import TreeClusters
from treesets.consensus_methods.summarising import resolution
from treesets.embedding import quality
from treesets.embedding.mapping import Embedding
from treesets.io.tables.scores import Scores
from treesets.metrics.engine.matrix import Distances
from treesets.metrics.engine.sampled import SampledDistances
from treesets.providers.registry import provider
from treesets.runtime.errors import counted
from treesets.runtime.notebook import Pictured, Tabular
from treesets.trees.pruning import census
from treesets.trees.tree import Tree
from treesets.trees.tree_set import TreeSet

FORMAT = 1
"""Of every summary.json. It rises only if a key goes or changes its meaning."""


@dataclass(frozen=True, eq=False)
class MapReport(Pictured, Tabular):
    """All that `treesets map` finds: the result of `map_trees`."""

    settings: MapSettings
    trees: TreeSet
    """As mapped, without the taxa in `dropped`."""
    dropped: tuple[str, ...]
    """The taxa that were pruned first."""
    scores: Scores | None
    colour: str
    distances: Distances
    """Between the trees."""
    embedding: Embedding
    """The map itself."""
    quality: quality.Quality
    """How far it can be trusted."""
    stresses: dict[int, float]
    """By number of dimensions."""
    trails: list[np.ndarray]
    tree: Tree
    """The consensus or, where the trees differ in their taxa, their internode summary."""
    tree_title: str
    clusters: TreeClusters
    """Each tree's cluster."""
    cluster_groups: list[Group]
    """A description of each cluster."""
    islands: Islands | None
    """None unless they were asked for."""
    island_groups: list[Group]
    """A description of each island."""
    axis_splits: AxisSplits | None
    """The splits that change along each axis."""
    rogues: Rogues | None
    """The taxa that wander most."""
    drops: Sequence[Drop] = ()
    """The steps that `drop_rogues` took."""
    next_drop: Drop | None = None
    """What it would take first, if it was not given and that gains much."""
    disputes: Disputes | None = None
    """As `treesets disputes` numbers them."""
    dispute: Dispute | None = None
    """The one on whose splits alone the `distances` were measured."""
    random_points: np.ndarray | None = None
    """The places of any random trees, which count in the stress and in nothing else."""
    against_random: str = ""
    """How tight the set is beside those, in words."""
    chosen_dispute: Dispute | None = None
    """The one that a window has chosen, to show in place of the leading ones."""
    references: Sequence[ReferenceTree] = ()
    """Their distances are also columns of the trees' metadata."""
    reference_points: np.ndarray | None = None
    """Their places, which were found once the trees had theirs."""
    column: str | None = None
    """The column that the colours show, if `colour` is "column"."""
    median: Tree | None = None
    """Only where the trees differ in their taxa. If they have no summary, it is the `tree` too."""
    sample: SampledDistances | None = None
    """The distances between the whole trees, if only a sample of them was measured."""

    @property
    def has_consensus(self) -> bool:
        return census(self.trees).same_taxa

    @property
    def burn_in(self) -> BurnIn | None:
        return describe_burn_in(self.trees)

    @property
    def sampling(self) -> str:
        """Which pairs were measured, and what was made of them. Empty if no distance is a guess."""
        return self.sample.sentences(mapped=not self.dispute) if self.sample else ""

    def headline(self) -> list[str]:
        """The main findings, a sentence each."""
        trees, about = self.trees, "about " if self.embedding.estimated else ""
        how = f" on dispute {self.dispute.label} alone" if self.dispute else ""
        lines = [
            *([self.burn_in.sentence] if self.burn_in else []),
            f"{counted(len(trees), 'tree')} of {len(trees.taxa):,} taxa, "
            f"mapped{how} with a stress of {about}{self.embedding.stress:.3f}.",
            f"{self.sampling} {self.sample.price}" if self.sample else "",
            self.quality.verdict,
            instead(self),
            self.against_random,
            *(each.sentence for each in self.references),
            self.clusters.sentence("the whole trees" if self.dispute else ""),
        ]
        if self.islands:
            lines.append(f"Found {self.islands.verdict}.")
        if self.next_drop:
            lines.append(of_settled(trees, self.next_drop.advice))
        return [*filter(None, lines), *dispute_lines(self)]

    def summary(self) -> dict[str, Any]:
        """The content of summary.json. A key that does not apply is None.

        - `format` is 1. It rises only if a key goes or changes its meaning.
        - `trees`, `taxa` and `dropped_taxa` say what was mapped. `runs` has each `file`, its
          `trees`, and in `settles_at` the number of the first tree after a burn-in.
        - `burn_in`, if one was left in, has its `trees`, the `settled_trees`, the `burnin` to give,
          and a `verdict`.
        - `metric`, `metric_options`, `differing_taxa`, `embedding`, `embedding_options`, `dims`,
          `seed`, `colour`, `colour_by`, `score`, `dispute` and `random_trees` are the choices that
          were used. The `colour` is "alternative" for one dispute alone, and from a window it may
          also be "selection", "split" or "none".
        - `stress` is from a sample of the pairs if `stress_estimated`. `stress_by_dimension` is
          that of metric MDS on up to 1,000 different trees.
        - `sampled_pairs`, if not all were measured, counts the `pairs`, those `measured`, the
          `pivots` and the `held_out` pairs. `estimate_error` is the relative error on the last.
        - `quality` has the fields that `assess` returns, and `look_instead` the advice for a poor
          map.
        - `consensus` has its `method`, and its `resolution` from 0 (a star) to 1.
        - `clusters`, `islands`, `axis_splits`, `rogue_taxa` and each of the `disputes` are the
          summaries of what `find_clusters`, `find_islands`, `explain_axes`, `find_rogues` and
          `find_disputes` return. The first two add those of their 100 largest `groups`.
        - `rogue_drops` lists the steps of `drop_rogues`, each with `taxa`, `support_before` and
          `support_after`. Without that option, `suggested_drop` is the first, if it gains 0.5 or
          more.
        - `references` has each one's `name`, `mean_distance` and `coordinates`.

        The file adds `files`, which lists the folder, and `positions`, for what was plotted along
        the chromosomes.
        """
        trees, settings = self.trees, self.settings
        metric = provider("metric", settings.metric)
        embedding = provider("embedding", self.embedding.method)
        per_run = np.bincount(trees.run_ids, minlength=len(trees.runs)).tolist()
        settled = settling_numbers(trees)
        return {
            "format": FORMAT,
            "trees": len(trees),
            "taxa": len(trees.taxa),
            "runs": [
                {"file": run.name, "trees": per_run[i], "settles_at": settled.get(i)}
                for i, run in enumerate(trees.runs)
            ],
            "burn_in": self.burn_in and self.burn_in.summary(),
            "dropped_taxa": list(self.dropped),
            "metric": settings.metric,
            "metric_options": metric.settings(settings.metric_options),
            "differing_taxa": settings.taxa,
            "sampled_pairs": self.sample.summary() if self.sample else None,
            "embedding": self.embedding.method,
            "embedding_options": embedding.settings(settings.embedding_options),
            "dims": int(settings.dims),
            "seed": int(settings.seed),
            "stress": self.embedding.stress,
            "stress_estimated": self.embedding.estimated,
            "stress_by_dimension": {str(dims): stress for dims, stress in self.stresses.items()},
            "quality": dict(vars(self.quality)),
            "colour": self.colour,
            "colour_by": self.column if self.colour == "column" else None,
            "references": summaries(self.references, self.reference_points),
            "score": self.scores.name if self.scores else None,
            "consensus": {"method": settings.method, "resolution": float(resolution(self.tree))}
            if self.has_consensus
            else None,
            "clusters": self._with_groups(self.clusters, self.cluster_groups),
            "islands": self.islands and self._with_groups(self.islands, self.island_groups),
            "axis_splits": self.axis_splits and self.axis_splits.summary(),
            "rogue_taxa": self.rogues and self.rogues.summary(),
            "rogue_drops": [drop.summary() for drop in self.drops],
            "suggested_drop": self.next_drop and self.next_drop.summary(),
            "look_instead": instead(self) or None,
            "random_trees": int(settings.random),
            "dispute": self.dispute and self.dispute.label,
            "disputes": None if self.disputes is None else [d.summary() for d in self.disputes],
        }

    def _with_groups(self, found: TreeClusters | Islands, groups: list[Group]) -> dict[str, Any]:
        return found.summary() | {"groups": [group.summary(self.trees) for group in groups]}

"""What `find_odd_genes` returns: scores, ranked rows with their reasons, and the cleaned set."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from treesets.analysis.odd_genes import reasons
from treesets.analysis.odd_genes.stretch import quantiles
from treesets.runtime.errors import TreesetsError, counted, listing
from treesets.runtime.notebook import Pictured, Tabular
from treesets.trees.pruning import census, without_tips
from treesets.trees.tree_set import TreeSet

FEWEST_TAXA = 4
FEWEST_HOLDERS = 5
TOPOLOGY, LONG_BRANCH, MANY_TAXA = "topology", "long branch", "many odd taxa"
NEAR_MISS = 0.8


class Measure(NamedTuple):
    """By gene, or genes by taxa. NaN stands for what cannot be judged."""

    values: np.ndarray
    """As measured. A score is a value divided by its limit."""
    limits: np.ndarray
    """One for all, or one for each gene or each taxon."""

    @property
    def scores(self) -> np.ndarray:
        return self.values / self.limits


class GeneRow(NamedTuple):
    """How odd one gene is."""

    gene: int
    """Its index in the trees."""
    score: float
    """On the scale of the cutoff."""
    odd: bool
    """Whether that is above the cutoff."""
    cause: str
    """Empty unless it is odd."""
    reason: str
    """The evidence, in words."""


class TaxonRow(NamedTuple):
    """How odd one taxon is in one gene."""

    gene: int
    """Its index in the trees."""
    taxon: str
    """Its name."""
    score: float
    """On the scale of the cutoff."""
    odd: bool
    """Whether that is above the cutoff."""
    cause: str
    """What is odd about it."""
    reason: str
    """The evidence, in words."""


@dataclass(frozen=True, eq=False)
class OddGenes(Pictured, Tabular):
    """The genes, and taxa within genes, that stand out: the result of `find_odd_genes`."""

    trees: TreeSet
    """The gene trees."""
    cutoff: float
    """The score above which a gene or a taxon is odd."""
    displacement: Measure
    """How many branches a taxon lies from its usual place."""
    stretch: Measure
    """How many times as far from the other taxa as usual it lies."""
    disorder: Measure
    """A gene's mean displacement, without its highest few."""
    division: Measure
    """The stretch across the longest branch that divides a gene."""
    most_odd_taxa: np.ndarray
    """By gene: with more than these, it is odd as a whole."""
    usual_neighbours: np.ndarray
    """As in `Displacements`."""
    sides: np.ndarray
    """As in `Stretches`, like `rates`."""
    parted: np.ndarray
    """By gene: how many taxa the dividing branch parts from their usual neighbours."""
    rates: np.ndarray

    @cached_property
    def taxon_scores(self) -> np.ndarray:
        """Genes by taxa."""
        return np.fmax(self.displacement.scores, self.stretch.scores)

    @cached_property
    def _outlying(self) -> np.ndarray:
        return (self.taxon_scores > self.cutoff).sum(axis=1)

    @cached_property
    def gene_scores(self) -> np.ndarray:
        """How odd each gene is, on the scale of `cutoff`."""
        crowding = self._outlying / self.most_odd_taxa
        crowded = np.where(crowding > 1, crowding * self.cutoff, np.nan)
        return np.fmax(np.fmax(self.disorder.scores, self.division.scores), crowded)

    @cached_property
    def odd_genes(self) -> np.ndarray:
        """For each gene, whether it is odd as a whole."""
        return self.gene_scores > self.cutoff

    @cached_property
    def odd_taxa(self) -> np.ndarray:
        """Genes by taxa: the odd ones in genes that are otherwise sound."""
        return (self.taxon_scores > self.cutoff) & ~self.odd_genes[:, None]

    def genes(self) -> list[GeneRow]:
        """Every gene, the oddest first."""
        return self._gene_rows

    def taxa(self) -> list[TaxonRow]:
        """The odd taxa within genes, the oddest first, and then those with 80% of the cutoff."""
        return self._taxon_rows

    @cached_property
    def _gene_rows(self) -> list[GeneRow]:
        typical = float(quantiles(self.disorder.values, 0.5))
        disorder, division, rows = self.disorder.scores, self.division.scores, []
        for gene in np.argsort(-self.gene_scores, kind="stable").tolist():
            said = {}
            if disorder[gene] > self.cutoff:
                said[TOPOLOGY] = reasons.disordered(self.disorder.values[gene], typical)
            if division[gene] > self.cutoff:
                said[LONG_BRANCH] = reasons.divided(
                    self.trees[gene],
                    self.sides[gene],
                    self.division.values[gene],
                    self.parted[gene],
                )
            if self.odd_genes[gene] and not said:
                size = census(self.trees).leaves[gene]
                said[MANY_TAXA] = f"{self._outlying[gene]} of its {size} taxa are odd in it."
            reason = " ".join(said.values()) or self._why_kept(gene)
            score = float(self.gene_scores[gene])
            rows.append(GeneRow(gene, score, bool(said), " and ".join(said), reason))
        return rows

    def _why_kept(self, gene: int) -> str:
        if np.isnan(self.gene_scores[gene]):
            return f"Not judged: it has fewer than {FEWEST_TAXA} taxa."
        names = listing(self.trees.taxa[taxon] for taxon in np.flatnonzero(self.odd_taxa[gene]))
        return f"Within the limits, apart from {names}." if names else "Within the limits."

    @cached_property
    def _taxon_rows(self) -> list[TaxonRow]:
        listed = (self.taxon_scores > NEAR_MISS * self.cutoff) & ~self.odd_genes[:, None]
        moved, stretched, rows = self.displacement.scores, self.stretch.scores, []
        for gene, taxon in np.argwhere(listed).tolist():
            at, tree, said = (gene, taxon), self.trees[gene], {}
            score, odd = float(self.taxon_scores[at]), bool(self.odd_taxa[at])
            if moved[at] >= min(score, self.cutoff):
                usual = self.usual_neighbours[at]
                said[TOPOLOGY] = reasons.moved(tree, taxon, usual, self.displacement.values[at])
            if stretched[at] >= min(score, self.cutoff):
                said[LONG_BRANCH] = reasons.stretched(tree, taxon, self.stretch.values[at])
            cause, reason = " and ".join(said), " ".join(said.values())
            rows.append(TaxonRow(gene, tree.taxa[taxon], score, odd, cause, reason))
        return sorted(rows, key=lambda row: -row.score)

    def cleaned(self) -> TreeSet:
        """Without the odd genes and the odd taxa. Each tree keeps the name that it had here."""
        kept = ~self.odd_genes
        if not kept.any():
            raise TreesetsError(f"With a cutoff of {self.cutoff:g}, no gene is left. Raise it.")
        named = replace(self.trees, names=np.array(self.names, object))
        return without_tips(named[kept], self.odd_taxa[kept])

    @cached_property
    def names(self) -> list[str]:
        """The trees' own names or, if those do not tell them apart, led by their files'."""
        own = [self.trees.name(gene) for gene in range(len(self.trees))]
        return own if len(set(own)) == len(own) else self.trees.labels()

    @property
    def verdict(self) -> str:
        """The finding in words."""
        genes, tips = int(self.odd_genes.sum()), int(self.odd_taxa.sum())
        if not genes and not tips:
            return f"None of the {len(self.trees):,} genes is odd, and no taxon within one."
        whole = f"Odd as a whole: {genes:,} of {len(self.trees):,} genes."
        if not tips:
            return f"{whole} No taxon is odd in the others."
        holders = counted(int(self.odd_taxa.any(axis=1).sum()), "gene")
        total = census(self.trees).leaves[~self.odd_genes].sum()
        return f"{whole} Odd taxa in the others: {tips:,} of {total:,} tips, in {holders}."

    @property
    def notes(self) -> list[str]:
        """The taxa that are odd again and again, and the `caveats`."""
        times = self.odd_taxa.sum(axis=0)
        often = [t for t in np.argsort(-times, kind="stable")[:5] if times[t] > 2]
        tallies = listing(f"{self.trees.taxa[t]} ({times[t]} genes)" for t in often)
        return [f"Most often odd: {tallies}.", *self.caveats] if often else self.caveats

    @property
    def caveats(self) -> list[str]:
        """What could not be judged."""
        small = np.isnan(self.gene_scores)
        bare = int((np.isnan(self.rates) & ~small).sum())
        unjudged = np.isnan(self.taxon_scores).all(axis=0) & (census(self.trees).holders > 0)
        rare = [self.trees.taxa[taxon] for taxon in np.flatnonzero(unjudged)]
        notes = {
            f"Judged by topology alone, for want of branch lengths: {counted(bare, 'gene')}.": bare,
            f"Kept but not judged, with fewer than {FEWEST_TAXA} taxa: "
            f"{counted(int(small.sum()), 'gene')}.": small.any(),
            f"Not judged, being in fewer than {FEWEST_HOLDERS} genes: {listing(rare)}.": rare,
        }
        return [note for note, applies in notes.items() if applies]

    def summary(self) -> dict[str, Any]:
        """What summary.json holds."""

        def entry(row: GeneRow | TaxonRow) -> dict[str, Any]:
            fields = {key: value for key, value in row._asdict().items() if key != "odd"}
            return fields | {"gene": self.names[row.gene]}

        return {
            "trees": len(self.trees),
            "cutoff": self.cutoff,
            "verdict": self.verdict,
            "notes": self.notes,
            "odd_genes": [entry(row) for row in self.genes() if row.odd],
            "odd_taxa": [entry(row) for row in self.taxa() if row.odd],
        }

"""Setting limits on displacement and stretch, from the genes themselves.

Each limit has a fixed part, so that a set without discordance does not make every small difference
odd, and a part that grows with the 90th percentile of the set, which is taken to be sound. The
constants were chosen on simulations/odd_gene_table.py.

With q for that percentile, or a taxon's own where that is higher, the limits are:

| Of | Measure | Limit |
|---|---|---|
| A taxon | Displacement | 1.5 q, plus 1.5 branches, or more in trees of over 25 taxa |
| A taxon | Stretch | 1.5 q² |
| A gene | Mean displacement, without the highest 5% | 0.5 + 1.5 q |
| A gene | Stretch across its longest central branch | 2.5 q to 1.15 q, and at least 1.5 |
| A gene | The number of its odd taxa | A fifth of its taxa, and at least two |
"""

from dataclasses import replace

import numpy as np

from treesets.analysis.odd_genes.displacement import blamed_in_turn, displacements
from treesets.analysis.odd_genes.results import (
    FEWEST_HOLDERS,
    FEWEST_TAXA,
    NEAR_MISS,
    Measure,
    OddGenes,
)
from treesets.analysis.odd_genes.stretch import LARGE_PART, quantiles, stretches
from treesets.io.objects.accepting import TreesLike, as_trees
from treesets.runtime.errors import TreesetsError
from treesets.runtime.memory import fits
from treesets.trees.pruning import census, restrict

_FEWEST_GENES = 10
_SOUND = 0.9
_MARGIN = 1.5
_GENE_BRANCHES = 0.5
_STRAYS = 0.05
_PARTED, _DIVISION_MARGINS = (0.05, 0.25), (2.5, 1.15)
"""A long branch between two usual groups may be a mere change of rate, and gets a wide margin. One
that parts unusually many taxa from their neighbours is what two copies of a gene would give."""


def find_odd_genes(trees: TreesLike, cutoff: float = 1.0) -> OddGenes:
    """Rank the genes, and the taxa within genes, that stand out by topology or by a long branch.

    Parameters
    ----------
    trees : TreeSet or what `as_trees` takes
        Ten gene trees or more. They may lack taxa and branch lengths. Roots and weights are
        ignored. Read them with `node_values=True`, so that branches with support below 50% count
        as no evidence, and the cleaned trees keep their support.
    cutoff : float
        A score above this is odd. A score is a measure divided by its limit, so 2 flags only what
        is twice as far out.

    Returns
    -------
    OddGenes
        `genes()` and `taxa()` are the ranked rows, each with its reason. `cleaned()` is the set
        without the odd genes, and without the odd taxa in the others.

    Examples
    --------
    >>> from treesets.io.trees.reading import parse
    >>> gene = "((a:1,b:1):1,(c:1,d:1):1,(e:1,f:1):1);"
    >>> found = find_odd_genes(parse(gene * 19 + gene.replace("c:1", "c:20")))
    >>> [(found.trees.name(row.gene), row.taxon) for row in found.taxa() if row.odd]
    [('tree20', 'c')]
    >>> len(found.cleaned()[19].leaves)
    5
    """
    trees = as_trees(trees)
    if not 0 < cutoff < np.inf:
        raise TreesetsError(f"The cutoff must be a number above 0, not {cutoff}.")
    sizes = census(trees).leaves
    judged = sizes >= FEWEST_TAXA
    if judged.sum() < _FEWEST_GENES:
        raise TreesetsError(
            f"To tell what is odd takes at least {_FEWEST_GENES} gene trees of {FEWEST_TAXA} or "
            f"more taxa, and this set has {judged.sum()}."
        )
    taxa = len(trees.taxa)
    if not fits(8 * taxa + 12 * len(trees), taxa, np.dtype(float)):
        raise TreesetsError(
            f"There is too little memory to compare {len(trees):,} genes of {taxa:,} taxa."
        )
    plain = restrict(replace(trees, values={})[judged], np.arange(taxa))  # joins single children
    moved, stretched = displacements(plain), stretches(plain)

    def for_all(values: np.ndarray, gap: float = np.nan) -> np.ndarray:
        whole = np.full((len(trees), *values.shape[1:]), gap, values.dtype)
        whole[judged] = values
        return whole

    # A lineage that sorts late passes more branches in a larger tree: 2 of 45 taxa, 3.4 of 240.
    fixed = max(0.6 * np.log2(np.median(sizes[judged])) - 1.3, 1.5)
    farthest = fixed + _MARGIN * _high(_if_common(moved.branches))
    blamed = blamed_in_turn(plain, moved, NEAR_MISS * farthest)
    branches, ratios = (_if_common(for_all(each)) for each in (blamed, stretched.taxa))
    ratios /= quantiles(ratios, 0.5)
    disorder, division = for_all(_without_strays(moved.branches)), for_all(stretched.genes)
    neighbours, sides = for_all(moved.usual_neighbours, -1), for_all(stretched.sides, False)
    parted = ((sides != np.take_along_axis(sides, neighbours, 1)) & (neighbours >= 0)).sum(axis=1)
    shares = parted / sizes
    margins = np.interp(shares - np.median(shares[judged]), _PARTED, _DIVISION_MARGINS)
    return OddGenes(
        trees,
        cutoff,
        displacement=Measure(branches, farthest),
        stretch=Measure(ratios, _MARGIN * _high(ratios) ** 2),
        disorder=Measure(disorder, _GENE_BRANCHES + _MARGIN * _high(disorder)),
        division=Measure(division, np.maximum(margins * _high(division), _MARGIN)),
        most_odd_taxa=np.maximum(LARGE_PART * sizes, 2),
        usual_neighbours=neighbours,
        sides=sides,
        parted=parted,
        rates=for_all(stretched.rates),
    )


def _if_common(values: np.ndarray) -> np.ndarray:
    return np.where((~np.isnan(values)).sum(axis=0) >= FEWEST_HOLDERS, values, np.nan)


def _high(values: np.ndarray) -> np.ndarray:
    """The top of the sound values. A taxon has its own where that is above all taxa's."""
    return np.maximum(quantiles(values, _SOUND), quantiles(values.ravel(), _SOUND))


def _without_strays(branches: np.ndarray) -> np.ndarray:
    """Each gene's mean without its highest few, which are a matter for the table of taxa."""
    sizes = (~np.isnan(branches)).sum(axis=1)
    kept = sizes - np.maximum(_STRAYS * sizes, 2).astype(np.int64)
    return np.sort(branches).cumsum(axis=1)[np.arange(len(sizes)), kept - 1] / kept

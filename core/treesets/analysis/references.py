"""Each tree's distance to reference trees, which are never part of the set."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from treesets.metrics.engine.recipe import Recipe
from treesets.metrics.engine.tiling import Tiler
from treesets.providers.needs import check_needs
from treesets.providers.registry import provider
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError, counted, listing
from treesets.trees.pruning import census, restrict
from treesets.trees.tree import taxon_key
from treesets.trees.tree_set import TreeSet

PREFIX = "distance_to_"
"""With a reference's name, the name of its column."""
_MOST = 20
_SURVEYED = 60


@dataclass(frozen=True, eq=False)
class ReferenceTree:
    """A tree that the set was measured against."""

    name: str
    """What figures and columns call it."""
    tree: TreeSet
    """The one tree, pruned to the set's taxa."""
    distances: np.ndarray
    """To each tree of the set, or NaN where the two share too few taxa."""
    on_all_taxa: bool
    """Whether it and every tree have the same taxa."""
    stretch: float
    """What brings those to the scale of the set's own, if they were measured on fewer taxa."""

    @property
    def column(self) -> str:
        return PREFIX + self.name

    @property
    def mean(self) -> float:
        return float(np.nanmean(self.distances))

    @property
    def sentence(self) -> str:
        least, most = np.nanmin(self.distances), np.nanmax(self.distances)
        return (
            f"The trees lie {self.mean:.3g} from {self.name} on average ({least:.3g} to "
            f"{most:.3g})."
        )

    def summary(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "column": self.column,
            "taxa": len(self.tree.taxa),
            "mean_distance": self.mean,
            "trees_compared": int(np.isfinite(self.distances).sum()),
        }


def measure_references(
    trees: TreeSet,
    references: TreeSet | None,
    metric: str = "rf",
    options: Mapping[str, Any] | None = None,
    taxa: str | None = None,
) -> list[ReferenceTree]:
    """Measure as `distances` measures the `trees`, which have the same taxa unless "pairwise"."""
    if not references:
        return []
    if len(references) > _MOST:
        raise TreesetsError(
            f"There are {len(references):,} reference trees, and at most {_MOST} can be told "
            "apart. To compare two sets, give both as tree files."
        )
    entry = provider("metric", metric)
    recipe = Recipe(entry, entry.settings(options or {}), taxa == "pairwise")
    check_needs(entry, trees)
    found, seen = [], Counter[str]()
    for index in range(len(references)):
        seen[name := references.name(index)] += 1
        name = name if seen[name] == 1 else f"{name}_{seen[name]}"
        found.append(_measured(trees, references[index : index + 1], name, recipe))
    return found


def with_distances(trees: TreeSet, references: list[ReferenceTree]) -> TreeSet:
    """The trees with a column of metadata for each reference."""
    columns = {each.column: each.distances for each in references}
    return replace(trees, metadata={**trees.metadata, **columns}) if references else trees


def _measured(trees: TreeSet, reference: TreeSet, name: str, recipe: Recipe) -> ReferenceTree:
    ours = {taxon_key(trees.taxa[taxon]): taxon for taxon in census(trees).occurring.tolist()}
    theirs = {taxon_key(reference.taxa[taxon]): taxon for taxon in census(reference).occurring}
    shared = [key for key in ours if key in theirs]
    if len(shared) < min(recipe.fewest_taxa, len(ours)):
        raise TreesetsError(
            f"The reference {name} shares {counted(len(shared), 'taxon', 'taxa')} with the trees, "
            f"and at least {recipe.fewest_taxa} are needed. It has {listing(theirs, 3)}, and they "
            f"have {listing(ours, 3)}."
        )
    reference = restrict(reference, [theirs[key] for key in shared])
    check_needs(recipe.metric, reference)
    if extra := [key for key in theirs if key not in ours]:
        progress.note(
            f"The reference {name} is compared without {counted(len(extra), 'taxon', 'taxa')} "
            f"that the trees lack: {listing(extra, 4)}."
        )
    compared, stretch = trees, 1.0
    if lacking := [key for key in ours if key not in theirs]:
        progress.warn(
            f"The reference {name} lacks {counted(len(lacking), 'taxon', 'taxa')}, which its "
            f"distances therefore leave out: {listing(lacking, 4)}."
        )
        if not recipe.pairwise:
            compared = restrict(trees, [ours[key] for key in shared])
            stretch = _spread(trees, recipe) / (_spread(compared, recipe) or np.inf) or 1.0
    in_reference = np.isin(compared.taxon_ids, [compared.taxon_id(key) for key in shared])
    counts = np.add.reduceat(in_reference, compared.offsets[:-1], dtype=np.int64)
    able = np.flatnonzero(counts >= min(recipe.fewest_taxa, len(ours)))
    if not len(able):
        raise TreesetsError(f"No tree shares {recipe.fewest_taxa} taxa with the reference {name}.")
    if len(able) < len(trees):
        progress.warn(
            f"There is no distance to the reference {name} for "
            f"{counted(len(trees) - len(able), 'tree')} with fewer than {recipe.fewest_taxa} of "
            "its taxa."
        )
    tiler = Tiler(recipe.pairs(TreeSet.concatenate([compared, reference])))
    distances = np.full(len(trees), np.nan)
    distances[able] = tiler.block(able, np.array([len(trees)]))[:, 0]
    return ReferenceTree(name, reference, distances, bool((counts == len(ours)).all()), stretch)


def _spread(trees: TreeSet, recipe: Recipe) -> float:
    """The mean distance among some of the trees."""
    some = trees[:: max(len(trees) // _SURVEYED, 1)]
    return float(Tiler(recipe.pairs(some)).square(np.arange(len(some))).mean())

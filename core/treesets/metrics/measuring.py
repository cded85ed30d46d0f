"""Distances between trees, by any metric of the manifest."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from treesets.io.objects.accepting import TreesLike, as_one_tree, as_trees
from treesets.metrics.engine import cost, matrix
from treesets.metrics.engine.matrix import Distances
from treesets.metrics.engine.pairs import as_number
from treesets.metrics.engine.recipe import Recipe, not_a_distance
from treesets.metrics.engine.tiling import TASK, Tiler
from treesets.providers.needs import check_needs, lacks_lengths, lengths_message, rooting_message
from treesets.providers.registry import provider
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError
from treesets.runtime.memory import fits
from treesets.trees.common_taxa import comparable_trees
from treesets.trees.same_taxa import on_same_taxa
from treesets.trees.splits import split_index
from treesets.trees.splits.fingerprints import copies, first_of_each
from treesets.trees.tree_set import TreeSet

_SCALE_WORDS = {"half": "halved", "taxa": "per taxon", "max": "scaled from 0 to 1"}


def distances(
    trees: TreesLike,
    metric: str = "rf",
    *,
    taxa: str | None = None,
    client: Any = None,
    **options: Any,
) -> Distances:
    """The distance between every two trees.

    Parameters
    ----------
    trees : TreeSet or what `as_trees` takes
        Their taxa are matched by name.
    metric : str
        An id that `treesets providers` lists. The default is the Robinson-Foulds distance: the
        number of unrooted splits that only one of two trees has.
    taxa : {"common", "pairwise"}, optional
        For trees that differ in their taxa, which are otherwise refused: "common" prunes all to
        the taxa that all share, and "pairwise" prunes each pair and scales its distance.
    client : Dask client or str, optional
        A cluster, or its scheduler's address, on which to measure.
    **options
        The options of the metric, such as `scale="max"`.

    Returns
    -------
    Distances
        `np.asarray` of it is the square matrix, `block(rows, columns)` any part, and `labels` the
        trees' names. Very large sets are measured on demand, block by block.

    Notes
    -----
    With "pairwise", the RF family is scaled as by `scale="max"`, or by the pair's number of shared
    taxa with `scale="taxa"`, and "half" is refused. Any other metric is divided by its mean between
    random trees with as many taxa, which come from a fixed seed and have branch lengths drawn from
    the set. Distances are scaled even if all the trees have the same taxa.

    Examples
    --------
    >>> import numpy as np
    >>> import treesets
    >>> trees = treesets.read("examples/snails.run1.t", burnin=0.25)
    >>> np.asarray(treesets.distances(trees[:3])).tolist()
    [[0, 24, 22], [24, 0, 6], [22, 6, 0]]
    """
    return Measuring(as_trees(trees), metric, taxa, client, options).all_pairs()


class Measuring:
    """Trees that were checked and are ready to be measured, by `tiler`.

    Of its `trees`, `members` are to be measured, and tree i of those given is members[places[i]].
    """

    def __init__(
        self, trees: TreeSet, metric: str, taxa: str | None, client: Any, options: Mapping[str, Any]
    ) -> None:
        if not len(trees):
            raise TreesetsError("There are no trees to compare.")
        entry = provider("metric", metric)
        self.recipe = recipe = Recipe(entry, entry.settings(options), taxa == "pairwise")
        self.labels, self.title_and_unit = trees.labels, _title_and_unit(recipe)
        trees = comparable_trees(trees, taxa, rooted=recipe.rooted)
        check_needs(entry, trees)
        if recipe.pairwise:
            from treesets.metrics.engine.pruned_pairs import warn_of_sparse_pairs

            warn_of_sparse_pairs(trees, recipe)

        self.trees, self.members, self.places = _merge_topologies(trees, recipe)
        progress.report(TASK)
        if client is None:
            self.tiler = Tiler(recipe.pairs(self.trees))
        else:
            from treesets.metrics.engine.dask_tiling import DaskTiler

            self.tiler = DaskTiler(recipe, self.trees, client)
        self._pairs = math.comb(len(self.members), 2)
        self.pair_seconds = cost.pair_seconds(self.trees, recipe, self._pairs)

    def twins(self) -> np.ndarray:
        """An id for each tree of `tiler`, shared by trees that the metric cannot tell apart."""
        if self.recipe.metric.topological:
            return split_index(self.trees, self.recipe.rooted).topologies()
        return copies(self.trees)

    def all_pairs(self, needed: int | None = None) -> Distances:
        """Measured now or, if they are too many to keep, as they are asked for.

        Says how long that takes, if it is long. `needed` is how many will be asked for, if not all.
        """
        count, tiler, named = len(self.members), self.tiler, (self.labels, *self.title_and_unit)
        pairs = needed or self._pairs
        if (seconds := pairs * self.pair_seconds) > cost.PATIENCE:
            progress.note(
                f"Measuring {pairs:,} pairs of trees takes {cost.in_words(seconds)}, which the "
                "cores share. For less, use fewer trees, as with --thin 2."
            )
        if count <= matrix.MOST_STORED and fits(count, count, tiler.dtype):
            return Distances(tiler.square(self.members), self.places, *named)
        return Distances(tiler, self.members[self.places], *named, self.twins)


def _merge_topologies(trees: TreeSet, recipe: Recipe) -> tuple[TreeSet, np.ndarray, np.ndarray]:
    """The set for the metric, which of its trees to measure, and each tree's place among those."""
    everything = np.arange(len(trees), dtype=np.int64)
    if not recipe.metric.topological or len(trees) < 3:
        return trees, everything, everything
    topologies = split_index(trees, recipe.rooted).topologies()
    first = first_of_each(topologies)
    if len(first) > 0.9 * len(trees):
        # Spreading the matrix out again would cost more than it saves.
        return trees, everything, everything
    if len(first) > 0.5 * len(trees):  # and here, so would a copy of the trees
        return trees, first, topologies
    return trees[first], everything[: len(first)], topologies


def _title_and_unit(recipe: Recipe) -> tuple[str, str]:
    title, unit = recipe.metric.title, recipe.metric.unit
    scale = recipe.options.get("scale")
    if recipe.pairwise:
        return f"{title}, on each pair's taxa, scaled", ""
    if scale not in _SCALE_WORDS:
        return title, unit
    units = {"half": unit and f"{unit} / 2", "taxa": unit and f"{unit} per taxon", "max": ""}
    return f"{title}, {_SCALE_WORDS[scale]}", units[scale]


def distance(
    a: TreesLike, b: TreesLike, metric: str = "rf", *, taxa: str | None = None, **options: Any
) -> float:
    """The distance between two trees.

    Parameters
    ----------
    a, b : Tree or what `as_trees` takes
        Their taxa are matched by name.
    metric : str
        An id that `treesets providers` lists. The default is the Robinson-Foulds distance: the
        number of unrooted splits that only one of two trees has.
    taxa : {"common", "pairwise"}, optional
        For trees that differ in their taxa, which are otherwise refused: "common" prunes all to
        the taxa that all share, and "pairwise" prunes each pair and scales its distance.
    **options
        The options of the metric, such as `scale="max"`.

    Returns
    -------
    float
        What `distances` gives for a set of these two.

    Examples
    --------
    >>> import treesets
    >>> trees = treesets.read("examples/snails.run1.t", burnin=0.25)
    >>> treesets.distance(trees[0], trees[1])
    24.0
    """
    a, b = as_one_tree(a, "Each side of a distance"), as_one_tree(b, "Each side of a distance")
    entry = provider("metric", metric)
    matched = on_same_taxa(a, b) if taxa is None and (entry.pair or entry.takes == "pair") else None
    if matched is None:
        both = TreeSet.from_trees([a, b], "the pair")
        return float(np.asarray(distances(both, metric, taxa=taxa, **options))[1, 0])
    if "lengths" in entry.needs:
        for tree, which in ((a, "the first tree"), (b, "the second tree")):
            if lacks_lengths(tree):
                where = f"the tree '{tree.name}'" if tree.name else which
                raise TreesetsError(lengths_message(entry, tree, where))
    if "rooted" in entry.needs and not (a.rooted and b.rooted):
        progress.warn(rooting_message(entry, "the trees are"))
    value = as_number(entry.bind(options, entry.pair)(*matched))
    if not 0 <= value < math.inf:
        raise not_a_distance(entry, value, "the two trees")
    return value

"""Which splits best explain each axis of a map."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from treesets.analysis.named_splits import require_same_taxa, split_names
from treesets.analysis.sampling import sample
from treesets.io.objects.accepting import TreesLike, as_trees
from treesets.runtime.errors import TreesetsError
from treesets.trees.splits import split_index

_MOST_SPLITS = 4_000_000  # trees x taxa


@dataclass(frozen=True)
class AxisSplit:
    """A split that changes along an axis of a map."""

    split: int
    """Its id in the set's split index."""
    taxa: tuple[str, ...]
    """Those of the clade, or of the smaller side of the split."""
    frequency: float
    """The share of the trees that have it."""
    correlation: float
    """Between having the split and the coordinate. Its square is the variance explained."""


@dataclass(frozen=True)
class AxisSplits:
    """What the axes of a map mean: the result of `explain_axes`."""

    axes: dict[str, tuple[AxisSplit, ...]]
    """For 'x', 'y' and 'z', the best splits first."""

    def summary(self) -> dict[str, Any]:
        """For each axis, the `taxa` and `frequency` of its best splits.

        `explained` is the share of the axis's variance that a split accounts for, and `side` says
        whether the trees that have it are at the "high" or the "low" end.
        """
        return {
            axis: [
                {
                    "taxa": list(split.taxa),
                    "frequency": split.frequency,
                    "explained": split.correlation**2,
                    "side": "high" if split.correlation > 0 else "low",
                }
                for split in splits
            ]
            for axis, splits in self.axes.items()
        }


def explain_axes(
    trees: TreesLike, coordinates: np.ndarray, rooted: bool = False, most: int = 3, seed: int = 0
) -> AxisSplits:
    """For each axis, the splits whose presence in a tree best predicts its coordinate.

    Parameters
    ----------
    trees : TreeSet or what `as_trees` takes
        All with the same taxa.
    coordinates : array
        A row for each tree and a column for each axis.
    rooted : bool
        Use clades in place of unrooted splits.
    most : int
        How many splits to name for an axis.
    seed : int
        Chooses the sample, where there are too many trees to use all.

    Returns
    -------
    AxisSplits
        `axes` holds, for "x", "y" and any "z", the best splits first, each with its `taxa`,
        `frequency` and `correlation`.

    Examples
    --------
    >>> import treesets
    >>> trees = treesets.read("examples/snails.run1.t", burnin=0.25)
    >>> points = treesets.embed(treesets.distances(trees)).coordinates
    >>> best = treesets.explain_axes(trees, points).axes["x"][0]
    >>> abs(best.correlation) > 0.9
    True
    """
    trees = as_trees(trees)
    require_same_taxa(trees, "Splits can explain the axes")
    if np.ndim(coordinates) != 2 or len(coordinates) != len(trees):
        raise TreesetsError("The map needs a row of coordinates for each tree.")
    index = split_index(trees, rooted)
    chosen = sample(len(trees), max(_MOST_SPLITS // len(trees.taxa), 500), seed)
    sizes = index.offsets[chosen + 1] - index.offsets[chosen]
    places = np.repeat(index.offsets[chosen + 1] - np.cumsum(sizes), sizes) + np.arange(sizes.sum())
    ids = index.ids[places]
    counts = np.bincount(ids)
    varying = np.flatnonzero((counts > 0) & (counts < len(chosen)))
    shares = counts[varying] / len(chosen)
    axes: dict[str, tuple[AxisSplit, ...]] = {}
    for axis, values in zip("xyz", coordinates[chosen].T, strict=False):
        axes[axis] = ()
        if values.std() <= 1e-6 * np.abs(coordinates).max():
            continue
        standard = (values - values.mean()) / values.std()
        sums = np.bincount(ids, np.repeat(standard, sizes))[varying]
        correlations = sums / len(chosen) / np.sqrt(shares * (1 - shares))
        # Of two splits that do equally well, the commoner one is the more useful to name.
        best = np.lexsort((-shares, -np.abs(correlations).round(9)))[:most]
        axes[axis] = tuple(
            AxisSplit(split, split_names(trees, index, split), share, correlation)
            for split, share, correlation in zip(
                varying[best].tolist(),
                shares[best].tolist(),
                correlations[best].tolist(),
                strict=True,
            )
        )
    return AxisSplits(axes)

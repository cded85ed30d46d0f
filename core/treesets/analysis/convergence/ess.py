"""The effective size of a chain's sample, from nothing but the distances between its trees.

Double centring turns squared distances into the products of deviations from the mean. Summed
along the matrix's diagonals they are the chain's autocovariances, exactly so where the distances
are Euclidean. The same idea underlies the Fréchet correlation ESS of Magee and others.

The ESS is the number of trees over 1 + 2 x the sum of the autocorrelations, and never more than the
number of trees. For distances between plain numbers, this is the ordinary ESS.
"""

from dataclasses import dataclass

import numpy as np

from treesets.metrics.engine.matrix import Distances
from treesets.metrics.engine.sampled import sampled
from treesets.runtime.tiles import run_tiles, spans

FEWEST_TREES = 10

_MOST_TREES = 4000
_FEWEST_AT_ONCE = 150
_RESOLVED = 4
"""A thinned chain shows its correlation time well enough if that spans this many of its trees."""


@dataclass(frozen=True, eq=False)
class Mixing:
    ess: float
    lags: np.ndarray
    """Counted in trees of the chain."""
    autocorrelation: np.ndarray


def most_at_once(distances: Distances, chains: int) -> int | None:
    """If pairs are dear, how many trees of each chain to compare, so as to share one budget."""
    dear = sampled(distances)
    return max(int(dear.sample.plan.judges / chains**0.5), _FEWEST_AT_ONCE) if dear else None


def mixing(distances: Distances, chain: np.ndarray, most: int | None = None) -> Mixing | None:
    """For the trees `chain`, in sampling order. None if they are too few or all the same.

    A long chain is thinned first, to `most` trees. While that leaves its trees nearly independent,
    a shorter stretch from its middle is looked at more finely, and the longest time that was seen
    counts. Estimated distances would not do: they hide how alike neighbours are.
    """
    if len(chain) < FEWEST_TREES:
        return None
    most = most or _MOST_TREES
    stride, found = -(-len(chain) // most), None
    while True:
        thinned = chain[::stride]
        skipped = max(len(thinned) - most, 0) // 2
        correlations = autocorrelation(distances, thinned[skipped : skipped + most])
        if correlations is None:
            return found
        time = correlation_time(correlations)
        this = Mixing(
            len(chain) / (time * stride), np.arange(len(correlations)) * stride, correlations
        )
        if found is None or this.ess < found.ess or not _correlated(found, len(chain)):
            found = this
        if stride == 1 or time >= _RESOLVED:
            return found
        stride = max(stride // _RESOLVED, 1)


def _correlated(thinned: Mixing, length: int) -> bool:
    """Whether a thinned chain's ESS reflects the chain, and not merely the thinning."""
    return length / thinned.ess >= 2 * thinned.lags[1]


def autocorrelation(distances: Distances, chain: np.ndarray) -> np.ndarray | None:
    """At every lag from 0, or None for a chain that never moves."""
    count = len(chain)
    if sampled(distances):  # rows of a square would measure each pair twice
        distances, chain = Distances.from_matrix(distances.block(chain, chain)), np.arange(count)

    def sums(span: tuple[int, int]) -> tuple[np.ndarray, np.ndarray]:
        squares = np.square(distances.block(chain[slice(*span)], chain), dtype=np.float64)
        by_lag = np.zeros(count)
        for tree, row in enumerate(squares, span[0]):
            by_lag[: count - tree] += row[tree:]
        return squares.mean(axis=1), by_lag

    parts = run_tiles("Measuring autocorrelation", sums, spans(count, 128))
    row_means = np.concatenate([means for means, _ in parts])
    if not row_means.any():
        return None
    # At lag t, all trees but the last t start a pair, and all but the first t end one.
    ends = np.cumsum(row_means)[::-1] + np.cumsum(row_means[::-1])[::-1]
    pairs = count - np.arange(count)
    covariances = ends - pairs * row_means.mean() - np.sum([lags for _, lags in parts], axis=0)
    return covariances / covariances[0]


def lagged_products(rows: np.ndarray) -> np.ndarray:
    """For each row and each lag from 0, the summed products of the values that are so far apart."""
    count = rows.shape[1]
    return np.fft.irfft(np.abs(np.fft.rfft(rows, 2 * count)) ** 2)[:, :count]


def correlation_time(correlations: np.ndarray) -> float:
    """How many trees are worth one independent tree, by Geyer's initial monotone sequence."""
    pairs = correlations[: len(correlations) // 2 * 2].reshape(-1, 2).sum(axis=1)
    falling = np.minimum.accumulate(pairs)
    return max(2 * float(falling[falling > 0].sum()) - 1, 1.0)

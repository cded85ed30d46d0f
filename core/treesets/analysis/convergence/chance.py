"""Do the runs differ by more than chance, in how often their trees have some feature?

A feature, such as a split, is a series of yes and no along each run. A series that seldom switches
is worth few independent trees, so each gets an effective sample size (ESS) from its own
autocorrelation. The runs are then compared by Pearson's chi-squared test on samples of those sizes.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from treesets.analysis.convergence.ess import correlation_time, lagged_products

FALSE_ALARMS = 0.01
"""The chance that runs which sample alike are said to differ in any of the features."""
LEAST_GAP = 0.05
"""Very long runs can prove a smaller difference in frequency, but it would change no conclusion."""
_ESS_BIAS = 3
"""A slow series is centred on its own mean, which hides some of its slowness. In simulated chains
with a true ESS of 3 to 30, that made the estimate too high by about this much."""
_MOST_STEPS = 2048  # a longer series is averaged in blocks, which keeps the variance of its mean


@dataclass(frozen=True, eq=False)
class RunComparison:
    frequencies: np.ndarray
    """A row for each run and a column for each feature."""
    ess: np.ndarray
    """Likewise. It is the size of the run for a feature that switches in no run."""
    p_values: np.ndarray
    """For each feature, the chance of so great a difference between runs that sample alike."""

    @property
    def gaps(self) -> np.ndarray:
        """Each feature's highest frequency less its lowest."""
        return np.ptp(self.frequencies, axis=0)

    @property
    def beyond_chance(self) -> np.ndarray:
        """A mask of the features, which allows for how many of them vary (Bonferroni's rule)."""
        varying = (self.frequencies.max(axis=0) > 0) & (self.frequencies.min(axis=0) < 1)
        return (self.p_values * max(varying.sum(), 1) < FALSE_ALARMS) & (self.gaps >= LEAST_GAP)


def compare_runs(
    series: np.ndarray, runs: Sequence[np.ndarray], weights: np.ndarray | None = None
) -> RunComparison:
    """Test yes/no `series`, with a row for each feature and a column for each tree.

    Each of the two or more `runs` lists its trees in sampling order. A run with unequal `weights`
    has no order, and counts as Kish's effective number of independent trees.
    """
    series = np.atleast_2d(np.asarray(series, bool))
    weights = np.ones(series.shape[1]) if weights is None else weights
    frequencies, sizes = np.zeros((len(runs), len(series))), np.zeros((len(runs), 1))
    variances, times = np.zeros_like(frequencies), np.ones_like(frequencies)
    for row, run in enumerate(runs):
        own, shares = series[:, run], weights[run]
        if np.ptp(shares):
            frequencies[row] = [shares[has].sum() / shares.sum() for has in own]
            sizes[row] = shares.sum() ** 2 / np.square(shares).sum()
        else:
            frequencies[row], sizes[row] = own.mean(axis=1), len(run)
            variances[row] = frequencies[row] * (1 - frequencies[row])
            times[row] = _correlation_times(own, variances[row])
    # A run in which a feature seldom or never switches cannot show how slow it is. The others can.
    evidence = variances * sizes
    usual = (times * evidence).sum(axis=0) / np.maximum(evidence.sum(axis=0), 1e-300)
    times = np.maximum(times, usual)
    ess = np.maximum(sizes / times - _ESS_BIAS * (1 - 1 / times), 1)
    return RunComparison(frequencies, ess, _p_values(frequencies, ess))


def _correlation_times(series: np.ndarray, variances: np.ndarray) -> np.ndarray:
    """For each row, how many of its trees are worth one independent tree."""
    times, varying = np.ones(len(series)), np.flatnonzero(variances > 0)
    block = -(-series.shape[1] // _MOST_STEPS)
    steps = series.shape[1] // block
    means = series[varying, : steps * block].reshape(len(varying), steps, block).mean(axis=2)
    products = lagged_products(means - means.mean(axis=1, keepdims=True))
    for row, covariances in zip(varying, products / steps, strict=True):
        if covariances[0] > 0:
            time = correlation_time(covariances / covariances[0])
            times[row] = max(time * block * covariances[0] / variances[row], 1)
    return times


def _p_values(frequencies: np.ndarray, ess: np.ndarray) -> np.ndarray:
    from scipy.special import chdtrc

    pooled = (frequencies * ess).sum(axis=0) / ess.sum(axis=0)
    spread = (ess * np.square(frequencies - pooled)).sum(axis=0)
    return chdtrc(len(frequencies) - 1, spread / np.maximum(pooled * (1 - pooled), 1e-12))

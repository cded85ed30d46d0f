"""Distances between the rows of an alignment.

Of the sites compared, let p be the share that differ, P the share that differ by a transition and Q
the share that differ by a transversion. States are unordered. Then `jc69` is -3/4 ln(1 - 4p/3), and
`k2p` is -1/2 ln(1 - 2P - Q) - 1/4 ln(1 - 2Q).
"""

import numpy as np

from treesets.io.alignments.alignment import Alignment
from treesets.runtime import progress
from treesets.runtime.compiled import kernel, popcount
from treesets.runtime.errors import TreesetsError, listing
from treesets.runtime.tiles import run_tiles, spans

METRICS = {
    "p": "Uncorrected distance (p)",
    "jc69": "Jukes-Cantor distance (JC69)",
    "k2p": "Kimura two-parameter distance (K2P)",
}
GAPS = {"pairwise": "Skip Sites Pair by Pair", "complete": "Skip Sites for All Taxa"}

_TILE_WORDS = 1 << 23


def sequence_distances(alignment: Alignment, metric: str, gaps: str = "pairwise") -> np.ndarray:
    """NaN where two rows share no site, and infinity where the model is saturated.

    A site counts for a pair if each has one definite state there. With `gaps` "complete", it
    counts only if every taxon that has any data does.
    """
    for word, known, noun in (metric, METRICS, "distance"), (gaps, GAPS, "treatment of gaps"):
        if word not in known:
            raise TreesetsError(f"There is no {noun} '{word}'. Choose from {listing(known)}.")
    if metric != "p" and alignment.kind != "dna":
        raise TreesetsError(
            f"{metric.upper()} is a model for DNA, and this is {alignment.noun}. Choose p instead."
        )
    states = alignment.states()
    if gaps == "complete":
        definite = states >= 0
        states = states[:, definite[definite.any(axis=1)].all(axis=0)]
        if not states.size:
            raise TreesetsError(
                "Every site has a gap, a missing state or an ambiguous one in some taxon. "
                "Skip sites pair by pair instead."
            )
        if states.shape[1] < alignment.sites:
            progress.note(f"{states.shape[1]:,} of the {alignment.sites:,} sites are complete.")
    planes, count = _bit_planes(states), len(states)
    matrix = np.empty((count, count))

    def fill(span: tuple[int, int]) -> None:
        start, stop = span
        counts = np.empty((3, stop - start, stop))
        _count_sites(planes, start, counts)
        with np.errstate(divide="ignore", invalid="ignore"):
            matrix[start:stop, :stop] = band = _corrected(metric, *counts)
        matrix[:stop, start:stop] = band.T

    run_tiles("Comparing sequences", fill, spans(count, max(_TILE_WORDS // planes.size, 1)))
    np.fill_diagonal(matrix, 0)
    return matrix


def _bit_planes(states: np.ndarray) -> np.ndarray:
    """By taxon and 64 sites: whether each state is known, then its bits from the lowest.

    In the order ACGT the lowest bit parts purines from pyrimidines.
    """
    bits = max(int(states.max()), 1).bit_length()
    planes = np.zeros((len(states), 1 + bits, -(-states.shape[1] // 64) * 8), np.uint8)
    for plane in range(1 + bits):
        packed = np.packbits(states >> (plane - 1) & 1 if plane else states >= 0, axis=1)
        planes[:, plane, : packed.shape[1]] = packed
    return np.ascontiguousarray(planes.view(np.int64).transpose(0, 2, 1))


@kernel
def _count_sites(planes: np.ndarray, start: int, counts: np.ndarray) -> None:
    # A few operations compare 64 sites, whatever the number of states.
    for row in range(counts.shape[1]):
        for other in range(counts.shape[2]):
            compared = differing = transversions = 0
            for word in range(planes.shape[1]):
                known = planes[start + row, word, 0] & planes[other, word, 0]
                across = changed = planes[start + row, word, 1] ^ planes[other, word, 1]
                for plane in range(2, planes.shape[2]):
                    changed |= planes[start + row, word, plane] ^ planes[other, word, plane]
                compared += popcount(known)
                differing += popcount(changed & known)
                transversions += popcount(across & known)
            counts[0, row, other] = compared
            counts[1, row, other] = differing
            counts[2, row, other] = transversions


def _corrected(
    metric: str, compared: np.ndarray, differing: np.ndarray, transversions: np.ndarray
) -> np.ndarray:
    def decay(lost: np.ndarray) -> np.ndarray:
        """-ln(1 - lost / compared). Whole counts make the point of saturation exact."""
        return -np.log1p(-np.minimum(lost / compared, 1))

    if metric == "p":
        return differing / compared
    if metric == "jc69":
        return 0.75 * decay(4 * differing / 3)
    return 0.5 * decay(2 * differing - transversions) + 0.25 * decay(2 * transversions)

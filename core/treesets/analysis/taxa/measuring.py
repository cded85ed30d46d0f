"""From evidence to distances that are all known and finite, as a map needs them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from treesets.analysis.taxa.evidence import Evidence
from treesets.analysis.taxa.paths import path_lengths
from treesets.analysis.taxa.sequences import METRICS, sequence_distances
from treesets.io import limits
from treesets.metrics.engine.matrix import Distances
from treesets.providers.needs import has_no_lengths
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError, counted, listing
from treesets.trees.tree import taxon_key

SATURATED = 3.0
"""The least distance, in substitutions per site, that a saturated pair is given."""


@dataclass(frozen=True, eq=False)
class Measured:
    distances: Distances
    metric: str
    """An id in `METRICS`, or "path" for a tree's path lengths, or "given" for a matrix."""
    rows: np.ndarray
    """Each taxon's place among those of the evidence."""
    without_data: tuple[str, ...]
    saturated: int
    """The number of pairs too far apart for the model."""
    estimated: int
    """The number of pairs that had nothing to compare."""

    @property
    def taxa(self) -> list[str]:
        return self.distances.labels

    @property
    def caveats(self) -> str:
        sentences = {
            f"Left out for lack of data: {listing(self.without_data, 4)}.": self.without_data,
            f"{counted(self.saturated, 'saturated pair')} set far apart.": self.saturated,
            f"{counted(self.estimated, 'distance')} estimated through other taxa.": self.estimated,
        }
        return " ".join(sentence for sentence, applies in sentences.items() if applies)


def measure(
    evidence: Evidence, metric: str = "p", gaps: str = "pairwise", drop: Sequence[str] = ()
) -> Measured:
    """`metric` and `gaps` apply to an alignment. Unknown names in `drop` are ignored."""
    unwanted, taxa = set(map(taxon_key, drop)), evidence.taxa
    rows = np.flatnonzero([taxon_key(taxon) not in unwanted for taxon in taxa])
    _check_enough(evidence.name, len(rows), " left" if len(rows) < len(taxa) else "")
    limits.check_memory(40 * len(taxa) ** 2, f"A map of {len(taxa):,} taxa")
    if evidence.alignment:
        matrix = sequence_distances(evidence.alignment.rows(rows), metric, gaps)
        changes = "differences" if metric == "p" else "substitutions"
        site = "character" if evidence.alignment.kind in ("standard", "mixed") else "site"
        title, unit = METRICS[metric], f"{changes} per {site}"
    elif evidence.matrix is not None:
        matrix = evidence.matrix[np.ix_(rows, rows)]
        metric, title, unit = "given", "Given distances", ""
    else:
        assert evidence.tree
        matrix = path_lengths(evidence.tree)[np.ix_(rows, rows)]
        metric, title = "path", "Path length"
        unit = "branches" if has_no_lengths(evidence.tree) else ""
    has_data = (~np.isnan(matrix)).sum(axis=1) > 1
    without_data = tuple(taxa[row] for row in rows[~has_data])
    if without_data:
        matrix, rows = matrix[np.ix_(has_data, has_data)], rows[has_data]
        _check_enough(evidence.name, len(rows), " with data to compare")
        progress.warn(f"Left out, with no data to compare with others: {listing(without_data)}.")
    names = [taxa[row] for row in rows]
    saturated, estimated = _cap_saturated(matrix, names), _estimate_unknown(matrix, names)
    distances = Distances.from_matrix(matrix, names, title, unit)
    return Measured(distances, metric, rows, without_data, saturated, estimated)


def _check_enough(name: str, count: int, which: str) -> None:
    if count < 2:
        raise TreesetsError(
            f"A map needs at least 2 taxa, and {name} has {counted(count, 'taxon', 'taxa')}{which}."
        )


def _pairs(mask: np.ndarray, taxa: list[str]) -> tuple[int, str]:
    """How many pairs a symmetric mask holds, and the same in words with an example."""
    count, (first, second) = int(mask.sum()) // 2, divmod(int(mask.argmax()), len(mask))
    example = f"{taxa[first]} and {taxa[second]}"
    return count, f"{counted(count, 'pair')} of taxa ({'such as ' if count > 1 else ''}{example})"


def _cap_saturated(matrix: np.ndarray, taxa: list[str]) -> int:
    if not (endless := np.isinf(matrix)).any():
        return 0
    matrix[endless] = SATURATED
    matrix[endless] = cap = np.nanmax(matrix)
    count, pairs = _pairs(endless, taxa)
    progress.warn(
        f"The model is saturated for {pairs}, which differ as much as unrelated sequences would. "
        f"Their distance was set to {cap:.3g}. Check the alignment, or use the distance p."
    )
    return count


def _estimate_unknown(matrix: np.ndarray, taxa: list[str]) -> int:
    """Through the third taxon that is closest to both: the greater of its two distances.

    That is exact for a clock-like tree. Later rounds build on the estimates of earlier ones.
    """
    if not (unknown := np.isnan(matrix)).any():
        return 0
    count, pairs = _pairs(unknown, taxa)
    matrix[unknown] = np.inf
    while unknown.any():
        known = matrix.astype(np.float32)
        for row in np.flatnonzero(unknown.any(axis=1)).tolist():
            progress.report("Estimating missing distances", row, len(matrix))
            others = np.flatnonzero(unknown[row, :row])
            estimates = np.maximum(known[others], known[row]).min(axis=1)
            matrix[row, others] = matrix[others, row] = estimates
        if (left := np.isinf(matrix)).sum() == unknown.sum():
            first, second = divmod(int(left.argmax()), len(left))
            raise TreesetsError(
                f"The taxa fall into sets that have no data in common, so nothing says how far "
                f"{taxa[first]} is from {taxa[second]}. Map each set by itself."
            )
        unknown = left
    progress.warn(
        f"There is nothing to compare for {pairs}. Their distance was estimated through other taxa."
    )
    return count

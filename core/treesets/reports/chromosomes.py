"""The figure and table that a map's folder gains when its trees have positions."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from treesets.analysis.disputes.dispute import Dispute
from treesets.analysis.map_report import MapReport
from treesets.analysis.positions import Positions, find_positions
from treesets.analysis.uneven_disputes import uneven_disputes
from treesets.drawing.chromosomes.tracks import sides_of
from treesets.drawing.figures.chromosomes import chromosome_pages
from treesets.io.tables.writing import write_table
from treesets.providers.registry import provider
from treesets.reports.folder import FileWriters, figure_files
from treesets.runtime import progress
from treesets.trees.gathered import files_and_numbers

CHROMOSOME_FILES = r"chromosomes\.(png|svg|pdf|tsv)"
_MOST_DISPUTES = 3


def along_chromosomes(report: MapReport, pdf: bool) -> tuple[FileWriters, dict[str, Any]]:
    """The files, and what summary.json says of them. There are none without positions."""
    if (positions := find_positions(report.trees)) is None:
        return {}, {"positions": None}
    chosen = report.dispute or report.chosen_dispute
    disputes = [chosen] if chosen else uneven_disputes(report.disputes, positions)[:_MOST_DISPUTES]
    if not disputes and not report.references:
        progress.note("The trees have positions, but no dispute or reference to plot along them.")
        return {}, {"positions": None}
    weights, metric = report.trees.weights, report.distances.title
    if report.dispute:  # the map's distances are of that alone, and the references' are not
        metric = provider("metric", report.settings.metric).title
    among = 0 if chosen else len(report.disputes or ())
    pages = chromosome_pages(positions, weights, disputes, report.references, metric, among)
    files = figure_files("chromosomes", pages, pdf)
    files["chromosomes.tsv"] = lambda path: _write_table(path, report, positions, disputes)
    progress.note(f"{positions.remark} The plot along the chromosomes is chromosomes.png.")
    said = {
        "source": positions.source,
        "chromosomes": list(positions.names),
        "trees_placed": int(positions.placed.sum()),
        "disputes": [dispute.label for dispute in disputes],
    }
    return files, {"positions": said}


def _write_table(
    path: Path, report: MapReport, positions: Positions, disputes: Sequence[Dispute]
) -> None:
    """The placed trees, in order along the chromosomes."""
    columns = dict(zip(("file", "tree"), files_and_numbers(report.trees), strict=True))
    columns["chromosome"] = np.array(positions.names, object)[positions.chromosomes]
    columns |= {"start": positions.starts, "end": positions.ends}
    for dispute in disputes:
        answers = columns[f"dispute_{dispute.label}"] = np.full(len(report.trees), "", object)
        for side in sides_of(dispute):
            answers[side.members] = side.name
    columns |= {each.column: each.distances for each in report.references}
    order = positions.order
    rows = zip(*(column[order].tolist() for column in columns.values()), strict=True)
    write_table(path, list(columns), rows)

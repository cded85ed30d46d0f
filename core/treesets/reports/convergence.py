"""The folder that `treesets diagnose` writes."""

from collections.abc import Sequence

import numpy as np

from treesets.analysis.convergence.results import Diagnosis
from treesets.drawing.figures.convergence import convergence_figure, run_pairs_figure
from treesets.io.output import PathLike
from treesets.io.tables.writing import Table, write_table
from treesets.reports.folder import FileWriters, ReportFolder, figure_files

_FIGURES = {"convergence": convergence_figure, "split_frequencies": run_pairs_figure}
FOLDER = ReportFolder(
    "diagnosis",
    (
        "splits.tsv",
        "traces.tsv",
        *(f"{figure}.{ending}" for figure in _FIGURES for ending in ("png", "svg", "pdf")),
    ),
)


def write_report(diagnosis: Diagnosis, out: PathLike, inputs: Sequence[PathLike] = ()) -> None:
    files: FileWriters = {
        "splits.tsv": lambda path: write_table(path, *split_table(diagnosis)),
        "traces.tsv": lambda path: write_table(path, *trace_table(diagnosis)),
    }
    for name, draw in _FIGURES.items():
        files |= figure_files(name, draw(diagnosis), pdf=True)
    FOLDER.write(out, files, diagnosis.summary(), inputs)


def split_table(diagnosis: Diagnosis) -> Table:
    found, tested = diagnosis.frequencies, diagnosis.comparison
    columns = [
        found.deviations.round(6).tolist(),
        *found.values.round(6).tolist(),
        [", ".join(diagnosis.taxa_of(split)) for split in found.splits],
        tested.ess.min(axis=0).round(1).tolist(),
        [float(f"{p:.3g}") for p in tested.p_values],
        np.where(tested.beyond_chance, "differs", np.where(diagnosis.suspect, "slow", "")).tolist(),
    ]
    header = ["sd", *diagnosis.compared, "taxa", "min_ess", "p_value", "trouble"]
    return header, zip(*columns, strict=True)


def trace_table(diagnosis: Diagnosis) -> Table:
    numbers = diagnosis.trees.numbers
    rows = (
        [chain.name, number, distance]
        for chain in diagnosis.chains
        for number, distance in zip(
            numbers[chain.trees].tolist(), chain.trace.tolist(), strict=True
        )
    )
    return ["file", "tree", "distance"], rows

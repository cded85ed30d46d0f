"""The folder that `treesets map` writes."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from treesets.analysis.ages.selections import of_clusters
from treesets.analysis.map_findings import analyse
from treesets.analysis.map_report import MapReport
from treesets.analysis.map_settings import MapSettings
from treesets.drawing.colouring import Colouring
from treesets.drawing.figures.groups import group_figure
from treesets.drawing.figures.tree_map import map_figure
from treesets.io.objects.accepting import TreesLike, as_trees
from treesets.io.output import PathLike
from treesets.io.tables.scores import Scores
from treesets.io.tables.writing import Table, write_table
from treesets.io.trees.reference_files import as_references
from treesets.io.trees.writing import write_trees
from treesets.reports.ages import AGE_FILES, age_results, compared_if_dated
from treesets.reports.chromosomes import CHROMOSOME_FILES, along_chromosomes
from treesets.reports.folder import FileWriters, ReportFolder, figure_files
from treesets.reports.map_page.document import PAGE, map_page, write_page
from treesets.runtime import progress
from treesets.runtime.tiles import spans
from treesets.trees.gathered import files_and_numbers
from treesets.trees.tree_set import TreeSet

FOLDER = ReportFolder(
    "map",
    (
        *("coordinates.tsv", "consensus.nex", "internode.nex", "median.nex"),
        *(PAGE, "map.png", "map.svg", "map.pdf"),
        *("clusters.nex", "clusters.png", "clusters.svg", "clusters.pdf"),
        *("islands.nex", "islands.png", "islands.svg", "islands.pdf"),
    ),
    f"{AGE_FILES}|{CHROMOSOME_FILES}",
)


def map_trees(
    trees: TreesLike,
    out: PathLike,
    *,
    scores: Scores | None = None,
    inputs: Sequence[PathLike] = (),
    pdf: bool = False,
    metric: str = "rf",
    metric_options: Mapping[str, Any] | None = None,
    taxa: str | None = None,
    client: Any = None,
    embedding: str | None = None,
    embedding_options: Mapping[str, Any] | None = None,
    method: str = "majority",
    method_options: Mapping[str, Any] | None = None,
    dims: int = 2,
    seed: int = 0,
    colour: str | None = None,
    islands: float | None = None,
    drop: Sequence[str] = (),
    drop_rogues: int | str = 0,
    spanning_tree: bool = False,
    dispute: int | str | None = None,
    random: int = 0,
    colour_by: str | None = None,
    reference: TreesLike = None,
    all_pairs: bool = False,
) -> MapReport:
    """Map the trees, analyse them and write the folder that `treesets map` writes.

    Parameters
    ----------
    trees : TreeSet or what `as_trees` takes
        Two or more trees.
    out : path
        The folder, which is made if need be. An earlier map in it is replaced.
    scores : Scores, optional
        A `name`, and `values` with a number for each tree, to colour by.
    inputs : sequence of paths
        Files that must not be written over.
    pdf : bool
        Save the figures as PDF too.
    metric, embedding, method : str
        The distance, the embedding and the consensus, by the ids that `treesets providers` lists.
        The default embedding suits the number of trees.
    metric_options, embedding_options, method_options : dict, optional
        The options of those three.
    taxa : {"common", "pairwise"}, optional
        How to prune trees that differ in their taxa, which are otherwise refused. If too few are in
        every tree for "common", the default is "pairwise".
    client : Dask client or str, optional
        A cluster, or its scheduler's address, on which to measure.
    dims : {2, 3}
        The dimensions of the map.
    seed : int
        The same trees and seed give the same files.
    colour : {"run", "score", "order", "cluster", "island", "error"}, optional
        What the colours show. The default is what suits the trees.
    islands : float, optional
        Also find the islands that steps of up to this distance connect.
    drop : sequence of str
        Taxa to prune first.
    drop_rogues : int or "auto"
        The most rogue taxa to prune first. Only those go whose loss improves the majority-rule
        consensus, and "auto" prunes all such.
    spanning_tree : bool
        Draw the minimum spanning tree of the distances.
    dispute : int or str, optional
        Measure the trees on the splits of this dispute alone, as `find_disputes` labels it.
    random : int
        How many random trees to map beside the real ones, to show how tight the set is.
    colour_by : str, optional
        A column of `trees.metadata`, of numbers or texts, or "distance_to_" and a reference's name.
    reference : what `as_trees` takes, optional
        Trees to mark on the map. They move no point and count in no result. Each tree's distance
        to each becomes a column of coordinates.tsv and of the report's `trees.metadata`.
    all_pairs : bool
        Measure every pair of trees even where that takes long. By default only a sample is then
        measured, and the map is fitted to estimates of the rest.

    Returns
    -------
    MapReport
        All that was found. `headline()` gives it in sentences, and `summary()` as plain values.

    Examples
    --------
    >>> import tempfile, treesets
    >>> trees = treesets.read("examples/snails.run1.t", burnin=0.25)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     report = treesets.map_trees(trees, folder, colour="cluster")
    >>> report.summary()["clusters"]["count"]
    2
    """
    trees = as_trees(trees)
    settings = MapSettings(
        metric=metric,
        metric_options=metric_options or {},
        taxa=taxa,
        client=client,
        embedding=embedding,
        embedding_options=embedding_options or {},
        method=method,
        method_options=method_options or {},
        dims=dims,
        seed=seed,
        colour=colour,
        islands=islands,
        drop=drop,
        drop_rogues=drop_rogues,
        spanning_tree=spanning_tree,
        dispute=dispute,
        random=random,
        colour_by=colour_by,
        reference=as_references(reference, trees),
        all_pairs=all_pairs,
    )
    FOLDER.check(out, inputs)
    report = analyse(trees, settings, scores)
    write_report(report, out, inputs, pdf)
    return report


def write_report(
    report: MapReport,
    out: PathLike,
    inputs: Sequence[PathLike] = (),
    pdf: bool = False,
    colours: Colouring | None = None,
) -> None:
    """`colours` are for what only a window can show, such as its selections."""
    summaries = {"consensus" if report.has_consensus else "internode": report.tree}
    if report.median is not None:
        summaries = ({} if report.median is report.tree else summaries) | {"median": report.median}
    files: FileWriters = {
        "coordinates.tsv": lambda path: write_table(path, *coordinate_table(report)),
        **{f"{name}.nex": partial(write_trees, trees=[tree]) for name, tree in summaries.items()},
        **figure_files("map", map_figure(report, colours), pdf),
    }
    for noun, groups in ("cluster", report.cluster_groups), ("island", report.island_groups):
        if groups:
            trees = [tree for group in groups for tree in group.trees(report.trees, noun)]
            files[f"{noun}s.nex"] = partial(write_trees, trees=trees)
            files |= figure_files(f"{noun}s", group_figure(report, groups, noun), pdf)
    dated = compared_if_dated(report.trees, lambda: of_clusters(report.trees, report.clusters))
    ages, said = age_results(dated)
    along, placed = along_chromosomes(report, pdf)
    files |= ages | along
    summary = report.summary() | said | placed
    files[PAGE] = partial(write_page, page=map_page(report, colours, dated, list(files)))
    FOLDER.write(out, files, summary, inputs)


def coordinate_table(report: MapReport) -> Table:
    labels = {"cluster": report.clusters.labels}
    if report.islands:
        labels["island"] = report.islands.labels
    labels |= {each.column: each.distances for each in report.references}
    return _table(report.trees, report.embedding.coordinates, labels)


def write_coordinates(
    path: PathLike,
    trees: TreeSet,
    coordinates: np.ndarray,
    labels: Mapping[str, np.ndarray],
    inputs: Sequence[PathLike] = (),
) -> None:
    write_table(path, *_table(trees, coordinates, labels), inputs)


def _table(trees: TreeSet, coordinates: np.ndarray, labels: Mapping[str, np.ndarray]) -> Table:
    """A row for each tree: its file, its number there, its place, and a column for each label."""
    columns = [*files_and_numbers(trees), *coordinates.T, *labels.values()]

    def rows() -> Iterator[tuple[Any, ...]]:
        for start, stop in spans(len(trees), 20_000):
            progress.report("Writing coordinates", start, len(trees))
            yield from zip(*(column[start:stop].tolist() for column in columns), strict=True)

    return ["file", "tree", *"xyz"[: coordinates.shape[1]], *labels], rows()

"""`treesets heatmap`."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from treesets_plugin.cli.options import (
    Measuring,
    Reading,
    Seed,
    Settings,
    provider_settings,
    shared_options,
)

if TYPE_CHECKING:
    from treesets.views.heatmap.bands import Band
    from treesets.views.heatmap.subject import Subject

_FIGURES = (".svg", ".pdf", ".png")
_TABLES = ("", ".tsv", ".txt", ".npy", ".phy", ".phylip")


class Linkage(StrEnum):
    wpgma = "wpgma"
    upgma = "upgma"
    complete = "complete"
    single = "single"


@shared_options
def command(
    files: Annotated[
        list[str] | None,
        typer.Argument(metavar="FILE...", help="Tree files, or - for standard input."),
    ] = None,
    *,
    out: Annotated[
        str,
        typer.Option(
            "--out",
            "-o",
            metavar="OUT",
            help="A figure (.svg, .pdf, .png), or the reordered matrix (.tsv, .npy, .phy, or -).",
        ),
    ],
    matrix: Annotated[
        str | None, typer.Option(metavar="FILE", help="A distance matrix, in place of trees.")
    ] = None,
    emphasize: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Put this tree first, and the rest by distance from it."),
    ] = None,
    cluster: Annotated[
        bool, typer.Option("--cluster", help="Order the trees by a dendrogram.")
    ] = False,
    linkage: Annotated[
        Linkage | None,
        typer.Option(case_sensitive=False, help="Cluster by this method.  [default: wpgma]"),
    ] = None,
    dendrogram: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Cluster, and save the dendrogram as .nwk or .nex."),
    ] = None,
    zoom: Annotated[
        str | None,
        typer.Option(
            metavar="CORNERS",
            help="Only a block: FIRST,LAST on the diagonal, or two cells as ROW,COLUMN,ROW,COLUMN.",
        ),
    ] = None,
    blank_diagonal: Annotated[
        bool, typer.Option("--blank-diagonal", help="Leave the diagonal out of the colour key.")
    ] = False,
    scores: Annotated[
        list[str] | None,
        typer.Option(metavar="FILE", help="A band for a table of scores. One for each run."),
    ] = None,
    score_column: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Which score to use.  [default: the likelihood]"),
    ] = None,
    split: Annotated[
        list[str] | None,
        typer.Option(
            metavar="TAXA", help="A band for the split with these taxa on one side: A,B,C."
        ),
    ] = None,
    seed: Seed = 0,
    settings: Settings = None,
    reading: Reading,
    measuring: Measuring,
) -> None:
    """Show the distance between every two trees as colour, or write the reordered matrix."""
    suffix, cluster = Path(out).suffix.lower(), bool(cluster or linkage or dendrogram)
    if bool(files) == (matrix is not None):
        raise typer.BadParameter("Give either tree files or --matrix.")
    if emphasize is not None and cluster:
        raise typer.BadParameter("Trees are ordered by emphasis or by clustering, not by both.")
    if suffix not in _FIGURES + _TABLES:
        endings = ".svg, .pdf or .png for a figure, or .tsv, .npy or .phy for the matrix"
        raise typer.BadParameter(f"End its name in {endings}.", param_hint="--out")
    if dendrogram and Path(dendrogram).resolve() == Path(out).resolve():
        raise typer.BadParameter("It needs a file of its own.", param_hint="--dendrogram")
    for_trees = scores or score_column or split or settings or reading != Reading()
    if matrix is not None and (for_trees or measuring != Measuring()):
        raise typer.BadParameter(
            "A matrix is shown as it is. Options for reading or measuring trees, --scores and "
            "--split need tree files.",
            param_hint="--matrix",
        )

    from treesets import progress
    from treesets.analysis.ordering import Ordering
    from treesets.io.output import check_output
    from treesets.views.heatmap.cells import Block
    from treesets.views.heatmap.files import write_dendrogram, write_figure, write_reordered
    from treesets.views.heatmap.subject import Subject, matrix_distances

    inputs = [*(files or ()), *(scores or ()), *filter(None, [matrix])]
    for path in filter(None, (out, dendrogram)):
        check_output(path, inputs)
    if matrix is None:
        subject = _measured(files or [], reading, measuring, settings)
    else:
        subject = Subject(matrix_distances(matrix))
    bands = []
    if suffix in _FIGURES:
        bands = _bands(subject, scores or [], score_column, split or [], measuring.metric, seed)
    ordering = Ordering.original(len(subject))
    if emphasize is not None:
        tree = subject.find(emphasize)
        ordering = Ordering.emphasizing(subject.distances, tree, subject.name(tree))
    elif cluster:
        ordering = Ordering.clustered(subject.distances, str(linkage or "wpgma"), seed)
    if ordering.dendrogram and ordering.dendrogram.caveat:
        progress.note(ordering.dendrogram.caveat)
    block = None if zoom is None else Block.named([zoom], subject, ordering)
    if suffix in _FIGURES:
        write_figure(out, subject, ordering, block, bands, not blank_diagonal, inputs)
    else:
        write_reordered(out, subject, ordering, block, inputs)
    if dendrogram and ordering.dendrogram:
        write_dendrogram(dendrogram, subject, ordering.dendrogram, inputs)


def _bands(
    subject: "Subject",
    tables: list[str],
    column: str | None,
    splits: list[str],
    metric: str,
    seed: int,
) -> "list[Band]":
    from treesets.io.scores import own_scores, read_scores
    from treesets.registry import provider
    from treesets.views.heatmap.bands import named_split_band, score_band, usual_bands

    asked = []
    if trees := subject.trees:
        scores = read_scores(tables, trees, column) if tables or column else own_scores(trees)
        rooted = "rooted" in provider("metric", metric).needs
        asked += [score_band(scores)] if scores else []
        asked += [named_split_band(trees, side.split(","), rooted) for side in splits]
    return usual_bands(subject.distances, trees, seed) + asked


def _measured(
    files: list[str], reading: Reading, measuring: Measuring, settings: list[str] | None
) -> "Subject":
    from treesets.errors import TreesetsError
    from treesets.metrics.compute import distances
    from treesets.pruning import census, check_taxa_choice, on_common_taxa
    from treesets.registry import provider
    from treesets.views.heatmap.subject import Subject

    (options,) = provider_settings(settings, ("metric", measuring.metric))
    options |= measuring.options
    try:
        provider("metric", measuring.metric).settings(options)
        check_taxa_choice(measuring.taxa)
    except TreesetsError as error:
        raise typer.BadParameter(str(error)) from None
    trees, client = reading.read(files), measuring.scheduler
    measured = distances(trees, measuring.metric, taxa=measuring.taxa, client=client, **options)
    if measuring.taxa == "common" and not census(trees).same_taxa:
        trees = on_common_taxa(trees, 1)
    return Subject(measured, trees)

"""`treesets heatmap`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from treesets_plugin.cli.options import (
    Measuring,
    Reading,
    References,
    Seed,
    Settings,
    shared_options,
)
from treesets_plugin.cli.usage import checked_options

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
        typer.Argument(
            metavar="FILE...", help="Tree files, folders of them, or - for standard input."
        ),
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
    colour_by: Annotated[
        list[str] | None,
        typer.Option(
            "--colour-by",
            "--color-by",
            metavar="COLUMN",
            help="A band for a column of numbers or texts, such as one of --metadata. Repeatable.",
        ),
    ] = None,
    reference: References = None,
    no_bands: Annotated[
        bool, typer.Option("--no-bands", help="Draw no bands but those that you ask for.")
    ] = False,
    seed: Seed = 0,
    settings: Settings = None,
    reading: Reading,
    measuring: Measuring,
) -> None:
    """Show the distance between every two trees as colour, or write the reordered matrix.

    Give a tree by its name (`gen.5000`) or its number in the file (`51`). With several files, put
    the file's number first: `2:gen.5000` or `2:51`. A name wins over a plain number, and `1:51` is
    always a number.

    The linkage sets the distance from a newly joined group to another. `wpgma`, iMap's method,
    takes the mean of its two parts' distances, `upgma` the mean over all pairs of trees, `complete`
    the farthest pair and `single` the nearest. In a saved dendrogram, the path between two leaves
    is as long as their merge is high. iMap and HashRF use `--scale half`.
    """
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
    for_trees = (
        scores
        or score_column
        or split
        or colour_by
        or reference
        or settings
        or reading != Reading()
    )
    if matrix is not None and (for_trees or measuring != Measuring()):
        raise typer.BadParameter(
            "A matrix is shown as it is. Options for reading or measuring trees, --scores, "
            "--split, --colour-by and --reference need tree files.",
            param_hint="--matrix",
        )

    options = checked_options(
        "metric", measuring.metric, settings, measuring.options, measuring.taxa
    )

    from treesets.io.output import check_output
    from treesets.reports.heatmap import HeatmapSettings, heatmap_of_matrix, heatmap_of_trees

    inputs = [*(files or ()), *(scores or ()), *(reference or ()), *filter(None, [matrix])]
    for path in filter(None, (out, dendrogram)):
        check_output(path, inputs)
    chosen = HeatmapSettings(
        emphasize=emphasize,
        linkage=str(linkage or "wpgma") if cluster else None,
        zoom=zoom,
        diagonal=not blank_diagonal,
        usual_bands=not no_bands,
        seed=seed,
    )
    if matrix is not None:
        heatmap = heatmap_of_matrix(matrix, chosen)
    else:
        trees = reading.read(files or ())
        heatmap = heatmap_of_trees(
            trees,
            chosen,
            metric=measuring.metric,
            metric_options=options,
            taxa=measuring.taxa,
            client=measuring.scheduler,
            score_files=scores or (),
            score_column=score_column,
            splits=[side.split(",") for side in split or ()],
            colour_by=colour_by or (),
            references=reading.references(reference, trees, measuring.metric),
        )
    if suffix in _FIGURES:
        heatmap.save_figure(out, inputs)
    else:
        heatmap.save_matrix(out, inputs)
    if dendrogram:
        heatmap.save_dendrogram(dendrogram, inputs)

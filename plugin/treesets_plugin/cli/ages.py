"""`treesets ages`."""

from pathlib import Path
from typing import Annotated

import typer

from treesets_plugin.cli.consensus import AssumeDated, Heights, Taxa, method_options
from treesets_plugin.cli.options import (
    Files,
    Method,
    Reading,
    Seed,
    Settings,
    Threshold,
    shared_options,
)


@shared_options
def command(
    files: Files,
    out: Annotated[
        Path, typer.Option("--out", "-o", metavar="DIR", help="The folder for trees and table.")
    ],
    by: Annotated[
        str | None,
        typer.Option(
            metavar="peak|run|cluster|COLUMN",
            help="How to group the trees.  [default: by the peaks of their ages]",
        ),
    ] = None,
    dispute: Annotated[
        str | None,
        typer.Option(metavar="N", help="Group them by the alternatives of this dispute."),
    ] = None,
    method: Method = "majority",
    threshold: Threshold = None,
    heights: Annotated[
        Heights | None,
        typer.Option(
            metavar="median|mean|ca",
            help="Where nodes stand.  [default: median, or ca if a branch would be negative]",
        ),
    ] = None,
    assume_dated: AssumeDated = False,
    taxa: Taxa = None,
    seed: Seed = 0,
    settings: Settings = None,
    *,
    reading: Reading,
) -> None:
    """Give each peak, run, cluster or alternative of dated trees its own ages, and compare them.

    `ages.nex` has the annotated summary of all the trees, and then that of each group. `ages.pdf`,
    `.svg` and `.png` compare up to eight groups clade by clade, and show their trees on further
    pages. `summary.json` has the verdict, the root ages and the clades that straddle two peaks. For
    dated trees, `map` adds the `ages` files for its clusters, and `disputes` for its first ten
    disputes.

    `ages.tsv` has every clade of those summaries, numbered as in the figure, with a row for all the
    trees and one for each group. A row gives the `posterior`, the mean, median and HPD limits of
    the age and of each number, and each text's likeliest state with its probability. The first row
    also has `taxa`, `younger_peak`, `older_peak` and `straddles`. That is yes, no, or topology
    where the two peaks come only from a nearby fork that is resolved in two ways.

    A column for `--by` may have up to 50 values, and `--dispute` compares the five commonest
    alternatives.
    """
    if by is not None and dispute is not None:
        raise typer.BadParameter("Group the trees with --by or with --dispute, not both.")
    options = method_options(method, threshold, settings, taxa)

    from treesets.analysis.ages.comparison import compare_ages
    from treesets.analysis.ages.selections import of_alternatives, selections_by
    from treesets.analysis.disputes.finding import find_disputes
    from treesets.consensus_methods.dated.checks import check_dated
    from treesets.consensus_methods.summarising import on_shared_taxa
    from treesets.reports.ages import FOLDER, printed_lines, write_report

    FOLDER.check(out, files)
    trees = on_shared_taxa(reading.read(files, node_values=True), taxa)
    check_dated(trees, assume_dated)
    if dispute is None:
        selections = selections_by(trees, by or "peak", seed)
    else:
        selections = of_alternatives([find_disputes(trees, seed=seed).numbered(dispute)])
    options |= {"heights": heights and heights.value, "assume_dated": assume_dated}
    found = compare_ages(trees, selections, method, **options)
    write_report(found, out, files)
    print("\n".join(printed_lines(found)))

"""`treesets support`."""

from typing import Annotated

import typer

from treesets_plugin.cli.options import Files, Reading, provider_option, shared_options
from treesets_plugin.cli.usage import as_bad_usage

GivenTree = Annotated[
    str, typer.Option("--tree", metavar="FILE", help="A file with the one tree to annotate.")
]
Output = Annotated[
    str,
    typer.Option(
        "--out",
        "-o",
        metavar="OUT",
        help="A tree (.nwk, .nex; - is standard output), a figure (.svg, .pdf, .png) or a .tsv.",
    ),
]
Measure = Annotated[
    str,
    typer.Option(
        metavar="frequency|transfer|concordance", help="How to measure a branch's support."
    ),
]
Taxa = Annotated[
    str | None,
    typer.Option(metavar="common", help="Where the taxa differ, compare on those that all share."),
]
Layout = Annotated[str | None, provider_option("--layout", "layout")]


@shared_options
def command(
    files: Files,
    tree: GivenTree,
    out: Output = "-",
    measure: Measure = "frequency",
    taxa: Taxa = None,
    layout: Layout = None,
    *,
    reading: Reading,
) -> None:
    """Put support from a sample of trees on the branches of your own tree.

    `--outgroup`, `--rooted` and `--unrooted` apply to your tree and to the sample, and the other
    reading options only to the sample. Your tree's earlier support is replaced, and its names of
    clades and other node values stay. A figure is to scale if the tree has lengths.

    The `.tsv` has a row for each inner branch: `taxa` (its smaller side, or its clade if clades
    were counted) and `support`, from 0 to 1. Concordance adds the counts `concordant`, `rival1`,
    `rival2` and `other`, their sum `decisive`, and `unequal`, which is 1 for a ringed branch.

    With `--taxa common`, branches that differ only by the other taxa get the same number, and one
    with too few shared taxa on a side gets none. Concordance takes the taxa as they come, and gives
    no support to a branch for which no gene is decisive.
    """
    from treesets.analysis.support.annotating import branch_support
    from treesets.analysis.support.concordance_words import unequal_sentences, verdict
    from treesets.analysis.support.measures import measure_named
    from treesets.io.output import check_output
    from treesets.reports.support import write_support
    from treesets.runtime import progress
    from treesets.runtime.errors import TreesetsError, counted

    with as_bad_usage("--measure"):
        measure_named(measure)
    if taxa not in (None, "common"):
        raise typer.BadParameter(f"It must be common, not '{taxa}'.", param_hint="--taxa")
    if tree == "-" and "-" in files:
        raise typer.BadParameter("Standard input can give the sample or --tree, but not both.")
    check_output(out, [*files, tree])
    given = Reading(rooted=reading.rooted, outgroup=reading.outgroup).read([tree], node_values=True)
    if len(given) != 1:
        raise TreesetsError(
            f"--tree needs a file with one tree, and {tree} has {counted(len(given), 'tree')}."
        )
    found = branch_support(reading.read(files), given[0], measure, taxa=taxa, rooted=reading.rooted)
    write_support(found, out, [*files, tree], layout)
    replaced = "" if given.support is None else ", in place of the tree's own support"
    progress.note(f"The numbers are {found.describe()}{replaced}.")
    if found.genes is not None:
        progress.note(" ".join([verdict(found.genes), *map(str, unequal_sentences(found.genes))]))

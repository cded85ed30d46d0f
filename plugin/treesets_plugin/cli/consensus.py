"""`treesets consensus`."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from treesets_plugin.cli.options import (
    Files,
    Method,
    Reading,
    Settings,
    Threshold,
    shared_options,
)
from treesets_plugin.cli.usage import checked_options, refuse

if TYPE_CHECKING:
    from treesets.trees.tree import Tree

Output = Annotated[
    str,
    typer.Option(
        "--out",
        "-o",
        metavar="OUT",
        help="A Newick .nwk, a NEXUS .nex, or a figure (.svg, .pdf, .png); - is standard output.",
    ),
]
Taxa = Annotated[
    str | None,
    typer.Option(
        metavar="common", help="Where trees differ in their taxa, prune all to those shared."
    ),
]
AssumeDated = Annotated[
    bool,
    typer.Option(
        "--assume-dated", help="Take the lengths as times, though the trees do not show it."
    ),
]
ColourBy = Annotated[
    str | None,
    typer.Option(
        "--colour-by",
        "--color-by",
        metavar="NAME",
        help="Colour a figure's branches by a node value, such as rate, location or support.",
    ),
]
TimeUnit = Annotated[
    str | None, typer.Option(metavar="UNIT", help="For the title of a time axis, such as Ma.")
]


class Heights(StrEnum):
    median = "median"
    mean = "mean"
    ca = "ca"
    none = "none"


@shared_options
def command(
    context: typer.Context,
    files: Files,
    out: Output = "-",
    method: Method = "majority",
    threshold: Threshold = None,
    heights: Annotated[
        Heights | None,
        typer.Option(
            help="For dated trees: put nodes at each clade's median or mean age, or at the mean "
            "age of its common ancestor, and summarise ages and traits. none gives mean lengths."
        ),
    ] = None,
    tree: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Give ages and traits to this tree, not to a method's."),
    ] = None,
    assume_dated: AssumeDated = False,
    taxa: Taxa = None,
    settings: Settings = None,
    colour_by: ColourBy = None,
    time_unit: TimeUnit = None,
    *,
    reading: Reading,
) -> None:
    """Write a consensus tree, with each branch's support, and for dated trees its ages.

    With `--heights`, each node has `posterior`, `height` (always the mean), `height_median`,
    `height_95%_HPD` and `height_range`. With `ca` it also has `CAheight_mean` and the same three
    for the common ancestor. An interval that straddles two peaks has `height_peaks`, the median age
    in each.

    A number such as `rate` gives its mean, `rate_median`, `rate_95%_HPD` and `rate_range`. A text
    such as `place` gives its likeliest state, `place.prob`, `place.set` and `place.set.prob`;
    states that tie are joined by `+`. A list such as `location={lat,long}` gives `location1` and
    `location2`. Lists of varying form are left out, with a note.

    The tree of `--tree` must have the sample's taxa. A clade of it that no sampled tree has gets
    the ages of its common ancestor, and no traits.
    """
    if tree is not None and (method != "majority" or threshold is not None or settings):
        raise typer.BadParameter("--tree gives the topology, so it takes no method or its options.")
    options = method_options(method, threshold, settings, taxa)

    from treesets.analysis.flagged_consensus import flagged_consensus, is_annotated
    from treesets.drawing.saving import SUFFIXES, save_pages
    from treesets.io.output import check_output
    from treesets.io.trees.writing import write_trees

    inputs = [*files, *filter(None, [tree])]
    check_output(out, inputs)
    suffix = Path(out).suffix.lower()
    if not (drawn := suffix in SUFFIXES):
        refuse("a tree file", {"--colour-by": colour_by, "--time-unit": time_unit})
    source = context.get_parameter_source("method")
    named = (source is not None and source.name == "COMMANDLINE") or bool(options)
    options |= {"heights": heights and heights.value, "assume_dated": assume_dated, "taxa": taxa}
    options["tree"] = None if tree is None else _one_tree(tree)
    annotated = is_annotated(options)
    chosen = method if named or annotated or assume_dated or taxa == "common" else None
    # The trees are kept nowhere here, so that their values can be freed.
    summary, dated = flagged_consensus(
        reading.read(files, node_values=annotated or bool(colour_by)), chosen, options, drawn
    )
    if drawn:
        from treesets.drawing.figures.one_tree import laid_out_pages

        style: dict[str, Any] = {"colour_by": colour_by, "unfold": suffix == ".pdf"}
        pages = laid_out_pages(summary, "phylogram", dated=dated, unit=time_unit, **style)
        save_pages(pages, out, inputs)
    else:
        write_trees(out, [summary], inputs)


def method_options(
    method: str, threshold: float | None, settings: list[str] | None, taxa: str | None
) -> dict[str, Any]:
    flags = {} if threshold is None else {"threshold": threshold}
    return checked_options("consensus", method, settings, flags, taxa)


def _one_tree(file: str) -> "Tree":
    from treesets.io.trees.reading import read
    from treesets.runtime.errors import TreesetsError

    trees = read(file, node_values=True)
    if len(trees) > 1:
        raise TreesetsError(f"--tree takes a file of one tree, but {file} has {len(trees):,}.")
    return trees[0]

"""`treesets consensus`."""

from dataclasses import replace
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from treesets_plugin.cli import figures
from treesets_plugin.cli.options import (
    Files,
    Method,
    Reading,
    Settings,
    Threshold,
    provider_settings,
    shared_options,
)

if TYPE_CHECKING:
    from treesets.trees.tree import Tree
    from treesets.trees.tree_set import TreeSet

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
    colour_by: figures.ColourBy = None,
    time_unit: figures.TimeUnit = None,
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

    from treesets.consensus_methods.credible.score import credibility_sentence
    from treesets.consensus_methods.summarising import (
        consensus,
        on_shared_taxa,
        usual_method,
        with_intervals,
    )
    from treesets.io.output import check_output
    from treesets.io.trees.writing import write_trees
    from treesets.runtime import progress
    from treesets.trees.dating import lengths_are_times

    inputs = [*files, *filter(None, [tree])]
    check_output(out, inputs)
    if not (drawn := figures.is_figure(out)):
        figures.refuse("a tree file", {"--colour-by": colour_by, "--time-unit": time_unit})
    given = None if tree is None else _one_tree(tree)
    annotated = given is not None or heights not in (None, Heights.none)
    trees = reading.read(files, node_values=annotated or bool(colour_by))
    source = context.get_parameter_source("method")
    named = source is not None and source.name == "COMMANDLINE"
    if not (named or options or annotated or assume_dated or taxa == "common"):
        method = usual_method(trees)
    options |= {"heights": heights and heights.value, "tree": given, "assume_dated": assume_dated}
    if drawn and heights is None and given is None:
        options |= with_intervals(trees, method, options, assume_dated)
        annotated = options["heights"] is not None
    if annotated:
        trees = on_shared_taxa(trees, taxa)
    summary = consensus(trees, method, taxa=taxa, **options)
    progress.note(credibility_sentence(trees, summary))
    if annotated:
        trees = replace(trees, values={})  # frees half of a large sample's memory
        summary = _with_peaks(trees, summary)
    if drawn:
        dated = annotated or (heights is None and summary.rooted and lengths_are_times(trees))
        figures.save_tree(
            summary, out, inputs, "phylogram", {}, dated, time_unit, colour_by=colour_by
        )
    else:
        write_trees(out, [summary], inputs)


def method_options(
    method: str, threshold: float | None, settings: list[str] | None, taxa: str | None
) -> dict[str, Any]:
    """Checked before the trees are read."""
    from treesets.providers.registry import provider
    from treesets.runtime.errors import TreesetsError
    from treesets.trees.common_taxa import check_taxa_choice

    options: dict[str, Any] = provider_settings(settings, ("consensus", method))[0]
    if threshold is not None:
        options["threshold"] = threshold
    try:
        provider("consensus", method).settings(options)
        check_taxa_choice(taxa)
    except TreesetsError as error:
        raise typer.BadParameter(str(error)) from None
    return options


def _one_tree(file: str) -> "Tree":
    from treesets.io.trees.reading import read
    from treesets.runtime.errors import TreesetsError

    trees = read(file, node_values=True)
    if len(trees) > 1:
        raise TreesetsError(f"--tree takes a file of one tree, but {file} has {len(trees):,}.")
    return trees[0]


def _with_peaks(trees: "TreeSet", summary: "Tree") -> "Tree":
    from treesets.analysis.ages.flagging import flagged, straddling_sentence
    from treesets.runtime import progress

    summary, peaks = flagged(trees, summary)
    if sentence := straddling_sentence(trees, summary, peaks):
        progress.warn(f"{sentence} `treesets ages` gives each peak its own ages.")
    return summary

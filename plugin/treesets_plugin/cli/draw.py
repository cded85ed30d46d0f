"""`treesets draw`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from treesets_plugin.cli.consensus import Taxa, TimeUnit
from treesets_plugin.cli.options import (
    Reading,
    Settings,
    provider_option,
    provider_settings,
    shared_options,
)
from treesets_plugin.cli.usage import as_bad_usage, refuse

Files = Annotated[
    list[str],
    typer.Argument(
        metavar="FILE...", help="A tree file, or - for standard input. Several for --cloud."
    ),
]
Layout = Annotated[str | None, provider_option("--layout", "layout")]
Output = Annotated[
    str,
    typer.Option(
        "--out",
        "-o",
        metavar="OUT",
        help="A figure (.svg, .pdf, .png) or the nodes' positions (.tsv; - is standard output).",
    ),
]
Number = Annotated[
    int,
    typer.Option("--tree", min=1, metavar="N", help="Which tree, after any burn-in and thinning."),
]
Side = Annotated[
    float | None,
    typer.Option(
        min=72, max=200_000, metavar="POINTS", help="72 to the inch.  [default: to suit the tree]"
    ),
]
FontSize = Annotated[
    float, typer.Option(min=2, max=72, metavar="POINTS", help="The size of the taxon names.")
]
Support = Annotated[
    bool, typer.Option("--support/--no-support", help="Show support values and inner labels.")
]
Midpoint = Annotated[
    bool, typer.Option("--midpoint", help="Root the tree halfway along its longest path.")
]
Ladderize = Annotated[
    bool, typer.Option("--ladderize", help="Put the smaller clade first at every node.")
]
Against = Annotated[
    str | None,
    typer.Option(metavar="FILE", help="Face the tree with one from this file, as a tanglegram."),
]
AgainstNumber = Annotated[
    int, typer.Option("--against-tree", min=1, metavar="N", help="Which tree of that file.")
]
ColourBy = Annotated[
    str | None,
    typer.Option(
        "--colour-by",
        "--color-by",
        metavar="NAME",
        help="Colour the branches by a node value, such as rate or support. "
        "Colour a cloud by run, cluster, peak, a column of the trees, or none.",
    ),
]
Cloud = Annotated[bool, typer.Option("--cloud", help="Draw the trees over one another.")]
CloudTrees = Annotated[
    int | None, typer.Option(min=1, metavar="N", help="The most trees in a cloud.  [default: 1000]")
]
Select = Annotated[
    list[str] | None,
    typer.Option(
        metavar="[NAME=]NUMBERS", help="Colour these trees of a cloud, such as 1-200. Repeatable."
    ),
]


@shared_options
def command(
    files: Files,
    out: Output,
    layout: Layout = None,
    number: Number = 1,
    settings: Settings = None,
    width: Side = None,
    height: Side = None,
    font_size: FontSize = 10,
    support: Support = True,
    midpoint: Midpoint = False,
    ladderize: Ladderize = False,
    against: Against = None,
    against_number: AgainstNumber = 1,
    colour_by: ColourBy = None,
    time_unit: TimeUnit = None,
    cloud: Cloud = False,
    cloud_trees: CloudTrees = None,
    select: Select = None,
    taxa: Taxa = None,
    *,
    reading: Reading,
) -> None:
    """Draw one tree, two face to face, or a cloud of many.

    The layout is spring, or phylogram for a tree with age intervals, unless you choose one.

    The `.tsv` has the columns `node`, `parent`, `label`, `x` and `y`. Nodes are in preorder from 0,
    the root's parent is -1, and figures show y growing downwards. Leaf names may be empty or
    repeated, except in a tanglegram.

    A tanglegram turns clades to untangle its lines, even against `--ladderize`, and hangs an
    unrooted tree to match the other. Its page grows to show every difference unless you give
    `--height`, and a PDF has a second page without folds.

    A cloud's trees are chosen at random, with some of every group, and by default each run has a
    colour. Unrooted trees hang from the taxon that the caption names, or from `--outgroup`. The
    lines are an image of up to 300 dpi, in SVG and PDF too.
    """
    from treesets.drawing.figures.one_tree import USUAL_LAYOUT, laid_out_pages, usual_layout
    from treesets.drawing.figures.tanglegram import tanglegram_of, tanglegram_pages
    from treesets.drawing.saving import SUFFIXES, save_pages
    from treesets.io.output import check_output
    from treesets.io.tables.writing import write_table
    from treesets.layouts.laying_out import layout as lay_out
    from treesets.providers.registry import provider
    from treesets.runtime.errors import TreesetsError, counted
    from treesets.trees import ladderizing, rooting
    from treesets.trees.dating import has_ages
    from treesets.trees.tree import Tree

    suffix = ".tsv" if out == "-" else Path(out).suffix.lower()
    if suffix not in (*SUFFIXES, ".tsv"):
        message = f"'{out}' must end in .svg, .pdf, .png or .tsv."
        raise typer.BadParameter(message, param_hint="--out")
    if any(size != size for size in (width, height, font_size)):
        raise typer.BadParameter("A size must be a number.")
    if midpoint and reading.outgroup:
        raise typer.BadParameter("A tree has one root: give --midpoint or --outgroup, not both.")
    if against and suffix == ".tsv":
        raise typer.BadParameter(
            "A tanglegram is a figure: .svg, .pdf or .png.", param_hint="--out"
        )
    if against_number > 1 and not against:
        raise typer.BadParameter("It needs --against FILE.", param_hint="--against-tree")
    style: dict[str, Any] = {"width": width, "height": height, "font_size": font_size}
    if cloud:
        of_one: dict[str, object] = {"--layout": layout, "--tree": number > 1, "--option": settings}
        of_one |= {"--midpoint": midpoint, "--ladderize": ladderize, "--against": against}
        refuse("--cloud", of_one | {"a .tsv": suffix == ".tsv"})
        refuse("--select", {"--colour-by": select and colour_by})
        check_output(out, files)
        from treesets.drawing.figures.cloud import cloud_page
        from treesets.drawing.trees.cloud import cloud_by

        made = cloud_by(reading.read(files), taxa, colour_by, select or (), cloud_trees)
        save_pages([cloud_page(made, unit=time_unit, **style)], out, files)
        return
    of_cloud = {"Several files": files[1:], "--cloud-trees": cloud_trees, "--select": select}
    refuse("one tree, without --cloud", of_cloud | {"--taxa": taxa})
    if against or suffix == ".tsv":
        styles = {"--colour-by": colour_by, "--time-unit": time_unit}
        refuse("--against" if against else "a .tsv", styles)
    file, is_chosen, layout = files[0], bool(layout or settings), layout or USUAL_LAYOUT
    options = provider_settings(settings, ("layout", layout))[0]
    with as_bad_usage("--option"):
        provider("layout", layout).settings(options)
    check_output(out, [file, against or file])

    def picked(file: str, number: int) -> tuple[Tree, str, bool]:
        trees = reading.read([file], drawing=True)
        if number > len(trees):
            raise TreesetsError(
                f"There is no tree {number}: {file} gave {counted(len(trees), 'tree')}."
            )
        chosen = trees[number - 1 : number]
        if midpoint:
            chosen = rooting.root_at_midpoint(chosen)
        title = Path(file).name + (f", tree {chosen.numbers[0]:,}" if len(trees) > 1 else "")
        tree = (ladderizing.ladderize(chosen) if ladderize else chosen)[0]
        rerooted = midpoint or reading.outgroup or reading.rooted is False
        return tree, title, has_ages(tree, trees) and not rerooted

    tree, title, dated = picked(file, number)
    if against:
        other, its_title, _ = picked(against, against_number)
        facing = tanglegram_of([tree, other], [title, its_title], layout, options, support)
        pages = tanglegram_pages(facing, unfold=suffix == ".pdf", **style)
        save_pages(pages, out, [file, against])
        return
    if suffix == ".tsv":
        placed = lay_out(tree, layout, start=None, **options)
        nodes = enumerate(zip(tree.parents.tolist(), placed.coordinates.tolist(), strict=True))
        rows = ((node, parent, tree.label(node), *xy) for node, (parent, xy) in nodes)
        write_table(out, ("node", "parent", "label", "x", "y"), rows, [file])
    else:
        layout = layout if is_chosen else usual_layout(tree, dated, time_unit)
        style |= {"show_support": support, "colour_by": colour_by, "unfold": suffix == ".pdf"}
        pages = laid_out_pages(tree, layout, options, dated=dated, unit=time_unit, **style)
        save_pages(pages, out, [file])

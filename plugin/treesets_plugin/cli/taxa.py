"""`treesets taxa`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from treesets_plugin.cli.map import default_folder
from treesets_plugin.cli.options import (
    Dims,
    Embedding,
    Seed,
    Settings,
    provider_settings,
    shared_options,
)


class Metric(StrEnum):
    p = "p"
    jc69 = "jc69"
    k2p = "k2p"


class Gaps(StrEnum):
    pairwise = "pairwise"
    complete = "complete"


class Colour(StrEnum):
    group = "group"
    cluster = "cluster"
    none = "none"


class Format(StrEnum):
    fasta = "fasta"
    phylip = "phylip"
    nexus = "nexus"


@shared_options
def command(
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE", help="An alignment, a distance matrix or a tree; - for standard input."
        ),
    ],
    out: Annotated[
        str | None,
        typer.Option(
            "--out", "-o", metavar="DIR", help="Folder for the results.  [default: NAME-taxa]"
        ),
    ] = None,
    metric: Annotated[
        Metric | None,
        typer.Option(case_sensitive=False, help="The distance between sequences.  [default: p]"),
    ] = None,
    gaps: Annotated[
        Gaps | None,
        typer.Option(
            help="Skip a site that has a gap or an ambiguity for that pair, or for all taxa.  "
            "[default: pairwise]"
        ),
    ] = None,
    block: Annotated[
        str | None,
        typer.Option(help="A NEXUS file's matrix, or else its TREES block, by number or title."),
    ] = None,
    tree_file: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Your tree, to show in place of neighbour joining's."),
    ] = None,
    tree: Annotated[
        int, typer.Option(min=1, metavar="N", help="Which tree of its file to use.")
    ] = 1,
    groups: Annotated[
        str | None, typer.Option(metavar="FILE", help="Colour by a table of taxa and their groups.")
    ] = None,
    group_column: Annotated[
        str | None, typer.Option(metavar="NAME", help="The column of that table to use.")
    ] = None,
    colour: Annotated[
        Colour | None,
        typer.Option("--colour", "--color", help="What the colours show.  [default: what suits]"),
    ] = None,
    clusters: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="Make N clusters.  [default: those that are clear]"),
    ] = None,
    drop: Annotated[
        list[str] | None, typer.Option(metavar="TAXON", help="Leave a taxon out. Repeatable.")
    ] = None,
    format: Annotated[
        Format | None,
        typer.Option(help="Of the clusters' alignments.  [default: fasta; nexus for morphology]"),
    ] = None,
    pdf: Annotated[bool, typer.Option("--pdf", help="Save the figure as PDF too.")] = False,
    embedding: Embedding = None,
    dims: Dims = 2,
    seed: Seed = 0,
    settings: Settings = None,
) -> None:
    """Map the taxa of an alignment, a distance matrix or a tree, and find their clusters.

    The folder has `map.png` and `map.svg`; `coordinates.tsv`, with each taxon's `cluster` (0 for
    none, and all 1 if none is clear) and any `group`; `distances.tsv`, or `distances.npy` above
    2,000 taxa; and `tree.nwk`. `summary.json` has the settings, `stress`, `quality`,
    `saturated_pairs`, `estimated_pairs`, `taxa_without_data`, `dropped_taxa`, and `clusters`, each
    with its `taxa` and `in_tree`.

    If there are clusters, `constraint.nwk` has a clade for each, and `cluster-1.fasta` and so on
    have their rows of an alignment, with the rest in `unclustered.fasta`. Names are spelled as
    IQ-TREE would spell them. If that changes any, `all-taxa.fasta` has the whole alignment under
    those names.

    The table of `--groups` has a taxon and its group on each line, with or without headings. Of
    several columns, the one headed `group` is used, or else the one after the taxa. A NEXUS file
    that has both a matrix and trees gives its first tree to stand beside the map.
    """
    (options,) = provider_settings(settings, ("embedding", embedding or "mds"))

    from treesets.reports.taxon_map import map_taxa
    from treesets.runtime import progress

    folder = default_folder(file).removesuffix("map") + "taxa" if out is None else out
    report = map_taxa(
        file,
        folder,
        metric=metric and metric.value,
        gaps=gaps and gaps.value,
        block=block,
        tree_file=tree_file,
        tree=tree,
        groups=groups,
        group_column=group_column,
        colour=colour and colour.value,
        clusters=clusters,
        drop=drop or (),
        embedding=embedding,
        embedding_options=options,
        dims=dims,
        seed=seed,
        format=format and format.value,
        pdf=pdf,
    )
    for line in (*report.headline(), f"The map is {Path(folder, 'map.png')}"):
        progress.note(line)

"""`treesets map`."""

import gc
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from treesets_plugin.cli.options import (
    AllPairs,
    ColourBy,
    Dims,
    Embedding,
    Files,
    Measuring,
    Method,
    Reading,
    References,
    Seed,
    Settings,
    Threshold,
    provider_settings,
    shared_options,
)


class Colour(StrEnum):
    run = "run"
    score = "score"
    order = "order"
    cluster = "cluster"
    island = "island"
    error = "error"


@shared_options
def command(
    files: Files,
    out: Annotated[
        str | None,
        typer.Option(
            "--out",
            "-o",
            metavar="DIR",
            help="Folder for the results.  [default: NAME-map, after the first file]",
        ),
    ] = None,
    scores: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FILE",
            help="A table with a score for each tree, such as a .p or .log file. One for each run.",
        ),
    ] = None,
    score_column: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Which score to use.  [default: the likelihood]"),
    ] = None,
    colour: Annotated[
        Colour | None,
        typer.Option("--colour", "--color", help="What the colours show.  [default: what suits]"),
    ] = None,
    colour_by: ColourBy = None,
    reference: References = None,
    islands: Annotated[
        float | None,
        typer.Option(min=0, metavar="THRESHOLD", help="Find islands joined by steps up to this."),
    ] = None,
    drop: Annotated[
        list[str] | None, typer.Option(metavar="TAXON", help="Prune a taxon first. Repeatable.")
    ] = None,
    drop_rogues: Annotated[
        str | None,
        typer.Option(
            metavar="N|auto", help="First prune up to N taxa, or all, that spoil the consensus."
        ),
    ] = None,
    spanning_tree: Annotated[
        bool, typer.Option("--spanning-tree", help="Link each tree to its nearest on the map.")
    ] = False,
    dispute: Annotated[
        str | None,
        typer.Option(metavar="N", help="Map one dispute alone, such as 2, or 2a for a part of it."),
    ] = None,
    random: Annotated[
        int, typer.Option(metavar="N", help="Add N random trees, to show how tight the set is.")
    ] = 0,
    pdf: Annotated[bool, typer.Option("--pdf", help="Save the figures as PDF too.")] = False,
    all_pairs: AllPairs = False,
    embedding: Embedding = None,
    dims: Dims = 2,
    seed: Seed = 0,
    method: Method = "majority",
    threshold: Threshold = None,
    settings: Settings = None,
    *,
    reading: Reading,
    measuring: Measuring,
) -> None:
    """Map the trees, find their clusters and say how far to trust the picture.

    The folder gets the figure as `map.png` and `map.svg`, the page `report.html`, the tree
    `consensus.nex`, and all the findings in `summary.json`. Trees that differ in their taxa get
    `internode.nex` and `median.nex` in place of the consensus. A new map replaces all the files of
    an earlier one there, and never an input.

    `coordinates.tsv` has each tree's `file`, its number there (`tree`, from 1, counting the
    burn-in), `x`, `y`, any `z`, its `cluster` and any `island`.

    If there are clusters, `clusters.png` and `.svg` draw the consensus of up to twelve, and
    `clusters.nex` has the consensus and the median tree of each. Islands get the same. Dated trees
    add `ages` files for their clusters, and trees with positions add `chromosomes` files.
    """
    used = ("metric", measuring.metric), ("embedding", embedding or "mds"), ("consensus", method)
    for_metric, for_embedding, for_method = provider_settings(settings, *used)

    from treesets.analysis.rogue_drops import AUTO, rogue_limit
    from treesets.io.tables.score_files import mention_scores_beside
    from treesets.io.tables.scores import read_scores
    from treesets.reports.tree_map import FOLDER, map_trees
    from treesets.runtime import progress

    gc.freeze()  # what was imported need never be searched for garbage
    rogues = AUTO if (most := rogue_limit(drop_rogues or 0)) is None else most
    folder = default_folder(files[0]) if out is None else out
    inputs = [*files, *(scores or ()), *(reference or ())]
    FOLDER.check(folder, inputs)
    trees = reading.read(files)
    report = map_trees(
        trees,
        folder,
        scores=read_scores(scores or (), trees, score_column) if scores or score_column else None,
        inputs=inputs,
        pdf=pdf,
        metric=measuring.metric,
        metric_options=for_metric | measuring.options,
        taxa=measuring.taxa,
        client=measuring.scheduler,
        embedding=embedding,
        embedding_options=for_embedding,
        method=method,
        method_options=for_method | ({} if threshold is None else {"threshold": threshold}),
        dims=dims,
        seed=seed,
        colour=colour and colour.value,
        islands=islands,
        drop=drop or (),
        drop_rogues=rogues,
        spanning_tree=spanning_tree,
        dispute=dispute,
        random=random,
        colour_by=colour_by,
        reference=reading.references(reference, trees, measuring.metric),
        all_pairs=all_pairs,
    )
    page = f"To explore it or send it to someone, open {Path(folder, 'report.html')} in a browser."
    for line in (*report.headline(), page, f"The map is {Path(folder, 'map.png')}"):
        progress.note(line)
    if not scores:
        mention_scores_beside(files)


def default_folder(file: str) -> str:
    """'snails-map' for data/snails.run1.t, in the current folder."""
    path = Path(file).parent if {"*", "?"} & set(Path(file).name) else Path(file)
    name = path.name.lstrip(".-*").partition(".")[0]
    return f"{name or 'trees'}-map"

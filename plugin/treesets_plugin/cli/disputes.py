"""`treesets disputes`"""

from pathlib import Path
from typing import Annotated

import typer

from treesets_plugin.cli.options import Files, Reading, Seed, shared_options


@shared_options
def command(
    files: Files,
    out: Annotated[
        Path, typer.Option("--out", "-o", metavar="DIR", help="The folder for figures and tables.")
    ],
    min_frequency: Annotated[
        float,
        typer.Option(help="A split is contested if its frequency lies from this to 1 minus this."),
    ] = 0.1,
    taxa: Annotated[
        str | None,
        typer.Option(
            metavar="common",
            help="Where trees differ in their taxa: prune all to those shared.  "
            "[default: judge each branch by the trees that can tell]",
        ),
    ] = None,
    seed: Seed = 0,
    *,
    reading: Reading,
) -> None:
    """Say what the trees disagree about, what the rival answers are, and why.

    `disputes.pdf` shows the consensus beside the leading disputes. Further pages hold the whole
    consensus, if the first had to fold it, and the other disputes. The pages are also saved as
    `disputes.png`, `disputes-2.png` and so on, and likewise as SVG. `summary.json` has all the
    findings.

    `alternatives.tsv` has a row for each tree and a column for each dispute. A cell is the number
    of the tree's alternative, from 1, or `unresolved`, or `NA` if the tree lacks the taxa to tell.
    """
    from treesets.analysis.disputes.finding import find_disputes
    from treesets.reports.disputes import FOLDER, printed_lines, write_report

    FOLDER.check(out, files)
    found = find_disputes(reading.read(files), min_frequency=min_frequency, taxa=taxa, seed=seed)
    write_report(found, out, files)
    print("\n".join(printed_lines(found)))

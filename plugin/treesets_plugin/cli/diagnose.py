"""`treesets diagnose`"""

from pathlib import Path
from typing import Annotated, Any

import typer

from treesets_plugin.cli.options import (
    AllPairs,
    Files,
    Measuring,
    Reading,
    Settings,
    provider_settings,
    shared_options,
)

_MOST_PRINTED = 5


@shared_options
def command(
    files: Files,
    out: Annotated[
        Path, typer.Option("--out", "-o", metavar="DIR", help="The folder for figures and tables.")
    ],
    min_frequency: Annotated[
        float,
        typer.Option(min=0, max=1, help="ASDSF counts the splits this frequent in some run."),
    ] = 0.1,
    chain: Annotated[
        bool | None,
        typer.Option(
            "--chain/--no-chain",
            help="Whether the runs are MCMC chains.  [default: as the files and trees suggest]",
            show_default=False,
        ),
    ] = None,
    all_pairs: AllPairs = False,
    settings: Settings = None,
    *,
    reading: Reading,
    measuring: Measuring,
) -> None:
    """Check whether MCMC runs, one to a file, have converged.

    The exit status is 0 whatever the verdict. The folder gets `summary.json` and two figures, as
    PNG, SVG and PDF: `convergence`, and `split_frequencies` for every pair of runs, or of the eight
    most unusual.

    `splits.tsv` lists the counted splits, the most disputed first: `sd`, the frequency in each run,
    the `taxa` on the smaller side, `min_ess`, `p_value`, and any `trouble`, which is `differs` or
    `slow`. `traces.tsv` has each tree's distance from the median tree.
    """
    from treesets.analysis.convergence.diagnosis import diagnose
    from treesets.analysis.convergence.wording import about_split
    from treesets.reports.convergence import FOLDER, write_report
    from treesets.runtime import progress

    options: dict[str, Any] = measuring.options
    options.update(*provider_settings(settings, ("metric", measuring.metric)))
    FOLDER.check(out, files)
    trees = reading.read(files)
    diagnosis = diagnose(
        trees,
        measuring.metric,
        min_frequency=min_frequency,
        chain=chain,
        all_pairs=all_pairs,
        taxa=measuring.taxa,
        client=measuring.scheduler,
        **options,
    )
    write_report(diagnosis, out, files)
    print(diagnosis.verdict, flush=True)
    progress.note(diagnosis.assumption)
    for number, split in enumerate(diagnosis.worst[:_MOST_PRINTED], 1):
        progress.note(f"{number}. {split.name}. {about_split(diagnosis, split)}")

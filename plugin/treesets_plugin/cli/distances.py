"""`treesets distances`."""

from typing import Annotated

import typer

from treesets_plugin.cli.options import (
    Files,
    Measuring,
    Reading,
    Settings,
    shared_options,
)
from treesets_plugin.cli.usage import as_bad_usage, checked_options

Output = Annotated[
    str,
    typer.Option(
        "--out",
        "-o",
        metavar="OUT",
        help="A .tsv table with labels, a NumPy .npy or a PHYLIP .phy; - is standard output.",
    ),
]


@shared_options
def command(
    files: Files,
    out: Output = "-",
    settings: Settings = None,
    *,
    measuring: Measuring,
    reading: Reading,
) -> None:
    """Write the square matrix of distances between trees.

    The ending `.txt` means `.tsv`, and `.phylip` means `.phy`. Text has 12 significant digits. With
    several files, a label is the file's name, a colon and the tree's name. A repeated label gets
    #2, #3 and so on. In PHYLIP format, blanks and Newick punctuation in labels become underscores.
    A `.npy` file of unscaled `rf` or `rf-rooted` holds 32-bit integers.
    """
    from treesets.io.output import check_output
    from treesets.metrics.engine.matrix_files import matrix_format, write_matrix
    from treesets.metrics.measuring import distances

    options = checked_options(
        "metric", measuring.metric, settings, measuring.options, measuring.taxa
    )
    with as_bad_usage():
        matrix_format(out)
    check_output(out, files)
    measured = distances(
        reading.read(files),
        measuring.metric,
        taxa=measuring.taxa,
        client=measuring.scheduler,
        **options,
    )
    write_matrix(out, measured, files)

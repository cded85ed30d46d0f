"""`treesets odd-genes`"""

from pathlib import Path
from typing import Annotated

import typer

from treesets_plugin.cli.options import Files, Reading, shared_options


@shared_options
def command(
    files: Files,
    out: Annotated[
        Path,
        typer.Option("--out", "-o", metavar="DIR", help="The folder for tables, figure and trees."),
    ],
    cutoff: Annotated[
        float, typer.Option(metavar="X", help="Remove what scores above this. Higher removes less.")
    ] = 1.0,
    *,
    reading: Reading,
) -> None:
    """Rank the genes, and taxa within genes, that stand out, and write the trees without them.

    `genes.tsv` ranks every gene, with its reason, its relative rate and its line in `cleaned.nwk`.
    `taxa.tsv` ranks the odd taxa within the other genes, and then the near misses. `removed.tsv`
    lists each gene and tip that was removed. `cleaned.nwk` has the rest, with lengths and support,
    and `cleaned.nex` also has their names and node values. `odd-genes.pdf`, `.svg` and `.png` show
    all the scores and the two oddest trees. `summary.json` has the verdict and the odd rows.

    In the tables, `displacement` is how many branches a taxon lies from the place that the other
    genes give it, and `stretch` is how many times as far from the other taxa as usual. A taxon in
    fewer than five genes, or a gene of fewer than four taxa, is kept unjudged.
    """
    from treesets.analysis.odd_genes.finding import find_odd_genes
    from treesets.reports.odd_genes import FOLDER, printed_lines, write_report

    FOLDER.check(out, files)
    found = find_odd_genes(reading.read(files, node_values=True), cutoff)
    write_report(found, out, files)
    print("\n".join(printed_lines(found)))

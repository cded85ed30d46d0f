import json
from typing import Annotated

import typer

from treesets_plugin.cli.options import Files, Reading, shared_options


@shared_options
def command(
    files: Files,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    *,
    reading: Reading,
) -> None:
    """Count the trees, taxa, splits and topologies in tree files.

    The JSON has `trees`, `taxa`, `labels` (sorted), `rooted` (true if every tree is), the numbers
    of distinct unrooted `splits` and `topologies`, and the counts for each of the `files` and
    `runs`, among other details.
    """
    from treesets.io.trees.contents import contents, in_words

    found = contents(reading.read(files))
    print(json.dumps(found, indent=2) if as_json else in_words(found))

"""The `treesets` command. Each subcommand is the function `command` in the module of its name.

Those modules import the core inside their functions, so that `--help` is quick.
"""

import atexit
import gc
import os
import sys
from importlib import import_module
from typing import Annotated

import typer

from treesets.io.streams import use_utf8
from treesets.runtime.errors import Cancelled, explain
from treesets.runtime.process_settings import tune_process

COMMANDS = (
    "map",
    "disputes",
    "odd-genes",
    "explore",
    "info",
    "distances",
    "consensus",
    "support",
    "ages",
    "draw",
    "heatmap",
    "taxa",
    "diagnose",
    "mesquite",
    "install",
    "uninstall",
    "doctor",
    "providers",
    "examples",
)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"treesets {version('treesets')}")
        raise typer.Exit


def _overview(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_show_version)
    ] = False,
) -> None:
    """Explore sets of phylogenetic trees, alone or in Mesquite.

    Results go to files or standard output, and progress and warnings to standard error. The same
    input and seed give the same output.

    The exit status is 0 when done, 1 after bad input or a failure, 2 after bad usage, and 130
    after Ctrl-C.
    """


def application(names: tuple[str, ...] = COMMANDS, listed_only: bool = False) -> typer.Typer:
    """`listed_only` leaves out the commands' options, which are slow to build, and their work."""
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_overview)
    for name in names:
        command = import_module(f"{__name__}.{name.replace('-', '_')}").command
        app.command(name, help=command.__doc__)((lambda: None) if listed_only else command)
    return app


def main() -> None:
    tune_process()
    atexit.register(gc.freeze)  # spares a last search for garbage
    use_utf8()
    asked = tuple(name for name in sys.argv[1:2] if name in COMMANDS)
    listed_only = set(COMMANDS).isdisjoint(sys.argv[1:])
    try:
        application(asked or COMMANDS, listed_only)(prog_name="treesets")
    except Cancelled:
        sys.exit("Cancelled.")
    except Exception as error:
        if os.environ.get("TREESETS_DEBUG"):
            raise
        sys.exit(f"Error: {explain(error)}")

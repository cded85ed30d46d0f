import sys
from pathlib import Path
from typing import Annotated

import typer

from treesets_plugin.cli.options import MesquitePlace
from treesets_plugin.cli.terminal import terminal


def command(
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help="A file to open.")] = None,
    batch: Annotated[
        bool, typer.Option("--batch", help="Run FILE's script without windows, then exit.")
    ] = False,
    mesquite: MesquitePlace = None,
    offline: Annotated[
        bool, typer.Option("--offline", help="Keep Mesquite from contacting its server.")
    ] = False,
    quiet: Annotated[bool, typer.Option("--quiet", help="Do not show a batch run's log.")] = False,
) -> None:
    """Start Mesquite with treesets.

    Both then share one process, and stale modules are reinstalled first. --offline gives way to a
    stored preference of Mesquite's that asks for its server.

    A batch run is offline and has default preferences. On Linux without a screen it starts Xvfb,
    which must be installed. Mesquite's log goes to standard error, and its alerts become warnings.
    The exit status is 1 if a provider failed, a module was missing, or a command was not understood
    or threw an exception. Mesquite goes on after such things, so the script has run to its end.
    """
    if batch and file is None:
        raise typer.BadParameter("It needs a FILE with a MESQUITE block.", param_hint="--batch")

    from treesets_bridge.display import require_display
    from treesets_bridge.jvm import run_windows, wait_for_ever
    from treesets_plugin.launcher import start_for_user
    from treesets_plugin.mesquite_folder import find_mesquite
    from treesets_plugin.project import run_batch

    def work() -> None:
        with terminal(quiet=quiet):
            if batch and file:
                run_batch(file, mesquite, None if quiet else sys.stderr.write)
                return
            found = find_mesquite(mesquite)
            require_display("use --batch")
            if file:
                file.open("rb").close()
            start_for_user(found, file, offline)
        wait_for_ever()

    run_windows(work)

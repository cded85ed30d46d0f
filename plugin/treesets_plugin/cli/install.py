from typing import Annotated

import typer

from treesets_plugin.cli.options import MesquitePlace, shared_options

_MEANWHILE = (
    "The calculations are being compiled in the background, for a minute or two. You need not "
    "wait, though a window may take some seconds longer until then."
)
_LATER = "Each calculation will be compiled when you first use it, which takes some seconds."


@shared_options
def command(
    mesquite: MesquitePlace = None,
    warm: Annotated[
        bool | None,
        typer.Option(
            help="Wait until every calculation is compiled, or leave each until its first use."
            "  [default: compile in the background]",
            show_default=False,
        ),
    ] = None,
) -> None:
    """Add treesets to this user's Mesquite. Mesquite's own folder is not touched."""
    from treesets_plugin import background_compiling
    from treesets_plugin.installer import install
    from treesets_plugin.mesquite_folder import find_mesquite

    found = find_mesquite(mesquite)
    print(f"Installed for Mesquite {found.version} ({found.path}) in {install(found)}", flush=True)
    if warm is None:
        print(_MEANWHILE if background_compiling.start() else _LATER)
    else:
        background_compiling.stop()
    if warm:
        from treesets.warming import warm_up

        warm_up()
    print("Start Mesquite, open your trees, and choose Analysis > Tree Set Map.")

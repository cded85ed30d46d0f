from typing import Annotated

import typer

from treesets_plugin.cli.options import MesquitePlace, shared_options


@shared_options
def command(
    mesquite: MesquitePlace = None,
    warm: Annotated[
        bool, typer.Option(help="Compile every calculation now, so that none waits later.")
    ] = True,
) -> None:
    """Add treesets to this user's Mesquite. Mesquite's own folder is not touched."""
    from treesets_plugin.installer import install
    from treesets_plugin.mesquite_folder import find_mesquite

    found = find_mesquite(mesquite)
    print(f"Installed for Mesquite {found.version} ({found.path}) in {install(found)}", flush=True)
    if warm:
        from treesets.warming import warm_up

        warm_up()
    print("Start Mesquite, open your trees, and choose Analysis > Tree Set Map.")

import typer

from treesets_plugin.cli.options import MesquitePlace


def command(mesquite: MesquitePlace = None) -> None:
    """Check the set-up, and say how to mend what is wrong.

    Mesquite is sought at --mesquite, then at MESQUITE_HOME, then where it was last installed for or
    last ran, and in your home, Applications, Desktop, Documents and Downloads folders and the
    system's program folders.

    On Apple Silicon, `explore` and `mesquite` need a JDK for the same processor as Python. A
    Mesquite that you start yourself can run on either kind.
    """
    from treesets.runtime.errors import TreesetsError
    from treesets_plugin.checks import checks

    sound = True
    for name, check in checks(mesquite).items():
        try:
            print(f"ok    {name}: {check()}", flush=True)
        except TreesetsError as error:
            print(f"MEND  {name}: {error}", flush=True)
            sound = False
    if not sound:
        raise typer.Exit(1)

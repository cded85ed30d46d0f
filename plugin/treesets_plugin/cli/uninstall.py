def command() -> None:
    """Take treesets out of this user's Mesquite."""
    from treesets_plugin.installer import uninstall
    from treesets_plugin.receipt import classes_folder

    print(f"Removed from {classes_folder()}" if uninstall() else "Nothing was installed.")

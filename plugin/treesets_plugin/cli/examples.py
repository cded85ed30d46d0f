import shutil
from pathlib import Path
from typing import Annotated

import typer


def _bundled() -> Path:
    package = Path(__file__).parents[1]
    in_wheel = package / "examples"
    return in_wheel if in_wheel.exists() else package.parents[1] / "examples"


def command(
    folder: Annotated[
        Path,
        typer.Argument(
            metavar="[FOLDER]", help="A new folder.  [default: examples]", show_default=False
        ),
    ] = Path("examples"),
) -> None:
    """Copy the example files that the tutorials use to a new folder."""
    from treesets.runtime.errors import TreesetsError

    if folder.exists():
        raise TreesetsError(f"{folder} is there already, and is left as it is. Name a new folder.")
    shutil.copytree(_bundled(), folder, ignore=shutil.ignore_patterns("__pycache__"))
    print(f"Wrote {folder}")

"""What a user starts: the command line, the installer and Mesquite."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from treesets_plugin.project import Mesquite

__all__ = ["Mesquite"]


def __getattr__(name: str) -> Any:
    if name != "Mesquite":
        raise AttributeError(f"module 'treesets_plugin' has no attribute {name!r}")
    from treesets_plugin.project import (
        Mesquite,
    )  # on first use: the command line must start quickly

    return Mesquite

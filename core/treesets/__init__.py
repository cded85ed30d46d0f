"""Explore sets of phylogenetic trees. The names in `__all__` are the public interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from treesets.analysis.axis_splits import explain_axes
    from treesets.analysis.clusters import find_clusters
    from treesets.analysis.groups import describe_groups
    from treesets.analysis.islands import find_islands
    from treesets.analysis.report_files import map_trees
    from treesets.analysis.rogues import find_rogues, without_taxa
    from treesets.consensus.compute import consensus
    from treesets.convergence.diagnosis import diagnose
    from treesets.embedding.compute import embed
    from treesets.embedding.quality import assess
    from treesets.errors import TreesetsError, TreesetsWarning
    from treesets.io.read import read
    from treesets.layouts.compute import layout
    from treesets.metrics.compute import distance, distances
    from treesets.tree import Tree
    from treesets.treeset import TreeSet

# Imported on first use, so that `treesets --help` does not wait for numpy and numba.
_HOMES = {
    "Tree": "tree",
    "TreeSet": "treeset",
    "TreesetsError": "errors",
    "TreesetsWarning": "errors",
    "consensus": "consensus.compute",
    "distance": "metrics.compute",
    "distances": "metrics.compute",
    "embed": "embedding.compute",
    "layout": "layouts.compute",
    "read": "io.read",
    "assess": "embedding.quality",
    "describe_groups": "analysis.groups",
    "diagnose": "convergence.diagnosis",
    "explain_axes": "analysis.axis_splits",
    "find_clusters": "analysis.clusters",
    "find_islands": "analysis.islands",
    "find_rogues": "analysis.rogues",
    "map_trees": "analysis.report_files",
    "without_taxa": "analysis.rogues",
}

__all__ = [
    "Tree",
    "TreeSet",
    "TreesetsError",
    "TreesetsWarning",
    "assess",
    "consensus",
    "describe_groups",
    "diagnose",
    "distance",
    "distances",
    "embed",
    "explain_axes",
    "find_clusters",
    "find_islands",
    "find_rogues",
    "layout",
    "map_trees",
    "read",
    "without_taxa",
]

# The first import of a subpackage binds its name here, which would hide the function of that name.
import_module("treesets.consensus")
del globals()["consensus"]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'treesets' has no attribute {name!r}")
    return getattr(import_module(f"treesets.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)

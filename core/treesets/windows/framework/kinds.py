"""The kinds of view, by the names that hosts and saved sessions use."""

from importlib import import_module
from typing import TYPE_CHECKING

from treesets.runtime.errors import TreesetsError, listing

if TYPE_CHECKING:
    from treesets.windows.framework.view import View

KINDS = {
    "map": ("Tree Set Map", "treesets.windows.map.view:MapView"),
    "heatmap": ("Tree Set Heatmap", "treesets.windows.heatmap.view:HeatmapView"),
    "taxa": ("Taxon Map", "treesets.windows.taxon_map.view:TaxonMapView"),
    "tree": ("Tree Viewer", "treesets.windows.tree.view:TreeView"),
}


def view_class(kind: str) -> "type[View]":
    if kind not in KINDS:
        raise TreesetsError(f"There is no view '{kind}'. Choose from {listing(KINDS)}.")
    # The analyses import scipy when they need it. Its parts import each other in circles, and two
    # jobs that start on them at once can each be handed a half-made module.
    for part in ("cluster.hierarchy", "optimize", "sparse.csgraph", "spatial", "special"):
        import_module(f"scipy.{part}")
    module, name = KINDS[kind][1].split(":")
    return getattr(import_module(module), name)

"""The groups of a window's trees that a cloud colours, or whose ages are compared."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from treesets.analysis.ages.selections import of_clusters, selections_by
from treesets.analysis.tree_clusters import TreeClusters
from treesets.drawing import palette
from treesets.runtime.errors import TreesetsError
from treesets.trees.tree_set import TreeSet
from treesets.windows.framework.topics import Topic
from treesets.windows.tree_set.disputes.choice import NONE_CHOSEN

if TYPE_CHECKING:
    from treesets.windows.tree_set.view import TreeSetView

OUTDATED_BY = {
    "selection": (Topic.SELECTION, Topic.KEPT),
    "cluster": (Topic.DISTANCES, Topic.CLUSTERS),
    "alternative": (Topic.DISPUTE, Topic.DISPUTES),
}
"""Besides new trees."""


class Grouping(NamedTuple):
    masks: dict[str, np.ndarray]
    colours: tuple[int, ...] = ()
    """As on the map. Without any, the palette's."""


def grouping(view: "TreeSetView", trees: TreeSet, by: str) -> Grouping | None:
    """None while the groups are being found. Raises if there can be none, and says why."""
    if by == "selection":
        return _selections(view, trees)
    if by == "alternative":
        return _alternatives(view)
    if by == "run":
        return Grouping(selections_by(trees, by))
    found = view.groups.found["cluster"].get()
    if not isinstance(found, TreeClusters):
        return None
    if not (masks := of_clusters(trees, found)):
        raise TreesetsError(f"Found {found.verdict}.")
    return Grouping(masks)


def _selections(view: "TreeSetView", trees: TreeSet) -> Grouping:
    selections, masks, colours = view.selections, {}, []
    for each in (*selections.kept.values(), selections.current):
        if trees.weights[mask := selections.mask(each)].any():
            name = each.name or ("Selected now" if "Selected" in selections.kept else "Selected")
            masks[name] = mask
            colours.append(each.colour if each.shade else palette.CHOSEN)
    if not masks:
        raise TreesetsError("Select some trees, and keep them to compare them with others.")
    return Grouping(masks, tuple(colours))


def _alternatives(view: "TreeSetView") -> Grouping | None:
    if not view.disputes.label:
        raise TreesetsError(NONE_CHOSEN)
    view.disputes.found.get()
    if (key := view.disputes.colouring()) is None:
        return None
    colours = {group: colour for group, _, colour in key.entries if group >= 0}
    masks = {
        f"{key.title}, {key.names[group]}": np.asarray(key.groups) == group for group in colours
    }
    return Grouping(masks, tuple(colours.values()))

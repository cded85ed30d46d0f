"""Run a layout provider on a tree, and check what comes back."""

from dataclasses import dataclass
from inspect import signature
from typing import Any

import numpy as np

from treesets.io.objects.accepting import TreesLike, as_one_tree
from treesets.providers.manifest import Provider
from treesets.providers.registry import provider
from treesets.runtime.errors import ProviderError, TreesetsError, counted


@dataclass(frozen=True, eq=False)
class Layout:
    """Where the nodes of a tree are drawn: the result of `layout`."""

    coordinates: np.ndarray
    """A row of x and y for each node, in the tree's order. Pictures show y growing downwards."""
    edges: str = "straight"
    """How a node is joined to its parent: `straight`; `elbow`, along y and then along x; or
    `arc`, round the root and then away from it."""


def layout(
    tree: TreesLike, layout: str = "spring", *, start: np.ndarray | None = None, **options: Any
) -> Layout:
    """Place the nodes of a tree in the plane.

    Parameters
    ----------
    tree : Tree or what `as_trees` takes
        One tree.
    layout : str
        An id that `treesets providers` lists.
    start : numpy.ndarray, optional
        Present positions, in the units of an earlier result, with NaN for new nodes. The spring
        layouts relax from them, and the others ignore them. After an edit, give them in the edited
        tree's order; each node then keeps its neighbours in the same order round it.
    **options
        The options of the layout.

    Returns
    -------
    Layout
        Its `coordinates` have a row for each node.

    Examples
    --------
    >>> import treesets
    >>> tree = treesets.read("examples/snails.run1.t")[-1]
    >>> treesets.layout(tree, "phylogram").coordinates.shape == (len(tree), 2)
    True
    """
    tree = as_one_tree(tree, "A layout")
    chosen = provider("layout", layout)
    if "lengths" in chosen.needs and len(tree) > 1 and not tree.has_lengths:
        raise TreesetsError(f"The {chosen} needs a length on every branch of the tree.")
    if "rooted" in chosen.needs and not tree.rooted:
        raise TreesetsError(f"The {chosen} needs a rooted tree, and this one is not marked so.")
    place = chosen.bind(options)
    more = {}
    if start is not None:
        start = _checked_start(start, len(tree))
        if "start" in signature(chosen.load()).parameters:
            more["start"] = start
    return Layout(_checked_result(place(tree, **more), len(tree), chosen), chosen.edges)


def _checked_start(start: Any, nodes: int) -> np.ndarray:
    wanted = f"start must hold x and y for each of the tree's {counted(nodes, 'node')}"
    try:
        positions = np.array(start, np.float64)
    except (TypeError, ValueError):
        raise TreesetsError(f"{wanted}, as numbers.") from None
    if positions.shape != (nodes, 2):
        raise TreesetsError(f"{wanted}, but its shape is {positions.shape}.")
    if np.isinf(positions).any():
        raise TreesetsError("start holds an infinite position. Mark new nodes with NaN.")
    return positions


def _checked_result(result: Any, nodes: int, source: Provider) -> np.ndarray:
    try:
        positions = np.asarray(result)
    except ValueError:
        positions = np.asarray(None)
    if positions.dtype.kind not in "fiu":
        raise ProviderError(
            f"The {source} returned a {type(result).__name__} that is not an array of numbers."
        )
    if positions.shape != (nodes, 2):
        raise ProviderError(
            f"The {source} returned an array of shape {positions.shape}. "
            f"It must be ({nodes}, 2): x and y for each node."
        )
    if len(bad := np.flatnonzero(~np.isfinite(positions).all(axis=1))):
        raise ProviderError(
            f"The {source} returned NaN or infinity for {counted(len(bad), 'node')}, "
            f"first for node {bad[0]}."
        )
    return np.ascontiguousarray(positions, np.float64)

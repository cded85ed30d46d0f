"""Laying out the tree in a host's window, so that an edit starts from the present positions.

Nothing is kept here between calls: the host hands back the `Posed` that it was last given.
"""

import zlib
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from treesets.drawing.trees.folded_tree import clade_span
from treesets.layouts.laying_out import Layout, layout
from treesets.layouts.measures import from_root, leaf_spans
from treesets.trees.tree import Tree


@dataclass(frozen=True, eq=False)
class Shown:
    """The part of a tree that is on view. A collapsed clade is its stem and its first leaf."""

    tree: Tree
    kept: np.ndarray
    """The node of the whole tree that each of these nodes is."""
    stand_ins: np.ndarray
    """For each node of the whole tree, the node here at which it is drawn."""
    wedges: np.ndarray
    """The leaves here that stand for a collapsed clade."""


@dataclass(frozen=True, eq=False)
class Posed:
    """A whole tree as it was laid out, with a row for each node in preorder."""

    identity: str
    """Stays the same while one tree is edited."""
    look: str
    """Changes with anything that calls for a fresh layout."""
    rooted: bool
    numbers: np.ndarray
    """The host's own, which often outlive an edit."""
    parents: np.ndarray
    taxa: np.ndarray
    """A hash of each leaf's name, which outlives the removal of other taxa. -1 for inner nodes."""
    lengths: np.ndarray
    visible: np.ndarray
    x: np.ndarray
    """NaN, like `y`, for a node that has never been on view."""
    y: np.ndarray
    slant: str = ""
    """How the names were set, or nothing after a fresh layout."""
    page: str = ""
    """What they were set on."""


def shown_part(tree: Tree, root: int, collapsed: np.ndarray) -> Shown:
    """The clade of `root`, with the nodes in `collapsed` as single tips."""
    count, leaves = len(tree), tree.leaves
    lengths, stand_ins = tree.lengths.copy(), np.full(count, root)
    end = clade_span(tree, root).stop
    stand_ins[root:end] = np.arange(root, end)
    depths = from_root(tree, np.nan_to_num(tree.lengths)) if len(collapsed) else lengths
    parents, tips = tree.parents.copy(), []
    for node in np.sort(collapsed).tolist():
        if stand_ins[node] == node and tree.taxon_ids[node] < 0:
            end, tip = clade_span(tree, node).stop, leaves[leaves.searchsorted(node)]
            stand_ins[node:end], stand_ins[tip], parents[tip] = node, tip, node
            if not np.isnan(lengths[tip]):
                lengths[tip] = depths[node:end].max() - depths[node]
            tips.append(tip)
    kept = np.flatnonzero(stand_ins == np.arange(count))
    above = np.append(-1, kept.searchsorted(parents[kept[1:]])).astype(np.int32)
    part = Tree(above, lengths[kept], tree.taxon_ids[kept], tree.taxa, tree.name, tree.rooted)
    return Shown(part, kept, kept.searchsorted(stand_ins), kept.searchsorted(tips))


def unposed(tree: Tree, shown: Shown, numbers: np.ndarray, identity: str, look: str) -> Posed:
    visible = np.zeros(len(tree), np.int32)
    visible[shown.kept] = 1
    nowhere = np.full(len(tree), np.nan)
    hashes = np.array([zlib.crc32(name.encode()) >> 1 for name in tree.taxa] + [-1], np.int32)
    columns = numbers, tree.parents, hashes[tree.taxon_ids], tree.lengths, visible
    return Posed(identity, look, bool(tree.rooted), *columns, nowhere, nowhere)


def pose(
    shown: Shown, now: Posed, before: Posed | None, id: str, edges: str, settings: dict[str, Any]
) -> tuple[Layout, Posed]:
    """Keep the last layout if the tree is the same, relax it after an edit, or make a new one."""
    start = np.full((len(now.numbers), 2), np.nan)
    if before is not None and before.look == now.look:
        old = np.column_stack([before.x, before.y])
        if _same_tree(now, before):
            return Layout(old[shown.kept], edges), replace(
                before, identity=now.identity, numbers=now.numbers
            )
        if before.identity == now.identity:
            was = counterparts(now, before)
            start[was >= 0] = old[was[was >= 0]]
            # The leaf that stands for a clade has another place than it has within the clade.
            start[_stand_for_clades(now) != _stand_for_clades(before)[was]] = np.nan
    present = start[shown.kept]
    mostly_known = 2 * np.isnan(present[:, 0]).sum() < len(present)
    placed = layout(shown.tree, id, start=present if mostly_known else None, **settings)
    # A collapsed clade travels with its stem, so that it opens again as it was.
    xy = start + (placed.coordinates - present)[shown.stand_ins] * (1 if mostly_known else np.nan)
    xy[shown.kept] = placed.coordinates
    if before is not None and mostly_known:
        now = replace(now, slant=before.slant, page=before.page)
    return placed, replace(now, x=xy[:, 0], y=xy[:, 1])


def _same_tree(now: Posed, before: Posed) -> bool:
    columns = ("rooted", "parents", "taxa", "lengths", "visible")
    return all(np.array_equal(getattr(now, c), getattr(before, c), equal_nan=True) for c in columns)


def _stand_for_clades(posed: Posed) -> np.ndarray:
    hidden_parent = (posed.visible[posed.parents] == 0) & (posed.parents >= 0)
    return (posed.visible > 0) & (posed.taxa >= 0) & hidden_parent


def counterparts(now: Posed, before: Posed) -> np.ndarray:
    """For each node, the node that it was before an edit, or -1 if it is new.

    A leaf is known by its taxon, and an inner node by how it divides the taxa, which rerooting and
    turning clades do not change. The rest, such as those that a moved clade has passed, are known
    by their numbers. But a host gives the number of a node that it removes to the next that it
    makes, so these must also have kept most of their neighbours, or have swallowed one.
    """
    was = _matching(_signatures(now), _signatures(before))
    by_number = _matching(now.numbers, before.numbers)
    doubted = (was < 0) & (by_number >= 0) & ~np.isin(by_number, was)
    doubted &= (now.taxa >= 0) == (before.taxa >= 0)[by_number]
    was[doubted] = by_number[doubted]

    below, above = was[1:], was[now.parents[1:]]
    lasted = (below >= 0) & (above >= 0)
    lasted &= (before.parents[below] == above) | (before.parents[above] == below)
    still, has = _degrees(now.parents, lasted), _degrees(now.parents)
    had = _degrees(before.parents)[was]
    was[doubted & (2 * still <= had) & ~((has > had) & (still > 0))] = -1
    return was


def _degrees(parents: np.ndarray, counted: np.ndarray | float = 1.0) -> np.ndarray:
    own = np.append(0, counted * np.ones(len(parents) - 1))
    return own + np.bincount(parents[1:], own[1:], len(parents))


def _matching(keys: np.ndarray, old_keys: np.ndarray) -> np.ndarray:
    """Where each key is among the old ones, or -1 unless it is in both exactly once."""
    old, places, counts = np.unique(old_keys, return_index=True, return_counts=True)
    _, inverse, repeats = np.unique(keys, return_inverse=True, return_counts=True)
    at = np.minimum(old.searchsorted(keys), len(old) - 1)
    return np.where((old[at] == keys) & (counts[at] == 1) & (repeats[inverse] == 1), places[at], -1)


def _signatures(posed: Posed) -> np.ndarray:
    """A hash of each leaf's taxon, and of the sets of taxa beyond each inner node's branches."""
    is_leaf = posed.taxa >= 0
    keys = _scrambled(posed.taxa.astype(np.uint64) + np.uint64(1))
    first, count = leaf_spans(Tree(posed.parents, posed.lengths, posed.taxa, ()))
    sums = np.append(np.uint64(0), np.cumsum(keys[is_leaf]))
    below = sums[first + count] - sums[first]
    sides = _scrambled(sums[-1] - below)  # which is 0 for the root
    np.add.at(sides, posed.parents[1:], _scrambled(below[1:]))
    return np.where(is_leaf, keys, sides)


def _scrambled(values: np.ndarray) -> np.ndarray:
    """Without this, the sides of every node would add up to the same."""
    for _ in range(2):
        values = (values ^ (values >> np.uint64(31))) * np.uint64(0x9E3779B97F4A7C15)
    return values ^ (values >> np.uint64(29))

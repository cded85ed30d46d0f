"""The spring embedder of Lin and Yu (2007), in its unrooted look and its two rooted ones.

Trimming the leaves round by round gives each node a level and finds the tree's centre. Leaves start
in order on a circle, and then repel each other while the branches pull back. The rooted looks start
from a fan under the root, and the unrooted one from equal angles if it is drawn to length.

Three things differ from the paper. Each round works out directly where the inner nodes balance
(`forces`). It ends by turning sibling clades apart, which rules out crossings (`sectors`). And
repulsion falls as 1 / distance, softened at close range (`repulsion`).
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from treesets.layouts.drawing_root import Hung, end_nodes, hang, heaviest_sides, levels
from treesets.layouts.equal_angle import fan, target_lengths, widest_across
from treesets.layouts.forces import Physics, Springs, settle
from treesets.layouts.sectors import Sectors
from treesets.layouts.spreading import evenly_hung, is_crowded, spread
from treesets.layouts.starts import (
    laid_over,
    on_circle,
    present_shape,
    turns_from_headings,
    turns_of,
)
from treesets.trees.tree import Tree

_GIVE = 0.4
_GIVE_TO_LENGTH = 0.001  # so little that a scale bar stays true
_ANCHORS_TRIED = 8
_POLE_LEAN = math.radians(12)  # a pole, unlike a field, has no direction to keep to
_GENTLE = 0.3  # an edit is relaxed with smaller steps, and stops sooner, by this factor


def spring(
    tree: Tree, start: np.ndarray | None = None, *, lengths: str, **options: Any
) -> np.ndarray:
    """The unrooted look. Drawn afresh, it has the tree's centre at the origin."""
    physics, start = Physics(**options), _if_any(start)
    if len(tree) == 1:
        return np.zeros((1, 2)) if start is None else start
    level = levels(tree.parents)
    if _is_crowded(tree, lengths, physics) and (physics.iterations or start is not None):
        xy = _spread_unrooted(tree, start, level, lengths, physics)
        return _centred(xy, level) if start is None else laid_over(xy, start, math.pi)
    if start is not None:
        present, headings = present_shape(tree.parents, start)
        hung = _hung_as_drawn(tree, present, headings)
        springs, unit = _springs(tree, hung, level, lengths, physics, rooted=False)
        xy = _relax(springs, start / unit, headings, physics)
        return laid_over(hung.in_tree_order(xy * unit), start, math.pi)
    hung = hang(tree.parents, _anchors(tree)[0])
    springs, unit = _springs(tree, hung, level, lengths, physics, rooted=False)
    if hung.masses[0] < 2:  # two nodes, neither of them inner
        xy = fan(hung, springs.rest, math.pi)
    elif physics.iterations or springs.to_length:
        # The circle's angles suit even lengths. With uneven ones they would tangle at once.
        first = fan(hung, springs.rest, 2 * math.pi) if springs.to_length else on_circle(hung)
        xy = settle(springs, turns_of(hung, first), springs.rest.copy(), physics)
    else:
        xy = on_circle(hung)
        xy /= _branch_lengths(hung, xy)[1:].mean()
    return _centred(hung.in_tree_order(xy * unit), level)


def spring_rooted(
    tree: Tree, start: np.ndarray | None = None, *, lengths: str, **options: Any
) -> np.ndarray:
    """The rooted looks, driven by a `pole` or a `field`. The tree hangs down from its root."""
    physics, start = Physics(**options), _if_any(start)
    if len(tree) == 1:
        return np.zeros((1, 2)) if start is None else start
    present = headings = None
    if start is not None:
        present, headings = present_shape(tree.parents, start[:, ::-1])
    hung = hang(tree.parents, 0, headings)
    crowded = _is_crowded(tree, lengths, physics)
    if crowded and start is None:
        hung = evenly_hung(tree.parents, hung)
    springs, unit = _springs(tree, hung, levels(tree.parents), lengths, physics, rooted=True)
    if crowded:
        xy = spread(springs, physics, None if present is None else present[hung.nodes])
    elif start is None or headings is None:
        turns = turns_of(hung, fan(hung, springs.rest, springs.spread / 2))
        xy = settle(springs, turns, springs.rest.copy(), physics)
    else:
        xy = _relax(springs, start / unit, headings, physics)
    xy = hung.in_tree_order(xy * unit)[:, ::-1]
    lean = _POLE_LEAN if physics.pole and not crowded else 0
    return xy if start is None else laid_over(xy, start, lean)


def _is_crowded(tree: Tree, lengths: str, physics: Physics) -> bool:
    return is_crowded(len(tree.leaves), target_lengths(tree, lengths)[1], physics)


def _spread_unrooted(
    tree: Tree, start: np.ndarray | None, level: np.ndarray, lengths: str, physics: Physics
) -> np.ndarray:
    # Not a node in the middle of a branch, such as a root, or rerooting would change the drawing.
    degrees = np.bincount(end_nodes(tree.parents)[0])
    anchor = int(np.where(degrees > 2, heaviest_sides(tree.parents), np.inf).argmin())
    if start is None:
        hung, present = evenly_hung(tree.parents, hang(tree.parents, anchor)), None
    else:
        present, headings = present_shape(tree.parents, start)
        hung = hang(tree.parents, anchor, headings)
        present = present[hung.nodes]
    springs, _ = _springs(tree, hung, level, lengths, physics, rooted=False)
    return hung.in_tree_order(spread(springs, physics, present))


def _centred(xy: np.ndarray, level: np.ndarray) -> np.ndarray:
    return widest_across(xy - xy[level == level.max()].mean(axis=0))


def _if_any(start: np.ndarray | None) -> np.ndarray | None:
    return None if start is None or np.isnan(start).any(axis=1).all() else start


def _anchors(tree: Tree) -> list[int]:
    """Inner nodes, from the one that divides the tips most evenly."""
    heaviest = heaviest_sides(tree.parents)
    degrees = np.bincount(tree.parents[1:], minlength=len(tree)) + (tree.parents >= 0)
    heaviest[degrees == 1] = np.inf
    best = np.argsort(heaviest, kind="stable")[:_ANCHORS_TRIED]
    return best[np.isfinite(heaviest[best])].tolist() or [0]


def _hung_as_drawn(tree: Tree, present: np.ndarray, headings: np.ndarray) -> Hung:
    """Hang the tree from the node about which its present shape needs the least untangling.

    An edit can shift the centroid, and the clades of the old anchor are too wide for any other.
    """

    def disturbance(hung: Hung) -> float:
        turns = turns_from_headings(hung, headings)
        lengths = _branch_lengths(hung, present[hung.nodes])
        lengths = np.fmax(lengths / (lengths.mean() or 1), 1e-6)
        sectors, drawn = Sectors(hung, 2 * math.pi), turns.copy()
        sectors.draw(drawn, lengths)
        return round(float((np.abs(drawn - turns) * hung.masses)[1:].sum()), 6)

    return min((hang(tree.parents, anchor, headings) for anchor in _anchors(tree)), key=disturbance)


def _springs(
    tree: Tree, hung: Hung, level: np.ndarray, lengths: str, physics: Physics, rooted: bool
) -> tuple[Springs, float]:
    """The springs, and the size of their unit of length in the result.

    A spring is stiffer for the mass that it carries, but gives way for a clade that is bushy:
    one with many tips for its level, and many off its main line. So crowded clades get room,
    while a ladder's spine keeps an even pace.
    """
    targets, own = target_lengths(tree, lengths, rooted)
    unit = float(targets[1:].mean()) if own else 1.0
    main_line = np.zeros(len(hung))
    np.maximum.at(main_line, hung.parents[1:], hung.masses[1:])
    bushiness = np.sqrt(hung.masses - main_line) * (hung.masses / (level[hung.nodes] + 1)) ** 0.15
    stiffness = physics.stiffness * (1 + physics.pole + physics.field) * hung.masses
    give = (_GIVE_TO_LENGTH if own else _GIVE) * np.maximum(bushiness, 1) / stiffness
    return Springs(hung, hung.branch_values(targets) / unit, give, own, rooted), unit


def _relax(
    springs: Springs, start: np.ndarray, headings: np.ndarray, physics: Physics
) -> np.ndarray:
    hung = springs.hung
    lengths = _branch_lengths(hung, start[hung.nodes])
    lengths = np.where(np.isnan(lengths), springs.rest * (1 + springs.give * hung.masses), lengths)
    lengths = np.clip(lengths, 0.5 * springs.rest, 1000 * springs.rest)
    gently = replace(physics, step=_GENTLE * physics.step, tolerance=physics.tolerance / _GENTLE)
    return settle(springs, turns_from_headings(hung, headings), lengths, gently, fresh=False)


def _branch_lengths(hung: Hung, xy: np.ndarray) -> np.ndarray:
    lengths = np.hypot(*(xy - xy[hung.parents]).T)
    lengths[0] = 0
    return lengths

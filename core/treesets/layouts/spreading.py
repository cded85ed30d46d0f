"""The spring layouts of a crowded tree, whose tips have pushed each other out to a rim.

Branches of one length would keep the tips of such a tree bunched on a few long arms. Here the
charges win: the tips lie evenly along an outline, as charges do on a conductor. The springs draw
that outline in where the tips are few branches from the anchor, and place the inner nodes. The
resting state is known outright, and each round goes a share of the way to it.

That share is the option `step`. Here `stiffness` deepens the lobes, `charge` flattens them, and
`repulsion` has no effect. Side branches go to the left and right of their clade's main line by
turns, whatever their order in the file.
"""

import math
from typing import Literal, NamedTuple

import numpy as np

from treesets.layouts.drawing_root import Hung, hang
from treesets.layouts.forces import Physics, Springs
from treesets.layouts.measures import as_complex, as_rows
from treesets.layouts.rim import FEWEST_TIPS, MOST_TIPS, Pulls, is_untangled, pulls_in, stretched
from treesets.layouts.rising import longest_rising
from treesets.runtime.compiled import kernel

_STIFFEST = 4  # springs that outdo the charges by more than this keep their length
_GAP = 0.35  # between tips, which makes the mean branch about 1 long
_DEPTH_SCALE = 0.4  # the log of the ratio of depths at which a lobe is nearly full
_FLATTENINGS = (1, 0.85, 0.7, 0.5, 0.25, 0)  # the last is convex
_LOBE_WIDTH = 0.015  # as a share of the tips
_STEEPEST = 0.75  # the share of a gap that may run towards the centre: more would crowd the names
_GENTLE = 0.6  # an edit is relaxed with smaller steps, by this factor
_USUAL_STRENGTH = 3  # of a pole or a field


class _Arc(NamedTuple):
    """Where the rim runs, round the origin, at a radius of about 1."""

    half: float
    """The angle that it fills on either side of the x axis."""
    lobes: float
    """The log of the most by which the springs change its radius."""
    pin: complex | None = None
    """The place of the root. With the arc, it makes a convex outline."""


_RING = _Arc(math.pi, 0.34)
_FAN = _Arc(math.radians(90), 0.25, -0.12)
_DROP = _Arc(math.radians(128), 0.17, -1.15)


def is_crowded(tips: int, to_length: bool, physics: Physics) -> bool:
    strong = physics.stiffness <= _STIFFEST * physics.charge
    return FEWEST_TIPS <= tips <= MOST_TIPS and strong and not to_length


def evenly_hung(parents: np.ndarray, hung: Hung) -> Hung:
    """Put the side branches of each clade's main line to its left and right by turns.

    The line then runs to the middle of the clade's part of the rim. A ladder with all its tips on
    one side would have to curl along the rim, and leave the page empty.
    """
    leans, sides = np.zeros((2, len(hung)))
    _alternate(hung.sizes, hung.masses, leans, sides)
    headings = np.full(2 * len(hung) - 2, -math.pi)
    headings[hung.ends[1:]] = sides[1:]
    return hang(parents, int(hung.nodes[0]), headings)


def spread(springs: Springs, physics: Physics, start: np.ndarray | None = None) -> np.ndarray:
    """Positions at rest, from a circle or from `start`. Nothing crosses, after any round."""
    hung = springs.hung
    arc = _RING if not springs.rooted else _DROP if physics.field else _FAN
    balance = physics.charge / physics.stiffness
    radius = _GAP * balance**0.25 * hung.masses[0] / (2 * arc.half)
    strength = (
        (physics.pole + physics.field) / physics.charge if springs.rooted else _USUAL_STRENGTH
    )
    longer = min((strength + 1) / (_USUAL_STRENGTH + 1), 30) ** 0.2
    depths, heights = np.zeros((2, len(hung)))
    _measure(hung.parents, springs.rest, depths, heights)
    rest_pulls = _resting_pulls(springs, heights)
    rest_angles, rest_radii = _resting_rim(hung, depths, rest_pulls, arc, balance)

    if start is None:
        radii, pulls = np.ones(len(rest_radii)), Pulls(hung.masses, hung.masses).as_shares(hung)
        angles, share = _even_angles(radii, arc), physics.step
    else:
        present = as_complex(start / (radius * longer, radius))
        angles, radii, rest_angles = _as_drawn(present[hung.tips], rest_angles, rest_radii, arc)
        pulls, share = pulls_in(hung, present, rest_pulls), _GENTLE * physics.step
    points = stretched(hung, pulls, radii * np.exp(1j * angles), arc.pin)
    for _ in range(physics.iterations):
        angles, radii = (
            angles + share * (rest_angles - angles),
            radii + share * (rest_radii - radii),
        )
        pulls = pulls.towards(rest_pulls, share)
        before, points = points, stretched(hung, pulls, radii * np.exp(1j * angles), arc.pin)
        if np.abs(points - before).max() < physics.tolerance:
            break
        share *= physics.cooling
    points = _drawn(hung, pulls, angles, radii, arc)
    return as_rows(points - (arc.pin or 0)) * (radius * longer, radius)


def _drawn(
    hung: Hung, pulls: Pulls, angles: np.ndarray, radii: np.ndarray, arc: _Arc
) -> np.ndarray:
    """The tree in this rim, with its lobes flattened as far as it takes to let nothing cross."""
    directions = np.exp(1j * angles)
    for lobes in _FLATTENINGS:
        points = stretched(hung, pulls, radii**lobes * directions, arc.pin)
        if is_untangled(hung, points, arc.pin is not None):
            return points
    # Only rounding can fail a convex rim, under the extreme weights of a tangled start.
    return stretched(hung, Pulls(hung.masses, hung.masses), directions, arc.pin)


def _resting_pulls(springs: Springs, heights: np.ndarray) -> Pulls:
    """Each node lies about midway between its parent and its children, which evens the branches.

    Large and deep children count most, so a main line runs straight. A node that divides its tips
    evenly moves a little outwards, which opens the forks near the rim. A lopsided one moves a
    little inwards, or the last side branches of a long line would graze the rim.
    """
    hung, rest = springs.hung, springs.rest
    outwards = hung.masses * (heights + rest) ** 0.7
    outwards[1:] /= np.bincount(hung.parents[1:], outwards[1:])[hung.parents[1:]]
    main_line = np.ones(len(hung))
    np.maximum.at(main_line, hung.parents[1:], hung.masses[1:])
    on_line = main_line / hung.masses
    inwards = on_line**0.25 * (1 + np.maximum(2 * on_line - 1, 0) / (heights + 2))
    return Pulls(inwards / rest, outwards / rest).as_shares(hung)


def _resting_rim(
    hung: Hung, depths: np.ndarray, pulls: Pulls, arc: _Arc, balance: float
) -> tuple[np.ndarray, np.ndarray]:
    """The tips' angles and radii, with lobes as deep as the branches can reach into."""
    lobes = arc.lobes * min(1 / math.sqrt(balance), 1.2)
    for share in _FLATTENINGS:
        radii = _resting_radii(depths[hung.tips], arc, share * lobes)
        angles = _even_angles(radii, arc)
        points = stretched(hung, pulls, radii * np.exp(1j * angles), arc.pin)
        if is_untangled(hung, points, arc.pin is not None):
            break
    return angles, radii


def _resting_radii(depths: np.ndarray, arc: _Arc, lobes: float) -> np.ndarray:
    """For each tip: further out where it and its neighbours are many branches from the anchor."""
    logs = np.log(depths)
    ends: Literal["wrap", "symmetric"] = "wrap" if arc.pin is None else "symmetric"
    width = max(_LOBE_WIDTH * len(logs), 2)
    reach = math.ceil(3 * width)
    bell = np.exp(-0.5 * (np.arange(-reach, reach + 1) / width) ** 2)
    padded = np.pad(logs - logs.mean(), reach, ends)
    smooth = np.convolve(padded, bell / bell.sum(), "valid")
    radii = np.exp(lobes * np.tanh(smooth / _DEPTH_SCALE))
    # Cut the peaks down until no slope is too steep. A ring's slopes run on past its ends.
    thrice = np.pad(radii, len(radii), ends)
    ramp = _STEEPEST * 2 * arc.half * np.arange(len(thrice)) / len(radii)
    thrice = np.minimum.accumulate(thrice - ramp) + ramp
    thrice = np.minimum.accumulate((thrice + ramp)[::-1])[::-1] - ramp
    return thrice[len(radii) : -len(radii)]


def _even_angles(radii: np.ndarray, arc: _Arc) -> np.ndarray:
    """The angles at which tips with these radii are each as far from the next."""
    following = np.append(radii[1:], radii[0] if arc.pin is None else radii[-1])
    rises, middles = np.abs(following - radii), (following + radii) / 2
    gap = 2 * arc.half / len(radii)
    for _ in range(4):
        steps = np.sqrt(gap**2 - np.minimum(rises, 0.9 * gap) ** 2) / middles
        gap *= 2 * arc.half / steps.sum()
    steps *= 2 * arc.half / steps.sum()
    return np.cumsum(steps) - steps + steps[-1] / 2 - arc.half


def _as_drawn(
    tips: np.ndarray, rest_angles: np.ndarray, rest_radii: np.ndarray, arc: _Arc
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The present angles and radii of the tips, and the resting angles turned to match.

    Tips that an edit has put out of order are squeezed in between their new neighbours.
    """
    tips = tips - tips.mean() + (rest_radii * np.exp(1j * rest_angles)).mean()
    if arc.pin is None:
        rest_angles = rest_angles + np.angle((tips * np.exp(-1j * rest_angles)).sum())
    angles = rest_angles + np.angle(tips * np.exp(-1j * rest_angles))
    kept, ranks = longest_rising(angles.tolist()), np.arange(len(tips))
    angles = np.interp(ranks, kept, angles[kept])
    least = -arc.half if arc.pin else (angles[0] + angles[-1]) / 2 - arc.half
    angles = np.clip(angles, least, least + 2 * arc.half)
    radii = np.interp(ranks, kept, np.clip(np.abs(tips[kept]), 0.5, 2))
    return angles + 0.05 * (rest_angles - angles), radii, rest_angles


@kernel
def _alternate(sizes: np.ndarray, masses: np.ndarray, leans: np.ndarray, sides: np.ndarray) -> None:
    """From the tips inwards, send each side branch against the lean of the line beyond it.

    In preorder a node's first child follows it, and each next child follows the last one's clade.
    """
    for node in range(len(sizes) - 1, 0, -1):
        end = node + sizes[node]
        main = child = node + 1
        while child < end:
            main = child if masses[child] > masses[main] else main
            child += sizes[child]
        leans[node] = leans[main] if main < end else 0
        child = node + 1
        while child < end:
            if child != main:
                against = -leans[node] if leans[node] else child - main
                sides[child] = 1 if against > 0 else -1
                leans[node] += sides[child] * masses[child]
            child += sizes[child]


@kernel
def _measure(
    parents: np.ndarray, lengths: np.ndarray, depths: np.ndarray, heights: np.ndarray
) -> None:
    """Each node's distance from the anchor, and from the furthest tip beyond it."""
    for node in range(1, len(parents)):
        depths[node] = depths[parents[node]] + lengths[node]
    for node in range(len(parents) - 1, 0, -1):
        heights[parents[node]] = max(heights[parents[node]], heights[node] + lengths[node])

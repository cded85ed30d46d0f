"""Colours as 0xAARRGGBB, chosen to stay apart for readers with a colour-vision deficiency."""

from functools import cache

import numpy as np

from treesets.drawing.scene import Each

MISSING = 0xFFB4B4B4
"""For a tree that has no value, or belongs to no group."""

CHOSEN = 0xFFB0177A
"""The taxa that the user has picked out, and the trees that have their split."""
# The six strong colours of Okabe and Ito, then darker and lighter ones for larger legends.
CATEGORIES = np.array(
    [
        *(0xFF0072B2, 0xFFE69F00, 0xFF009E73, 0xFFCC79A7, 0xFFD55E00, 0xFF56B4E9),
        *(0xFF332288, 0xFF999933, 0xFF882255, 0xFF44AA99, 0xFF663300, 0xFFDDCC77),
    ],
    np.uint32,
)
PLAIN = int(CATEGORIES[0])


def categories(count: int) -> np.ndarray:
    """A colour for each of `count` groups. They repeat after `len(CATEGORIES)`."""
    return CATEGORIES[np.arange(count) % len(CATEGORIES)]


@cache
def ramp(name: str = "viridis", start: float = 0, stop: float = 1) -> np.ndarray:
    """256 colours along one of matplotlib's colour maps, or along a stretch of it."""
    from matplotlib import colormaps

    colours = packed(colormaps[name](np.linspace(start, stop, 256)))
    colours.flags.writeable = False
    return colours


def along(colours: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """The colour at each share (0 to 1) of the way along a ramp, and `MISSING` for NaN."""
    steps = np.rint(np.clip(shares, 0, 1) * (len(colours) - 1))
    table = np.append(colours, np.uint32(MISSING))
    return table[np.where(np.isnan(steps), len(colours), steps).astype(np.intp)]


def packed(rgba: np.ndarray) -> np.ndarray:
    """Red, green, blue and opacity from 0 to 1 along the last axis, as colours."""
    red, green, blue, alpha = np.moveaxis(np.rint(rgba * 255).astype(np.uint32), -1, 0)
    return alpha << 24 | red << 16 | green << 8 | blue


def channels(colours: Each) -> np.ndarray:
    """Colours as red, green, blue and opacity, in bytes along a new last axis."""
    words = np.asarray(colours).astype("<u4", order="C")[..., None]
    return words.view(np.uint8)[..., [2, 1, 0, 3]]


def translucent(colours: Each, opacity: Each) -> np.ndarray:
    """The same colours with an opacity from 0 to 1."""
    alpha = np.rint(np.asarray(opacity) * 255).astype(np.uint32)
    return np.asarray(colours, np.uint32) & np.uint32(0xFFFFFF) | alpha << np.uint32(24)


def mixed(colours: Each, other: int, share: Each) -> np.ndarray:
    """The colours moved a share (0 to 1) of the way to `other`. Their opacity stays."""
    own = np.asarray(colours, np.uint32)
    theirs = np.rint(np.asarray(share) * 256).astype(np.uint32)
    ours = np.uint32(256) - theirs
    blend = own & np.uint32(0xFF000000)
    # Red and blue lie far enough apart in the word to be weighted by one multiplication.
    for mask in np.uint32(0xFF00FF), np.uint32(0x00FF00):
        total = (own & mask) * ours + (np.uint32(other) & mask) * theirs
        blend = blend | total >> np.uint32(8) & mask
    return blend

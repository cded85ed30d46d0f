"""Plain ASCII words as the outlines of their letters.

matplotlib shapes each label and renders each letter anew, which is most of the time that a picture
of large trees takes. Here a letter is looked up once, and many labels become one shape to fill.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from matplotlib import ft2font
from matplotlib.font_manager import FontProperties, get_font
from matplotlib.path import Path
from matplotlib.textpath import TextPath

from treesets.drawing import text
from treesets.drawing.scene import Labels


def outlines(item: Labels, texts: Sequence[str], starts: np.ndarray, along: np.ndarray) -> Path:
    """The `texts` in the item's font, from their `starts` in the unit directions `along`."""
    file = text.font_file(item.bold, item.italic)
    letters, places, lengths = [], [], []
    for words in texts:
        place, length, previous = 0.0, 0, ""
        for character in words:
            place += _kerning(file, previous, character) if previous else 0.0
            letters.append(letter := _letter(file, previous := character))
            places.append(place)
            place += text.text_width(character, 1, item.bold, item.italic)
            length += len(letter[0])
        lengths.append(length)
    corners, codes = (np.concatenate(column) for column in zip(*letters, strict=True))
    corners += np.repeat(places, [len(letter[0]) for letter in letters])
    # As complex numbers, to turn is to multiply.
    origins, turns = (np.repeat(xy[:, 0] + 1j * xy[:, 1], lengths) for xy in (starts, along))
    return Path((origins + item.size * turns * corners).view(float).reshape(-1, 2), codes)


@cache
def _letter(file: str, character: str) -> tuple[np.ndarray, np.ndarray]:
    """Its corners at size 1, as complex numbers with y downwards, and their path codes."""
    if character == " ":
        return np.empty(0, complex), np.empty(0, np.uint8)
    path = TextPath((0, 0), character, size=1, prop=FontProperties(fname=file))
    xy = np.asarray(path.vertices)
    return xy[:, 0] - 1j * xy[:, 1], np.asarray(path.codes, np.uint8)


@cache
def _kerning(file: str, first: str, second: str) -> float:
    """What the font adds to the space between two letters, at size 1."""
    font = get_font(file)
    modes: Any = getattr(ft2font, "Kerning", None)  # new in matplotlib 3.10
    unscaled = modes.UNSCALED if modes else vars(ft2font)["KERNING_UNSCALED"]
    pair = font.get_char_index(ord(first)), font.get_char_index(ord(second))
    return font.get_kerning(*pair, unscaled) / font.units_per_EM

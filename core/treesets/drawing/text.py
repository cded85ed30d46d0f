"""The typeface of every picture, and how wide words are in it."""

import threading
from functools import cache, lru_cache
from pathlib import Path
from typing import Any
from unicodedata import category, combining, east_asian_width

BASELINE = 0.35
"""How far a label's baseline lies below its position, as a share of the font size."""

_FAMILIES = ("Arial", "Helvetica", "Liberation Sans")
_FACES = ((False, False), (True, False), (False, True), (True, True))  # bold, italic
_ELLIPSIS = "…"
_font_lock = threading.Lock()


@cache
def typeface() -> tuple[str, tuple[str, ...]]:
    """The family's name and its four files. DejaVu Sans is the last resort: matplotlib has it."""
    from matplotlib import get_data_path
    from matplotlib.font_manager import fontManager

    for family in _FAMILIES:
        files: dict[tuple[bool, bool], str] = {}
        for font in sorted(fontManager.ttflist, key=lambda font: font.fname):
            plain = font.stretch == "normal" and font.weight in (400, 700)
            usable = font.fname.lower().endswith(".ttf")
            if font.name == family and plain and usable and Path(font.fname).exists():
                files.setdefault((font.weight == 700, font.style != "normal"), font.fname)
        if len(files) == len(_FACES):
            return family, tuple(files[face] for face in _FACES)
    folder = Path(get_data_path(), "fonts", "ttf")
    endings = ("", "-Bold", "-Oblique", "-BoldOblique")
    return "DejaVu Sans", tuple(str(folder / f"DejaVuSans{ending}.ttf") for ending in endings)


def font_files() -> tuple[str, ...]:
    """The paths of the regular, bold, italic and bold italic faces."""
    return typeface()[1]


def font_file(bold: bool, italic: bool) -> str:
    return font_files()[_FACES.index((bold, italic))]


class _Advances(dict[str, float]):
    """The width of each character at size 1, looked up on first use."""

    def __init__(self, path: str) -> None:
        from matplotlib import ft2font

        self._font = ft2font.FT2Font(path)
        flags: Any = getattr(ft2font, "LoadFlags", None)  # new in matplotlib 3.10
        self._unscaled = flags.NO_SCALE if flags else vars(ft2font)["LOAD_NO_SCALE"]

    def __missing__(self, character: str) -> float:
        with _font_lock:
            if combining(character):
                width = 0.0
            elif self._font.get_char_index(ord(character)):
                glyph = self._font.load_char(ord(character), flags=self._unscaled)
                width = glyph.horiAdvance / self._font.units_per_EM
            else:  # the painters borrow it from another font
                width = 1.0 if east_asian_width(character) in "WF" else 0.7
        self[character] = width
        return width


@cache
def _advances(bold: bool, italic: bool) -> _Advances:
    return _Advances(font_file(bold, italic))


@lru_cache(maxsize=1 << 16)
def _unit_width(text: str, bold: bool, italic: bool) -> float:
    return sum(map(_advances(bold, italic).__getitem__, text))


def text_width(text: str, size: float, bold: bool = False, italic: bool = False) -> float:
    """The width of one line in points, without kerning."""
    return size * _unit_width(text, bold, italic)


def printable(words: str) -> str:
    """Control characters would break a line, or the XML of an SVG file."""
    if words.isprintable():
        return words
    unfit = ("Cc", "Cs", "Cn", "Zl", "Zp")
    return "".join(" " if category(c) in unfit else c for c in words)


def _fitting(text: str, width: float, size: float, bold: bool, italic: bool) -> int:
    """How many of the first characters fit."""
    advances = _advances(bold, italic)
    for count, character in enumerate(text):
        width -= size * advances[character]
        if width < 0:
            return count
    return len(text)


def shortened(
    text: str, width: float, size: float, bold: bool = False, italic: bool = False
) -> str:
    """The text, with an ellipsis for its middle if it is too wide.

    The middle goes because the names of files, trees and specimens often differ only at the end.
    """
    if text_width(text, size, bold, italic) <= width + 1e-6:
        return text
    room = width - text_width(_ELLIPSIS, size, bold, italic)
    if room < 0:
        return ""
    tail = text[len(text) - _fitting(text[::-1], 0.45 * room, size, bold, italic) :]
    room -= text_width(tail, size, bold, italic)
    return text[: _fitting(text, room, size, bold, italic)] + _ELLIPSIS + tail


def wrapped(
    text: str, width: float, size: float, bold: bool = False, italic: bool = False
) -> list[str]:
    """The text as lines no wider than `width`, broken at blanks and at its own line ends."""
    lines: list[str] = []
    for paragraph in text.splitlines():
        line = ""
        for word in paragraph.split(" "):
            longer = f"{line} {word}" if line else word
            if line and text_width(longer, size, bold, italic) > width:
                lines.append(line)
                longer = word
            while len(longer) > 1 and text_width(longer, size, bold, italic) > width:
                cut = max(_fitting(longer, width, size, bold, italic), 1)
                lines.append(longer[:cut])
                longer = longer[cut:]
            line = longer
        lines.append(line)
    return lines

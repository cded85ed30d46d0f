"""Save a scene, or several as pages, as SVG, PDF or PNG."""

import os
import threading
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from treesets.drawing import text
from treesets.drawing.png import png_bytes
from treesets.drawing.scene import Item, Labels, Points, Scene
from treesets.drawing.svg import svg_file
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError, listing

SUFFIXES = (".svg", ".pdf", ".png")
DPI = 300

_MOST_PIXELS = 60e6
_LONGEST_SIDE = 32000  # pixels
_MOST_VECTOR_POINTS = 5000  # more discs than this make a vector file slow to open and to edit
_PNG_EFFORT = 3
_matplotlib_lock = threading.Lock()  # its settings and fonts are shared by all threads


def figure_format(path: str | os.PathLike[str]) -> str:
    """'svg', 'pdf' or 'png', from the end of the name."""
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise TreesetsError(f"{path}: the name of a figure must end in .svg, .pdf or .png.")
    return suffix[1:]


def page_name(path: str | os.PathLike[str], number: int) -> Path:
    """Where a page goes in a format that holds only one: tree.png, tree-2.png, tree-3.png."""
    path = Path(path)
    return path if number == 1 else path.with_name(f"{path.stem}-{number}{path.suffix}")


def save_scene(
    scene: Scene, path: str | os.PathLike[str], inputs: Iterable[Any] = (), *, dpi: float = DPI
) -> None:
    """Write the scene in the format that the suffix names. Equal scenes give equal bytes."""
    _write([scene], path, tuple(inputs), dpi)


def save_pages(
    pages: Sequence[Scene], path: str | os.PathLike[str], inputs: Iterable[Any] = ()
) -> list[Path]:
    """Write one PDF, or else a numbered file for each page. Returns the files."""
    from treesets.io.output import check_output

    inputs = tuple(inputs)
    if figure_format(path) == "pdf":
        _write(pages, path, inputs, DPI)
        return [Path(path)]
    files = [page_name(path, number) for number in range(1, len(pages) + 1)]
    for file in files:
        check_output(file, inputs)
    for page, file in zip(pages, files, strict=True):
        save_scene(page, file, inputs)
    return files


def _write(
    pages: Sequence[Scene], path: str | os.PathLike[str], inputs: tuple[Any, ...], dpi: float
) -> None:
    from treesets.io.output import replacing

    kind = figure_format(path)
    sides = np.max([(page.width, page.height) for page in pages], axis=0) / 72
    dpi = min(dpi, _LONGEST_SIDE / sides.max(), (_MOST_PIXELS / sides.prod()) ** 0.5)
    with replacing(path, inputs, binary=True) as file:
        if kind == "svg":
            file.write(svg_file(_lightened(pages[0], dpi)).encode())
        elif kind == "png":
            with _matplotlib():
                from treesets.drawing.matplotlib_painter import pixels_of

                pixels = pixels_of(pages[0], _families(pages, kind), dpi)
            file.write(png_bytes(pixels, dpi, _PNG_EFFORT))
        else:
            pages = [_lightened(page, dpi) for page in pages]
            with _matplotlib():
                from treesets.drawing.matplotlib_painter import write_pdf

                write_pdf(pages, _families(pages, kind), file)


def _lightened(page: Scene, dpi: float) -> Scene:
    """With an image in place of each huge cloud of points."""

    def light(item: Item) -> Item:
        if not isinstance(item, Points) or len(item.xy) <= _MOST_VECTOR_POINTS:
            return item
        with _matplotlib():
            from treesets.drawing.matplotlib_painter import as_raster

            return as_raster(item, page, dpi)

    return replace(page, items=[light(item) for item in page.items])


@contextmanager
def _matplotlib() -> Iterator[None]:
    """Have matplotlib to ourselves, with our own settings."""
    import matplotlib

    with _matplotlib_lock, matplotlib.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|.* not support .* natively")
        matplotlib.rcdefaults()  # a user's own style must not change our figures
        matplotlib.rcParams["pdf.fonttype"] = 42
        # Hinting changes the widths that the views have measured.
        matplotlib.rcParams["text.hinting"] = "no_hinting"
        yield


def _families(pages: Sequence[Scene], kind: str) -> list[str]:
    """Our typeface, then others that have the characters which it lacks."""
    from matplotlib.font_manager import fontManager, get_font

    def lacking(path: str, characters: set[str]) -> set[str]:
        try:
            font = get_font(path)
        except (OSError, RuntimeError):
            return characters
        return {c for c in characters if not (font.scalable and font.get_char_index(ord(c)))}

    family, files = text.typeface()
    families = [family]
    labels = [item for page in pages for item in page.items if isinstance(item, Labels)]
    used = {character for item in labels for words in item.texts for character in words}
    missing = lacking(files[0], set(text.printable("".join(used))))
    others = sorted(fontManager.ttflist, key=lambda f: (f.name != "DejaVu Sans", f.name, f.fname))
    for font in others:
        if missing and font.style == "normal" and "Last Resort" not in font.name:
            still = lacking(font.fname, missing)
            if still != missing:
                families.append(font.name)
            missing = still
    if missing:
        progress.warn(
            f"No font on this computer has {listing(sorted(missing))}, so the {kind.upper()} "
            "shows boxes for them. SVG keeps them as text."
        )
    return families

"""Save a scene as SVG, PDF or PNG."""

import os
import threading
import unicodedata
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from treesets import progress
from treesets.errors import TreesetsError, listing
from treesets.views import text
from treesets.views.palette import channels
from treesets.views.scene import (
    Each,
    Labels,
    Outline,
    Points,
    Raster,
    Rectangles,
    Scene,
    Segments,
    spread,
)

SUFFIXES = (".svg", ".pdf", ".png")
DPI = 300

_MOST_PIXELS = 60e6
_LONGEST_SIDE = 32000  # pixels
_MOST_VECTOR_POINTS = 5000  # more discs than this make a vector file slow to open and to edit
_DASHES = (4.0, 3.0)
_ANCHORS = {0.0: "left", 0.5: "center", 1.0: "right"}
_SETTINGS = {"svg.fonttype": "none", "svg.hashsalt": "treesets", "pdf.fonttype": 42}
_UNDATED: dict[str, dict[str, Any]] = {
    "svg": {"Date": None, "Creator": "treesets"},
    "pdf": {"CreationDate": None, "Creator": "treesets"},
    "png": {"Software": "treesets"},
}
_matplotlib_lock = threading.Lock()  # its settings and fonts are shared by all threads


def figure_format(path: str | os.PathLike[str]) -> str:
    """'svg', 'pdf' or 'png', from the end of the name."""
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise TreesetsError(f"{path}: the name of a figure must end in .svg, .pdf or .png.")
    return suffix[1:]


def save_scene(
    scene: Scene, path: str | os.PathLike[str], inputs: Iterable[Any] = (), *, dpi: float = DPI
) -> None:
    """Write the scene in the format that the suffix names. Equal scenes give equal bytes."""
    from treesets.io.output import replacing

    kind = figure_format(path)
    import matplotlib

    sides = np.array([scene.width, scene.height]) / 72
    dpi = min(dpi, _LONGEST_SIDE / sides.max(), (_MOST_PIXELS / sides.prod()) ** 0.5)
    with _matplotlib_lock, matplotlib.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|.* not support .* natively")
        matplotlib.rcdefaults()  # a user's own style must not change our figures
        matplotlib.rcParams.update(_SETTINGS)  # type: ignore[arg-type]
        choices = dict.fromkeys([text.typeface()[0], "Arial", "Helvetica"])
        matplotlib.rcParams["font.sans-serif"] = list(choices)
        figure = _Painter(scene, _families(scene, kind)).figure
        with replacing(path, tuple(inputs), binary=True) as file:
            figure.savefig(file, format=kind, dpi=dpi, metadata=_UNDATED[kind])


def _families(scene: Scene, kind: str) -> list[str]:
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
    if kind == "svg":  # the viewer finds the glyphs
        return ["sans-serif"]
    used = {c for item in scene.items if isinstance(item, Labels) for t in item.texts for c in t}
    missing = lacking(files[0], set(_printable("".join(used))))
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


def _printable(words: str) -> str:
    """Control characters would break a line, or the XML of an SVG file."""
    if words.isprintable():
        return words
    unfit = ("Cc", "Cs", "Cn", "Zl", "Zp")
    return "".join(" " if unicodedata.category(c) in unfit else c for c in words)


def _rgba(colours: Each) -> np.ndarray:
    return channels(np.atleast_1d(colours)) / 255


class _Painter:
    """Turns each item into matplotlib artists, on axes whose units are the scene's."""

    def __init__(self, scene: Scene, families: list[str]) -> None:
        from matplotlib.figure import Figure
        from matplotlib.transforms import Bbox, TransformedBbox

        self.families = families
        self.figure = Figure((scene.width / 72, scene.height / 72), facecolor="white")
        self.axes = self.figure.add_axes((0, 0, 1, 1))
        self.axes.set_axis_off()
        self.axes.set(xlim=(0, scene.width), ylim=(scene.height, 0), autoscale_on=False)
        painters: dict[type, Any] = {
            Points: self._points,
            Segments: self._segments,
            Outline: self._outline,
            Rectangles: self._rectangles,
            Labels: self._labels,
            Raster: self._raster,
        }
        for layer, item in enumerate(scene.items):
            progress.report("Drawing the figure", layer, len(scene.items))
            for artist in painters[type(item)](item):
                artist.set(zorder=layer, clip_on=item.clip is not None, snap=False)
                self.axes.add_artist(artist)
                if item.clip is not None:
                    bounds = Bbox.from_bounds(*item.clip)
                    artist.set_clip_box(TransformedBbox(bounds, self.axes.transData))

    def _points(self, item: Points) -> Iterator[Any]:
        from matplotlib.collections import PathCollection
        from matplotlib.path import Path
        from matplotlib.transforms import IdentityTransform

        if not len(item.xy):
            return
        discs = PathCollection(
            [Path.unit_circle()],
            sizes=np.atleast_1d(item.radii).astype(float) ** 2,
            offsets=item.xy,
            offset_transform=self.axes.transData,
            transform=IdentityTransform(),
            facecolors=_rgba(item.colours),
            edgecolors=_rgba(item.rim) if np.any(item.rim) else "none",
            linewidths=item.rim_width,
        )
        discs.set_rasterized(len(item.xy) > _MOST_VECTOR_POINTS)
        yield discs

    def _segments(self, item: Segments) -> Iterator[Any]:
        count = len(item.ends)
        if not count:
            return
        ends = np.asarray(item.ends, float).reshape(count, 2, 2)
        colours, widths = spread(item.colours, count, np.uint32), spread(item.widths, count, float)
        # Neighbours of one style become one path, which is far quicker and smaller.
        changes = np.flatnonzero((colours[1:] != colours[:-1]) | (widths[1:] != widths[:-1])) + 1
        starts = np.union1d(changes, np.arange(0, count, 2000))
        paths = [self._strokes(run) for run in np.split(ends, starts[1:])]
        yield self._shapes(paths, 0, colours[starts], widths[starts], item.dashed)

    @staticmethod
    def _strokes(ends: np.ndarray) -> Any:
        from matplotlib.path import Path

        return Path(ends.reshape(-1, 2), np.tile([Path.MOVETO, Path.LINETO], len(ends)))

    def _outline(self, item: Outline) -> Iterator[Any]:
        from matplotlib.path import Path

        if len(item.xy) < 2:
            return
        xy = np.asarray(item.xy, float)
        path = Path(np.vstack([xy, xy[:1]]), closed=True) if item.fill else Path(xy)
        yield self._shapes([path], item.fill, item.colour, item.width, item.dashed)

    def _rectangles(self, item: Rectangles) -> Iterator[Any]:
        from matplotlib.path import Path

        if not len(item.boxes):
            return
        boxes = np.asarray(item.boxes, float)
        corners = boxes[:, None, :2] + boxes[:, None, 2:] * Path.unit_rectangle().vertices
        yield self._shapes([Path(c, closed=True) for c in corners], item.colours, 0, 0, False)

    def _shapes(self, paths: list[Any], fill: Each, line: Each, width: Each, dashed: bool) -> Any:
        from matplotlib.collections import PathCollection

        thickness = float(np.max(width)) or 1.0  # matplotlib multiplies dashes by it
        return PathCollection(
            paths,
            transform=self.axes.transData,
            facecolors=_rgba(fill) if np.any(fill) else "none",
            edgecolors=_rgba(line) if np.any(line) else "none",
            linewidths=width,
            linestyles=[(0, [dash / thickness for dash in _DASHES])] if dashed else "solid",
            capstyle="butt" if dashed else "round",
            joinstyle="round",
        )

    def _labels(self, item: Labels) -> Iterator[Any]:
        from matplotlib.font_manager import FontProperties
        from matplotlib.text import Text

        count = len(item.texts)
        font = FontProperties(
            family=self.families,
            style="italic" if item.italic else "normal",
            weight="bold" if item.bold else "normal",
            size=item.size,
        )
        colours = _rgba(spread(item.colours, count, np.uint32))
        aligns, angles = spread(item.align, count, float), spread(item.angles, count, float)
        for words, (x, y), colour, align, angle in zip(
            map(_printable, item.texts), item.xy, colours, aligns, angles, strict=True
        ):
            if not words.strip():
                continue
            # A real anchor keeps an SVG aligned in a viewer that has another font.
            anchor = _ANCHORS.get(align)
            back = 0 if anchor else align * text.text_width(words, item.size, item.bold)
            drop = text.BASELINE * item.size
            cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
            yield Text(
                x - back * cos - drop * sin,
                y - back * sin + drop * cos,
                words,
                color=tuple(colour),
                fontproperties=font,
                horizontalalignment=anchor or "left",
                verticalalignment="baseline",
                rotation=-angle,
                rotation_mode="anchor",
                parse_math=False,
            )

    def _raster(self, item: Raster) -> Iterator[Any]:
        from matplotlib.image import AxesImage

        if not item.pixels.size:
            return
        box = item.box
        image = AxesImage(
            self.axes,
            interpolation="none",
            origin="upper",
            extent=(box.x, box.right, box.bottom, box.y),
        )
        image.set_data(channels(item.pixels))
        yield image

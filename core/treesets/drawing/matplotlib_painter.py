"""A scene's items on a renderer of matplotlib. Importing this is slow, so only saving does.

The items go straight to the renderer. Axes, with an artist for each item, take far longer to import
and to set up than the painting does.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby
from typing import IO, Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox, IdentityTransform

from treesets.drawing import lettering, text
from treesets.drawing.palette import channels
from treesets.drawing.scene import (
    CLEAR,
    Box,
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
from treesets.runtime import progress

_DASHES = (4.0, 3.0)
_NOWHERE = np.zeros((1, 2))
_UNSCALED = np.empty((0, 3, 3))


def pixels_of(scene: Scene, families: list[str], dpi: float, white: bool = True) -> np.ndarray:
    """Rows of red, green, blue and opacity, in bytes."""
    width, height = (max(int(side / 72 * dpi + 1e-8), 1) for side in (scene.width, scene.height))
    renderer = RendererAgg(width, height, dpi)
    pixels = np.asarray(renderer.buffer_rgba())
    if white:
        pixels.fill(255)
    _PixelPainter(scene, families, renderer).paint()
    return pixels


def as_raster(discs: Points, page: Scene, dpi: float) -> Raster:
    """The part of the page that the discs may cover, as an image with a clear background."""
    box, pixel = discs.clip or Box(0, 0, page.width, page.height), 72 / dpi
    box = Box(box.x, box.y, *(np.ceil(np.array(box[2:]) / pixel) * pixel).tolist())
    alone = Scene(box.width, box.height, [replace(discs, xy=discs.xy - box[:2], clip=None)])
    blue_first = pixels_of(alone, [], dpi, white=False).take([2, 1, 0, 3], axis=2)
    return Raster(box, blue_first.view("<u4")[..., 0], discs.clip)


def write_pdf(pages: Sequence[Scene], families: list[str], file: IO[bytes]) -> None:
    from matplotlib.backends.backend_pdf import PdfPages
    from matplotlib.figure import Figure

    with PdfPages(file, metadata={"CreationDate": None, "Creator": "treesets"}) as document:
        for page in pages:
            figure = Figure((page.width / 72, page.height / 72), facecolor="white")
            figure.add_artist(_Page(page, families))
            document.savefig(figure)


class _Page(Artist):
    def __init__(self, scene: Scene, families: list[str]) -> None:
        super().__init__()
        self._scene, self._families = scene, families

    def draw(self, renderer: Any) -> None:
        _Painter(self._scene, self._families, renderer).paint()


def _rgba(colours: Each) -> np.ndarray:
    return channels(np.atleast_1d(colours)) / 255 if np.any(colours) else np.empty((0, 4))


def _strokes(ends: np.ndarray) -> Path:
    return Path(ends.reshape(-1, 2), np.tile([Path.MOVETO, Path.LINETO], len(ends)))


class _Painter:
    """Paints for a vector format: text stays text, and an image keeps its own pixels."""

    def __init__(self, scene: Scene, families: list[str], renderer: Any) -> None:
        self.scene, self.families, self.renderer = scene, families, renderer
        self.scale = scale = renderer.points_to_pixels(1.0)
        self.transform = Affine2D().translate(0, -scene.height).scale(scale, -scale)

    def paint(self) -> None:
        painters: dict[type, Callable[[Any, Any], None]] = {
            Points: self._points,
            Segments: self._segments,
            Outline: self._outline,
            Rectangles: self._rectangles,
            Labels: self._labels,
            Raster: self._raster,
        }
        for layer, item in enumerate(self.scene.items):
            progress.report("Drawing the figure", layer, len(self.scene.items))
            pen = self.renderer.new_gc()
            pen.set_snap(False)
            pen.set_joinstyle("round")
            pen.set_capstyle("round")
            pen.set_clip_rectangle(item.clip and self._placed(item.clip))
            painters[type(item)](item, pen)
            pen.restore()

    def _placed(self, box: Box) -> Bbox:
        """In the renderer's units, whose y grows upwards."""
        return Bbox(self.transform.transform([(box.x, box.bottom), (box.right, box.y)]))

    def _points(self, item: Points, pen: Any) -> None:
        if not len(item.xy):
            return
        radii = np.atleast_1d(item.radii) * self.scale
        sizes = np.zeros((len(radii), 3, 3))
        sizes[:, 0, 0], sizes[:, 1, 1], sizes[:, 2, 2] = radii, radii, 1
        places = self.transform.transform(np.asarray(item.xy, float))
        style = item.colours, item.rim, item.rim_width
        self._collection(pen, IdentityTransform(), [Path.unit_circle()], sizes, places, *style)

    def _segments(self, item: Segments, pen: Any) -> None:
        count = len(item.ends)
        if not count:
            return
        ends = np.asarray(item.ends, float).reshape(count, 2, 2)
        colours, widths = spread(item.colours, count, np.uint32), spread(item.widths, count, float)
        # Neighbours of one style become one path, which is far quicker and smaller.
        changes = np.flatnonzero((colours[1:] != colours[:-1]) | (widths[1:] != widths[:-1])) + 1
        starts = np.union1d(changes, np.arange(0, count, 2000))
        paths = [_strokes(run) for run in np.split(ends, starts[1:])]
        self._shapes(pen, paths, CLEAR, colours[starts], widths[starts], item.dashed)

    def _outline(self, item: Outline, pen: Any) -> None:
        if len(item.xy) < 2:
            return
        xy = np.asarray(item.xy, float)
        path = Path(np.vstack([xy, xy[:1]]), closed=True) if item.fill else Path(xy)
        self._shapes(pen, [path], item.fill, item.colour, item.width, item.dashed)

    def _rectangles(self, item: Rectangles, pen: Any) -> None:
        if not len(item.boxes):
            return
        boxes = np.asarray(item.boxes, float)
        corners = boxes[:, None, :2] + boxes[:, None, 2:] * Path.unit_rectangle().vertices
        self._shapes(pen, [Path(each, closed=True) for each in corners], item.colours)

    def _shapes(
        self,
        pen: Any,
        paths: list[Path],
        fill: Each,
        line: Each = CLEAR,
        width: Each = 0,
        dashed: bool = False,
    ) -> None:
        if dashed:
            pen.set_capstyle("butt")
            pen.set_dashes(0, _DASHES)
        self._collection(pen, self.transform, paths, _UNSCALED, _NOWHERE, fill, line, width)

    def _collection(
        self,
        pen: Any,
        transform: Any,
        paths: list[Path],
        sizes: np.ndarray,
        places: np.ndarray,
        fill: Each,
        line: Each,
        width: Each,
    ) -> None:
        shapes = transform, paths, sizes, places, IdentityTransform()
        style = _rgba(fill), _rgba(line), np.atleast_1d(width).astype(float), [pen.get_dashes()]
        self.renderer.draw_path_collection(pen, *shapes, *style, [True], [None], "screen")

    def _labels(self, item: Labels, pen: Any) -> None:
        count = len(item.texts)
        if not count:
            return
        texts = [text.printable(words) for words in item.texts]
        widths = np.array([text.text_width(t, item.size, item.bold, item.italic) for t in texts])
        angles = np.radians(spread(item.angles, count, float))
        along = np.column_stack([np.cos(angles), np.sin(angles)])
        anchors = item.xy + text.BASELINE * item.size * along[:, ::-1] * (-1, 1)
        starts = anchors - (item.align * widths)[:, None] * along
        shown = [i for i in np.flatnonzero(np.isfinite(starts).all(axis=1)) if texts[i].strip()]
        colours = spread(item.colours, count, np.uint32)
        for colour, group in groupby(shown, colours.__getitem__):
            run = list(group)
            if colour:
                self._words(item, pen, [texts[i] for i in run], starts[run], along[run], colour)

    def _words(
        self,
        item: Labels,
        pen: Any,
        texts: list[str],
        starts: np.ndarray,
        along: np.ndarray,
        colour: Each,
    ) -> None:
        font = FontProperties(
            family=self.families,
            style="italic" if item.italic else "normal",
            weight="bold" if item.bold else "normal",
            size=item.size,
        )
        pen.set_foreground(tuple(_rgba(colour)[0]), isRGBA=True)
        places = self.transform.transform(starts)
        if self.renderer.flipy():
            places[:, 1] = self.renderer.get_canvas_width_height()[1] - places[:, 1]
        angles = -np.degrees(np.arctan2(along[:, 1], along[:, 0])) % 360
        for words, place, angle in zip(texts, places, angles, strict=True):
            self.renderer.draw_text(pen, *place, words, font, angle)

    def _raster(self, item: Raster, pen: Any) -> None:
        if item.pixels.size:
            box = self._placed(item.box)
            stretch = Affine2D().scale(box.width, -box.height)
            pen.set_alpha(1.0)
            self.renderer.draw_image(pen, box.x0, box.y1, channels(item.pixels), stretch)


class _PixelPainter(_Painter):
    def _words(
        self,
        item: Labels,
        pen: Any,
        texts: list[str],
        starts: np.ndarray,
        along: np.ndarray,
        colour: Each,
    ) -> None:
        """Other scripts than plain Latin may need shaping, or another font."""
        plain = np.array([words.isascii() for words in texts])
        if some := [words for words in texts if words.isascii()]:
            self._shapes(pen, [lettering.outlines(item, some, starts[plain], along[plain])], colour)
        if others := [words for words in texts if not words.isascii()]:
            super()._words(item, pen, others, starts[~plain], along[~plain], colour)

    def _raster(self, item: Raster, pen: Any) -> None:
        box, (height, width) = self._placed(item.box), item.pixels.shape
        left, columns = _nearest(box.x0, box.x1, width, self.renderer.width)
        bottom, rows = _nearest(box.y0, box.y1, height, self.renderer.height)
        if item.pixels.size and len(columns) and len(rows):
            pixels = item.pixels[::-1].take(rows, axis=0).take(columns, axis=1)
            self.renderer.draw_image(pen, left, bottom, np.ascontiguousarray(channels(pixels)))


def _nearest(start: float, stop: float, cells: int, room: int) -> tuple[int, np.ndarray]:
    """The first pixel whose centre lies from `start` to `stop`, and the cell under each such."""
    first, last = np.clip(np.ceil([start - 0.5, stop - 0.5]), 0, room).astype(int)
    shares = (np.arange(first, last) + 0.5 - start) / (stop - start)
    return int(first), np.minimum((shares * cells).astype(np.intp), cells - 1)

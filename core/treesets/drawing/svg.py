"""A scene as compact SVG text: a file of its own, or an element of a page or a notebook."""

from base64 import b64encode
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from html import escape
from itertools import groupby
from typing import Any

import numpy as np

from treesets.drawing import text
from treesets.drawing.palette import channels
from treesets.drawing.png import png_bytes
from treesets.drawing.scene import (
    Box,
    Item,
    Labels,
    Outline,
    Points,
    Raster,
    Rectangles,
    Scene,
    Segments,
    spread,
)

_ANCHORS = {0.5: ' text-anchor="middle"', 1.0: ' text-anchor="end"'}
_DASHED = ' stroke-dasharray="4 3" stroke-linecap="butt"'


def svg_text(scene: Scene, description: str = "", scale: float = 1.0, white: bool = True) -> str:
    """One `<svg>` element. Equal scenes give equal text.

    It has no ids, styles or links, so several can stand in one page under a strict security policy.
    `description` is for screen readers, and `scale` is the pixels for each of the scene's points.
    Without `white`, what lies behind it shows through.
    """
    width, height = _number(scene.width), _number(scene.height)
    told = f'role="img" aria-label="{escape(text.printable(description))}"'
    told = told if description else 'aria-hidden="true"'
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" '
        f'width="{_number(scene.width * scale)}" height="{_number(scene.height * scale)}" '
        f"{told} {_inherited()}>",
        f'<rect width="{width}" height="{height}" fill="#fff"/>' if white else "",
    ]
    for clip, items in groupby(scene.items, lambda item: item.clip):
        parts.append(_clipped("".join(p for item in items for p in _elements(item)), clip))
    return "".join(parts) + "</svg>"


def svg_file(scene: Scene) -> str:
    """A whole file, at its size in points.

    Drawing programs know less of SVG than browsers do, so this clips and links in the older way.
    """
    width, height = _number(scene.width), _number(scene.height)
    lines = [
        '<?xml version="1.0" encoding="utf-8"?>',
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
        f'version="1.1" width="{width}pt" height="{height}pt" viewBox="0 0 {width} {height}" '
        f"{_inherited()}>",
        f'<rect width="{width}" height="{height}" fill="#fff"/>',
    ]
    for number, (clip, items) in enumerate(groupby(scene.items, lambda item: item.clip)):
        elements = [
            element
            for item in items
            for element in (_linked_raster(item) if isinstance(item, Raster) else _elements(item))
        ]
        if clip is not None:
            path = f'<defs><clipPath id="clip{number}"><rect {_box(clip)}/></clipPath></defs>'
            elements = [path, f'<g clip-path="url(#clip{number})">', *elements, "</g>"]
        lines += elements
    return "\n".join([*lines, "</svg>\n"])


def _inherited() -> str:
    families = ", ".join(dict.fromkeys([text.typeface()[0], "Arial", "Helvetica", "sans-serif"]))
    return (
        f'font-family="{families}" '
        'text-rendering="geometricPrecision" stroke-linecap="round" stroke-linejoin="round"'
    )


def _clipped(elements: str, clip: Box | None) -> str:
    """An inner `<svg>` clips without the id that a `<clipPath>` needs."""
    if clip is None:
        return elements
    return f'<svg {_box(clip)} viewBox="{" ".join(map(_number, clip))}">{elements}</svg>'


def _elements(item: Item) -> Iterable[str]:
    return _WRITERS[type(item)](item)


def _number(value: float) -> str:
    return f"{value:.2f}".rstrip("0").rstrip(".")


def _box(box: Iterable[float]) -> str:
    return 'x="{}" y="{}" width="{}" height="{}"'.format(*map(_number, box))


@lru_cache(maxsize=1024)
def _paint(what: str, colour: int) -> str:
    """The attributes for a "fill" or a "stroke"."""
    if not (alpha := colour >> 24):
        return f' {what}="none"'
    opacity = f' {what}-opacity="{_number(alpha / 255)}"' if alpha < 255 else ""
    return f' {what}="#{colour & 0xFFFFFF:06x}"{opacity}'


def _stroke(colour: int, width: float, dashed: bool = False) -> str:
    if not colour >> 24:
        return ""
    return f'{_paint("stroke", colour)} stroke-width="{_number(width)}"{_DASHED if dashed else ""}'


def _runs(places: np.ndarray, *styles: np.ndarray) -> Iterator[tuple[Any, list[list[float]]]]:
    """Neighbouring rows of one style, with that style. Rows that are not finite are left out."""
    kept = np.isfinite(places).all(axis=1)
    keys = zip(*(style[kept].tolist() for style in styles), strict=True)
    for style, rows in groupby(zip(keys, places[kept].tolist(), strict=True), lambda row: row[0]):
        yield style, [place for _, place in rows]


def _points(item: Points) -> Iterator[str]:
    count = len(item.xy)
    discs = np.column_stack([np.reshape(item.xy, (count, 2)), spread(item.radii, count, float)])
    fills = spread(item.colours, count, np.uint32)
    for (rim,), rows in _runs(np.column_stack([discs, fills]), spread(item.rim, count, np.uint32)):
        yield f"<g{_stroke(rim, item.rim_width)}>"
        for x, y, radius, fill in rows:
            place = f'cx="{_number(x)}" cy="{_number(y)}" r="{_number(radius)}"'
            yield f"<circle {place}{_paint('fill', int(fill))}/>"
        yield "</g>"


def _segments(item: Segments) -> Iterator[str]:
    count = len(item.ends)
    styles = spread(item.colours, count, np.uint32), spread(item.widths, count, float)
    for (colour, width), rows in _runs(np.reshape(item.ends, (count, 4)), *styles):
        steps = "".join(_step(*map(_number, row)) for row in rows)
        yield f'<path d="{steps}" fill="none"{_stroke(colour, width, item.dashed)}/>'


def _step(x0: str, y0: str, x1: str, y1: str) -> str:
    return f"M{x0} {y0}" + (f"H{x1}" if y0 == y1 else f"V{y1}" if x0 == x1 else f" {x1} {y1}")


def _outline(item: Outline) -> Iterator[str]:
    steps, move = [], "M"
    for (x, y), known in zip(item.xy.tolist(), np.isfinite(item.xy).all(axis=1), strict=True):
        if known:
            steps.append(f"{move}{_number(x)} {_number(y)}")
        move = " " if known else "M"
    if len(steps) > 1:
        paint = _paint("fill", int(item.fill)) + _stroke(int(item.colour), item.width, item.dashed)
        yield f'<path d="{"".join(steps)}{"Z" if item.fill else ""}"{paint}/>'


def _rectangles(item: Rectangles) -> Iterator[str]:
    count = len(item.boxes)
    for (colour,), rows in _runs(
        np.reshape(item.boxes, (count, 4)), spread(item.colours, count, np.uint32)
    ):
        steps = "".join("M{0} {1}h{2}v{3}H{0}z".format(*map(_number, row)) for row in rows)
        yield f'<path d="{steps}"{_paint("fill", colour)}/>'


def _labels(item: Labels) -> Iterator[str]:
    count, size = len(item.texts), item.size
    columns = [spread(item.align, count, float), spread(item.angles, count, float)]
    places = np.column_stack([np.reshape(item.xy, (count, 2)), *columns, np.arange(count)])
    face = ' font-weight="bold"' if item.bold else ""
    face += ' font-style="italic"' if item.italic else ""
    for (colour,), rows in _runs(places, spread(item.colours, count, np.uint32)):
        yield f'<g font-size="{_number(size)}"{face}{_paint("fill", colour)}>'
        for x, y, align, angle, index in rows:
            if not (words := text.printable(item.texts[int(index)])).strip():
                continue
            extra, start = _ANCHORS.get(align, ""), x
            if align and not extra:
                start -= align * text.text_width(words, size, item.bold, item.italic)
            if angle:
                extra += f' transform="rotate({_number(angle)} {_number(x)} {_number(y)})"'
            if "  " in f" {words} ":  # blanks that would otherwise be dropped
                extra += ' xml:space="preserve"'
            place = f'x="{_number(start)}" y="{_number(y + text.BASELINE * size)}"'
            yield f"<text {place}{extra}>{escape(words, quote=False)}</text>"
        yield "</g>"


def _raster(item: Raster, link: str = 'image-rendering="pixelated" href') -> Iterator[str]:
    if item.pixels.size:
        data = b64encode(png_bytes(channels(item.pixels))).decode()
        yield (
            f'<image {_box(item.box)} preserveAspectRatio="none" '
            f'{link}="data:image/png;base64,{data}"/>'
        )


def _linked_raster(item: Raster) -> Iterator[str]:
    style = "image-rendering:optimizeSpeed;image-rendering:crisp-edges;image-rendering:pixelated"
    return _raster(item, f'style="{style}" xlink:href')


_WRITERS: dict[type, Callable[[Any], Iterator[str]]] = {
    Points: _points,
    Segments: _segments,
    Outline: _outline,
    Rectangles: _rectangles,
    Labels: _labels,
    Raster: _raster,
}

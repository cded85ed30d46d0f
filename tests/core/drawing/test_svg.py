"""The direct SVG writer, held against matplotlib's picture of the same scene."""

import io
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from treesets.drawing.saving import save_scene
from treesets.drawing.scene import (
    INK,
    Box,
    Labels,
    Outline,
    Points,
    Raster,
    Rectangles,
    Scene,
    Segments,
    label,
)
from treesets.drawing.svg import svg_file, svg_text

RED, GREEN, BLUE = 0xFFFF0000, 0xFF00A000, 0x800000FF
SVG = "{http://www.w3.org/2000/svg}"


def of_everything():
    ends = np.array([[10, 70, 90, 70], [10, 80, 10, 120], [30, 80, 90, 120], [np.nan, 0, 9, 9]])
    words = np.array([[150, 150], [150, 175], [150, 200], [150, 225], [260, 150]])
    items = [
        Points(np.array([[30, 30], [45, 30]]), np.array([20, 12]), np.array([RED, BLUE]), INK, 3),
        Points(np.array([[110, 30]]), 25, GREEN, clip=Box(100, 10, 60, 25)),
        Segments(ends, np.array([RED, RED, GREEN, INK]), np.array([4, 8, 4, 4])),
        Segments(np.array([[110, 70, 200, 70]]), INK, 6, dashed=True),
        Outline(np.array([[110, 90], [190, 90], [150, 125]]), INK, 3, BLUE),
        Outline(np.array([[10, 150], [40, 150], [np.nan] * 2, [40, 190], [10, 190]]), RED, 5),
        Rectangles(np.array([[210, 10, 30, 20], [280, 40, -30, 20]]), np.array([GREEN, BLUE])),
        Raster(Box(210, 80, 60, 40), np.array([[RED, GREEN], [BLUE, INK]], np.uint32)),
        Labels(words, ["  Rana"] * 5, 22, INK, np.array([0, 0.5, 1, 0.25, 0]), np.eye(5)[4] * 70),
        Labels(np.array([[10, 230]]), ["Bufo"], 20, RED, bold=True, italic=True),
    ]
    return Scene(300, 250, items)


@pytest.mark.parametrize("write", [svg_text, svg_file])
def test_a_browser_shows_what_matplotlib_paints(browser, tmp_path, write):
    save_scene(of_everything(), tmp_path / "theirs.png", dpi=72)
    in_pixels = write(of_everything()).replace('pt"', '"')
    (tmp_path / "ours.svg").write_text(in_pixels, encoding="utf-8")
    browser.get((tmp_path / "ours.svg").as_uri())
    shot = Image.open(io.BytesIO(browser.get_screenshot_as_png())).crop((0, 0, 300, 250))
    ours, theirs = (
        np.asarray(image.convert("RGB").reduce(5), float)
        for image in (shot, Image.open(tmp_path / "theirs.png"))
    )
    assert np.abs(ours - theirs).max() < 70


def test_words_stay_text_in_well_formed_xml():
    words = "</text><script>&amp;\"'é\x00"
    root = ElementTree.fromstring(svg_text(Scene(90, 20, [label(0, 9, words)]), words, 2))
    assert [each.text for each in root.iter(f"{SVG}text")] == [words.replace("\x00", " ")]
    assert root.get("aria-label") == words.replace("\x00", " ")
    assert (root.get("width"), root.get("viewBox")) == ("180", "0 0 90 20")


def test_empty_items_draw_nothing():
    none = np.empty((0, 2))
    items = [Points(none, 1, RED), Segments(np.empty((0, 4))), Outline(none), Labels(none, [])]
    items += [Rectangles(np.empty((0, 4)), RED), Raster(Box(0, 0, 1, 1), none)]
    assert not list(ElementTree.fromstring(svg_text(Scene(9, 9, items), white=False)))

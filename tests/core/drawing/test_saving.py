import io
import re
import zlib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.image import imread
from PIL import Image

from treesets.drawing import palette, text
from treesets.drawing.matplotlib_painter import as_raster
from treesets.drawing.png import png_bytes
from treesets.drawing.saving import save_scene
from treesets.drawing.scene import (
    Box,
    Labels,
    Points,
    Raster,
    Rectangles,
    Scene,
    Segments,
    label,
    rectangle,
)
from treesets.runtime.errors import TreesetsError, TreesetsWarning

RED, GREEN, BLUE, WHITE = 0xFFFF0000, 0xFF00FF00, 0xFF0000FF, 0xFFFFFFFF


def painted(tmp_path, *items):
    """A scene of 100 by 100 as colours, a pixel for each point."""
    save_scene(Scene(100, 100, list(items)), tmp_path / "scene.png", dpi=72)
    return palette.packed(imread(tmp_path / "scene.png"))


def ink_bounds(pixels):
    rows, columns = np.nonzero(pixels != WHITE)
    return columns.min(), rows.min(), columns.max() + 1, rows.max() + 1


def everything(clip=None):
    return [
        Points(np.array([[20.0, 20], [80, 80]]), 9, np.array([RED, GREEN]), clip=clip),
        Segments(np.array([[0.0, 30, 100, 30], [0, 70, 100, 70]]), BLUE, 4, clip=clip),
        Rectangles(np.array([[40.0, 5, 10, 90]]), GREEN, clip=clip),
        Raster(Box(60, 40, 20, 20), np.array([[RED, GREEN], [BLUE, RED]], np.uint32), clip=clip),
        Labels(np.array([[5.0, 42], [5, 90]]), ["Rana", "Bufo"], clip=clip),
    ]


def test_each_item_is_painted_in_its_place_and_order(tmp_path):
    pixels = painted(tmp_path, *everything(), rectangle(Box(85, 5, 10, 10), BLUE))
    expected = {(20, 14): RED, (80, 84): GREEN, (5, 30): BLUE, (45, 30): GREEN, (90, 10): BLUE}
    expected |= {(65, 45): RED, (75, 45): GREEN, (65, 55): BLUE, (20, 9): WHITE}
    assert {(x, y): pixels[y, x] for x, y in expected} == expected


@pytest.mark.parametrize("item", range(5))
def test_a_clip_cuts_off_the_outside_and_keeps_the_inside(tmp_path, item):
    whole = painted(tmp_path, everything()[item])
    upper = painted(tmp_path, everything(Box(0, 0, 100, 50))[item])
    assert (upper[51:] == WHITE).all() and (whole[51:] != WHITE).any()
    assert (upper[:49] == whole[:49]).all() and (upper[:49] != WHITE).any()


@pytest.mark.parametrize("align", [0, 0.25, 0.5, 1])
@pytest.mark.usefixtures("each_typeface")
def test_a_label_is_as_wide_as_measured_and_aligned(tmp_path, align):
    left, top, right, bottom = ink_bounds(painted(tmp_path, label(50, 50, "HEMH", 14, align=align)))
    width = text.text_width("HEMH", 14)
    assert (left, right) == pytest.approx((50 - align * width, 50 + (1 - align) * width), abs=2.5)
    assert (top + bottom) / 2 == pytest.approx(50, abs=1.5)


def test_a_label_turns_clockwise(tmp_path):
    left, top, right, bottom = ink_bounds(painted(tmp_path, label(50, 50, "HEMH", 14, angle=90)))
    assert top >= 49 and bottom > 80 and (left + right) / 2 == pytest.approx(50, abs=1.5)


@pytest.mark.usefixtures("each_typeface")
def test_names_stay_text_in_svg(tmp_path, caplog):
    names = ["$x_1$", r"$\frac", "<b>&amp;", "Жаба", "蛙", "bell\x07ring"]
    save_scene(Scene(100, 100, [Labels(np.full((6, 2), 20.0), names)]), tmp_path / "a.svg")
    found = ElementTree.parse(tmp_path / "a.svg").iterfind(".//{*}text")
    assert [element.text for element in found] == [*names[:5], "bell ring"]
    assert not caplog.records


@pytest.mark.usefixtures("each_typeface")
def test_pdf_embeds_its_font(tmp_path):
    save_scene(Scene(100, 100, everything()), tmp_path / "a.pdf")
    assert b"/FontFile2" in (tmp_path / "a.pdf").read_bytes()


@pytest.mark.usefixtures("each_typeface")
def test_a_character_in_no_font_is_reported_once(tmp_path):
    with pytest.warns(TreesetsWarning, match="No font") as caught:
        painted(tmp_path, label(10, 10, "a\U0010fff0"))
    assert len(caught) == 1


@pytest.mark.parametrize("suffix", ["svg", "pdf", "png"])
def test_equal_scenes_give_equal_bytes_from_any_thread(tmp_path, suffix):
    paths = [tmp_path / f"{i}.{suffix}" for i in range(3)]
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda p: save_scene(Scene(99, 99, everything(Box(0, 0, 9, 9))), p), paths))
    assert len({path.read_bytes() for path in paths}) == 1


def test_only_a_huge_cloud_becomes_an_image(tmp_path):
    for count, images in (50, 0), (6000, 1):
        cloud = Points(np.random.default_rng(0).random((count, 2)) * 100, 1, RED)
        save_scene(Scene(100, 100, [cloud, label(5, 5, "kept")]), tmp_path / "a.svg")
        svg = (tmp_path / "a.svg").read_text()
        assert len(re.findall("<image", svg)) == images and ">kept<" in svg


def test_empty_items_paint_nothing(tmp_path):
    none = np.empty((0, 4))
    items = Points(none[:, :2], 1, RED), Segments(none), Rectangles(none, RED), Labels(none, [])
    assert (painted(tmp_path, *items) == WHITE).all()


def test_bad_names_and_inputs_are_refused(tmp_path):
    with pytest.raises(TreesetsError, match=r"must end in \.svg"):
        save_scene(Scene(10, 10), tmp_path / "a.gif")
    (precious := tmp_path / "a.svg").write_text("mine")
    with pytest.raises(TreesetsError, match="inputs"):
        save_scene(Scene(10, 10), precious, [precious])
    assert precious.read_text() == "mine"


@pytest.mark.usefixtures("each_typeface")
def test_long_text_is_shortened_in_the_middle_or_wrapped():
    name = "a_very_long_analysis_name.run2.t"
    assert text.shortened(name, 500, 10) == name and text.shortened(name, 2, 10) == ""
    short = text.shortened(name, 90, 10)
    assert short.startswith("a_v") and short.endswith("2.t") and text.text_width(short, 10) <= 90
    lines = text.wrapped(f"See {name} for the trees", 60, 10)
    assert max(text.text_width(line, 10) for line in lines) <= 60
    assert "".join(lines).replace(" ", "") == f"See{name}forthetrees"
    assert len(set(text.font_files())) == 4


@pytest.mark.skipif(matplotlib.__version_info__ < (3, 11), reason="it spaces letters less exactly")
@pytest.mark.parametrize("face", [{}, {"bold": True, "italic": True}])
@pytest.mark.usefixtures("each_typeface")
def test_plain_words_look_as_matplotlib_sets_them(tmp_path, face):
    def ink(ending):
        places, angles = np.array([[5.0, 12], [10, 30]]), np.array([0, 40])
        words = Labels(places, [f"AVATAR $11{ending}", f"To y_g{ending}"], 15, BLUE, 0, angles)
        save_scene(Scene(100, 100, [replace(words, **face)]), tmp_path / "a.png", dpi=288)
        return 1 - imread(tmp_path / "a.png")[..., 0]

    ours, theirs = ink(""), ink("\N{NO-BREAK SPACE}")  # which leaves the label to matplotlib
    assert np.abs(ours - theirs).sum() < 0.2 * theirs.sum()


def test_a_png_states_its_resolution_and_is_whole_across_its_bands(tmp_path):
    pixels = np.random.default_rng(0).integers(256, size=(900, 700, 4), dtype=np.uint8)
    file = png_bytes(pixels, 300, 1)
    assert len(zlib.decompress(file[file.index(b"IDAT") + 4 : -16])) == 900 * (1 + 700 * 4)
    with Image.open(io.BytesIO(file)) as image:
        assert (np.asarray(image) == pixels).all()
        assert image.info["dpi"] == pytest.approx((300, 300), abs=0.1)


def test_a_cloud_as_an_image_keeps_its_place_and_colours(tmp_path):
    discs = Points(np.array([[40.0, 30], [70, 78]]), 9, np.array([RED, BLUE]))
    discs.clip = Box(20, 10, 70, 70)
    image = as_raster(discs, Scene(100, 100), 72)
    behind = rectangle(Box(0, 0, 100, 100), GREEN)
    ours, theirs = (palette.channels(painted(tmp_path, behind, each)) for each in (image, discs))
    assert np.abs(ours.astype(int) - theirs).max() <= 3

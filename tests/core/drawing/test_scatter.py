import numpy as np
import pytest
from scipy.spatial.distance import pdist

from treesets.drawing import colouring, scatter
from treesets.drawing.group_outlines import draw_groups
from treesets.drawing.scatter import Camera, Discs
from treesets.drawing.scene import Box

BOX = Box(20, 10, 400, 200)


def cloud(count=200, dims=2):
    return np.random.default_rng(0).normal(50, (9, 3, 1)[:dims], (count, dims))


def test_a_fitted_map_fills_its_box_with_one_scale_and_y_upwards():
    points = cloud()
    camera = Camera.fit(points)
    xy = camera.project(points, BOX).xy
    assert scatter.in_box(xy, BOX).all() and (np.ptp(xy, axis=0) / BOX[2:]).max() > 0.9
    assert pdist(xy) == pytest.approx(pdist(points) * camera.scale(BOX))
    assert xy[:, 1].argmin() == points[:, 1].argmax()


@pytest.mark.parametrize("points", [np.ones((3, 2)), np.array([[1, 1], [np.nan, np.nan]])])
def test_one_place_is_shown_in_the_middle(points):
    assert Camera.fit(points).project(points, BOX).xy[0] == pytest.approx(BOX.centre)


def test_zoom_keeps_the_point_under_the_mouse_and_pan_follows_it():
    points = cloud(dims=3)
    camera = Camera.fit(points, scatter.turn(30, 10))
    before = camera.project(points, BOX).xy
    after = camera.zoomed(3, *before[7], BOX).project(points, BOX).xy
    assert after - before[7] == pytest.approx(3 * (before - before[7]))
    assert camera.panned(5, -8, BOX).project(points, BOX).xy - (5, -8) == pytest.approx(before)


def test_the_near_side_follows_a_drag_and_is_painted_last():
    points = np.array([[0.0, 0, 1], [0, 0, -1], [1, 1, 0], [-1, -1, 0]])
    projection = Camera.fit(points, scatter.turn(10, 10)).project(points, BOX)
    assert (projection.xy[0] > BOX.centre).all()
    discs = Discs.of(np.arange(4), colouring.plain(4))
    (drawn,) = scatter.draw_points(projection, discs, BOX)
    assert drawn.xy[-1] == pytest.approx(projection.xy[0]) and drawn.radii[-1] > drawn.radii[0]


def test_identical_trees_are_one_disc_with_a_ring_for_each_run():
    points = np.array([[0.0, 0]] * 4 + [[1, 1]])
    stacks = scatter.stacks_of(points)
    single = Discs.of(stacks, colouring.plain(5))
    assert single.trees.tolist() == [0, 4] and single.sizes[0] > single.sizes[1] == 1
    runs = colouring.by_category(np.array([0, 1, 1, 1, 0]), ["a", "b"])
    rings = Discs.of(stacks, runs)
    assert rings.colours.tolist() == runs.colours[[1, 0, 4]].tolist()
    assert (rings.sizes[1] / rings.sizes[0]) ** 2 == pytest.approx(1 / 4)


def test_selected_points_go_on_top_and_hidden_ones_are_left_out():
    points = cloud(60_000)
    discs = Discs.of(np.arange(len(points)), colouring.plain(len(points)))
    projection = Camera.fit(points).project(points, BOX)
    (drawn,) = scatter.draw_points(projection, discs, BOX, 2)
    assert len(drawn.xy) < 20_000
    assert np.ptp(drawn.xy, axis=0) == pytest.approx(np.ptp(projection.xy, axis=0), abs=2)
    selected = np.arange(len(points)) < 3
    _, top = scatter.draw_points(projection, discs, BOX, 2, selected)
    assert top.xy == pytest.approx(projection.xy[:3])


def test_the_scale_bar_is_as_long_as_it_says():
    camera = Camera.fit(cloud())
    bar, words = scatter.scale_bar(camera, BOX, "splits")
    length, unit = words.texts[0].split()
    assert unit == "splits"
    assert bar.ends[0, 2] - bar.ends[0, 0] == pytest.approx(float(length) * camera.scale(BOX))


def winds_around(point, corners):
    angles = np.arctan2(*(corners - point).T)
    return abs(((np.roll(angles, -1) - angles + np.pi) % (2 * np.pi) - np.pi).sum()) > 1


def test_picking():
    xy = cloud()
    assert scatter.nearest(xy, *(xy[5] + 1e-6)) == 5
    assert scatter.nearest(xy, 0, 0, within=5) is None
    backwards = scatter.in_box(xy, Box(55, 52, -10, -4))
    assert backwards.tolist() == [45 <= x <= 55 and 48 <= y <= 52 for x, y in xy]
    tangle = np.random.default_rng(1).normal(50, 8, (12, 2))
    assert scatter.in_polygon(xy, tangle).tolist() == [winds_around(p, tangle) for p in xy]


def test_an_outline_holds_its_own_group():
    xy = np.vstack([cloud() + 40, cloud() + 100])
    labels = np.repeat([1, 2], 200)
    outlines, (_, numbers) = draw_groups(xy, labels, BOX)
    assert numbers.texts == ["1", "2"]
    for number, outline in enumerate(outlines, 1):
        assert (scatter.in_polygon(xy, outline.xy) == (labels == number)).all()

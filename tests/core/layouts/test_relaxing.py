"""After an edit the spring layouts go on from where they were."""

import numpy as np
import pytest

import tree_shapes as shapes
from treesets import layout

SPRINGS = ["spring", "spring-pole", "spring-field"]
TREES = [shape(n, n) for shape in (shapes.yule, shapes.uniform) for n in (20, 45, 120)]


def relaxed(tree, start, name="spring"):
    """New positions, and how far each old node went as a share of the drawing's width."""
    xy = layout(tree, name, start=start).coordinates
    assert shapes.tree_crossings(tree, xy) == 0
    old = ~np.isnan(start[:, 0])
    return xy, np.hypot(*(xy - start)[old].T) / np.ptp(start[old], axis=0).max()


def check_moves(edits, name):
    """The median node goes a few hundredths of the width, and in the worst edit about a tenth."""
    medians = [np.median(relaxed(*edit, name)[1]) for edit in edits]
    assert np.mean(medians) < 0.05
    assert max(medians) < 0.12


def handedness(tree, xy):
    """For each fork of three branches, whether they go round clockwise. NaN if one is new."""
    signs = []
    for node in range(1, len(tree)):
        if len(children := np.flatnonzero(tree.parents == node)) == 2:
            arms = (xy[[tree.parents[node], *children]] - xy[node]) @ [1, 1j]
            first, second = np.angle(arms[1:] * arms[0].conj()) % (2 * np.pi)
            signs.append(np.sign(second - first))
    return np.array(signs)


@pytest.mark.parametrize("name", SPRINGS)
@pytest.mark.parametrize("tree", TREES)
def test_an_unchanged_tree_stays(tree, name):
    _, gone = relaxed(tree, layout(tree, name).coordinates, name)
    assert np.median(gone) < 0.01
    assert gone.max() < 0.05


@pytest.mark.parametrize("tree", TREES)
def test_rerooting_anywhere_hardly_moves_the_unrooted_look(tree):
    xy = layout(tree).coordinates
    for node in range(1, len(tree), len(tree) // 12):
        _, gone = relaxed(*shapes.rerooted(tree, xy, node))
        assert np.median(gone) < 0.02
        assert gone.max() < 0.07


@pytest.mark.parametrize("name", SPRINGS)
@pytest.mark.parametrize("tree", TREES)
def test_rerooting_flips_no_fork(tree, name):
    edited, start = shapes.rerooted(tree, layout(tree, name).coordinates, len(tree) // 2)
    before, after = (handedness(edited, xy) for xy in (start, relaxed(edited, start, name)[0]))
    assert (before == after)[~np.isnan(before)].all()


@pytest.mark.parametrize("name", SPRINGS)
@pytest.mark.parametrize("tree", TREES)
def test_collapsing_a_branch_moves_little(tree, name):
    xy = layout(tree, name).coordinates
    nodes = np.flatnonzero(tree.taxon_ids < 0)[1 :: len(tree) // 12]
    check_moves([shapes.collapsed(tree, xy, node) for node in nodes], name)


@pytest.mark.parametrize("name", SPRINGS)
@pytest.mark.parametrize("tree", TREES)
def test_moving_a_cherry_leaves_the_rest_nearly_in_place(tree, name):
    xy = layout(tree, name).coordinates
    cherry = next(node for node in range(len(tree)) if len(tree.clade(node)) == 2)
    targets = tree.leaves[tree.leaves > cherry + 2][:: len(tree) // 12]
    check_moves([shapes.moved(tree, xy, cherry, target) for target in targets], name)


def test_a_turned_mirrored_and_shifted_drawing_stays_so():
    tree = shapes.yule(50)
    start = layout(tree).coordinates @ np.array([[0.6, 0.8], [0.8, -0.6]]) + (40, -7)
    assert relaxed(tree, start)[1].max() < 0.03


def test_many_edits_in_a_row_do_not_spin_or_crumple_it():
    tree, random = shapes.yule(40), np.random.default_rng(0)
    xy = first = layout(tree).coordinates
    spacing, carried = shapes.leaf_spacing(tree, xy), first
    for _ in range(25):
        node = random.integers(1, len(tree))
        carried = shapes.rerooted(tree, carried, node)[1]
        tree, start = shapes.rerooted(tree, xy, node)
        xy, _ = relaxed(tree, start)
    assert np.nanmedian(np.hypot(*(xy - carried).T)) < 0.04 * np.ptp(first)
    assert shapes.leaf_spacing(tree, xy) > 0.7 * spacing


@pytest.mark.parametrize("name", SPRINGS)
def test_a_start_of_only_new_nodes_is_no_start(name):
    tree = shapes.yule(12)
    nothing = np.full((len(tree), 2), np.nan)
    assert (layout(tree, name, start=nothing).coordinates == layout(tree, name).coordinates).all()


@pytest.mark.parametrize("name", SPRINGS)
def test_a_drawing_to_length_relaxes_in_its_own_units(name):
    tree = shapes.yule(60)
    first = layout(tree, name, lengths="branch").coordinates
    again = layout(tree, name, lengths="branch", start=first).coordinates
    assert np.abs(again - first).max() < 0.05 * np.ptp(first, axis=0).max()

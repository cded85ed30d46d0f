"""The Taxon Map window without a screen: commands and events in, scenes out."""

import itertools
import json

import numpy as np
import pytest

from sample_sequences import clades_of, evolve, four_clades, partition, write_fasta
from treesets.analysis.taxa.evidence import read_evidence
from treesets.drawing.palette import CHOSEN
from treesets.drawing.scene import Box, Labels
from treesets.drawing.taxon_map.names import place_names
from treesets.drawing.text import text_width
from treesets.runtime.errors import TreesetsError
from treesets.windows.framework.parts import Event
from treesets.windows.taxon_map.view import TaxonMapView

TREE = four_clades(5)
SEQUENCES = evolve(TREE, 500)
NAMES = [name.replace("_", " ") for name in SEQUENCES]


def clade(letter):
    return {name for name in NAMES if name[0] == letter}


def do(view, *lines):
    """Give commands, and return the scene once the work is done."""
    for name, *words in map(str.split, lines):
        view.perform(name, words)
    view.jobs.wait(raising=False)
    return view.scene()


def words(scene):
    return " ".join(text for item in scene.items if isinstance(item, Labels) for text in item.texts)


def drag(view, *path, shift=False):
    kinds = ["press", *["drag"] * (len(path) - 1), "release"]
    for kind, place in zip(kinds, [*path, path[-1]], strict=True):
        view.handle(Event(kind, *place, shift=shift))
    return view.scene()


@pytest.fixture
def window(tmp_path):
    opened = []

    def open_window(**more):
        opened.append(view := TaxonMapView(tmp_path, **more))
        view.lock.acquire()
        view.handle(Event("resize", 1100, 700))
        return view

    write_fasta(tmp_path / "four.fasta", SEQUENCES)
    (tmp_path / "model.nwk").write_text(f"{TREE.newick()}\n{four_clades(5, seed=1).newick()}\n")
    (tmp_path / "groups.tsv").write_text("".join(f"{name}\t{name[-1]}th\n" for name in NAMES))
    yield open_window
    for view in opened:
        view.close()
        view.lock.release()


@pytest.fixture
def view(window):
    do(view := window(), "openFile four.fasta")
    return view


@pytest.mark.parametrize(("count", "spread"), [(1, 50), (40, 0.5), (60, 60), (3000, 150)])
@pytest.mark.usefixtures("each_typeface")
def test_names_cover_neither_each_other_nor_any_point(count, spread):
    random, box = np.random.default_rng(count), Box(10, 20, 700, 500)
    knots = random.uniform((200, 150), (500, 400), (4, 2))
    xy = knots[random.integers(4, size=count)] + spread * random.standard_normal((count, 2))
    taxa = [f"Taxon {'x' * (n % 9)}{n}" for n in range(count)]
    names = place_names(xy, taxa, box, 11, np.full(count, 2.0), np.zeros(count, bool))
    assert len(names.taxa) == count or (count > 100 and len(names.taxa) > 20)
    assert np.allclose(names.boxes[:, 2], [text_width(taxa[t], 11) for t in names.taxa])
    low, high = names.boxes[:, :2], names.boxes[:, :2] + names.boxes[:, 2:]
    assert (low >= box[:2]).all() and (high <= (box.right, box.bottom)).all()
    for a, b in itertools.combinations(range(len(low)), 2):
        assert (high[a] <= low[b]).any() or (high[b] <= low[a]).any()
    assert not ((xy[:, None] + 2 > low) & (xy[:, None] - 2 < high)).all(axis=2).any()


@pytest.mark.usefixtures("each_typeface")
def test_a_name_avoids_a_point_that_reaches_in_from_beyond_the_edge():
    xy, radii = np.array([(50.0, 8.0), (75.0, -1.0)]), np.array([2.0, 8.0])
    names = place_names(xy, ["Taxon a", "b"], Box(0, 0, 200, 100), 11, radii, np.zeros(2, bool))
    assert names.taxa.tolist() == [0]
    low, high = names.boxes[0, :2], names.boxes[0, :2] + names.boxes[0, 2:]
    assert np.linalg.norm(xy[1] - xy[1].clip(low, high)) >= radii[1]


@pytest.mark.usefixtures("each_typeface")
def test_brushing_selects_in_the_tree_and_clicks_there_select_on_the_map(view):
    xy = view.plot.picture.xy[[name[0] == "A" for name in NAMES]]
    do(view, "setTool box")
    scene = drag(view, xy.min(axis=0) - 6, xy.max(axis=0) + 6)
    assert view.selection.names == clade("A")
    in_tree = [item for item in scene.items if isinstance(item, Labels) and len(item.texts) == 20][
        -1
    ]
    assert {*np.array(in_tree.texts)[in_tree.colours == CHOSEN]} == clade("A")

    drag(view, in_tree.xy[list(in_tree.texts).index("D 2")] + (6, 0), shift=True)
    assert view.selection.names == clade("A") | {"D 2"}
    names = view.plot.picture.names
    drag(view, names.boxes[7, :2] + names.boxes[7, 2:] / 2)
    assert view.selection.names == {NAMES[names.taxa[7]]}


def test_hovering_names_a_taxon_and_its_nearest(view):
    view.handle(Event("move", *view.plot.picture.xy[0]))
    row = np.asarray(view.source.measured.value.distances)[0]
    assert view.hint.lines[0] == NAMES[0]
    assert view.hint.lines[-1].startswith(f"Nearest: {NAMES[1 + row[1:].argmin()]}")


def test_the_state_restores_the_picture(view, window, tmp_path):
    scene = do(
        view,
        *("setMetric k2p", "setGaps complete", "setDimensions 3", "openGroups groups.tsv"),
        *("openTree model.nwk", "setTreeNumber 2", "setLayout radial", "dropTaxa D_1"),
        *("makeCluster A_1 A_2 A_3", "makeCluster B_1 C_1", "selectGroup 2th", "rotate 30 10"),
    )
    assert "19 taxa (1 left out): 2 clusters, drawn by hand" in words(scene)
    assert "Tree 2 of model.nwk No branch of the tree sets cluster" in words(scene)
    do(view, "zoomIn 1.1")
    again = window()
    again.restore(json.loads(json.dumps(view.state(tmp_path))))
    assert words(do(again)) == words(do(view))
    assert np.allclose(again.plot.picture.xy, view.plot.picture.xy, atol=0.01)
    assert again.selection.names == {"A 2", "B 2", "C 2", "D 2"}


def test_a_tree_file_is_both_the_distances_and_the_tree(window, tmp_path):
    view = window()
    assert "Tree 1 of model.nwk" in words(do(view, "openFile model.nwk"))
    first = np.asarray(view.source.measured.value.distances)
    assert "Tree 1" not in words(do(view, "setTreeNumber 2"))
    assert not np.array_equal(view.source.measured.value.distances, first)
    again = window()
    again.restore(view.state(tmp_path))
    assert words(do(again)) == words(do(view))
    assert "Neighbour-joining tree" in words(do(view, "openFile four.fasta"))
    do(view, "openTree model.nwk", "setDistanceSource tree")
    assert np.array_equal(view.source.measured.value.distances, first)


def test_exports_wait_for_the_work(window, tmp_path):
    view = window()
    do(view, "openFile four.fasta", "exportClusters phylip pieces", "selectCluster 2")
    pieces = [read_evidence(tmp_path / f"pieces/cluster-{n}.phy").taxa for n in range(1, 5)]
    assert set(map(frozenset, pieces)) == clades_of(SEQUENCES)
    do(view, "exportAlignment two.nex", "setClusterCount 2", "exportConstraint halves.nwk")
    assert read_evidence(tmp_path / "two.nex").taxa == pieces[1]
    assert (tmp_path / "halves.nwk").read_text().count("(") == 3
    do(view, "exportFigure map.svg", "exportReport report", "exportCoordinates xy.tsv")
    do(view, "exportDistances d.tsv", "exportTree t.nwk")
    assert "2 clusters, as asked" in (tmp_path / "map.svg").read_text()
    for own, in_report in {
        "xy.tsv": "coordinates.tsv",
        "d.tsv": "distances.tsv",
        "t.nwk": "tree.nwk",
    }.items():
        assert (tmp_path / own).read_text() == (tmp_path / "report" / in_report).read_text()


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (["selectAll", "exportAlignment four.fasta"], "one of the inputs"),
        (["exportAlignment x.fasta"], "First select some taxa"),
        (["selectTaxa E_1"], "no taxon 'E_1'"),
        (["useOnlyTaxa A_1"], "leaves 1 taxon"),
        (["setClusterCount 1", "exportConstraint x.nwk"], "no clear clusters"),
        (["openFile model.nwk", "exportClusters fasta x"], "gives no alignment"),
        (["openFile absent.fasta", "exportCoordinates x.tsv"], "Cannot read"),
        (["setDistanceSource tree", "selectAll"], "no tree here yet"),
        (["storeClusters"], "Only a window in Mesquite"),
    ],
)
def test_what_cannot_be_done_is_explained(view, lines, cause):
    with pytest.raises(TreesetsError, match=cause):
        do(view, *lines)


def test_trouble_with_the_tree_or_the_groups_leaves_the_map(view, tmp_path):
    (tmp_path / "other.nwk").write_text("(x,y,z);")
    said = words(do(view, "openTree other.nwk", "openGroups other.nwk"))
    assert "4 clusters" in said and "The tree has 0 taxa" in said and "none of the taxa" in said
    assert "Neighbour-joining tree" in words(do(view, "setNeighbourJoining on"))


def test_a_host_supplies_data_and_is_told_of_selections_and_sets(window):
    view = window(host_modules={})
    assert "nothing to map yet" in words(do(view))
    shelves = {"matrices": ["Gene"], "matrix": 0, "blocks": [], "block": -1, "treeCount": 0}
    groups = {"groups": ["Old" * (name < "B") for name in NAMES], "colours": np.full(20, -65536)}
    matrix = {"title": "Gene", "kind": "dna", "taxa": NAMES, "rows": [*SEQUENCES.values()]}
    view.receive("project", {"taxa": NAMES} | shelves | groups)
    view.receive("matrix", matrix)
    assert "Old (5) no group (15)" in words(do(view))
    assert view.colours.colouring().colours[NAMES.index("A 1")] == 0xFFFF0000
    assert view.perform("selectGroup", ["Old"]) == [{"effect": "taxa", "names": sorted(clade("A"))}]
    (stored,) = view.perform("storeClusters", ["Clade"])
    assert [each["name"] for each in stored["sets"]] == [f"Clade {n}" for n in range(1, 5)]
    labels = view.clusters.found.value.labels
    assert {frozenset(each["taxa"]) for each in stored["sets"]} == partition(NAMES, labels)
    view.receive("matrix", dict(matrix))
    assert view.placement.placed.value is not None  # the same data start no new work

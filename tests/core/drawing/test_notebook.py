from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

import treesets
from manual import ROOT
from sample_dated import dated_set
from treesets import as_trees


def words(svg):
    svg = svg if isinstance(svg, str) else svg._repr_svg_()
    texts = ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")
    return " ".join("".join(text.itertext()) for text in texts)


def test_a_real_kernel_shows_each_result_as_a_picture(tmp_path):
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    pytest.importorskip("ipykernel")
    read = "treesets.read('examples/snails.run1.t', 'examples/snails.run2.t', burnin=0.25, thin=3)"
    expected = {
        f"import treesets; trees = {read}; trees": "majority-rule consensus",
        "trees[0]": "It is unrooted",
        "treesets.embed(treesets.distances(trees))": "Stress",
        f"treesets.map_trees(trees, {str(tmp_path)!r})": "Shepard diagram",
        "found = treesets.find_disputes(trees); found": "The consensus is greedy",
        "found[0]": "%",
        "treesets.diagnose(trees)": "ASDSF",
    }
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, expected)))
    nbclient.execute(notebook, cwd=str(ROOT), timeout=600)
    for cell, phrase in zip(notebook.cells, expected.values(), strict=True):
        assert phrase in words(cell.outputs[-1]["data"]["image/svg+xml"])


def test_names_stay_text():
    trees = as_trees("(('<b>&amp;</b>',é),'\"x\"',d);")
    shown = words(replace(trees[0], name="</svg>"))
    assert all(name in shown for name in (*trees.taxa, "</svg>"))


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("(a);", "1 tree of 1 taxon"),
        ("(a:0,b:0);(a:0,b:0);", "consensus"),
        ("((a,b),c,(d,e));((a,b),c,d);((a,b),e,d);", "internode summary"),
        ("[&W 0](a,b,c);[&W 0](a,b,c);", "This is the first"),
    ],
)
def test_a_set_says_what_is_shown(text, phrase):
    assert phrase in words(as_trees(text))
    assert as_trees(text)[:0]._repr_svg_() is None


def test_a_large_tree_is_folded_and_says_so():
    text = "(" * 499 + "t0" + "".join(f",t{number})" for number in range(1, 500))
    svg = as_trees(text)[0]._repr_svg_()
    assert float(ElementTree.fromstring(svg).get("height")) < 1500 and "fold" in words(svg)


@pytest.mark.parametrize("dims", [1, 2, 3, 4])
def test_a_map_of_any_dimensions(dims):
    points = np.random.default_rng(0).random((12, 5))
    mapped = treesets.embed(np.linalg.norm(points[:, None] - points, axis=2), dims)
    assert f"Stress {mapped.stress:.3f}" in words(mapped)
    assert ("first 3" in words(mapped)) == (dims == 4)


def test_ages_and_odd_genes():
    assert "Page 1 of" in words(treesets.compare_ages(dated_set(100, 8, modes=2)))
    assert "Whole genes" in words(treesets.find_odd_genes(ROOT / "examples/finches.tre"))


def test_advice_names_the_arguments_of_python_and_no_flag(tmp_path):
    trees = treesets.read(*sorted(ROOT.glob("examples/snails.run?.t")), thin=3)
    found = treesets.find_disputes(trees), treesets.diagnose(trees)
    for result in (*found, treesets.map_trees(trees, tmp_path)):
        assert "read(..., burnin=" in words(result) and "--" not in words(result)
    genes = treesets.find_disputes(treesets.read(ROOT / "examples/finches.tre", rooted=False))
    assert "read(..., outgroup=...)" in words(genes) and "--" not in words(genes)

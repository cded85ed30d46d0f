"""Reference trees: their distances, their places, and that they change nothing else."""

import json
from dataclasses import replace

import numpy as np
import pytest

import treesets
from manual import ROOT
from treesets import TreeSet, TreesetsError, TreesetsWarning
from treesets.analysis.map_findings import analyse
from treesets.analysis.map_settings import MapSettings
from treesets.analysis.reference_places import place_references
from treesets.analysis.references import measure_references
from treesets.io.trees.reading import parse
from treesets.io.trees.reference_files import read_references

GENES = "(A,B,(C,(D,(E,F))));(A,C,(B,(D,(E,F))));(A,B,(E,(D,C)));(A,B,(F,X));"


@pytest.fixture(scope="module")
def snails():
    return treesets.read(ROOT / "examples/snails.run1.t", burnin=0.25, thin=4)


@pytest.mark.parametrize("metric", ["rf", "quartet"])
def test_pairwise_distances_are_those_of_each_pair(metric):
    genes, reference = parse(GENES), parse("species (A,B,(C,(E,(D,Z))));")
    with pytest.warns(TreesetsWarning) as caught:
        (found,) = measure_references(genes, reference, metric, taxa="pairwise")
    said = " ".join(str(each.message) for each in caught)
    assert "lacks 2 taxa" in said and "no distance to the reference species for 1 tree" in said
    naive = [treesets.distance(gene, reference[0], metric, taxa="pairwise") for gene in genes[:3]]
    np.testing.assert_allclose(found.distances, [*naive, np.nan], rtol=0.1 * (metric != "rf"))


def test_a_reference_with_other_taxa_than_a_complete_set():
    genes = parse(GENES)[:2]
    (more,) = measure_references(genes, parse("((A,Z),B,(C,(D,(E,F))));"))
    assert more.distances.tolist() == [0, 2] and more.on_all_taxa
    with pytest.warns(TreesetsWarning, match="lacks 1 taxon.*: B"):
        (fewer,) = measure_references(genes, parse("(A,D,(C,(E,F)));"))
    assert fewer.distances.tolist() == [2, 2]
    with pytest.raises(TreesetsError, match="shares 1 taxon"):
        measure_references(genes, parse("(A,x,(y,z));"))


def test_a_reference_lies_where_its_distances_put_it(snails):
    rng = np.random.default_rng(0)
    points, truth = rng.normal(size=(1500, 2)) * 1e-4, np.array([5e-4, -1e-4])
    (found,) = measure_references(snails, snails[:1])
    found = replace(found, distances=np.hypot(*(points - truth).T))
    np.testing.assert_allclose(place_references([found], points)[0], truth, atol=1e-5)


def test_references_change_nothing_else(snails, tmp_path):
    far = treesets.read(ROOT / "examples/snails.run1.t")[0]
    plain = analyse(snails, MapSettings())
    marked = treesets.map_trees(snails, tmp_path, reference=[snails[5], far])
    np.testing.assert_array_equal(marked.embedding.coordinates, plain.embedding.coordinates)
    np.testing.assert_array_equal(marked.reference_points[0], plain.embedding.coordinates[5])
    differing = {k for k, value in plain.summary().items() if marked.summary()[k] != value}
    assert differing <= {"references", "colour", "colour_by"}
    assert marked.tree.newick() == plain.tree.newick()
    table = [line.split("\t") for line in (tmp_path / "coordinates.tsv").read_text().splitlines()]
    assert table[0][-1] == f"distance_to_{far.name}"
    assert [float(row[-1]) for row in table[1:]] == [treesets.distance(t, far) for t in snails]
    assert json.loads((tmp_path / "summary.json").read_text())["references"][1]["name"] == far.name
    assert far.name in (tmp_path / "map.svg").read_text()


def test_on_the_map_of_a_dispute(snails):
    report = analyse(snails, MapSettings(dispute=1, reference=TreeSet.from_trees([snails[5]])))
    np.testing.assert_array_equal(report.reference_points[0], report.embedding.coordinates[5])


def test_names_come_from_the_trees_or_else_their_files(tmp_path):
    (tmp_path / "astral.tre").write_text("(a1,b,(c,d));")
    (tmp_path / "two.tre").write_text("plastid (A,b,(c,d));\n(A,c,(b,d));")
    (tmp_path / "species.txt").write_text("a1\tA\nb\tb\nc\tc\nd\td\n")
    files = [tmp_path / "astral.tre", tmp_path / "two.tre"]
    found = read_references(files, parse("(A,b,(c,d));"), species=tmp_path / "species.txt")
    assert found.names.tolist() == ["astral", "plastid", "two_2"]
    assert sorted(found.taxa) == ["A", "b", "c", "d"]

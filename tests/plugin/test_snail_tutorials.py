"""The numbers that the tutorials take from figures and tables. test_manual.py checks the rest."""

import csv

import pytest

import treesets
from manual import ROOT

EXAMPLES = ROOT / "examples"
DATED = (ROOT / "docs/tutorials/dated.md").read_text("utf-8")


@pytest.mark.parametrize(
    ("pattern", "burnin"), [("snails.run?.t", "25%"), ("snails.boot", 0)], ids=["mcmc", "bootstrap"]
)
def test_without_the_wanderer_each_genus_has_99_percent_in_one_cloud(pattern, burnin):
    trees = treesets.read(*sorted(EXAMPLES.glob(pattern)), burnin=burnin)
    trees = treesets.without_taxa(trees, ["Orovitrina_dubia"])
    assert not treesets.find_clusters(treesets.distances(trees), trees).clear
    branches = treesets.consensus(trees).to_pandas()
    support = {frozenset(row.taxa.split(",")): row.support for row in branches.itertuples()}
    for genus in ("Orovitrina", "Nesolimnia", "Brumella", "Caliginella"):
        assert support[frozenset(t for t in trees.taxa if t.startswith(genus))] >= 0.99


def test_the_ages_of_brumella(cli, tmp_path):
    cli("ages", EXAMPLES / "snails.beast.trees", "--burnin", "10%", "--dispute", 1, "-o", tmp_path)
    rows = list(csv.DictReader((tmp_path / "ages.tsv").read_text().splitlines(), delimiter="\t"))
    (pooled,) = [r for r in rows if r["size"] == "4" and r["taxa"].count("Brumella") == 4]
    assert float(pooled["posterior"]) == 1
    for row in [r for r in rows if r["clade"] == pooled["clade"]][:3]:
        ages = (float(row[f"height_{key}"]) for key in ("median", "lower", "upper"))
        assert "| {} | {:.1f} | {:.1f} to {:.1f} |".format(row["selection"], *ages) in DATED

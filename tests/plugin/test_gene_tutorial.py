"""The example of docs/tutorials/genes.md, whose truth is known."""

import csv
import runpy

import numpy as np
import pytest

import treesets
from make_gene_trees import gene_trees
from manual import ROOT
from treesets.analysis.support.concordance import find_concordance
from treesets.analysis.support.concordance_words import unequal_sentences
from treesets.io.trees.reading import parse

FINCHES = ROOT / "examples/finches.tre"
RECIPE = runpy.run_path(str(ROOT / "examples/make_finches.py"))
SPECIES = parse(RECIPE["SPECIES_TREE"])[0]
MANUAL = (ROOT / "docs/tutorials/genes.md").read_text("utf-8").replace("\n> ", " ")


def flags(seed, introgressions):
    genes = parse(
        "".join(gene_trees(SPECIES, 300, missing=(0, 4), introgressions=introgressions, seed=seed))
    )
    summary = treesets.consensus(genes, "internode")
    return [str(sentence) for sentence in unequal_sentences(find_concordance(genes, summary))]


def test_the_commands_say_what_the_manual_quotes(cli, tmp_path):
    summary, table, figure = (tmp_path / name for name in ("summary.nex", "t.tsv", "pies.svg"))
    cli("consensus", FINCHES, "--method", "internode", "-o", summary)
    assert treesets.distance(treesets.read(summary)[0], SPECIES) == 0
    for out in (table, figure):
        said = cli("support", FINCHES, "--tree", summary, "--measure", "concordance", "-o", out)
    flag = said.stderr.strip().rpartition("need not. ")[2]
    assert flag.startswith("Silvornis umbrae is with Litorospiza arenae") and flag in MANUAL
    assert "unequal rivals" in figure.read_text("utf-8")
    rows = csv.DictReader(table.read_text().splitlines(), delimiter="\t")
    (row,) = [row for row in rows if row["unequal"] == "1"]
    assert set(row["taxa"].split(",")) == {"Litorospiza_arenae", "Litorospiza_salina"}
    assert [row[key] for key in ("decisive", "rival1", "rival2")] == ["182", "60", "14"]

    dispute = treesets.find_disputes(treesets.read(FINCHES))[0]
    assert str(dispute.sentence) in MANUAL and np.count_nonzero(dispute.choices == 1) == 60


@pytest.mark.parametrize("seed", range(2, 12))
def test_the_introgression_is_found_with_other_seeds(seed):
    found = flags(seed, [RECIPE["GENE_FLOW"]])
    assert any(each.startswith("Silvornis umbrae is with Litorospiza arenae") for each in found)


def test_without_it_a_flag_is_rare():
    assert sum(bool(flags(seed, [])) for seed in range(30)) <= 2

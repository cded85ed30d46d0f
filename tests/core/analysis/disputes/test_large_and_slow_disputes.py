"""Disputes of trees with very many taxa, and of chains that seldom change."""

import json
import random
import re

import numpy as np
import pytest

import treesets
from make_tree_set import newick_lines
from treesets.analysis.disputes import contested
from treesets.analysis.map_findings import analyse
from treesets.analysis.map_settings import MapSettings
from treesets.io.json_text import json_text
from treesets.io.trees.reading import parse
from treesets.reports.disputes import printed_lines
from treesets.trees.splits import split_index

ONE, OTHER = "((a,b),c,(d,e))", "((a,c),b,(d,e))"


def made(kind, trees, taxa):
    return parse("".join(f"[&U]{line}" for line in newick_lines(kind, trees, taxa)))


def chains(tmp_path, *runs, name="gen."):
    files = [tmp_path / f"run{number}.nex" for number, _ in enumerate(runs, 1)]
    for file, run in zip(files, runs, strict=True):
        lines = "".join(f"tree {name}{100 * i} = [&U] {tree};\n" for i, tree in enumerate(run))
        file.write_text(f"#NEXUS\nbegin trees;\n{lines}end;\n")
    return treesets.read(*files)


def reasons(trees):
    return " ".join(map(str, treesets.find_disputes(trees)[0].reasons))


@pytest.mark.parametrize("rooted", [False, True])
def test_the_sparse_product_finds_the_same_groups(rooted, monkeypatch):
    dense = contested.contested_splits(made("posterior", 6, 120), rooted)
    monkeypatch.setattr(contested, "_CELLS_AT_ONCE", 500)
    monkeypatch.setattr(contested, "_DENSE_IS_FASTER", 0)
    sparse = contested.conflict_groups(dense.sides, 120, rooted)
    assert len(sparse) > 5 and list(map(list, sparse)) == list(map(list, dense.groups))


def test_fingerprints_of_groups_are_those_of_their_splits():
    index = split_index(made("random", 3, 30), False)
    sides = contested.sides_of(index, np.arange(len(index)), 30)
    assert index.find_all(index.fingerprints(sides)).tolist() == list(range(len(index)))


def test_a_vast_tangle_is_refused_and_the_map_goes_on(monkeypatch):
    monkeypatch.setattr(contested, "_MOST_IN_GROUP", 50)
    trees = made("random", 5, 40)
    with pytest.raises(treesets.TreesetsError, match=r"one tangle.*above 0\.2\."):
        treesets.find_disputes(trees)
    assert analyse(trees, MapSettings()).disputes is None
    assert len(treesets.find_disputes(trees, min_frequency=0.21)) < 5


def test_a_summary_does_not_list_the_rest_of_the_tree_for_each_dispute():
    found = treesets.find_disputes(made("posterior", 6, 120))
    for dispute in found:
        listed = [piece["taxa"] for piece in dispute.summary()["pieces"]]
        assert listed.count(None) == 1
        assert all(
            taxa in (None, list(own)) for taxa, own in zip(listed, dispute.pieces, strict=True)
        )
    assert json.loads(json_text(found.summary())) == json.loads(json.dumps(found.summary()))
    assert json_text({"a": [["é", "y"], []], "b": {}}).splitlines() == [
        *("{", '  "a": [', '    ["é", "y"],', "    []", "  ],", '  "b": {}', "}")
    ]


def test_runs_too_slow_to_differ_beyond_chance_are_not_passed_as_agreeing(tmp_path):
    runs = [ONE] * 35 + [OTHER] * 30 + [ONE] * 35, [ONE] * 100
    trees = chains(tmp_path, *runs)
    assert "seldom changes here" in reasons(trees) and "70% of run1.nex" in reasons(trees)
    assert any("shares are rough" in line for line in analyse(trees, MapSettings()).headline())
    assert "the first half" in reasons(chains(tmp_path, [ONE] * 60 + [OTHER] * 40))


@pytest.mark.parametrize("seed", range(20))
def test_runs_that_mix_get_no_such_warning(seed, tmp_path):
    rng = random.Random(seed)
    runs = [rng.choices([ONE, OTHER], [0.6, 0.4], k=rng.choice([15, 100])) for _ in range(2)]
    assert "rough" not in reasons(chains(tmp_path, *runs))


def test_sorted_bootstrap_trees_are_no_slow_chain(tmp_path):
    assert "rough" not in reasons(chains(tmp_path, [ONE] * 60 + [OTHER] * 40, name="bootrep"))


def test_weighted_shares_are_said_to_be_so():
    found = treesets.find_disputes(parse(f"[&W 0.8]{ONE};[&W 0.2]{OTHER};"))
    assert "by its weight" in found.overview
    assert "weight" not in treesets.find_disputes(parse(f"{ONE};{OTHER};")).overview


def test_the_sentences_on_a_real_tangle_agree(shared):
    found = treesets.find_disputes(treesets.read(shared("raxml_150taxa.bs.gz")))
    printed = "\n".join(printed_lines(found))
    assert printed.count("Species201 is with Species125 in 65%") == 1
    assert "Species041 is with Species092 in 50%" in printed
    assert "Species041 + Species092 rises from 55% (with Species019 in it) to 89%" in printed


def test_no_map_of_a_single_split_is_advised():
    halves = [list(newick_lines("random", 60, 12, seed=seed)) for seed in (1, 2)]
    lines = [
        f"[&U]({a},{b.replace('t', 'u')})".replace(";", "") + ";"
        for a, b in zip(*halves, strict=True)
    ]
    others = [
        "[&U]" + re.sub(r"t(\d+)", lambda m: f"{'tu'[int(m[1]) // 12]}{int(m[1]) % 12}", line)
        for line in newick_lines("random", 60, 24)
    ]
    report = analyse(parse("".join(lines + others)), MapSettings())
    assert len(report.disputes[0].splits) == 1
    assert report.summary()["look_instead"].endswith("with `treesets disputes`.")

"""The methods paragraph states what was used, and cites that and nothing else."""

import re
from importlib.metadata import version

import treesets
from map_pages import SNAILS, mapped, words
from treesets.io.trees.reading import parse
from treesets.providers.registry import registry
from treesets.reports.map_page.citations import Citations, sources, subjects_of
from treesets.reports.map_page.methods import methods


def test_every_provider_that_has_a_source_cites_it_by_author_and_year():
    subjects = [subject for subject in sources() if re.fullmatch("`.*`", subject)]
    for kind in ("metric", "embedding", "consensus"):
        for each in registry().of_kind(kind):
            own = {s for s in subjects if f"`{each.id.removesuffix('-rooted')}`" in s}
            assert own <= set(subjects_of(each.id)) <= set(sources()), each.id
            assert re.fullmatch(r"( \(\D+ \d{4}(; \D+ \d{4})*\))?", Citations().cite(*own))


def test_it_has_the_versions_and_options_and_only_their_sources():
    trees = treesets.read(SNAILS[0], burnin=250, thin=2, outgroup="Protohelicula_antiqua")
    report = mapped(
        trees,
        metric="kc",
        metric_options={"lambda": 0.5},
        embedding="sammon",
        method="semistrict",
        seed=7,
        drop=["Brumella_laevis"],
    )
    text = words(methods(report, None, None))
    for said in (
        f"treesets {version('treesets')}",
        "seed 7",
        "trees 251 to 301 in steps of 2 of the 301 of snails.run1.t",
        "--outgroup Protohelicula_antiqua",
        "1 taxon: Brumella_laevis",
        "lambda = 0.5 (Kendall and Colijn 2016)",
        "Sammon JW (1969)",
        "(Bremer 1990)",
        "doi:10.1093/molbev/msw124",
    ):
        assert said in text
    assert not re.search("Robinson|Guttman|Maddison|Minh|Geyer", text)


def test_edits_are_remembered_only_where_there_are_any():
    text = "((a:1,b:1):0,c:1,d:1);"
    assert parse(text).runs[0].edits == ()
    edited = parse(text, collapse_length=0, rooted=False, copies="random")
    assert edited[:1].runs[0].edits == ("--copies random", "--unrooted", "--collapse-length 0.0")

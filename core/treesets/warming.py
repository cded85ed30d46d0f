"""Compiling every calculation ahead of its first real use."""

import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

import treesets
from treesets.analysis.support.measures import MEASURES
from treesets.drawing.figures.cloud import cloud_page
from treesets.drawing.scene import Box
from treesets.drawing.trees.cloud import Sample, cloud_of
from treesets.drawing.trees.picture import draw_tree
from treesets.io.trees.reading import parse
from treesets.io.trees.writing import write_trees
from treesets.metrics.engine.estimates import Estimates
from treesets.metrics.engine.matrix_files import write_matrix
from treesets.metrics.engine.tiling import Tiler
from treesets.providers.manifest import Provider
from treesets.providers.registry import registry
from treesets.reports.taxon_map import map_taxa
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError
from treesets.trees.random_trees import random_trees
from treesets.trees.tree_set import TreeSet

_BUSHY = "[&R] ((a:1,b:2,c:1):1,((d:1,e:3):2,f:1,(g:2,h:1):1):1,(i:1,j:1):2);"


class _Silent(progress.Monitor):
    """Keeps the toy trees' notes and progress from the user."""

    def warn(self, message: str) -> None:
        pass


def warm_up() -> None:
    """Run each provider and analysis once on toy trees. A provider that fails is reported."""
    with tempfile.TemporaryDirectory() as folder:
        steps = list(_steps(Path(folder)))
        for done, (what, step) in enumerate(steps):
            progress.report("Compiling the calculations for this computer", done, len(steps))
            try:
                with progress.monitored(_Silent()):
                    step()
            except TreesetsError as error:
                progress.warn(f"A trial of {what} failed. {error}")


def _steps(folder: Path) -> Iterator[tuple[str, Callable[[], object]]]:
    yield "the map", partial(_map, folder)
    yield "distances", partial(_distances, folder)
    yield "the taxon map", partial(_taxon_map, folder)
    yield "a large drawing", _large_drawing
    yield "a cloud", _cloud
    yield "support", _support
    yield (
        "odd genes",
        lambda: treesets.find_odd_genes(parse(_BUSHY * 10 + _BUSHY.replace("a:1", "a:99"))).taxa(),
    )
    for provider in registry().providers:
        yield f"the {provider}", partial(_try, provider)


def _toy_trees() -> TreeSet:
    bushy = parse(_BUSHY * 2)
    return TreeSet.concatenate([bushy, random_trees(bushy, 60)])


def _map(folder: Path) -> None:
    write_trees(folder / "trees.nex", _toy_trees())
    trees = treesets.read(folder / "trees.nex")
    treesets.map_trees(trees, folder / "map", drop_rogues=1, islands=2, spanning_tree=True)
    treesets.embed(treesets.distances(trees), embedding="landmark", landmarks=20)
    treesets.diagnose(trees)


def _distances(folder: Path) -> None:
    differing = parse(_BUSHY + _BUSHY.replace("a:1,", "") + _BUSHY.replace("g:", "k:"))
    for metric in ("rf", "wrf"):
        write_matrix(folder / "d.tsv", treesets.distances(_toy_trees(), metric))
    for metric in ("rf", "path", "quartet"):  # each has its own way of pruning
        treesets.distances(differing, metric, taxa="pairwise")
    scaled = np.asarray(treesets.distances(_toy_trees(), scale="max"))
    Tiler(Estimates(scaled[:, 2:10], np.arange(2, 10))).square(np.arange(2))


def _taxon_map(folder: Path) -> None:
    sequences = (f">t{n}\n{'G' * n:A<60}" for n in range(9))
    (folder / "dna.fasta").write_text("\n".join(sequences))
    map_taxa(folder / "dna.fasta", folder / "taxa")


def _support() -> None:
    trees = _toy_trees()
    for measure in MEASURES:
        treesets.support(trees, trees[-1], measure)
    treesets.find_disputes(TreeSet.concatenate([trees, parse(_BUSHY.replace("a:1,", ""))]))


def _cloud() -> None:
    cloud_page(cloud_of(Sample.of(_toy_trees())))


def _large_drawing() -> None:
    star = parse("(" + ",".join(f"t{taxon}" for taxon in range(400)) + ");")
    draw_tree(random_trees(star, 1)[0], Box(0, 0, 500, 500), "spring", repulsion="poles")


def _try(provider: Provider) -> None:
    trees = _toy_trees()
    if provider.kind == "metric":
        for some in (trees[:6], trees[2:8]):  # with polytomies and without
            treesets.distances(some, provider.id)
            treesets.distance(some[0], some[-1], provider.id)
    elif provider.kind == "consensus":
        treesets.consensus(trees, provider.id)
    elif provider.kind == "embedding":
        for dims in (2, 3):
            treesets.embed(treesets.distances(trees), dims, embedding=provider.id)
    else:
        treesets.layout(trees[0], provider.id)

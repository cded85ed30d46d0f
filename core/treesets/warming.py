"""Compiling every calculation ahead of its first real use."""

import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import treesets
from treesets import progress
from treesets.errors import TreesetsError
from treesets.io.read import parse
from treesets.io.write import write_trees
from treesets.manifest import Provider
from treesets.random_trees import random_trees
from treesets.registry import registry
from treesets.treeset import TreeSet

_BUSHY = "[&R] ((a:1,b:2,c:1):1,((d:1,e:3):2,f:1,(g:2,h:1):1):1,(i:1,j:1):2);"


class _Silent(progress.Monitor):
    """Keeps the toy trees' notes and progress from the user."""

    def warn(self, message: str) -> None:
        pass


def warm_up() -> None:
    """Run each provider and analysis once on toy trees. A provider that fails is reported."""
    steps = list(_steps())
    for done, (what, step) in enumerate(steps):
        progress.report("Compiling the calculations for this computer", done, len(steps))
        try:
            with progress.monitored(_Silent()):
                step()
        except TreesetsError as error:
            progress.warn(f"A trial of {what} failed. {error}")


def _steps() -> Iterator[tuple[str, Callable[[], object]]]:
    yield "the map", _map
    for provider in registry().providers:
        yield f"the {provider}", partial(_try, provider)


def _toy_trees() -> TreeSet:
    bushy = parse(_BUSHY * 2)
    return TreeSet.concatenate([bushy, random_trees(bushy, 60)])


def _map() -> None:
    with tempfile.TemporaryDirectory() as folder:
        write_trees(Path(folder, "trees.nex"), _toy_trees())
        trees = treesets.read(Path(folder, "trees.nex"))
        treesets.map_trees(
            trees, folder, drop_rogues=1, islands=2, spanning_tree=True, colour="error"
        )
        treesets.distances(trees, taxa="pairwise")
        treesets.diagnose(trees)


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

"""Give trees a new shape, and carry their support, values and labels over to it.

A file writes the values of a node and those of the branch above it in one place, but they part
when the root moves. Only the name tells them apart: see `is_branch_value`.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from treesets.runtime.compiled import inlined, kernel
from treesets.runtime.tiles import run_tiles
from treesets.trees import columns
from treesets.trees.newick_text import is_support_label
from treesets.trees.splits.index import batches
from treesets.trees.tree_set import TreeSet

_TILE_NODES = 1 << 20  # a few hundredths of a second, so that Cancel is prompt
_LENGTH_NAME = re.compile(r"(length|brlens?|blen)(?![a-z])", re.IGNORECASE)
_BRANCH_NAME = re.compile(
    r"(support|posterior|prob|bootstrap|ufboot|(sh.?)?alrt|abayes|tbe|concordance|consensus"
    r"|[gs][cd]f|[gs]n\b|pp[123]|[qf][123]|(qc|en|b)$|label)|.*(rate|brlens)(?![a-z])",
    re.IGNORECASE,
)


def is_branch_value(name: str) -> bool:
    """Whether a name is one that programs give to a branch's support, length or rate."""
    return bool(_BRANCH_NAME.match(name) or _LENGTH_NAME.match(name))


class Nodes(NamedTuple):
    """Trees as a kernel takes them: the columns of `TreeSet`."""

    parents: np.ndarray
    lengths: np.ndarray
    taxon_ids: np.ndarray
    support: np.ndarray
    """NaN throughout if the trees have none."""
    offsets: np.ndarray

    @classmethod
    def of(cls, trees: TreeSet) -> "Nodes":
        support = np.full(len(trees.parents), np.nan) if trees.support is None else trees.support
        return cls(trees.parents, trees.lengths, trees.taxon_ids, support, trees.offsets)


class Reshaped(NamedTuple):
    """What a kernel fills in: new trees, and where in the old `Nodes` each part came from."""

    parents: np.ndarray
    lengths: np.ndarray
    nodes: np.ndarray
    """The old node that each new node is, or -1 for one that was added."""
    branches: np.ndarray
    """The old node whose branch is now above each new node, or -1."""
    offsets: np.ndarray


def rebuild(
    trees: TreeSet, task: str, reshape: Callable[[Nodes, Reshaped, slice], None]
) -> TreeSet:
    """The trees as `reshape(old, new, which trees)` makes them. Each may gain one node."""

    def work(span: tuple[int, int]) -> TreeSet:
        part = trees[span[0] : span[1]]
        room = len(part.parents) + len(part)
        sources = np.empty((2, room), np.int64)
        offsets = np.zeros(len(part) + 1, np.int64)
        new = Reshaped(np.empty(room, np.int32), np.empty(room), sources[0], sources[1], offsets)
        reshape(Nodes.of(part), new, slice(*span))
        return _carried(part, new)

    if not len(trees):
        return trees
    parts = run_tiles(task, work, batches(trees.offsets, _TILE_NODES))
    return replace(TreeSet.concatenate(parts), runs=trees.runs, run_ids=trees.run_ids)


def _carried(old: TreeSet, new: Reshaped) -> TreeSet:
    used = slice(new.offsets[-1])
    nodes, branches, lengths = new.nodes[used], new.branches[used], new.lengths[used]

    def places(name: str) -> np.ndarray:
        if _LENGTH_NAME.match(name):  # these say nothing of a branch that was cut or joined
            before = old.lengths[branches]
            return np.where((before == lengths) | np.isnan(lengths), branches, -1)
        return branches if is_branch_value(name) else nodes

    return replace(
        old,
        parents=new.parents[used],
        lengths=lengths,
        taxon_ids=np.append(old.taxon_ids, np.int32(-1))[nodes],
        offsets=new.offsets,
        support=None if old.support is None else columns.taken(old.support, branches),
        values={name: columns.taken(column, places(name)) for name, column in old.values.items()},
        inner_labels={tree: _labels(old, new, tree) for tree in old.inner_labels},
    )


def _labels(old: TreeSet, new: Reshaped, tree: int) -> dict[int, str]:
    """A label that is support, such as 80.1/99, follows its branch, and a name its node."""
    labels = old.inner_labels[tree]
    of_branches = {node for node, label in labels.items() if is_support_label(label)}
    span, first = slice(*new.offsets[tree : tree + 2]), old.offsets[tree]
    sources = zip(new.nodes[span] - first, new.branches[span] - first, strict=True)
    moved = {}
    for place, (node, branch) in enumerate(sources):
        if node in labels and node not in of_branches:
            moved[place] = labels[node]
        elif branch in of_branches and old.taxon_ids[first + node] < 0:
            moved[place] = labels[branch]
    return moved


@inlined
def put(new: Reshaped, at: int, parent: int, length: float, node: int, branch: int) -> None:
    new.parents[at], new.lengths[at] = parent, length
    new.nodes[at], new.branches[at] = node, branch


@inlined
def better_supported(old: Nodes, lower: int, upper: int) -> int:
    """Which of two branches that become one speaks for it.

    Whatever tree has either split has the joint one, so the greater support is the nearer to the
    truth, and never above it. The branch to a leaf is in every tree, and stays the leaf's own.
    """
    if old.taxon_ids[lower] >= 0:
        return lower
    if old.taxon_ids[upper] >= 0 or old.support[upper] > old.support[lower]:
        return upper
    return upper if np.isnan(old.support[lower]) and not np.isnan(old.support[upper]) else lower


@inlined
def joint_length(one: float, other: float) -> float:
    """Some programs write a length for only one of a root's two branches."""
    if np.isnan(one):
        return other
    return one if np.isnan(other) else one + other


@kernel
def clade_sums(parents: np.ndarray, amounts: np.ndarray) -> np.ndarray:
    """For each node of one tree, the sum of `amounts` at and below it."""
    sums = amounts.astype(np.int64)
    for node in range(len(parents) - 1, 0, -1):
        sums[parents[node]] += sums[node]
    return sums


@kernel
def first_fork(parents: np.ndarray) -> tuple[int, int]:
    """One tree's first node with several children, and its second child if it has just two.

    The first is the root, unless that has a single child. The second is -1 for more children.
    """
    fork, second, children = len(parents) - 1, -1, 1
    for node in range(2, len(parents)):
        if parents[node] != node - 1 and parents[node] < fork:
            fork, second, children = parents[node], node, 2
        elif parents[node] == fork:
            children += 1
    return fork, second if children == 2 else -1


def describe_some(trees: TreeSet, which: np.ndarray) -> str:
    """Point a user at the trees of a mask: '12 of the 90 trees, such as tree 3 of genes.tre'."""
    count, first = int(which.sum()), trees.describe(int(which.argmax()))
    return first if count == 1 else f"{count:,} of the {len(trees):,} trees, such as {first}"

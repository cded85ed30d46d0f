"""Copy trees of linked nodes into a tree set, without recursion."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError
from treesets.trees import columns
from treesets.trees.annotation_text import NUMBER
from treesets.trees.sources import Run
from treesets.trees.tree import taxon_key
from treesets.trees.tree_set import TreeSet

_SUPPORT_LABEL = re.compile(rf"(?P<before>(?:{NUMBER}%?/+)*)(?P<last>{NUMBER})%?")


class Node(NamedTuple):
    """None stands for what the library does not have."""

    children: Sequence[Any]
    name: object
    length: Any
    support: Any
    values: Mapping[str, object]


class Whole(NamedTuple):
    root: Any
    describe: Callable[[Any], Node]
    name: object = None
    rooted: bool | None = None
    weight: Any = None
    metadata: Mapping[str, object] = {}


def copied(whole_of: Callable[[Any], Whole], trees: Iterable[Any]) -> TreeSet:
    """One run. Support, and the rooting that is not stated, are judged as in a file."""
    copy = _Copy()
    for tree in trees:
        progress.report("Copying trees", len(copy.wholes))
        copy.add(whole_of(tree))
    return copy.tree_set()


class _Copy:
    """Nodes are numbered through all the trees."""

    def __init__(self) -> None:
        self.wholes: list[Whole] = []
        self._parents: list[int] = []
        self._lengths: list[float] = []
        self._taxon_ids: list[int] = []
        self._offsets = [0]
        self._taxa: dict[str, tuple[int, str]] = {}
        self._labels: dict[int, str] = {}
        self._support: dict[int, object] = {}
        self._values: dict[str, dict[int, object]] = defaultdict(dict)

    def add(self, whole: Whole) -> None:
        self.wholes.append(whole._replace(root=None))
        first = self._offsets[-1]
        seen: set[int] = set()
        waiting = [(whole.root, -1)]
        while waiting:
            theirs, parent = waiting.pop()
            node, place = whole.describe(theirs), len(self._parents)
            name = "" if node.name is None else str(node.name)
            self._parents.append(parent)
            self._lengths.append(np.nan if node.length is None else self._number(node.length))
            for key, entry in node.values.items():
                self._values[key][place] = entry
            if not node.children:
                self._taxon_ids.append(self._taxon(name, seen))
                continue
            self._taxon_ids.append(-1)
            waiting += [(child, place - first) for child in reversed(node.children)]
            if name:
                self._labels[place] = name
            if node.support is not None:
                self._support[place] = node.support
        self._offsets.append(len(self._parents))

    def _fault(self, cause: str) -> TreesetsError:
        name = f" ({self.wholes[-1].name})" if self.wholes[-1].name else ""
        return TreesetsError(f"In tree {len(self.wholes):,}{name}, {cause}.")

    def _number(self, length: Any) -> float:
        try:
            if abs(number := float(length)) != np.inf:
                return number
        except (TypeError, ValueError):
            pass
        raise self._fault(f"the branch length {length!r} is not a finite number")

    def _taxon(self, name: str, seen: set[int]) -> int:
        if not name.strip():
            raise self._fault("a leaf has no name")
        taxon = self._taxa.setdefault(taxon_key(name), (len(self._taxa), name))[0]
        if taxon in seen:
            raise self._fault(f"the taxon '{name}' is repeated")
        seen.add(taxon)
        return taxon

    def tree_set(self) -> TreeSet:
        from treesets.trees.guessed_roots import base_degrees, bases_look_rooted

        wholes, count = self.wholes, len(self._parents)
        keys = dict.fromkeys(key for whole in wholes for key in whole.metadata)
        trees = TreeSet.from_arrays(
            np.array(self._parents, np.int32),
            np.array(self._lengths, np.float64),
            np.array(self._taxon_ids, np.int32),
            np.array(self._offsets, np.int64),
            [name for _, name in self._taxa.values()],
            names=np.array([str(whole.name or "") for whole in wholes], object),
            weights=np.array([1 if w.weight is None else w.weight for w in wholes], np.float64),
            runs=(Run("trees", len(wholes), any(whole.rooted is None for whole in wholes)),),
            metadata={k: columns.as_column([w.metadata.get(k) for w in wholes]) for k in keys},
            values={
                name: columns.as_column([entries.get(node) for node in range(count)])
                for name, entries in self._values.items()
            },
        )
        guess = bases_look_rooted(base_degrees(trees))
        rooted = np.array([guess if w.rooted is None else w.rooted for w in wholes], bool)
        owners = np.repeat(np.arange(len(trees)), np.diff(trees.offsets))
        support, spent = self._judged_support(trees, owners)
        labels: dict[int, dict[int, str]] = defaultdict(dict)
        for node, label in self._labels.items():
            if node not in spent:
                labels[int(owners[node])][node - self._offsets[owners[node]]] = label
        return replace(trees, rooted=rooted, support=support, inner_labels=dict(labels))

    def _judged_support(
        self, trees: TreeSet, owners: np.ndarray
    ) -> tuple[np.ndarray | None, set[int]]:
        """From 0 to 1, and the nodes whose labels said no more than that."""
        from treesets.io.trees import support_scale as scale

        offered: dict[scale.Key, dict[int, Any]] = defaultdict(dict)
        offered |= {key: self._values[key] for key in self._values if key in scale.SOURCES}
        offered[scale.OWN] = self._support
        for node, label in self._labels.items():
            if found := _SUPPORT_LABEL.fullmatch(label):
                part = scale.LAST_PART if found["before"] else scale.LABEL
                offered[part][node] = float(found["last"])
        is_branch = (trees.taxon_ids < 0) & (trees.parents >= 0)
        sizes, splits = np.diff(trees.offsets), np.bincount(owners, is_branch)
        evidence, pieces = {}, {}
        for key, entries in offered.items():
            nodes = [
                n for n, x in entries.items() if is_branch[n] and isinstance(x, Real) and x == x
            ]
            if nodes:
                pieces[key] = nodes, np.array([entries[node] for node in nodes], np.float64)
                evidence[key] = scale.SupportEvidence()
                evidence[key].see(pieces[key][1], owners[nodes], sizes, splits)
        sources = scale.support_sources(evidence)
        if not sources:
            for key in list(evidence)[:1]:
                cause = evidence[key].objection(key)
                progress.warn(
                    f"The numbers on the branches were not taken as support, since {cause}."
                )
            return None, set()
        support = np.full(len(owners), np.nan)
        for key in reversed(sources):  # the better source is written over the worse
            nodes, numbers = pieces[key]
            support[nodes] = np.minimum(numbers / evidence[key].full_support, 1)
        spent = set(offered[scale.LABEL] if scale.LABEL in sources else ())
        if evidence[sources[0]].full_support > 1:
            return scale.on_one_scale(replace(trees, support=support)), spent
        return support, spent

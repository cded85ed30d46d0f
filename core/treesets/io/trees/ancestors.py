"""Sampled ancestors: fossils or other samples that lie on a branch, and not at its end.

RevBayes writes one as a named node with a single child. BEAST 2 and MrBayes write a tip on a branch
of length 0, which is what each becomes here, so that it is a taxon in every tree.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from treesets.trees.columns import taken
from treesets.trees.newick_text import is_support_label
from treesets.trees.tree import taxon_key
from treesets.trees.tree_set import TreeSet

_NOT_A_SAMPLE = re.compile(r"(?i)root|origin|(?:n|node|inode)[ _]?[0-9]+|.*[#$\[{<>=].*")


def find_ancestors(
    parents: np.ndarray,
    leaves: Mapping[int, str],
    labels: Mapping[int, str],
    is_taxon: Callable[[str], bool],
) -> list[int]:
    """Which labelled inner nodes of one tree are samples.

    A label may also be support, or name a clade that has lost all its children but one. So unless
    it is known as a taxon, it must be of a kind that no fork of the tree has.
    """
    children = np.bincount(parents[1:], minlength=len(parents))
    on_forks = [label for node, label in labels.items() if children[node] > 1]
    numbered_forks = any(map(_is_support, on_forks))
    named_forks = not all(_is_support(x) or _NOT_A_SAMPLE.fullmatch(x) for x in on_forks)
    numbered_leaves = all(map(str.isdecimal, leaves.values()))
    in_use = set(map(taxon_key, leaves.values()))
    found = []
    for node, label in labels.items():
        if children[node] != 1 or taxon_key(label) in in_use:
            continue
        if _is_support(label):
            is_sample = label.isdecimal() and numbered_leaves and not numbered_forks
        else:
            is_genus = taxon_key(leaves.get(node + 1, "")).startswith(taxon_key(f"{label}_"))
            is_sample = is_taxon(label) or not (
                named_forks or is_genus or _NOT_A_SAMPLE.fullmatch(label)
            )
        if is_sample:
            found.append(node)
            in_use.add(taxon_key(label))
    return found


def _is_support(label: str) -> bool:
    return is_support_label(label) or label.lower() in ("nan", "-nan", "na")


def with_ancestors(trees: TreeSet, ancestors: Mapping[int, Mapping[int, int]]) -> TreeSet:
    """Give nodes a tip as their first child. `ancestors` has its taxon, by tree and by node."""
    if not ancestors:
        return trees
    entries = [
        (trees.offsets[t] + n, x) for t, found in ancestors.items() for n, x in found.items()
    ]
    nodes, taxa = np.array(sorted(entries), np.int64).T
    sources = np.insert(np.arange(len(trees.parents)), nodes + 1, -1)
    places = np.flatnonzero(sources >= 0)
    offsets = np.append(places, len(sources))[trees.offsets]
    sizes = np.diff(trees.offsets)
    firsts, new_firsts = np.repeat(trees.offsets[:-1], sizes), np.repeat(offsets[:-1], sizes)
    parents = np.where(trees.parents < 0, -1, places[firsts + trees.parents] - new_firsts)
    labels = dict(trees.inner_labels)
    for tree in labels.keys() & ancestors.keys():
        moved = places[trees.offsets[tree] : trees.offsets[tree + 1]] - offsets[tree]
        kept = {
            int(moved[n]): text for n, text in labels.pop(tree).items() if n not in ancestors[tree]
        }
        if kept:
            labels[tree] = kept
    no_length = np.isnan(trees.lengths[nodes + 1])  # a bare topology stays one
    return replace(
        trees,
        parents=np.insert(parents, nodes + 1, places[nodes] - new_firsts[nodes]).astype(np.int32),
        lengths=np.insert(trees.lengths, nodes + 1, np.where(no_length, np.nan, 0)),
        taxon_ids=np.insert(trees.taxon_ids, nodes + 1, taxa),
        offsets=offsets,
        inner_labels=labels,
        support=None if trees.support is None else taken(trees.support, sources),
        values={name: taken(column, sources) for name, column in trees.values.items()},
    )

"""A tree as the text of Newick."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from treesets.trees.annotation_text import NUMBER, comment, node_pair, pair
from treesets.trees.columns import OWN_NAME, is_gap

if TYPE_CHECKING:
    from treesets.trees.tree import Tree

_BARE = re.compile(r"[A-Za-z0-9_.]+")
_BREAKS = re.compile(r"[\x00-\x1f]")
_SUPPORT_LABEL = re.compile(rf"/*{NUMBER}%?(?:/+{NUMBER}%?)*/*|\[[^=]*=.*\]")
NEXUS_KEYWORDS = ("begin", "end", "endblock", "tree", "utree")


def quoted(name: str) -> str:
    """A name as one NEXUS or Newick word."""
    if _BARE.fullmatch(name) and name.lower() not in NEXUS_KEYWORDS:
        return name
    return "'" + _BREAKS.sub(" ", name).replace("'", "''") + "'"


def is_support_label(label: str) -> bool:
    """Whether a label has a form in which programs write support: 95, 80.1/99 or [pp1=0.9]."""
    return _SUPPORT_LABEL.fullmatch(label.replace(" ", "")) is not None


def _states(label: str, share: float) -> bool:
    """Whether a label is this support, on either scale."""
    number = float(label) if re.fullmatch(NUMBER, label) else np.nan
    return min(abs(number - share), abs(number / 100 - share)) < 1e-6


def _shares(tree: "Tree") -> dict[int, str]:
    """By inner node below the root. Always with a point, since 1 could mean the first taxon."""
    if tree.support is None:
        return {}
    nodes = np.flatnonzero(np.isfinite(tree.support) & (tree.taxon_ids < 0) & (tree.parents >= 0))
    return {
        node: np.format_float_positional(tree.support[node], 6, fractional=False, trim="0")
        for node in nodes.tolist()
    }


def _value_pairs(tree: "Tree") -> dict[int, list[str]]:
    pairs: dict[int, list[str]] = {}
    for name, column in tree.values.items():
        nodes = np.flatnonzero(~is_gap(column))
        for node, entry in zip(nodes.tolist(), column[nodes].tolist(), strict=True):
            pairs.setdefault(node, []).append(node_pair(name, entry))
    return pairs


def _facts(tree: "Tree") -> dict[str, Any]:
    """A name that the tree once had is only for tables to find it by."""
    return {name: entry for name, entry in tree.metadata.items() if name != OWN_NAME}


def metadata_comment(tree: "Tree") -> str:
    """What is known of the whole tree, as a comment and a blank, or else nothing."""
    text = comment(pair(name, entry) for name, entry in _facts(tree).items())
    return f"{text} " if text else ""


def description(tree: "Tree", words: Sequence[str], annotated: bool) -> str:
    """The parentheses of a tree, with `words[taxon id]` at its leaves."""
    taxon_ids = tree.taxon_ids.tolist()
    tails = [words[taxon] if taxon >= 0 else ")" for taxon in taxon_ids]
    for node, label in tree.inner_labels.items():
        tails[node] = ")" + quoted(label)
    pairs = _value_pairs(tree)
    annotated = annotated or bool(pairs)  # lest a value such as `posterior` pass for the support
    for node, share in _shares(tree).items():
        if node not in tree.inner_labels:
            tails[node] = f"){share}"
        if annotated or not _states(tree.inner_labels.get(node, share), float(share)):
            pairs.setdefault(node, []).insert(0, f"support={share}")
    for node, said in pairs.items():
        tails[node] += comment(said)
    for node, length in enumerate(tree.lengths.tolist()):
        if length == length:
            tails[node] += f":{length!r}"
    if len(tails) == 1:
        return f"({tails[0]});"
    pieces: list[str] = []
    unclosed: list[int] = []
    for node, parent in enumerate(tree.parents.tolist()):
        while unclosed and unclosed[-1] != parent:
            pieces.append(tails[unclosed.pop()])
        if node != parent + 1:
            pieces.append(",")
        if taxon_ids[node] < 0:
            unclosed.append(node)
        pieces.append("(" if taxon_ids[node] < 0 else tails[node])
    return "".join([*pieces, *(tails[node] for node in reversed(unclosed)), ";"])


def newick(tree: "Tree", words: Sequence[str] | None = None) -> str:
    """One line, without its line end. Support is written as labels, and values as comments.

    The metadata is left to NEXUS: Newick goes to programs that expect a line to begin with "(".
    """
    words = words or [name and quoted(name) for name in tree.taxa]
    return description(tree, words, annotated=False)

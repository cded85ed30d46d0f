"""Writing trees as Newick and NEXUS."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from treesets.io.output import PathLike, replacing
from treesets.tree import Tree, taxon_key
from treesets.treeset import TreeSet

NEXUS_SUFFIXES = (".nex", ".nexus", ".nxs", ".t", ".trees")

_BARE = re.compile(r"[A-Za-z0-9_.]+")
_BREAKS = re.compile(r"[\x00-\x1f]")
_KEYWORDS = ("begin", "end", "endblock", "tree", "utree")


def quoted(name: str) -> str:
    """A name as one NEXUS or Newick word."""
    if _BARE.fullmatch(name) and name.lower() not in _KEYWORDS:
        return name
    return "'" + _BREAKS.sub(" ", name).replace("'", "''") + "'"


def _description(tree: Tree, words: Sequence[str], annotated: bool) -> str:
    """The parentheses of a tree, with `words[taxon id]` at its leaves."""
    taxon_ids = tree.taxon_ids.tolist()
    tails = [words[taxon] if taxon >= 0 else ")" for taxon in taxon_ids]
    for node, label in tree.inner_labels.items():
        tails[node] = ")" + quoted(label)
    if tree.support is not None:
        for node in np.flatnonzero(np.isfinite(tree.support) & (tree.taxon_ids < 0)).tolist():
            # Always with a point, because a bare 1 could be taken for the first taxon.
            share = np.format_float_positional(tree.support[node], 6, fractional=False, trim="0")
            if node and node not in tree.inner_labels:
                tails[node] = f"){share}" + (f"[&support={share}]" if annotated else "")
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


def newick(tree: Tree) -> str:
    """One line, without its line end. Support, if any, is written as node labels."""
    return _description(tree, [name and quoted(name) for name in tree.taxa], annotated=False)


def _nexus_lines(trees: Iterable[Tree], title: str) -> Iterator[str]:
    weights = trees.weights if isinstance(trees, TreeSet) and (trees.weights != 1).any() else None
    trees = trees if isinstance(trees, TreeSet) else list(trees)
    used: dict[tuple[str, ...], np.ndarray] = {}
    for part in [trees] if isinstance(trees, TreeSet) else trees:
        used.setdefault(part.taxa, np.zeros(len(part.taxa) + 1, bool))[part.taxon_ids] = True
    names: dict[str, str] = {}
    for taxa, present in used.items():
        for taxon in np.flatnonzero(present[:-1]):
            names.setdefault(taxon_key(taxa[taxon]), quoted(taxa[taxon]))
    numbers = {key: str(number) for number, key in enumerate(names, 1)}
    words = {taxa: [numbers.get(taxon_key(name), "") for name in taxa] for taxa in used}

    yield f"#NEXUS\n\nBEGIN TAXA;\n\tDIMENSIONS NTAX={len(names)};\n\tTAXLABELS\n"
    yield from (f"\t\t{name}\n" for name in names.values())
    yield "\t;\nEND;\n\nBEGIN TREES;\n"
    if title:
        yield f"\tTITLE {quoted(title)};\n"
    yield "\tTRANSLATE\n"
    yield ",\n".join(f"\t\t{numbers[key]} {name}" for key, name in names.items()) + "\n\t;\n"
    for index, tree in enumerate(trees):
        marks = "[&R]" if tree.rooted else "[&U]"
        if weights is not None:
            marks += f" [&W {float(weights[index])!r}]"
        description = _description(tree, words[tree.taxa], annotated=True)
        yield f"\tTREE {quoted(tree.name or f'tree{index + 1}')} = {marks} {description}\n"
    yield "END;\n"


def nexus(trees: Iterable[Tree], title: str = "") -> str:
    """A whole file, with a TAXA block. The weights of a `TreeSet` are kept."""
    return "".join(_nexus_lines(trees, title))


def write_trees(path: PathLike, trees: Iterable[Tree], inputs: Iterable[PathLike] = ()) -> None:
    """NEXUS if the name ends like a NEXUS file's, and otherwise Newick, a tree to a line."""
    with replacing(path, inputs) as file:
        if Path(path).suffix.lower() in NEXUS_SUFFIXES:
            file.writelines(_nexus_lines(trees, ""))
        else:
            file.writelines(newick(tree) + "\n" for tree in trees)

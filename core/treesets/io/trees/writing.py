"""Writing trees as Newick and NEXUS.

Support is a node label, and in NEXUS also `[&support=...]`, for FigTree's menus. A tree's metadata
is written only in NEXUS, and after the `=`, since Mesquite and Biopython stop at a comment before
it.

MrBayes forgets its data on meeting a TAXA block and reads no quoted name, while Mesquite needs the
quotes around a name such as 'K-12'. So MrBayes gets files of its own, from `io.starting_trees`.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

import numpy as np

from treesets.io.output import PathLike, replacing
from treesets.io.program_names import plain_names
from treesets.trees.newick_text import description, metadata_comment, newick, quoted
from treesets.trees.tree import Tree, taxon_key
from treesets.trees.tree_set import TreeSet

NEXUS_SUFFIXES = (".nex", ".nexus", ".nxs", ".t", ".trees")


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
        text = description(tree, words[tree.taxa], annotated=True)
        name = quoted(tree.name or f"tree{index + 1}")
        # BEAST puts the metadata before the "=", where it stops Mesquite and Biopython.
        yield f"\tTREE {name} = {marks} {metadata_comment(tree)}{text}\n"
    yield "END;\n"


def nexus(trees: Iterable[Tree], title: str = "") -> str:
    """A whole file, with a TAXA block. The weights of a `TreeSet` are kept."""
    return "".join(_nexus_lines(trees, title))


def _newick_words(taxa: tuple[str, ...]) -> list[str] | None:
    """The names without quotes, which IQ-TREE cannot read, if none is changed by that."""
    words = plain_names(taxa)
    return words if words == [name.replace(" ", "_") for name in taxa] else None


def write_trees(path: PathLike, trees: Iterable[Tree], inputs: Iterable[PathLike] = ()) -> None:
    """NEXUS if the name ends like a NEXUS file's, and otherwise Newick, a tree to a line."""
    with replacing(path, inputs) as file:
        if Path(path).suffix.lower() in NEXUS_SUFFIXES:
            file.writelines(_nexus_lines(trees, ""))
        else:
            words = cache(_newick_words)
            file.writelines(newick(tree, words(tree.taxa)) + "\n" for tree in trees)

"""Taxon names as search programs take them. Neither MrBayes nor IQ-TREE reads a quoted name."""

import re
from collections.abc import Callable, Sequence
from unicodedata import normalize

from treesets.runtime import progress
from treesets.runtime.errors import counted, listing
from treesets.trees.newick_text import NEXUS_KEYWORDS
from treesets.trees.tree import taxon_key

_LONGEST = 95  # MrBayes stops at 99 letters, and a number may have to be added


def plain_names(taxa: Sequence[str]) -> list[str]:
    """For FASTA, PHYLIP and Newick: what IQ-TREE itself makes of the names in an alignment."""
    return _distinct(taxa, lambda name: re.sub(rb"[^\w.|/-]", b"_", name.encode()).decode(), str)


def mrbayes_names(taxa: Sequence[str]) -> list[str]:
    """For a file that only MrBayes is to read. It takes hyphens, but not after a first digit."""

    def spelled(name: str) -> str:
        return _nexus_word(name, "+-" if re.match("[A-Za-z_]", name) else "")

    return _distinct(taxa, spelled, str.lower)


def nexus_names(taxa: Sequence[str]) -> list[str]:
    """For NEXUS that all can read. MrBayes needs a hyphen bare, and Mesquite needs it quoted."""
    return _distinct(taxa, _nexus_word, str.lower)


def first_words(headers: Sequence[str]) -> list[str]:
    """Programs end a FASTA name at its first blank. Headers stay whole if that confuses any two."""
    words = [header.partition(" ")[0] for header in headers]
    return words if len(set(words)) == len(words) else list(headers)


def warn_of_new_names(taxa: Sequence[str], names: Sequence[str]) -> None:
    pairs = zip(taxa, names, strict=True)
    if changed := [f"'{old}' is {new}" for old, new in pairs if taxon_key(old) != taxon_key(new)]:
        progress.warn(
            f"{counted(len(changed), 'name')} had to change for search programs: "
            f"{listing(changed, 3)}."
        )


def _nexus_word(name: str, also: str = "") -> str:
    unaccented = re.sub("[\u0300-\u036f]", "", normalize("NFD", name))
    word = re.sub(f"[^A-Za-z0-9_.{also}]", "_", unaccented)[:_LONGEST]
    return f"{word}_" if word.lower() in NEXUS_KEYWORDS else word


def _distinct(
    taxa: Sequence[str], spell: Callable[[str], str], key: Callable[[str], str]
) -> list[str]:
    """Names that come to the same `key` are numbered. One that needed no change has first claim."""
    names, taken = [spell(taxon) for taxon in taxa], set[str]()
    for place in sorted(range(len(names)), key=lambda place: names[place] != taxa[place]):
        stem, number = names[place], 1
        while key(names[place]) in taken:
            number += 1
            names[place] = f"{stem}_{number}"
        taken.add(key(names[place]))
    return names

"""Names that end in a value which changes from tree to tree, such as Homo#1 or Homo_0.0312.

One name cannot show that its ending is a value. The set does, if its trees differ in their taxa
with the endings and all have the same without them.
"""

import re
from dataclasses import replace

import numpy as np

from treesets.runtime import progress
from treesets.trees.tree_set import TreeSet, merged_taxa

_MARK = re.compile(r"(?:\s*[#$][0-9]+)\Z")
_VALUES = re.compile(r"(?:[_|@=#$ ]++-?[0-9]++(?:\.[0-9]++|(?=[eE]-))(?:[eE][+-]?[0-9]++)?)++\Z")


def without_varying_endings(trees: TreeSet, quiet: bool = False) -> TreeSet:
    leaves = int((trees.taxon_ids[: trees.offsets[1]] >= 0).sum())
    if leaves >= len(trees.taxa):
        return trees
    for ending in (_MARK, _VALUES):
        stems = [ending.sub("", name) or name for name in trees.taxa]
        taxa, (ids,) = merged_taxa(stems)
        if len(taxa) != leaves:
            continue
        # A few names that differ in a decimal are rather other samples, with their dates.
        if ending is _VALUES and 2 * (np.bincount(ids[:-1]) > 1).sum() <= leaves:
            continue
        taxon_ids = ids[trees.taxon_ids]
        if _all_have_each(taxon_ids, trees.offsets, leaves):
            name, stem = next(p for p in zip(trees.taxa, stems, strict=True) if p[0] != p[1])
            if not quiet:
                progress.warn(
                    "The names end in values that change from tree to tree. They were taken off, "
                    f"which gives all trees the same taxa: '{name}' was read as '{stem}'."
                )
            return replace(trees, taxon_ids=taxon_ids, taxa=taxa)
    return trees


def _all_have_each(taxon_ids: np.ndarray, offsets: np.ndarray, taxa: int) -> bool:
    if (np.add.reduceat(taxon_ids >= 0, offsets[:-1], dtype=np.int64) != taxa).any():
        return False
    return bool((np.sort(taxon_ids[taxon_ids >= 0].reshape(-1, taxa)) == np.arange(taxa)).all())

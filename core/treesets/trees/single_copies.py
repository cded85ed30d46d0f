"""Leave each tree with one tip for each species, be the tips individuals or gene copies."""

from collections.abc import Mapping
from dataclasses import replace
from zlib import crc32

import numpy as np

from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError, counted
from treesets.trees.common_taxa import fewest_taxa
from treesets.trees.orthologs import orthologs
from treesets.trees.pruning import restrict
from treesets.trees.tree import taxon_key
from treesets.trees.tree_set import TreeSet, merged_taxa

COPIES = ("orthologs", "random")
DROPPED = "tips_dropped"
"""The column of metadata that says how many tips each tree lost."""


def single_copies(trees: TreeSet, species_of: Mapping[str, str], copies: str | None) -> TreeSet:
    """The trees with their tips named for their species, and pruned to one of each.

    `species_of` is by `taxon_key`, and a tip that it lacks is its own species. `copies` is
    "orthologs", or else the tips are drawn at random. A note says what was done.
    """
    taxa, (ids,) = merged_taxa(species_of.get(taxon_key(tip), tip) for tip in trees.taxa)
    species = ids[trees.taxon_ids]
    renamed = replace(trees, taxon_ids=species, taxa=taxa)
    if species_of:
        progress.note(f"The {len(trees.taxa):,} names of tips stand for {len(taxa):,} species.")
    kept = _drawn(trees, species)
    tips, present = (_per_tree(trees, mask) for mask in (species >= 0, kept))
    if not (families := np.flatnonzero(present < tips)).size:
        return renamed
    if copies == "orthologs":
        _keep_orthologs(renamed, families, kept)
    left = _per_tree(trees, kept)
    spare = len(taxa)  # the tips to go pose as one more taxon, which is then pruned
    marked = replace(
        renamed,
        taxon_ids=np.where((species >= 0) & ~kept, spare, species).astype(np.int32),
        taxa=(*renamed.taxa, ""),
        metadata={**trees.metadata, DROPPED: (tips - left).astype(float)},
    )
    progress.note(_account(len(trees), copies, tips[families], present[families], left[families]))
    fewest = min(fewest_taxa(rooted=False), len(taxa))
    if (small := left < fewest).all():
        raise TreesetsError(f"With one tip for each species, no tree has {fewest} tips left.")
    if small.any():
        progress.warn(
            f"Left out {counted(int(small.sum()), 'tree')} with fewer than {fewest} species "
            f"left, such as {trees.describe(int(small.argmax()))}."
        )
        marked = marked[~small]
    return restrict(marked, np.setdiff1d(marked.taxon_ids, (-1, spare)))


def _per_tree(trees: TreeSet, nodes: np.ndarray) -> np.ndarray:
    return np.add.reduceat(nodes, trees.offsets[:-1], dtype=np.int64)


def _drawn(trees: TreeSet, species: np.ndarray) -> np.ndarray:
    """A mask of one leaf for each tree and species, every one being equally likely.

    A leaf's lot is a hash of its tree's number, its name and its place. So the draw is the same
    each time, whichever other trees were read.
    """
    leaves = np.flatnonzero(species >= 0)
    owners = np.searchsorted(trees.offsets, leaves, "right") - 1
    names = np.array([crc32(name.encode()) for name in trees.taxa], np.uint64)
    lots = names[trees.taxon_ids[leaves]]
    for more in trees.numbers[owners], leaves - trees.offsets[owners], np.zeros(1):
        lots = (lots ^ (lots >> np.uint64(31))) * np.uint64(0x9E3779B97F4A7C15)
        lots += more.astype(np.uint64)
    order = np.argsort(lots)
    pairs = owners * (int(species.max()) + 1) + species[leaves]
    kept = np.zeros(len(species), bool)
    kept[leaves[order[np.unique(pairs[order], return_index=True)[1]]]] = True
    return kept


def _keep_orthologs(trees: TreeSet, families: np.ndarray, kept: np.ndarray) -> None:
    for done, family in enumerate(families.tolist()):
        progress.report("Choosing orthologs", done, len(families))
        nodes = slice(*trees.offsets[family : family + 2])
        kept[nodes] = False
        kept[nodes][orthologs(trees.parents[nodes].tolist(), trees.taxon_ids[nodes].tolist())] = 1


def _account(
    count: int, copies: str | None, tips: np.ndarray, present: np.ndarray, left: np.ndarray
) -> str:
    had = f"Several tips of one species were in {len(tips):,} of {counted(count, 'tree')}."
    kept = f"{left.sum():,} of their {tips.sum():,} tips"
    if copies == "orthologs":
        return (
            f"{had} Each such gene family was cut at its duplications to its largest set of "
            f"orthologs, which kept {kept}, and on average {left.mean():.1f} of a family's "
            f"{present.mean():.1f} species."
        )
    drawn = f"{had} In each, one tip of every species was drawn at random, which kept {kept}."
    if copies is None:
        return f"{drawn} If the tips are gene copies and not individuals, use --copies orthologs."
    return drawn

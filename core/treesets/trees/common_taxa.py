"""What happens to trees that differ in their taxa: refuse them, or prune them to those shared."""

import numpy as np

from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError, counted, listing
from treesets.trees.pruning import census, restrict
from treesets.trees.tree_set import TreeSet

TAXA_CHOICES = ("common", "pairwise")

_REMEDY = (
    "Use --taxa common to prune all trees to the {shared} that they all have, or --taxa pairwise "
    "to prune each pair to the taxa that it shares."
)
_IF_TOO_FEW = "Use --taxa pairwise to prune each pair to the taxa that it shares."


def check_taxa_choice(taxa: str | None) -> None:
    if taxa is not None and taxa not in TAXA_CHOICES:
        raise TreesetsError(f"taxa must be common or pairwise, not '{taxa}'.")


def fewest_taxa(rooted: bool) -> int:
    """With fewer, all trees have the same shape."""
    return 3 if rooted else 4


def share_too_few(trees: TreeSet, rooted: bool) -> bool:
    """Whether the trees differ in their taxa so much that "common" is no choice."""
    found = census(trees)
    return not found.same_taxa and len(found.common) < fewest_taxa(rooted)


def chosen_or_forced(
    trees: TreeSet, taxa: str | None, rooted: bool, for_dispute: bool = False
) -> str | None:
    """The user's choice or else, saying so, "pairwise" where nothing else can work.

    That is where too few taxa are in every tree, or a dispute is asked for by its number.
    """
    if taxa is not None or census(trees).same_taxa:
        return taxa
    so = "So each pair is compared on the taxa that it shares, as with --taxa pairwise."
    if for_dispute:
        progress.note(f"Disputes are numbered on all the taxa, and some trees lack some. {so}")
    elif share_too_few(trees, rooted):
        progress.warn(f"{too_few_words(trees)} {so}")
    else:
        return None
    return "pairwise"


def too_few_words(trees: TreeSet) -> str:
    found = census(trees)
    verb = "is" if len(found.common) < 2 else "are"
    number = f"only {len(found.common)}" if len(found.common) else "none"
    return f"Of the {len(found.occurring):,} taxa, {number} {verb} in every tree."


def comparable_trees(
    trees: TreeSet,
    taxa: str | None,
    *,
    rooted: bool = False,
    remedy: str = _REMEDY,
    if_too_few: str = _IF_TOO_FEW,
    quiet: bool = False,
) -> TreeSet:
    """The trees to work on, given the user's choice `taxa`. Trees with the same taxa pass as such.

    Others are refused if the choice is None, pruned to the taxa that all have if it is "common",
    with a note unless `quiet`, and left for the metric to prune if it is "pairwise". `rooted` says
    whether the work sees the root. `remedy`, in which {shared} becomes "5 taxa", and `if_too_few`
    end the two refusals.
    """
    check_taxa_choice(taxa)
    found = census(trees)
    if found.same_taxa or taxa == "pairwise":
        return trees
    shared = counted(len(found.common), "taxon", "taxa")
    if len(found.common) < fewest_taxa(rooted):
        too_few = f"have {shared} in common, and at least {fewest_taxa(rooted)} are needed."
        if taxa is None:
            raise TreesetsError(f"{_differing_taxa(trees)} They {too_few} {if_too_few}")
        raise TreesetsError(f"The trees {too_few} {if_too_few}")
    if taxa is None:
        raise TreesetsError(f"{_differing_taxa(trees)} {remedy.format(shared=shared)}")
    if not quiet:
        progress.note(f"Using the {shared}, of {len(found.occurring):,}, that are in every tree.")
    return trees.derived("common taxa", lambda: restrict(trees, found.common))


def _differing_taxa(trees: TreeSet) -> str:
    """A sentence that names the taxa which some trees lack, and one such tree."""
    found = census(trees)
    patchy = np.setdiff1d(found.occurring, found.common)
    tree = int(np.argmax(found.leaves < len(found.occurring)))
    lacking = np.setdiff1d(patchy, trees[tree].taxon_ids)
    return (
        f"The trees do not all have the same taxa. Missing from some: "
        f"{listing(trees.taxa[taxon] for taxon in patchy)} (for instance, {trees.describe(tree)} "
        f"lacks {listing((trees.taxa[taxon] for taxon in lacking), 3)})."
    )

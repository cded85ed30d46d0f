"""What follows from a burn-in that was left in: saying so, and judging the other trees."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from treesets.analysis.burn_in import in_burn_in, settling_numbers
from treesets.analysis.rogue_drops import (
    Drop,
    describe_drops,
    dropped_taxa,
    summed_support,
    support_without,
)
from treesets.embedding import quality
from treesets.metrics.engine.matrix import Distances
from treesets.runtime.errors import counted, listing
from treesets.trees.burn_in import find_burn_in
from treesets.trees.guessed_roots import clades_beside_metric
from treesets.trees.tree_set import TreeSet


@dataclass(frozen=True)
class BurnIn:
    trees: int
    """How many of the set's trees are burn-in."""
    settled: int
    option: int | str
    """What to give to `--burnin`: the count that suits the slowest run, or "auto" where that would
    take more than half of another."""
    places: str
    """Where each run settles, in words."""

    @property
    def share(self) -> str:
        verb = "is" if self.trees == 1 else "are"
        return f"{self.trees:,} of the {self.trees + self.settled:,} trees {verb} burn-in"

    @property
    def sentence(self) -> str:
        them = "it" if self.trees == 1 else "at least these,"
        return f"{self.share} ({self.places}): drop {them} with --burnin {self.option}."

    def summary(self) -> dict[str, Any]:
        return {
            "trees": self.trees,
            "settled_trees": self.settled,
            "burnin": self.option,
            "verdict": self.sentence,
        }


def describe_burn_in(trees: TreeSet) -> BurnIn | None:
    """None if no run of the set starts with a burn-in."""
    counts, settling = find_burn_in(trees), settling_numbers(trees)
    if not settling:
        return None
    early, most = int(counts.sum()), max(settling.values()) - 1
    shortest = min(trees.runs[run].total for run in np.unique(trees.run_ids))
    places = listing(
        (f"{trees.runs[run].name} settles at tree {number:,}" for run, number in settling.items()),
        4,
    )
    return BurnIn(
        early,
        len(trees) - early,
        most if len(trees.runs) == 1 or 2 * most <= shortest else "auto",
        places,
    )


def settled_trees(trees: TreeSet) -> TreeSet:
    """The set without any burn-in."""
    early = in_burn_in(trees)
    return trees.derived("settled", lambda: trees[~early]) if early.any() else trees


def settled_points(
    trees: TreeSet, distances: Distances, coordinates: np.ndarray
) -> tuple[Distances, np.ndarray]:
    """The part of a map that is judged. Far-flung burn-in trees would flatter any map."""
    kept = np.flatnonzero(~in_burn_in(trees))
    if len(kept) == len(trees):
        return distances, coordinates
    return distances.subset(kept), coordinates[kept]


def grade_map(
    trees: TreeSet, distances: Distances, coordinates: np.ndarray, seed: int = 0
) -> quality.Quality:
    """How well the map shows the settled trees, which are all of them if there is no burn-in."""
    found = quality.assess(*settled_points(trees, distances, coordinates), seed)
    return replace(found, verdict=of_settled(trees, found.verdict))


def of_settled(trees: TreeSet, sentence: str) -> str:
    """A sentence about `settled_trees`, made to say so where those are not all the trees."""
    if (burn_in := describe_burn_in(trees)) is None:
        return sentence
    return (
        f"For the {counted(burn_in.settled, 'settled tree')}, {sentence[0].lower()}{sentence[1:]}"
    )


def judged_on(trees: TreeSet) -> str:
    """A sentence to add to a finding about `settled_trees`. Empty if those are all the trees."""
    return " That was judged on the settled trees." if find_burn_in(trees).any() else ""


def harmless_drops(trees: TreeSet, drops: list[Drop], rooted: bool) -> list[Drop]:
    """As many of the steps chosen on `settled_trees` as leave the consensus of all no worse."""
    if not drops or not find_burn_in(trees).any():
        return drops
    rooted = clades_beside_metric(trees, rooted)
    before, kept = summed_support(trees, rooted), list(drops)
    while kept and support_without(trees, dropped_taxa(kept), rooted) < before:
        kept.pop()
    return kept


def drops_to_make(
    trees: TreeSet, drops: list[Drop], most: int | None, rooted: bool
) -> tuple[list[Drop], str]:
    """The `harmless_drops`, and what to tell of them and of any that must wait."""
    kept = harmless_drops(trees, drops, rooted)
    if len(kept) == len(drops):
        return kept, describe_drops(kept, most) + judged_on(trees)
    done = f"{describe_drops(kept, None)}{judged_on(trees)} " if kept else ""
    return kept, (
        f"{done}Kept {listing(dropped_taxa(drops[len(kept) :]))}, whose loss would help the "
        "settled trees but worsen the consensus while the burn-in is in. Drop the burn-in first."
    )

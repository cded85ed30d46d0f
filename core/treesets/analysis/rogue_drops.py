"""Which taxa to drop, so that the majority-rule consensus gains most.

The measure is that of Aberer, Krompass and Stamatakis (2013): the summed support of the consensus,
in which a branch that every tree has counts 1. Each step drops a taxon or a small set, and then
all are judged afresh. The best step now can spoil better ones later, so for each number of taxa
dropped, the few best ways to get there are followed further.

Trees that differ in their taxa have no such consensus. Their measure is the summed concordance of
their internode summary, and each step is simply the best one.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from treesets.analysis.drop_gains import LEAST_GAIN, DropGains, majority_support
from treesets.analysis.gene_prunings import prunings
from treesets.analysis.rogues import without_taxa
from treesets.analysis.sampling import weighted_sample
from treesets.analysis.support.concordance import find_concordance
from treesets.consensus_methods.genes.concordance import concordance_factors
from treesets.consensus_methods.genes.internode import resolved_summary
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError, counted, listing
from treesets.trees.guessed_roots import clades_beside_metric
from treesets.trees.pruning import census
from treesets.trees.splits import split_index
from treesets.trees.splits.fingerprints import numbered
from treesets.trees.splits.index import batches
from treesets.trees.tree_set import TreeSet

AUTO = "auto"
NOTABLE_GAIN = 0.5
"""The least that a branch adds on entering the consensus. A map mentions no smaller gain."""

_OF_CONSENSUS = "summed support of the majority-rule consensus"
_OF_SUMMARY = "summed concordance of the internode summary"
_FEWEST_TAXA = 4
_LARGEST_SET = 4  # dropping n taxa can merge 2 ** n splits, and each must be looked up
_WAYS = 2  # followed for each number of taxa; the time grows in proportion
_LEAVES = 300_000  # trees x taxa in the search; the sample is then kept between these two:
_FEWEST_TREES, _MOST_TREES = 100, 2000
_PRUNED_NODES = 1 << 19  # at a time


@dataclass(frozen=True)
class Drop:
    """One step. The supports are summed over the consensus of all the trees, never a sample."""

    taxa: tuple[str, ...]
    """Those that it drops."""
    before: float
    """The summed support with them."""
    after: float
    """And without them."""
    measure: str = _OF_CONSENSUS
    """What was summed, in words."""

    @property
    def gain(self) -> float:
        return self.after - self.before

    @property
    def advice(self) -> str:
        """For a map that has not taken this step."""
        who = "taxon is" if len(self.taxa) == 1 else "taxa are"
        return (
            f"The least stable {who} {listing(self.taxa)}: --drop-rogues {len(self.taxa)} would "
            f"raise the {self.measure} from {self.before:.2f} to {self.after:.2f}."
        )

    def summary(self) -> dict[str, Any]:
        return {"taxa": list(self.taxa), "support_before": self.before, "support_after": self.after}


def rogue_limit(wanted: int | str) -> int | None:
    """The most taxa to drop, from a number or its text. None for "auto", which sets no limit."""
    text = str(wanted).strip().lower()
    if text == AUTO:
        return None
    if not text.removeprefix("-").isdecimal():
        raise TreesetsError(f"Give a number of rogue taxa to drop, or {AUTO}, not '{wanted}'.")
    if int(text) < 0:
        raise TreesetsError("The number of rogue taxa to drop cannot be negative.")
    return int(text)


def choose_drops(
    trees: TreeSet, most: int | None = None, rooted: bool = False, seed: int = 0
) -> list[Drop]:
    """The steps that gain most with up to `most` taxa. Every one of them gains something.

    `rooted` says whether the metric sees the root. The consensus is the one shown beside it.
    """
    if not census(trees).same_taxa:
        return _gene_drops(trees, most, seed)
    rooted = clades_beside_metric(trees, rooted)
    return _confirmed(trees, DropGains(_searched(trees, rooted, seed), rooted), most)


def _confirmed(trees: TreeSet, search: DropGains, most: int | None) -> list[Drop]:
    drops: list[Drop] = []
    support = summed_support(trees, search.rooted)
    for names in _best_way(search, _room(trees, most)).steps:
        # What gains in a sample may not gain in all the trees.
        after = support_without(trees, [*dropped_taxa(drops), *names], search.rooted)
        if after > support + LEAST_GAIN:
            drops.append(Drop(names, support, after))
            support = after
    return drops


def leading_drop(trees: TreeSet, rooted: bool = False, seed: int = 0) -> Drop | None:
    """What `choose_drops` takes if allowed as many taxa as the step that gains most for each.

    None unless that is a notable gain. This is cheap enough for every map.
    """
    if not census(trees).same_taxa:
        step = _gene_step(trees, _room(trees, None), seed, NOTABLE_GAIN)
        return step if step and step.gain >= NOTABLE_GAIN else None
    rooted = clades_beside_metric(trees, rooted)
    search = DropGains(_searched(trees, rooted, seed), rooted)
    largest = min(_room(trees, None), _LARGEST_SET)
    steps = search.best(largest, 1) if largest else []
    sizes = {
        len(names): round(gain / len(names), 9) for names, gain in steps if gain >= NOTABLE_GAIN
    }
    drops = _confirmed(trees, search, max(sizes, key=sizes.__getitem__)) if sizes else []
    return Drop(tuple(dropped_taxa(drops)), drops[0].before, drops[-1].after) if drops else None


def dropped_taxa(drops: list[Drop]) -> list[str]:
    return [taxon for drop in drops for taxon in drop.taxa]


def describe_drops(drops: list[Drop], most: int | None) -> str:
    """What was dropped and what that gained, and why fewer went than were asked for."""
    names = dropped_taxa(drops)
    if not names:
        few = "" if most is None or most >= _LARGEST_SET else f" by losing up to {most}"
        return f"No taxon was dropped as a rogue: the consensus would not gain{few}."
    short = most is not None and len(names) < most
    return (
        f"Dropped {counted(len(names), 'rogue taxon', 'rogue taxa')}: {listing(names, 20)}. "
        f"The {drops[0].measure} rose from {drops[0].before:.2f} to "
        f"{drops[-1].after:.2f}." + (f" Dropping up to {most} gains no more." if short else "")
    )


def summed_support(trees: TreeSet, rooted: bool = False) -> float:
    """Over the branches of the majority-rule consensus or, if the taxa differ, of the summary."""
    if not census(trees).same_taxa:
        return _summed_concordance(trees)
    return float(majority_support(split_index(trees, rooted).counts() / trees.weights.sum()).sum())


def support_without(trees: TreeSet, names: list[str], rooted: bool = False) -> float:
    """The `summed_support` of the pruned trees. A large set is never copied whole for that."""
    if not census(trees).same_taxa:
        return _summed_concordance(without_taxa(trees, names))
    prints, counts = [], []
    for start, stop in batches(trees.offsets, _PRUNED_NODES):
        index = split_index(without_taxa(trees[start:stop], names), rooted)
        prints.append(index.prints.copy())
        counts.append(index.counts())
    summed = np.bincount(numbered(np.concatenate(prints)), np.concatenate(counts))
    return float(majority_support(summed / trees.weights.sum()).sum())


def _gene_drops(trees: TreeSet, most: int | None, seed: int) -> list[Drop]:
    drops: list[Drop] = []
    while step := _gene_step(trees, _room(trees, most), seed, LEAST_GAIN):
        drops.append(step)
        trees, most = without_taxa(trees, step.taxa), most and most - len(step.taxa)
    return drops


def _gene_step(trees: TreeSet, room: int, seed: int, least: float) -> Drop | None:
    """The best for each taxon dropped, if it promises `least` and also gains in all the trees."""
    trials = prunings(trees, seed)
    fitting = [each for each in trials.of_small_clades if each.taxa.sum() <= room] if room else []
    best = max(fitting, key=lambda each: each.summed_gain / each.taxa.sum(), default=None)
    if best is None or best.summed_gain < least:
        return None
    names = tuple(trees.taxa[taxon] for taxon in np.flatnonzero(best.taxa))
    try:
        before, after = _summed_concordance(trees), _summed_concordance(without_taxa(trees, names))
    except TreesetsError:  # they are all that some gene has, or all that links two sets of genes
        return None
    return Drop(names, before, after, _OF_SUMMARY) if after > before + LEAST_GAIN else None


def _summed_concordance(trees: TreeSet) -> float:
    genes = find_concordance(trees, resolved_summary(trees).tree)
    return float(np.nansum(concordance_factors(genes.counts)))


class _Way(NamedTuple):
    steps: tuple[tuple[str, ...], ...]
    gain: float


def _best_way(start: DropGains, room: int) -> _Way:
    best = _Way((), 0.0)
    # By the number of taxa dropped, and then by those taxa: their order changes nothing.
    waiting: dict[int, dict[frozenset[str], _Way]] = defaultdict(dict, {0: {frozenset(): best}})
    while waiting:
        count = min(waiting)
        progress.report("Choosing rogue taxa", count)
        ways = sorted(waiting.pop(count).items(), key=lambda entry: -round(entry[1].gain, 9))
        for gone, way in ways[:_WAYS]:
            if way.gain > best.gain + LEAST_GAIN:
                best = way
            if count < room:
                gains = DropGains(without_taxa(start.trees, gone), start.rooted) if gone else start
                for names, gain in gains.best(min(room - count, _LARGEST_SET), _WAYS):
                    longer = _Way((*way.steps, names), way.gain + gain)
                    known, taxa = waiting[count + len(names)], gone.union(names)
                    if taxa not in known or len(longer.steps) > len(known[taxa].steps):
                        known[taxa] = longer  # a set is one step only if it needs to be
    return best


def _room(trees: TreeSet, most: int | None) -> int:
    spare = max(len(census(trees).occurring) - _FEWEST_TAXA, 0)
    return spare if most is None else min(spare, most)


def _searched(trees: TreeSet, rooted: bool, seed: int) -> TreeSet:
    """Each topology once, with the weight of all its copies. Of too many, a sample."""
    if not trees.weights.sum() > 0:
        raise TreesetsError("Rogue taxa need at least one tree with a weight above zero.")
    most = int(np.clip(_LEAVES / len(trees.taxa), _FEWEST_TREES, _MOST_TREES))
    topologies, weights = split_index(trees, rooted).topologies(), trees.weights
    if topologies.max() >= most:
        weights = np.bincount(weighted_sample(weights, most, seed), minlength=len(trees))
    chosen = np.flatnonzero(weights)
    _, firsts, copies = np.unique(topologies[chosen], return_index=True, return_inverse=True)
    return replace(trees[chosen[firsts]], weights=np.bincount(copies, weights[chosen]))

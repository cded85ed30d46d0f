"""The consensus that a user gets: dated where the trees are, with any two peaks of ages flagged."""

from dataclasses import replace
from typing import Any

from treesets.consensus_methods.credible.score import credibility_sentence
from treesets.consensus_methods.summarising import (
    consensus,
    on_shared_taxa,
    usual_method,
    with_intervals,
)
from treesets.runtime import progress
from treesets.trees.dating import has_ages
from treesets.trees.tree import Tree
from treesets.trees.tree_set import TreeSet


def is_annotated(options: dict[str, Any]) -> bool:
    """Whether a consensus with these options sums up ages, and so needs the trees' node values."""
    return options["tree"] is not None or options["heights"] not in (None, "none")


def flagged_consensus(
    trees: TreeSet, method: str | None, options: dict[str, Any], drawn: bool
) -> tuple[Tree, bool]:
    """The `consensus` with these options, and whether it is to be `drawn` on an axis of time.

    Without a `method`, it is the usual one for such trees. For a figure, dated trees get their
    intervals even if no `heights` were asked for.
    """
    method = method or usual_method(trees)
    automatic = drawn and options["heights"] is None and options["tree"] is None
    if automatic:
        options = options | with_intervals(trees, method, options, options["assume_dated"])
    if annotated := is_annotated(options):
        trees = on_shared_taxa(trees, options["taxa"])
    summary = consensus(trees, method, **options)
    progress.note(credibility_sentence(trees, summary))
    if not annotated:
        return summary, automatic and summary.rooted and has_ages(summary, trees)

    from treesets.analysis.ages.flagging import flagged, straddling_sentence

    trees = replace(trees, values={})  # frees half of a large sample's memory
    summary, peaks = flagged(trees, summary)
    if sentence := straddling_sentence(trees, summary, peaks):
        progress.warn(f"{sentence} `treesets ages` gives each peak its own ages.")
    return summary, True

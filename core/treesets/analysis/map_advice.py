"""What a map says beyond its picture: the leading disputes, and where else to look."""

from typing import TYPE_CHECKING

import numpy as np

from treesets.analysis.burn_in import in_burn_in
from treesets.analysis.disputes.dispute import Dispute
from treesets.analysis.disputes.finding import search_disputes
from treesets.analysis.disputes.mixing import slow_mixing
from treesets.analysis.disputes.results import Disputes
from treesets.analysis.disputes.sentences import disputes_numbered
from treesets.analysis.sampling import mean_distances, sample
from treesets.metrics.engine.matrix import Distances
from treesets.metrics.engine.sampled import sampled
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError, counted
from treesets.trees.tree_set import TreeSet

if TYPE_CHECKING:
    from treesets.analysis.map_report import MapReport

ALL_DISPUTES = "`treesets disputes` lays out all of them."

_MOST_LEADING = 3
_MOST_AVERAGED = 300
_FEW_AVERAGED, _FEW_RANDOM = 100, 10  # where pairs are dear


def disputes_for_map(trees: TreeSet, seed: int) -> Disputes | None:
    """None, with a note, for trees that can be mapped but have no disputes to look for."""
    try:
        return search_disputes(trees, seed=seed)
    except TreesetsError as error:
        progress.note(f"The map names no disputes. {error}")
        return None


def leading_disputes(found: Disputes | None) -> list[Dispute]:
    """The most important, other than those that a burn-in alone causes."""
    return [dispute for dispute in found or () if not dispute.only_burn_in][:_MOST_LEADING]


def dispute_lines(report: "MapReport") -> list[str]:
    found = report.disputes
    if found is None:
        return []
    if report.dispute:
        return [f"Dispute {report.dispute.label}: {report.dispute.sentence}"]
    leading = leading_disputes(found)
    lines = [
        overview(report, found),
        *(f"Dispute {each.number}: {each.sentence}" for each in leading),
    ]
    if rough := [each.number for each in leading if slow_mixing(each.question, each.runs)]:
        lines.append(
            f"The chain seldom changes over {disputes_numbered(rough)}, so those shares are rough: "
            "see `treesets diagnose`."
        )
    if len(found) > len(leading) > 0:
        lines.append(ALL_DISPUTES)
    return lines


def overview(report: "MapReport", found: Disputes) -> str:
    """How many disputes there are, with what the numbers count."""
    said = [found.overview]
    if found.rooted and len(found) and not report.tree.rooted:
        said.append("The root counts in these, unlike in the map; --unrooted leaves it out.")
    if false := sum(dispute.only_burn_in for dispute in found):
        said.append(f"The burn-in alone causes {'all' if false == len(found) else false} of them.")
    if found.burn_in and false < len(found):
        said.append("The shares include the burn-in.")
    return " ".join(said)


def instead(report: "MapReport") -> str:
    """What to look at in place of a poor map. Empty for any other."""
    if report.quality.grade != "poor":
        return ""
    if report.dispute:
        if parts := report.dispute.parts:
            return f"Look at its simpler parts instead, as with --dispute {parts[0].label}."
        return "Look at this dispute's splits and their shares instead, with `treesets disputes`."
    if leading := leading_disputes(report.disputes):
        if len(leading[0].question.sides) == 1:  # one split alone would map as two points
            return "Look at the disputes instead, with `treesets disputes`."
        return (
            "Look at the disputes instead, one at a time: "
            f"--dispute {leading[0].number} maps the leading one alone."
        )
    if report.burn_in:
        return "Map them again without the burn-in."
    return "Look at the distances themselves instead, with `treesets heatmap`."


def against_random(trees: TreeSet, with_random: Distances) -> str:
    """How tight the settled trees are, beside the random trees that follow them."""
    real = np.flatnonzero(~in_burn_in(trees))
    dear = sampled(with_random)
    real = real[sample(len(real), _FEW_AVERAGED if dear else _MOST_AVERAGED, 0)]
    extra = len(with_random) - len(trees)
    random = len(trees) + np.arange(min(extra, _FEW_RANDOM if dear else _MOST_AVERAGED))
    task, weights = "Comparing with random trees", trees.weights[real]
    within = np.average(mean_distances(with_random, real, real, task, weights), weights=weights)
    beyond = mean_distances(with_random, random, real, task, weights).mean()
    if not np.ptp(weights):  # a tree is not compared with itself
        within *= len(real) / max(len(real) - 1, 1)
    return (
        f"The {'settled ' if in_burn_in(trees).any() else ''}trees lie at a mean distance of about "
        f"{within:.3g} from each other, and {beyond:.3g} from the {counted(extra, 'random tree')}."
    )

"""The convergence verdict that goes with a map of MCMC runs."""

from typing import NamedTuple

from treesets.analysis.chains import chain_evidence
from treesets.analysis.convergence.diagnosis import diagnose
from treesets.analysis.convergence.results import Diagnosis
from treesets.analysis.map_report import MapReport
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError


class Convergence(NamedTuple):
    sentences: str
    diagnosis: Diagnosis | None
    """None if the chains were not judged, and then the sentences say why."""


def judge_convergence(report: MapReport) -> Convergence | None:
    """What `treesets diagnose` says of the mapped trees, or None if they are not chains."""
    trees, settings = report.trees, report.settings
    evidence = chain_evidence(trees).values()
    if not any(each.is_chain for each in evidence):
        return None
    if not report.burn_in and not any(each.is_chain and each.stated for each in evidence):
        # A search that saves its trees island by island looks the same.
        return Convergence(
            "Nothing says that these trees are from MCMC, though they come in an order that might "
            "be a chain's. If they are, `treesets diagnose` judges their convergence.",
            None,
        )
    whole = None if report.dispute else report.distances
    try:
        with progress.held():  # the map has spoken of any burn-in already
            found = diagnose(trees, settings.metric, distances=whole)
    except TreesetsError as error:
        return Convergence(f"Convergence was not judged. {error}", None)
    if not found.is_chain:
        return None
    guess = "" if all(each.stated for each in evidence) else f" {found.assumption}"
    # The means to overrule a guess is an option of that command, and not of the map.
    guess = guess.replace("use --no-chain", "see `treesets diagnose --no-chain`")
    return Convergence(found.verdict + guess, found)

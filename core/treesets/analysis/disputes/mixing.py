"""Whether a chain changes its answer too seldom for the shares of a dispute to mean much.

Runs that seldom change cannot differ beyond chance, however far apart they are. Such a dispute does
not get the cause `runs`, and must not pass for one that the runs agree on.
"""

import numpy as np

from treesets.analysis.chains import chain_evidence
from treesets.analysis.convergence.chance import compare_runs
from treesets.analysis.convergence.suspect_splits import slow_splits
from treesets.analysis.convergence.wording import WIDE_GAP
from treesets.analysis.disputes.question import Question
from treesets.analysis.disputes.sentences import the_extremes


def slow_mixing(question: Question, runs: dict[str, np.ndarray]) -> str:
    """A sentence on the slow split that differs most between the runs, or the halves of one run.

    Empty if none differs widely, or if the trees are no chain.
    """
    trees = question.reference.trees
    chains = chain_evidence(trees)
    if question.absent.any() or not all(chain.is_chain for chain in chains.values()):
        return ""
    if len(chains) == 1 and len(trees) > 1:
        first, second = np.array_split(np.arange(len(trees)), 2)
        runs = {"the first half": first, "the second half": second}
    if not runs or np.ptp(trees.weights):
        return ""
    found = compare_runs(question.votes.has.T, list(runs.values()))
    gaps = found.gaps * slow_splits(found, list(runs.values()))
    if gaps.max() <= WIDE_GAP:
        return ""
    shares = dict(zip(runs, found.frequencies[:, gaps.argmax()].tolist(), strict=True))
    return (
        "The shares are rough, since the chain seldom changes here: one branch is in "
        f"{the_extremes(shares)}."
    )

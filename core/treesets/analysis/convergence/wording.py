"""A diagnosis in sentences. Only the owner of a chain is told to sample for longer."""

from typing import TYPE_CHECKING

import numpy as np

from treesets.analysis.convergence.suspect_splits import SuspectSplit
from treesets.runtime.errors import counted, listing, percent

if TYPE_CHECKING:
    from treesets.analysis.convergence.results import Diagnosis

GOOD_ASDSF = 0.01
FAIR_ASDSF = 0.05
GOOD_ESS = 200
WIDE_GAP = 0.2  # runs that differ so much over a split agree on average at best


def verdict(found: "Diagnosis") -> str:
    if not any(chain.trace.any() for chain in found.chains):
        doubt = ": either the data leave no doubt or the sampler is stuck" if found.is_chain else ""
        return f"Every tree is the same{doubt}."
    if found.asdsf is None:
        return (
            f"No {found.noun} reaches a frequency of {found.frequencies.minimum:g}, so there is "
            "nothing to agree on."
        )
    if found.is_chain:
        return _of_chains(found, found.asdsf)
    comparison = _of_other_sets(found, found.asdsf)
    if len(found.chains) > 1:
        return comparison
    stated = found.chains[0].evidence.stated
    kind = "This is not an MCMC chain" if stated else "This does not look like an MCMC chain"
    return f"{kind}, so there is no convergence to judge. {comparison}"


def assumption(found: "Diagnosis") -> str:
    """What each run was taken for and why, and how to overrule a guess."""
    kinds: dict[tuple[bool, str], list[str]] = {}
    for chain in found.chains:
        kinds.setdefault((chain.evidence.is_chain, chain.evidence.reason), []).append(chain.name)
    sentences = []
    for (is_chain, reason), names in kinds.items():
        who = listing(names, 3) if len(kinds) > 1 or len(names) == 1 else "The runs"
        was, what = ("was", "an MCMC chain") if len(names) == 1 else ("were", "MCMC chains")
        sentences.append(f"{who} {was} {'' if is_chain else 'not '}taken for {what}: {reason}.")
    if not all(chain.evidence.stated for chain in found.chains):
        sentences.append(f"If that is wrong, use --{'no-' if found.is_chain else ''}chain.")
    return " ".join(sentences)


def frequencies_of(found: "Diagnosis", split: SuspectSplit) -> str:
    """Its highest and its lowest: '100% of run1.t and 0% of run2.t'."""
    order = np.argsort(split.frequencies, kind="stable")
    alone = len(found.chains) == 1
    names = [f"the {name.lower()}" if alone else name for name in found.compared]
    return " and ".join(
        f"{percent(split.frequencies[run])} of {names[run]}" for run in order[[-1, 0]]
    )


def about_split(found: "Diagnosis", split: SuspectSplit) -> str:
    if split.beyond_chance:
        return f"In {frequencies_of(found, split)}, which is beyond chance."
    return f"In {frequencies_of(found, split)}; it seldom changes (ESS {min(split.ess):.0f})."


def _who(found: "Diagnosis") -> str:
    if len(found.chains) == 1:
        return f"The two halves of the {'run' if found.is_chain else 'file'}"
    other_kind = any(c.evidence.stated and not c.evidence.is_chain for c in found.chains)
    return "The files" if other_kind else "The runs"


def _beyond_chance(found: "Diagnosis", asdsf: float) -> str:
    count, worst = int(found.comparison.beyond_chance.sum()), found.worst[0]
    average = f", although the ASDSF is only {asdsf:.4f}"
    if asdsf > GOOD_ASDSF:
        average = f" (ASDSF {asdsf:.3f})"
    return (
        f"{_who(found)} disagree beyond chance over {counted(count, found.noun)}{average}: "
        f"the {found.noun} ({worst.name}) is in {frequencies_of(found, worst)}."
    )


def _agreement(found: "Diagnosis", asdsf: float) -> str:
    closely = "well" if found.comparison.gaps.max() <= WIDE_GAP else "on average"
    closely = closely if asdsf <= GOOD_ASDSF else "only roughly"
    return f"{_who(found)} agree {closely} (ASDSF {asdsf:.4f})"


def _of_chains(found: "Diagnosis", asdsf: float) -> str:
    alone, burn_in = len(found.chains) == 1, found.burn_in
    advice = "sample for longer"
    if asdsf > FAIR_ASDSF or found.comparison.beyond_chance.any():
        advice = "discard more burn-in or sample for longer"
    if burn_in:
        advice = f"first drop the burn-in, with --burnin {burn_in.option}"
    if found.comparison.beyond_chance.any():
        return f"{_beyond_chance(found, asdsf)} {advice[0].upper()}{advice[1:]}."
    if asdsf > FAIR_ASDSF:
        ess = "" if (least := found.least_ess) is None else f", at an ESS of {int(least):,}"
        return f"{_who(found)} disagree (ASDSF {asdsf:.3f}{ess}): {advice}."
    agreement, link = _agreement(found, asdsf), "but" if asdsf <= GOOD_ASDSF else "and"
    if (least := found.least_ess) is not None and least < GOOD_ESS:
        ess = f"the {'ESS' if alone else 'lowest ESS'} is {int(least)}, under {GOOD_ESS}"
        return f"{agreement}, {link} {ess}: {advice}."
    if found.worst:
        slow = found.worst[0]
        ess = f"the {found.noun} ({slow.name}) has an ESS of only {min(slow.ess):.0f}"
        return f"{agreement}, {link} {ess}: {advice}."
    if asdsf > GOOD_ASDSF:
        return f"{agreement}: {advice}{'' if burn_in else f' to bring it under {GOOD_ASDSF}'}."
    if burn_in:
        return f"{agreement}, but {burn_in.sentence}"
    if least is None or any(chain.ess is None for chain in found.chains):
        return f"{agreement}, but there is no ESS for {'it' if alone else 'some'}."
    if alone:
        return f"{agreement} and the ESS is {int(least):,}, but only a second run can confirm it."
    return (
        f"{agreement}, no {found.noun} differs beyond chance, and every ESS is at least "
        f"{GOOD_ESS}: no sign of trouble."
    )


def _of_other_sets(found: "Diagnosis", asdsf: float) -> str:
    who = _who(found)
    if found.comparison.beyond_chance.any():
        return _beyond_chance(found, asdsf)
    if found.weighted:
        how = _agreement(found, asdsf)
        how = how if asdsf <= FAIR_ASDSF else f"{who} disagree (ASDSF {asdsf:.3f})"
        return f"{how}. Weights do not tell how many trees were sampled, so chance is not judged."
    if found.worst:
        slow = found.worst[0]
        return (
            f"{who} have an ASDSF of {asdsf:.4f}, but similar trees come in stretches, so the "
            f"order matters: the {found.noun} ({slow.name}) is in {frequencies_of(found, slow)}."
        )
    if asdsf > GOOD_ASDSF:
        return (
            f"{who} differ (ASDSF {asdsf:.4f}), but over no {found.noun} by more than chance "
            f"allows for {counted(len(found.trees), 'tree')}."
        )
    ending = "" if len(found.chains) == 1 else ": no sign of trouble"
    return f"{_agreement(found, asdsf)}, and no {found.noun} differs beyond chance{ending}."

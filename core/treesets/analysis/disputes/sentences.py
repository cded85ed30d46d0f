"""Disputes in words. Every percentage is a count of trees that a reader could repeat."""

from collections.abc import Sequence

import numpy as np

from treesets.analysis.disputes.attachments import Attachments, Wandering
from treesets.analysis.disputes.question import Question
from treesets.analysis.disputes.reference import Reference
from treesets.analysis.group_names import Phrase, joined
from treesets.runtime.errors import counted, percent

_NUMBERS = {2: "two", 3: "three", 4: "four"}
_MOST_PLACES = 3
_MOST_LINKS = 4
_SETTLED = 0.25  # a wanderer has no home if its commonest place is rarer
# One taxon that moves is easier to follow than half of the tree. So a far smaller group becomes the
# subject of a sentence, if the two places that this names are nearly the commonest.
_FAR_SMALLER, _NEARLY = 4, 0.75
_WORTH_SAYING = 0.05


def mover_of(sides: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """The group whose place is in question, for splits that all conflict."""
    mover = sides[0] & sides[1]
    if len(sides) > 2 and shares[2] >= _NEARLY * shares[1]:
        other = sides[0] & sides[2]
        mover = other if _FAR_SMALLER * other.sum() < mover.sum() else mover
    return np.asarray(mover)


def rival_splits(reference: Reference, sides: np.ndarray, shares: np.ndarray, trees: str) -> Phrase:
    """'A is with B in 55% of the trees and with C in 44%', for splits that all conflict."""

    def name(group: np.ndarray) -> Phrase:
        return reference.name(group, in_sentence=True)

    mover = mover_of(sides, shares)
    holding = (sides | ~mover).all(axis=1)
    places = [
        "with " + name(sides[split] & ~mover) + f" in {percent(shares[split])}"
        for split in np.flatnonzero(holding)
    ]
    places[0] += f" of {trees}"
    sentence = name(mover) + " is " + joined(places)
    for split in np.flatnonzero(~holding):
        one, other = sides[split] & sides[0], sides[split] & ~sides[0]
        sentence += "; " + name(one) + " is with " + name(other) + f" in {percent(shares[split])}"
    return sentence


def the_question(question: Question, rivals: list[int], min_frequency: float) -> Phrase:
    reference, sides, trees = question.reference, question.sides, the_trees(question.absent)
    if len(sides) > 1:
        sentence = rival_splits(reference, sides[rivals], question.frequencies[rivals], trees)
    else:
        sentence = reference.name(sides[0], in_sentence=True) + (
            f" is {a_group(reference)} in {percent(question.frequencies[0])} of {trees}, "
            f"and no rival reaches {percent(min_frequency)}"
        )
    if question.unresolved > 0:
        sentence += f"; {percent(question.unresolved)} leave this unresolved"
    if question.is_tangle:
        sentence = f"In a tangle of {len(question.pieces):,} groups, " + sentence
    return sentence + "."


def the_trees(absent: np.ndarray) -> str:
    """Those that a share is of."""
    if not absent.any():
        return "the trees"
    return f"the {counted(int((~absent).sum()), 'tree')} that can tell"


def a_group(reference: Reference) -> str:
    return "a clade" if reference.rooted else "a group"


def how_attached(found: Attachments, place: np.ndarray) -> str:
    return "with " if (found.tips == place).all(axis=1).any() else "sister to "


def the_places(reference: Reference, wandering: Wandering, trees: str = "the trees") -> Phrase:
    """Where the wanderers go. Of several, each gets only its commonest place."""
    clauses, alone = [], len(wandering.attachments) == 1
    for found in wandering.attachments:
        wanderer = reference.name(found.wanderer, in_sentence=True)
        shares = found.shares[found.shares >= _WORTH_SAYING][: _MOST_PLACES if alone else 1]
        places = []
        for place, share in zip(found.places, shares, strict=False):
            name = reference.name(place, wandering.left_out, in_sentence=True)
            places.append(how_attached(found, place) + name + f" in {percent(share)}")
        if not places:
            clauses.append(wanderer + f" is in no one place in {percent(_WORTH_SAYING)} of {trees}")
            continue
        if not clauses:
            places[0] += f" of {trees}"
        if alone and (elsewhere := 1 - shares.sum()) >= _WORTH_SAYING:
            where = "elsewhere or unresolved" if reference.polytomous.any() else "elsewhere"
            places.append(Phrase() + f"{where} in {percent(elsewhere)}")
        verb = " has no settled place: it is " if alone and shares[0] < _SETTLED else " is "
        clauses.append(wanderer + verb + joined(places))
    if alone:
        return clauses[0] + "."
    return (
        f"{counted(int(wandering.left_out.sum()), 'taxon', 'taxa')} wander: "
        + joined(clauses, ", and ")
        + "."
    )


def the_gain(reference: Reference, sides: np.ndarray, wandering: Wandering) -> Phrase:
    """What the support becomes without the wanderers, and how that was checked."""
    relief, split = wandering.relief, wandering.splits[0]
    names = joined([reference.name(group, in_sentence=True) for group in relief.groups])
    group = reference.name(sides[split] & ~wandering.left_out, wandering.left_out, in_sentence=True)
    if relief.held_out:
        chosen = "it" if wandering.left_out.sum() == 1 else "them"
        check = f"{percent(relief.after[split])} in trees that were not used to choose {chosen}"
    else:
        check = "there are too few trees to check that on others"
    sentence = "Without " + names + ", support for " + group
    sentence += f" rises from {percent(wandering.before[0])}"
    if held := [wanderer for wanderer in relief.groups if (wanderer & sides[split]).any()]:
        inside = joined([reference.name(wanderer, in_sentence=True) for wanderer in held])
        sentence += " (with " + inside + " in it)"
    sentence += f" to {percent(wandering.after[0])}"
    sentence += f" ({check})"
    if more := int((wandering.after - wandering.before >= 2 * _WORTH_SAYING)[1:].sum()):
        sentence += f", and {counted(more, 'more branch gains', 'more branches gain')}"
    return sentence + "."


def the_runs(reference: Reference, side: np.ndarray, frequencies: dict[str, float]) -> Phrase:
    return (
        "The runs differ beyond chance: "
        + reference.name(side, in_sentence=True)
        + f" is {a_group(reference)} in {the_extremes(frequencies)}."
    )


def the_extremes(frequencies: dict[str, float]) -> str:
    """Of those in each run: '90% of run1.t and 10% of run2.t'."""
    runs = (pick(frequencies, key=frequencies.__getitem__) for pick in (max, min))
    return " and ".join(f"{percent(frequencies[run])} of {run}" for run in runs)


def the_spread(question: Question) -> Phrase:
    """How well a short list covers the trees. Empty where the question has already said it."""
    if len(question.sides) <= (_MOST_PLACES if question.is_simple else 1):
        return Phrase()
    if not question.is_simple and not question.is_tangle:
        rare = question.shares.sum() - question.shares[question.leading].sum()
        return Phrase() + f"Another {percent(rare)} have rarer arrangements."
    shares = question.shares[question.shown if question.is_simple else question.leading]
    count, groups = _NUMBERS[len(shares)], f"{len(question.pieces):,} groups"
    held = f"hold {percent(shares.sum())} of {the_trees(question.absent)}."
    if question.is_simple:
        return Phrase() + f"{count.capitalize()} arrangements of {groups} {held}"
    return Phrase() + f"No short list covers the whole: its {count} commonest arrangements {held}"


def the_links(linked: tuple[int, ...]) -> Phrase:
    if not linked:
        return Phrase()
    if len(linked) > _MOST_LINKS:
        return Phrase() + f"Its answers go with those of {len(linked):,} other disputes."
    return Phrase() + f"Its answers go with those of {disputes_numbered(linked)}."


def disputes_numbered(numbers: Sequence[object]) -> str:
    """'dispute 2', 'disputes 2, 3 and 5'."""
    listed = joined([Phrase() + str(number) for number in numbers])
    return f"dispute {listed}" if len(numbers) == 1 else f"disputes {listed}"

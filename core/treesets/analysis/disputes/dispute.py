"""One dispute: its alternatives, its cause, and how to tell and show it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from treesets.analysis.disputes import sentences
from treesets.analysis.disputes.attachments import Wandering, trace_wanderers
from treesets.analysis.disputes.mixing import slow_mixing
from treesets.analysis.disputes.question import ABSENT, Alternative, Question
from treesets.analysis.disputes.sketches import Sketch, sketch_question, sketch_wanderer
from treesets.analysis.disputes.wanderers import Relief
from treesets.analysis.group_names import Phrase
from treesets.runtime.notebook import Pictured, Tabular

TITLES = {
    "runs": "the runs differ",
    "wanderer": "wandering taxa",
    "rivals": "rival answers",
    "unresolved": "many answers",
}
LONE = "only rare rivals"


@dataclass(frozen=True, eq=False)
class Dispute(Pictured, Tabular):
    """One local disagreement among the trees, with its rival answers and its cause.

    For rooted trees, read clade for split. `str` makes plain text of a `Phrase`.
    """

    number: int
    """From 1, by importance. A part has the number of its dispute."""
    cause: str
    """'runs', 'wanderer', 'rivals' or 'unresolved'."""
    question: Question
    min_frequency: float
    """As given to `find_disputes`."""
    runs: dict[str, np.ndarray]
    """The trees of each run, by its name, if there are several runs to compare."""
    runs_differ: np.ndarray
    """For each split, whether the runs differ over it beyond chance."""
    relief: Relief | None = None
    linked: tuple[int, ...] = ()
    """The numbers of the disputes whose alternatives go with this one's."""
    parts: tuple["Dispute", ...] = ()
    """For a tangle: simple questions among its more evenly contested splits."""
    letter: str = ""
    """That of a part."""
    follows: int | None = None
    """The number of an earlier dispute that has the same wanderers, and shows their places."""
    only_burn_in: bool = False
    """Whether none of its splits is contested once the burn-in is dropped."""

    def __repr__(self) -> str:
        return f"<Dispute {self.label} ({self.cause}): {self.sentence}>"

    @property
    def label(self) -> str:
        """'3', or '3a' for a part."""
        return f"{self.number}{self.letter}"

    @property
    def title(self) -> str:
        """The cause in a few words."""
        lone = self.cause == "unresolved" and len(self.question.sides) == 1
        return LONE if lone else TITLES[self.cause]

    @property
    def alternatives(self) -> tuple[Alternative, ...]:
        """All of them, the commonest first. Their shares and `unresolved` add up to 1."""
        return self.question.alternatives

    @property
    def choices(self) -> np.ndarray:
        """For each tree, its index in `alternatives`, or `UNRESOLVED` (-1), or `ABSENT` (-2)."""
        return self.question.choices

    @property
    def silent(self) -> np.ndarray:
        """For each tree, whether it lacks the taxa to have any answer that the sketches show."""
        return self.question.absent

    @property
    def unresolved(self) -> float:
        """The share of the trees that take no side, because they have a polytomy here."""
        return self.question.unresolved

    @cached_property
    def splits(self) -> tuple[tuple[str, ...], ...]:
        """The taxa of each clade, or of each split's smaller side."""
        return tuple(self._taxa(side) for side in self.question.votes.sides)

    @cached_property
    def pieces(self) -> tuple[tuple[str, ...], ...]:
        """The groups of taxa that none of the splits divides."""
        return tuple(self._taxa(piece) for piece in self.question.pieces)

    @property
    def wanderers(self) -> tuple[str, ...]:
        """Taxa whose removal raises support here. They need not be the whole cause."""
        groups = () if self.relief is None else self.relief.groups
        return tuple(name for group in groups for name in self._taxa(group))

    @cached_property
    def nodes(self) -> np.ndarray:
        """The nodes of `Disputes.consensus` whose branches are in dispute, in preorder."""
        nodes = self.question.reference.nodes_of(self.question.sides)
        return np.sort(nodes[nodes >= 0])

    @cached_property
    def run_shares(self) -> dict[str, np.ndarray]:
        """By run, the share of each alternative. Empty for a single run."""
        weights, choices, count = self.question.weights, self.choices, len(self.question.shares)
        shares = {}
        for name, run in self.runs.items():
            deciding = run[choices[run] >= 0]
            total = weights[run].sum() or 1
            shares[name] = np.bincount(choices[deciding], weights[deciding], count) / total
        return shares

    def run_frequencies(self, split: int) -> dict[str, float]:
        """By run, the frequency of one of the splits."""
        holding = self.question.patterns[:, split]
        return {name: float(shares[holding].sum()) for name, shares in self.run_shares.items()}

    @cached_property
    def wandering(self) -> Wandering | None:
        """Where the wanderers attach, and the support without them."""
        question = self.question
        if self.relief is None:
            return None
        return trace_wanderers(
            question.reference, question.sides, question.frequencies, self.relief
        )

    @cached_property
    def rivals(self) -> list[int]:
        """The indices of the `splits` that put the question in words, the commonest first."""
        return self.question.rivals(self.runs_differ if self.cause == "runs" else None)

    @cached_property
    def sentence(self) -> Phrase:
        """What the trees disagree about."""
        if self.cause != "wanderer" or self.follows or self.wandering is None:
            return sentences.the_question(self.question, self.rivals, self.min_frequency)
        return sentences.the_places(self.question.reference, self.wandering)

    @cached_property
    def reasons(self) -> tuple[Phrase, ...]:
        """Sentences that say why, where `sentence` does not."""
        question, said = self.question, []
        if self.only_burn_in:
            said.append(Phrase() + "It is a dispute only because the burn-in is still in.")
        if self.cause == "runs":
            split = next(split for split in self.rivals if self.runs_differ[split])
            frequencies = self.run_frequencies(split)
            said.append(sentences.the_runs(question.reference, question.sides[split], frequencies))
        elif not self.only_burn_in and (slow := slow_mixing(question, self.runs)):
            said.append(Phrase() + slow)
        if self.cause != "wanderer":
            said.append(sentences.the_spread(question))
        if self.wandering is not None:
            said.append(sentences.the_gain(question.reference, question.sides, self.wandering))
        if self.follows:
            said.append(Phrase() + f"The same wandering causes dispute {self.follows}.")
        else:
            said.append(sentences.the_links(self.linked))
        return tuple(sentence for sentence in said if sentence.parts)

    @cached_property
    def sketches(self) -> tuple[Sketch, ...]:
        """Small trees: the leading alternatives, the rival splits, or each wanderer's places."""
        if self.cause != "wanderer" or self.follows or self.wandering is None:
            return sketch_question(self.question, self.rivals)
        reference, left_out = self.question.reference, self.wandering.left_out
        return tuple(sketch_wanderer(reference, a, left_out) for a in self.wandering.attachments)

    def _taxa(self, group: np.ndarray) -> tuple[str, ...]:
        taxa = self.question.reference.trees.taxa
        return tuple(sorted(taxa[taxon] for taxon in np.flatnonzero(group).tolist()))

    def summary(self) -> dict[str, Any]:
        """This dispute's entry in summary.json.

        - `number` and `label` name it, and `importance` is the score that ranks it.
        - `cause`, `sentence` and `reasons` are as printed.
        - `splits` has the taxa of each clade, or of each split's smaller side, and `frequencies`
          theirs.
        - `pieces` has the `name` and `taxa` of each. The one that holds all other taxa has None.
        - `alternatives` come commonest first, with `splits` (indices into that list), `share`,
          `run_shares`, and `partial` if most of their trees leave some of the dispute unresolved.
          One with no splits holds the trees with rarer arrangements.
        - `unresolved` is a share, and `trees_that_cannot_tell` a count.
        - `wanderers` are names. `wandering` has their `attachments`, and the `gains` in support in
          all trees and in the `held_out_trees`.
        - `linked` has the numbers of linked disputes, `parts` has entries like this one, and
          `only_burn_in` says whether it goes with the burn-in.
        - Only where the taxa differ, `concordance` has the exact counts and `unequal`, and
          `allows_strays` says whether the shares are by quartets.
        """
        question, reference = self.question, self.question.reference
        alternatives = [
            {
                "splits": list(alternative.splits),
                "share": alternative.share,
                "partial": alternative.partial,
                "run_shares": {run: shares[index] for run, shares in self.run_shares.items()},
            }
            for index, alternative in enumerate(self.alternatives)
        ]
        pieces = [
            {"name": str(reference.name_rest(piece)), "taxa": None}
            if (piece & question.rest).any()
            else {"name": str(reference.name(piece)), "taxa": list(self._taxa(piece))}
            for piece in question.pieces
        ]
        return {
            "number": self.number,
            "label": self.label,
            "cause": self.cause,
            "sentence": str(self.sentence),
            "reasons": list(map(str, self.reasons)),
            "importance": question.importance,
            "splits": list(map(list, self.splits)),
            "frequencies": question.frequencies.tolist(),
            "pieces": pieces,
            "alternatives": alternatives,
            "unresolved": self.unresolved,
            "trees_that_cannot_tell": int((self.choices == ABSENT).sum()),
            "wanderers": list(self.wanderers),
            "wandering": self._wandering_summary(),
            "linked": list(self.linked),
            "only_burn_in": self.only_burn_in,
            "parts": [part.summary() for part in self.parts],
        }

    def _wandering_summary(self) -> dict[str, Any] | None:
        if (found := self.wandering) is None:
            return None
        relief = found.relief
        attachments = [
            {
                "taxa": list(self._taxa(each.wanderer)),
                "places": [
                    {"with": list(self._taxa(place)), "share": share}
                    for place, share in zip(each.places, each.shares.tolist(), strict=True)
                ],
            }
            for each in found.attachments
        ]
        gains = [
            {
                "split": split,
                "support": before,
                "support_without": after,
                "held_out_support": relief.before[split] if relief.held_out else None,
                "held_out_support_without": relief.after[split] if relief.held_out else None,
            }
            for split, before, after in zip(
                found.splits.tolist(), found.before, found.after, strict=True
            )
        ]
        held_out = relief.trees if relief.held_out else 0
        return {"attachments": attachments, "gains": gains, "held_out_trees": held_out}

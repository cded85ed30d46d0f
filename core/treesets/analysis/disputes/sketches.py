"""The small trees that show a dispute. Their tips are groups of taxa."""

from dataclasses import dataclass, replace

import numpy as np

from treesets.analysis.disputes.attachments import Attachments, nested
from treesets.analysis.disputes.question import Question, distinct_rows, divided
from treesets.analysis.disputes.reference import Reference
from treesets.analysis.group_names import Phrase
from treesets.trees.clades import clade_masks
from treesets.trees.tree import Tree

_MOST_TIPS = 12
_MOST_TIPS_ALONE = 16  # for the tree of a wanderer, which has no rivals beside it


@dataclass(frozen=True, eq=False)
class Sketch:
    tree: Tree
    """Its `support` is the share of the trees that have the wanderer on a branch, or NaN."""
    names: tuple[Phrase, ...]
    """Beside `tree.taxa`."""
    holders: np.ndarray
    """bool, a row of trees: those that it shows. A wanderer has a row for each of `places`."""
    share: float | None = None
    alternative: int | None = None
    """The index of the alternative that it shows. Without one, it shows a split or a wanderer."""
    wanderer: Phrase | None = None
    places: tuple[int, ...] = ()
    """The nodes whose branches the wanderer is on, the commonest first."""


def sketch_question(question: Question, rivals: list[int]) -> tuple[Sketch, ...]:
    """The leading alternatives if they say enough in little room, and else the rival splits."""
    if len(question.sides) == 1:
        return ()
    if question.is_simple:
        shown = question.shown
        patterns = question.patterns[shown]
        used = patterns.any(axis=0)
        if len(divided(question.reference, question.sides[used])) > _MOST_TIPS:
            used &= ~patterns.all(axis=0)
        tips = divided(question.reference, question.sides[used])
        if len(tips) <= _MOST_TIPS:
            return tuple(
                Sketch(
                    *_of_splits(question, tips, pattern & used),
                    (question.choices == index)[None],
                    question.shares[index],
                    index,
                )
                for index, pattern in zip(shown.tolist(), patterns, strict=True)
            )
    tips = divided(question.reference, question.sides[rivals])
    return tuple(
        Sketch(
            *_of_splits(question, tips, np.array([split])),
            question.votes.has[None, :, split],
            question.frequencies[split],
        )
        for split in rivals
    )


def _of_splits(
    question: Question, tips: np.ndarray, splits: np.ndarray
) -> tuple[Tree, tuple[Phrase, ...]]:
    reference = question.reference
    outside = ~(tips & question.sides.any(axis=0)).any(axis=1) | (tips & question.rest).any(axis=1)
    tips = tips[np.argsort(~outside, kind="stable")]
    first = reference.name_rest if outside.any() else reference.name
    names = [first(tips[0]), *map(reference.name, tips[1:])]
    return _small_tree(tips, question.sides[splits], names)[0], tuple(names)


def sketch_wanderer(reference: Reference, found: Attachments, left_out: np.ndarray) -> Sketch:
    """The tree of the others, as far as the wanderer visits it."""
    others = reference.present & ~left_out
    for count in range(len(found.places), -1, -1):
        places = found.places[:count]
        tips, clades = _around(reference, found, places, others, whole=True)
        if len(tips) > _MOST_TIPS_ALONE:
            tips, clades = _around(reference, found, places, others, whole=False)
        if len(tips) <= _MOST_TIPS_ALONE:
            break
    names = [reference.name(tip, left_out) for tip in tips]
    for row, tip in enumerate(tips):
        if not (clades & tip).any() and not (found.tips == tip).all(axis=1).any():
            names[row] = reference.name_rest(tip, left_out)
    tree, below = _small_tree(tips, clades, names)
    nodes = [int((below == place).all(axis=1).argmax()) for place in places]
    shares = np.full(len(tree), np.nan)
    shares[nodes] = found.shares[: len(nodes)]
    return Sketch(
        replace(tree, support=shares),
        tuple(names),
        found.holders[: len(nodes)],
        wanderer=reference.name(found.wanderer),
        places=tuple(nodes),
    )


def _around(
    reference: Reference, found: Attachments, places: np.ndarray, others: np.ndarray, whole: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Tips and clades that show the places: `whole` with each clade between them, or without."""
    visited = places.any(axis=0)
    between = (found.clades & visited).any(axis=1) & (~found.clades & visited).any(axis=1)
    holding = found.clades[~(~found.clades & visited).any(axis=1)][-1:]
    clades = np.vstack([places, holding, found.clades[between & whole]])
    tips = divided(reference, clades, others)
    divides_a_tip = ((found.clades @ tips.T) & (~found.clades @ tips.T)).any(axis=1)
    return tips, np.vstack([clades, found.clades[~divides_a_tip]])


def _small_tree(
    tips: np.ndarray, clades: np.ndarray, names: list[Phrase]
) -> tuple[Tree, np.ndarray]:
    """The tree with these clades, and its nodes' taxa. The tips keep their order where they can."""
    groups = np.vstack([tips, clades, tips.any(axis=0)])
    taxon_ids = np.append(np.arange(len(tips)), np.full(len(clades) + 1, -1))
    nodes = distinct_rows(groups)[0]
    nodes = nodes[np.argsort(-groups[nodes].sum(axis=1), kind="stable")]
    groups, taxon_ids = groups[nodes], taxon_ids[nodes]
    parents = nested(groups)
    held = groups @ tips.T
    order = np.argsort(held @ np.arange(len(tips)) / held.sum(axis=1), kind="stable")
    position = np.append(np.argsort(order), -1)
    tree = Tree.from_parents(position[parents[order]], taxon_ids[order], list(map(str, names)))
    return tree, clade_masks(tree) @ tips

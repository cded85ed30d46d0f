"""Whether the numbers on a file's branches are support, and on what scale."""

from dataclasses import dataclass

import numpy as np

from treesets.io.trees.value_scanning import BRACKETED, LABEL, LAST_PART
from treesets.trees.tree_set import TreeSet

Key = str | int
"""A value's name, or one of the scanner's keys for what has none."""

OWN = "support"
SOURCES: tuple[Key, ...] = (
    OWN,
    "posterior",  # BEAST, RevBayes
    "prob",  # MrBayes
    "pp1",  # ASTRAL
    LABEL,
    LAST_PART,
    BRACKETED,  # RAxML
    "bootstrap",
    "B",  # NHX
    "confidence",  # phyloXML
    "label",  # FigTree, when it saves a tree that had labels
)
"""Where support may stand, best first."""

_ROUNDING = 1 + 1e-6  # a sum of weights can come to a hair over 1


@dataclass
class SupportEvidence:
    """What the numbers of one source have been like, in all of a file's trees so far."""

    lowest: float = np.inf
    highest: float = -np.inf
    could_number_nodes: bool = True

    def see(
        self, numbers: np.ndarray, trees: np.ndarray, sizes: np.ndarray, splits: np.ndarray
    ) -> None:
        """`trees` says whose each number is. Those trees have `sizes` nodes and `splits` splits."""
        self.lowest = min(self.lowest, numbers.min())
        self.highest = max(self.highest, numbers.max())
        # Node numbers are whole, go no higher than there are nodes, and give each its own.
        self.could_number_nodes = bool(
            self.could_number_nodes
            and (numbers <= sizes[trees]).all()
            and (numbers == np.floor(numbers)).all()
            and (np.bincount(trees)[trees] == splits[trees]).all()
            and len(np.unique(trees * (sizes.max() + 1) + numbers)) == len(numbers)
        )

    def add(self, other: "SupportEvidence") -> None:
        self.lowest, self.highest = min(self.lowest, other.lowest), max(self.highest, other.highest)
        self.could_number_nodes &= other.could_number_nodes

    def objection(self, source: Key) -> str:
        """Why these numbers are not support, if they are not."""
        if self.lowest < 0 or self.highest > 100 * _ROUNDING:
            return f"they run from {self.lowest:g} to {self.highest:g}, not from 0 to 1 or 100"
        if source in (LABEL, "label") and self.could_number_nodes and self.full_support > 1:
            return "they seem only to number the nodes"
        return ""

    @property
    def full_support(self) -> float:
        return 100.0 if self.highest > _ROUNDING else 1.0


def support_sources(evidence: dict[Key, SupportEvidence]) -> list[Key]:
    """The source that a file's support comes from, and then those that may fill its gaps.

    Two measures are never mixed. Only our own files use two places for one measure, and a program
    that writes 80.1/99 may leave a single number where it has no other.
    """
    usable = [key for key in SOURCES if key in evidence and not evidence[key].objection(key)]
    for first, second in ((OWN, LABEL), (LABEL, LAST_PART)):
        if usable[:1] == [first] and second in usable:
            return [first, second]
    return usable[:1]


def on_one_scale(trees: TreeSet) -> np.ndarray | None:
    """Among percentages, a tree with support such as 0.95 is from a program that writes shares."""
    if trees.support is None or np.fmax.reduce(trees.support) <= 0.01:
        return trees.support
    written, starts = 100 * trees.support, trees.offsets[:-1]
    fractional = np.abs(written - np.rint(written)) > 1e-9
    in_shares = (np.fmax.reduceat(written, starts) <= 1 + 1e-6) & np.logical_or.reduceat(
        fractional, starts
    )
    return np.where(np.repeat(in_shares, np.diff(trees.offsets)), written.clip(0, 1), trees.support)

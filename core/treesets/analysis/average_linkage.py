"""Average linkage (UPGMA) of a small matrix, by chains of nearest neighbours.

It makes the merges that SciPy makes, ties included, in less time than importing SciPy takes. Every
map needs it. The heatmap's larger and more varied clusterings are in `linkage.py`.
"""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False, repr=False)
class Part:
    """A branch of the dendrogram."""

    members: list[int]
    height: float = 0.0
    step: int = 0
    """When it was made, or the row of a leaf."""
    halves: tuple["Part", ...] = ()

    @property
    def rank(self) -> tuple[bool, float, int]:
        """Sorts parts from the leaves up, as SciPy numbers them."""
        return bool(self.halves), self.height, self.step


def average_linkage(matrix: np.ndarray) -> Part:
    """The part that holds everything. Only the upper triangle of the matrix is read."""
    count = len(matrix)
    apart = np.where(np.tri(count, dtype=bool), matrix.T, matrix).astype(float, "C", copy=False)
    np.fill_diagonal(apart, np.inf)
    parts = {row: Part([row], step=row) for row in range(count)}
    gone = np.zeros(count)  # infinite for a row that was merged into another
    chain: list[int] = []
    for step in range(count - 1):
        chain = chain or [next(iter(parts))]
        while True:
            row = apart[chain[-1]] + gone
            nearest = int(row.argmin())
            if len(chain) > 1 and row[chain[-2]] <= row[nearest]:
                break
            chain.append(nearest)
        first, second = sorted([chain.pop(), chain.pop()])
        halves = parts.pop(first), parts[second]
        one, other = (half.members for half in halves)
        parts[second] = Part(one + other, float(apart[first, second]), step, halves)
        summed = len(one) * apart[first] + len(other) * apart[second]
        apart[second] = apart[:, second] = summed / (len(one) + len(other))
        gone[first] = np.inf
    return parts[count - 1]

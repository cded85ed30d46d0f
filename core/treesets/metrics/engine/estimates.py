"""Estimate the distance between any two trees from their distances to a few pivot trees.

Most tree distances, or else their squares, behave as squared distances between points in many
dimensions. The pivots span some of those dimensions, and a tree's distances to them tell its place
there (Gower, 1968) and how much of it is left over. What is left over of two trees is taken to
be unrelated. A map that is fitted to such estimates is nearly the map of the true distances,
because errors that are unrelated to the layout add the same stress to any layout.
"""

import numpy as np

from treesets.metrics.engine.pairs import Pairs
from treesets.runtime.compiled import vector_kernel

_TRIAL_TREES = 1000


class Estimates(Pairs):
    """`measured` has a row for each tree and a column for each of the trees `pivots`.

    A pair with a pivot in it has its measured distance.
    """

    dtype = np.float32
    strip = 1 << 11
    tile_pairs = 1 << 20
    mirror = False

    def __init__(self, measured: np.ndarray, pivots: np.ndarray) -> None:
        self.measured, self.pivots = measured, pivots
        self.column_of = np.full(len(measured), -1)
        """For each tree its column, or -1 if it is no pivot."""
        self.column_of[pivots] = np.arange(len(pivots))
        self._unit = float(measured.max()) or 1.0  # so that single precision is safe
        self._power = min((1, 2), key=self._trial_error)
        powers = (measured / self._unit) ** self._power
        places, self.leftovers = _placed(powers, powers[pivots])
        self._places = np.ascontiguousarray(places, np.float32)

    def _trial_error(self, power: int) -> float:
        """How badly three quarters of the pivots foretell the distances to the others."""
        hidden = np.arange(len(self.pivots)) % 4 == 0
        others = np.flatnonzero(self.column_of < 0)
        others = others[:: len(others) // _TRIAL_TREES + 1]
        real = self.measured[np.r_[self.pivots[hidden], others]] / self._unit
        among = self.measured[self.pivots[~hidden]][:, ~hidden] / self._unit
        places, leftovers = _placed(real[:, ~hidden] ** power, among**power)
        sizes, few = np.square(places).sum(axis=1) + leftovers, hidden.sum()
        powers = sizes[few:, None] + sizes[:few]
        powers -= 2 * np.einsum("ik,jk->ij", places[few:], places[:few])
        return float(np.square(np.maximum(powers, 0) ** (1 / power) - real[few:, hidden]).sum())

    def gaps(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """How unlike two trees look from the pivots. It is near 0 for close neighbours."""
        out = np.empty((len(rows), len(columns)), np.float32)
        _squared_gaps(self._places[rows], self._places[columns], out)
        return out

    def fill(self, rows: np.ndarray, columns: np.ndarray, out: np.ndarray) -> None:
        powers = self.gaps(rows, columns)
        powers += np.add.outer(self.leftovers[rows], self.leftovers[columns], dtype=np.float32)
        np.multiply(powers if self._power == 1 else np.sqrt(powers), self._unit, out=out)
        self.copy_measured(rows, columns, out)
        out[rows[:, None] == columns] = 0

    def copy_measured(self, rows: np.ndarray, columns: np.ndarray, out: np.ndarray) -> None:
        """Fill in the pairs that have a pivot."""
        down, across = self.column_of[rows], self.column_of[columns]
        out[:, across >= 0] = self.measured[rows[:, None], across[across >= 0]]
        out[down >= 0] = self.measured[columns[:, None], down[down >= 0]].T


def _placed(squares: np.ndarray, among_pivots: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each row's place, and the square of its distance from the space of the pivots.

    Distances that no points could have, as after pruning pair by pair, show as negative
    eigenvalues. Axes that are no stronger than those are mostly noise, and are damped.
    """
    typical = among_pivots.mean(axis=0)

    def products(rows: np.ndarray) -> np.ndarray:
        return -0.5 * (rows - rows.mean(axis=1, keepdims=True) - typical + typical.mean())

    values, vectors = np.linalg.eigh(products(among_pivots))
    noise, real = max(-values[0], 0), values > 1e-7 * abs(values[-1])
    axes = vectors[:, real] * np.sqrt(values[real]) / (values[real] + noise)
    # Not left to BLAS, whose last digits may depend on how many threads it has.
    places = np.einsum("ij,kj->ik", products(squares), np.ascontiguousarray(axes.T))
    from_centre = squares.mean(axis=1) - typical.mean() / 2
    return places, np.maximum(from_centre - np.square(places).sum(axis=1), 0)


@vector_kernel
def _squared_gaps(rows: np.ndarray, columns: np.ndarray, out: np.ndarray) -> None:
    # Differences, since products would lose the small gaps inside an island to rounding.
    for i in range(rows.shape[0]):
        for j in range(columns.shape[0]):
            total = np.float32(0)
            for axis in range(rows.shape[1]):
                gap = rows[i, axis] - columns[j, axis]
                total += gap * gap
            out[i, j] = total

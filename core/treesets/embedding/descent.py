"""Majorization steps, sped up by momentum."""

import math
from abc import ABC, abstractmethod

import numpy as np

_WINDOW = 6
_EXACT = 1e-13


class Descent(ABC):
    """Looks ahead along its last move, and drops the momentum whenever that does not pay.

    A plain majorization step never raises the loss, so neither does `step`.
    """

    stress: float | None = None
    most_steps = 2000
    tolerance = 1e-5
    """The descent ends when `_WINDOW` steps together lower the loss by less than this share."""

    @abstractmethod
    def evaluate(self, points: np.ndarray) -> tuple[float, np.ndarray]:
        """The loss at `points`, from 0 to about 1, and the majorization step from there."""

    def restart(self, points: np.ndarray) -> None:
        loss, move = self.evaluate(points)
        self._losses: list[float] = []
        self._streak = 0
        self._next = points
        self._accept(points, loss, move)

    def step(self) -> bool:
        if self._converged():
            return False
        momentum = self._streak / (self._streak + 3)
        points = self._next + momentum * (self._next - self._last)
        loss, move = self.evaluate(points)
        self._streak += 1
        if loss > self._losses[-1] and momentum:
            points, self._streak = self._next, 0
            loss, move = self.evaluate(points)
        self._accept(points, loss, move)
        return not self._converged()

    def settled(self, points: np.ndarray, loss: float) -> None:
        """Publish a new position. By default the loss is the square of the stress."""
        self.points, self.stress = points, math.sqrt(loss)

    def _accept(self, points: np.ndarray, loss: float, move: np.ndarray) -> None:
        self._last, self._next = self._next, points + move
        self._losses.append(loss)
        self.settled(points, loss)

    def _converged(self) -> bool:
        losses = self._losses
        if losses[-1] < _EXACT or len(losses) > self.most_steps:
            return True
        return len(losses) > _WINDOW and losses[-1 - _WINDOW] < losses[-1] * (1 + self.tolerance)

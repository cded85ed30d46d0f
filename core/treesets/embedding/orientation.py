"""Which way a map faces. Distances leave that open, but a reader wants it to stay put."""

import numpy as np


def centre(points: np.ndarray, counts: np.ndarray) -> np.ndarray:
    return (points * counts).sum(axis=1, keepdims=True) / counts.sum()


def facing(points: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """Mirror centred axes so that each one's long tail is on its positive side.

    That does not depend on the order of the trees. On an axis with no longer tail, the first
    point that is off the centre goes to the negative side.
    """
    signs = np.ones((len(points), 1))
    for axis, values in enumerate(points):
        cubes = counts * values * values * values
        if abs(cubes.sum()) > 1e-3 * np.abs(cubes).sum():
            signs[axis] = np.sign(cubes.sum())
        elif values[np.argmax(np.abs(values) > 1e-3 * np.abs(values).max())] > 0:
            signs[axis] = -1
    return points * signs + 0.0  # adding zero turns -0.0 into 0.0


def aligned(points: np.ndarray, model: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """Turn, mirror and shift `points` to lie as near as they can to `model`, NaN apart."""
    known = ~np.isnan(model[0])
    ours, theirs, counts = points[:, known], model[:, known], counts[known]
    our_centre, their_centre = centre(ours, counts), centre(theirs, counts)
    covariance = np.einsum("an,bn->ab", (theirs - their_centre) * counts, ours - our_centre)
    # Where the model is flat, several turns fit equally well. The nudge picks the least one.
    nudge = 1e-9 * (np.abs(covariance).max() or 1) * np.eye(len(points))
    left, _, right = np.linalg.svd(covariance + nudge)
    return np.einsum("ab,bn->an", left @ right, points - our_centre) + their_centre

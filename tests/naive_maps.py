"""Small distance matrices, and the plain arithmetic that embeddings are held against."""

import numpy as np
from scipy.spatial.distance import pdist, squareform

import treesets
from sample_trees import related_set


def euclidean(count, dims, seed=0):
    """Points that spread most along the first axis, and their distance matrix."""
    points = np.random.default_rng(seed).standard_normal((count, dims)) * np.arange(dims, 0, -1)
    return points, squareform(pdist(points))


def islands(count=300, seed=0, metric="rf"):
    return treesets.distances(related_set(count, 30, seed, moves=8, islands=3), metric)


def naive_stress(distances, coordinates):
    real = squareform(np.asarray(distances, float), checks=False)
    return np.sqrt(np.square(pdist(coordinates) - real).sum() / np.square(real).sum())


def naive_classical(matrix, dims):
    centring = np.eye(len(matrix)) - 1 / len(matrix)
    values, vectors = np.linalg.eigh(-0.5 * centring @ np.square(matrix) @ centring)
    return (vectors * np.sqrt(np.abs(values)))[:, ::-1][:, :dims]


def naive_guttman(matrix, coordinates):
    apart = squareform(pdist(coordinates))
    ratios = np.divide(matrix, apart, out=np.zeros_like(apart), where=apart > 0)
    return (np.diag(ratios.sum(axis=1)) - ratios) @ coordinates / len(matrix)


def finished(run):
    while run.step():
        pass
    return run.result()


def shift(before, after):
    """How far points moved, as a share of the map's radius."""
    return np.sqrt(np.square(after - before).sum() / np.square(before - before.mean(axis=0)).sum())

"""Clusters of taxa, and the files with which a search can take them one at a time."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from treesets.analysis.clusters import find_clusters, numbered_by_size
from treesets.errors import TreesetsError, counted
from treesets.io.alignment import Alignment
from treesets.io.alignment_writing import plain_names, suffix_for, write_alignment
from treesets.io.output import PathLike, replacing
from treesets.metrics.matrix import Distances
from treesets.taxon_analysis.paths import has_split
from treesets.tree import Tree

CONSTRAINT = "constraint.nwk"
PIECE = re.compile(r"(cluster-[0-9]+|unclustered)\.(fasta|phy|nex)|constraint\.nwk")
"""The names of the files that `write_pieces` may write."""


@dataclass(frozen=True, eq=False)
class TaxonClusters:
    labels: np.ndarray
    """Each taxon's cluster from 1, or 0 for none. All are 1 where there are no clear clusters."""
    verdict: str
    silhouette: float | None = None

    @property
    def count(self) -> int:
        return int(self.labels.max())

    @property
    def clear(self) -> bool:
        return bool((self.labels != self.labels[0]).any())

    def broken_by(self, tree: Tree) -> list[int]:
        """The clusters that no branch of a tree on the same taxon ids sets apart."""
        return [n for n in range(1, self.count + 1) if not has_split(tree, self.labels == n)]


def cluster_taxa(distances: Distances, count: int = 0, seed: int = 0) -> TaxonClusters:
    """The clusters that the distances show or, given a `count`, so many by average linkage."""
    if not count:
        found = find_clusters(distances, seed=seed)
        return TaxonClusters(found.labels, found.verdict, found.silhouette)
    from scipy.cluster.hierarchy import fcluster, linkage
    from scipy.spatial.distance import squareform

    if not 1 <= count <= len(distances):
        raise TreesetsError(f"{len(distances):,} taxa cannot make {count:,} clusters.")
    merges = linkage(squareform(np.asarray(distances), checks=False), "average")
    merges[:, 2] = np.arange(len(merges))  # or tied heights could not be cut between
    labels = numbered_by_size(fcluster(merges, len(merges) - count + 0.5, "distance"))
    return TaxonClusters(labels, f"{counted(count, 'cluster')}, as asked")


def constraint_tree(taxa: Sequence[str], clusters: TaxonClusters) -> str:
    """Newick with a clade for each cluster and no other. Names are spelled as in the pieces."""
    names = np.array(plain_names(taxa), object)
    members = [names[clusters.labels == number] for number in range(1, clusters.count + 1)]
    clades = [f"({','.join(own)})" if len(own) > 1 else own[0] for own in members if len(own)]
    return f"({','.join([*clades, *names[clusters.labels == 0]])});"


def write_constraint(
    path: PathLike, taxa: Sequence[str], clusters: TaxonClusters, inputs: Iterable[PathLike] = ()
) -> None:
    with replacing(path, inputs) as file:
        file.write(constraint_tree(taxa, clusters) + "\n")


def piece_names(
    clusters: TaxonClusters, alignment: Alignment | None, format: str | None = None
) -> dict[str, int]:
    """The file for each cluster's alignment."""
    if alignment is None:
        return {}
    suffix, numbers = suffix_for(alignment, format), np.unique(clusters.labels).tolist()
    return {(f"cluster-{n}" if n else "unclustered") + suffix: n for n in numbers}


def write_pieces(
    folder: Path,
    taxa: Sequence[str],
    clusters: TaxonClusters,
    alignment: Alignment | None,
    format: str | None = None,
    inputs: Sequence[PathLike] = (),
) -> list[str]:
    """Write the constraint tree and each cluster's rows of an alignment of these taxa."""
    pieces = piece_names(clusters, alignment, format)
    if alignment:
        alignment = replace(alignment, taxa=tuple(plain_names(taxa)))  # numbered once for all
        for name, number in pieces.items():
            rows = np.flatnonzero(clusters.labels == number)
            write_alignment(folder / name, alignment.rows(rows), inputs)
    write_constraint(folder / CONSTRAINT, taxa, clusters, inputs)
    return [*pieces, CONSTRAINT]

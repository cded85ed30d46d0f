"""A finished taxon map, and the folder that `treesets taxa` writes."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from treesets import progress
from treesets.analysis.report_files import check_folder
from treesets.embedding.compute import Embedding, embed
from treesets.embedding.quality import Quality, assess, stress_by_dimension
from treesets.errors import TreesetsError, counted, listing
from treesets.io.alignment import Alignment
from treesets.io.alignment_writing import suffix_for
from treesets.io.output import PathLike, check_output, output_folder, replacing
from treesets.io.tables import write_table
from treesets.io.taxon_groups import TaxonGroups, read_groups
from treesets.io.write import write_trees
from treesets.metrics.export import write_matrix
from treesets.metrics.matrix import Distances
from treesets.taxon_analysis.clusters import (
    CONSTRAINT,
    PIECE,
    TaxonClusters,
    cluster_taxa,
    piece_names,
    write_pieces,
)
from treesets.taxon_analysis.evidence import Evidence, read_evidence, read_tree
from treesets.taxon_analysis.joining import neighbour_joining
from treesets.taxon_analysis.measure import Measured, measure
from treesets.taxon_analysis.paths import on_taxa
from treesets.tree import Tree, taxon_key
from treesets.views.figure import save_scene
from treesets.views.taxon_map.figure import taxon_figure

FORMAT = 1
_MOST_IN_TABLE = 2000
"""The distances of more taxa go into a .npy file."""
_OPTIONAL = ("map.pdf", "distances.tsv", "distances.npy", "tree.nwk")


@dataclass(frozen=True, eq=False)
class TaxonReport:
    evidence: Evidence
    measured: Measured
    embedding: Embedding
    clusters: TaxonClusters
    tree: Tree
    """Its taxon ids are places in `taxa`."""
    groups: TaxonGroups
    colour: str
    """'group', 'cluster' or 'none'."""
    gaps: str
    seed: int

    @property
    def taxa(self) -> list[str]:
        return self.measured.taxa

    @property
    def distances(self) -> Distances:
        return self.measured.distances

    @property
    def alignment(self) -> Alignment | None:
        return self.evidence.alignment and self.evidence.alignment.rows(self.measured.rows)

    @cached_property
    def quality(self) -> Quality:
        return judge(self.distances, self.embedding.coordinates, self.seed)

    @cached_property
    def stresses(self) -> dict[int, float]:
        return stress_by_dimension(self.distances, seed=self.seed)

    def headline(self) -> list[str]:
        broken = self.clusters.broken_by(self.tree)
        return [
            f"{counted(len(self.taxa), 'taxon', 'taxa')}, stress {self.embedding.stress:.3f}: "
            f"{self.clusters.verdict}.",
            self.quality.verdict,
            *[not_clades(broken)] * bool(broken),
        ]

    def summary(self) -> dict[str, Any]:
        """The content of summary.json."""
        alignment, clusters, measured = self.evidence.alignment, self.clusters, self.measured
        taxa, broken = np.array(self.taxa, object), clusters.broken_by(self.tree)
        mapped = {*self.taxa, *measured.without_data}
        sizes = np.bincount(clusters.labels).tolist()
        return {
            "format": FORMAT,
            "file": self.evidence.name,
            "source": self.evidence.kind,
            "taxa": len(taxa),
            "sites": alignment and alignment.sites,
            "datatype": alignment and alignment.kind,
            "metric": measured.metric,
            "gaps": alignment and self.gaps,
            "dropped_taxa": [taxon for taxon in self.evidence.taxa if taxon not in mapped],
            "taxa_without_data": list(measured.without_data),
            "saturated_pairs": measured.saturated,
            "estimated_pairs": measured.estimated,
            "embedding": self.embedding.method,
            "dims": self.embedding.coordinates.shape[1],
            "seed": self.seed,
            "stress": self.embedding.stress,
            "stress_estimated": self.embedding.estimated,
            "stress_by_dimension": {str(dims): stress for dims, stress in self.stresses.items()},
            "quality": dict(vars(self.quality)),
            "colour": self.colour,
            "tree": self.tree.name,
            "clusters": {
                "verdict": clusters.verdict,
                "clear": clusters.clear,
                "count": clusters.count,
                "sizes": sizes[1:],
                "outliers": sizes[0],
                "silhouette": clusters.silhouette,
                "groups": [
                    {"number": n, "taxa": [*taxa[clusters.labels == n]], "in_tree": n not in broken}
                    for n in range(1, clusters.count + 1)
                    if clusters.clear
                ],
            },
        }


def judge(distances: Distances, coordinates: np.ndarray, seed: int) -> Quality:
    quality = assess(distances, coordinates, seed)
    return replace(quality, verdict=quality.verdict.replace("trees", "taxa"))


def not_clades(numbers: list[int]) -> str:
    which = f"cluster{'s' * (len(numbers) > 1)} {listing(numbers)}"
    return f"No branch of the tree sets {which} apart."


def colour_for(wanted: str | None, groups: TaxonGroups, clusters: TaxonClusters | None) -> str:
    """By default the groups if there are any, and else the clusters if those are clear."""
    if wanted not in (None, "group", "cluster", "none"):
        raise TreesetsError(f"Taxa are coloured by group, cluster or none, not by '{wanted}'.")
    clear = clusters is not None and clusters.clear
    return wanted or ("group" if groups.of_taxon else "cluster" if clear else "none")


def map_taxa(
    file: PathLike,
    out: PathLike | None = None,
    *,
    metric: str | None = None,
    gaps: str | None = None,
    block: str | int | None = None,
    tree_file: PathLike | None = None,
    tree: int = 1,
    groups: PathLike | None = None,
    group_column: str | None = None,
    colour: str | None = None,
    clusters: int | None = None,
    drop: Sequence[str] = (),
    embedding: str | None = None,
    embedding_options: dict[str, Any] | None = None,
    dims: int = 2,
    seed: int = 0,
    format: str | None = None,
    pdf: bool = False,
) -> TaxonReport:
    """Do what `treesets taxa` does, with its options. Without `out`, nothing is written."""
    inputs = [path for path in (file, tree_file, groups) if path is not None]
    if out is not None:
        check_folder(out, inputs)
    if dims not in (2, 3):
        raise TreesetsError(f"A taxon map has 2 or 3 dimensions, not {dims}.")
    if groups is None and (colour == "group" or group_column):
        raise TreesetsError("Colouring by group needs a table of groups (--groups FILE).")
    evidence = read_evidence(file, block, 1 if tree_file else tree)
    own_tree = read_tree(tree_file, tree) if tree_file else evidence.tree
    _check_choices(evidence, drop, {"metric": metric, "gaps": gaps, "format": format})
    if tree != 1 and own_tree is None:
        raise TreesetsError(f"There is no tree {tree}: {evidence.name} has no trees of its taxa.")
    if own_tree:
        progress.note(f"Using your tree: {own_tree.name}.")
    grouped = read_groups(groups, evidence.taxa, group_column) if groups else TaxonGroups()
    gaps = gaps or "pairwise"
    measured = measure(evidence, metric or "p", gaps, drop)
    distances = measured.distances
    beside = tree_beside(own_tree, distances)
    found = cluster_taxa(distances, clusters or 0, seed)
    colour = colour_for(colour, grouped, found)
    placed = embed(distances, dims, seed, embedding, **(embedding_options or {}))
    report = TaxonReport(evidence, measured, placed, found, beside, grouped, colour, gaps, seed)
    if out is not None:
        write_report(report, out, inputs, format, pdf)
    return report


def tree_beside(own: Tree | None, distances: Distances) -> Tree:
    """The user's tree on the mapped taxa, or else their neighbour-joining tree."""
    taxa = distances.labels
    return on_taxa(own, taxa) if own else neighbour_joining(np.asarray(distances), taxa)


def _check_choices(
    evidence: Evidence, drop: Sequence[str], of_alignments: dict[str, str | None]
) -> None:
    check_taxa(drop, evidence.taxa)
    if evidence.alignment:
        suffix_for(evidence.alignment, of_alignments["format"])
    elif given := [f"--{option}" for option, value in of_alignments.items() if value]:
        holds = "trees" if evidence.kind == "tree" else "a distance matrix"
        raise TreesetsError(f"{given[0]} is for an alignment, and {evidence.name} holds {holds}.")


def check_taxa(names: Sequence[str], taxa: Sequence[str]) -> None:
    known = set(map(taxon_key, taxa))
    if unknown := [repr(name) for name in names if taxon_key(name) not in known]:
        raise TreesetsError(f"There is no taxon {listing(unknown)}. There are {listing(taxa, 4)}.")


def write_coordinates(
    path: PathLike,
    taxa: Sequence[str],
    coordinates: np.ndarray,
    clusters: TaxonClusters,
    groups: TaxonGroups,
    inputs: Sequence[PathLike] = (),
) -> None:
    columns: dict[str, Sequence[object]] = {
        "taxon": taxa,
        **dict(zip("xyz", coordinates.T.tolist(), strict=False)),
        "cluster": clusters.labels.tolist(),
    }
    if groups.of_taxon:
        columns["group"] = [groups.of_taxon.get(taxon_key(taxon)) for taxon in taxa]
    write_table(path, list(columns), zip(*columns.values(), strict=True), inputs)


def write_report(
    report: TaxonReport,
    out: PathLike,
    inputs: Sequence[PathLike] = (),
    format: str | None = None,
    pdf: bool = False,
) -> None:
    """Write the tables, trees and figures, and last of all summary.json, which lists them."""
    folder, taxa, clusters, alignment = Path(out), report.taxa, report.clusters, report.alignment
    figures = ["map.png", "map.svg", *["map.pdf"] * pdf]
    matrix = "distances.tsv" if len(taxa) <= _MOST_IN_TABLE else "distances.npy"
    pieces = [*piece_names(clusters, alignment, format), CONSTRAINT] * clusters.clear
    files = sorted(["coordinates.tsv", matrix, "tree.nwk", *figures, *pieces, "summary.json"])
    scene, summary = taxon_figure(report), report.summary() | {"files": files}
    output_folder(folder)
    for name in files:
        check_output(folder / name, inputs)
    stale = _earlier_files(folder, inputs).difference(files)
    coordinates = report.embedding.coordinates
    write_coordinates(
        folder / "coordinates.tsv", taxa, coordinates, clusters, report.groups, inputs
    )
    write_matrix(folder / matrix, report.distances, inputs)
    write_trees(folder / "tree.nwk", [report.tree], inputs)
    if pieces:
        write_pieces(folder, taxa, clusters, alignment, format, inputs)
    for name in figures:
        save_scene(scene, folder / name, inputs)
    with replacing(folder / "summary.json", inputs) as file:
        json.dump(summary, file, indent=2, ensure_ascii=False)
        file.write("\n")
    for name in stale:
        (folder / name).unlink(missing_ok=True)


def _earlier_files(folder: Path, inputs: Sequence[PathLike]) -> set[str]:
    """What an earlier map left here, which would pass for part of this one. Never an input."""
    try:
        names = json.loads((folder / "summary.json").read_bytes())["files"]
        ours = {name for name in names if name in _OPTIONAL or PIECE.fullmatch(name)}
    except (OSError, ValueError, LookupError, TypeError):
        return set()
    given = {Path(path).resolve() for path in inputs}
    return {name for name in ours if (folder / name).resolve() not in given}

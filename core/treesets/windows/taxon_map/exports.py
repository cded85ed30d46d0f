"""Taking what the taxon map has found to files, or into the Mesquite project."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from treesets.analysis.taxa.findings import TaxonReport
from treesets.analysis.taxa.taxon_clusters import (
    PIECE,
    search_names,
    write_constraint,
    write_pieces,
)
from treesets.io.alignments.alignment import Alignment
from treesets.io.alignments.writing import suffix_for, write_alignment
from treesets.io.output import output_folder
from treesets.io.trees.writing import write_trees
from treesets.metrics.engine.matrix_files import write_matrix
from treesets.reports.taxon_map import write_coordinates, write_report
from treesets.runtime.errors import TreesetsError, counted, listing
from treesets.trees.tree import taxon_key
from treesets.windows.framework.commands import Entry, Question, command
from treesets.windows.framework.parts import Part

if TYPE_CHECKING:
    from treesets.windows.taxon_map.view import TaxonMapView

_FORMATS = {"fasta": "FASTA", "phylip": "PHYLIP", "nexus": "NEXUS"}


def _hosted(part: "TaxonExports") -> bool:
    return part.view.hosted


class TaxonExports(Part["TaxonMapView"]):
    def _write(self, path: Path, write: Callable[[list[Path]], object]) -> None:
        """`write` is given the files that it must not replace."""
        inputs = self.view.inputs()
        self.view.jobs.run("export", lambda: write(inputs))
        warning = self.view.status  # such as of names that had to change
        self.view.say(f"Wrote {path}. {warning}" if warning else f"Wrote {path}")

    def _alignment(self) -> Alignment:
        """That of the taxa on the map."""
        rows, evidence = self.view.source.need().rows, self.view.source.evidence.need()
        if evidence.alignment is None:
            raise TreesetsError(
                f"The distances come from {evidence.name}, which gives no alignment to export."
            )
        return evidence.alignment.rows(rows)

    def _store(self, sets: dict[str, np.ndarray]) -> None:
        project, keys = self.view.project, np.array(self.view.selection.keys, object)
        known = set(map(taxon_key, project.taxa))
        if strangers := [key for mask in sets.values() for key in keys[mask] if key not in known]:
            raise TreesetsError(
                f"A taxon set can hold only the project's taxa, which lack {listing(strangers, 4)}."
            )
        self.view.emit("sets", sets=[{"name": n, "taxa": [*keys[m]]} for n, m in sets.items()])
        self.view.say(
            f"Stored {counted(len(sets), 'taxon set')}: see Taxa&Trees > List of Taxon Sets."
        )

    @command("storeClusters", "Clusters", "Store as Taxon Sets", when=_hosted)
    def _store_clusters(self, name: str = "Cluster") -> None:
        """Stores each cluster as a Mesquite taxon set, named with NAME and its number."""
        self.view.need_host("store taxon sets")
        clusters = self.view.clusters.need_clear()
        self._store({f"{name} {n}": clusters.labels == n for n in range(1, clusters.count + 1)})

    @command(
        "storeSelection",
        "Selection",
        "Store as Taxon Set...",
        when=_hosted,
        ask=Question("text", "Name of the taxon set", "Selected taxa"),
    )
    def _store_selection(self, name: str) -> None:
        """Stores the selected taxa as a Mesquite taxon set."""
        self.view.need_host("store taxon sets")
        self._store({name.strip() or "Selected taxa": self.view.selection.need()})

    @command(
        "exportClusters",
        "Clusters/Export Alignments and Constraint Tree",
        entries=lambda part: [Entry(f"{title}...", (id,)) for id, title in _FORMATS.items()],
        ask=Question("save", "Name a folder for the clusters", "clusters"),
    )
    def _export_clusters(self, format: str, folder: Path) -> None:
        """Writes each cluster's alignment (fasta, phylip or nexus) and the constraint tree."""
        alignment = self._alignment()
        clusters = self.view.clusters.need_clear()
        suffix_for(alignment, format)
        written: list[str] = []

        def write(inputs: list[Path]) -> None:
            output_folder(folder)
            written.extend(
                write_pieces(folder, alignment.taxa, clusters, alignment, format, inputs)
            )

        self._write(folder, write)
        pieces = sorted(path.name for path in folder.iterdir() if PIECE.fullmatch(path.name))
        if older := [name for name in pieces if name not in written]:
            self.view.say(f"Wrote {folder}. These are from an earlier export: {listing(older, 4)}.")

    @command(
        "exportConstraint",
        "Clusters",
        "Export Constraint Tree...",
        ask=Question("save", "Export the constraint tree", "constraint.nwk"),
    )
    def _export_constraint(self, file: Path) -> None:
        """Writes a Newick tree that has a clade for each cluster, and is otherwise unresolved."""
        clusters, taxa = self.view.clusters.need_clear(), self.view.source.need().taxa
        names = search_names(taxa, self.view.source.evidence.need().alignment)
        self._write(file, lambda inputs: write_constraint(file, names, clusters, inputs))

    @command(
        "exportAlignment",
        "Selection",
        "Export Their Alignment...",
        ask=Question(
            "save",
            "Export the alignment (.fasta, .phy or .nex)",
            lambda part: "selected" + suffix_for(part._alignment()),
        ),
    )
    def _export_alignment(self, file: Path) -> None:
        """Writes the selected taxa's rows as NEXUS (.nex), PHYLIP (.phy) or else FASTA."""
        rows = self._alignment().rows(np.flatnonzero(self.view.selection.need()))
        self._write(file, lambda inputs: write_alignment(file, rows, inputs))

    @command(
        "exportCoordinates",
        "Map/Export",
        "Coordinates...",
        ask=Question("save", "Export the coordinates", "coordinates.tsv"),
    )
    def _export_coordinates(self, file: Path) -> None:
        """Writes each taxon's place, cluster and group as a table."""
        view = self.view
        found = view.placement.need().coordinates, view.clusters.need(), view.colours.need_groups()
        taxa = view.source.need().taxa
        self._write(file, lambda inputs: write_coordinates(file, taxa, *found, inputs))

    @command(
        "exportDistances",
        "Map/Export",
        "Distances...",
        ask=Question("save", "Export the distances (.tsv, .phy or .npy)", "distances.tsv"),
    )
    def _export_distances(self, file: Path) -> None:
        """Writes the distances as a table, a PHYLIP matrix (.phy) or a NumPy array (.npy)."""
        distances = self.view.source.need().distances
        self._write(file, lambda inputs: write_matrix(file, distances, inputs))

    @command(
        "exportTree",
        "Map/Export",
        "Tree Beside the Map...",
        ask=Question("save", "Export the tree (.nwk or .nex)", "tree.nwk"),
    )
    def _export_tree(self, file: Path) -> None:
        """Writes the tree beside the map as NEXUS (.nex) or else Newick."""
        tree = self.view.beside.need()
        self._write(file, lambda inputs: write_trees(file, [tree], inputs))

    @command(
        "exportReport",
        "Map/Export",
        "Full Report...",
        ask=Question("save", "Name a folder for the report", "taxa"),
    )
    def _export_report(self, folder: Path) -> None:
        """Writes the folder that `treesets taxa` would, with the window's data and settings."""
        view = self.view
        report = TaxonReport(
            measured=view.source.need(),
            evidence=view.source.evidence.need(),
            embedding=view.placement.need(),
            clusters=view.clusters.need(),
            tree=view.beside.need(),
            groups=view.colours.need_groups(),
            colour=view.colours.shown,
            gaps=view.source.gaps,
            seed=view.placement.seed,
        )
        self._write(folder, lambda inputs: write_report(report, folder, inputs))

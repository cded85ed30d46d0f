"""Writing out what the map has found."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from treesets.io.output import check_output
from treesets.runtime.errors import TreesetsError
from treesets.windows.framework.choices import AUTOMATIC
from treesets.windows.framework.commands import Question, command
from treesets.windows.framework.parts import Part

if TYPE_CHECKING:
    from treesets.windows.map.view import MapView


class MapExports(Part["MapView"]):
    @command(
        "exportCoordinates",
        "Map/Export",
        "Coordinates...",
        ask=Question("save", "Export the coordinates", "coordinates.tsv"),
    )
    def _coordinates(self, file: Path) -> None:
        """Writes each tree's place, cluster and distance to any reference, once the map rests."""
        from treesets.reports.tree_map import write_coordinates

        view, inputs = self.view, self.view.inputs()
        check_output(file, inputs)
        coordinates, labels = view.placement.need(), view.groups.labels("cluster")
        columns = {each.column: each.distances for each in view.columns.need_references()}
        trees, columns = view.source.need(), {"cluster": labels} | columns
        view.jobs.run(
            "export", lambda: write_coordinates(file, trees, coordinates, columns, inputs)
        )
        view.say(f"Wrote {file}")

    @command(
        "exportReport",
        "Map/Export",
        "Full Report on the Map...",
        ask=Question("save", "Name a folder for the report", "map"),
    )
    def _report(self, folder: Path) -> None:
        """Writes the folder that `treesets map` would, with the window's trees and settings."""
        from treesets.analysis.map_findings import analyse
        from treesets.analysis.map_settings import COLOURS, MapSettings
        from treesets.reports.tree_map import FOLDER, write_report

        view, trees = self.view, self.view.source.need()
        metric, method, embedding = (
            view.measure.metric,
            view.summaries.method,
            view.placement.embedding,
        )
        if metric.from_host or method.from_host:
            raise TreesetsError(
                "A report needs a metric and a consensus of treesets, not Mesquite's."
            )
        inputs = view.inputs()
        FOLDER.check(folder, inputs)
        meaning, colours = view.colours.need()
        scores = view.scores.values.need("trees") if meaning == "score" else None
        with_islands = meaning == "island" or view.insights.shown == "islands"
        settings = MapSettings(
            metric=metric.id,
            metric_options=metric.options,
            method=method.id,
            method_options=method.options,
            embedding=None if embedding.id == AUTOMATIC else embedding.id,
            embedding_options=embedding.options,
            taxa=view.taxa_choice,
            dims=int(view.placement.dims),
            seed=view.placement.seed,
            islands=view.groups.threshold if with_islands else None,
            spanning_tree=view.plot.spanning,
            random=view.measure.random_count,
            all_pairs=view.pairs.all_pairs,
            colour_by=(view.columns.chosen or None) if meaning == "column" else None,
        )
        references = view.columns.reader(trees) if view.columns.files else lambda: None

        trees = view.disputes.as_judged(trees)
        chosen = view.disputes.need() if view.disputes.label else None
        if mapped := view.disputes.mapped:
            settings = replace(settings, dispute=mapped, metric="rf", metric_options={}, random=0)

        def export() -> None:
            found = analyse(trees, replace(settings, reference=references()), scores)
            report = replace(found, colour=meaning, chosen_dispute=chosen)
            write_report(report, folder, inputs, colours=None if meaning in COLOURS else colours)

        view.jobs.run("export", export)
        view.say(f"Wrote the report to {folder}")

    @command(
        "exportDiagnosis",
        "Map/Export",
        "Report on Convergence...",
        ask=Question("save", "Name a folder for the diagnosis", "diagnosis"),
    )
    def _diagnosis(self, folder: Path) -> None:
        """Writes the folder that `treesets diagnose` would."""
        from treesets.reports.convergence import write_report

        diagnosis, inputs = (
            self.view.insights.diagnosis.need("trees", "distances"),
            self.view.inputs(),
        )
        self.view.jobs.run("export", lambda: write_report(diagnosis, folder, inputs))
        self.view.say(f"Wrote the diagnosis to {folder}")

"""The odd genes in the map window: listing them, selecting them, and exporting the rest."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from treesets.analysis.odd_genes.finding import find_odd_genes
from treesets.analysis.odd_genes.results import OddGenes
from treesets.io.output import check_output
from treesets.io.trees.writing import write_trees
from treesets.runtime.errors import counted
from treesets.trees import keys
from treesets.trees.pruning import restrict
from treesets.trees.tree import taxon_key
from treesets.windows.framework.commands import Question, Setting, command
from treesets.windows.framework.findings import Finding, Work
from treesets.windows.framework.parts import Part
from treesets.windows.framework.table import Listing, ListingRow
from treesets.windows.framework.topics import Topic
from treesets.windows.tree_set.editing import edited
from treesets.windows.tree_set.exports import STORING

if TYPE_CHECKING:
    from treesets.windows.map.view import MapView

PANE = "odd"
_MENU = "Examine/Clean the Gene Trees"


class Cleaning(Part["MapView"]):
    """Each gene is judged on all its taxa, also if the map is of those that all genes share."""

    cutoff = Setting(
        "setOddCutoff",
        1.0,
        "A gene, or a taxon within it, is odd if it scores above this.",
        _MENU,
        "Cutoff...",
        limits=(0.1, 100),
        topic=Topic.ODD_CUTOFF,
    )

    def __init__(self, view: "MapView") -> None:
        super().__init__(view)
        self.found = Finding(view, Topic.ODD_GENES, (Topic.TREES, Topic.ODD_CUTOFF), self._plan)
        self._listed: tuple[OddGenes, Listing] | None = None

    def _plan(self) -> Work[OddGenes] | None:
        source, edits, cutoff = self.view.source, self.view.editing.edits, self.cutoff
        if (whole := source.loaded) is None:
            return None
        dropped = set(map(taxon_key, source.dropped))

        def work() -> OddGenes:
            trees = edited(whole, edits)
            kept = [at for at, name in enumerate(trees.taxa) if taxon_key(name) not in dropped]
            return find_odd_genes(restrict(trees, kept) if dropped else trees, cutoff)

        return work

    def notice(self, topic: Topic) -> None:
        if topic is Topic.INSIGHT and self.view.insights.shown == PANE:
            self._read_support()

    def _read_support(self) -> None:
        """Weak branches must not count against a gene, and the cleaned trees keep their support."""
        source = self.view.source
        if not source.node_values:
            source.node_values = True
            if source.files:
                self.view.announce(Topic.READING)

    def _need(self) -> OddGenes:
        self._read_support()
        self.view.source.need()
        return self.found.need("trees")

    def listing(self) -> Listing | None:
        found = self.found.get()
        if found is None:
            return None
        if self._listed is None or self._listed[0] is not found:
            self._listed = found, _listing(found)
        return self._listed[1]

    def _select(self, found: OddGenes, genes: np.ndarray) -> None:
        chosen = keys.keys_of(found.trees)[genes]
        self.view.selections.select(np.isin(self.view.source.keys, chosen))
        self.view.say(" ".join([found.verdict, *found.notes]))

    @command("selectOddGenes", _MENU, "Select the Odd Genes")
    def _select_odd(self) -> None:
        """Selects the genes that are odd as a whole."""
        found = self._need()
        self._select(found, found.odd_genes)

    @command("selectGenesWithOddTaxa", _MENU, "Select the Genes with Odd Taxa")
    def _select_holders(self) -> None:
        """Selects the genes that are sound but for some taxa."""
        found = self._need()
        self._select(found, found.odd_taxa.sum(axis=1) > 0)

    @command("showOddGene")
    def _show(self, number: str, *taxon: str) -> None:
        """Selects a tree by its number, as selectTrees does, and picks out these taxa in it."""
        self.view.run("selectTrees", [number])
        self.view.taxa.choose(taxon)

    @command(
        "exportCleanedTrees",
        _MENU,
        "Export the Cleaned Trees...",
        ask=Question("save", "Export the cleaned trees (.nex or .nwk)", "cleaned.nex"),
    )
    def _export(self, file: Path) -> None:
        """Writes the trees without the odd genes and the odd taxa, as NEXUS or Newick."""
        inputs = self.view.inputs()
        check_output(file, inputs)
        found = self._need()
        self.view.jobs.run("export", lambda: write_trees(file, found.cleaned(), inputs))
        self.view.say(f"Wrote {_what_is_left(found)} to {file}")

    @command(
        "storeCleanedTrees",
        _MENU,
        "Store the Cleaned Trees as a Tree Block",
        when=lambda part: part.view.hosted,
    )
    def _store(self) -> None:
        """Stores the trees without the odd genes and the odd taxa as a new tree block."""
        self.view.need_host(STORING)
        found = self._need()
        trees = self.view.jobs.run("export", found.cleaned)
        self.view.emit("store", trees=trees, name="Cleaned gene trees", show=False)
        self.view.say(f"Stored {_what_is_left(found)} as a tree block: Cleaned gene trees")

    @command(
        "exportOddGenes",
        _MENU,
        "Export the Report on Odd Genes...",
        ask=Question("save", "Name a folder for the report", "odd-genes"),
    )
    def _report(self, folder: Path) -> None:
        """Writes the folder that `treesets odd-genes` would."""
        from treesets.reports.odd_genes import FOLDER, write_report

        inputs = self.view.inputs()
        FOLDER.check(folder, inputs)
        found = self._need()
        self.view.jobs.run("export", lambda: write_report(found, folder, inputs))
        self.view.say(f"Wrote the report to {folder}")


def _what_is_left(found: OddGenes) -> str:
    left, tips = int((~found.odd_genes).sum()), int(found.odd_taxa.sum())
    return f"{left:,} of {len(found.trees):,} genes, less {counted(tips, 'odd tip')},"


def _listing(found: OddGenes) -> Listing:
    tree_keys = keys.keys_of(found.trees)

    def line(gene: int, score: float, taxa: list[str], reason: str) -> ListingRow:
        cells = f"{score:.1f}", found.names[gene], taxa[0] if taxa else "(whole gene)", reason
        spaced = [*cells[:2], *(cell.replace("_", " ") for cell in cells[2:])]
        click = "showOddGene", *keys.key_ranges(tree_keys[gene : gene + 1]), *taxa
        return ListingRow(spaced, click, spaced[-1])

    rows = [line(row.gene, row.score, [], row.reason) for row in found.genes() if row.odd]
    rows += [line(row.gene, row.score, [row.taxon], row.reason) for row in found.taxa() if row.odd]
    return Listing(
        " ".join([found.verdict, *found.caveats]), ("Score", "Gene", "Taxon", "Why"), rows
    )

"""Results as pandas data frames. Where a command writes a .tsv file, this is that same table."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

import numpy as np

from treesets.analysis.ages.comparison import AgeComparison
from treesets.analysis.convergence.results import Diagnosis
from treesets.analysis.disputes.dispute import Dispute
from treesets.analysis.disputes.results import Disputes
from treesets.analysis.islands import Islands
from treesets.analysis.map_report import MapReport
from treesets.analysis.odd_genes.results import OddGenes
from treesets.analysis.rogues import Rogues
from treesets.analysis.support.annotating import inner_branches
from treesets.analysis.tree_clusters import TreeClusters
from treesets.embedding.mapping import Embedding
from treesets.io.tables.writing import Table
from treesets.metrics.engine.matrix import Distances
from treesets.reports.ages import age_table
from treesets.reports.convergence import split_table, trace_table
from treesets.reports.disputes import alternative_table
from treesets.reports.odd_genes import gene_table, removal_table, taxon_table
from treesets.reports.support import branch_rows
from treesets.reports.tree_map import coordinate_table
from treesets.runtime.errors import TreesetsError, listing
from treesets.trees.columns import Columns
from treesets.trees.gathered import files_and_numbers
from treesets.trees.tree import Tree
from treesets.trees.tree_set import TreeSet


def data_frame(result: object, name: str | None) -> Any:
    """The table of that name, or else the result's first."""
    tables = next(tables for kind, tables in _TABLES.items() if isinstance(result, kind))
    if name not in (None, *tables):
        raise TreesetsError(f"This result has no table {name!r}. It has: {listing(tables)}.")
    return tables[name or next(iter(tables))](result)


def _pandas() -> Any:
    try:
        return import_module("pandas")
    except ImportError:
        raise TreesetsError(
            "to_pandas needs pandas, which treesets does not bring. Install it with "
            "`pip install pandas`."
        ) from None


def _frame(table: Table) -> Any:
    header, rows = table
    return _pandas().DataFrame(map(tuple, rows), columns=list(header))


def _of_file(table_of: Callable[[Any], Table]) -> Callable[[Any], Any]:
    return lambda result: _frame(table_of(result))


def _joined(ours: Columns, theirs: Columns, prefix: str) -> dict[str, np.ndarray]:
    """A file's own column may have the name of one of ours, and must not be lost."""
    return {**ours, **{prefix + n if n in ours else n: column for n, column in theirs.items()}}


def _trees(trees: TreeSet) -> Any:
    files, numbers = files_and_numbers(trees)
    names = np.array([trees.name(index) for index in range(len(trees))], object)
    ours = {"file": files, "tree": numbers, "name": names}
    ours |= {"weight": trees.weights, "rooted": trees.rooted}
    return _pandas().DataFrame(_joined(ours, trees.metadata, "metadata_"), copy=True)


def _branches(tree: Tree) -> Any:
    support = np.full(len(tree), np.nan) if tree.support is None else tree.support
    lengths, labels = tree.lengths.copy(), list(map(tree.label, range(len(tree))))
    nodes, base = inner_branches(tree, tree.rooted), np.flatnonzero(tree.parents == 0)
    if not tree.rooted and len(base) == 2:  # the two are one branch
        support = support.copy()
        lengths[base], support[base] = lengths[base].sum(), np.fmax(*support[base])
    ours = {"support": support, "node": np.arange(len(tree)), "length": lengths}
    columns = _joined(ours | {"label": np.array(labels, object)}, tree.values, "value_")
    return _frame((["taxa", *columns], branch_rows(tree, nodes, tree.rooted, columns)))


def _distances(distances: Distances) -> Any:
    labels = distances.labels
    return _pandas().DataFrame(np.asarray(distances), labels, labels, copy=True)


def _coordinates(embedding: Embedding) -> Any:
    dims = embedding.coordinates.shape[1]
    axes = list("xyz"[:dims]) if dims <= 3 else [f"axis_{axis + 1}" for axis in range(dims)]
    return _pandas().DataFrame(embedding.coordinates, embedding.labels or None, axes, copy=True)


def _disputes(found: Disputes) -> Any:
    keys = "number", "cause", "sentence", "importance", "unresolved", "wanderers", "linked"
    rows = (
        [*(each[key] for key in keys), len(each["splits"]), len(each["alternatives"])]
        for each in (dispute.summary() for dispute in found)
    )
    return _frame(([*keys, "splits", "alternatives"], rows))


def _alternatives(dispute: Dispute) -> Any:
    splits, runs = dispute.splits, dispute.run_shares
    rows = (
        [
            *(index + 1, each.share, each.partial),
            [splits[split] for split in each.splits],
            *(shares[index] for shares in runs.values()),
        ]
        for index, each in enumerate(dispute.alternatives)
    )
    by_run = (f"share_in_{run}" for run in runs)
    return _frame((["alternative", "share", "partial", "splits", *by_run], rows))


def _rogues(rogues: Rogues) -> Any:
    columns = {"taxon": rogues.taxa, "gain": rogues.gains, "share": rogues.shares}
    return _pandas().DataFrame(columns, copy=True)


def _groups(noun: str) -> Callable[[TreeClusters | Islands], Any]:
    return lambda found: _pandas().DataFrame({noun: found.labels}, copy=True)


_TABLES: dict[type, dict[str, Callable[[Any], Any]]] = {
    Tree: {"branches": _branches},
    TreeSet: {"trees": _trees},
    Distances: {"distances": _distances},
    Embedding: {"coordinates": _coordinates},
    MapReport: {"coordinates": _of_file(coordinate_table)},
    Disputes: {"disputes": _disputes, "alternatives": _of_file(alternative_table)},
    Dispute: {"alternatives": _alternatives},
    Rogues: {"rogues": _rogues},
    TreeClusters: {"clusters": _groups("cluster")},
    Islands: {"islands": _groups("island")},
    Diagnosis: {"splits": _of_file(split_table), "traces": _of_file(trace_table)},
    AgeComparison: {"ages": _of_file(age_table)},
    OddGenes: {
        "genes": _of_file(gene_table),
        "taxa": _of_file(taxon_table),
        "removed": _of_file(removal_table),
    },
}

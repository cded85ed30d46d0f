"""Compare selections of dated trees: each one's own summary, and a table of their clades."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from treesets.analysis.ages.flagging import flagged, straddling_sentence
from treesets.analysis.ages.two_peaks import AgePeaks
from treesets.consensus_methods.dated.ancestors import ancestors_in_blocks
from treesets.consensus_methods.dated.heights import AUTO, ages_of, clade_values
from treesets.consensus_methods.dated.traits import traits_of
from treesets.consensus_methods.summarising import consensus_of, on_shared_taxa
from treesets.io.objects.accepting import TreesLike, as_one_tree, as_trees
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError
from treesets.runtime.notebook import Pictured, Tabular
from treesets.trees.columns import Columns
from treesets.trees.splits import split_index
from treesets.trees.tree import Tree
from treesets.trees.tree_set import TreeSet

Selections = Mapping[str, Any] | Sequence[Any] | np.ndarray

POOLED = "all"
_MOST_SELECTIONS = 50  # more would be a column of scores, given by mistake


@dataclass(frozen=True, eq=False)
class DatedSelection:
    """Some of the trees of an `AgeComparison`, with their own ages."""

    name: str
    """What figures and tables call it."""
    members: np.ndarray
    """Indices of its trees."""
    share: float
    """Of the weight of all the trees."""
    tree: Tree
    """Its own dated summary, with `values`."""
    values: Columns
    """Under the names of `tree.values`, an entry for each of the comparison's `clades`. A clade
    that none of its trees has gets a `posterior` of 0, and gaps."""


@dataclass(frozen=True, eq=False)
class AgeComparison(Pictured, Tabular):
    """The result of `compare_ages`. Arrays have an entry for each of `clades`."""

    trees: TreeSet
    """Those that were compared."""
    pooled: DatedSelection
    """All the trees."""
    selections: tuple[DatedSelection, ...]
    """The peaks, or the selections that were asked for."""
    clades: tuple[np.ndarray, ...]
    """Taxon ids. First come the nodes of `pooled.tree` in order, tips too, so that clade i is its
    node i. Then come the clades that only the summary of some selection has."""
    peaks: np.ndarray
    """Two columns: the median ages of the peaks that the pooled interval straddles, or NaN."""
    follows_topology: np.ndarray
    """Whether the age has two peaks only because a nearby fork is resolved in two ways."""
    states: tuple[str, ...]
    """The names of the traits that are texts."""
    numbers: tuple[str, ...]
    """And of those that are numbers."""
    sentence: str
    """What is straddled, in words. Empty if nothing is."""

    @property
    def straddles(self) -> np.ndarray:
        """Whether each clade's pooled interval straddles two peaks.

        Returns
        -------
        numpy.ndarray
            A bool for each of `clades`.

        Examples
        --------
        >>> from treesets.io.trees.reading import parse
        >>> trees = parse(20 * "[&R] ((a:1,b:1):1,c:2); [&R] ((a:1,b:1):8,c:9);")
        >>> compare_ages(trees).straddles.tolist()
        [True, False, False, False, False]
        """
        return ~np.isnan(self.peaks[:, 0])

    def summary(self) -> dict[str, Any]:
        """What summary.json holds.

        Returns
        -------
        dict
            The root's age in each selection, and the clades that straddle two peaks, numbered
            from 1 as in ages.tsv.

        Examples
        --------
        >>> from treesets.io.trees.reading import parse
        >>> trees = parse(20 * "[&R] ((a:1,b:1):1,c:2); [&R] ((a:1,b:1):8,c:9);")
        >>> compare_ages(trees).summary()["straddling"]
        [{'clade': 1, 'peaks': [2.0, 9.0]}]
        """
        return {
            "verdict": self.sentence or None,
            "selections": [
                {
                    "name": each.name,
                    "trees": len(each.members),
                    "share": each.share,
                    "heights": ages_of(each.tree)[0],
                    "root_age": float(each.values["height_median"][0]),
                    "root_hpd": list(each.values["height_95%_HPD"][0]),
                }
                for each in (self.pooled, *self.selections)
            ],
            "straddling": [
                {"clade": clade + 1, "peaks": self.peaks[clade].tolist()}
                for clade in np.flatnonzero(self.straddles).tolist()
            ],
        }


def compare_ages(
    trees: TreesLike,
    selections: Selections | None = None,
    method: str = "majority",
    *,
    heights: str | None = None,
    tree: TreesLike = None,
    taxa: str | None = None,
    assume_dated: bool = False,
    **options: Any,
) -> AgeComparison:
    """Give each selection of dated trees its own summary, and flag intervals that pool two peaks.

    Parameters
    ----------
    trees : TreeSet or what `as_trees` takes
        Dated trees. Read them with `node_values=True` to compare their traits too.
    selections : mapping or sequence, optional
        By name, a mask or the indices of some trees. Or a label for each tree, such as its cluster
        or run, with None for a tree in no selection. By default, the two peaks if there are any.
        Peaks that cut across the selections are flagged too.
    method, heights, taxa, assume_dated, **options
        As for `consensus`. By default nodes stand at their medians, or at common ancestor heights
        if those would make a branch negative.
    tree : Tree or what `as_trees` takes, optional
        The summary of all the trees. Each selection still gets its own, by `method`.

    Returns
    -------
    AgeComparison
        `pooled` and each of `selections` have a dated `tree`, and `values` for each of `clades`.
        `straddles` flags clades, and `sentence` says it in words.

    Examples
    --------
    >>> from treesets.io.trees.reading import parse
    >>> trees = parse(20 * "[&R] ((a:1,b:1):1,c:2); [&R] ((a:1,b:1):8,c:9);")
    >>> found = compare_ages(trees, 20 * ["young", "old"])
    >>> [(each.name, float(each.values["height"][0])) for each in found.selections]
    [('old', 9.0), ('young', 2.0)]
    """
    trees = as_trees(trees)
    tree = None if tree is None else as_one_tree(tree, "Annotating")
    if heights == "none":
        raise TreesetsError("Ages cannot be compared without heights.")
    trees = on_shared_taxa(trees, taxa)
    masks = {} if selections is None else selection_masks(trees, selections)
    settings: dict[str, Any] = {"heights": heights or AUTO, "assume_dated": assume_dated, **options}
    pooled = consensus_of(trees, np.arange(len(trees)), method, tree=tree, **settings)
    used = np.flatnonzero(trees.weights > 0)
    pooled, peaks = flagged(trees, pooled, list(masks.values()))
    members = {name: used[mask[used]] for name, mask in masks.items()}
    if selections is None and peaks.divisions:
        main = peaks.divisions[0]
        members = {"younger": used[main.younger], "older": used[main.older]}
    summaries = {POOLED: replace(pooled, name=POOLED)}
    for name, chosen in members.items():
        progress.report("Dating each selection", len(summaries), len(members) + 1)
        summaries[name] = replace(consensus_of(trees, chosen, method, **settings), name=name)
    return _tabulated(trees, {POOLED: used, **members}, summaries, peaks)


def selection_masks(trees: TreeSet, selections: Selections) -> dict[str, np.ndarray]:
    if not isinstance(selections, Mapping):
        labels = selections.tolist() if isinstance(selections, np.ndarray) else list(selections)
        if len(labels) != len(trees) or any(np.ndim(label) for label in labels):
            raise TreesetsError(
                f"Give one label for each of the {len(trees):,} trees, or a dictionary of masks."
            )
        kinds = {label for label in labels if label is not None and label == label}
        ordered = sorted(kinds, key=lambda label: (isinstance(label, str), label))
        column = np.array(labels, object)
        selections = {label: column == label for label in ordered[: _MOST_SELECTIONS + 1]}
    if len(selections) > _MOST_SELECTIONS:
        raise TreesetsError(f"At most {_MOST_SELECTIONS} selections can be compared.")
    masks = {}
    for label, which in selections.items():
        name = f"{label:g}" if isinstance(label, float) else str(label)
        mask = np.zeros(len(trees), bool)
        try:
            mask[which] = True
        except IndexError:
            raise TreesetsError(
                f"The selection '{name}' is neither a mask nor indices of the {len(trees):,} trees."
            ) from None
        if not trees.weights[mask].any():
            raise TreesetsError(f"The selection '{name}' has no trees.")
        masks[f"{name} (selected)" if name == POOLED else name] = mask
    return masks


def _tabulated(
    trees: TreeSet, members: dict[str, np.ndarray], summaries: dict[str, Tree], peaks: AgePeaks
) -> AgeComparison:
    index, used, traits = split_index(trees, rooted=True), members[POOLED], traits_of(trees)[0]
    rows = {name: np.searchsorted(used, chosen) for name, chosen in members.items()}
    parts: dict[str, list[dict[str, np.ndarray]]] = {name: [] for name in members}
    clades: list[np.ndarray] = []
    medians, known = [peaks.medians], np.array([-1])
    for owner, summary in summaries.items():
        ids = index.of_nodes(summary)
        nodes = np.flatnonzero(~np.isin(ids, known) | (owner == POOLED))
        known = np.append(known, ids)
        clades += [summary.clade(node) for node in nodes.tolist()]
        for found in ancestors_in_blocks(trees, used, summary, nodes) if len(nodes) else ():
            for name, chosen in members.items():
                parts[name].append(
                    clade_values(found.of(rows[name]), trees.weights[chosen], traits)
                )
            if owner != POOLED:
                medians.append(peaks.straddled(found.clade_heights, trees.weights[used]))
    pooled, *selections = (
        DatedSelection(
            name,
            chosen,
            float(trees.weights[chosen].sum() / trees.weights.sum()),
            summaries[name],
            {key: np.concatenate([part[key] for part in parts[name]]) for key in parts[name][0]},
        )
        for name, chosen in members.items()
    )
    return AgeComparison(
        trees,
        pooled,
        tuple(selections),
        tuple(clades),
        np.concatenate(medians),
        np.pad(peaks.follows_topology, (0, len(clades) - len(pooled.tree))),
        tuple(trait.name for trait in traits if trait.states),
        tuple(trait.name for trait in traits if not trait.states),
        straddling_sentence(trees, pooled.tree, peaks),
    )

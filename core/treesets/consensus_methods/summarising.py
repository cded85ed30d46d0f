"""The consensus of trees, by any method of the manifest."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from treesets.consensus_methods.dated.checks import check_dated, check_heights, fitted, rooted_like
from treesets.consensus_methods.dated.heights import AUTO, HEIGHTS, dated_tree
from treesets.io.objects.accepting import TreesLike, as_one_tree, as_trees
from treesets.providers.manifest import Provider
from treesets.providers.needs import check_needs
from treesets.providers.registry import provider
from treesets.runtime import progress
from treesets.runtime.errors import ProviderError, TreesetsError
from treesets.trees.clades import split_nodes
from treesets.trees.common_taxa import (
    check_taxa_choice,
    comparable_trees,
    share_too_few,
    too_few_words,
)
from treesets.trees.dating import is_dated
from treesets.trees.guessed_roots import (
    announce_guess,
    clades_beside_metric,
    guessed_runs,
    with_rooting,
)
from treesets.trees.pruning import all_on_same_taxa, census
from treesets.trees.splits import split_index
from treesets.trees.splits.index import indexed_in
from treesets.trees.tree import Tree
from treesets.trees.tree_set import TreeSet

_ON_ALL_TAXA = "For gene trees, --method internode gives a quick summary on all the taxa."


def consensus(
    trees: TreesLike,
    method: str = "majority",
    *,
    taxa: str | None = None,
    heights: str | None = None,
    tree: TreesLike = None,
    assume_dated: bool = False,
    **options: Any,
) -> Tree:
    """One tree that summarises many, with each branch's support and its length or age.

    Parameters
    ----------
    trees : TreeSet or what `as_trees` takes
        Their weights count.
    method : str
        An id that `treesets providers` lists. The default keeps the splits of more than half of
        the trees.
    taxa : {"common", "pairwise"}, optional
        For trees that differ in their taxa, which only "internode" takes as they are. Both
        choices summarise them on the taxa that all have, because a consensus has no pairs to prune.
    heights : {"median", "mean", "ca", "none"}, optional
        Where to put the nodes of dated trees: at the median or mean age of each clade, or at the
        mean age of its common ancestor. The result's `values` then summarise the ages, and any
        node values that were read. By default a consensus of dated trees is dated without those
        values, and a method that picks one tree keeps its lengths. "none" gives mean lengths.
    tree : Tree or what `as_trees` takes, optional
        Annotate this tree, on the same taxa, in place of a method's.
    assume_dated : bool
        Take the branch lengths as times, though nothing in the trees shows that they are.
    **options
        The options of the method, such as `threshold=0.9` or `rooted=False`.

    Returns
    -------
    Tree
        Its `support` runs from 0 to 1, with an entry for each node.

    Notes
    -----
    Trees of weight 0 are ignored, and supports within 1e-10 of each other tie. Trees that lack any
    length are left out of the mean lengths. In an unrooted consensus, the two branches at a root
    count as one. With `rooted=True`, an unrooted tree is taken to be rooted as it is written.

    The ages and traits have the names that `treesets consensus --help` lists. The lengths of a
    MrBayes clock tree are divided by its `clockrate`. A sampled ancestor keeps its length of 0 only
    if it is an ancestor in enough of the trees.

    Examples
    --------
    >>> import numpy as np
    >>> import treesets
    >>> trees = treesets.read("examples/snails.run1.t", burnin=0.25)
    >>> tree = treesets.consensus(trees, "majority")
    >>> len(tree.leaves), bool(np.nanmin(tree.support) > 0.5)
    (20, True)
    >>> from treesets.io.trees.reading import parse
    >>> dated = parse("[&R] ((a:1,b:1):1,c:2); [&R] ((a:2,b:2):4,c:6); [&R] ((a:1,c:1):2,b:3);")
    >>> treesets.consensus(dated, heights="median").values["height_median"].tolist()
    [3.0, 1.5, 0.0, 0.0, 0.0]
    """
    trees = as_trees(trees)
    tree = None if tree is None else as_one_tree(tree, "Annotating")
    dating: dict[str, Any] = {"heights": heights, "tree": tree, "assume_dated": assume_dated}
    return consensus_of(trees, np.arange(len(trees)), method, taxa=taxa, **dating, **options)


def consensus_of(
    trees: TreeSet,
    chosen: Sequence[int] | np.ndarray,
    method: str = "majority",
    *,
    taxa: str | None = None,
    heights: str | None = None,
    tree: Tree | None = None,
    assume_dated: bool = False,
    **options: Any,
) -> Tree:
    """`consensus(trees[chosen])` without the copy. The result has the `taxa` of `trees`.

    `heights` may also be `AUTO`, for the default ages together with their `values`.
    """
    entry = provider("consensus", method)
    if isinstance(options.get("rooted"), bool | np.bool_):
        options["rooted"] = "yes" if options["rooted"] else "no"
    entry.settings(options)
    check_taxa_choice(taxa)
    check_heights(heights)
    indices = np.arange(len(trees), dtype=np.int64)[chosen if len(chosen) else slice(0)]
    if not len(indices):
        raise TreesetsError("A consensus needs at least one tree.")
    source = trees
    on_all_taxa = entry.differing_taxa and taxa != "common" and tree is None
    if not census(trees).same_taxa and (not on_all_taxa or heights in (*HEIGHTS, AUTO)):
        source = on_shared_taxa(_subset(trees, indices), taxa)
        indices = np.arange(len(source), dtype=np.int64)
    if tree is not None and heights is None:
        heights = AUTO
    if heights in (*HEIGHTS, AUTO):
        if options.get("rooted") == "yes" and not source.rooted.all():
            source = with_rooting(source, True)
        check_dated(source, assume_dated, ignores_root=options.get("rooted") == "no")
        if tree is None:
            tree = _by_method(source, indices, entry, options, with_lengths=False)
            tree = tree if tree.rooted else rooted_like(source, indices, _on_taxa_of(source, tree))
        summary = dated_tree(source, indices, fitted(source, tree), heights)
    elif tree is not None:
        raise TreesetsError("A given tree is annotated with heights, so those cannot be none.")
    elif heights is None and is_dated_by_default(source, entry, options, assume_dated):
        tree = _by_method(source, indices, entry, options, with_lengths=False)
        summary = dated_tree(source, indices, _on_taxa_of(source, tree), annotated=False)
    else:
        summary = _by_method(source, indices, entry, options)
    return _on_taxa_of(trees, summary)


def usual_method(trees: TreeSet) -> str:
    """For a user who asked for nothing: "majority" or, with a warning, what gene trees allow."""
    if not share_too_few(trees, rooted=False):
        return "majority"
    progress.warn(
        f"{too_few_words(trees)} That is too few for a consensus, so this is the quick summary of "
        "--method internode, with gene concordance as its support."
    )
    return "internode"


def is_dated_by_default(
    trees: TreeSet, entry: Provider, options: Mapping[str, Any], assume_dated: bool = False
) -> bool:
    """A method with a choice of `lengths` keeps it, and one that knows no root is left alone."""
    if "rooted" not in entry.options or "lengths" in entry.options or options.get("rooted") == "no":
        return False
    if assume_dated:
        check_dated(trees, assume_dated)
    return assume_dated or is_dated(trees)


def with_intervals(
    trees: TreeSet, method: str, options: Mapping[str, Any], assume_dated: bool = False
) -> dict[str, Any]:
    """What to add to the options so that a consensus which is dated anyway has its `values`."""
    dated = is_dated_by_default(trees, provider("consensus", method), options, assume_dated)
    return {"heights": AUTO} if dated else {}


def _by_method(
    trees: TreeSet,
    chosen: np.ndarray,
    entry: Provider,
    options: Mapping[str, Any],
    with_lengths: bool = True,
) -> Tree:
    function, rooted = entry.bind(options), entry.settings(options).get("rooted")
    if rooted and entry.takes == "selection" and entry.origin == "treesets":
        trees, chosen = _within_whole(trees, chosen, rooted)
    if rooted == "auto":
        announce_guess(trees)
    if entry.needs or entry.takes == "set":
        subset = _subset(trees, chosen)
        check_needs(entry, subset)
    if entry.takes == "set":
        tree = function(subset)
    elif with_lengths or entry.needs or not entry.function.startswith("treesets."):
        tree = function(trees, chosen)
    else:
        tree = function(without_lengths(trees, rooted=True), chosen)
    if not isinstance(tree, Tree):
        raise ProviderError(f"The {entry} returned {type(tree).__name__}, not a Tree.")
    return tree


def _within_whole(trees: TreeSet, chosen: np.ndarray, rooted: str) -> tuple[TreeSet, np.ndarray]:
    """The chosen trees of a slice as a selection from its set, where that spares a split index."""
    all_rooted = bool(trees.rooted.all())
    if lent := indexed_in(trees, all_rooted if rooted == "auto" else rooted == "yes"):
        whole, rows = lent
        # What the user is told of the whole set's rooting must also be true of the slice.
        alike = whole.rooted.all() == all_rooted and guessed_runs(whole) == guessed_runs(trees)
        if alike and all_on_same_taxa(whole):
            return whole, rows[chosen]
    return trees, chosen


def _subset(trees: TreeSet, chosen: np.ndarray) -> TreeSet:
    return trees if np.array_equal(chosen, np.arange(len(trees))) else trees[chosen]


def without_lengths(trees: TreeSet, rooted: bool) -> TreeSet:
    """Spares our methods a table of lengths that nobody would see. The split index is shared."""

    def strip() -> TreeSet:
        bare = replace(trees, lengths=np.broadcast_to(np.nan, trees.lengths.shape), values={})
        bare.derived(("splits", rooted), lambda: split_index(trees, rooted))
        return bare

    return trees.derived(("without lengths", rooted), strip)


def following_metric(
    trees: TreeSet, method: str, options: Mapping[str, Any], metric_is_rooted: bool
) -> dict[str, Any]:
    """The options for a consensus that goes with a map, unless they already say how to root it."""
    if "rooted" not in provider("consensus", method).options:
        return dict(options)
    if options.get("rooted", "auto") != "auto":
        return dict(options)
    return {**options, "rooted": "yes" if clades_beside_metric(trees, metric_is_rooted) else "no"}


def on_shared_taxa(trees: TreeSet, taxa: str | None) -> TreeSet:
    return comparable_trees(
        trees,
        None if taxa is None else "common",  # a consensus has no pairs to prune
        rooted=True,  # three taxa make a tree, if only a star
        remedy="Use --taxa common for the consensus on the {shared} that they all have. "
        + _ON_ALL_TAXA,
        if_too_few=f"So they have no consensus. {_ON_ALL_TAXA}",
    )


def _on_taxa_of(trees: TreeSet, tree: Tree) -> Tree:
    if tree.taxa == trees.taxa:
        return tree
    ids = np.array([*(trees.taxon_id(name) for name in tree.taxa), -1], np.int32)
    return replace(tree, taxa=trees.taxa, taxon_ids=ids[tree.taxon_ids])


def resolution(tree: Tree) -> float:
    """The share of a fully resolved tree's inner branches that this one has: 0 for a star."""
    most = len(tree.leaves) - (2 if tree.rooted else 3)
    return int(split_nodes(tree).sum()) / most if most > 0 else 1.0

"""Run every analysis of `treesets map`: from its settings to its report."""

from dataclasses import replace

import numpy as np

from treesets.analysis.automatic_colour import automatic_colour
from treesets.analysis.axis_splits import explain_axes
from treesets.analysis.burn_in import find_trails
from treesets.analysis.column_names import column_to_show
from treesets.analysis.disputes.distances import dispute_distances
from treesets.analysis.groups import Group, describe_groups
from treesets.analysis.islands import Islands, find_islands
from treesets.analysis.map_advice import against_random, disputes_for_map
from treesets.analysis.map_report import MapReport
from treesets.analysis.map_settings import MapSettings
from treesets.analysis.median_tree import median_tree
from treesets.analysis.reference_places import place_references
from treesets.analysis.references import measure_references, with_distances
from treesets.analysis.rogue_drops import (
    Drop,
    choose_drops,
    dropped_taxa,
    leading_drop,
    rogue_limit,
)
from treesets.analysis.rogues import find_rogues, without_taxa
from treesets.analysis.settled import (
    drops_to_make,
    grade_map,
    harmless_drops,
    settled_trees,
)
from treesets.analysis.tree_clusters import TreeClusters, find_clusters
from treesets.consensus_methods.genes.internode import NoSummary, method_for
from treesets.consensus_methods.summarising import consensus, following_metric
from treesets.embedding import quality
from treesets.embedding.mapping import embed
from treesets.io.tables.scores import Scores, own_scores
from treesets.metrics.budget import distances_within_budget
from treesets.metrics.engine.matrix import Distances
from treesets.metrics.engine.sampled import sampled
from treesets.providers.registry import provider
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError
from treesets.trees.common_taxa import chosen_or_forced, comparable_trees
from treesets.trees.pruning import census, restrict
from treesets.trees.random_trees import with_random_trees
from treesets.trees.tree import Tree
from treesets.trees.tree_set import TreeSet


def analyse(trees: TreeSet, settings: MapSettings, scores: Scores | None = None) -> MapReport:
    """Map the trees and run every analysis on them. Nothing is written."""
    shown_scores = scores or own_scores(trees)
    settings.check(shown_scores is not None)
    if len(trees) < 2:
        raise TreesetsError(
            f"A map needs at least 2 trees, but there {'is 1' if len(trees) else 'are none'}. "
            "To picture one tree, use `treesets draw`."
        )
    if scores and len(scores.values) != len(trees):
        raise TreesetsError(f"There are {len(scores.values):,} scores for {len(trees):,} trees.")
    taxa = chosen_or_forced(trees, settings.taxa, settings.rooted, settings.dispute is not None)
    settings = replace(settings, taxa=taxa)
    trees, dropped, drops = _pruned(trees, settings)
    references = measure_references(
        trees, settings.reference, settings.metric, settings.metric_options, settings.taxa
    )
    trees = with_distances(trees, references)
    column = column_to_show(trees.metadata, settings.colour_by, references)
    seed, rooted, comparable = settings.seed, settings.rooted, census(trees).same_taxa
    disputes = disputes_for_map(trees, seed)
    dispute = None
    if settings.dispute is not None:
        if disputes is None:
            raise TreesetsError("These trees have no disputes, so --dispute cannot map one.")
        dispute = disputes.numbered(settings.dispute)
    measured = distances_within_budget(
        with_random_trees(trees, settings.random),
        settings.metric,
        settings.metric_options,
        taxa=settings.taxa,
        client=settings.client,
        all_pairs=settings.all_pairs,
    )
    whole = measured.subset(slice(len(trees))) if settings.random else measured
    distances = dispute_distances(dispute) if dispute else whole
    summary = _summary_tree(trees, settings)
    tree, tree_title = summary or _median(trees, whole, seed)
    mapped = distances if dispute else measured
    embedding = embed(mapped, settings.dims, seed, settings.embedding, **settings.embedding_options)
    points, random_points = np.split(embedding.coordinates, [len(trees)])
    embedding = replace(embedding, coordinates=points)
    clusters = find_clusters(whole, trees, seed)
    settled = settled_trees(trees)
    islands = None if settings.islands is None else find_islands(distances, settings.islands)

    def groups(found: TreeClusters | Islands | None) -> list[Group]:
        return describe_groups(trees, whole, found.labels, rooted, seed) if found else []

    colour = settings.colour or automatic_colour(
        trees,
        lambda: clusters,
        scores_given=scores is not None,
        islands_asked=islands is not None,
        references_given=bool(references),
    )
    if dispute and not settings.colour and scores is None and islands is None:
        colour = "alternative"
    if settings.colour_by is not None:
        colour = "column"
    advised = leading_drop(settled, rooted, seed) if summary and not settings.drop_rogues else None
    return MapReport(
        settings,
        trees,
        dropped,
        shown_scores,
        colour,
        distances,
        embedding,
        grade_map(trees, distances, embedding.coordinates, seed),
        quality.stress_by_dimension(distances, seed=seed),
        find_trails(trees),
        tree,
        tree_title,
        clusters,
        groups(clusters if clusters.clear else None),
        islands,
        groups(islands),
        explain_axes(trees, embedding.coordinates, rooted, seed=seed) if comparable else None,
        find_rogues(settled, rooted, seed) if summary else None,
        drops,
        advised if advised and harmless_drops(trees, [advised], rooted) else None,
        disputes,
        dispute,
        random_points if settings.random else None,
        against_random(trees, measured) if settings.random else "",
        references=references,
        reference_points=place_references(references, points, dispute),
        column=column,
        median=None if comparable else _median(trees, whole, seed)[0] if summary else tree,
        sample=sampled(whole),
    )


def _pruned(trees: TreeSet, settings: MapSettings) -> tuple[TreeSet, tuple[str, ...], list[Drop]]:
    """The trees without the taxa named, those not shared, and then the rogues."""
    if len(census(trees).occurring) < len(trees.taxa):
        trees = restrict(trees, census(trees).occurring)
    before = trees.taxa
    trees = without_taxa(trees, settings.drop)
    trees = comparable_trees(trees, settings.taxa, rooted=settings.rooted)
    drops = []
    if (most := rogue_limit(settings.drop_rogues)) != 0:
        drops = choose_drops(settled_trees(trees), most, settings.rooted, settings.seed)
        drops, words = drops_to_make(trees, drops, most, settings.rooted)
        progress.note(words)
        trees = without_taxa(trees, dropped_taxa(drops))
    kept = set(trees.taxa)
    return trees, tuple(name for name in before if name not in kept), drops


def _median(trees: TreeSet, distances: Distances, seed: int) -> tuple[Tree, str]:
    median = median_tree(distances, np.arange(len(trees)), trees.weights, seed)
    return replace(trees[median], inner_labels={}), f"Median tree (number {trees.numbers[median]})"


def _summary_tree(trees: TreeSet, settings: MapSettings) -> tuple[Tree, str] | None:
    method = method_for(trees, settings.method)
    options = settings.method_options if method == settings.method else {}
    try:
        tree = consensus(trees, method, **following_metric(trees, method, options, settings.rooted))
    except NoSummary as error:
        progress.note(f"{error} The median tree stands in for a summary.")
        return None
    if method != settings.method:
        progress.note(
            "The trees differ in their taxa, so they have no consensus. Their internode summary "
            "stands in for it, and no splits are ranked by the axes."
        )
    return tree, provider("consensus", method).title

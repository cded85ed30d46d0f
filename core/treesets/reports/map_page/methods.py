"""The methods paragraph: what was run, in which versions, with which options, and whose it is."""

import platform
import re
from collections.abc import Iterator, Mapping
from importlib.metadata import PackageNotFoundError, version
from typing import Any

import numpy as np

from treesets.analysis.ages.comparison import AgeComparison
from treesets.analysis.convergence.results import Diagnosis
from treesets.analysis.map_report import MapReport
from treesets.analysis.rogue_drops import dropped_taxa
from treesets.consensus_methods.genes.internode import method_for
from treesets.consensus_methods.summarising import following_metric
from treesets.providers.registry import provider
from treesets.reports.map_page.citations import Citations, subjects_of
from treesets.reports.map_page.markup import Html, joined, prose, tag
from treesets.runtime.errors import counted, listing, percent
from treesets.trees.tree_set import TreeSet

_MOST_RUNS = 12
_MOST_TAXA = 50
_PROPER = re.compile("[A-Z]{2}|Robinson|Kendall|Sammon")  # titles that keep their capital


def version_of(package: str) -> str:
    try:
        return f"{package} {version(package)}"
    except PackageNotFoundError:
        return f"{package} of unknown version"


def methods(report: MapReport, diagnosis: Diagnosis | None, ages: AgeComparison | None) -> Html:
    cited = Citations()
    libraries = ", ".join(map(version_of, ("numpy", "scipy", "numba")))
    sentences = [
        f"We used {version_of('treesets')} (Python {platform.python_version()}, {libraries}) "
        f"with random seed {report.settings.seed}.",
        *_of_trees(report, cited),
        *_of_map(report, cited),
        *_of_findings(report, cited),
    ]
    if diagnosis:
        compared = "runs" if len(diagnosis.chains) > 1 else "two halves of the run"
        ess = cited.cite("Effective sample size", "Effective sample size of trees")
        sentences.append(
            f"The {compared} were compared by the average standard deviation of split frequencies "
            f"(ASDSF) over {diagnosis.noun}s that reach {percent(diagnosis.frequencies.minimum)} "
            f"in one of them, and the effective sample size (ESS) was estimated from the tree "
            f"distances{ess}."
        )
        if diagnosis.ess_trees:
            sentences.append(f"For that, {diagnosis.ess_trees} trees were compared at a time.")
    if ages:
        sentences.append("Intervals of age are 95% highest posterior density (HPD) intervals.")
    return joined(tag("p", prose(" ".join(sentences)), id="methods"), cited.listed())


def _named(
    kind: str, name: str, options: Mapping[str, Any], cited: Citations, unsaid: tuple[str, ...] = ()
) -> str:
    """A provider's title with every option's value, and its source or else its package."""
    used = provider(kind, name)
    values = used.settings(options)
    given = ", ".join(f"{key} = {value}" for key, value in values.items() if key not in unsaid)
    title = f"{used.title}{f' with {given}' if given else ''}"
    if used.origin != "treesets":
        return f"{title} (from {version_of(used.origin)})"
    if not _PROPER.match(title):
        title = title[0].lower() + title[1:]
    return title + cited.cite(*subjects_of(name))


def _taken(trees: TreeSet, run: int) -> str:
    """Which trees of a run were used, which tells its burn-in and thinning."""
    numbers, source = trees.numbers[trees.run_ids == run], trees.runs[run]
    if len(numbers) == source.total:
        return f"{'all ' if source.total > 1 else ''}{source.total:,} of {source.name}"
    steps = np.unique(np.diff(numbers))
    if len(steps) != 1 or steps[0] < 1:
        return f"{len(numbers):,} of the {source.total:,} of {source.name}"
    thinned = f" in steps of {steps[0]:,}" if steps[0] > 1 else ""
    return (
        f"trees {numbers[0]:,} to {numbers[-1]:,}{thinned} of the {source.total:,} of {source.name}"
    )


def _of_trees(report: MapReport, cited: Citations) -> Iterator[str]:
    trees, settings = report.trees, report.settings
    runs = np.unique(trees.run_ids).tolist()
    taken = [_taken(trees, run) for run in runs[:_MOST_RUNS]]
    if more := len(runs) - len(taken):
        taken.append(f"those of {counted(more, 'more file')}")
    yield f"We analysed {len(trees):,} trees of {len(trees.taxa):,} taxa: {'; '.join(taken)}."
    if np.ptp(trees.weights):
        yield "Each tree counted by its weight."
    if edits := list(dict.fromkeys(edit for run in runs for edit in trees.runs[run].edits)):
        source = cited.cite("`--copies orthologs`") if "--copies orthologs" in edits else ""
        yield f"They were first edited with {listing(edits, _MOST_TAXA)}{source}."
    rogues = dropped_taxa(list(report.drops))
    if others := [taxon for taxon in report.dropped if taxon not in rogues]:
        yield f"We pruned {counted(len(others), 'taxon', 'taxa')}: {listing(others, _MOST_TAXA)}."
    if settings.taxa == "common":
        yield "Only taxa that every tree has were kept."
    if settings.drop_rogues:
        limit = "" if settings.drop_rogues == "auto" else f", at most {settings.drop_rogues},"
        yield (
            f"Rogue taxa{limit} were pruned while that improved the consensus"
            f"{cited.cite('Choosing rogue taxa')}: {listing(rogues, _MOST_TAXA) or 'none'}."
        )


def _of_map(report: MapReport, cited: Citations) -> Iterator[str]:
    settings = report.settings
    pairwise = settings.taxa == "pairwise"
    unscaled = settings.metric_options.get("scale", "none") == "none"
    unsaid = ("scale",) if pairwise and unscaled else ()  # the pairs are scaled all the same
    metric = _named("metric", settings.metric, settings.metric_options, cited, unsaid)
    yield f"Trees were compared by the {metric}."
    if pairwise:
        yield "Each pair was pruned to its shared taxa, and its distance scaled for their number."
    if report.sample:
        yield report.sampling
        yield "Median trees were chosen among the likeliest, by their distances to a sample."
    if report.dispute:
        yield f"For the map, only the splits of dispute {report.dispute.label} were counted."
    embedding = _named("embedding", report.embedding.method, settings.embedding_options, cited)
    estimated = report.quality.estimated or report.embedding.estimated
    random = f", with {counted(settings.random, 'random tree')}," if settings.random else ""
    yield (
        f"The trees were mapped{cited.cite('The tree set map, sampled MDS, distortion')}{random} "
        f"in {int(settings.dims)} dimensions by {embedding}. The map was judged by its stress, its "
        f"Shepard diagram{cited.cite('The Shepard diagram')}, and its trustworthiness and "
        f"continuity{cited.cite('Trustworthiness and continuity')}"
        f"{', estimated on samples' if estimated else ''}."
    )
    if report.references:
        names = listing((each.name for each in report.references), _MOST_RUNS)
        yield f"Reference trees ({names}) were placed afterwards, and count in no result."


def _of_findings(report: MapReport, cited: Citations) -> Iterator[str]:
    settings, clusters = report.settings, report.clusters
    among = f" of a sample of {clusters.sampled:,} trees" if clusters.sampled else ""
    scored = "" if clusters.silhouette is None else ", and scored by their silhouettes"
    yield (
        f"Clusters were sought in the distances and splits{among}, not in the map{scored}"
        f"{cited.cite('Silhouettes') if scored else ''}."
    )
    if report.islands:
        yield (
            f"Islands{cited.cite('Islands')} are the sets of trees joined by steps of up to "
            f"{report.islands.threshold:g}."
        )
        if not report.islands.exact:
            yield "Only measured steps counted, so other pairs might join some of the islands."
    if report.median is report.tree:
        yield "The trees have no summary, so their median tree stands for them."
    else:
        method = method_for(report.trees, settings.method)
        options = settings.method_options if method == settings.method else {}
        options = following_metric(report.trees, method, options, settings.rooted)
        yield f"The summary is the {_named('consensus', method, options, cited)}."
    if (found := report.disputes) is not None and found.same_taxa:
        splits, least = "clades" if found.rooted else "splits", found.min_frequency
        yield (
            f"A dispute is a connected group of conflicting {splits}, each in {percent(least)} to "
            f"{percent(1 - least)} of the trees."
        )
    elif found is not None:
        yield (
            "A dispute is a contested branch of the internode summary, judged by the trees that "
            f"have the taxa to tell{cited.cite('Concordance, and gene trees that can tell')}."
        )
        if len(found):
            equal = cited.cite("The test of unequal rivals: lineage sorting makes them equal")
            holm = cited.cite("Holm's method, for testing many branches")
            yield (
                f"A branch's two rivals were tested for equal shares{equal}, with a correction for "
                f"the many tests{holm}."
            )
    if report.next_drop:
        yield f"Rogue taxa were sought{cited.cite('Choosing rogue taxa')}, but not pruned."

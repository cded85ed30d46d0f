"""The whole page: its sections in order, with its style, script and security policy.

To stay under 5 MB, it draws points that nearly coincide as one beyond 8,000, folds a summary tree
of over 160 taxa, and shows the 12 largest clusters and islands and 20 disputes. A few hundred more
disputes are told in words. Counts are always of all the trees.
"""

from base64 import b64encode
from collections.abc import Sequence
from hashlib import sha256
from importlib.resources import files

from treesets.analysis.ages.comparison import AgeComparison
from treesets.analysis.map_advice import ALL_DISPUTES
from treesets.analysis.map_convergence import Convergence, judge_convergence
from treesets.analysis.map_report import MapReport
from treesets.drawing import palette
from treesets.drawing.colouring import Colouring
from treesets.drawing.figures.tree_map import map_caption, map_colouring
from treesets.drawing.point_colours import by_group, by_run
from treesets.io.output import PathLike, replacing
from treesets.reports.map_page import sections
from treesets.reports.map_page.entries import Entries
from treesets.reports.map_page.map_pane import MapPane
from treesets.reports.map_page.markup import Html, Part, joined, note, prose, tag
from treesets.reports.map_page.methods import methods, version_of
from treesets.runtime import progress
from treesets.runtime.errors import counted, listing

PAGE = "report.html"
MOST_BYTES = 4_700_000
"""Entries are added until the page would pass this, which leaves a margin under 5 MB."""
_HINT = (
    " Point at one to name it. Open a cluster or a dispute to colour the points by it and see its "
    "trees."
)


def write_page(path: PathLike, page: str) -> None:
    with replacing(path, binary=True) as file:
        file.write(page.encode())


def map_page(
    report: MapReport,
    colours: Colouring | None = None,
    ages: AgeComparison | None = None,
    beside: Sequence[str] = (),
) -> str:
    """`colours` replace the map's own, and `beside` are the names of the folder's other files."""
    progress.report("Writing the report")
    trees, convergence = report.trees, judge_convergence(report)
    colours = colours or map_colouring(report)
    pane = MapPane(report, colours)
    figure = pane.figure()
    choices, views = _colour_choices(report, pane, colours)
    ending = joined(
        sections.summary_trees(report),
        sections.dates(ages) if ages else None,
        sections.fidelity(report),
        tag(
            "section",
            tag("h2", "Methods"),
            methods(report, convergence and convergence.diagnosis, ages),
        ),
        tag("footer", note(_footer(beside))),
    )
    entries = Entries(report, pane, MOST_BYTES - joined(figure, choices, views, ending).size)
    listed = _listed(report, entries)
    sources = listing((run.name for run in trees.runs), 3)
    title = f"{counted(len(trees), 'tree')} of {len(trees.taxa):,} taxa"
    how = "Each point is a tree, and similar trees lie close together."
    fixed = "The three dimensions are seen from one side." if report.settings.dims == 3 else ""
    body = joined(
        tag("header", tag("h1", title), tag("p", sources)),
        tag("section", tag("h2", "Findings"), _findings(report, convergence, ages)),
        tag(
            "section",
            tag("h2", "The map"),
            tag(
                "p",
                how,
                tag(
                    "span",
                    _HINT,
                    class_="live",
                ),
            ),
            note(map_caption(report, panels=False), fixed, *pane.left_out),
            tag("noscript", note("Scripts are off, so the map keeps its colours.")),
            tag(
                "div",
                tag("div", choices, figure, tag("div", views, *entries.keys, id="keys"), id="pane"),
                tag("div", listed, id="entries"),
                id="explorer",
            ),
        ),
        ending,
    )
    return _document(f"{title}: {sources}", body)


def _colour_choices(report: MapReport, pane: MapPane, own: Colouring) -> tuple[Html, Html]:
    """Buttons for the colourings that belong to no entry, and their keys and data."""
    offered = {own.title or "Plain": (own, "")}
    if 1 < len(report.trees.runs) <= len(palette.CATEGORIES):
        offered.setdefault("Run", (by_run(report.trees), ""))
    if report.clusters.clear:
        offered.setdefault("Cluster", (by_group(report.clusters.labels, "cluster"), "cluster"))
    if report.islands and report.islands.count > 1:
        offered.setdefault("Island", (by_group(report.islands.labels, "island"), "island"))
    buttons, views = list[Html](), list[Html]()
    for index, (title, (colours, outlines)) in enumerate(offered.items()):
        pressed = "false" if index else "true"
        buttons.append(tag("button", title, type="button", data_view=-index, aria_pressed=pressed))
        views += pane.view(-index, colours, outlines)
    choices = tag("p", "Colour by", *buttons, id="choices", class_="live")
    return choices, joined(*views)


def _listed(report: MapReport, entries: Entries) -> Html:
    clusters, islands = report.clusters, report.islands
    found = clusters.sentence("the whole trees" if report.dispute else "")
    parts: list[Part] = [entries.groups("cluster", report.cluster_groups, clusters.labels, found)]
    if islands:
        found = f"Found {islands.verdict}."
        parts.append(entries.groups("island", report.island_groups, islands.labels, found))
    if report.disputes is not None:
        parts.append(entries.disputes(report.disputes))
    return joined(*parts)


def _findings(
    report: MapReport, convergence: Convergence | None, ages: AgeComparison | None
) -> Html:
    """The command's own sentences, in which a dispute leads to its entry."""
    disputes = [report.dispute] if report.dispute else list(report.disputes or ())
    told = {f"Dispute {each.label}: {each.sentence}": each for each in disputes}
    lines = report.headline()
    if convergence:
        lines.insert(bool(report.burn_in), convergence.sentences)
    if ages and ages.sentence:
        lines.append(ages.sentence)
    items = []
    for line in lines:
        if dispute := told.get(line):
            link = tag("a", f"Dispute {dispute.label}", href=f"#dispute-{dispute.label}")
            items.append(tag("li", link, ": ", dispute.sentence))
        elif line != ALL_DISPUTES:  # which this page does itself
            items.append(tag("li", prose(line)))
    return tag("ul", *items, id="findings")


def _footer(beside: Sequence[str]) -> str:
    names = listing(sorted([*beside, "summary.json"]), 40)
    return (
        f"Made by {version_of('treesets')}. This page needs no other file and no network. It does "
        f"not hold the trees themselves, nor these files that were written beside it: {names}."
    )


def _document(title: str, body: Html) -> str:
    style, script = (
        (files(__package__) / name).read_text(encoding="utf-8") for name in ("page.css", "page.js")
    )
    policy = (
        f"default-src 'none'; img-src data:; style-src {_digest(style)}; "
        f"script-src {_digest(script)}; base-uri 'none'; form-action 'none'"
    )
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        '<meta name="referrer" content="no-referrer"><link rel="icon" href="data:,">\n'
        f"{tag('title', title)}\n<style>{style}</style></head>\n"
        f"<body>{tag('main', body)}\n<script>{script}</script></body></html>\n"
    )


def _digest(source: str) -> str:
    return f"'sha256-{b64encode(sha256(source.encode()).digest()).decode()}'"

"""The sources of the methods that a map used. The manual lists them from sources.tsv too."""

import re
from functools import cache
from importlib.resources import files

from treesets.reports.map_page.markup import Html, joined, tag

_DOI = re.compile(r" \[([^]]+)\]\((https://doi\.org/\S+)\)$")
_FIRST_WORDS = re.compile(r"(.*?) \((\d{4})\)")

_STEP = "The step of `mds`"
_SAMPLED = ("The tree set map, sampled MDS, distortion",)
_OTHER_SUBJECTS = {
    "geodesic": ("`geodesic`", "Computing `geodesic`"),
    "hipstr": ("`hipstr`, `mrhipstr`",),
    "mrhipstr": ("`hipstr`, `mrhipstr`",),
    "internode": ("`internode`", "Its search, by balanced minimum evolution"),
    "mds": (_STEP,),
    "landmark": (_STEP,),
    "mds-anchors": _SAMPLED,
    "mds-extremes": _SAMPLED,
    "mds-sampled": _SAMPLED,
}


def source_rows() -> list[list[str]]:
    """For each source: its topic, what it is for, and the citation as Markdown."""
    text = (files(__package__) / "sources.tsv").read_text(encoding="utf-8")
    return [line.split("\t") for line in text.splitlines()]


@cache
def sources() -> dict[str, list[str]]:
    """By what they are for, as Markdown."""
    found: dict[str, list[str]] = {}
    for _, subject, source in source_rows():
        found.setdefault(subject, []).append(source)
    return found


def subjects_of(provider_id: str) -> tuple[str, ...]:
    """None for a provider whose source the manual does not give."""
    own = f"`{provider_id.removesuffix('-rooted')}`"
    return _OTHER_SUBJECTS.get(provider_id, (own,) if own in sources() else ())


class Citations:
    """Gathers what a text cites."""

    def __init__(self) -> None:
        self._cited: set[str] = set()

    def cite(self, *subjects: str) -> str:
        """Authors and years in brackets, after a blank. Empty without subjects."""
        cited = [source for subject in subjects for source in sources()[subject]]
        self._cited.update(cited)
        return f" ({'; '.join(map(_author_and_year, cited))})" if cited else ""

    def listed(self) -> Html:
        return tag("ul", *(tag("li", _in_full(each)) for each in sorted(self._cited)), id="sources")


def _author_and_year(source: str) -> str:
    authors, year = _FIRST_WORDS.findall(source)[0]
    names = [author.rpartition(" ")[0] for author in authors.split(", ")]
    return f"{' and '.join(names) if len(names) < 3 else f'{names[0]} et al.'} {year}"


def _in_full(source: str) -> Html:
    words, *doi = _DOI.split(source)
    parts = [tag("i", part) if i % 2 else part for i, part in enumerate(words.split("*"))]
    return joined(*parts, *([" ", tag("a", f"doi:{doi[0]}", href=doi[1])] if doi else []))

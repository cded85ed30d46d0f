"""The colourings that the printed map and the windows have in common."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from treesets.analysis.disputes.split_holders import Holders
from treesets.analysis.references import PREFIX
from treesets.drawing import palette
from treesets.drawing.colouring import Categories, Colouring, by_category, by_value
from treesets.drawing.group_outlines import MOST_OUTLINES
from treesets.io.trees.file_lists import in_natural_order
from treesets.trees.annotation_text import spelt
from treesets.trees.columns import Columns, is_numeric
from treesets.trees.gathered import by_file
from treesets.trees.tree_set import TreeSet

CANNOT_TELL = "cannot tell"
_SILENT = 0xFFE3DCCB


def by_run(trees: TreeSet) -> Colouring:
    """A few files of one tree each are told apart as runs are."""
    if len(trees.runs) == 1 and 1 < len(trees.runs[0].parts) <= len(palette.CATEGORIES):
        files = by_file(trees)
        return by_category(files.run_ids, [run.name for run in files.runs], "File")
    return by_category(trees.run_ids, [run.name for run in trees.runs], "Run")


def by_column(name: str, columns: Columns, ramp: np.ndarray | None = None) -> Colouring:
    """Numbers go along a ramp, whose bar is plain if it is given, and texts get a colour each.

    If there are more texts than colours, the rarer ones share the last.
    """
    column = columns[name]
    title = name.replace("_", " ").replace("d", "D", 1) if name.startswith(PREFIX) else name
    if is_numeric(column):
        return by_value(column, title, ramp, plain=ramp is not None)
    texts = [None if entry is None else _as_text(entry) for entry in column]
    counts = Counter(text for text in texts if text is not None)
    room = len(palette.CATEGORIES) - (len(counts) > len(palette.CATEGORIES))
    names = sorted((text for text, _ in counts.most_common(room)), key=in_natural_order)
    groups = {None: -1} | {text: group for group, text in enumerate(names)}
    others = [f"{len(counts) - room:,} others"] if len(counts) > room else []
    found = np.array([groups.get(text, room) for text in texts])
    return by_category(found, [*names, *others], title, "no value")


def _as_text(entry: object) -> str:
    return entry if isinstance(entry, str) else spelt(entry)


def by_order(trees: TreeSet) -> Colouring:
    return by_value(trees.numbers, "Sample order", plain=True)


def by_error(errors: np.ndarray) -> Colouring:
    return by_value(errors, "Each tree's stress", palette.ramp("magma", 0.85, 0.1))


def by_group(labels: np.ndarray, noun: str) -> Colouring:
    """Clusters or islands, numbered from 1. Those past the palette's end are grey."""
    names = [str(number) for number in range(1, MOST_OUTLINES + 1)]
    groups = np.where(labels <= len(names), labels - 1, -1)
    rest = "others" if labels.max() > len(names) else "outliers"
    return by_category(groups, names, noun.capitalize(), rest)


def by_selection(
    kept: Mapping[str, tuple[np.ndarray, int]], count: int, title: str, grey: int = palette.MISSING
) -> Categories:
    """`kept` has each selection's mask and colour, by name. A tree counts for the last with it."""
    groups = np.full(count, -1)
    for group, (mask, _) in enumerate(kept.values()):
        groups[mask] = group
    colours = [colour for _, colour in kept.values()]
    return by_category(groups, list(kept), title, "others", colours=colours, grey=grey)


def by_split(
    holders: Holders, title: str, words: tuple[str, str], lacking: int = palette.MISSING
) -> Categories:
    """`words` are for the trees that have the split and for the `lacking`-coloured rest."""
    groups = np.where(holders.silent, 1, holders.has.astype(np.int64) - 1)
    return with_silent(groups, [words[0]], title, words[1], [palette.CHOSEN], lacking)


def with_silent(
    groups: np.ndarray,
    names: list[str],
    title: str,
    rest: str,
    colours: list[int],
    grey: int = palette.MISSING,
) -> Categories:
    """The group after those named is of the trees that cannot tell. It comes last, and is pale."""
    every, silent = [*names, CANNOT_TELL], len(names)
    found = by_category(groups, every, title, rest, colours=[*colours, _SILENT], grey=grey)
    return replace(found, entries=tuple(sorted(found.entries, key=lambda e: e[0] == silent)))

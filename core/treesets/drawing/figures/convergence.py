"""Pictures of a convergence diagnosis, for a figure or a pane."""

from collections.abc import Callable

import numpy as np

from treesets.analysis.convergence.frequencies import asdsf, common
from treesets.analysis.convergence.results import Diagnosis
from treesets.analysis.convergence.wording import GOOD_ASDSF
from treesets.drawing import palette
from treesets.drawing.axes import Frame, limits, plot_frame
from treesets.drawing.colouring import Categories
from treesets.drawing.figures.suspect_splits import ALARM, list_of_suspects, suspects_on_consensus
from treesets.drawing.paragraphs import first_lines, stacked
from treesets.drawing.scene import (
    FAINT,
    GREY,
    INK,
    Box,
    Item,
    Labels,
    Outline,
    Points,
    Scene,
    Segments,
    label,
)
from treesets.drawing.text import shortened, text_width, wrapped

_LINE = 1.4  # in font sizes
_GRIDS = ((3, 2), (2, 3), (2, 2), (4, 1), (1, 4), (3, 1), (2, 1), (1, 2), (1, 1))
_MOST_RUNS = 8
"""In the figure of every pair of runs."""
_MARGIN = 0.1
"""The difference in frequency that the dashed lines mark."""
_TREE_ROW = 8.5
_TREE_HEIGHTS = (230, 330)
"""From what a list of splits needs to what a journal's page has left."""
_NEUTRAL = 0xFF33506B

Panel = Callable[[Diagnosis, Box, float], list[Item]]


def convergence_figure(diagnosis: Diagnosis, worded: Callable[[str], str] = str) -> Scene:
    """Two columns of a journal page wide. Any suspect splits come last, on the consensus."""
    size, page = 8, Box(6, 6, 498, 700)
    items, top = _heading(diagnosis, page, size, worded)
    plots = Box(page.x, top, page.width, 290 if diagnosis.worst else 410)
    panels, cells = _plots(diagnosis), _cells(plots, size, 4)
    if diagnosis.worst:
        height = float(np.clip(_TREE_ROW * len(diagnosis.trees.taxa), *_TREE_HEIGHTS))
        tree = Box(page.x, plots.bottom + size, 0.53 * page.width, height)
        panels += _suspects(diagnosis)
        cells += [tree, Box(tree.right + size, tree.y, page.right - tree.right - size, height)]
    items += _lettered(diagnosis, panels, cells, size)
    return Scene(page.right + 6, cells[-1].bottom + 6, items)


def draw_convergence(
    diagnosis: Diagnosis, box: Box, size: float = 10, worded: Callable[[str], str] = str
) -> list[Item]:
    """The verdict, a key to the runs, and as many panels as suit the box, the main ones first.

    A window gives `worded`, to have its own menus named in place of flags.
    """
    items, top = _heading(diagnosis, box, size, worded)
    panels = (_suspects(diagnosis) if diagnosis.worst else []) + _plots(diagnosis)
    cells = _cells(box.inset(0, top - box.y, 0, 0), size, len(panels))
    return items + _lettered(diagnosis, panels, cells, size)


def _plots(diagnosis: Diagnosis) -> list[tuple[str, Panel]]:
    key = " (orange: beyond chance)" if diagnosis.comparison.beyond_chance.any() else ""
    return [
        (f"{diagnosis.noun.capitalize()} frequencies{key}", _worst_pair),
        ("Distance from the median tree", _traces),
        ("ASDSF as the sample grows", _history),
        ("Autocorrelation", _autocorrelation),
    ]


def _suspects(diagnosis: Diagnosis) -> list[tuple[str, Panel]]:
    return [
        ("Greedy consensus of all the trees", suspects_on_consensus),
        (f"The worst {diagnosis.noun}s", list_of_suspects),
    ]


def _lettered(
    diagnosis: Diagnosis, panels: list[tuple[str, Panel]], cells: list[Box], size: float
) -> list[Item]:
    items: list[Item] = []
    for letter, (title, panel), cell in zip("abcdef", panels, cells, strict=False):
        middle = cell.y + _LINE * size / 2
        items.append(label(cell.x, middle, letter, size * 1.2, bold=True))
        words = shortened(title, cell.width - 1.5 * size, size)
        items.append(label(cell.x + 1.5 * size, middle, words, size))
        items += panel(diagnosis, cell.inset(0, 1.7 * size, 0, 0), size)
    return items


def _cells(box: Box, size: float, most: int) -> list[Box]:
    """The grid whose panels are nearest to 5 by 4, of those with room for the most panels."""
    gap = 1.5 * size
    options = []
    for columns, rows in _GRIDS:
        if columns * rows > most:
            continue
        width, height = (box.width + gap) / columns - gap, (box.height + gap) / rows - gap
        if (width >= 15 * size and height >= 11 * size) or columns * rows == 1:
            misfit = abs(np.log(width / height / 1.25))
            options.append((-columns * rows, misfit, columns, rows, width, height))
    *_, columns, rows, width, height = min(options)
    return [
        Box(box.x + column * (width + gap), box.y + row * (height + gap), width, height)
        for row in range(rows)
        for column in range(columns)
    ]


def _heading(
    diagnosis: Diagnosis, box: Box, size: float, worded: Callable[[str], str]
) -> tuple[list[Item], float]:
    """The items, and where the space below them begins."""
    lines = wrapped(worded(diagnosis.verdict), box.width, size, bold=True)
    items: list[Item] = [stacked(lines, box.x, box.y, size, bold=True, spacing=_LINE)]
    top = box.y + _LINE * size * len(lines)
    assumed = first_lines(
        worded(diagnosis.assumption), box.width, size, int(box.height / 10 / size)
    )
    items.append(stacked(assumed, box.x, top, size, GREY, spacing=_LINE))
    top += _LINE * size * (len(assumed) + 0.2)
    colours = palette.categories(len(diagnosis.chains))
    entries = []
    for run, chain in enumerate(diagnosis.chains):
        ess = "no ESS" if chain.ess is None else f"ESS {int(chain.ess):,}"
        facts = f" ({len(chain.trees):,} trees, {ess})"
        name = shortened(chain.name, max(box.width - text_width(facts, size) - 2 * size, 0), size)
        entries.append((run, name + facts, int(colours[run])))
    key = Categories(colours, entries=tuple(entries))
    height = min(
        key.key_height(box.width, size), max(box.height // (6 * _LINE * size), 1) * _LINE * size
    )
    items += key.key(Box(box.x, top, box.width, height), size)
    return items, top + height + 0.8 * size


def _message(box: Box, words: str, size: float) -> list[Item]:
    lines = wrapped(words, box.width, size)
    xy = np.array(box.centre) + np.outer(np.arange(len(lines)) - len(lines) / 2, [0, _LINE * size])
    return [Labels(xy, lines, size, GREY, 0.5)]


def _level(frame: Frame, value: float) -> Segments:
    return Segments(frame.place(frame.x_limits, [value] * 2).reshape(1, 4), GREY, 0.6, dashed=True)


def _worst_pair(diagnosis: Diagnosis, box: Box, size: float) -> list[Item]:
    pairs = diagnosis.frequencies.pairs()
    worst = max(pairs, key=lambda pair: pairs[pair] or 0)
    note = f"worst of {len(pairs):,} pairs" if len(pairs) > 1 else ""
    return _run_against_run(diagnosis, worst, box, size, note)


def _run_against_run(
    diagnosis: Diagnosis, pair: tuple[int, int], box: Box, size: float, note: str = ""
) -> list[Item]:
    values, minimum = diagnosis.frequencies.values[list(pair)], diagnosis.frequencies.minimum
    if (value := asdsf(values, minimum)) is None:
        return _message(box, f"No {diagnosis.noun} reaches a frequency of {minimum:g}.", size)
    shown = np.flatnonzero(common(values, minimum))[::-1]  # the disputed ones are painted last
    values, beyond = values[:, shown], diagnosis.comparison.beyond_chance[shown]
    names = [diagnosis.compared[run] for run in pair]
    frame = plot_frame(box, (-0.03, 1.03), (-0.03, 1.03), names[0], names[1], size)
    colours = palette.translucent(np.where(beyond, ALARM, _NEUTRAL), 0.7)
    radius = size * (0.26 if values.shape[1] < 300 else 0.18)
    margins = frame.place([0, 1 - _MARGIN, _MARGIN, 1], [_MARGIN, 1, 0, 1 - _MARGIN])
    notes = [f"ASDSF {value:.4f}", note] if note else [f"ASDSF {value:.4f}"]
    corner = np.array([frame.box.x + 1.6 * size, frame.box.y + 0.6 * size])
    return [
        *frame.items,
        Segments(margins.reshape(2, 4), FAINT, 0.6, dashed=True),
        Segments(frame.place([0, 1], [0, 1]).reshape(1, 4), GREY, 0.6),
        Points(frame.place(*values), radius, colours),
        Labels(corner + np.outer(range(len(notes)), [0, _LINE * size]), notes, size, INK),
    ]


def _traces(diagnosis: Diagnosis, box: Box, size: float) -> list[Item]:
    chains, numbers = diagnosis.chains, diagnosis.trees.numbers
    distances = np.concatenate([chain.trace for chain in chains])
    frame = plot_frame(
        box,
        limits(numbers, 0.01),
        limits(np.append(distances, 0), 0.03),
        "Tree number",
        diagnosis.metric_title or "Distance",
        size,
        whole_x=True,
        whole_y=bool((distances == distances.round()).all()),
    )
    spreads: list[Item] = []
    means: list[Item] = []
    for chain, colour in zip(chains, palette.categories(len(chains)).tolist(), strict=True):
        # The median tree itself would be a spike down to zero that means nothing.
        shown = (chain.trees != diagnosis.reference) | (len(chain.trees) < 10)
        x, y = numbers[chain.trees][shown].astype(float), chain.trace[shown]
        pale = int(palette.translucent(colour, max(0.6 / len(chains) ** 0.5, 0.2)))
        if len(x) <= 60:
            means.append(Outline(frame.place(x, y), colour, 1.0))
            continue
        if len(x) <= 2 * frame.box.width:
            spreads.append(Outline(frame.place(x, y), pale, 0.5))
        else:  # more trees than can be told apart: the band between their extremes
            starts = np.linspace(0, len(x), int(frame.box.width), endpoint=False).astype(int)
            low, high = np.minimum.reduceat(y, starts), np.maximum.reduceat(y, starts)
            band = frame.place(np.r_[x[starts], x[starts][::-1]], np.r_[high, low[::-1]])
            spreads.append(Outline(band, pale, 0.2, int(palette.translucent(colour, 0.25))))
        means.append(Outline(frame.place(*_running_mean(x, y)), colour, 1.2))
    return [*frame.items, *spreads, *means]


def _running_mean(x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Over a twenty-fifth of the chain, and over less near its start, where burn-in is steep."""
    at = np.unique(np.linspace(0, len(x) - 1, 300).astype(int))
    reach = np.minimum(max(len(x) // 50, 2), np.where(at < len(x) / 2, np.maximum(at, 2), len(x)))
    first, stop = np.maximum(at - reach, 0), np.minimum(at + reach + 1, len(x))
    totals = np.r_[0, np.cumsum(y)]
    return x[at], (totals[stop] - totals[first]) / (stop - first)


def _history(diagnosis: Diagnosis, box: Box, size: float) -> list[Item]:
    found = diagnosis.frequencies
    known = ~np.isnan(found.history)
    if diagnosis.asdsf is None:
        return _message(box, "There is no ASDSF.", size)
    shares, values = 100 * found.shares[known], found.history[known]
    # The first few values are huge for any run, and would flatten the part that matters.
    span = limits(np.append(values[shares >= 10], 1.5 * GOOD_ASDSF), 0.1, from_zero=True)
    each = "half" if len(diagnosis.chains) == 1 else "run"
    frame = plot_frame(box, (0, 102), span, f"Share of each {each} used (%)", "ASDSF", size)
    line, height = frame.place(shares, values), float(frame.y(GOOD_ASDSF))
    height += 0.7 * size if frame.box.bottom - height > 1.5 * size else -0.7 * size
    target: list[Item] = [
        _level(frame, GOOD_ASDSF),
        label(frame.box.x + size / 2, height, f"target {GOOD_ASDSF}", size, GREY),
    ]
    return [
        *frame.items,
        *(target if diagnosis.is_chain else []),
        Outline(line, _NEUTRAL, 1.3, clip=frame.box),
        Points(line[-1:], 0.26 * size, _NEUTRAL),
    ]


def _autocorrelation(diagnosis: Diagnosis, box: Box, size: float) -> list[Item]:
    colours = palette.categories(len(diagnosis.chains)).tolist()
    mixed = [(c, colours[run]) for run, c in enumerate(diagnosis.chains) if c.mixing]
    if not mixed:
        return _message(box, "There is no autocorrelation without a series of varying trees.", size)
    longest = max(min(max(4 * len(c.trees) / (c.ess or 1), 20), len(c.trees) / 2) for c, _ in mixed)
    curves = [
        (m.lags[m.lags <= longest], m.autocorrelation[m.lags <= longest], colour)
        for chain, colour in mixed
        if (m := chain.mixing)
    ]
    lowest = min(0, *(values.min() for _, values, _ in curves))
    frame = plot_frame(
        box, (0, longest), (lowest - 0.05, 1.03), "Lag (trees)", "Correlation", size, whole_x=True
    )
    lines = [Outline(frame.place(lags, values), colour, 1.2) for lags, values, colour in curves]
    return [*frame.items, _level(frame, 0), *lines]


def run_pairs_figure(diagnosis: Diagnosis) -> Scene:
    """Split frequencies for every pair of runs, in a triangle. Of many runs, the most at odds."""
    values, size = diagnosis.frequencies.values, 8
    oddness = np.square(values - values.mean(axis=0)).sum(axis=1)
    runs = np.sort(np.argsort(-oddness, kind="stable")[:_MOST_RUNS]).tolist()
    side = max(500 / (len(runs) - 1), 150) if len(runs) > 2 else 240
    width, top = side * (len(runs) - 1) + 10, 6 + 2 * size
    title = f"{diagnosis.noun.capitalize()} frequencies"
    if len(runs) < len(values):
        title += f" in the {len(runs)} most unusual of {len(values):,} runs"
    items: list[Item] = [label(6, 6 + size / 2, title, size, bold=True)]
    for row, later in enumerate(runs[1:]):
        for column, earlier in enumerate(runs[: row + 1]):
            cell = Box(6 + column * side, top + row * side, side - size, side - size)
            items += _run_against_run(diagnosis, (earlier, later), cell, size)
    return Scene(width, width + top - 10, items)

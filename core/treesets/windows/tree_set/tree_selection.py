"""Some of a window's trees, perhaps with a name and a colour."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from treesets.drawing import palette
from treesets.drawing.scene import INK
from treesets.runtime.errors import TreesetsError
from treesets.trees import keys

_RANGES_TO_A_LINE = 200
_MOST_SHADES = 1000


@dataclass(frozen=True, eq=False)
class TreeSelection:
    keys: np.ndarray
    """Sorted. It may name trees that are not on show, as within the burn-in."""
    name: str = ""
    shade: int = 0
    """Its colour's number in the palette, from 1."""

    @property
    def colour(self) -> int:
        return int(palette.categories(self.shade)[-1]) if self.shade else INK

    def renumbered(self, numbers: np.ndarray) -> "TreeSelection":
        return replace(self, keys=np.setdiff1d(keys.renumbered(self.keys, numbers), [0]))

    def lines(self) -> list[list[object]]:
        """For saving: its shade, some of its trees' numbers and its name, until all are given."""
        name = [self.name] if self.name else []
        return [[self.shade, numbers, *name] for numbers in saved_ranges(self.keys)]


def saved_ranges(tree_keys: np.ndarray) -> list[str]:
    """Trees' numbers, such as "1-10 15", in texts that are short enough for a line of a script."""
    ranges = keys.key_ranges(tree_keys)
    starts = range(0, len(ranges), _RANGES_TO_A_LINE)
    return [" ".join(ranges[start : start + _RANGES_TO_A_LINE]) for start in starts]


def with_line(kept: dict[str, TreeSelection], shade: int, numbers: str, name: str) -> TreeSelection:
    """The selection of that name, if there is one yet, with one of its saved `lines` added."""
    if not 1 <= shade <= _MOST_SHADES:
        raise TreesetsError(
            f"A selection's colour is a number from 1 to {_MOST_SHADES}, not {shade}."
        )
    before = kept[name].keys if name in kept else keys.NONE
    return TreeSelection(np.union1d(before, keys.parse_keys(numbers)), name, shade)


def free_shade(others: Iterable[TreeSelection]) -> int:
    taken = {each.shade for each in others}
    return next(shade for shade in count(1) if shade not in taken)


def merged(
    first: dict[str, TreeSelection], second: dict[str, TreeSelection]
) -> dict[str, TreeSelection]:
    """Both, by name. Those of `second` give way if a name or a colour is taken."""
    both = dict(first)
    for name, each in second.items():
        if name in first and np.isin(each.keys, first[name].keys).all():
            continue  # the part of it that came along to other trees, and has now come back
        if name in both:
            name = next(new for n in count(2) if (new := f"{each.name} ({n})") not in both)
        clashes = any(other.shade == each.shade for other in both.values())
        shade = free_shade(both.values()) if clashes else each.shade
        both[name] = replace(each, name=name, shade=shade)
    return both

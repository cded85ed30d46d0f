"""Where the trees of a set came from."""

from dataclasses import dataclass, field

import numpy as np


@dataclass(frozen=True, eq=False)
class TreeFile:
    """One file, as it was read. The runs that it holds share this object."""

    path: str
    """Empty for a pipe or a text."""
    total: int
    """How many trees it holds. A score table has as many rows."""
    unnumbered: tuple[int, ...] = ()
    """For each line such as NA that was given no number, how many trees stand before it."""


@dataclass(frozen=True)
class Run:
    """Where some of the trees came from: a file, or a block of a Mesquite project."""

    name: str
    total: int
    """How many trees it held before burn-in and thinning."""
    rooting_guessed: bool = field(default=False, compare=False, repr=False)
    """Whether only the shape of the trees tells if they are rooted."""
    file: TreeFile | None = field(default=None, compare=False, repr=False)
    rows: np.ndarray | None = field(default=None, compare=False, repr=False)
    """Where its trees stand in the file, from 0, unless they are all of the file's trees."""
    parts: tuple["Run", ...] = field(default=(), compare=False, repr=False)
    """The files that it was gathered from, if they hold a tree each. `file` is then any folder."""
    root_moved: bool = field(default=False, compare=False, repr=False)
    """Whether an outgroup took the root of a rooted tree elsewhere, which spoils any dates."""
    edits: tuple[str, ...] = field(default=(), compare=False, repr=False)
    """What was done to each tree after reading, as the options of a command would ask for it."""

"""The windows' own tables of commands, grouped by the windows that have them."""

from collections.abc import Iterator

from markup import prose, table
from treesets.windows.framework.kinds import KINDS, view_class

INTRODUCTION = """\
Send these to a window's module with `tell`, as in [scripts](../mesquite.md#scripts). Case does not
matter in their names. A `[SELECTION]` is the name of a kept one; without it, the
command uses the selected trees, or all if none is selected. `'(all)'` and `'(selected)'` say which.

The modules also take `showWindow`, `getWindow`, `setTaxa BLOCK` and, for the map and the heatmap,
`getTreeSource`. The module of each method takes `setOption NAME VALUE`. A tree form also takes
`setEdgeWidth PIXELS`, from 1 to 24, and `layOutAfresh`."""


def page() -> Iterator[str]:
    windows: dict[tuple[str, str], list[str]] = {}
    for kind, (title, _) in KINDS.items():
        for _, command in view_class(kind)().commands.values():
            usage = f"{command.name} {command.usage}".strip()
            windows.setdefault((f"`{usage}`", prose(command.help)), []).append(title)
    sections: dict[tuple[str, ...], list[tuple[str, str]]] = {}
    for row, titles in windows.items():
        sections.setdefault(tuple(titles), []).append(row)
    yield INTRODUCTION
    for titles in sorted(sections, key=len, reverse=True):
        yield "## " + ("Every window" if len(titles) == len(KINDS) else " and ".join(titles))
        yield table(["Command", "Effect"], sections[titles])

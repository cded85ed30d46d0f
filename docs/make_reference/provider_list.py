"""Our own providers and their options, without those of other installed packages."""

import math
from collections.abc import Iterator

from markup import prose, table
from treesets.providers.manifest import Option, Provider
from treesets.providers.registry import registry
from treesets.reports.map_page.citations import Citations, subjects_of
from treesets_plugin.modules import module_name

INTRODUCTION = """\
Choose one by its id, with `--metric`, `--method`, `--embedding` or `--layout`. Set an option with
`--option NAME=VALUE`, as a keyword in Python, or in a window's menu. The sources stand in full in
the [literature](literature.md)."""

HEADINGS = {
    "metric": "Metrics",
    "consensus": "Consensus methods",
    "embedding": "Embeddings",
    "layout": "Layouts",
}
NEEDS = {"lengths": "branch lengths", "rooted": "rooted trees"}


def page() -> Iterator[str]:
    yield INTRODUCTION
    for kind, heading in HEADINGS.items():
        yield f"## {heading}"
        for each in registry().of_kind(kind):
            if each.origin == "treesets":
                yield f"### {each.id}"
                yield " ".join(_sentences(each))
                rows = map(_option_row, each.options.values())
                yield table(["Option", "Values", "Default", "Meaning"], rows)


def _sentences(provider: Provider) -> Iterator[str]:
    yield f"**{provider.title}**{Citations().cite(*subjects_of(provider.id))}."
    yield prose(provider.summary)
    if provider.needs:
        yield f"It needs {' and '.join(NEEDS[need] for need in provider.needs)}."
    if provider.unit:
        yield f"Unit: {provider.unit}."
    if provider.kind != "embedding":
        yield f"In Mesquite's scripts: `#{module_name(provider)}`."


def _option_row(option: Option) -> list[str]:
    if option.choices:
        values = ", ".join(f"`{choice}`" for choice in option.choices)
    elif math.isfinite(option.maximum - option.minimum):
        values = f"{option.minimum:,g} to {option.maximum:,g}"
    else:
        values = option.type
    default = f"{option.default:g}" if option.type == "number" else str(option.default).lower()
    return [f"`{option.name}`", values, f"`{default}`", prose(option.help)]

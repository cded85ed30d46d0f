"""`treesets explore`."""

from collections.abc import Callable
from enum import StrEnum
from inspect import signature
from pathlib import Path
from typing import Annotated, Any

import typer

from treesets_plugin.cli.options import (
    AllPairs,
    ColourBy,
    Dims,
    Embedding,
    Measuring,
    Method,
    Reading,
    References,
    Seed,
    Settings,
    provider_settings,
    shared_options,
)
from treesets_plugin.cli.taxa import Metric
from treesets_plugin.cli.usage import as_bad_usage


class View(StrEnum):
    map = "map"
    heatmap = "heatmap"
    taxa = "taxa"
    tree = "tree"


def _with_sequence_metrics(command: Callable[..., None]) -> Callable[..., None]:
    """Let --metric name a sequence distance too. It is checked once the view is known."""
    help = "The metric; `treesets providers` lists them. For --view taxa: p, jc69 or k2p."
    metric = Annotated[str, typer.Option(metavar="ID", help=help)]
    declared = signature(command)
    parameters = [
        parameter.replace(annotation=metric) if name == "metric" else parameter
        for name, parameter in declared.parameters.items()
    ]
    vars(command)["__signature__"] = declared.replace(parameters=parameters)
    command.__annotations__["metric"] = metric
    return command


@_with_sequence_metrics
@shared_options
def command(
    context: typer.Context,
    files: Annotated[
        list[Path] | None,
        typer.Argument(metavar="FILE...", help="Tree files, or one saved .treesets session."),
    ] = None,
    *,
    scores: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Colour by a table of scores. Repeat it for each run."),
    ] = None,
    view: Annotated[
        View, typer.Option(help="The window to open. Its File menu opens the others.")
    ] = View.map,
    matrix: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Open the heatmap on a distance matrix.")
    ] = None,
    colour_by: ColourBy = None,
    reference: References = None,
    follow: Annotated[
        bool, typer.Option("--follow", help="Add trees as a running search writes them.")
    ] = False,
    web: Annotated[
        bool, typer.Option("--web", help="Show the windows in a browser, which needs no Java.")
    ] = False,
    port: Annotated[
        int | None,
        typer.Option(min=0, max=65535, metavar="N", help="For --web. The default is any free one."),
    ] = None,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="As --web, but only print the address.")
    ] = False,
    method: Method = "majority",
    all_pairs: AllPairs = False,
    embedding: Embedding = None,
    dims: Dims = 2,
    seed: Seed = 0,
    option: Settings = None,
    reading: Reading,
    measuring: Measuring,
) -> None:
    """Open the interactive map, without Mesquite.

    An option that the chosen view cannot use, such as `--seed` for the heatmap, is named in a
    warning. A session opens with its saved settings, whatever options you add.
    """
    from treesets.io.trees.file_lists import is_many
    from treesets.providers.registry import provider
    from treesets.runtime import progress
    from treesets.windows.framework.opening import opening
    from treesets_bridge.frames import NoWindowsError, show

    more = *reading.tables, *(reference or ())
    for file in (*(files or ()), *(scores or ()), *filter(None, [matrix]), *map(Path, more)):
        if not is_many(file):
            file.open("rb").close()
    given = _given(context)
    flags = {parameter.name: parameter.opts[0] for parameter in context.command.params}
    used = {
        "method_options": ("consensus", method),
        "embedding_options": ("embedding", embedding or "mds"),
    }
    with as_bad_usage("--metric"):
        if view == View.taxa and measuring.metric.lower() in tuple(Metric):
            given["metric"] = measuring.metric.lower()
        elif view != View.taxa or option:
            used["metric_options"] = ("metric", provider("metric", measuring.metric).id)
    for name, settings in zip(used, provider_settings(option, *used.values()), strict=True):
        if settings:
            given[name], flags[name] = settings, f"--option {', '.join(settings)}"
    opened = opening(files or (), given, flags.__getitem__)
    if not (web or no_browser or port is not None):
        try:
            show(opened, measuring.scheduler)
            return
        except NoWindowsError as lack:
            progress.note(f"{lack}, so the window is shown in a browser.")
    from treesets_bridge.web.serving import serve

    serve(opened, files or (), port or 0, not no_browser, measuring.scheduler)


def _given(context: typer.Context) -> dict[str, Any]:
    """Every option for the view that is on the command line, so that none can be overlooked."""
    return {
        name: value
        for name, value in context.params.items()
        if name not in ("files", "option", "threads", "quiet", "web", "port", "no_browser")
        and (source := context.get_parameter_source(name))
        and source.name == "COMMANDLINE"
    }

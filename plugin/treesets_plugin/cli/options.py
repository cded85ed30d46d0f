"""Options that several commands share, each declared once."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import wraps
from inspect import Parameter, signature
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from treesets_plugin.cli.terminal import terminal

if TYPE_CHECKING:
    from treesets.trees.tree_set import TreeSet


def provider_option(flag: str, kind: str) -> Any:
    """An option whose choices are the manifest's providers of one kind."""

    def check(id: str | None) -> str | None:
        from treesets.providers.registry import provider
        from treesets.runtime.errors import TreesetsError

        try:
            return id and provider(kind, id).id
        except TreesetsError as error:
            raise typer.BadParameter(str(error)) from None

    help = f"The {kind} to use; `treesets providers` lists them."
    return typer.Option(flag, metavar="ID", help=help, callback=check)


Files = Annotated[
    list[str],
    typer.Argument(metavar="FILE...", help="Tree files, folders of them, or - for standard input."),
]
Method = Annotated[str, provider_option("--method", "consensus")]
Embedding = Annotated[str | None, provider_option("--embedding", "embedding")]
Dims = Annotated[int, typer.Option(min=2, max=3, help="Dimensions of the map.")]
AllPairs = Annotated[
    bool,
    typer.Option("--all-pairs", help="Measure every pair of trees, even where that takes long."),
]
Seed = Annotated[int, typer.Option(min=0, help="Seed for anything random.")]
Threshold = Annotated[
    float | None,
    typer.Option(help="Majority rule keeps splits found in more than this share.  [default: 0.5]"),
]
MesquitePlace = Annotated[
    Path | None,
    typer.Option(
        "--mesquite", metavar="FOLDER", help="Mesquite's Mesquite_Folder, if it is not found."
    ),
]
References = Annotated[
    list[str] | None,
    typer.Option(
        "--reference",
        metavar="FILE",
        help="Trees to measure the others against, such as a species tree. Repeatable.",
    ),
]
ColourBy = Annotated[
    str | None,
    typer.Option(
        "--colour-by",
        "--color-by",
        metavar="COLUMN",
        help="Colour by a column of numbers or texts: of --metadata, or distance_to_ a reference.",
    ),
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--option", metavar="NAME=VALUE", help="Set a provider's option. Repeatable."),
]


def _check_edit(parameter: typer.CallbackParam, value: Any) -> Any:
    if value is not None:
        from treesets.runtime.errors import TreesetsError
        from treesets.trees.editing import Edits

        try:
            Edits(**{str(parameter.name): value})
        except TreesetsError as error:
            raise typer.BadParameter(str(error)) from None
    return value


def _check_burn_in(value: str) -> str:
    if value != "0":
        from treesets.io.trees.sampling import Sampling
        from treesets.runtime.errors import TreesetsError

        try:
            Sampling(value)
        except TreesetsError as error:
            raise typer.BadParameter(str(error)) from None
    return value


def _check_copies(value: str | None) -> str | None:
    if value is not None:
        from treesets.io.trees.gene_options import GeneOptions
        from treesets.runtime.errors import TreesetsError

        try:
            GeneOptions(copies=value)
        except TreesetsError as error:
            raise typer.BadParameter(str(error)) from None
    return value


@dataclass
class Reading:
    """Which trees of the files to use, and what to do to each of them first."""

    burnin: Annotated[
        str,
        typer.Option(
            metavar="N|N%|auto",
            help="Trees to drop from each run: a count, a share such as 25% or 0.25, or auto.",
            callback=_check_burn_in,
        ),
    ] = "0"
    thin: Annotated[int, typer.Option(min=1, metavar="N", help="Keep every Nth tree.")] = 1
    block: Annotated[
        str | None, typer.Option(help="The TREES block to read, by number or title.")
    ] = None
    skip_bad: Annotated[
        bool, typer.Option("--skip-bad", help="Leave out damaged trees and list them.")
    ] = False
    rooted: Annotated[
        bool | None,
        typer.Option(
            "--rooted/--unrooted",
            help="Take the trees as rooted, or as unrooted.  [default: as marked, or else a guess]",
            show_default=False,
        ),
    ] = None
    outgroup: Annotated[
        list[str] | None,
        typer.Option(metavar="TAXON", help="Root every tree on this taxon. Repeat it for several."),
    ] = None
    collapse_support: Annotated[
        str | None,
        typer.Option(
            metavar="X",
            help="Collapse branches with support below X: 0.1 or 10%. Above 1, X is a percentage.",
            callback=_check_edit,
        ),
    ] = None
    collapse_length: Annotated[
        float | None,
        typer.Option(
            metavar="X", help="Collapse inner branches of length X or less.", callback=_check_edit
        ),
    ] = None
    metadata: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FILE", help="Join a table with a row for each tree or file. Repeatable."
        ),
    ] = None
    species: Annotated[
        str | None,
        typer.Option(
            metavar="FILE",
            help="A table of tips and their species. Each tree keeps one tip of each species.",
        ),
    ] = None
    copies: Annotated[
        str | None,
        typer.Option(
            metavar="orthologs|random",
            help="Of several tips of one species, keep a gene family's orthologs or one at random.",
            callback=_check_copies,
        ),
    ] = None

    @property
    def tables(self) -> list[str]:
        return [*(self.metadata or ()), *filter(None, [self.species])]

    def read(self, files: Sequence[str], **more: Any) -> "TreeSet":
        from treesets.io.trees.reading import read

        return read(*files, **vars(self), **more)

    def references(
        self, files: Sequence[str] | None, trees: "TreeSet", metric: str
    ) -> "TreeSet | None":
        """They are rooted as the trees are, if the metric sees the root."""
        from treesets.io.trees.reference_files import read_references
        from treesets.providers.registry import provider
        from treesets.trees.editing import Edits

        rooted = "rooted" in provider("metric", metric).needs
        edits = Edits(self.outgroup, rooted=self.rooted) if rooted else None
        return read_references(files, trees, edits, self.species) if files else None


@dataclass
class Measuring:
    """How to measure the distance between two trees."""

    metric: Annotated[str, provider_option("--metric", "metric")] = "rf"
    scale: Annotated[
        str | None, typer.Option(metavar="half|taxa|max", help="Rescale an RF-family metric.")
    ] = None
    lambda_: Annotated[
        float | None,
        typer.Option("--lambda", help="For kc: from 0 (topology) to 1 (branch lengths)."),
    ] = None
    taxa: Annotated[
        str | None,
        typer.Option(
            metavar="common|pairwise",
            help="Where trees differ in their taxa: prune all to those shared, or prune each pair.",
        ),
    ] = None
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Compute distances on a Dask cluster.")
    ] = None

    @property
    def options(self) -> dict[str, Any]:
        """The metric's options that have a flag of their own and were given."""
        flags = {"scale": self.scale, "lambda": self.lambda_}
        return {name: value for name, value in flags.items() if value is not None}


@dataclass
class _Running:
    threads: Annotated[
        int | None, typer.Option(min=1, help="Threads to use.  [default: all cores]")
    ] = None
    quiet: Annotated[bool, typer.Option("--quiet", help="Show only warnings and errors.")] = False


def provider_settings(settings: list[str] | None, *used: tuple[str, str]) -> list[dict[str, str]]:
    """Deal `--option` values out to the (kind, id) providers in use, a dictionary for each."""
    from treesets.providers.registry import provider

    providers = [provider(kind, id) for kind, id in used]
    dealt: list[dict[str, str]] = [{} for _ in providers]
    for setting in settings or ():
        name, equals, value = setting.partition("=")
        takers = [d for d, p in zip(dealt, providers, strict=True) if name in p.options]
        if not equals or not takers:
            known = ", ".join(name for p in providers for name in p.options) or "none"
            message = f"'{setting}' is not NAME=VALUE for an option in use. Those are: {known}."
            raise typer.BadParameter(message, param_hint="--option")
        for taker in takers:
            taker[name] = value
    return dealt


def _note_if_root_is_ignored(metric: str) -> None:
    from treesets.providers.registry import provider
    from treesets.runtime import progress
    from treesets.runtime.errors import TreesetsError

    with suppress(TreesetsError):  # `explore` also takes distances between sequences
        if "rooted" not in (entry := provider("metric", metric)).needs:
            progress.note(f"The {entry} ignores the root. One that heeds it is rf-rooted.")


def shared_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add --threads and --quiet to a command and run it with progress on standard error.

    A keyword-only parameter of type `Reading` or `Measuring` turns into that group's options.
    """
    own = signature(command).parameters.values()
    groups = {p.name: p.annotation for p in own if p.annotation in (Reading, Measuring)}
    parameters = [p for p in own if p.name not in groups]
    for group in (*groups.values(), _Running):
        members = signature(group).parameters.values()
        parameters += [member.replace(kind=Parameter.KEYWORD_ONLY) for member in members]

    command_name = command.__module__.rpartition(".")[2]

    @wraps(command)
    def run(**values: Any) -> None:
        from treesets.io.output import protecting

        with terminal(values.pop("threads"), values.pop("quiet"), command_name):
            for name, group in groups.items():
                values[name] = group(**{key: values.pop(key) for key in group.__annotations__})
            if groups.keys() == {"reading", "measuring"} and values["reading"].rooted:
                _note_if_root_is_ignored(values["measuring"].metric)
            with protecting(values["reading"].tables if "reading" in groups else ()):
                command(**values)

    vars(run)["__signature__"] = signature(command).replace(parameters=parameters)
    run.__annotations__ = {p.name: p.annotation for p in parameters}
    return run

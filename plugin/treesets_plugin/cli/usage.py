"""Refusing what a command cannot use, before any tree is read."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import typer

from treesets_plugin.cli.options import provider_settings


def refuse(context: str, given: Mapping[str, object]) -> None:
    """Stop at the first of these options that was given, since it would have no effect."""
    for flag, value in given.items():
        if value:
            raise typer.BadParameter(f"{flag} cannot go with {context}.")


@contextmanager
def as_bad_usage(flag: str | None = None) -> Iterator[None]:
    """Report an error of the core as one of usage, which has its own exit status."""
    from treesets.runtime.errors import TreesetsError

    try:
        yield
    except TreesetsError as error:
        raise typer.BadParameter(str(error), param_hint=flag) from None


def checked_options(
    kind: str, id: str, settings: list[str] | None, flags: Mapping[str, Any], taxa: str | None
) -> dict[str, Any]:
    """A provider's options, from `--option` and from `flags` of their own. `--taxa` is checked."""
    from treesets.providers.registry import provider
    from treesets.trees.common_taxa import check_taxa_choice

    options = {**provider_settings(settings, (kind, id))[0], **flags}
    with as_bad_usage():
        provider(kind, id).settings(options)
        check_taxa_choice(taxa)
    return options

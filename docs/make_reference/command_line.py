"""Every command and option, from the objects that parse the command line."""

import inspect
import re
from collections.abc import Iterator
from enum import EnumType
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

import typer

from markup import code, prose, table
from treesets_plugin.cli import application
from treesets_plugin.cli.options import Measuring, Reading

# Options that many commands have in just the same form are given once.
SHARED = {"Reading options": Reading, "Measuring options": Measuring}
COLUMNS = ["Option", "Meaning", "Default"]


def page() -> Iterator[str]:
    root: Any = typer.main.get_command(application())
    commands = root.commands
    first_lines = {name: each.help.partition("\n\n")[0] for name, each in commands.items()}
    yield table(
        ["Command", "What it does"],
        ([f"[`{name}`](#{name})", prose(line)] for name, line in first_lines.items()),
    )
    yield from list(_paragraphs(root.help))[1:]
    yield "`treesets --version` shows the version, and `treesets COMMAND --help` what follows."
    of_map = _rows(commands["map"])
    shared = {
        title: [of_map[name] for name in group.__annotations__] for title, group in SHARED.items()
    }
    for name, command in commands.items():
        yield from _command(name, command, shared)
    for title, rows in shared.items():
        yield from (f"## {title}", inspect.getdoc(SHARED[title]), table(COLUMNS, rows))


def _command(name: str, command: Any, shared: dict[str, list[list[str]]]) -> Iterator[str]:
    arguments = [each.metavar for each in command.params if each.param_type_name == "argument"]
    yield f"## {name}"
    yield code(" ".join(["treesets", name, *arguments, "[OPTIONS]"]))
    yield from _paragraphs(command.help)
    rows = list(_rows(command).values())
    groups = [title for title, group in shared.items() if all(row in rows for row in group)]
    yield table(COLUMNS, (row for row in rows if not any(row in shared[g] for g in groups)))
    if groups:
        links = (f"[{title.lower()}](#{title.lower().replace(' ', '-')})" for title in groups)
        yield f"It also takes the {' and the '.join(links)}."


def _paragraphs(help_text: str) -> Iterator[str]:
    """Help keeps the lines of a paragraph that begins with a backspace."""
    for paragraph in inspect.cleandoc(help_text).split("\n\n"):
        kept = paragraph.removeprefix("\b\n")
        yield prose(paragraph) if kept == paragraph else code(kept)


def _rows(command: Any) -> dict[str, list[str]]:
    declared = inspect.signature(command.callback).parameters
    shown = (each for each in command.params if not each.hidden)
    return {each.name: _row(each, declared[each.name].annotation) for each in shown}


def _row(parameter: Any, annotation: Any) -> list[str]:
    meaning, *stated = re.split(r"\s*\[default: (.*)\]", parameter.help or "")
    if parameter.param_type_name == "argument":
        return [f"`{parameter.metavar}`", prose(meaning), prose("".join(stated))]
    flags = sorted(parameter.opts, key=lambda flag: not flag.startswith("--"))
    value = "" if parameter.is_flag else f" {parameter.metavar or _placeholder(annotation)}"
    if value.count("|") > 2:  # too wide for the first column
        meaning += f" One of `{'`, `'.join(value.strip().split('|'))}`."
        value = " CHOICE"
    names = [f"`{flags[0]}{value}`", *(f"`{f}`" for f in flags[1:] + parameter.secondary_opts)]
    return [", ".join(names), prose(meaning), prose(stated[0]) if stated else _default(parameter)]


def _placeholder(annotation: Any) -> str:
    """From the annotation, because typer's own record of the type changes between releases."""
    while get_args(annotation) and get_origin(annotation) is not Literal:
        annotation = get_args(annotation)[0]
    choices = [each.value for each in annotation] if isinstance(annotation, EnumType) else ()
    plain = {int: "N", float: "X", Path: "PATH"}.get(annotation, "TEXT")
    return "|".join(choices or get_args(annotation)) or plain


def _default(option: Any) -> str:
    if option.required:
        return "required"
    if option.default is None or (option.is_flag and not option.secondary_opts):
        return ""
    if option.is_flag:
        return f"`{(option.opts if option.default else option.secondary_opts)[0]}`"
    return f"`{getattr(option.default, 'value', option.default)}`"

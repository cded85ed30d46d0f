"""A view's commands, declared once. Menus, buttons, scripts and saved state all come from them."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from inspect import Parameter, getdoc, signature
from typing import Any, Generic, TypeVar

from treesets.providers.manifest import Option, Provider
from treesets.windows.framework.topics import Topic

Method = TypeVar("Method", bound=Callable[..., None])
Value = TypeVar("Value")

DIFFERING_TITLES = {
    "refuse": "Stop and Tell Me",
    "common": "Prune All Trees to the Shared Taxa",
    "pairwise": "Prune Each Pair of Trees",
}
"""What menus call the choices for trees that differ in their taxa."""


@dataclass(frozen=True)
class Entry:
    """One way to give a command: a menu item or a button."""

    title: str
    arguments: tuple[str, ...] = ()
    checked: bool | None = None
    enabled: bool = True
    """If not, a menu shows it in grey."""
    urged: bool = False
    """Whether its button should catch the eye."""

    def row(self, command: str, menu: str) -> dict[str, Any]:
        top, _, submenu = menu.partition("/")
        return {"menu": top, "submenu": submenu or None, "command": command} | vars(self)


@dataclass(frozen=True)
class Question:
    """How to get a command's last argument from the user."""

    kind: str
    """'text', 'file', 'files' or 'save'."""
    label: str
    suggestion: str | Callable[..., object] = ""
    """A function is given the part and the arguments so far."""


@dataclass(frozen=True)
class Command:
    """Its functions take the part that owns it.

    The parameters of `run` are the command's arguments, read according to their annotations: str,
    int, float, bool or Path. Its docstring is the command's help.
    """

    name: str
    run: Callable[..., None]
    menu: str = ""
    """'Map', or 'Map/Metric' for a submenu."""
    entries: Callable[[Any], Iterable[Entry]] = lambda part: ()
    saved: Callable[[Any], Iterable[Sequence[object]]] | None = None
    """The arguments with which to give it, any number of times, to restore the view."""
    ask: Question | None = None
    hires: str = ""
    """The role in which an argument like #Module makes a host hire one of its modules."""
    described: str = ""

    @property
    def parameters(self) -> list[Parameter]:
        return list(signature(self.run).parameters.values())[1:]

    @property
    def help(self) -> str:
        return self.described or " ".join((getdoc(self.run) or "").split())

    @property
    def usage(self) -> str:
        def word(parameter: Parameter) -> str:
            name = parameter.name.upper()
            if parameter.kind is Parameter.VAR_POSITIONAL:
                return f"{name}..."
            return name if parameter.default is Parameter.empty else f"[{name}]"

        return " ".join(map(word, self.parameters))


def command(
    name: str,
    menu: str = "",
    title: str = "",
    *,
    when: Callable[[Any], object] = lambda part: True,
    **more: Any,
) -> Callable[[Method], Method]:
    """Make a part's method a command. A `title` gives it one entry, shown `when` that is true."""

    def declare(method: Method) -> Method:
        if title:
            more["entries"] = lambda part: [Entry(title)] if when(part) else []
        vars(method)["command"] = Command(name, method, menu, **more)
        return method

    return declare


class Setting(Generic[Value]):
    """An attribute of a part, with the command that sets it. A change is announced as `topic`.

    With `choices`, by word and title, it is one of those words. Otherwise it is a switch, a whole
    number or a number, as its default is.
    """

    def __init__(
        self,
        name: str,
        default: Value,
        help: str,
        menu: str = "",
        title: str = "",
        *,
        choices: Mapping[str, str] | None = None,
        limits: tuple[float, float] = (0, math.inf),
        topic: Topic | None = None,
    ) -> None:
        kind = (
            "choice" if choices else {bool: "boolean", int: "integer"}.get(type(default), "number")
        )
        self._option = Option(name, kind, default, help, tuple(choices or ()), *limits)
        self._title, self._choices, self._topic = title, choices, topic
        ask = Question("text", help, self._value) if kind in ("integer", "number") else None

        def run(part: Any, value: str) -> None:
            self._change(part, self._option.parse(value))

        if choices:
            help += f" One of {', '.join(choices)}."
        elif kind == "boolean":
            help += " On or off."
        self.command = Command(name, run, menu, self._entries, self._saved, ask, "", help)

    def __set_name__(self, owner: type, attribute: str) -> None:
        self._attribute = attribute

    def __get__(self, part: Any, owner: type | None = None) -> Value:
        return self._value(part)

    def __set__(self, part: Any, value: Value) -> None:
        """Change it without announcing that."""
        vars(part)[self._attribute] = value

    def _value(self, part: Any) -> Value:
        return vars(part).get(self._attribute, self._option.default)

    def _change(self, part: Any, value: Value) -> None:
        if value != self._value(part):
            self.__set__(part, value)
            if self._topic:
                part.view.announce(self._topic)

    def _entries(self, part: Any) -> list[Entry]:
        value = self._value(part)
        if self._choices:
            return [Entry(title, (word,), word == value) for word, title in self._choices.items()]
        if isinstance(value, bool):
            return [Entry(self._title, (as_word(not value),), value)]
        return [Entry(self._title)] if self._title else []

    def _saved(self, part: Any) -> list[list[object]]:
        return [[self._value(part)]]


def as_word(value: object) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    return f"{value:.9g}" if isinstance(value, float) else str(value)


def names_in(texts: Iterable[str], is_name: Callable[[str], bool]) -> tuple[str, ...]:
    """A dialog gives several taxa as one text. Its commas part names, unless it is itself one."""
    parts = ([text] if is_name(text) else map(str.strip, text.split(",")) for text in texts)
    return tuple(name for names in parts for name in names if name)


def option_entries(provider: Provider, values: Mapping[str, Any]) -> Iterator[Entry]:
    """The menu items for a provider's options. A number's has no value, so that it is asked."""
    for name, option in provider.options.items():
        title, value = option.title or name.replace("-", " ").capitalize(), values[name]
        if option.type == "choice":
            labels = option.labels or [f"{title}: {choice}" for choice in option.choices]
            for choice, label in zip(option.choices, labels, strict=True):
                yield Entry(label, (name, choice), choice == value)
        elif option.type == "boolean":
            yield Entry(title, (name, as_word(not value)), value)
        else:
            yield Entry(f"{title} ({value:g})...", (name,))

"""State that takes commands and events, and gives scenes. It knows nothing of who paints them."""

import threading
from collections.abc import Iterable, Mapping, Sequence
from contextvars import ContextVar
from functools import cached_property
from inspect import Parameter
from pathlib import Path
from typing import Any

from treesets.drawing.scene import Box, Item, Scene
from treesets.providers.manifest import Option
from treesets.runtime.errors import TreesetsError, explain
from treesets.windows.framework import controls
from treesets.windows.framework.commands import Command, as_word
from treesets.windows.framework.controls import Button, StatusLine, Toolbar
from treesets.windows.framework.host_modules import HostModules
from treesets.windows.framework.jobs import Jobs
from treesets.windows.framework.keeping import Keeping
from treesets.windows.framework.parts import Event, Hint, Pane, Part
from treesets.windows.framework.topics import Delivery, Topic
from treesets.windows.framework.tree_pane.pane import TreePane
from treesets.windows.framework.wording import in_menu_words

Effect = dict[str, Any]
"""Something for the host to do. Its "effect" says what."""

_OPTION_TYPES = {int: "integer", float: "number", bool: "boolean"}
_collected: ContextVar[list[Effect] | None] = ContextVar("effects", default=None)


class View:
    """Hold `lock` to call any method. Only `jobs.wait` gives it up on the way."""

    kind = ""
    title = ""
    shows = "trees"
    """What its points or rows stand for."""
    menus: tuple[str, ...] = ()
    """In order. A host adds items of its own to the first."""
    own_menu = ""
    """The one that gets the submenus which name no menu, such as "/Export"."""
    options: Mapping[str, str] = {}
    """The options that it opens with, each with the command that takes its value, in order."""
    host_options: tuple[str, ...] = ()
    """Those that it uses too, but that whoever shows it must apply."""

    def __init__(
        self, folder: str | Path = ".", host_modules: Mapping[str, Mapping[str, str]] | None = None
    ) -> None:
        """Relative paths start at `folder`. A host that holds trees lists its `host_modules`."""
        self.folder = Path(folder).absolute()
        self.hosted = host_modules is not None
        if not self.hosted:
            self.menus = ("File", *self.menus)
        self.lock = threading.Condition()
        self.jobs = Jobs(self.lock, self.touch, self.say, self.worded)
        self.parts: list[Part[Any]] = []
        self.effects: list[Effect] = []
        self.dirty = True
        self.size: tuple[float, float] | None = None
        self.pixels_per_point = 1.0
        self.draws_controls = True
        """If not, whoever shows it makes its own from `controls.described`."""
        self.status = ""
        self.pointer = (0.0, 0.0)
        self.hint = Hint()
        self.keeping = Keeping(self)
        self.host_modules = HostModules(self, host_modules or {})
        self._toolbar, self._status_line = Toolbar(self), StatusLine(self)
        self._shown: list[Pane[Any]] = []
        self._grabbed: Pane[Any] | None = None

    # What each kind of view supplies.

    @classmethod
    def unusable(cls, given: Mapping[str, Any]) -> dict[str, str]:
        """Which of the given options it takes in other cases but not in this one, and why."""
        return {}

    def arrange(self, box: Box) -> list[tuple[Pane[Any], Box]]:
        """The panes to show, in painting order, each with its box."""
        raise NotImplementedError

    def buttons(self) -> list[list[Button]]:
        """The toolbar, in groups."""
        return []

    def advice(self) -> str:
        """What the status line says when there is no news."""
        return ""

    def inputs(self) -> list[Path]:
        """The files that it or its host reads, which no export may replace."""
        return list(self.keeping.project_files)

    def handover(self, kind: str) -> list[dict[str, Any]]:
        """The state with which a new window of some kind shows the same data as this one."""
        return []

    # Between parts.

    def touch(self) -> None:
        """The picture has changed. Any thread may call this, without the lock too."""
        with self.lock:
            self.dirty = True
            self.lock.notify_all()

    def worded(self, text: str) -> str:
        """A message of the core, with this window's menu items in place of flags and ids."""
        return in_menu_words(text, self)

    def say(self, news: str) -> None:
        with self.lock:
            self.status = news = self.worded(news)
            self.effects.append({"effect": "note", "text": news})
            self.touch()

    def announce(self, topic: Topic) -> None:
        if not isinstance(topic, Topic):
            raise TypeError(f"Parts announce a member of Topic, not {topic!r}.")
        for part in self.parts:
            part.notice(topic)
        self.touch()

    def need_host(self, what: str) -> None:
        if not self.hosted:
            raise TreesetsError(f"Only a window in Mesquite can {what}.")

    def emit(self, effect: str, **details: Any) -> None:
        """Ask something of the host. Whoever gave a command gets its effects as the answer."""
        collected = _collected.get()
        (self.effects if collected is None else collected).append({"effect": effect} | details)
        self.touch()

    # Commands.

    @cached_property
    def commands(self) -> dict[str, tuple[Part[Any], Command]]:
        return {c.name.lower(): (part, c) for part in self.parts for c in part.commands()}

    def help(self, name: str) -> str:
        return self.commands[name.lower()][1].help

    def entries(self, name: str, *titles: str) -> list[Button]:
        """A command's entries as buttons, under shorter `titles` if those are given."""
        part, command = self.commands[name.lower()]
        entries = list(command.entries(part))
        if titles and entries:
            pairs = zip(entries, titles, strict=False)
            entries = [type(entry)(title, entry.arguments, entry.checked) for entry, title in pairs]
        return [(name, entry) for entry in entries]

    def menu_rows(self) -> list[dict[str, Any]]:
        """A change closes any menu that is open, so entries must not follow background work."""
        # Every view has `keeping` as its first part, but its items belong at the end of a menu.
        owned = sorted(self.commands.values(), key=lambda pair: pair[0] is self.keeping)
        rows = [e.row(c.name, c.menu) for part, c in owned if c.menu for e in c.entries(part)]
        for row in rows:
            row["menu"] = row["menu"] or self.own_menu
        return sorted(rows, key=lambda row: self.menus.index(row["menu"]))

    def perform(self, name: str, words: Sequence[str] = ()) -> list[Effect]:
        """Give a command from outside, and collect what it asks of the host."""
        effects: list[Effect] = []
        token = _collected.set(effects)
        try:
            self.run(name, words)
        except TreesetsError as error:
            error.args = (self.worded(str(error)),)
            raise
        finally:
            _collected.reset(token)
        return effects

    def run(self, name: str, words: Sequence[str] = ()) -> None:
        if name.lower() not in self.commands:
            raise TreesetsError(f"The {self.title} has no command '{name}'.")
        part, command = self.commands[name.lower()]
        parameters = command.parameters
        open_ended = bool(parameters) and parameters[-1].kind is Parameter.VAR_POSITIONAL
        least = sum(p.default is Parameter.empty for p in parameters)
        least -= open_ended and not command.ask
        if command.ask and len(words) == least - 1:
            self._ask(part, command, words)
        elif len(words) < least or (len(words) > len(parameters) and not open_ended):
            raise TreesetsError(f"Write it as: {command.name} {command.usage}".strip())
        else:
            kinds = [parameters[min(i, len(parameters) - 1)] for i in range(len(words))]
            self.status = ""
            command.run(part, *map(self._argument, kinds, words))
            self.touch()

    def _argument(self, parameter: Parameter, word: str) -> Any:
        if parameter.annotation is Path:
            return self.folder / Path(word).expanduser()
        if parameter.annotation in _OPTION_TYPES:
            return Option(parameter.name, _OPTION_TYPES[parameter.annotation], None).parse(word)
        return word

    def _ask(self, part: Part[Any], command: Command, words: Sequence[str]) -> None:
        assert command.ask
        suggestion = command.ask.suggestion
        details = vars(command.ask) | {
            "suggestion": as_word(suggestion(part, *words) if callable(suggestion) else suggestion)
        }
        self.emit("ask", command=command.name, arguments=words, folder=str(self.folder), **details)

    def state(self, folder: Path, parts: Iterable[Part[Any]] | None = None) -> list[dict[str, Any]]:
        """The commands that restore the view. Files within `folder` are named from there."""

        def word(value: object) -> str:
            if isinstance(value, Path) and value.is_relative_to(folder):
                return value.relative_to(folder).as_posix()
            return as_word(value)

        wanted = self.parts if parts is None else list(parts)
        return [
            {"name": command.name, "arguments": [*map(word, values)], "hires": command.hires}
            for part, command in self.commands.values()
            if part in wanted and command.saved
            for values in command.saved(part)
        ]

    def restore(self, state: Iterable[Mapping[str, Any]]) -> None:
        """Give saved commands. Others are refused, so that opening a session writes no file."""
        for line in state:
            known = self.commands.get(line["name"].lower())
            if known and known[1].saved is None:
                raise TreesetsError(f"'{line['name']}' is not a command that is saved.")
            self.perform(line["name"], line["arguments"])

    def receive(self, topic: str, content: Any) -> None:
        """Take something from the host. `topic` must be the value of a `Delivery`."""
        delivery = Delivery(topic)
        for part in self.parts:
            part.receive(delivery, content)

    def close(self) -> None:
        self.jobs.stop(endless_too=True)

    # Events and scenes.

    def handle(self, event: Event) -> None:
        if event.type == "resize":
            self.size, self.pixels_per_point = (event.x, event.y), event.amount or 1
            self.touch()
            return
        under = next((p for p in self._shown[::-1] if p.box.holds(event.x, event.y)), None)
        if event.type in ("move", "leave"):
            if event.latest:
                self._hover(under if event.type == "move" else None, event)
            return
        if event.type == "press":
            self._grabbed = under
        one = under if event.type == "wheel" else self._grabbed
        targets = self._shown if event.type == "key" else [one] if one else []
        self.hint = Hint(self.hint.cursor)
        try:
            for pane in targets:
                pane.handle(event)
        except TreesetsError as error:
            self.status = self.worded(str(error))
        self.touch()

    def _hover(self, pane: Pane[Any] | None, event: Event) -> None:
        hint = pane.hint(event.x, event.y) if pane else Hint()
        if hint != self.hint:
            self.hint, self.pointer = hint, (event.x, event.y)
            self.touch()

    def scene(self) -> Scene:
        """The window as it is now."""
        whole = Box(0, 0, *(self.size or (0, 0)))
        if self.draws_controls:
            top, bottom = self._toolbar.arrange(whole.width), StatusLine.HEIGHT
            placed = [
                *self.arrange(whole.inset(0, top, 0, bottom)),
                (self._toolbar, whole._replace(height=top)),
                (self._status_line, whole._replace(y=whole.bottom - bottom, height=bottom)),
            ]
        else:
            placed = self.arrange(whole)
        self._shown = [pane for pane, _ in placed]
        items: list[Item] = []
        for pane, box in placed:
            pane.box = box
            try:
                items += pane.draw(box, False)
            except Exception as error:  # one pane's trouble must not take the window with it
                items += controls.message(box, self.worded(explain(error)))
        items += controls.tooltip(self.hint, *self.pointer, whole)
        return Scene(whole.width, whole.height, items)

    def placed_buttons(self) -> list[tuple[Box, Button]]:
        """Those in the last scene."""
        return [placed for pane in self._shown for placed in pane.placed_buttons()]

    def figure(self, width: float, height: float) -> Scene:
        """The panes alone, for print, once everything that they show has been worked out."""

        def drawn() -> list[Item]:
            placed = self.arrange(Box(0, 0, width, height))
            return [item for pane, box in placed for item in pane.draw(box, True)]

        if not all(100 <= side <= 20_000 for side in (width, height)):
            raise TreesetsError("A figure's width and height must be from 100 to 20,000 points.")
        self.jobs.wait(raising=False)
        drawn()  # a pane starts the work that it needs when it is first drawn
        self.jobs.wait(raising=False)
        return Scene(width, height, drawn())

    def pages(self, width: float, height: float) -> list[Scene]:
        """The figure, and then whatever its panes had no room for."""
        figure = self.figure(width, height)
        panes = [p for p, _ in self.arrange(Box(0, 0, width, height)) if isinstance(p, TreePane)]
        return [figure, *(page for pane in panes for page in pane.further_pages())]

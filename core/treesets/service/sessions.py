"""The open views, and the operations through which ViewLink.java works them."""

import gc
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from treesets.runtime.errors import Cancelled
from treesets.service import scenes, tree_messages
from treesets.service.wire import Message
from treesets.trees.tree import Tree
from treesets.trees.tree_set import TreeSet

if TYPE_CHECKING:
    from treesets.windows.framework.view import View

_LONGEST_POLL = 0.2


@dataclass
class _Session:
    view: "View"
    project: str
    """Views of one project share their selections."""
    menus: list[Message] | None = None
    state_is_stale: bool = True


class Sessions:
    def __init__(self) -> None:
        self._open: dict[str, _Session] = {}
        self.all_closed = threading.Event()
        self.threads: int | None = None
        self.scheduler: str | None = None

    def operations(self) -> dict[str, Callable[..., Any]]:
        return {
            "view.open": self._open_view,
            "view.close": self._close_view,
            "view.command": self._command_view,
            "view.events": self._events_view,
            "view.next": self._next_view,
            "view.state": self._state_view,
            "view.handover": self._handover_view,
            "view.tell": self._tell_view,
            "view.answer": self._answer_view,
        }

    def views(self) -> list["View"]:
        return [session.view for session in list(self._open.values())]

    def settle(self) -> None:
        """Wait for every view's work, and raise the first failure."""
        for view in self.views():
            with view.lock:
                view.jobs.wait()

    def _session(self, id: str) -> _Session:
        session = self._open.get(id)
        if session is None:
            raise Cancelled  # its window has just closed
        return session

    def _open_view(
        self,
        view: str,
        kind: str,
        folder: str,
        state: Sequence[Message],
        project: str = "",
        host_modules: Mapping[str, Mapping[str, str]] | None = None,
    ) -> Message:
        from treesets.drawing.text import font_files
        from treesets.windows.framework.kinds import view_class

        opened = view_class(kind)(folder, host_modules)
        opened.jobs.threads, opened.jobs.scheduler = self.threads, self.scheduler
        with opened.lock:
            try:
                opened.restore(state)
                opened.keeping.mark_saved()
            except BaseException:
                opened.close()
                raise
        self._open[view] = _Session(opened, project)
        self.all_closed.clear()
        commands = [
            {"name": c.name, "help": c.help, "usage": c.usage, "hires": c.hires}
            for _, c in opened.commands.values()
        ]
        return {
            "title": opened.title,
            "menus": opened.menus,
            "commands": commands,
            "fonts": font_files(),
        }

    def _close_view(self, view: str) -> None:
        closed = self._session(view).view
        del self._open[view]
        with closed.lock:
            closed.close()
        del closed
        if not self._open:
            self.all_closed.set()
        # A view and its parts refer to each other, and may hold gigabytes. Free them once its jobs
        # have noticed, and not at some later collection.
        collection = threading.Timer(1, gc.collect)
        collection.daemon = True
        collection.start()

    def _command_view(
        self, view: str, name: str, arguments: list[str], project_files: Sequence[str] = ()
    ) -> Message:
        session = self._session(view)
        with session.view.lock:
            session.view.keeping.project_files = [*map(Path, project_files)]
            effects = session.view.perform(name, arguments)
        return {"effects": self._for_host(session, effects)}

    def _events_view(self, view: str, events: list[Message]) -> None:
        from treesets.windows.framework.parts import Event

        shown = self._session(view).view
        following = [event["type"] for event in events[1:]] + [""]
        with shown.lock:
            shown.jobs.setbacks.clear()  # someone is there, and has been told
            for event, after in zip(events, following, strict=True):
                shown.handle(Event(**event, latest=after != event["type"]))

    def _next_view(self, view: str) -> Message:
        """Wait a moment for a change, and return whatever is new."""
        session = self._session(view)
        shown, update = session.view, dict[str, Any]()
        with shown.lock:
            if not shown.lock.wait_for(lambda: shown.dirty, _LONGEST_POLL):
                # Java keeps the state, to restore the window if this process dies.
                if session.state_is_stale:
                    session.state_is_stale = False
                    return {"state": shown.state(shown.folder)}
                if not shown.jobs.status():
                    return {}
            shown.jobs.give_a_moment()
            shown.dirty, session.state_is_stale = False, True
            if shown.size:
                update = {"scene": scenes.to_message(shown.scene()), "cursor": shown.hint.cursor}
            if (menus := shown.menu_rows()) != session.menus:
                update["menus"] = session.menus = menus
            effects, shown.effects = shown.effects, []
        return update | {"effects": self._for_host(session, effects)}

    def _state_view(self, view: str, folder: str) -> Message:
        shown = self._session(view).view
        with shown.lock:
            return {"state": shown.state(Path(folder).absolute())}

    def _handover_view(self, view: str, kind: str) -> Message:
        shown = self._session(view).view
        with shown.lock:
            return {"state": shown.handover(kind)}

    def _tell_view(self, view: str, topic: str, content: Any) -> None:
        shown = self._session(view).view
        if topic == "trees" and content:
            content = tree_messages.from_message(content)
        with shown.lock:
            shown.receive(topic, content)

    def _answer_view(self, view: str, number: int, reply: Message) -> None:
        if "trees" in reply:
            reply["trees"] = tree_messages.from_message(reply["trees"])
        self._session(view).view.host_modules.answer(number, reply)

    def _for_host(self, session: _Session, effects: list[Message]) -> list[Message]:
        """Deliver what is for other views, and make the rest fit to cross. No lock is held."""
        crossing = []
        for effect in effects:
            if effect["effect"] == "share":
                for other in list(self._open.values()):
                    if other is not session and other.project == session.project:
                        with other.view.lock:
                            other.view.receive(effect["topic"], effect["content"])
            elif isinstance(effect.get("trees"), Tree | TreeSet):
                crossing.append(effect | {"trees": tree_messages.to_message(effect["trees"])})
            else:
                crossing.append(effect)
        return crossing

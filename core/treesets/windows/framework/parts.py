"""The pieces that a view is put together from."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from treesets.drawing.scene import Box, Item
from treesets.windows.framework.commands import Command, Entry
from treesets.windows.framework.topics import Delivery, Topic

if TYPE_CHECKING:
    from treesets.windows.framework.view import View

Owner = TypeVar("Owner", bound="View")
CLICK_SLACK = 3.0
"""How far the pointer may slip, in points, before a click becomes a drag."""


@dataclass(frozen=True)
class Event:
    type: str
    """press, drag, release, move, leave, wheel, key or resize."""
    x: float = 0
    y: float = 0
    shift: bool = False
    secondary: bool = False
    """Whether it is the right or middle button, or Alt is held."""
    clicks: int = 0
    amount: float = 0
    """Notches of the wheel towards the user or, for a resize, pixels to the point."""
    key: str = ""
    latest: bool = True
    """False if newer events are already waiting, so that costly work can be left to those."""


@dataclass(frozen=True)
class Hint:
    """What the pointer looks like at a place, and what is said there."""

    cursor: str = ""
    """cross, hand, move, divider, or nothing for the arrow."""
    lines: tuple[str, ...] = ()
    ring: tuple[float, float] | None = None


class Part(Generic[Owner]):
    """Some of a view's state, with its commands. Everything here runs with the view's lock held."""

    def __init__(self, view: Owner) -> None:
        self.view = view
        view.parts.append(self)

    def commands(self) -> list[Command]:
        members = {k: v for base in reversed(type(self).__mro__) for k, v in vars(base).items()}
        return [member.command for member in members.values() if hasattr(member, "command")]

    def notice(self, topic: Topic) -> None:
        """Something that another part holds has changed."""

    def receive(self, topic: Delivery, content: Any) -> None:
        """The host has something for the view."""

    def handiwork(self) -> dict[str, object]:
        """What the user made here and would not want to lose unasked, by what to call it."""
        return {}


class Pane(Part[Owner]):
    """A part that fills a box of the window."""

    box = Box(0, 0, 1, 1)
    """Where it is on the screen."""

    def draw(self, box: Box, printing: bool) -> list[Item]:
        """When `printing`, leave out what serves the mouse. An error is shown in the box."""
        raise NotImplementedError

    def handle(self, event: Event) -> None:
        """A press or the wheel in its box, the rest of a drag begun there, or any key."""

    def placed_buttons(self) -> Sequence[tuple[Box, tuple[str, Entry]]]:
        """The buttons that it last painted, so that a canvas can lay real ones over them."""
        return ()

    def hint(self, x: float, y: float) -> Hint:
        return Hint()

"""The scrolling that the Disputes pane and the pane of ages share."""

import pytest

from treesets.drawing.scene import Box
from treesets.windows.framework.parts import Event
from treesets.windows.framework.scrolling import Scroller

BODY, ON_BAR = Box(0, 0, 200, 100), 205


@pytest.mark.parametrize(
    ("extent", "events", "offset"),
    [
        (400, [Event("press", ON_BAR, 5)], 0),
        (400, [Event("press", ON_BAR, 5), Event("drag", 0, 30)], 100),
        (400, [Event("press", ON_BAR, 50)], 150),
        (400, [Event("press", 100, 5), Event("drag", ON_BAR, 30)], 0),
        (400, [Event("wheel", amount=99)], 300),
        (100, [Event("press", ON_BAR, 50), Event("wheel", amount=1)], 0),
    ],
)
def test_the_thumb_and_the_wheel_move_a_list_no_further_than_its_end(extent, events, offset):
    scroller = Scroller()
    assert bool(scroller.place(BODY, extent)) == (extent > BODY.height)
    for event in events:
        scroller.handle(event)
        scroller.place(BODY, extent)
    assert scroller.offset == offset

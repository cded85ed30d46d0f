"""Scenes as messages, for ScenePainter.java."""

from typing import Any

import numpy as np

from treesets.drawing.scene import Item, Scene
from treesets.service.wire import Message

_COLOURS = {"colours", "colour", "rim", "fill", "pixels"}
_PLAIN = {"texts", "bold", "italic", "dashed"}


def to_message(scene: Scene) -> Message:
    return {"width": scene.width, "height": scene.height, "items": [*map(_item, scene.items)]}


def _item(item: Item) -> Message:
    """Every field by its own name. Numbers go as arrays, of one where one value serves all."""
    message: dict[str, Any] = {"type": type(item).__name__}
    for name, value in vars(item).items():
        if name in _PLAIN or value is None:
            message[name] = list(value) if name == "texts" else value
        else:
            message[name] = np.asarray(value).astype(np.uint32 if name in _COLOURS else np.float32)
    if "pixels" in message:
        message["columns"] = message["pixels"].shape[1]
    return message

"""Tell a tree file's format from its first lines."""

import re

from treesets.io.batches import Format
from treesets.io.nexus import NexusFile
from treesets.io.statements import NewickFile

_NEXUS = re.compile(rb"^\s*(#nexus|begin\s+\w+\s*;)", re.IGNORECASE | re.MULTILINE)


def recognise(head: bytes, name: str, folder: str) -> Format:
    head = head[: 1 << 16].replace(b"\r", b"\n")
    if _NEXUS.search(head):
        return NexusFile(name)
    return NewickFile(name)

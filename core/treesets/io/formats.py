"""Tell a tree file's format from its first lines."""

import re

from treesets.errors import TreesetsError
from treesets.io.batches import Format
from treesets.io.nexus import NexusFile
from treesets.io.statements import NewickFile
from treesets.io.tnt import TntFile
from treesets.io.trace import TraceFile
from treesets.io.xml_trees import XmlFile

HEAD = 1 << 16
"""How many bytes `recognise` looks at."""

_LINES = re.IGNORECASE | re.MULTILINE
_COMMENT = re.compile(rb"\[[^\[\]]*\]")
_NEXUS = re.compile(rb"^[ \t]*(#\s?nexus\b|begin\s+\w+\s*;|u?tree\s[^\n(=]*=\s*\()", _LINES)
_TNT = re.compile(rb"(^|;)[ \t]*(tread\s*['(]|xread\s)", _LINES)
_TRACE = re.compile(rb"(\s|#[^\n]*+\n)*+[^\n(]*[\t,;][^\n(]*\n\s*[^\n(]*[\t,;] *\"?\(")
_OTHER_DATA = {
    rb"\s*>[^(]*\Z": "a FASTA alignment",
    rb"\s*[0-9]+[ \t]+[0-9]+[^(]*\Z": "a PHYLIP alignment or a table of numbers",
    rb"\s*(Gen|state|Sample|Iteration)\t[^\n]*\n[^(]*\Z": "a table of parameters",
}


def recognise(head: bytes, name: str, folder: str) -> Format:
    if re.match(rb"\s*<[?!A-Za-z]", head):
        return XmlFile(name)
    head = _COMMENT.sub(b"", head.lstrip()[:HEAD].replace(b"\r", b"\n"))
    if _NEXUS.search(head):
        return NexusFile(name)
    if _TNT.search(head):
        return TntFile(name, folder)
    if _TRACE.match(head):
        return TraceFile(name)
    for pattern, what in _OTHER_DATA.items():
        if re.match(pattern, head):
            raise TreesetsError(f"{name} has no trees: it looks like {what}.")
    return NewickFile(name)

"""NeXML and phyloXML.

They are read from expat's events, which needs no recursion and lets every entity be refused.

A NeXML `<trees>` element counts as a block, and a tree in it is rooted only if a node is marked as
its root. phyloXML says so in its `rooted` attribute.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from treesets.io import limits
from treesets.io.trees.batches import Batch, TreeBlock, rewritten
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError
from treesets.trees.annotation_text import comment, entry_of, pair
from treesets.trees.newick_text import quoted

_CUT_SHORT = {
    expat.errors.codes[message]
    for message in (
        expat.errors.XML_ERROR_NO_ELEMENTS,
        expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        expat.errors.XML_ERROR_PARTIAL_CHAR,
    )
}
# Where phyloXML may keep a clade's name, best first.
_NAME_PATHS = (
    ("name",),
    ("taxonomy", "scientific_name"),
    ("taxonomy", "code"),
    ("taxonomy", "common_name"),
    ("sequence", "name"),
    ("sequence", "accession"),
    ("taxonomy", "id"),
)


@dataclass
class _Node:
    label: str = ""
    length: str = ""
    children: list["_Node"] = field(default_factory=list)
    has_parent: bool = False
    label_rank: int = len(_NAME_PATHS)
    values: dict[str, str] = field(default_factory=dict)


@dataclass
class _Tree:
    line: int
    name: str
    rooted: bool | None
    nodes: dict[object, _Node] = field(default_factory=dict)
    fault: str = ""

    def newick(self) -> str:
        roots = [node for node in self.nodes.values() if not node.has_parent]
        if len(roots) != 1:
            self.fault = self.fault or f"it has {len(roots)} roots instead of one"
        if self.fault:
            return ""
        pieces, reached = [], 0
        waiting: list[_Node | str] = [roots[0]]
        while waiting:
            if isinstance(node := waiting.pop(), str):
                pieces.append(node)
                continue
            reached += 1
            tail = node.label and quoted(node.label)
            if node.values:
                tail += comment(pair(name, entry_of(word)) for name, word in node.values.items())
            if length := node.length.strip():
                tail += ":" + length.translate(dict.fromkeys(b"(),:;[]'\"", "?"))
            if node.children:
                waiting.append(")" + tail)
                for child in reversed(node.children):
                    waiting += [child, ","]
                waiting[-1] = "("
            else:
                pieces.append(tail if node is not roots[0] else f"({tail})")
        if reached != len(self.nodes):
            self.fault = "some of its edges form a loop"
        return "".join(pieces)


class XmlFile:
    def __init__(self, name: str) -> None:
        self.name = name
        self.blocks: list[TreeBlock] = []
        self.unfinished = ""
        self._parser = expat.ParserCreate("utf-8")
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._characters
        self._parser.EntityDeclHandler = self._refuse_entity
        self._parser.SkippedEntityHandler = self._refuse_entity
        self._parser.StartDoctypeDeclHandler = self._check_doctype
        self._begun = False
        self._blank_lines = 0
        self._path: list[str] = []
        self._content: list[str] = []
        self._otus: dict[str, str] = {}
        self._clades: list[_Node] = []
        self._described = _Node()  # by the NeXML <node> or <edge> that is open
        self._confidence_type = ""
        self._tree: _Tree | None = None
        self._done: list[tuple[TreeBlock, _Tree]] = []

    def feed(self, chunk: bytes) -> Iterator[Batch]:
        if not self._begun:  # XML allows nothing before its declaration, but editors do
            self._blank_lines += chunk[: -len(chunk.lstrip())].count(b"\n")
            chunk, self._begun = chunk.lstrip(), True
        try:
            self._parser.Parse(chunk, False)
        except expat.ExpatError as error:
            raise self._malformed(error) from None
        return self._batches()

    def finish(self) -> Iterator[Batch]:
        try:
            self._parser.Parse(b"", True)
        except expat.ExpatError as error:
            if error.code not in _CUT_SHORT:
                raise self._malformed(error) from None
            self.unfinished = "its XML stops before the closing tags"
        return self._batches()

    def _batches(self) -> Iterator[Batch]:
        done, self._done = self._done, []
        for block in dict.fromkeys(block for block, _ in done):
            trees = [tree for owner, tree in done if owner is block]
            marks = {True: "[&R]", False: "[&U]", None: ""}
            batch = rewritten(
                [(t.line, f"{quoted(t.name)} {marks[t.rooted]}", t.newick()) for t in trees], block
            )
            batch.faults = {row: tree.fault for row, tree in enumerate(trees) if tree.fault}
            yield batch

    @property
    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._blank_lines

    def _fault(self, cause: str) -> TreesetsError:
        return TreesetsError(f"{self.name}, line {self._line}: {cause}.")

    def _malformed(self, error: expat.ExpatError) -> TreesetsError:
        return self._fault(f"the XML is damaged ({expat.ErrorString(error.code)})")

    def _refuse_entity(self, name: str, *_: object) -> None:
        raise self._fault(f"it uses the XML entity '{name}', and entities are never expanded")

    def _check_doctype(self, name: str, system: str | None, *_: object) -> None:
        # With an outside definition, expat would silently drop unknown entities from attributes.
        if system and name.lower() != "html":
            raise self._fault("its DOCTYPE names outside XML entities, which are never fetched")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        self._path.append(tag)
        self._content = []
        if len(self._path) > limits.DEPTH + 10:
            raise self._fault(f"it is nested deeper than the limit of {limits.DEPTH:,} levels")
        if self._path[0] == "nexml":
            self._start_nexml(tag, attributes)
        elif self._path[0] == "phyloxml":
            self._start_phyloxml(tag, attributes)
        else:
            hint = " BEAST's trees are in the .trees file." if tag == "beast" else ""
            raise TreesetsError(
                f"{self.name} has no trees: it starts with <{tag}>, so it is neither NeXML nor "
                f"phyloXML.{hint}"
            )

    def _start_nexml(self, tag: str, attributes: dict[str, str]) -> None:
        id, label = attributes.get("id", ""), attributes.get("label", "")
        parent = self._path[-2] if len(self._path) > 1 else ""
        if tag == "otu":
            self._otus[id] = label or id
        elif tag == "trees":
            self.blocks.append(TreeBlock(label or id))
        elif tag == "network":
            progress.warn(f"{self.name}: the network '{label or id}' is no tree and was left out.")
        elif tag == "tree" and parent == "trees":
            self._tree = _Tree(self._line, label or id, False)
        elif tag == "meta" and self._path[-3:-1] in (["tree", "node"], ["tree", "edge"]):
            name = attributes.get("property", "").rpartition(":")[2]
            if name and (content := attributes.get("content", "").strip()):
                self._described.values[name] = content
        elif not (tree := self._tree) or parent != "tree":
            return
        elif tag == "node":
            otu = attributes.get("otu")
            if id in tree.nodes or (otu and otu not in self._otus):
                tree.fault = f"its node '{id}' is repeated or refers to an unknown OTU"
            tree.nodes[id] = self._described = _Node(self._otus.get(otu or "", label))
            tree.rooted = tree.rooted or attributes.get("root", "").strip() in ("true", "1")
        elif tag in ("edge", "rootedge"):
            source, target = (tree.nodes.get(attributes.get(end)) for end in ("source", "target"))
            if not target or (tag == "edge" and (not source or target.has_parent)):
                tree.fault = f"its edge '{id}' lacks a node, or gives a node a second parent"
                return
            self._described = target
            target.length = attributes.get("length", "")
            if source and tag == "edge":
                source.children.append(target)
                target.has_parent = True

    def _start_phyloxml(self, tag: str, attributes: dict[str, str]) -> None:
        if len(self._path) == 1:
            self.blocks.append(TreeBlock())
        elif tag == "phylogeny" and len(self._path) == 2:
            said = attributes.get("rooted", "").strip().lower()
            self._tree = _Tree(self._line, "", said in ("true", "1") if said else None)
        elif tag == "confidence":
            self._confidence_type = attributes.get("type", "").strip()
        elif tag == "clade" and self._tree:
            clade = _Node(length=attributes.get("branch_length", ""), has_parent=bool(self._clades))
            if self._clades:
                self._clades[-1].children.append(clade)
            self._clades.append(clade)
            self._tree.nodes[len(self._tree.nodes)] = clade

    def _characters(self, text: str) -> None:
        self._content.append(text)

    def _end(self, _: str) -> None:
        if self._tree and self._path[0] == "phyloxml":
            self._end_phyloxml(self._tree, " ".join("".join(self._content).split()))
        if self._tree and (self._path[-2:] == ["trees", "tree"] or len(self._path) == 2):
            if self._tree.nodes:
                self._done.append((self.blocks[-1], self._tree))
            self._tree = None
        self._path.pop()

    def _end_phyloxml(self, tree: _Tree, content: str) -> None:
        ending = tuple(self._path[-3:])
        if ending[-1] == "clade":
            self._clades.pop()
        elif ending[-2:] == ("phylogeny", "name"):
            tree.name = content
        elif ending[-2:] == ("clade", "branch_length"):
            self._clades[-1].length = content
        elif ending[-2:] == ("clade", "confidence") and content:
            self._clades[-1].values.setdefault("confidence", content)
            if self._confidence_type not in ("", "unknown"):
                self._clades[-1].values[self._confidence_type] = content
        elif content and self._clades:
            for rank, path in enumerate(_NAME_PATHS[: self._clades[-1].label_rank]):
                if ending[-len(path) - 1 :] == ("clade", *path):
                    self._clades[-1].label, self._clades[-1].label_rank = content, rank

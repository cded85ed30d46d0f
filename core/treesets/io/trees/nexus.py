"""NEXUS files: the blocks and commands around the trees.

TRANSLATE, LINK and taxon numbers are followed. A tree may spell a declared taxon in another case,
and UTREE marks it as unrooted.
"""

import re
from collections.abc import Generator, Iterator

import numpy as np

from treesets.io.labels import unquoted
from treesets.io.trees.batches import Batch, TreeBlock
from treesets.io.trees.newick_files import NewickFile
from treesets.io.trees.scanning import NEXUS_KINDS
from treesets.trees.tree import taxon_key

_BOUNDARIES = ("begin", "end", "endblock")
_KEYWORD = re.compile(rb"#?[A-Za-z]*")
# An apostrophe inside a word, as in 5'UTR, opens no quotation. Nor does a lone double quote.
_QUOTATION = rb"""(?<![^\s(),;=\]])(?:'(?:[^']++|'')*+(?:'|\Z)|"[^"\r\n]*+")"""
_LANDMARK = re.compile(rb"(?=[;\['\"])(?:[;\[]|" + _QUOTATION + rb")")
_BRACKET = re.compile(rb"[\[\]]")
_WORD = re.compile(_QUOTATION + rb"|[,=(\[]|[^\s,=(\[]+")
_TREE_COMMAND = re.compile(rb"u?tree[\0- *'\[].{3}", re.IGNORECASE | re.DOTALL)
_TREE_LINE = re.compile(rb"[\r\n][ \t]*u?tree\s[^\r\n=]*=[^\r\n(]*\(", re.IGNORECASE)
_TREES_BEGIN = re.compile(rb"[\r\n][ \t]*begin\s+trees\s*;", re.IGNORECASE)


def _comment_end(text: bytes, at: int) -> int:
    depth = 0
    for bracket in _BRACKET.finditer(text, at):
        depth += 1 if bracket[0] == b"[" else -1
        if not depth:
            return bracket.end()
    return len(text)


def _command_end(text: bytes, at: int) -> int:
    """The position of the semicolon, or -1 if it is not here yet."""
    while landmark := _LANDMARK.search(text, at):
        if landmark[0] == b";":
            return landmark.start()
        at = _comment_end(text, landmark.start()) if landmark[0] == b"[" else landmark.end()
    return -1


def _words(text: bytes, at: int, end: int) -> Iterator[re.Match[bytes]]:
    while word := _WORD.search(text, at, end):
        at = _comment_end(text, word.start()) if word[0] == b"[" else word.end()
        if word[0] != b"[":
            yield word


def _name(word: re.Match[bytes]) -> str:
    return unquoted(re.sub("[\r\n]", "", word[0].decode()))


class NexusFile(NewickFile):
    kinds = NEXUS_KINDS
    nexus = True

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.blocks = []
        self._inside = ""
        self._taxa_blocks: list[TreeBlock] = []
        self._declared_count = 0

    def _take(self, text: bytes) -> Generator[Batch, None, int]:
        at = 0
        while True:
            if self._inside == "trees":
                at = yield from self._take_trees(text, at)
            word = self._first_word(text, at)
            keyword = found[0].decode().lower() if (found := _KEYWORD.match(text, word)) else ""
            after = word + len(keyword)
            if keyword == "#nexus":
                at = after
            elif keyword in ("tree", "utree", "translate") and not self._inside:
                self._begin("trees")
            elif self._inside == "trees" and _TREE_COMMAND.match(text, word):
                return at  # the scanner found that the rest of this tree is still to come
            elif (end := _command_end(text, word)) < 0:
                return at
            elif self._inside == "trees" and self._is_spoilt_tree(keyword, text, word, end):
                yield self._batch(text, np.array([[word, end, end, 1]], np.int64))
                at = end + 1
            else:
                self._obey(keyword, text, after, end)
                at = end + 1

    def _is_spoilt_tree(self, keyword: str, text: bytes, at: int, end: int) -> bool:
        """Unknown commands are passed over, as NEXUS asks, but never one that holds a tree."""
        if keyword == "translate":
            return False
        if keyword in ("title", "link"):
            return _TREE_LINE.search(text, at, end) is not None
        words = {word[0] for word in _words(text, at, end)}
        return b"(" in words or b"," in words or keyword in ("tree", "utree")

    def _begin(self, kind: str) -> None:
        self._inside = kind
        if kind == "trees":
            self.blocks.append(TreeBlock())
            if self._taxa_blocks:
                self._link(self._taxa_blocks[-1])
        elif kind == "taxa":
            self._taxa_blocks.append(TreeBlock())

    def _link(self, taxa: TreeBlock) -> None:
        self.blocks[-1].taxa, self.blocks[-1].closed = taxa.taxa, bool(taxa.taxa)

    def _obey(self, keyword: str, text: bytes, at: int, end: int) -> None:
        if (keyword in _BOUNDARIES or not self._inside) and _TREE_LINE.search(text, at, end):
            raise self._fault(text, at, "the command that starts here has no semicolon")
        if self._inside != "trees" and keyword != "begin":
            self._refuse_hidden_trees(text, at, end)
        if keyword in ("end", "endblock"):
            self._inside = ""
        elif keyword == "begin" or not self._inside:
            names = [_name(word).lower() for word in _words(text, at - len(keyword), end)]
            if "begin" in names[:-1]:
                self._begin(names[names.index("begin") + 1])
        elif keyword == "matrix" and self._inside == "data":
            self._take_row_names(text, at, end)
        elif keyword == "translate" and self._inside == "trees":
            self._translate(text, at, end)
        elif keyword in ("title", "link", "taxlabels", "dimensions"):
            self._describe(keyword, [_name(word) for word in _words(text, at, end)])

    def _refuse_hidden_trees(self, text: bytes, at: int, end: int) -> None:
        if not self._inside or not (begin := _TREES_BEGIN.search(text, at, end + 1)):
            return
        if begin.end() > end:
            raise self._fault(text, at, "the command that starts here has no semicolon")
        if any(word.start() < begin.start() < word.end() for word in _words(text, at, end)):
            raise self._fault(text, at, "a quotation in this command is never closed")

    def _describe(self, keyword: str, words: list[str]) -> None:
        lower = [word.lower() for word in words]
        settings = {lower[i - 1]: words[i + 1] for i in range(1, len(words) - 1) if words[i] == "="}
        if keyword == "dimensions":
            count = settings.get("ntax", "")
            self._declared_count = int(count) if re.fullmatch("[0-9]{1,9}", count) else 0
        elif keyword == "taxlabels" and self._inside == "taxa":
            self._taxa_blocks[-1].taxa = [word for word in words if word != ","]
        elif keyword == "title" and self._inside in ("taxa", "trees"):
            blocks = self.blocks if self._inside == "trees" else self._taxa_blocks
            blocks[-1].title = " ".join(words)
        elif keyword == "link" and self._inside == "trees":
            for taxa in self._taxa_blocks:
                if taxon_key(taxa.title).lower() == taxon_key(settings.get("taxa", "?")).lower():
                    self._link(taxa)

    def _take_row_names(self, text: bytes, at: int, end: int) -> None:
        """A DATA block declares its taxa by its rows, and trees may refer to them by number."""
        names: dict[str, None] = {}
        for word in _words(text, at, end):
            if not names or re.search(rb"[\r\n]", text[at : word.start()]):
                names[_name(word)] = None
            at = word.end()
            if len(names) > self._declared_count:
                return
        if len(names) == self._declared_count:
            self._taxa_blocks.append(TreeBlock(taxa=list(names)))

    def _translate(self, text: bytes, at: int, end: int) -> None:
        if _TREE_LINE.search(text, at, end):
            raise self._fault(text, at, "the TRANSLATE table lacks its semicolon or a quote")
        entries: list[list[re.Match[bytes]]] = [[]]
        for word in _words(text, at, end):
            if word[0] == b",":
                entries.append([])
            else:
                entries[-1].append(word)
        translation: dict[str, str] = {}
        for key, *words in filter(None, entries):
            name = text[words[0].start() : words[-1].end()].decode() if words else ""
            if len(words) == 1:
                name = _name(words[0])
            elif not words or re.search(r"""[\r\n]|^['"]|\s[0-9]+\s""", name):
                cause = f"the TRANSLATE entry for {_name(key)} is not one name and a comma"
                raise self._fault(text, key.start(), cause)
            else:
                name = unquoted(name)
            if translation.setdefault(taxon_key(_name(key)), name) != name:
                raise self._fault(text, key.start(), f"TRANSLATE lists {_name(key)} twice")
        block = self.blocks[-1]
        if block.trees:
            self.blocks.append(
                block := TreeBlock(block.title, taxa=block.taxa, closed=block.closed)
            )
        block.translation = translation
        if not block.closed:
            block.taxa = list(dict.fromkeys(translation.values()))

    def _finish_statement(self, rest: bytes, word: int) -> Iterator[Batch]:
        if re.fullmatch(rb"end(block)?", rest[word:], re.IGNORECASE):
            self._inside = ""
        elif self._inside == "trees" and re.match(rb"u?tree\b", rest[word:], re.IGNORECASE):
            yield from super()._finish_statement(rest, word)
        elif b";" in rest[word:] and (b"(" in rest or self._inside == "trees"):
            raise self._fault(rest, word, "a quotation or comment in this command is never closed")

    def finish(self) -> Iterator[Batch]:
        yield from super().finish()
        if self._inside == "trees":
            self.unfinished = self.unfinished or "its TREES block has no 'End;'"

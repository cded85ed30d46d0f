"""Tables with a tree in each row, as RevBayes writes them."""

import re
from collections.abc import Iterator

from treesets import progress
from treesets.io.batches import Batch, Block, check_statement_size, rewritten
from treesets.io.parsing import CutShort, first_fault
from treesets.io.statements import HALF_WRITTEN

_NUMBER = re.compile(r"[-+]?[0-9.]+([eE][-+]?[0-9]+)?")


class TraceFile:
    def __init__(self, name: str) -> None:
        self.name = name
        self.blocks = [Block()]
        self.unfinished = ""
        self._pending = b""
        self._line = 0
        self._columns: list[str] = []
        self._separator = "\t"

    def feed(self, chunk: bytes) -> Iterator[Batch]:
        text = self._pending + chunk
        whole = max(text.rfind(b"\n"), text.rfind(b"\r", 0, -1)) + 1
        self._pending = text[whole:]
        check_statement_size(len(self._pending), self.name, self._line + 1)
        trees = [tree for line in text[:whole].splitlines() if (tree := self._tree(line))]
        if trees:
            yield rewritten(trees, self.blocks[0])

    def finish(self) -> Iterator[Batch]:
        if tree := self._tree(self._pending.rstrip(b"\0\x1a")):
            batch = rewritten([tree], self.blocks[0])
            if b");" not in self._pending and isinstance(first_fault(batch, 0), CutShort):
                self.unfinished = HALF_WRITTEN
            else:
                yield batch

    def _cells(self, text: str) -> list[str]:
        return [cell.strip(' "') for cell in text.split(self._separator)]

    def _tree(self, raw: bytes) -> tuple[int, str, str] | None:
        self._line += 1
        line = raw.decode().strip()
        if not line.strip(",;") or line.startswith("#"):
            return None
        if not self._columns:
            self._separator = max("\t,;", key=line.count) if "\t" not in line else "\t"
            self._columns = [re.sub(r"[^\w.]", "_", name) for name in self._cells(line)]
            return None
        before, opening, rest = line.partition("(")
        cells = self._cells(before)
        if not opening and cells[:1] == self._columns[:1]:
            return None  # the header again, where runs were joined
        description, after = [
            *re.split(r';?"?\t|;"?(?=[,;]|\Z)|"\Z', opening + rest, maxsplit=1),
            "",
        ][:2]
        if "(" in after and not self.blocks[0].trees:
            column = self._columns[min(len(cells), len(self._columns)) - 1]
            progress.warn(
                f"{self.name} has several columns of trees. The first, {column}, was used."
            )
        cells += self._cells(after.lstrip(",;")) if after else []
        values = ",".join(
            f"{column}={number}"
            for column, cell in zip(self._columns, cells, strict=False)
            if _NUMBER.fullmatch(number := cell.replace(",", "."))
        )
        rooting = re.search(r"\[&[RU]\]", before, re.IGNORECASE)
        return self._line, f"[&{values}]{rooting[0] if rooting else ''}", description

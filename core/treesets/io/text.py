"""Any text input as a stream of UTF-8: a file, a compressed file, a pipe or a string."""

import bz2
import gzip
import io
import lzma
import os
import sys
import tempfile
import zlib
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import IO, Any

from treesets.io import limits
from treesets.io.confinement import check_confinement
from treesets.io.encoding import Decoder
from treesets.io.output import PathLike
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError

CHUNK = 4 << 20
_SMALL = 1 << 19

_COMPRESSIONS: dict[bytes, tuple[str, Callable[[IO[bytes]], Any]]] = {
    b"\x1f\x8b": ("gzip", gzip.open),
    b"BZh91AY": ("bzip2", bz2.open),
    b"\xfd7zXZ": ("xz", lzma.open),
}
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive, or an Excel or Word file. Unpack it or save it as plain text",
    b"\xd0\xcf\x11\xe0": "an Excel or Word file. Save it as plain text",
    b"{\\rtf": "a rich text (RTF) file. Save it as plain text",
    b"\x89KAS": "a tskit tree sequence, which treesets does not read. Write its trees as Newick",
    b"\x89HDF": "an HDF5 file, which treesets does not read",
    b"\x89PNG": "a picture, not plain text",
    b"\x28\xb5\x2f\xfd": "compressed with zstd. Unpack it, or use gzip, bzip2 or xz",
    b"%PDF": "a PDF file, not plain text",
}


class CutShortError(TreesetsError):
    """Compressed data that ends too early."""


def is_packed(head: bytes) -> bool:
    return head.startswith(tuple(_COMPRESSIONS))


class TextInput:
    """An input that can be read more than once. Pipes are copied aside to allow that."""

    def __init__(self, name: str, file: IO[bytes], folder: str = "") -> None:
        self.name = name
        self.folder = folder
        self.size = file.seek(0, os.SEEK_END)
        self._file = file
        self._taken = 0
        self._warned: set[str] = set()

    @classmethod
    def of_text(cls, text: str, name: str = "the text") -> "TextInput":
        return cls(name, io.BytesIO(text.encode(errors="replace")))

    @property
    def share_read(self) -> float:
        return min(1.0, self._taken / max(1, self.size))

    def _warn(self, message: str) -> None:
        if message not in self._warned:
            self._warned.add(message)
            progress.warn(message)

    def _whole_lines(self) -> int:
        """A size to read that ends with a line, which spares joining the rest to the next chunk."""
        place = self._file.tell()
        self._file.seek(place + CHUNK)
        size = CHUNK + len(self._file.readline(CHUNK >> 4))
        self._file.seek(place)
        return min(size, max(self.size - place, 1 << 12))

    def _pieces(self, stream: IO[bytes]) -> Iterator[tuple[bytes, int]]:
        """The stream's bytes, each piece with how much of the file has been used."""

        def piece() -> tuple[bytes, int]:
            raw = stream.read(self._whole_lines() if stream is self._file else CHUNK)
            return raw, self._file.tell()

        # The next piece is read and unpacked while this one is parsed.
        ahead = self.size > _SMALL and progress.current().threads > 1
        with ThreadPoolExecutor(1, "treesets-read") as reader:
            current = piece()
            while current[0]:
                following = reader.submit(piece).result if ahead else piece
                yield current
                current = following()

    def chunks(self) -> Iterator[bytes]:
        """The text from its start, unpacked and as UTF-8, with its line ends as they are."""
        self._file.seek(0)
        magic = self._file.read(8)
        self._file.seek(0)
        for start, what in _NOT_TEXT.items():
            if magic.startswith(start):
                raise TreesetsError(f"{self.name} is {what}.")
        packing, stream = "", self._file
        for start, (kind, unpack) in _COMPRESSIONS.items():
            if magic.startswith(start):
                packing, stream = kind, unpack(self._file)
        decoder = Decoder(self.name, self._warn)
        try:
            for raw, taken in self._pieces(stream):
                self._taken = taken
                yield decoder.feed(raw)
        except EOFError:
            raise CutShortError(
                f"{self.name} is cut short: its {packing} data ends too early (truncated). "
                "Copy or download it again."
            ) from None
        except (OSError, zlib.error, lzma.LZMAError) as error:
            cause = f"its {packing} data is damaged ({error})" if packing else str(error)
            raise TreesetsError(f"Cannot read {self.name}: {cause}.") from None


def input_name(path: PathLike) -> str:
    """What messages call it."""
    return "standard input" if str(path) == "-" else os.fspath(path)


def unreadable(name: str, error: OSError) -> TreesetsError:
    return TreesetsError(f"Cannot read {name}: {str(error.strerror).lower()}.")


@contextmanager
def opened(path: PathLike) -> Iterator[TextInput]:
    """A file, or standard input for "-"."""
    name = os.fspath(path)
    if name == "-":
        with _copied(sys.stdin.buffer) as copy:
            yield TextInput(input_name(name), copy)
        return
    check_confinement(name)
    if os.path.isdir(name):
        raise TreesetsError(f"{name} is a folder, not a file.")
    try:
        file = open(name, "rb")  # noqa: SIM115 - the caller's own errors must not be caught here
    except OSError as error:
        raise unreadable(name, error) from None
    with file:
        if file.seekable():
            yield TextInput(name, file, os.path.dirname(name) or ".")
        else:
            with _copied(file) as copy:
                yield TextInput(name, copy)


@contextmanager
def _copied(pipe: IO[bytes]) -> Iterator[IO[bytes]]:
    with tempfile.SpooledTemporaryFile(8 * CHUNK) as copy:
        while piece := pipe.read(CHUNK):
            copy.write(piece)
            if piece.count(0) == CHUNK:  # endless, and refused as binary when it is read
                break
        yield copy


def read_text(path: PathLike) -> str:
    """A whole file, with every line end as a line feed."""
    with opened(path) as source:
        text = bytearray()
        for chunk in source.chunks():
            text += chunk
            limits.check_memory(4 * len(text), f"Reading {source.name}")
    content = text.decode().rstrip("\0\x1a")
    if not content or content.isspace():
        raise TreesetsError(f"{source.name} is empty.")
    return content.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")

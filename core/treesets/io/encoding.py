"""Whatever encoding a text file was saved in, as UTF-8.

A code page is guessed from how much the file's words look like those of a real language. General
detectors, such as charset-normalizer, need more text than a few taxon names give.
"""

import codecs
import re
from collections.abc import Callable
from itertools import islice, pairwise
from unicodedata import category, name

from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WIDE_PATTERNS = {
    "x000": "utf-32-le",
    "000x": "utf-32-be",
    "x0x0": "utf-16-le",
    "0x0x": "utf-16-be",
}
_STRAY_BYTES = "treesets-stray-bytes"
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_CONTROLS = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][\x80-\xffA-Za-z]*")

# In order of preference, each with the letters that its users' languages need most.
_CODE_PAGES = {
    "cp1252": ("Windows-1252", "áàâãäåæçéèêëíîïñóôõöøúüß"),
    "mac_roman": ("Mac Roman", "áàâãäåæçéèêëíîïñóôõöøúüß"),
    "cp1250": ("Windows-1250", "áäąăâćčďéęěíłľńňóöőřśšşťţúůüűýźżž"),
    "cp1251": ("Windows-1251", "абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїє"),
    "cp932": ("Shift JIS", ""),
    "gbk": ("GBK", ""),
    "cp949": ("Korean EUC", ""),
    "cp850": ("DOS 850", "áàâãäåæçéèêëíîïñóôõöøúüß"),
}
# The scripts that count as usual in the East Asian pages. Any two bytes make some ideograph.
_SCRIPTS = {"cp932": ("HIRAGANA", "KATAKANA", "CJK"), "gbk": ("CJK",), "cp949": ("HANGUL",)}


def _script(letter: str) -> str:
    return re.split("[ -]", name(letter, ""))[0]


def _oddness(word: str, page: str) -> float:
    """How unlike a word of a real language this is."""
    odd = 0.0
    for letter in word:
        if _script(letter) in _SCRIPTS.get(page, ()):
            odd += 0.75 * (_script(letter) == "CJK")
        elif not letter.isascii() and letter.lower() not in _CODE_PAGES[page][1]:
            odd += 1 if letter in "‘’“”–—×°µ±\xa0" or category(letter) in ("Ll", "Lu") else 3
    for first, second in pairwise(word):
        if first.isalpha() and second.isalpha() and not (first + second).isascii():
            scripts = [_script(first), _script(second)]
            odd += 2 * (scripts.count("LATIN") == 1) + 2 * (first.islower() and second.isupper())
            odd += scripts == ["LATIN", "LATIN"] and not first.isascii() and not second.isascii()
    return odd


def _foreign_words(raw: bytes) -> list[bytes]:
    return list(dict.fromkeys(word[0] for word in islice(_FOREIGN_WORD.finditer(raw), 500)))


def _is_partly_utf8(raw: bytes) -> bool:
    """A word in a code page is seldom valid UTF-8 by chance."""
    words = _foreign_words(raw)
    return 3 * sum("\ufffd" not in word.decode(errors="replace") for word in words) >= len(words)


def _guess_code_page(raw: bytes) -> tuple[str, str]:
    """The code page under which the text looks most like words, and one such word."""
    words = _foreign_words(raw)

    def oddness(page: str) -> float:
        return sum(_oddness(word.decode(page, "replace"), page) for word in words)

    page = min(_CODE_PAGES, key=oddness)
    return page, words[0].decode(page, "replace")


class Decoder:
    """Turns the successive pieces of one file into UTF-8. ASCII passes through uncopied."""

    def __init__(self, file_name: str, warn: Callable[[str], None] = progress.warn) -> None:
        self._file_name = file_name
        self._warn = warn
        self._encoding = ""
        self._codec: codecs.IncrementalDecoder = codecs.getincrementaldecoder("utf-8")()
        self._proven = False  # to be UTF-8, by a character that is valid in it

    def _use(self, encoding: str) -> None:
        self._encoding = encoding
        self._codec = codecs.getincrementaldecoder(encoding)()

    def _sniff(self, head: bytes) -> str:
        for mark, encoding in _MARKS:
            if head.startswith(mark):
                return encoding
        pattern = "".join("x" if byte else "0" for byte in head[:4])
        if pattern in _WIDE_PATTERNS:
            return _WIDE_PATTERNS[pattern]
        if declared := _DECLARED.match(head):
            try:
                if "<".encode(encoding := declared[1].decode()) == b"<":
                    return codecs.lookup(encoding).name
            except (LookupError, UnicodeError):
                pass
        return "utf-8"

    def feed(self, raw: bytes) -> bytes:
        if self._encoding:
            return self._convert(raw)
        self._use(self._sniff(raw[:200]))
        binary = f"{self._file_name} is a binary file, not text. Save it as plain text."
        wide = self._encoding.startswith(("utf-16", "utf-32"))
        text = self._convert(raw) if wide else raw
        head = text[:4096].rstrip(b"\0")
        if len(_CONTROLS.findall(head)) * 100 > len(head) or (text and not head):
            raise TreesetsError(binary)
        return text if wide else self._convert(raw)

    def _convert(self, raw: bytes) -> bytes:
        held = self._codec.getstate()[0]
        if self._encoding == "utf-8" and not held and raw.isascii():
            return raw
        try:
            text = self._codec.decode(raw)
            self._proven = self._proven or not text.isascii()
        except UnicodeError as error:
            text = self._fall_back(held + raw, getattr(error, "start", 0))
        # Joined files have byte-order marks inside, and word processors add no-break spaces.
        return text.replace("\ufeff", "").replace("\xa0", " ").encode()

    def _fall_back(self, raw: bytes, fault: int) -> str:
        if self._encoding != "utf-8":
            raise TreesetsError(
                f"{self._file_name} is binary, or is not valid {self._encoding.upper()} text. "
                "Save it as UTF-8."
            )
        if self._proven or _is_partly_utf8(raw):
            self._codec = codecs.getincrementaldecoder("utf-8")(_STRAY_BYTES)
            what, page = "the encoding of the rest", "cp1252"
            example = raw[max(0, fault - 8) : fault + 8].decode("utf-8", _STRAY_BYTES).strip()
        else:
            what, (page, example) = "its encoding", _guess_code_page(raw)
            self._codec = codecs.getincrementaldecoder(page)("replace")
        self._warn(
            f"{self._file_name} is not all UTF-8, so {what} was guessed to be "
            f"{_CODE_PAGES[page][0]}, which gives {example!r}. "
            "If that is misspelt, save the file as UTF-8."
        )
        return self._codec.decode(raw)


def _read_stray_bytes(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_STRAY_BYTES, _read_stray_bytes)

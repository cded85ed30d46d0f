"""Markdown that GitHub and Sphinx read alike."""

import re
from collections.abc import Iterable, Sequence

_CODE = re.compile(r"(`[^`]*`)")
_FLAG = re.compile(r"(?<![\w-])--[a-z][a-z-]*")


def prose(text: str) -> str:
    """Plain words, as help gives them: flags become code, and * and < stay what they are."""
    parts = _CODE.split(text)
    parts[::2] = [_FLAG.sub(r"`\g<0>`", re.sub(r"[*<]", r"\\\g<0>", part)) for part in parts[::2]]
    return "".join(parts)


def code(text: str, language: str = "text") -> str:
    return f"```{language}\n{text}\n```"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Empty without rows."""
    lines = [_row(row) for row in rows]
    return "\n".join([_row(header), "|" + "---|" * len(header), *lines]) if lines else ""


def _row(cells: Sequence[str]) -> str:
    return "| " + " | ".join(" ".join(cell.split()).replace("|", r"\|") for cell in cells) + " |"

"""Telling whether a script failed. Mesquite itself writes to its log at most, and goes on."""

import re
from collections.abc import Callable

_SIGNS = re.compile(
    "|".join(
        [
            r"treesets error: (?P<ours>.*)",
            r"A script has failed to execute properly.*",
            r".* did not respond to command .*",
            r"There has been a problem executing a script.*",
            r"Message from .*: .*(couldn't|could not) start.*",
            r".*Unable to activate .*",
            r"Script cancelled\.",
        ]
    )
)


_BLOCK = re.compile(rb"(?is)\bbegin\s+mesquite\s*;(.*?)(?:;\s*end(?:block)?\s*;|\Z)")
# Quoted words, comments and colours are passed over, and so is getEmployee, which may be asking
# after an optional module.
_MODULE = re.compile(
    r"'[^']*'|\[[^\]]*\]|(?i:getEmployee)\s+#|#[0-9A-Fa-f]{6,}\b|(#[A-Za-z][\w.]*)"
)


def scripts_in(nexus: bytes) -> str:
    return b";".join(_BLOCK.findall(nexus)).decode("latin-1")


def failures(script: str, log: str, has_module: Callable[[str], bool]) -> list[str]:
    """Each distinct failure. Hiring a module that is missing leaves no trace in the log."""
    named = filter(None, dict.fromkeys(_MODULE.findall(script)))
    missing = [f"The module {name} was not found." for name in named if not has_module(name)]
    logged = [match["ours"] or match[0] for match in _SIGNS.finditer(log)]
    return list(dict.fromkeys(line.strip() for line in missing + logged))


def was_skipped(log: str) -> bool:
    """A faulty block, such as an empty one of trees, can swallow the script after it."""
    return "Storing foreign block" in log and "reading block: mesquite" not in log.lower()


def alerts(log: str) -> list[str]:
    """What Mesquite would have shown in a dialog."""
    return re.findall(r"^ALERT: (.*)", log, re.MULTILINE)

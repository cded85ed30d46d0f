"""What can go wrong, in words meant for the user."""

from collections.abc import Iterable


class TreesetsError(Exception):
    """Bad input or a failure. The message names the cause and is shown without a traceback."""


class ProviderError(TreesetsError):
    """A metric, consensus, layout or embedding could not be loaded or misbehaved."""


class Cancelled(Exception):
    """The user stopped the work."""


class TreesetsWarning(UserWarning):
    """The work went on, but the user should know something about its input or its result."""


def listing(names: Iterable[object], most: int = 8) -> str:
    """Join names for a message: 'a, b, c and 12 more'."""
    words = [str(name) for name in names]
    shown = ", ".join(words[:most])
    return shown if len(words) <= most else f"{shown} and {len(words) - most:,} more"


def counted(number: int, noun: str, plural: str | None = None) -> str:
    """'1 tree', '2,000 trees'."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def explain(error: BaseException) -> str:
    """One line about any exception, for a user who should never see a traceback."""
    if isinstance(error, TreesetsError):
        return str(error)
    if isinstance(error, MemoryError):
        return "Out of memory. Thin the trees or close other programs."
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return f"Unexpected {type(error).__name__}: {error}"


def percent(share: float) -> str:
    """Never 0% or 100% for what is not."""
    if 1e-9 < share < 0.005:
        return "under 1%"
    return "over 99%" if 0.995 <= share < 1 - 1e-9 else f"{share:.0%}"

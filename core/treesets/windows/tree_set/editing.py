"""The rooting, and which branches are collapsed, in the trees that a view shows."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from treesets.providers.manifest import Option
from treesets.trees.editing import Edits
from treesets.trees.tree import taxon_key
from treesets.trees.tree_set import TreeSet
from treesets.windows.framework.commands import Entry, Question, command, names_in
from treesets.windows.framework.parts import Part
from treesets.windows.framework.topics import Topic

if TYPE_CHECKING:
    from treesets.windows.tree_set.sourced_view import SourcedView

_MENU = "Tree Set/Root and Collapse"
_ROOTING = {
    "auto": (None, "Rooted or Not, as Their Source Has It"),
    "on": (True, "Treat the Trees as Rooted"),
    "off": (False, "Treat the Trees as Unrooted"),
}


def _saved(limit: float | None) -> list[list[float]]:
    return [] if limit is None else [[limit]]


def _shown(limit: float | None) -> float | str:
    return "off" if limit is None else limit


def _given(word: str) -> str | None:
    return None if word.strip().lower() in ("", "off") else word


class TreeEditing(Part["SourcedView"]):
    """Holds the `edits` that the source applies. The host's own trees are never changed."""

    def __init__(self, view: "SourcedView") -> None:
        super().__init__(view)
        self.edits = Edits()

    def _rooting_entries(self) -> list[Entry]:
        return [
            Entry(title, (word,), rooted is self.edits.rooted)
            for word, (rooted, title) in _ROOTING.items()
        ]

    @command(
        "setRooted",
        _MENU,
        entries=_rooting_entries,
        saved=lambda part: [] if part.edits.rooted is None else [[part.edits.rooted]],
    )
    def _set_rooted(self, rooted: str) -> None:
        """Takes all trees as rooted (on), as unrooted (off), or as their source has them (auto)."""
        automatic = rooted.lower() == "auto"
        self._change(rooted=None if automatic else Option("rooted", "boolean", None).parse(rooted))

    @command(
        "setOutgroup",
        _MENU,
        "Outgroup...",
        ask=Question(
            "text",
            "The taxa of the outgroup, with commas between them",
            lambda part: ", ".join(part.edits.outgroup),
        ),
        saved=lambda part: [part.edits.outgroup] if part.edits.outgroup else [],
    )
    def _set_outgroup(self, *taxon: str) -> None:
        """Roots every tree on these taxa. An empty name means no outgroup."""
        self._change(outgroup=[name for name in taxon if name.strip()])

    @command(
        "setCollapseSupport",
        _MENU,
        "Collapse Weak Branches...",
        ask=Question(
            "text",
            "Collapse branches with support below (such as 0.1 or 10%, or off)",
            lambda part: _shown(part.edits.collapse_support),
        ),
        saved=lambda part: _saved(part.edits.collapse_support),
    )
    def _set_support(self, support: str) -> None:
        """Collapses branches with less support than this: a share, a percentage, or off."""
        self._change(collapse_support=_given(support))

    @command(
        "setCollapseLength",
        _MENU,
        "Collapse Short Branches...",
        ask=Question(
            "text",
            "Collapse inner branches no longer than (a length, or off)",
            lambda part: _shown(part.edits.collapse_length),
        ),
        saved=lambda part: _saved(part.edits.collapse_length),
    )
    def _set_length(self, length: str) -> None:
        """Collapses inner branches of this length or less: a number, or off."""
        self._change(collapse_length=_given(length))

    @command(
        "useUneditedTrees",
        _MENU,
        "Use the Trees as They Are",
        when=lambda part: part.edits != Edits(),
    )
    def _clear(self) -> None:
        """Stops rooting and collapsing."""
        self._change(**vars(Edits()))

    def _change(self, **changes: Any) -> None:
        before, self.edits = self.edits, replace(self.edits, **changes)
        if self.edits.needs_support and not before.needs_support:
            self.view.announce(Topic.READING)
        elif self.edits != before:
            self.view.announce(Topic.PRUNING)


def edited(trees: TreeSet, edits: Edits) -> TreeSet:
    known = set(map(taxon_key, trees.taxa))
    names = names_in(edits.outgroup, lambda text: taxon_key(text) in known)
    return replace(edits, outgroup=names).apply(trees)

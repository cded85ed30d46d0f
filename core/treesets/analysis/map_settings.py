"""What `treesets map` is asked for, and which requests it refuses."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from treesets.analysis.islands import check_threshold
from treesets.analysis.rogue_drops import rogue_limit
from treesets.providers.registry import provider
from treesets.runtime.errors import TreesetsError, listing
from treesets.trees.common_taxa import check_taxa_choice
from treesets.trees.random_trees import check_random_count
from treesets.trees.tree_set import TreeSet

COLOURS = ("run", "score", "order", "cluster", "island", "error")


@dataclass(frozen=True)
class MapSettings:
    """The options of `treesets map`, under the same names."""

    metric: str = "rf"
    metric_options: Mapping[str, Any] = field(default_factory=dict)
    taxa: str | None = None
    client: Any = None
    embedding: str | None = None
    embedding_options: Mapping[str, Any] = field(default_factory=dict)
    method: str = "majority"
    method_options: Mapping[str, Any] = field(default_factory=dict)
    dims: int = 2
    seed: int = 0
    colour: str | None = None
    islands: float | None = None
    drop: Sequence[str] = ()
    drop_rogues: int | str = 0
    spanning_tree: bool = False
    dispute: int | str | None = None
    random: int = 0
    colour_by: str | None = None
    reference: TreeSet | None = None
    all_pairs: bool = False

    @property
    def rooted(self) -> bool:
        """Whether the metric sees the root, so that clades and not splits explain the map."""
        return "rooted" in provider("metric", self.metric).needs

    def check(self, has_scores: bool) -> None:
        """Refuse now what would otherwise fail after the long work."""
        if self.dims not in (2, 3):
            raise TreesetsError(f"A map has 2 or 3 dimensions, not {self.dims}.")
        if self.colour not in (None, *COLOURS):
            raise TreesetsError(f"There is no colouring '{self.colour}'. Use {listing(COLOURS)}.")
        if self.colour == "score" and not has_scores:
            raise TreesetsError("The trees carry no scores to colour by. Give a file to --scores.")
        if self.colour and self.colour_by is not None:
            raise TreesetsError("The colours show one thing: give --colour or --colour-by.")
        if self.colour == "island" and self.islands is None:
            raise TreesetsError("To colour by island, give a threshold to --islands.")
        check_taxa_choice(self.taxa)
        if self.islands is not None:
            check_threshold(self.islands)
        rogue_limit(self.drop_rogues)
        check_random_count(self.random)
        if self.dispute is not None and (self.metric != "rf" or self.metric_options or self.random):
            raise TreesetsError(
                "--dispute measures the trees on that dispute's splits alone, so it takes no other "
                "metric, no options of a metric and no --random."
            )
        provider("metric", self.metric).bind(self.metric_options)
        provider("consensus", self.method).bind(self.method_options)
        provider("embedding", self.embedding or "mds").bind(self.embedding_options)

"""What a tree set holds, in a few counts."""

from typing import Any

import numpy as np

from treesets.runtime.errors import counted, listing
from treesets.runtime.tiles import spans
from treesets.trees.gathered import by_file
from treesets.trees.guessed_roots import guessed_runs
from treesets.trees.splits import split_index
from treesets.trees.tree_set import TreeSet


def contents(trees: TreeSet) -> dict[str, Any]:
    """Splits and topologies are the distinct unrooted ones."""
    index = split_index(trees)
    leaves, measured = np.empty((2, len(trees)), np.int64)
    for start, stop in spans(len(trees), 10_000):
        part = trees[start:stop]
        roots = part.offsets[:-1]
        leaves[start:stop] = np.add.reduceat(part.taxon_ids >= 0, roots, dtype=np.int64)
        lacking = np.isnan(part.lengths) & (part.parents >= 0)
        measured[start:stop] = ~np.logical_or.reduceat(lacking, roots)
    return {
        "trees": len(trees),
        "taxa": len(trees.taxa),
        "labels": sorted(trees.taxa),
        "rooted": bool(trees.rooted.all()),
        "splits": len(index),
        "topologies": len(np.unique(index.topologies())),
        "rooted_trees": int(trees.rooted.sum()),
        "rooting_guessed": bool(guessed_runs(trees)),
        "trees_with_lengths": int(measured.sum()),
        "tips_per_tree": [int(leaves.min()), int(leaves.max())],
        "weighted": bool((trees.weights != 1).any()),
        "values": list(trees.metadata),
        "files": _counts(by_file(trees)),
        "runs": _counts(trees),
    }


def _counts(trees: TreeSet) -> list[dict[str, Any]]:
    kept = np.bincount(trees.run_ids, minlength=len(trees.runs)).tolist()
    return [
        {"name": run.name, "trees": count, "total": run.total}
        for run, count in zip(trees.runs, kept, strict=True)
    ]


def in_words(found: dict[str, Any]) -> str:
    def share(count: int) -> str:
        return {0: "no", found["trees"]: "yes"}.get(count, counted(count, "tree"))

    fewest, most = found["tips_per_tree"]
    per_tree = f"{fewest:,}" if fewest == most else f"{fewest:,} to {most:,}"
    partly = f" ({per_tree} in a tree)" if fewest < found["taxa"] else ""
    guess = ", to judge by their shape" if found["rooting_guessed"] else ""
    lines = [
        ("Trees", f"{found['trees']:,}" + (", weighted" if found["weighted"] else "")),
        *(("", f"{f['trees']:,} of {f['total']:,} in {f['name']}") for f in found["runs"]),
        ("Taxa", f"{found['taxa']:,}" + partly),
        ("", listing(found["labels"], 5)),
        ("Rooted", share(found["rooted_trees"]) + guess),
        ("Branch lengths", share(found["trees_with_lengths"])),
        ("Distinct splits", f"{found['splits']:,}"),
        ("Topologies", f"{found['topologies']:,}"),
        ("Tree values", listing(found["values"])),
    ]
    return "\n".join(f"{title:<17}{text}" for title, text in lines if text)

"""Splits and clades, each known by one integer throughout a tree set."""

from treesets.splits.index import SplitIndex, split_index

__all__ = ["SplitIndex", "split_index"]

"""Answers about a set of trees: clusters, islands, what the axes mean, rogue taxa."""

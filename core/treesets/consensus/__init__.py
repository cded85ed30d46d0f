"""Consensus methods."""

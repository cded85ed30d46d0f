"""Placing the nodes of one tree."""

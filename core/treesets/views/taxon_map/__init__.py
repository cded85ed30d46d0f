"""The map of taxa: its picture, its printed figure and its window."""

"""The heatmap of the distances among a set of trees."""

"""Placing points so that their distances resemble those of the trees."""

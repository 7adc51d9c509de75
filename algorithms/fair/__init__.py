"""Choosing among all the stable matchings of a two-sided market, by way of its rotations."""

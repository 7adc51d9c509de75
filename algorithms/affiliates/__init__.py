"""Affiliate markets, beyond `solve` and `verify`: the valuation, and dense markets as NumPy grids."""

from algorithms.affiliates.grids import Grids, blocking_in_grids, match_grids
from algorithms.affiliates.values import Valuation, valuation

__all__ = ["Grids", "Valuation", "blocking_in_grids", "match_grids", "valuation"]

"""Market documents, checked and turned into compact integer form."""

from algorithms.market.compact import (
    UNLISTED,
    Flags,
    Ints,
    Market,
    Matching,
    Pairs,
    Rankings,
    Side,
)
from algorithms.market.errors import MarketError, is_whole, shown, suggestion
from algorithms.market.kinds import read_market, validate
from algorithms.market.pair_lists import number_pairs

__all__ = [
    "UNLISTED",
    "Flags",
    "Ints",
    "Market",
    "MarketError",
    "Matching",
    "Pairs",
    "Rankings",
    "Side",
    "is_whole",
    "number_pairs",
    "read_market",
    "shown",
    "suggestion",
    "validate",
]

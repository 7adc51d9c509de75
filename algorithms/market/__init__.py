"""Market documents, checked and turned into compact integer form."""

from algorithms.market.compact import (
    NO_PAIRS,
    UNLISTED,
    Flags,
    Ints,
    Market,
    Matching,
    Pairs,
    Rankings,
    Side,
    grouped,
)
from algorithms.market.errors import MarketError, is_whole, shown, suggestion
from algorithms.market.extras import flag_removed, number_optional
from algorithms.market.kinds import read_market, selection_of, validate
from algorithms.market.pair_lists import number_pairs
from algorithms.market.phases import PhaseMarket, phase_named
from algorithms.market.selection import Selection

__all__ = [
    "NO_PAIRS",
    "UNLISTED",
    "Flags",
    "Ints",
    "Market",
    "MarketError",
    "Matching",
    "Pairs",
    "PhaseMarket",
    "Rankings",
    "Selection",
    "Side",
    "flag_removed",
    "grouped",
    "is_whole",
    "number_optional",
    "number_pairs",
    "phase_named",
    "read_market",
    "selection_of",
    "shown",
    "suggestion",
    "validate",
]

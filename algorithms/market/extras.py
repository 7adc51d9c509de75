"""Reading what a selection's allocation has beside its matches: removed students and optional pairs."""

from typing import Any

import numpy as np

from algorithms.market.compact import Flags, Market, Matching
from algorithms.market.errors import MarketError, shown
from algorithms.market.pair_lists import number_pairs
from algorithms.market.phases import PhaseMarket
from algorithms.market.rankings import LISTS
from algorithms.market.section import first_misfit


def flag_removed(market: Market, removed: Any) -> Flags:
    """Return which students are among the ids. Unknown ids are skipped."""
    if not isinstance(removed, LISTS):
        raise MarketError(f"removed: must be a list of student ids, not {shown(removed)}")
    if (bad := first_misfit(removed, str)) is not None:
        raise MarketError(f"removed[{bad}]: an id must be a string, not {shown(removed[bad])}")
    if removed and not isinstance(market, PhaseMarket):
        raise MarketError(f"removed: only a selection removes students, not a {market.kind} market")
    numbers = market.students.numbers
    flags = np.zeros(len(numbers), dtype=np.bool_)
    flags[[numbers[name] for name in removed if name in numbers]] = True
    return flags


def number_optional(market: Market, optional: Any) -> Matching:
    """Return the optional interviews as numbers, with -1 for an unknown id."""
    pairs = number_pairs(optional, "optional", market.students, market.places)
    if len(pairs) and not (isinstance(market, PhaseMarket) and market.phase == "interviews"):
        raise MarketError("optional: only the method 'interviews' of a selection has optional pairs")
    return pairs

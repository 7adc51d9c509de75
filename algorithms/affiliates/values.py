"""What a matching is worth to each person (Knittel, Dooley and Dickerson, Definition 1)."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from algorithms.affiliates.grids import Grids, grid_pairs, read_grids
from algorithms.market import MarketError, shown
from algorithms.market.affiliates import read_affiliates
from algorithms.market.kinds import kind_of
from algorithms.market.pair_lists import read_pairs


@dataclass(frozen=True)
class Valuation:
    """Everyone's value, by id. In grids, an id is the row or column number as a string."""

    students: dict[str, int]
    employers: dict[str, Fraction]


def valuation(market: Mapping[str, Any] | Grids, matches: Any) -> Valuation:
    """Value any matches, valid or not, exactly and at the market's weight. A repeated match counts once."""
    if isinstance(market, Grids):
        compact = read_grids(market)
        pairs = grid_pairs(matches, "matches", compact.students, compact.employers)
    elif (kind := kind_of(market)) == "affiliates":
        compact = read_affiliates(market)
        pairs = read_pairs({"matches": matches}, "matches", compact.students, compact.employers)
    else:
        raise MarketError(f"kind: must be 'affiliates', not {shown(kind)}")
    pairs = pairs.select(~pairs.repeats())
    students, employers = compact.students, compact.employers
    liked = students.count(pairs.student[compact.likes.has(pairs)]).tolist()
    wanted = employers.count(pairs.place[compact.wants.has(pairs)]).tolist()
    endorsed = employers.count(compact.home[pairs.student[compact.pleases_home(pairs)]]).tolist()
    values = (own + compact.weight * placed for own, placed in zip(wanted, endorsed, strict=True))
    return Valuation(
        dict(zip(students.ids, liked, strict=True)), dict(zip(employers.ids, values, strict=True))
    )

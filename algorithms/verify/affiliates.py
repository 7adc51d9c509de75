"""Checking a matching of an affiliate market."""

from collections.abc import Iterator, Sequence

import numpy as np

from algorithms.market import Matching, Pairs, number_pairs
from algorithms.market.affiliates import AffiliateMarket
from algorithms.verify.blocking_tuples import blocking_tuples
from algorithms.verify.validity import Fault, faults_of, repeat_faults, unknown_faults
from algorithms.verify.verdict import Verdict


def check_affiliates(market: AffiliateMarket, matches: Sequence[Sequence[str]]) -> Verdict:
    """Check matches at the market's weight. A match that nobody ticked is no fault: it is worth nothing.

    Each blocking entry is [student, employer, the student dropped, the employer left, who takes the seat
    left, where the student dropped goes], with "" for nobody.
    """
    known = number_pairs(matches, "matches", market.students, market.employers).known()
    faults = [*unknown_faults((market.students, market.employers), matches), *affiliate_faults(market, known)]
    tuples = blocking_tuples(market, known.select(~known.repeats()))
    # NOBODY, being -1, picks the last name.
    names = [np.array([*side.ids, ""], dtype=object) for side in (market.students, market.employers)]
    blocking = np.column_stack([names[i % 2][column] for i, column in enumerate(tuples.T)]).tolist()
    return Verdict(valid=not faults, stable=not faults and not blocking, blocking=blocking, faults=faults)


def affiliate_faults(market: AffiliateMarket, matches: Matching) -> Iterator[Fault]:
    """Yield the faults of any pairs of known people."""
    yield from repeat_faults(market.seating, matches)
    distinct = matches.select(~matches.repeats())
    acceptable = np.ones(len(distinct), dtype=np.int64)
    yield from faults_of(
        market.seating, Pairs(distinct.student, distinct.place, distinct.place, acceptable, acceptable)
    )

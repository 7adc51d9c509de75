"""Checking a whole matching."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from algorithms.market import (
    Flags,
    Market,
    Matching,
    PhaseMarket,
    flag_removed,
    number_optional,
    number_pairs,
    read_market,
)
from algorithms.market.kinds import kind_of, read_any
from algorithms.verify.affiliates import check_affiliates
from algorithms.verify.blocking import blocking_pairs
from algorithms.verify.chains import check_chain
from algorithms.verify.extras import optional_faults, removal_faults
from algorithms.verify.validity import Fault, faults_of
from algorithms.verify.verdict import Verdict

OWN_CHECKERS: dict[str, Callable[[Any, Sequence[Sequence[str]]], Verdict]] = {
    "three-sided": check_chain,
    "chain": check_chain,
    "affiliates": check_affiliates,
}


def verify(
    market: Mapping[str, Any],
    matches: Sequence[Sequence[str]],
    *,
    method: str | None = None,
    removed: Sequence[str] = (),
    optional: Sequence[Sequence[str]] = (),
    leftovers: Sequence[Sequence[str]] = (),
) -> Verdict:
    """Check a list of matches, such as [student, partner], against a market, whoever made it.

    A match with an unknown id is a fault, and is left out of the other checks. MarketError is raised only
    for a bad market, or for `matches` that is not a list of lists of ids. For a selection, `method`
    names the phase, stability is among those not `removed`, and `optional` interviews need only be valid.
    `leftovers` need only keep the capacities and conflicts.
    """
    if checker := OWN_CHECKERS.get(kind_of(market)):
        return checker(read_any(market), matches)
    compact = read_market(market, method)
    numbered = number_pairs(matches, "matches", compact.students, compact.places)
    extra, gone = number_optional(compact, optional), flag_removed(compact, removed)
    faults = [*_unknown(compact, matches, numbered), *_unknown(compact, optional, extra)]
    spare = number_pairs(leftovers, "leftovers", compact.students, compact.places)
    faults += _unknown(compact, leftovers, spare)
    faults += [
        Fault("unknown", (name,), f"The market has no student {name!r} to remove.")
        for name in removed
        if name not in compact.students.numbers
    ]
    return check(
        compact, numbered.known(), faults, removed=gone, optional=extra.known(), leftovers=spare.known()
    )


def check(
    market: Market,
    matching: Matching,
    earlier_faults: Sequence[Fault] = (),
    *,
    removed: Flags | None = None,
    optional: Matching | None = None,
    leftovers: Matching | None = None,
) -> Verdict:
    """Check a matching in compact form. Ranks are looked up afresh, never taken from a solver."""
    faults = list(earlier_faults)
    everything = matching + optional if optional else matching
    everything = everything + leftovers if leftovers else everything
    for student, place in dict.fromkeys(map(tuple, market.ids_of(everything.select(everything.repeats())))):
        faults.append(Fault("repeated", (student, place), f"{student} is matched to {place} more than once."))
    matches = market.ranked(matching.select(~matching.repeats()))
    faults.extend(faults_of(market, matches))
    if optional and isinstance(market, PhaseMarket):
        seen = {(fault.code, fault.people) for fault in faults}
        faults += [f for f in optional_faults(market, everything) if (f.code, f.people) not in seen]
    if leftovers:
        overfull = {fault.people for fault in faults if fault.code == "over-capacity"}
        with_them = faults_of(market, market.ranked(everything.select(~everything.repeats())))
        faults += [
            f for f in with_them if f.code != "unacceptable" and f not in faults and f.people not in overfull
        ]
    if removed is not None:
        faults.extend(removal_faults(market, everything, removed))
    blocking = market.ids_of(blocking_pairs(market, matches, removed=removed))
    return Verdict(valid=not faults, stable=not faults and not blocking, blocking=blocking, faults=faults)


def _unknown(market: Market, pairs: Sequence[Sequence[str]], numbered: Matching) -> Iterator[Fault]:
    for i in np.flatnonzero((numbered.student < 0) | (numbered.place < 0)).tolist():
        student, place = pairs[i]
        missing = [
            f"no {side.noun} {name!r}"
            for side, name in ((market.students, student), (market.places, place))
            if name not in side.numbers
        ]
        yield Fault("unknown", (student, place), f"The market has {' and '.join(missing)}.")

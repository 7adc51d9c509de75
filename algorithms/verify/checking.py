"""Checking a whole matching."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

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
from algorithms.verify.validity import Fault, faults_of, repeat_faults, unknown_faults, unmet_conditions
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
    spare = number_pairs(leftovers, "leftovers", compact.students, compact.places)
    faults = list(unknown_faults((compact.students, compact.places), [*matches, *optional, *leftovers]))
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
    faults.extend(repeat_faults(market, everything))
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
    unmet = list(unmet_conditions(market, matching)) if market.has_conditions else []
    return Verdict(not faults, not faults and not blocking, blocking, faults, unmet)

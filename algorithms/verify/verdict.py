"""Checking a whole matching."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from algorithms.market import Market, Matching, number_pairs, read_market
from algorithms.verify.blocking import blocking_pairs
from algorithms.verify.validity import Fault, faults_of


@dataclass(frozen=True)
class Verdict:
    """Valid means no faults; stable means valid with no blocking pair."""

    valid: bool
    stable: bool
    blocking: list[list[str]]
    faults: list[Fault]

    def to_dict(self) -> dict[str, Any]:
        return {
            "valid": self.valid,
            "stable": self.stable,
            "blocking": [list(pair) for pair in self.blocking],
            "faults": [
                {"code": fault.code, "people": list(fault.people), "message": fault.message}
                for fault in self.faults
            ],
        }


def verify(market: Mapping[str, Any], matches: Sequence[Sequence[str]]) -> Verdict:
    """Check a list of [student, partner] matches against a market, whoever made it.

    A match with an unknown id is a fault, and is left out of the other checks. MarketError is raised only
    for a bad market, or for `matches` that is not a list of pairs of strings.
    """
    compact = read_market(market)
    numbered = number_pairs(matches, "matches", compact.students, compact.places)
    known = (numbered.student >= 0) & (numbered.place >= 0)
    faults = []
    for i in np.flatnonzero(~known).tolist():
        student, place = matches[i]
        missing = [
            f"no {side.noun} {name!r}"
            for side, name in ((compact.students, student), (compact.places, place))
            if name not in side.numbers
        ]
        faults.append(Fault("unknown", (student, place), f"The market has {' and '.join(missing)}."))
    return check(compact, numbered.select(known), faults)


def check(market: Market, matching: Matching, earlier_faults: Sequence[Fault] = ()) -> Verdict:
    """Check a matching in compact form. Ranks are looked up afresh, never taken from a solver."""
    faults = list(earlier_faults)
    repeats = matching.repeats()
    for student, place in dict.fromkeys(map(tuple, market.ids_of(matching.select(repeats)))):
        faults.append(Fault("repeated", (student, place), f"{student} is matched to {place} more than once."))
    matches = market.ranked(matching.select(~repeats))
    faults.extend(faults_of(market, matches))
    blocking = market.ids_of(blocking_pairs(market, matches))
    return Verdict(valid=not faults, stable=not faults and not blocking, blocking=blocking, faults=faults)

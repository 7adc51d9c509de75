"""The rules for what a selection adds to a matching: removed students and optional interviews."""

from collections.abc import Iterator
from dataclasses import replace

from algorithms.market import Flags, Market, Matching, PhaseMarket
from algorithms.verify.validity import Fault, faults_of


def removal_faults(market: Market, pairs: Matching, removed: Flags) -> Iterator[Fault]:
    for student, place in market.ids_of(pairs.select(removed[pairs.student] & ~pairs.repeats())):
        yield Fault("removed", (student, place), f"{student} is removed but is matched to {place}.")


def optional_faults(market: PhaseMarket, everything: Matching) -> Iterator[Fault]:
    """Yield the faults of required and optional interviews together, against the full capacities."""
    advisors = replace(market.places, capacity=market.selection.interviews)
    in_full = replace(market, places=advisors, supervisors=advisors)
    for fault in faults_of(in_full, market.ranked(everything.select(~everything.repeats()))):
        yield replace(fault, message=f"{fault.message[:-1]}, counting optional interviews.")

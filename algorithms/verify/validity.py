"""The rules that any matching must keep, stable or not."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from algorithms.market import UNLISTED, Market, Matching, Pairs, Side


@dataclass(frozen=True)
class Fault:
    """One broken rule. `people` holds the ids of the pair at fault, or of the one who is overfull."""

    code: str
    people: tuple[str, ...]
    message: str


def faults_of(market: Market, matches: Pairs) -> Iterator[Fault]:
    """Yield the faults of a set of distinct pairs of known people."""
    yield from _unacceptable(market, matches)
    for student, place in market.ids_of(matches.select(matches.among(market.conflicts))):
        yield Fault("conflict", (student, place), f"{student} and {place} have a conflict.")
    for side, load in market.loads(matches):
        for member in np.flatnonzero(load > side.capacity).tolist():
            name, held = side.ids[member], "1 match" if load[member] == 1 else f"{load[member]} matches"
            message = f"{side.noun.capitalize()} {name} has {held} but a capacity of {side.capacity[member]}."
            yield Fault("over-capacity", (name,), message)
    for student, place in market.ids_of(market.pinned.select(~market.pinned.among(matches))):
        yield Fault("pin-missing", (student, place), f"{student} is pinned to {place} but not matched there.")


def _unacceptable(market: Market, matches: Pairs) -> Iterator[Fault]:
    unlisted = (matches.student_rank == UNLISTED) | (matches.supervisor_rank == UNLISTED)
    wrong = matches.select(unlisted & ~matches.among(market.pinned))
    for i, (student, place) in enumerate(market.ids_of(wrong)):
        causes = []
        if wrong.student_rank[i] == UNLISTED:
            causes.append(f"{student} did not list {place}")
        if wrong.supervisor_rank[i] == UNLISTED:
            supervisor = market.supervisors.ids[wrong.supervisor[i]]
            who = f"{supervisor}, the lecturer of {place}," if market.has_lecturers else supervisor
            causes.append(f"{who} did not list {student}")
        yield Fault("unacceptable", (student, place), ", and ".join(causes) + ".")


def unknown_faults(sides: Sequence[Side], matches: Sequence[Sequence[str]]) -> Iterator[Fault]:
    """Yield a fault for each match that names someone whom the market lacks."""
    for match in matches:
        ends = zip(sides, match, strict=True)
        if missing := [f"no {side.noun} {name!r}" for side, name in ends if name not in side.numbers]:
            yield Fault("unknown", tuple(match), f"The market has {' and '.join(missing)}.")


def repeat_faults(market: Market, pairs: Matching) -> Iterator[Fault]:
    for student, place in dict.fromkeys(map(tuple, market.ids_of(pairs.select(pairs.repeats())))):
        yield Fault("repeated", (student, place), f"{student} is matched to {place} more than once.")


def unmet_conditions(market: Market, pairs: Matching) -> Iterator[Fault]:
    """Yield what `require` and `avoid` ask for in vain. These are wishes, and break no rule."""
    for student, place in market.ids_of(market.require.select(~market.require.among(pairs))):
        yield Fault("require", (student, place), f"{student} and {place} are required, but not matched.")
    for student, place in market.ids_of(market.avoid.select(market.avoid.among(pairs))):
        yield Fault("avoid", (student, place), f"{student} and {place} are to be avoided, but are matched.")

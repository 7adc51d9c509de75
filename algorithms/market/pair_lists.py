"""Reading lists of [student, partner] pairs: conflicts, pins and matches."""

from collections.abc import Mapping
from itertools import chain, repeat
from typing import Any

import numpy as np

from algorithms.market.compact import Market, Matching, Side
from algorithms.market.errors import MarketError, shown
from algorithms.market.rankings import LISTS
from algorithms.market.section import first_misfit, reference_fault


def number_pairs(pairs: Any, where: str, students: Side, places: Side) -> Matching:
    """Return the pairs as numbers, with -1 for an unknown id. Anything but a list of id pairs is refused."""
    shape = f"[student, {places.noun}]"
    if not isinstance(pairs, LISTS):
        raise MarketError(f"{where}: must be a list of {shape} pairs, not {shown(pairs)}")
    bad = first_misfit(pairs, LISTS)
    if bad is None and set(map(len, pairs)) - {2}:
        bad = next(i for i, pair in enumerate(pairs) if len(pair) != 2)
    if bad is not None:
        raise MarketError(f"{where}[{bad}]: must be a {shape} pair, not {shown(pairs[bad])}")
    ids = list(chain.from_iterable(pairs))
    if (bad := first_misfit(ids, str)) is not None:
        raise MarketError(f"{where}[{bad // 2}]: an id must be a string, not {shown(ids[bad])}")
    return Matching(
        np.fromiter(map(students.numbers.get, ids[0::2], repeat(-1)), np.int64, len(pairs)),
        np.fromiter(map(places.numbers.get, ids[1::2], repeat(-1)), np.int64, len(pairs)),
    )


def read_pairs(document: Mapping[str, Any], key: str, students: Side, places: Side) -> Matching:
    listed = document.get(key, ())
    pairs = number_pairs(listed, key, students, places)
    if (unknown := (pairs.student < 0) | (pairs.place < 0)).any():
        bad = int(unknown.argmax())
        student, place = listed[bad]
        cause = reference_fault(student, students) or reference_fault(place, places)
        raise MarketError(f"{key}[{bad}]: {cause}")
    return pairs


def refuse_contradictory_pins(pins: Matching, conflicts: Matching, students: Side, places: Side) -> None:
    for wrong, cause in (
        (pins.repeats(), "are pinned twice"),
        (pins.among(conflicts), "are pinned, but are also in conflicts"),
    ):
        if wrong.any():
            bad = int(wrong.argmax())
            student, place = students.ids[pins.student[bad]], places.ids[pins.place[bad]]
            raise MarketError(f"pinned[{bad}]: {shown(student)} and {shown(place)} {cause}")


def refuse_contradictory_conditions(market: Market) -> None:
    if (both := market.require.among(market.avoid)).any():
        student, place = market.ids_of(market.require.select(both))[0]
        raise MarketError(f"require[{both.argmax()}]: {shown(student)} and {shown(place)} are also in avoid")


def refuse_impossible_pins(market: Market) -> None:
    pins = market.pinned
    if not len(pins):
        return
    refuse_contradictory_pins(pins, market.conflicts, market.students, market.places)
    for side, load in market.loads(pins):
        if (over := load > side.capacity).any():
            bad = int(over.argmax())
            raise MarketError(
                f"pinned: {side.noun} {shown(side.ids[bad])} has a capacity of {side.capacity[bad]} "
                f"but {load[bad]} {'pin' if load[bad] == 1 else 'pins'}"
            )

"""What stands between a student and a choice. One-line reasons and explanations both start from here."""

from dataclasses import dataclass
from enum import IntEnum, auto

import numpy as np

from algorithms.market import UNLISTED, Flags, Ints, Market, Matching, Pairs
from algorithms.market.affiliates import AffiliateMarket, Priority
from algorithms.methods import METHODS

# Stable methods that choose among equals for a purpose of their own. The others draw lots first.
_SETTLE_TIES = ("largest", "largest-approx")


class Obstacle(IntEnum):
    """The last five say whom a full place holds, apart from its pins, or that it is not full."""

    PIN_NOT_KEPT = auto()
    NO_SEATS = auto()
    CONFLICT = auto()
    NOT_ACCEPTED = auto()
    CLOSED = auto()
    ONLY_PINS = auto()
    LOWER = auto()
    HIGHER = auto()
    EQUAL = auto()
    FREE_SEAT = auto()


@dataclass(frozen=True, eq=False)
class Obstacles:
    """For each choice: the obstacle, whether it lies with the lecturer, and whether pins hold seats there."""

    kind: Ints
    at_lecturer: Flags
    has_pins: Flags


def ties_go_by_lottery(kind: str, method: str | None) -> bool:
    """Return whether a draw alone decides between equals. None is the kind's default method."""
    if kind in ("three-sided", "chain"):
        # Whoever wins a draw on one side can still lose the seat for want of a partner on another.
        return False
    row = next((row for row in METHODS if kind in row.kinds and method in (None, row.name)), None)
    return row is not None and row.stable and row.name not in _SETTLE_TIES


def obstacles_of(market: Market, matches: Pairs, choices: Pairs) -> Obstacles:
    """Judge choices that are not among the matches, which need be neither valid nor stable."""
    places, supervisors = market.places, market.supervisors
    pinned = matches.among(market.pinned)
    place_load = places.count(matches.place)
    place_full = (place_load >= places.capacity)[choices.place]
    # A student who moves between a lecturer's projects brings their seat along.
    at_lecturer = (
        ~place_full
        & (supervisors.count(matches.supervisor) >= supervisors.capacity)[choices.supervisor]
        & ~Matching(choices.student, choices.supervisor).among(Matching(matches.student, matches.supervisor))
    )
    held, pins = matches.select(~pinned), matches.select(pinned)
    worst = np.where(
        at_lecturer,
        supervisors.worst(held.supervisor, held.supervisor_rank)[choices.supervisor],
        places.worst(held.place, held.supervisor_rank)[choices.place],
    )
    pin_count = np.where(
        at_lecturer,
        supervisors.count(pins.supervisor)[choices.supervisor],
        places.count(pins.place)[choices.place],
    )
    seats = np.minimum(places.capacity[choices.place], supervisors.capacity[choices.supervisor])
    # The first that holds counts. Nothing may come between a conflict and a refusal, or a student
    # could tell them apart.
    conditions = {
        Obstacle.PIN_NOT_KEPT: choices.among(market.pinned),
        Obstacle.NO_SEATS: seats == 0,
        Obstacle.CONFLICT: choices.among(market.conflicts),
        Obstacle.NOT_ACCEPTED: choices.supervisor_rank == UNLISTED,
        Obstacle.CLOSED: places.closed(place_load)[choices.place],
        Obstacle.FREE_SEAT: ~place_full & ~at_lecturer,
        Obstacle.ONLY_PINS: worst == 0,
        Obstacle.LOWER: worst > choices.supervisor_rank,
        Obstacle.HIGHER: worst < choices.supervisor_rank,
    }
    kind = np.select(list(conditions.values()), list(map(int, conditions)), int(Obstacle.EQUAL))
    filled = (kind >= Obstacle.ONLY_PINS) & (kind != Obstacle.FREE_SEAT)
    return Obstacles(kind, at_lecturer & filled, (pin_count > 0) & filled)


def by_priority(market: AffiliateMarket, pairs: Matching) -> Pairs:
    """Return an affiliate market's pairs as ranked ones: a tick is rank 1, and a priority is a rank."""
    priority = market.priority(pairs)
    return Pairs(
        pairs.student,
        pairs.place,
        pairs.place,
        np.where(market.likes.has(pairs), 1, UNLISTED),
        np.where(priority == Priority.NONE, UNLISTED, priority + 1),
    )

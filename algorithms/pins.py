"""What is left to solve once the pinned pairs have their seats."""

from dataclasses import dataclass

from algorithms.market import Ints, Market, Pairs


@dataclass(frozen=True, eq=False)
class OpenSeats:
    """The acceptable pairs that are not pinned, and everyone's capacity less their pins."""

    pairs: Pairs
    students: Ints
    places: Ints
    supervisors: Ints


def open_seats(market: Market) -> OpenSeats:
    pins, pairs = market.pinned, market.acceptable
    return OpenSeats(
        pairs.select(~pairs.among(pins)) if len(pins) else pairs,
        market.students.capacity - market.students.count(pins.student),
        market.places.capacity - market.places.count(pins.place),
        market.supervisors.capacity - market.supervisors.count(market.supervisor_of[pins.place]),
    )

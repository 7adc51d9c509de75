"""A market with something changed, and the places where one more seat would help."""

from algorithms.what_if.changes import changed_market
from algorithms.what_if.seats import ExtraSeat, SeatSearch, extra_seats

__all__ = ["ExtraSeat", "SeatSearch", "changed_market", "extra_seats"]

"""The parts of an outcome, and their form as JSON."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self


@dataclass(frozen=True)
class Placement:
    """One match, or one student with none. The tuples have an entry for each partner; None is unlisted."""

    student: str
    partners: tuple[str, ...]
    student_ranks: tuple[int | None, ...]
    supervisor_ranks: tuple[int | None, ...]
    lecturer: str | None
    pinned: bool
    reason: str
    removed: bool = False
    optional: bool = False  # An optional interview, which counts in no total.
    leftover: bool = False  # A seat given out after the method had run.


@dataclass(frozen=True)
class Histogram:
    """How the people of `side` ranked their `nth` best match among `about`."""

    side: str
    about: str
    nth: int
    counts: dict[int, int]  # People by rank, in order of rank. Ranks that nobody has are left out.
    unlisted: int  # Matched to someone whom they did not rank.
    unmatched: int  # Have an nth seat but no nth match.


@dataclass(frozen=True)
class Load:
    """How full an advisor, lecturer or project is. Only lecturers have a target."""

    side: str
    id: str
    load: int
    capacity: int
    minimum: int
    target: int | None


@dataclass(frozen=True)
class Share:
    """How much of something wished for was given, where people tick and do not rank."""

    side: str
    label: str
    got: int
    possible: int


@dataclass(frozen=True)
class Outcome:
    """All that a page or an export shows of a matching. `placed` counts the students with a match."""

    partner_sides: tuple[str, ...]
    students: int
    placed: int
    placements: list[Placement]
    histograms: list[Histogram]
    loads: list[Load]
    shares: list[Share] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        """Return plain data that comes back from JSON unchanged."""
        return {
            "partner_sides": list(self.partner_sides),
            "students": self.students,
            "placed": self.placed,
            "placements": [_retyped(vars(placement), list) for placement in self.placements],
            "histograms": [
                {**vars(histogram), "counts": {str(rank): n for rank, n in histogram.counts.items()}}
                for histogram in self.histograms
            ],
            "loads": [dict(vars(load)) for load in self.loads],
            "shares": [dict(vars(share)) for share in self.shares],
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        return cls(
            partner_sides=tuple(data["partner_sides"]),
            students=data["students"],
            placed=data["placed"],
            placements=list(map(_placement, data["placements"])),
            histograms=[
                # Sorted again, because a database may store an object's keys in another order.
                Histogram(
                    **{**found, "counts": dict(sorted((int(r), n) for r, n in found["counts"].items()))}
                )
                for found in data["histograms"]
            ],
            loads=[Load(**load) for load in data["loads"]],
            shares=[Share(**share) for share in data["shares"]],
        )


def _retyped(placement: Mapping[str, Any], sequence: type) -> dict[str, Any]:
    return {
        **placement,
        "partners": sequence(placement["partners"]),
        "student_ranks": sequence(placement["student_ranks"]),
        "supervisor_ranks": sequence(placement["supervisor_ranks"]),
    }


def _placement(data: Mapping[str, Any]) -> Placement:
    """A frozen dataclass sets its fields slowly, and a page of results loads thousands of these."""
    placement = object.__new__(Placement)
    vars(placement).update(_retyped(data, tuple))
    return placement

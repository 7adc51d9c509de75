"""An outcome, with names in place of ids, ready for the templates under `results/`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.http import HttpRequest

from algorithms import Load, Outcome, Placement
from matchsite.dashboard.histograms import histogram_groups
from matchsite.pages import listing
from matchsite.programmes.models import Programme

_BLOCKING_SHOWN = 50


class Named(NamedTuple):
    key: str
    name: str = ""
    pk: int | None = None
    """None for someone deleted since the run."""

    def __str__(self) -> str:
        return self.name or self.key


class Directory:
    """Looks a market's ids up in the programme."""

    def __init__(self, programme: Programme) -> None:
        rows = programme.participants.values_list("role", "key", "name", "pk")
        self._people = {(f"{role}s", key): Named(key, name, pk) for role, key, name, pk in rows}

    def __call__(self, side: str, key: str) -> Named:
        return self._people.get((side, key)) or Named(key)


@dataclass(frozen=True, slots=True)
class Row:
    placement: Placement
    student: Named
    partners: list[Named]
    lecturer: Named | None

    @property
    def matches(self) -> list[tuple[Named, int | None, int | None]]:
        placement = self.placement
        return list(zip(self.partners, placement.student_ranks, placement.supervisor_ranks, strict=True))

    def text(self) -> str:
        people = filter(None, [self.student, *self.partners, self.lecturer])
        return " ".join(f"{person.key} {person.name}" for person in people)


@dataclass(frozen=True, slots=True)
class LoadRow:
    load: Load
    who: Named

    @property
    def free(self) -> int:
        return self.load.capacity - self.load.load


_ROW_SORTS: dict[str, Any] = {
    "student": lambda row: str(row.student),
    "partner": lambda row: str(row.partners[0]),
    "lecturer": lambda row: str(row.lecturer),
    "rank": lambda row: row.placement.student_ranks[0],
    "supervisor-rank": lambda row: row.placement.supervisor_ranks[0],
}
_LOAD_SORTS: dict[str, Any] = {
    "name": lambda row: str(row.who),
    "load": lambda row: row.load.load,
    "free": lambda row: row.free,
}


def present(
    request: HttpRequest, programme: Programme, outcome: Outcome, blocking: Sequence[Sequence[str]]
) -> dict[str, object]:
    named = Directory(programme)
    rows = [
        Row(
            placement,
            named("students", placement.student),
            list(map(named, outcome.partner_sides, placement.partners)),
            named("lecturers", placement.lecturer) if placement.lecturer else None,
        )
        for placement in outcome.placements
    ]
    placed = [row for row in rows if row.partners]
    unplaced = [row for row in rows if not row.partners]
    sides = ("students", *outcome.partner_sides)
    return {
        "outcome": outcome,
        "first_choices": len({row.student for row in placed if row.placement.student_ranks[0] == 1}),
        "unplaced_count": len(unplaced),
        "blocking_count": len(blocking),
        "blocking": [list(map(named, sides, people)) for people in blocking[:_BLOCKING_SHOWN]],
        "histograms": histogram_groups(outcome),
        "loads": _loads(request, outcome, named),
        "unplaced": listing.of_rows(
            request, "unplaced", unplaced, text=Row.text, sorts={"student": _ROW_SORTS["student"]}, size=10
        ),
        "placed": listing.of_rows(request, "placed", placed, text=Row.text, sorts=_ROW_SORTS, size=25),
    }


def _loads(request: HttpRequest, outcome: Outcome, named: Directory) -> list[tuple[str, listing.Listing]]:
    by_side: dict[str, list[LoadRow]] = {}
    for load in outcome.loads:
        by_side.setdefault(load.side, []).append(LoadRow(load, named(load.side, load.id)))
    return [
        (
            side.removesuffix("s"),
            listing.of_rows(
                request,
                side,
                rows,
                text=lambda row: f"{row.who.key} {row.who.name}",
                sorts=_LOAD_SORTS,
                size=10,
            ),
        )
        for side, rows in by_side.items()
    ]

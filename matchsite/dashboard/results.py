"""An outcome, with names in place of ids, ready for the templates under `results/`."""

import json
from collections import Counter
from collections.abc import Callable, Container
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any, NamedTuple

from django.http import HttpRequest

from algorithms import Load, Outcome, Placement
from matchsite.allocations.exports import statuses
from matchsite.allocations.models import Allocation
from matchsite.dashboard.histograms import histogram_groups
from matchsite.pages import listing
from matchsite.programmes import pools
from matchsite.programmes.kinds import PhaseKind
from matchsite.programmes.models import Phase
from matchsite.runs.models import Run

_BLOCKING_SHOWN = 50
_VACATED = ("withdrawn", "declined", "expired")


class Named(NamedTuple):
    key: str
    name: str = ""
    pk: int | None = None
    """None for someone deleted since the run."""
    remark: str = ""

    def __str__(self) -> str:
        return self.name or self.key


class Directory:
    """Looks a market's ids up in the programme."""

    def __init__(self, phase: Phase) -> None:
        rows = phase.programme.participants.values_list(
            "role", "key", "name", "pk", "evaluator__name", "evaluator__key"
        )
        self._by_evaluators = phase.kind == PhaseKind.PRESCREENING
        self._people = {row[:2]: row for row in rows}

    def __call__(self, side: str, key: str) -> Named:
        if (row := self._people.get((side[:-1], key))) is None:
            return Named(key)
        _, _, name, pk, reader, reader_key = row
        remark = f"read by {reader or reader_key}" if self._by_evaluators and reader_key else ""
        return Named(key, name, pk, remark)


@dataclass(slots=True)
class Row:
    """Names are looked up when they are read, since a page shows few of its rows."""

    placement: Placement
    sides: tuple[str, ...]
    named: Callable[[str, str], Named]
    status: str
    """What has become of it, where that is worth a tag."""
    indifferent: Container[tuple[str, str]]

    @property
    def student(self) -> Named:
        return self.named("students", self.placement.student)

    @property
    def partners(self) -> list[Named]:
        return list(map(self.named, self.sides, self.placement.partners))

    @property
    def lecturer(self) -> Named | None:
        return self.named("lecturers", self.placement.lecturer) if self.placement.lecturer else None

    @property
    def matches(self) -> list[tuple[Named, int | None, int | str | None]]:
        each = self.placement
        supervisors = (
            [("lecturers", each.lecturer)] if each.lecturer else zip(self.sides, each.partners, strict=True)
        )
        received = [
            "no ranking" if who in self.indifferent else rank
            for who, rank in zip(supervisors, each.supervisor_ranks, strict=True)
        ]
        return list(zip(self.partners, each.student_ranks, received, strict=True))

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

    @property
    def off_target(self) -> int | None:
        return None if self.load.target is None else self.load.load - self.load.target


_ROW_SORTS: dict[str, Any] = {
    "student": lambda row: str(row.student),
    "lecturer": lambda row: str(row.lecturer),
    **{f"partner-{n}": lambda row, n=n: str(row.partners[n]) for n in range(2)},
    **{f"rank-{n}": lambda row, n=n: row.placement.student_ranks[n] for n in range(2)},
    **{f"supervisor-rank-{n}": lambda row, n=n: row.placement.supervisor_ranks[n] for n in range(2)},
}
_LOAD_SORTS: dict[str, Any] = {
    "name": lambda row: str(row.who),
    "load": lambda row: row.load.load,
    "free": lambda row: row.free,
    "target": lambda row: row.off_target,
}


def present(request: HttpRequest, source: Allocation | Run) -> dict[str, object]:
    """Those who have withdrawn since count as neither placed nor unplaced."""
    outcome, blocking = Outcome.from_dict(source.outcome), source.result["blocking"]
    named, status = Directory(source.phase), statuses(source, outcome)
    indifferent, silent_sides = _without_rankings(source)
    rows = [
        Row(
            each,
            outcome.partner_sides,
            named,
            status.get(
                (each.student, *each.partners),
                "optional" if each.optional else "leftover seat" * each.leftover,
            ),
            indifferent,
        )
        for each in outcome.placements
    ]
    staying = [row for row in rows if row.status != "withdrawn"]
    holding = [
        row
        for row in staying
        if row.placement.partners and not row.placement.optional and row.status not in _VACATED
    ]
    unplaced = [row for row in staying if not row.placement.partners and not row.placement.removed]
    removed = [row for row in staying if row.placement.removed]
    settled = _settled_earlier(source.phase)
    sides, by_name = ("students", *outcome.partner_sides), {"student": _ROW_SORTS["student"]}
    return {
        **_words_for_blocking(source.phase),
        "phase": source.phase,
        "seeks_stability": (source if isinstance(source, Run) else source.run).seeks_stability,
        "leftover_count": sum(row.placement.leftover for row in holding),
        "match_count": len(holding),
        "shares": [(side, list(rows)) for side, rows in groupby(outcome.shares, lambda share: share.side)],
        "partner_sides": [side.removesuffix("s") for side in outcome.partner_sides],
        "student_count": len({row.placement.student for row in staying}),
        "placed_count": len({row.placement.student for row in holding}),
        "first_choices": len(
            {row.placement.student for row in holding if row.placement.student_ranks[0] == 1}
        ),
        "unplaced_count": len(unplaced),
        "removed_count": len(removed),
        "settled": settled,
        "new_count": sum(row.placement.student not in settled for row in holding),
        "lapsed_count": sum(row.status in _VACATED for row in staying),
        "blocking_count": len(blocking),
        "blocking": [list(map(named, sides, people)) for people in blocking[:_BLOCKING_SHOWN]],
        "histograms": histogram_groups(
            replace(
                outcome, histograms=[each for each in outcome.histograms if each.side not in silent_sides]
            )
        ),
        "loads": _loads(request, outcome, named, [row for row in rows if row.status in _VACATED]),
        "unplaced": listing.of_rows(request, "unplaced", unplaced, text=Row.text, sorts=by_name, size=10),
        "removed": listing.of_rows(request, "removed", removed, text=Row.text, sorts=by_name, size=10),
        "placed": listing.of_rows(
            request,
            "placed",
            [row for row in rows if row.placement.partners],
            text=Row.text,
            sorts=_ROW_SORTS,
            size=25,
        ),
    }


def _without_rankings(source: Allocation | Run) -> tuple[set[tuple[str, str]], set[str]]:
    """The supervisors who ranked nobody, and so rank everyone first; and the sides on which none did."""
    if source.phase.kind != PhaseKind.MATCHING or source.phase.spec.ticks:
        return set(), set()
    market = json.loads(source.market)
    silent = {
        side: [key for key, entry in market[side].items() if "ranking" not in entry]
        for side in market.keys() & {"advisors", "coadvisors", "lecturers"}
    }
    return (
        {(side, key) for side, keys in silent.items() for key in keys},
        {side for side, keys in silent.items() if len(keys) == len(market[side])},
    )


def _settled_earlier(phase: Phase) -> set[str]:
    """A later round's market holds these students too, pinned to the seats that they have."""
    if phase.kind not in (PhaseKind.REMATCHING, PhaseKind.COADVISORS):
        return set()
    earlier = "coadvisor_phase" if phase.kind == PhaseKind.COADVISORS else "phase"
    held = pools.settled_before(phase).exclude(**{f"{earlier}__position__gt": phase.position})
    return set(held.values_list("student__key", flat=True))


def _words_for_blocking(phase: Phase) -> dict[str, str]:
    words = ("student and supervisor", "both rather be together", "pair")
    if phase.spec.ticks:
        words = ("student and institution", "both gain by changing their interviews", "group")
    elif len(phase.spec.partners) > 1:
        words = ("student, advisor and co-advisor", "rather be together", "triple")
    return dict(zip(("parties", "parties_wish", "blocker"), words, strict=True))


def _loads(
    request: HttpRequest, outcome: Outcome, named: Directory, vacated: list[Row]
) -> list[tuple[str, listing.Listing]]:
    freed = Counter(
        who for row in vacated if not row.placement.optional for who in (*row.partners, row.lecturer)
    )
    by_side: dict[str, list[LoadRow]] = {}
    for load in outcome.loads:
        who = named(load.side, load.id)
        held = replace(load, load=load.load - freed[who]) if who in freed else load
        by_side.setdefault(load.side, []).append(LoadRow(held, who))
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

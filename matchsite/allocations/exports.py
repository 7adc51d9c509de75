"""Results as files."""

import json
from collections.abc import Callable
from typing import TypeVar

from algorithms import MarketError, Outcome, Placement
from matchsite.allocations.models import Allocation
from matchsite.programmes.kinds import PhaseKind
from matchsite.programmes.models import Grade, Offer, Participant, Programme
from matchsite.programmes.models.preferences import PARTNER_COLUMNS
from matchsite.programmes.pools import offers
from matchsite.programmes.snapshot import key_pairs, roster
from matchsite.refusal import Refusal
from matchsite.runs.models import Run
from matchsite.tables.dataset import Dataset, Role
from matchsite.tables.markets.glasgow_writing import write_glasgow
from matchsite.tables.problems import TableError
from matchsite.tables.results.writing import csv_for_excel, result_table, result_workbook

FORMATS = ("csv", "xlsx", "json")
Written = TypeVar("Written")


def latest(programme: Programme) -> Allocation | Run:
    """The published allocation, else the latest finished run."""
    published = Allocation.objects.published().filter(phase__programme=programme)
    runs = Run.objects.filter(phase__programme=programme, state=Run.State.DONE, purpose=Run.Purpose.MATCH)
    found = published.last() or runs.first()
    if found is None:
        raise Refusal(f"{programme} has no finished run yet.")
    return found


def statuses(source: Allocation | Run, outcome: Outcome) -> dict[tuple[str, ...], str]:
    """What has become of a row, keyed `(student, *partners)`, where that is more than "placed"."""
    programme = source.phase.programme
    found: dict[tuple[str, ...], str] = {}
    if isinstance(source, Allocation):
        columns = PARTNER_COLUMNS[: len(source.phase.spec.partners)]
        found |= dict.fromkeys(key_pairs(source.matches.filter(by_hand=True), *columns), "placed by hand")
        if source.phase.spec.offers:
            made = offers(programme).filter(phase__position__lte=source.phase.position)
            for state, *keys in made.values_list("state", "student__key", *(f"{c}__key" for c in columns)):
                found[tuple(keys)] = "offered" if state == Offer.State.OPEN else state
    gone = set(
        programme.participants.filter(status=Participant.Status.WITHDRAWN).values_list("key", flat=True)
    )
    return found | {
        (each.student, *each.partners): "withdrawn" for each in outcome.placements if each.student in gone
    }


def stem(source: Allocation | Run) -> str:
    """What its files' names start with."""
    phase = source.phase
    if isinstance(source, Run):
        return f"{phase.programme.slug}-run-{source.pk}"
    return f"{phase.programme.slug}-{phase.position}-{phase.kind}-{source.state}"


def export(source: Allocation | Run, format: str) -> bytes:
    if format == "json":
        return json.dumps(source.result, ensure_ascii=False).encode()
    if format == "csv":
        return csv_for_excel(as_table(source))
    try:
        return _laid_out(source, result_workbook)
    except TableError as error:
        raise Refusal(str(error)) from error


def as_table(source: Allocation | Run) -> list[list[str]]:
    return _laid_out(source, result_table)


def glasgow_market(run: Run) -> str:
    try:
        return write_glasgow(json.loads(run.market))
    except MarketError as error:
        raise Refusal(str(error)) from error


def _laid_out(source: Allocation | Run, write: Callable[..., Written]) -> Written:
    outcome, programme = Outcome.from_dict(source.outcome), source.phase.programme
    people = roster(programme)
    more = _grade_columns(programme, people) if source.phase.kind == PhaseKind.PRESCREENING else []
    if source.phase.kind == source.result["method"]:
        # With it, `matchsite verify` knows which phase's rules the table answers to.
        more.append(("method", lambda row: source.phase.kind))
    return write(outcome, people, statuses(source, outcome), more_columns=more)


def _grade_columns(programme: Programme, people: Dataset) -> list[tuple[str, Callable[[Placement], str]]]:
    graded = Grade.objects.filter(student__programme=programme).select_related("student", "partner")
    grades = {(grade.student.key, grade.partner.key): grade.get_value_display() for grade in graded}
    readers = {
        key: advisor.values["evaluator"] or key for key, advisor in people.records[Role.ADVISOR].items()
    }
    return [
        ("evaluator", lambda row: readers.get(row.partners[0], "") if row.partners else ""),
        ("grade", lambda row: grades.get((row.student, *row.partners[:1]), "")),
    ]


def offers_csv(programme: Programme) -> bytes:
    """Every offer of every round, with its answer and its co-advisor."""
    roles = ("student", "advisor", "coadvisor")
    rows = [
        [*roles, *(f"{role} {detail}" for detail in ("name", "email") for role in roles), "phase", "status"]
    ]
    for offer in offers(programme).select_related(
        "phase", "student__account", "partner__account", "coadvisor__account"
    ):
        people = (offer.student, offer.partner, offer.coadvisor)
        cells = [getattr(person, detail, "") for detail in ("key", "name", "email") for person in people]
        rows.append([*cells, str(offer.phase), offer.state])
    return csv_for_excel(rows)

"""The demo's selection: pre-screening is published and mostly graded, and advisors are scoring."""

import random
from datetime import timedelta

from django.core.files.base import ContentFile
from django.utils import timezone

from algorithms import generate
from matchsite.accounts.models import Account
from matchsite.allocations import advancing, drafts, publishing
from matchsite.demo.names import Cast
from matchsite.demo.pdf import one_page
from matchsite.intake import documents, marks
from matchsite.programmes import importing
from matchsite.programmes.founding import create_programme
from matchsite.programmes.kinds import PhaseKind
from matchsite.programmes.models import Document, Grade, Programme
from matchsite.runs import execution, lifecycle
from matchsite.tables.dataset import Dataset, Record, Role
from matchsite.tables.markets import from_market

_COUNTRIES = ["AT", "CH", "DE", "ES", "FI", "FR", "GB", "IT", "NL"]
_STILL_AT_WORK = 8
"""So many advisors have yet to score, and their evaluators are half-way through their piles."""


def build_selection(coordinator: Account, cast: Cast) -> Programme:
    programme = create_programme(
        "Demo: PhD selection",
        "selection",
        coordinator,
        is_demo=True,
        time_zone="Europe/Berlin",
        contact=coordinator.email,
    )
    chance = random.Random(1)
    dataset = from_market(generate("selection", 500, seed=1))
    scores, dataset.scores = dataset.scores, {}
    _populate(dataset, cast, chance)
    importing.apply(programme, dataset, by=coordinator)
    _write_documents(programme)

    run = lifecycle.create(programme, by=coordinator)
    execution.execute(run.pk)
    run.refresh_from_db()
    soon = timezone.now().replace(minute=0, second=0, microsecond=0) + timedelta(days=30)
    publishing.publish(drafts.make_draft(run, by=coordinator), by=coordinator, reply_by=soon)
    late = list(scores)[:_STILL_AT_WORK]
    _grade(programme, scores, late, chance)

    advancing.start_next(programme, PhaseKind.INTERVIEWS, soon + timedelta(days=14), after=1, by=coordinator)
    given = {advisor: theirs for advisor, theirs in scores.items() if advisor not in late}
    importing.apply(programme, Dataset("selection", scores=given), by=coordinator)
    return programme


def _populate(dataset: Dataset, cast: Cast, chance: random.Random) -> None:
    for student in dataset.records[Role.STUDENT].values():
        student.values |= cast.person()
    evaluators, coadvisors = (
        dataset.records.setdefault(Role.EVALUATOR, {}),
        dataset.records.setdefault(Role.COADVISOR, {}),
    )
    for number, advisor in enumerate(dataset.records[Role.ADVISOR].values(), start=1):
        advisor.values |= cast.person() | {"country": chance.choice(_COUNTRIES), "evaluator": f"e{number}"}
        evaluators[f"e{number}"] = Record(f"e{number}", cast.person())
        details = {"country": chance.choice(_COUNTRIES), "fields": advisor.values["fields"], "capacity": 2}
        coadvisors[f"c{number}"] = Record(f"c{number}", cast.person() | details)


def _write_documents(programme: Programme) -> None:
    Document.objects.bulk_create(
        documents.store(student, ContentFile(one_page([f"CV of {student}", "A generated person."]), "CV.pdf"))
        for student in programme.participants.filter(role=Role.STUDENT)
    )


def _grade(
    programme: Programme, scores: dict[str, dict[str, int]], late: list[str], chance: random.Random
) -> None:
    """Grades lean the way that the generated scores do."""
    best: dict[str, int] = {}
    for theirs in scores.values():
        for student, score in theirs.items():
            best[student] = min(score, best.get(student, score))
    Grade.objects.bulk_create(
        Grade(
            student=match.student,
            partner=match.partner,
            value=min(5, max(1, best.get(match.student.key, 4) + chance.randint(-1, 1))),
        )
        for match in marks.assignments(programme).select_related("student", "partner")
        if match.partner.key not in late or chance.random() < 0.5
    )

"""Advisors' scores and evaluators' grades."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet

from algorithms.selection import GRADES
from matchsite.accounts.models import Account
from matchsite.allocations.models import Allocation, Match
from matchsite.intake.candidates import candidates
from matchsite.mail import outbox
from matchsite.mail.kinds import Kind
from matchsite.programmes import deadlines, pools
from matchsite.programmes.history import record
from matchsite.programmes.kinds import PhaseKind
from matchsite.programmes.models import Grade, Participant, Phase, Programme, Score
from matchsite.refusal import Refusal
from matchsite.tables.dataset import Role
from matchsite.wording import counted


@dataclass(frozen=True)
class Pile(ABC):
    """The applications that one person has to mark."""

    phase: Phase
    reader: Participant
    advisor: Participant
    """In whose name the marks are given."""

    @property
    @abstractmethod
    def scale(self) -> list[tuple[int, str, str]]:
        """Each mark's value, label and meaning."""

    @abstractmethod
    def students(self) -> QuerySet[Participant]: ...

    @abstractmethod
    def rows(self) -> QuerySet[Any]: ...

    @abstractmethod
    def deadline(self) -> datetime | None: ...

    @abstractmethod
    def why_closed(self) -> str: ...

    @abstractmethod
    def _new_row(self, student: int, value: int) -> Grade | Score: ...

    def marks(self) -> dict[int, int]:
        return dict(self.rows().filter(student__in=self.students()).values_list("student", "value"))

    @transaction.atomic
    def save(self, marks: Mapping[int, int | None], *, staff: Account | None = None) -> None:
        """Set marks by student; None takes one back."""
        if staff is None and (reason := self.why_closed()):
            raise Refusal(reason)
        if self.students().filter(pk__in=marks).count() < len(marks):
            raise Refusal("One of these applications is no longer yours to mark. Reload the page.")
        if not set(marks.values()) <= {None, *(value for value, _, _ in self.scale)}:
            raise Refusal("That mark is not on the scale.")
        self.rows().filter(student__in=marks).delete()
        for student, value in marks.items():
            if value is not None:
                self._new_row(student, value).save()
        if staff and marks:
            record(
                self.phase.programme,
                staff,
                f"Entered {counted(len(marks), 'mark')} for {self.reader}.",
                self.reader,
            )


class Scoring(Pile):
    @property
    def scale(self) -> list[tuple[int, str, str]]:
        worst = self.phase.programme.rule("worst_acceptable_score")
        meanings = dict.fromkeys(range(worst + 1, Score.WORST), "not for me, but good for someone else")
        meanings |= {
            worst: "my lowest priority",
            1: "my highest priority",
            Score.WORST: "not fit for the programme",
        }
        return [(value, str(value), meanings.get(value, "")) for value in range(1, Score.WORST + 1)]

    def students(self) -> QuerySet[Participant]:
        return candidates(self.phase, self.advisor, Role.STUDENT)

    def rows(self) -> QuerySet[Score]:
        return self.phase.scores.filter(partner=self.advisor)

    def deadline(self) -> datetime | None:
        return deadlines.extended(self.phase, self.reader, self.phase.deadline)

    def why_closed(self) -> str:
        return deadlines.why_closed(self.phase, self.reader)

    def _new_row(self, student: int, value: int) -> Score:
        return Score(phase=self.phase, partner=self.advisor, student_id=student, value=value)

    @transaction.atomic
    def finish(self, *, staff: Account | None = None) -> None:
        """Scores count as soon as they are given; this only says that no reminder is needed."""
        if staff is None:
            deadlines.require_open(self.phase, self.reader)
        pools.mark_answered(self.phase, [self.reader.pk])
        given = (
            self.rows()
            .filter(student__in=self.students())
            .select_related("student")
            .order_by("value", "student")
        )
        lines = [f"{score.value}: {score.student}" for score in given] or ["(none)"]
        outbox.send(self.phase, outbox.Letter(self.reader, Kind.RECEIPT, "\n".join(["Your scores:", *lines])))
        record(
            self.phase.programme,
            staff or self.reader.account,
            f"{self.reader} finished scoring.",
            self.reader,
        )


class Grading(Pile):
    @property
    def scale(self) -> list[tuple[int, str, str]]:
        meanings = {1: "strongest", len(GRADES): "weakest"}
        return [(value, label, meanings.get(value, "")) for value, label in enumerate(GRADES, start=1)]

    def students(self) -> QuerySet[Participant]:
        assigned = assignments(self.phase.programme).filter(partner=self.advisor)
        return Participant.objects.filter(pk__in=assigned.values("student"))

    def rows(self) -> QuerySet[Grade]:
        return self.advisor.grades_as_partner.all()

    def deadline(self) -> datetime | None:
        return deadlines.extended(self.phase, self.reader, self.phase.reply_by)

    def why_closed(self) -> str:
        late = deadlines.has_passed(self.deadline())
        return "The time for grading has passed. The office can extend it." if late else ""

    def _new_row(self, student: int, value: int) -> Grade:
        return Grade(partner=self.advisor, student_id=student, value=value)


def assignments(programme: Programme) -> QuerySet[Match]:
    """The published readings of applications, less those that a conflict or a departure has voided."""
    published = Allocation.objects.published().filter(
        phase__programme=programme, phase__kind=PhaseKind.PRESCREENING
    )
    matches = Match.objects.filter(allocation__in=published, student__status=Participant.Status.ACTIVE)
    conflicts = programme.conflicts.filter(student=OuterRef("student"))
    return matches.exclude(
        Exists(conflicts.filter(Q(partner=OuterRef("partner")) | Q(partner=OuterRef("partner__evaluator"))))
    )


def scoring_of(person: Participant) -> Scoring | None:
    phase = person.programme.phase
    scores = person.role == Role.ADVISOR and phase.spec.scoring
    return (
        Scoring(phase, person, person)
        if scores and person in pools.taking_part(phase, Role.ADVISOR)
        else None
    )


def grading_of(person: Participant) -> Grading | None:
    """An advisor who has named no evaluator reads their share themselves."""
    own = person.role == Role.ADVISOR and person.evaluator_id is None
    advisor = person if own else Participant.objects.filter(evaluator=person).first()
    if advisor is None or not assignments(person.programme).filter(partner=advisor).exists():
        return None
    return Grading(person.programme.phases.get(kind=PhaseKind.PRESCREENING), person, advisor)


def ungraded(programme: Programme) -> QuerySet[Match]:
    graded = Grade.objects.filter(student=OuterRef("student"), partner=OuterRef("partner"))
    return assignments(programme).exclude(Exists(graded))

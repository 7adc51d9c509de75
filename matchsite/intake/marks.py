"""Advisors' scores and evaluators' grades."""

from abc import abstractmethod
from datetime import datetime
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet

from algorithms.selection import GRADES
from matchsite.allocations.models import Allocation, Match
from matchsite.intake.candidates import candidates
from matchsite.intake.piles import Marks, Pile
from matchsite.programmes import deadlines, pools
from matchsite.programmes.kinds import PhaseKind
from matchsite.programmes.models import Grade, Participant, Programme, Score
from matchsite.tables.dataset import Role


class _Assessment(Pile):
    """Applications, with a row for each mark."""

    @abstractmethod
    def rows(self) -> QuerySet[Any]: ...

    @abstractmethod
    def _new_row(self, student: int, value: int) -> Grade | Score: ...

    def marks(self) -> dict[int, int]:
        return dict(self.rows().filter(student__in=self.people()).values_list("student", "value"))

    def _store(self, marks: Marks) -> None:
        self.rows().filter(student__in=marks).delete()
        for student, value in marks.items():
            if value is not None:
                self._new_row(student, value).save()


class Scoring(_Assessment):
    title, activity = "Score applicants", "scoring"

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

    def people(self) -> QuerySet[Participant]:
        return candidates(self.phase, self.advisor, Role.STUDENT)

    def rows(self) -> QuerySet[Score]:
        return self.phase.scores.filter(partner=self.advisor)

    def tally(self) -> str:
        return f"{len(self.marks()):,} of {self.people().count():,} scored"

    def _new_row(self, student: int, value: int) -> Score:
        return Score(phase=self.phase, partner=self.advisor, student_id=student, value=value)


class Grading(_Assessment):
    title = "Grade applications"

    @property
    def scale(self) -> list[tuple[int, str, str]]:
        meanings = {1: "strongest", len(GRADES): "weakest"}
        return [(value, label, meanings.get(value, "")) for value, label in enumerate(GRADES, start=1)]

    def people(self) -> QuerySet[Participant]:
        assigned = assignments(self.phase.programme).filter(partner=self.advisor)
        return Participant.objects.filter(pk__in=assigned.values("student"))

    def rows(self) -> QuerySet[Grade]:
        return self.advisor.grades_as_partner.all()

    def deadline(self) -> datetime | None:
        return deadlines.extended(self.phase, self.reader, self.phase.reply_by)

    def tally(self) -> str:
        total = self.people().count()
        return f"{total - len(self.marks()):,} of {total:,} left to grade"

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
        if scores and pools.taking_part(phase, Role.ADVISOR).filter(pk=person.pk).exists()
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

"""Students who leave, by their own wish or the staff's, and who come back."""

from django.db import transaction
from django.db.models import QuerySet

from matchsite.accounts.models import Account
from matchsite.mail import outbox
from matchsite.mail.kinds import Kind
from matchsite.programmes.history import record
from matchsite.programmes.models import Offer, Participant, Programme
from matchsite.refusal import Refusal
from matchsite.tables.dataset import Role

Status = Participant.Status


@transaction.atomic
def withdraw(student: Participant, *, by: Account) -> None:
    """Take a student out of every later run, and free the seat of any offer that they hold."""
    programme = student.programme
    programme.lock()
    staying = programme.participants.filter(pk=student.pk, role=Role.STUDENT).exclude(status=Status.WITHDRAWN)
    reason = "At their own wish." if by == student.account else f"Recorded by {by}."
    if not staying.update(status=Status.WITHDRAWN, status_reason=reason):
        return
    held = student.offers_as_student.filter(state__in=Offer.HELD)
    supervisors = [person for offer in held for person in offer.partners]
    held.update(state=Offer.State.WITHDRAWN)
    outbox.send(
        programme.phase,
        outbox.Letter(
            student, Kind.RECEIPT, "You have withdrawn. If that is a mistake, write to the office."
        ),
        *(outbox.Letter(person, Kind.UPDATE, f"{student} has withdrawn.") for person in supervisors),
    )
    record(programme, by, f"{student} withdrew.", student)


@transaction.atomic
def remove(programme: Programme, students: QuerySet[Participant], reason: str, *, by: Account | None) -> int:
    """Take students no further. They are told only at the next publication or the next phase."""
    programme.lock()
    leaving = list(students.filter(programme=programme, role=Role.STUDENT, status=Status.ACTIVE))
    if bound := Offer.objects.filter(student__in=leaving, state__in=Offer.HELD).first():
        raise Refusal(
            f"{bound.student} holds an offer, so cannot be removed. Record their withdrawal instead."
        )
    for student in leaving:
        student.status, student.status_reason, student.removal_told = Status.REMOVED, reason, False
        student.save(update_fields=["status", "status_reason", "removal_told"])
        record(programme, by, f"Removed {student}. Reason: {reason}", student)
    return len(leaving)


@transaction.atomic
def bring_back(student: Participant, *, by: Account) -> None:
    """Let a student take part again. If they were removed, no rule removes them a second time."""
    student.programme.lock()
    student.refresh_from_db()
    if student.removal_told or student.status == Status.WITHDRAWN:
        words = "You are taking part again. We will write when there is news, or something for you to do."
        outbox.send(student.programme.phase, outbox.Letter(student, Kind.UPDATE, words))
    student.keep |= student.programme.is_selection and student.status != Status.WITHDRAWN
    student.status, student.status_reason, student.removal_told = Status.ACTIVE, "", False
    student.save(update_fields=["keep", "status", "status_reason", "removal_told"])
    record(student.programme, by, f"Brought {student} back.", student)

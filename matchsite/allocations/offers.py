"""Answers to offers."""

from django.db import transaction
from django.utils import timezone

from algorithms.market.selection import DEFAULT_HIRES
from matchsite.accounts.models import Account
from matchsite.mail import outbox
from matchsite.mail.kinds import Kind
from matchsite.programmes.deadlines import extended, has_passed
from matchsite.programmes.history import record
from matchsite.programmes.models import Offer
from matchsite.programmes.models.preferences import PARTNER_COLUMNS
from matchsite.refusal import Refusal


def is_late(offer: Offer) -> bool:
    return has_passed(extended(offer.phase, offer.student, offer.phase.reply_by))


@transaction.atomic
def answer(offer: Offer, *, accept: bool, by: Account, as_staff: bool = False) -> None:
    """Staff may record a late answer, for as long as the seat is free."""
    programme = offer.phase.programme
    programme.lock()
    current = Offer.objects.filter(pk=offer.pk).first()
    state = Offer.State.ACCEPTED if accept else Offer.State.DECLINED
    if current is None:
        raise Refusal("This offer has been withdrawn.")
    if current.state == state:
        return
    if current.state not in (Offer.State.OPEN, Offer.State.EXPIRED):
        raise Refusal("This offer has been answered already, and the answer stands.")
    if not as_staff and is_late(current):
        raise Refusal("The time for answering this offer has passed. Please write to the office.")
    if accept and current.state == Offer.State.EXPIRED:
        _require_free_seat(current)
    Offer.objects.filter(pk=offer.pk).update(state=state, answered_at=timezone.now())
    student, advisor = current.student, current.partner
    outbox.send(
        offer.phase,
        outbox.Letter(student, Kind.RECEIPT, f"You have {state.value} the offer of a place with {advisor}."),
        *(
            outbox.Letter(each, Kind.UPDATE, f"{student} has {state.value} the offer of a place with you.")
            for each in current.partners
        ),
    )
    record(programme, by, f"{student} {state.value} the offer from {advisor}.", student)


def _require_free_seat(offer: Offer) -> None:
    """An open offer holds its seat; one that has expired gave it up."""
    held = Offer.objects.filter(state__in=Offer.HELD)
    if not offer.student.is_active:
        raise Refusal(f"{offer.student} has left the programme. Bring them back first.")
    if other := held.filter(student=offer.student).first():
        raise Refusal(f"{offer.student} now holds an offer from {other.partner}.")
    for person, column in zip(offer.partners, PARTNER_COLUMNS, strict=False):
        seats, default = (person.hires, DEFAULT_HIRES) if column == "partner" else (person.capacity, 1)
        if held.filter(**{column: person}).count() >= (default if seats is None else seats):
            raise Refusal(f"The seat with {person} has gone to someone else since this offer expired.")


def expire_overdue() -> None:
    overdue = Offer.objects.filter(state=Offer.State.OPEN, phase__reply_by__lt=timezone.now())
    for offer in filter(is_late, overdue.select_related("phase__programme", "student__account", "partner")):
        with transaction.atomic():
            offer.phase.programme.lock()
            if overdue.filter(pk=offer.pk).update(state=Offer.State.EXPIRED):
                words = f"The offer of a place with {offer.partner} has expired without an answer."
                outbox.send(offer.phase, outbox.Letter(offer.student, Kind.UPDATE, words))
                record(offer.phase.programme, None, f"The offer to {offer.student} expired.", offer.student)

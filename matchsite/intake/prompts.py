"""Invitations and reminders, in bulk."""

import hashlib

from django.db import transaction
from django.db.models import Count, QuerySet
from django.utils import timezone

from matchsite.accounts.models import Account
from matchsite.allocations.models import Allocation
from matchsite.intake import marks
from matchsite.mail import outbox
from matchsite.mail.kinds import Kind
from matchsite.mail.models import Message
from matchsite.programmes import pools
from matchsite.programmes.deadlines import has_passed
from matchsite.programmes.history import record
from matchsite.programmes.kinds import PhaseKind
from matchsite.programmes.models import Offer, Participant, Phase, Programme
from matchsite.refusal import Refusal
from matchsite.tables.dataset import Role, noun
from matchsite.wording import counted, listed


def request_of(phase: Phase, role: str) -> str:
    """What the phase asks of someone with this role, as a sentence."""
    if phase.kind == PhaseKind.PRESCREENING:
        if role == Role.STUDENT:
            return "Please state your research fields, upload your documents and rank advisors."
        return "Please state your research fields, your country, your capacities and who evaluates for you."
    if phase.proposing:
        return "Please propose your projects, and say how many students you can take."
    if role == Role.ADVISOR and phase.spec.scoring:
        return f"Please score the applicants for {str(phase).lower()}."
    ranked = [noun(over.plural) for owner, over in phase.spec.lists if owner == role]
    if phase.spec.ticks:
        return f"Please tick the {listed(ranked)} that you would like an interview with."
    return f"Please rank {listed(ranked)}."


def uninvited(phase: Phase, *, answered_too: bool = False) -> QuerySet[Participant]:
    """One invitation serves all the roles that a person has."""
    invited = phase.messages.filter(kind=Kind.INVITATION, person__account__isnull=False)
    invited = invited.exclude(state=Message.State.CANCELLED)
    if phase.asking_since:
        invited = invited.filter(created_at__gte=phase.asking_since)
    people = pools.asked(phase) if answered_too else pools.waiting(phase)
    return people.exclude(account__in=invited.values("person__account"))


def batch(programme: Programme, kind: Kind, *, answered_too: bool = False) -> outbox.Batch:
    """Invitations go to those who are asked and have had none; reminders to all who owe an answer.

    With `answered_too`, those are invited as well whose answers were imported or entered for them.
    """
    phase = programme.phase
    letters = []
    if phase.is_open:
        people = (
            uninvited(phase, answered_too=answered_too) if kind is Kind.INVITATION else pools.waiting(phase)
        )
        if has_passed(phase.deadline):
            people = people.filter(pk__in=phase.extensions.filter(until__gt=timezone.now()).values("person"))
        roles: dict[object, list[Participant]] = {}
        for person in people.select_related("account"):
            roles.setdefault(person.account or person, []).append(person)
        letters += [
            outbox.Letter(own[0], kind, _request_to(phase, own), phase.deadline) for own in roles.values()
        ]
    if kind is Kind.REMINDER:
        letters += _overdue_replies(programme)
    return outbox.compose(phase, letters)


def _request_to(phase: Phase, roles: list[Participant]) -> str:
    if len(roles) == 1:
        return request_of(phase, roles[0].role)
    return " ".join(f"As {noun(each.role)}: {request_of(phase, each.role)}" for each in roles)


def _overdue_replies(programme: Programme) -> list[outbox.Letter]:
    open_offers = pools.offers(programme).filter(state=Offer.State.OPEN)
    letters = [
        outbox.Letter(
            offer.student, Kind.REMINDER, "Please accept or decline your offer.", offer.phase.reply_by
        )
        for offer in open_offers.select_related("student__account", "phase")
    ]
    screening = (
        Allocation.objects.published()
        .filter(phase__programme=programme, phase__kind=PhaseKind.PRESCREENING)
        .first()
    )
    if screening and not has_passed(screening.phase.reply_by):
        left = dict(marks.ungraded(programme).order_by().values_list("partner").annotate(Count("pk")))
        for advisor in programme.participants.filter(pk__in=left).select_related(
            "account", "evaluator__account"
        ):
            words = f"Please grade the remaining {counted(left[advisor.pk], 'application')}."
            letters.append(
                outbox.Letter(advisor.evaluator or advisor, Kind.REMINDER, words, screening.phase.reply_by)
            )
    return letters


def token_of(programme: Programme, kind: Kind) -> str:
    """Changes with each batch that is sent, so that a double click sends one."""
    latest = (
        Message.objects.filter(phase__programme=programme, kind=kind).values_list("pk", flat=True).first()
    )
    return hashlib.sha256(f"{programme.phase.pk} {latest}".encode()).hexdigest()


@transaction.atomic
def send(programme: Programme, kind: Kind, *, shown: str, answered_too: bool = False, by: Account) -> int:
    programme.lock()
    if shown != token_of(programme, kind):
        raise Refusal("Such letters have just been sent. Check the outbox before you send more.")
    ready = batch(programme, kind, answered_too=answered_too)
    ready.post()
    record(programme, by, f"Sent {counted(len(ready.letters), kind.value)}.")
    return len(ready.letters)

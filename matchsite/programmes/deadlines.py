"""When forms are open, and for whom."""

from datetime import datetime

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from matchsite.accounts.models import Account
from matchsite.programmes.history import record
from matchsite.programmes.models import Extension, Participant, Phase
from matchsite.refusal import Refusal
from matchsite.tables.dataset import Role
from matchsite.wording import moment


def extended(phase: Phase, person: Participant, general: datetime | None) -> datetime | None:
    """One of the phase's deadlines, as it holds for this person."""
    if general is None:
        return None
    own = phase.extensions.filter(person=person).first()
    return max(general, own.until) if own else general


def has_passed(deadline: datetime | None) -> bool:
    return deadline is not None and timezone.now() > deadline


def why_closed(phase: Phase, person: Participant) -> str:
    """Why this person cannot use their forms now, or nothing if they can."""
    if not phase.is_open or not person.is_active:
        return "The forms are closed at the moment."
    deadline = extended(phase, person, phase.deadline)
    if deadline and has_passed(deadline):
        return f"The deadline passed on {moment(deadline, phase.programme.zone)}. The office can extend it."
    return ""


def require_open(phase: Phase, person: Participant) -> None:
    if reason := why_closed(phase, person):
        raise Refusal(reason)


@transaction.atomic
def schedule(
    phase: Phase, *, by: Account | None, call_open: bool | None = None, **times: bool | datetime | None
) -> None:
    """Set any of `is_open`, `proposing`, `deadline` and `reply_by`, and open or close the call."""
    if call_open is not None:
        phase.programme.call_open = call_open
        phase.programme.save(update_fields=["call_open"])
    if phase.proposing and times.get("proposing") is False:
        # Their projects were the answer so far. Now their ranking is.
        ranked = phase.rankings.exclude(tiers=[]).values("owner")
        phase.answers.filter(person__role=Role.LECTURER).exclude(person__in=ranked).delete()
    Phase.objects.filter(pk=phase.pk).update(**times)
    phase.refresh_from_db(fields=list(times))
    zone = phase.programme.zone
    parts = [f"forms {'open' if phase.is_open else 'closed'}"]
    parts += ["proposals only"] if phase.proposing else []
    parts += ["open call"] if call_open else []
    parts += [f"deadline {moment(phase.deadline, zone)}"] if phase.deadline else []
    parts += [f"replies by {moment(phase.reply_by, zone)}"] if phase.reply_by else []
    record(phase.programme, by, f"Set the dates of {phase}: {', '.join(parts)}.")


@transaction.atomic
def extend(person: Participant, until: datetime, *, by: Account) -> None:
    """Move this phase's deadline for one person, and that of any grades or offer that they still owe."""
    phase = person.programme.phase
    for each in person.programme.phases.filter(Q(pk=phase.pk) | Q(reply_by__isnull=False)):
        each.extensions.update_or_create(person=person, defaults={"until": until})
    record(phase.programme, by, f"Gave {person} until {moment(until, phase.programme.zone)}.", person)


@transaction.atomic
def revoke(extension: Extension, *, by: Account) -> None:
    Extension.objects.filter(person=extension.person, until=extension.until).delete()
    record(extension.phase.programme, by, f"Took back the extension of {extension.person}.", extension.person)

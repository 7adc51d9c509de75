"""When forms are open, and for whom."""

from datetime import datetime

from django.core.exceptions import ValidationError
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


def check_year(value: datetime) -> None:
    """A slip in the year would close the forms at once, or never."""
    if not 2000 <= value.year < 2200:
        raise ValidationError("Check the year.")


def has_passed(deadline: datetime | None) -> bool:
    return deadline is not None and timezone.now() > deadline


def is_collecting(phase: Phase) -> bool:
    return phase.is_open and not has_passed(phase.deadline)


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


def switches(phase: Phase) -> list[str]:
    """What `schedule` can set for this phase."""
    return [
        "is_open",
        *["proposing"] * (phase.programme.kind == "projects"),
        "deadline",
        *["call_open"] * (phase.position == 1),
    ]


@transaction.atomic
def schedule(
    phase: Phase, *, by: Account | None, call_open: bool | None = None, **times: bool | datetime | None
) -> None:
    """Set any of the current phase's `switches`."""
    programme = phase.programme
    programme.lock()
    if phase != programme.phase:
        raise Refusal("This phase is over. Only the date for its replies can change.")
    if times.get("proposing") and "proposing" not in switches(phase):
        raise Refusal("Only a project allocation has proposals.")
    may_call = "call_open" in switches(phase) and times.get("is_open", phase.is_open)
    if call_open and not programme.call_open and not may_call:
        raise Refusal("An open call needs the first phase, with its forms open.")
    if call_open is not None:
        programme.call_open = call_open
        programme.save(update_fields=["call_open"])
    programme.phase = phase
    if phase.proposing and times.get("proposing") is False:
        # Their projects were the answer so far. Now their ranking is.
        ranked = phase.rankings.exclude(tiers=[]).values("owner")
        phase.answers.filter(person__role=Role.LECTURER).exclude(person__in=ranked).delete()
    if times.get("proposing", phase.proposing) != phase.proposing:
        times["asking_since"] = timezone.now()
    Phase.objects.filter(pk=phase.pk).update(**times)
    phase.refresh_from_db(fields=list(times))
    parts = [f"forms {'open' if phase.is_open else 'closed'}"]
    parts += ["proposals only"] if phase.proposing else []
    parts += ["open call"] if call_open else []
    parts += [f"deadline {moment(phase.deadline, programme.zone)}"] if phase.deadline else []
    record(programme, by, f"Set the dates of {phase}: {', '.join(parts)}.")


@transaction.atomic
def extend(person: Participant, until: datetime, *, by: Account) -> None:
    """Move this phase's deadline for one person, and that of any grades or offer that they still owe."""
    phase = person.programme.phase
    if has_passed(until):
        raise Refusal("That time has passed already. An extension ends in the future.")
    for each in person.programme.phases.filter(Q(pk=phase.pk) | Q(reply_by__isnull=False)):
        each.extensions.update_or_create(person=person, defaults={"until": until})
    record(phase.programme, by, f"Gave {person} until {moment(until, phase.programme.zone)}.", person)


@transaction.atomic
def revoke(extension: Extension, *, by: Account) -> None:
    Extension.objects.filter(person=extension.person, until=extension.until).delete()
    record(extension.phase.programme, by, f"Took back the extension of {extension.person}.", extension.person)

"""Making a draft from a run, and correcting it by hand."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.db import transaction

from matchsite.accounts.models import Account
from matchsite.allocations.checking import refresh
from matchsite.allocations.models import Allocation, Edit, Match
from matchsite.programmes import pools
from matchsite.programmes.history import record
from matchsite.programmes.models import Offer, Participant, Pin
from matchsite.programmes.models.preferences import PARTNER_COLUMNS
from matchsite.refusal import Refusal
from matchsite.runs.freezing import fingerprint
from matchsite.runs.models import Run
from matchsite.tables.dataset import Role
from matchsite.wording import counted, listed


class WouldLoseEdits(Refusal):
    def __init__(self, count: int) -> None:
        super().__init__(f"The draft has {counted(count, 'change')} by hand, which would be lost.")
        self.count = count


@transaction.atomic
def make_draft(run: Run, *, by: Account | None, discard_edits: bool = False) -> Allocation:
    """Start the phase's draft from a run. An earlier draft goes, with its changes but not its pins."""
    programme = run.phase.programme
    programme.lock()
    phase = programme.phase
    if run.state != Run.State.DONE or run.phase_id != phase.pk:
        raise Refusal("Only a finished run of the current phase can become the draft.")
    if run.purpose != Run.Purpose.MATCH:
        raise Refusal("A what-if cannot become the draft. Make its change in the programme, and start a run.")
    if Allocation.objects.published().filter(phase=phase).exists():
        raise Refusal("This phase’s result is published. Withdraw it before you use another run.")
    if not discard_edits and (edits := Edit.objects.filter(allocation__phase=phase).count()):
        raise WouldLoseEdits(edits)
    Allocation.objects.filter(phase=phase).delete()
    allocation = Allocation.objects.create(
        phase=phase, run=run, run_fingerprint=fingerprint(json.loads(run.market))
    )
    pks = {(role, key): pk for role, key, pk in programme.participants.values_list("role", "key", "pk")}
    roles = (Role.STUDENT, *phase.spec.partners)
    matches = []
    for part in ("matches", "optional", "leftovers"):
        marks = {"optional": part == "optional", "leftover": part == "leftovers"}
        for keys in run.result.get(part, ()):
            people = [pks.get(person) for person in zip(roles, keys, strict=True)]
            if None not in people:
                columns = dict(zip(("student_id", "partner_id", "coadvisor_id"), people, strict=False))
                matches.append(Match(allocation=allocation, **marks, **columns))
    Match.objects.bulk_create(matches, 500)
    refresh(allocation)
    record(programme, by, f"Made run {run.pk} the draft of {phase}.")
    return allocation


def place(
    allocation: Allocation,
    student: Participant,
    partners: Sequence[Participant],
    reason: str,
    *,
    instead_of: Match | None = None,
    by: Account,
) -> None:
    """Add a match, or move one. What that breaks is for the check to show, not a reason to refuse."""
    to = _named(partners)
    description = (
        f"Moved {student} from {_named(instead_of.partners)} to {to}"
        if instead_of
        else f"Placed {student} with {to}"
    )
    with _editing(allocation, student, description, reason, by):
        if not pools.students_in(allocation.phase).filter(pk=student.pk).exists():
            raise Refusal(f"{student} does not take part in this phase.")
        if instead_of:
            _take_out(instead_of)
        existing = allocation.matches.filter(student=student, partner=partners[0])
        if existing.filter(optional=False).exists():
            raise Refusal(f"{student} is with {partners[0]} already.")
        existing.delete()
        # Two people who each place the same student have each seen that student without a place.
        seats = student.capacity or pools.seats_sought(allocation.phase)
        if not instead_of and seats <= 1 and allocation.matches.filter(student=student).exists():
            raise Refusal(f"{student} has a place already. Look at it again, and move them if need be.")
        allocation.matches.create(
            student=student, by_hand=True, **dict(zip(PARTNER_COLUMNS, partners, strict=False))
        )


def remove(match: Match, reason: str, *, by: Account) -> None:
    with _editing(
        match.allocation,
        match.student,
        f"Took {match.student} away from {_named(match.partners)}",
        reason,
        by,
    ):
        _take_out(match)


def pin(match: Match, reason: str, *, pinned: bool, by: Account) -> None:
    """A pin outlives the draft: later runs of the phase keep the pair."""
    description = f"{'Pinned' if pinned else 'Unpinned'} {match}"
    pair: dict[str, Any] = {
        "phase": match.allocation.phase,
        "student": match.student,
        "partner": match.partner,
    }
    with _editing(match.allocation, match.student, description, reason, by):
        if not Match.objects.filter(pk=match.pk).update(optional=False, leftover=False):
            raise Refusal(_GONE)
        if pinned:
            Pin.objects.update_or_create(**pair, defaults={"coadvisor": match.coadvisor})
        else:
            Pin.objects.filter(**pair).delete()


@transaction.atomic
def undo(edit: Edit, *, by: Account) -> None:
    """Take back a change, which must be the latest to its student."""
    allocation, student = edit.allocation, edit.student
    require_draft(allocation)
    if allocation.edits.filter(student=student).first() != edit:
        raise Refusal(f"Undo the later change to {student} first.")
    _require_no_accepted_offer(allocation, student)
    known = set(allocation.phase.programme.participants.values_list("pk", flat=True))
    allocation.matches.filter(student=student).delete()
    allocation.phase.pins.filter(student=student).delete()
    for rows, name in ((allocation.matches, "matches"), (allocation.phase.pins, "pins")):
        for row in edit.before[name]:
            if {row["partner_id"], row["coadvisor_id"]} <= known | {None}:
                rows.create(student=student, **row)
    edit.delete()
    refresh(allocation)
    record(student.programme, by, f"Undid: {edit.description}.", student)


def require_draft(allocation: Allocation) -> None:
    """Within a transaction, wait for other writers and make sure that this is still the draft."""
    allocation.phase.programme.lock()
    if not Allocation.objects.filter(pk=allocation.pk, state=Allocation.State.DRAFT).exists():
        raise Refusal("This is no longer the draft: it has been published or replaced.")


_GONE = "Someone has changed that match in the meantime. Look at it again."


def _named(people: Sequence[Participant]) -> str:
    return listed([str(person) for person in people])


def _take_out(match: Match) -> None:
    if not Match.objects.filter(pk=match.pk).delete()[0]:
        raise Refusal(_GONE)
    match.allocation.phase.pins.filter(student=match.student, partner=match.partner).delete()


def _require_no_accepted_offer(allocation: Allocation, student: Participant) -> None:
    phase = allocation.phase
    accepted = phase.spec.offers and student.offers_as_student.filter(state=Offer.State.ACCEPTED).exists()
    if accepted or pools.settled_before(phase).filter(student=student).exists():
        raise Refusal(f"{student} holds this place through an offer, and such places never move.")


@contextmanager
def _editing(
    allocation: Allocation, student: Participant, description: str, reason: str, by: Account
) -> Iterator[None]:
    with transaction.atomic():
        require_draft(allocation)
        if not reason.strip():
            raise Refusal("Give a reason, for the record.")
        _require_no_accepted_offer(allocation, student)
        before: dict[str, Any] = {
            "matches": list(
                allocation.matches.filter(student=student).values(
                    "partner_id", "coadvisor_id", "optional", "leftover", "by_hand"
                )
            ),
            "pins": list(allocation.phase.pins.filter(student=student).values("partner_id", "coadvisor_id")),
        }
        yield
        allocation.edits.create(student=student, description=description, reason=reason, before=before, by=by)
        refresh(allocation)
        record(student.programme, by, f"{description}. Reason: {reason}", student)

"""Publishing an allocation, and withdrawing it."""

import hashlib
from dataclasses import dataclass
from datetime import datetime

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from matchsite.accounts.models import Account
from matchsite.allocations import checking, letters
from matchsite.allocations.drafts import require_draft
from matchsite.allocations.findings import Finding, findings
from matchsite.allocations.models import Allocation
from matchsite.mail import outbox
from matchsite.mail.kinds import Kind
from matchsite.mail.models import Message
from matchsite.programmes import pools
from matchsite.programmes.deadlines import has_passed
from matchsite.programmes.history import record
from matchsite.programmes.kinds import PhaseKind
from matchsite.programmes.models import Offer, Participant, Phase, Programme
from matchsite.refusal import Refusal
from matchsite.wording import counted, moment

Status = Participant.Status


@dataclass(frozen=True)
class Plan:
    """What publishing would do."""

    findings: list[Finding]
    batch: outbox.Batch
    token: str
    """Tells whether what is published is what was shown."""

    @property
    def is_barred(self) -> bool:
        return any(finding.stops_publishing for finding in self.findings)


def needs_reply_date(phase: Phase) -> bool:
    return phase.spec.offers or phase.kind == PhaseKind.PRESCREENING


def awaiting_replies(programme: Programme) -> QuerySet[Phase]:
    """The phases whose published letters ask for grades or for answers to offers."""
    return programme.phases.filter(reply_by__isnull=False, allocation__state=Allocation.State.PUBLISHED)


@transaction.atomic
def move_reply_date(phase: Phase, reply_by: datetime | None, *, by: Account) -> None:
    programme = phase.programme
    if reply_by is None or not awaiting_replies(programme).filter(pk=phase.pk).update(reply_by=reply_by):
        raise Refusal("Publishing sets the date for replies. After that it can be moved, not removed.")
    phase.reply_by = reply_by
    record(programme, by, f"Moved the date for replies to {phase} to {moment(reply_by, programme.zone)}.")


def plan(allocation: Allocation) -> Plan:
    checking.refresh(allocation)
    batch = outbox.compose(allocation.phase, letters.letters_for(allocation))
    shown = [allocation.checked, [(letter.person.email, str(letter.kind)) for letter in batch.letters]]
    return Plan(findings(allocation), batch, hashlib.sha256(repr(shown).encode()).hexdigest())


@transaction.atomic
def publish(
    allocation: Allocation, *, by: Account | None, reply_by: datetime | None = None, shown: str | None = None
) -> Plan:
    require_draft(allocation)
    phase, programme = allocation.phase, allocation.phase.programme
    if needs_reply_date(phase) and (reply_by is None or has_passed(reply_by)):
        raise Refusal("Set a time in the future by which people must reply.")
    if reply_by and not needs_reply_date(phase):
        raise Refusal("This phase asks for no replies, so it takes no date for them.")
    redated = phase.reply_by not in (None, reply_by)
    phase.is_open, phase.reply_by = False, reply_by
    checking.refresh(allocation, in_full=True)
    planned = plan(allocation)
    if shown not in (None, planned.token):
        if redated:
            raise Refusal(
                "With the new date, the letters are not those that you saw. Review this page again."
            )
        raise Refusal("The draft or the preferences changed while you were looking. Review this page again.")
    if planned.is_barred:
        raise Refusal(" ".join(finding.text for finding in planned.findings if finding.stops_publishing))

    phase.save(update_fields=["is_open", "reply_by"])
    allocation.matches.exclude(student__status=Status.ACTIVE).delete()
    _make_offers(allocation)
    for placement in allocation.outcome["placements"]:
        if placement["removed"]:
            reason = f"{phase}: {placement['reason'].removeprefix('Removed: ')}"
            removed = pools.active_students(programme).filter(key=placement["student"])
            removed.update(status=Status.REMOVED, status_reason=reason, removal_told=False)
    if phase.kind != PhaseKind.PRESCREENING:
        letters.untold(programme).update(removal_told=True)
    allocation.state, allocation.published_at = Allocation.State.PUBLISHED, timezone.now()
    allocation.save(update_fields=["state", "published_at"])
    planned.batch.post()
    record(programme, by, f"Published {phase}, with {counted(len(planned.batch.letters), 'message')}.")
    return planned


def _make_offers(allocation: Allocation) -> None:
    phase = allocation.phase
    if phase.kind == PhaseKind.COADVISORS:
        for match in letters.live_matches(allocation):
            accepted = match.student.offers_as_student.filter(state=Offer.State.ACCEPTED)
            accepted.update(coadvisor=match.partner, coadvisor_phase=phase)
    elif phase.spec.offers:
        made = set(phase.offers.values_list("student", "partner"))
        Offer.objects.bulk_create(
            Offer(phase=phase, student=match.student, partner=match.partner, coadvisor=match.coadvisor)
            for match in letters.live_matches(allocation)
            if (match.student_id, match.partner_id) not in made
        )


def already_told(allocation: Allocation) -> QuerySet[Participant]:
    """Those whose letter has left, or may have."""
    gone = (Message.State.SENT, Message.State.SENDING, Message.State.UNCERTAIN)
    sent = letters.announcements(allocation.phase).filter(state__in=gone)
    return Participant.objects.filter(pk__in=sent.values("person")).select_related("account")


@transaction.atomic
def withdraw(allocation: Allocation, *, by: Account, tell: bool = False) -> None:
    """Make it a draft again. Unsent letters are cancelled, and so are offers that nobody has answered."""
    phase, programme = allocation.phase, allocation.phase.programme
    programme.lock()
    if programme.phase != phase:
        raise Refusal("A later phase builds on this result, so it can no longer be withdrawn.")
    published = Allocation.objects.published().filter(pk=allocation.pk)
    if not published.update(state=Allocation.State.DRAFT, published_at=None):
        raise Refusal("This result is not published.")
    allocation.state, allocation.published_at = Allocation.State.DRAFT, None

    announced = letters.announcements(phase)
    outbox.cancel(announced)
    never_left = phase.messages.filter(kind=Kind.REMOVED, state=Message.State.CANCELLED).exclude(news="")
    programme.participants.filter(pk__in=never_left.values("person")).update(removal_told=False)
    phase.offers.filter(state__in=(Offer.State.OPEN, Offer.State.EXPIRED)).delete()
    pools.offers(programme).filter(coadvisor_phase=phase).update(coadvisor=None, coadvisor_phase=None)
    removed = programme.participants.filter(
        status=Status.REMOVED, key__in=allocation.result.get("removed", ())
    )
    removed.update(status=Status.ACTIVE, status_reason="", removal_told=False)
    if tell:
        words = "The result that we sent you is being reviewed. Please disregard it: we will write again."
        readers = already_told(allocation).exclude(pk__in=phase.offers.values("student"))
        outbox.send(
            phase, *(outbox.Letter(person, Kind.UPDATE, words, news="withdrawn") for person in readers)
        )
    record(programme, by, f"Withdrew the published result of {phase}.")

"""Moving a selection on to its next phase."""

from datetime import datetime

from django.db import transaction

from matchsite.accounts.models import Account
from matchsite.allocations import letters
from matchsite.allocations.models import Allocation
from matchsite.mail import outbox
from matchsite.programmes.deadlines import has_passed
from matchsite.programmes.history import record
from matchsite.programmes.kinds import PhaseKind
from matchsite.programmes.models import Phase, Programme, Ranking, Score
from matchsite.refusal import Refusal
from matchsite.tables.dataset import Role


def why_not(phase: Phase) -> str:
    """A phase may be skipped, unless the next ones build on its offers or it has a draft under way."""
    allocation = Allocation.objects.filter(phase=phase).first()
    if (allocation or phase.kind in (PhaseKind.HIRING, PhaseKind.JOINT)) and not (
        allocation and allocation.is_published
    ):
        return f"Publish the result of {str(phase).lower()} first."
    return "" if phase.spec.followers else "This programme has a single phase."


@transaction.atomic
def start_next(
    programme: Programme, kind: str, deadline: datetime | None, *, after: int, by: Account | None
) -> Phase:
    """Open the next phase on a copy of the last one's rankings and scores, and tell the removed.

    `after` is the position that the caller takes to be current, so a double click starts one phase.
    """
    programme.lock()
    last = programme.phase
    if last.position != after:
        raise Refusal(f"{last} has been started already.")
    if reason := why_not(last):
        raise Refusal(reason)
    if kind not in last.spec.followers:
        raise Refusal(f"That phase cannot follow {last}.")
    if has_passed(deadline):
        raise Refusal("That deadline has passed already. Set one in the future, or none.")
    Phase.objects.filter(pk=last.pk).update(is_open=False)
    phase = programme.phases.create(position=last.position + 1, kind=kind, is_open=True, deadline=deadline)
    programme.phase = phase
    _copy_preferences(last, phase)
    outbox.send(phase, *letters.to_the_removed(programme))
    letters.untold(programme).update(removal_told=True)
    Programme.objects.filter(pk=programme.pk).update(call_open=False)
    record(programme, by, f"Started {phase}.")
    return phase


def _copy_preferences(last: Phase, phase: Phase) -> None:
    rankings = []
    for owner, over, tiers, exhaustive in last.rankings.values_list("owner", "over", "tiers", "exhaustive"):
        if phase.spec.offers and over == Role.ADVISOR:
            # Ties fall apart in the order in which the student wrote them, and their form says so.
            tiers = [[pk] for tier in tiers for pk in tier]
        rankings.append(Ranking(phase=phase, owner_id=owner, over=over, tiers=tiers, exhaustive=exhaustive))
    Ranking.objects.bulk_create(rankings, 500)
    scores = last.scores.values("student_id", "partner_id", "value")
    Score.objects.bulk_create([Score(phase=phase, **score) for score in scores], 500)

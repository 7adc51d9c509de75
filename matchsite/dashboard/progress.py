"""Where a programme stands: its steps, who has answered, and what is still out."""

from dataclasses import dataclass

from matchsite.allocations.models import Allocation
from matchsite.intake import marks
from matchsite.programmes import pools
from matchsite.programmes.deadlines import is_collecting
from matchsite.programmes.kinds import SELECTION_PHASES, PhaseKind
from matchsite.programmes.models import Offer, Phase, Programme
from matchsite.tables.dataset import Role, noun
from matchsite.wording import counted, listed


@dataclass(frozen=True)
class Step:
    title: str
    state: str
    """One of "done", "skipped", "current" and "ahead"."""


@dataclass(frozen=True)
class Tally:
    role: Role
    total: int
    waiting: int | None
    """None where this phase asks nothing of the role."""


def tallies(phase: Phase) -> list[Tally]:
    asked, waiting = pools.asked_roles(phase), pools.waiting(phase)
    return [
        Tally(
            role,
            pools.taking_part(phase, role).count(),
            waiting.filter(role=role).count() if role in asked else None,
        )
        for role in phase.programme.spec.roles
        if role in (Role.STUDENT, *asked, *phase.spec.partners)
    ]


def steps(programme: Programme) -> list[Step]:
    phase = programme.phase
    if programme.is_selection:
        return _phases_of(programme)
    if allocation := Allocation.objects.filter(phase=phase).first():
        reached = 4 if allocation.is_published else 2
    else:
        reached = int(phase.runs.exists() or (phase.answers.exists() and not is_collecting(phase)))
    return [
        Step(title, "done" if place < reached else "current" if place == reached else "ahead")
        for place, title in enumerate(["Preferences", "Matching", "Draft", "Published"])
    ]


def _phases_of(programme: Programme) -> list[Step]:
    *past, current = started = list(programme.phases.all())
    published = Allocation.objects.published().filter(phase__programme=programme)
    decided = set(published.values_list("phase", flat=True))
    order = list(SELECTION_PHASES)
    furthest = max(order.index(PhaseKind(each.kind)) for each in started)
    return [
        *(Step(str(each), "done" if each.pk in decided else "skipped") for each in past),
        Step(str(current), "current"),
        *(Step(kind.label, "ahead") for kind in order[furthest + 1 :] if kind != PhaseKind.JOINT),
    ]


def unanswered(phase: Phase) -> list[str]:
    """What a run would have to do without."""
    found = []
    if silent := [counted(each.waiting, noun(each.role)) for each in tallies(phase) if each.waiting]:
        found.append(f"There is no answer yet from {listed(silent)}.")
    drafts = phase.rankings.filter(draft__isnull=False, owner__in=pools.asked(phase))
    if unsubmitted := drafts.values("owner").distinct().count():
        who = counted(unsubmitted, "person has", "people have")
        found.append(f"{who} changed a ranking without submitting it. A run uses only what is submitted.")
    return found


def outstanding(programme: Programme) -> list[str]:
    """The replies that the next phase would start without."""
    found = []
    if programme.phase.kind == PhaseKind.PRESCREENING and (left := marks.ungraded(programme).count()):
        found.append(f"{counted(left, 'grade has', 'grades have')} not been given yet.")
    if left := pools.offers(programme).filter(state=Offer.State.OPEN).count():
        found.append(
            f"{counted(left, 'offer awaits', 'offers await')} an answer. Until then, its seat stays "
            "taken, and its student takes no part in the next phase."
        )
    return found

"""Why a student missed the choices above their result, in the programme's names and terms."""

import json
from dataclasses import dataclass

from django.db.models import QuerySet

from algorithms import explain
from matchsite.allocations.models import Allocation
from matchsite.programmes.kinds import PhaseKind
from matchsite.programmes.models import Offer, Participant
from matchsite.runs.models import Run
from matchsite.runs.outcomes import context_of, programme_side, reworded
from matchsite.tables.dataset import Role, noun


@dataclass(frozen=True)
class Miss:
    name: str
    label: str
    detail: str
    """For staff."""
    public: str


@dataclass(frozen=True)
class Story:
    held: list[str]
    misses: list[Miss]
    has_choices: bool


def open_to(student: Participant) -> QuerySet[Allocation]:
    """Pre-screening is never explained to applicants, who must not learn who reads them."""
    published = Allocation.objects.published().filter(phase__programme=student.programme)
    if not student.programme.explains or student.role != Role.STUDENT:
        return published.none()
    return published.exclude(phase__kind=PhaseKind.PRESCREENING).select_related("phase__programme").reverse()


def story_of(source: Allocation | Run, student: Participant) -> Story | None:
    """None if the student took no part."""
    phase, market, result = source.phase, json.loads(source.market), source.result
    if student.key not in market["students"]:
        return None
    people = phase.programme.participants.values_list("role", "key", "name")
    names = {(f"{role}s", key): name for role, key, name in people}

    def name(side: str, key: str) -> str:
        return names.get((programme_side(phase, side), key)) or key

    run = source if isinstance(source, Run) else source.run
    by_hand = [] if isinstance(source, Run) else list(source.edits.values_list("student__key", flat=True))
    found = explain(
        market,
        result["matches"],
        student.key,
        by_hand=[key for key in by_hand if key in market["students"]],
        name=name,
        stable=run.seeks_stability,
        **context_of(result),
    )
    lapsed = student.offers_as_student.filter(phase__position__lt=phase.position).exclude(
        state__in=Offer.HELD
    )
    offered = dict(lapsed.values_list("partner__key", "state")) if phase.spec.offers else {}
    misses = []
    for each in found:
        label = "choice" if phase.spec.ticks else f"choice {each.rank}"
        label += f" of {noun(each.side[:-1])}" if len(phase.spec.partners) > 1 else ""
        words = reworded(phase, each.detail), reworded(phase, each.public)
        if each.side == "advisors" and each.choice in offered:
            words = (f"This advisor’s earlier offer was {offered[each.choice]}, and is not made twice.",) * 2
        misses.append(Miss(name(each.side, each.choice), label, *words))
    held = [
        name(side, key)
        for placement in source.outcome["placements"]
        if placement["student"] == student.key
        for side, key in zip(source.outcome["partner_sides"], placement["partners"], strict=False)
    ]
    own = market["students"][student.key]
    return Story(held, misses, any(map(own.get, ("ranking", "advisors", "coadvisors", "likes"))))

"""Turns what a phase holds now into a market document."""

import hashlib
import json
from dataclasses import dataclass, field
from typing import Any

from algorithms import MarketError, Method, methods_for, selection, validate
from matchsite.programmes import pools
from matchsite.programmes.kinds import PhaseKind
from matchsite.programmes.models import Offer, Phase
from matchsite.programmes.revisions import remembered
from matchsite.programmes.snapshot import key_pairs, pairs_among, snapshot
from matchsite.refusal import Refusal
from matchsite.runs.coadvisors import coadvisor_market, joint_market
from matchsite.runs.models import Run
from matchsite.tables.dataset import Unranked
from matchsite.tables.markets import to_market
from matchsite.tables.markets.grades import grades_in, ranked_by_grades
from matchsite.tables.markets.narrowing import among
from matchsite.tables.problems import TableError

Document = dict[str, Any]


@dataclass(frozen=True)
class Frozen:
    market: Document
    notes: list[str] = field(default_factory=list)
    grades: dict[str, float] = field(default_factory=dict)

    @property
    def text(self) -> str:
        return json.dumps(self.market, ensure_ascii=False)


def fingerprint(market: Document) -> str:
    """Changes with anyone's preferences, seats or conflicts. Pins are staff's own doing, so do not count."""
    unpinned = {key: value for key, value in market.items() if key != "pinned"}
    return hashlib.sha256(json.dumps(unpinned, sort_keys=True).encode()).hexdigest()


def methods_of(phase: Phase) -> tuple[Method, ...]:
    """The methods that suit a phase, its default first."""
    if phase.kind == PhaseKind.MATCHING:
        found = methods_for(phase.programme.kind)
        several = (
            phase.programme.kind == "two-sided" and pools.students_in(phase).filter(capacity__gt=1).exists()
        )
        # Only the two optimal methods take students who hold several places.
        return found[:2] if several else found
    if phase.kind == PhaseKind.JOINT:
        return methods_for("three-sided")
    own = tuple(method for method in methods_for("selection") if method.name == phase.kind)
    return (
        own
        if phase.kind in (PhaseKind.PRESCREENING, PhaseKind.INTERVIEWS)
        else own + methods_for("two-sided")
    )


def freeze(phase: Phase, method: str | None = None) -> Frozen:
    """Leaves out those who have withdrawn or been removed."""
    try:
        method = method or methods_of(phase)[0].name
        frozen = _freeze(phase, method)
        validate(frozen.market, method=method)
    except (MarketError, TableError) as error:
        raise Refusal(str(error)) from error
    return frozen


def is_outdated(run: Run) -> bool:
    """Whether the same method would now be given another market."""

    def compare() -> bool:
        try:
            return freeze(run.phase, run.method).text != run.market
        except Refusal:
            return True

    return remembered(run.phase, f"outdated-{run.pk}", compare)


def shortfalls(phase: Phase) -> list[str]:
    """Where a selection phase has fewer seats than it needs, in sentences with the numbers."""
    method = methods_of(phase)[0].name
    if method != phase.kind:
        return []
    return remembered(phase, "shortfalls", lambda: selection.shortfalls(freeze(phase).market, method))


def _freeze(phase: Phase, method: str) -> Frozen:
    programme = phase.programme
    unranked = Unranked(programme.unranked)
    students = set(pools.students_in(phase).values_list("key", flat=True))
    students.update(pools.settled_before(phase).values_list("student__key", flat=True))
    dataset = among(snapshot(phase), students, unranked)
    if phase.kind == PhaseKind.COADVISORS:
        return Frozen(coadvisor_market(phase, dataset))
    if phase.kind == PhaseKind.PRESCREENING:
        declared = programme.conflicts.filter(partner__reads_for__isnull=False)
        dataset.conflicts = pairs_among(
            students, dataset.conflicts, key_pairs(declared, "partner__reads_for")
        )
    grades = {}
    if programme.grade_column:
        grades = grades_in(dataset, programme.grade_column, lowest_best=programme.lowest_grade_best)
        dataset = ranked_by_grades(dataset, grades)
    market, notes = to_market(dataset, unranked)
    if not phase.spec.offers:
        return Frozen(market, [*dataset.notes, *notes], grades)
    made = pools.offers(programme)
    held = pairs_among(students, key_pairs(made.filter(state__in=Offer.HELD)))
    declined = [
        pair
        for pair in pairs_among(students, key_pairs(made.exclude(state__in=Offer.HELD)))
        if pair not in held
    ]
    pinned = [pair for pair in dataset.pinned or () if pair not in declined]
    if phase.kind == PhaseKind.JOINT:
        return Frozen(joint_market(phase, dataset, market, declined), notes)
    if phase.kind == PhaseKind.REMATCHING:
        market["pinned"] = [list(pair) for pair in pinned if pair not in held]
        return Frozen(selection.rematching_market(market, held=held, declined=declined), notes)
    # Hiring has offers of its own only if it was published once and then withdrawn.
    market["pinned"] = [list(pair) for pair in pairs_among(students, pinned, held)]
    market["conflicts"] = [list(pair) for pair in pairs_among(students, dataset.conflicts, declined)]
    return Frozen(market if method == "hiring" else selection.hiring_market(market), notes)

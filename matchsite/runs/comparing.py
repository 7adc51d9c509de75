"""Running the methods that suit a phase, and telling their results apart."""

from dataclasses import dataclass

from django.db import transaction

from algorithms import Outcome, Placement
from matchsite.accounts.models import Account
from matchsite.programmes.history import record
from matchsite.programmes.models import Phase, Programme
from matchsite.refusal import Refusal
from matchsite.runs import lifecycle
from matchsite.runs.advice import advice_for
from matchsite.runs.freezing import freeze, methods_of
from matchsite.runs.models import Comparison, Run
from matchsite.worker import enqueue_group

SECONDS_EACH = 30
_PLAIN = ("student-optimal", "supervisor-optimal", "phd", "phd-supervisors", "single-pass")
_STABLE = ("hiring", "egalitarian", "min-regret", "regret-equal", "rank-maximal", "generous", "sex-equal")
_BY_WISHES = (
    "greedy-maximum",
    "generous-maximum",
    "min-cost-maximum",
    "serial-dictatorship",
    "load-balanced",
)


def suitable_methods(phase: Phase) -> list[str]:
    advice = advice_for(phase)
    if advice and advice.method in _BY_WISHES:
        wanted = {*_BY_WISHES, "largest"}
    else:
        # Without ties, every stable matching has one size.
        wanted = {*_PLAIN, *_STABLE, "load-balanced", "largest" if advice else ""}
    return [method.name for method in methods_of(phase) if method.name in wanted]


@transaction.atomic
def start(programme: Programme, seed: int = 0, *, by: Account | None) -> Comparison:
    """Start a comparison, or return the one that is under way."""
    programme.lock()
    phase = programme.phase
    if running := phase.comparisons.filter(runs__state__in=Run.ACTIVE).first():
        return running
    names = suitable_methods(phase)
    if len(names) < 2:
        raise Refusal("Only one method suits this phase, so there is nothing to compare.")
    comparison = phase.comparisons.create()
    searches = {method.name for method in methods_of(phase) if method.searches}
    # All methods but the selection's own read the same market.
    shared = freeze(phase, names[-1])
    runs = [
        lifecycle.create(
            programme,
            name,
            seed,
            SECONDS_EACH if name in searches else None,
            by=by,
            comparison=comparison,
            frozen=None if name == phase.kind else shared,
        )
        for name in names
    ]
    enqueue_group(lifecycle.EXECUTE, [run.pk for run in runs])
    record(programme, by, f"Started comparison {comparison.pk}, of {len(runs)} methods.")
    return comparison


def merged(comparison: Comparison) -> list[list[Run]]:
    """The finished runs, with those that gave the same matches together."""
    groups: dict[str, list[Run]] = {}
    for run in comparison.runs.filter(state=Run.State.DONE).order_by("pk"):
        groups.setdefault(run.measures["digest"], []).append(run)
    return list(groups.values())


@dataclass(frozen=True)
class Move:
    student: str
    before: list[Placement]
    after: list[Placement]

    @property
    def direction(self) -> str:
        """By the student's own ranks, where they are all on one side of the old ones."""
        old, new = _ranks(self.before), _ranks(self.after)
        width = max(len(old), len(new))
        old, new = (ranks + [_NOWHERE] * (width - len(ranks)) for ranks in (old, new))
        signs = {(was > now) - (was < now) for was, now in zip(old, new, strict=True)} - {0}
        return {(1,): "better", (-1,): "worse", (): "as good"}.get(tuple(signs), "mixed")


_NOWHERE = 2**40


def _ranks(placements: list[Placement]) -> list[int]:
    ranked = sorted(tuple(rank or _NOWHERE - 1 for rank in each.student_ranks) for each in placements)
    return [rank for ranks in ranked for rank in ranks]


def moves(before: Run, after: Run) -> list[Move]:
    old, new = _held(before), _held(after)
    return [
        Move(student, old.get(student, []), new.get(student, []))
        for student in old | new
        if {each.partners for each in old.get(student, ())}
        != {each.partners for each in new.get(student, ())}
    ]


def _held(run: Run) -> dict[str, list[Placement]]:
    found: dict[str, list[Placement]] = {}
    for each in Outcome.from_dict(run.outcome).placements:
        if each.partners and not each.optional:
            found.setdefault(each.student, []).append(each)
    return found

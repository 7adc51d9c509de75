"""Starting, stopping and reviving runs. Each change of state is one conditional UPDATE."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from algorithms import MarketError
from matchsite.accounts.models import Account
from matchsite.programmes.history import record
from matchsite.programmes.kinds import PhaseKind
from matchsite.programmes.models import Programme
from matchsite.programmes.pools import students_in
from matchsite.refusal import Refusal
from matchsite.runs.freezing import Frozen, freeze, methods_of
from matchsite.runs.models import Comparison, Run
from matchsite.tables.dataset import noun
from matchsite.worker import SWEEP_SECONDS, enqueue

EXECUTE = "matchsite.runs.tasks.execute"
DEFAULT_SECONDS = 60
MAX_ATTEMPTS = 3
MAX_SEED = 2**31 - 1
SILENCE = timedelta(seconds=3 * SWEEP_SECONDS)
_DOUBLE_CLICK = timedelta(seconds=5)
_NOBODY: dict[str, str] = {
    PhaseKind.COADVISORS: "Nobody needs a co-advisor yet: students take part once they accept an offer.",
    PhaseKind.REMATCHING: "Nobody is left to rematch: every well-scored applicant holds an offer.",
}


@transaction.atomic
def create(
    programme: Programme,
    method: str | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    *,
    options: Mapping[str, Any] | None = None,
    by: Account | None = None,
    comparison: Comparison | None = None,
    frozen: Frozen | None = None,
) -> Run:
    """Make a run that waits to be executed, on the current phase's market."""
    programme.lock()
    phase = programme.phase
    offered = {method.name: method for method in methods_of(phase)}
    if method is not None and method not in offered:
        raise Refusal(f"The method “{method}” does not suit {programme}. Choose from {', '.join(offered)}.")
    if not 0 <= seed <= MAX_SEED:
        raise Refusal(f"The seed is a whole number from 0 to {MAX_SEED:,}.")
    if time_limit is not None and not 0 < time_limit <= settings.MAX_TIME_LIMIT:
        raise Refusal(f"The time limit is above 0 and at most {settings.MAX_TIME_LIMIT:,} seconds.")
    if not students_in(phase).exists():
        raise Refusal(
            _NOBODY.get(phase.kind, "There are no students to match yet. Import or add them first.")
        )
    for role in phase.spec.partners:
        if not programme.participants.filter(role=role).exists():
            raise Refusal(f"There are no {noun(role.plural)} to match students to. Import or add them first.")
    chosen = offered[method] if method else methods_of(phase)[0]
    try:
        chosen.checked_options(options or {})
    except MarketError as error:
        raise Refusal(str(error)) from error
    frozen = frozen or freeze(phase, method)
    by_grades = frozen.grades and any(option.name == "grades" for option in chosen.options)
    run = Run.objects.create(
        phase=phase,
        method=chosen.name,
        options={**({"grades": frozen.grades} if by_grades else {}), **(options or {})},
        seed=seed,
        time_limit=time_limit or (DEFAULT_SECONDS if chosen.searches else None),
        market=frozen.text,
        market_notes=frozen.notes,
        started_by=by,
        comparison=comparison,
    )
    if comparison is None:
        record(programme, by, f"Started run {run.pk}, with {run.method} and lottery number {seed}.")
    return run


@transaction.atomic
def start_once(programme: Programme, *, by: Account, **request: Any) -> Run:
    """Create and queue a run. The second half of a double click gets the run that the first half made."""
    before = transaction.savepoint()
    run = create(programme, by=by, **request)
    alike = (
        "phase",
        "purpose",
        "comparison",
        "started_by",
        "method",
        "seed",
        "time_limit",
        "options",
        "market",
    )
    twins = Run.objects.filter(
        pk__lt=run.pk,
        created_at__gt=run.created_at - _DOUBLE_CLICK,
        state__in=(*Run.ACTIVE, Run.State.DONE),
        **{name: getattr(run, name) for name in alike},
    )
    if twin := twins.first():
        transaction.savepoint_rollback(before)
        return twin
    return queue(run)


def queue(run: Run) -> Run:
    enqueue(EXECUTE, run.pk)
    return run


def cancel(run: Run) -> None:
    _only(run).filter(state__in=Run.ACTIVE).update(state=Run.State.CANCELLED, finished_at=timezone.now())


def stop_and_keep_best(run: Run) -> None:
    _only(run).filter(state=Run.State.RUNNING).update(stop_requested=True)


def retry(run: Run) -> None:
    fresh = {"error": "", "step": "", "best": None, "bound": None, "started_at": None, "finished_at": None}
    failed = _only(run).filter(state=Run.State.FAILED)
    if failed.update(
        state=Run.State.QUEUED, attempts=0, stop_requested=False, heartbeat=timezone.now(), **fresh
    ):
        queue(run)


CONTROLS = {"cancel": cancel, "stop": stop_and_keep_best, "retry": retry}


def revive_stalled() -> None:
    """Queue again each run whose worker fell silent, or whose task the broker may have lost."""
    now = timezone.now()
    silent = Run.objects.filter(state__in=Run.ACTIVE, heartbeat__lt=now - SILENCE)
    silent.filter(attempts__gte=MAX_ATTEMPTS).update(
        state=Run.State.FAILED,
        finished_at=now,
        error=f"The worker stopped {MAX_ATTEMPTS} times during this run. It may have run out of memory.",
    )
    for run in silent.order_by("pk"):
        if silent.filter(pk=run.pk).update(state=Run.State.QUEUED, heartbeat=now):
            queue(run)


def resend_waiting() -> None:
    for run in Run.objects.filter(state=Run.State.QUEUED).order_by("pk"):
        queue(run)


def _only(run: Run) -> QuerySet[Run]:
    return Run.objects.filter(pk=run.pk)

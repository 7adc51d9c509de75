"""What the worker does with a run."""

import json
import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.db import DatabaseError, connection
from django.db.models import F, QuerySet
from django.utils import timezone

from algorithms import MarketError, Progress, extra_seats, solve
from matchsite.runs.measures import measures_of
from matchsite.runs.models import Run
from matchsite.runs.outcomes import outcome_of
from matchsite.worker import SWEEP_SECONDS

_HEARTBEAT_SECONDS = SWEEP_SECONDS / 2
_REPORT_SECONDS = 0.5
logger = logging.getLogger(__name__)


class _Abandoned(Exception):
    """The run was cancelled, or handed to another worker."""


def execute(pk: int) -> None:
    """Solve a queued run. A run in any other state is left alone, so a second delivery does nothing."""
    run = Run.objects.filter(pk=pk).first()
    if run is None:
        return
    now = timezone.now()
    waiting = Run.objects.filter(pk=pk, state=Run.State.QUEUED, attempts=run.attempts)
    if not waiting.update(state=Run.State.RUNNING, attempts=F("attempts") + 1, started_at=now, heartbeat=now):
        return
    ours = Run.objects.filter(pk=pk, state=Run.State.RUNNING, attempts=run.attempts + 1)
    logger.info("%s: attempt %d begins", run, run.attempts + 1)
    try:
        with _heartbeat(ours):
            _solve(run, ours)
    except _Abandoned:
        pass
    except MarketError as error:
        ours.update(state=Run.State.FAILED, finished_at=timezone.now(), error=str(error))
    except Exception as error:
        logger.exception("%s failed", run)
        cause = f"Matchsite itself failed ({type(error).__name__}). The server's log has the details."
        ours.update(state=Run.State.FAILED, finished_at=timezone.now(), error=cause)


def _solve(run: Run, ours: QuerySet[Run]) -> None:
    market = json.loads(run.market)
    arguments, reporter = (market, run.method, run.seed, run.time_limit), _Reporter(ours)
    if run.baseline and run.purpose == Run.Purpose.SEATS:
        search = extra_seats(*arguments, progress=reporter, **run.options)
        result = run.baseline.result | {"extra_seats": search.to_dict()}
    else:
        result = solve(*arguments, progress=reporter, **run.options).to_dict()
    # Only their number is kept: `matchsite solve` on the frozen market lists them.
    result.pop("matchings", None)
    outcome = outcome_of(run.phase, market, result)
    ours.update(
        state=Run.State.DONE,
        finished_at=timezone.now(),
        result=result,
        measures=measures_of(outcome),
        outcome=outcome.to_dict(),
        students=outcome.students,
        placed=outcome.placed,
        stable=result["stable"],
    )


class _Reporter:
    """Copies progress to the run's row, and brings back the wish to stop or to cancel."""

    def __init__(self, ours: QuerySet[Run]) -> None:
        self.ours = ours
        self.step = ""
        self.reported = 0.0
        self.stop = False

    def __call__(self, progress: Progress) -> bool:
        if progress.step != self.step or time.monotonic() - self.reported > _REPORT_SECONDS:
            self.step, self.reported = progress.step, time.monotonic()
            if not self.ours.update(step=progress.step, best=progress.best, bound=progress.bound):
                raise _Abandoned
            self.stop = self.ours.filter(stop_requested=True).exists()
        return self.stop


@contextmanager
def _heartbeat(ours: QuerySet[Run]) -> Iterator[None]:
    finished = threading.Event()

    def beat() -> None:
        while not finished.wait(_HEARTBEAT_SECONDS):
            with suppress(DatabaseError):
                ours.update(heartbeat=timezone.now())
            connection.close()

    thread = threading.Thread(target=beat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        finished.set()
        thread.join()

from typing import Any

from celery.signals import worker_ready

from matchsite.programmes import uploads
from matchsite.runs import execution, lifecycle
from matchsite.worker import app


@app.task
def execute(pk: int) -> None:
    execution.execute(pk)


@app.task
def sweep() -> None:
    lifecycle.revive_stalled()
    uploads.sweep()


@worker_ready.connect
def catch_up(**signal: Any) -> None:
    """Runs that were queued while the site was down need not wait for the sweep."""
    lifecycle.resend_waiting()

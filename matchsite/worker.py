"""The Celery application, and the one way in which work is handed to it."""

import logging
import os
import time
import warnings
from collections.abc import Callable, Sequence
from typing import Any

from celery import Celery, group
from celery.exceptions import SecurityWarning
from django.db import transaction
from kombu import Connection, Producer, pools
from kombu.exceptions import OperationalError
from redis import RedisError

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "matchsite.settings")
# Django's checks would load every page and the API into each worker, which needs none of them.
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")
# Whoever starts the workers is told of this once, by the supervisor.
warnings.filterwarnings("ignore", "You're running the worker with superuser", SecurityWarning)

app = Celery("matchsite")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()

QUEUES = frozenset({"runs", "mail"})
BROKER_ERRORS = (OperationalError, RedisError, OSError)
SWEEP_SECONDS = float(os.environ.get("MATCHSITE_SWEEP_SECONDS") or 10)
"""How often stalled work is looked for. Heartbeats and the pauses before retries are scaled to it."""
_BROKER_PATIENCE_SECONDS = 2
_spare_broker_until = 0.0
logger = logging.getLogger(__name__)


def enqueue(task: str, *args: Any, queue: str | None = None) -> None:
    """Send a task, by its dotted name, once the transaction has committed.

    The database is the record of what is to be done, and the sweeps send it again, so a broker
    that is down costs a delay and nothing else.
    """

    _on_commit(task, lambda producer: app.send_task(task, args, queue=queue, producer=producer))


def enqueue_group(task: str, pks: Sequence[int]) -> None:
    """The same for several rows at once, which free workers then share."""
    tasks = group([app.signature(task, (pk,)) for pk in pks], app=app)
    _on_commit(task, lambda producer: tasks.apply_async(producer=producer))


def _on_commit(task: str, publish: Callable[[Producer], object]) -> None:
    def send() -> None:
        global _spare_broker_until
        started = time.monotonic()
        if started < _spare_broker_until:
            return
        try:
            with pools.producers[_broker()].acquire(block=True) as producer:
                publish(producer)
        except BROKER_ERRORS as error:
            logger.info("%s waits for the broker: %s", task, error)
            # A broker that hangs, unlike one that refuses, would make every save wait in turn.
            if time.monotonic() - started >= _BROKER_PATIENCE_SECONDS:
                _spare_broker_until = time.monotonic() + SWEEP_SECONDS

    transaction.on_commit(send)


def _broker() -> Connection:
    limits = dict.fromkeys(("socket_timeout", "socket_connect_timeout"), _BROKER_PATIENCE_SECONDS)
    return app.connection_for_write(transport_options=limits)


def broker_answers() -> bool:
    try:
        with _broker() as connection:
            connection.ensure_connection(max_retries=0)
    except BROKER_ERRORS:
        return False
    return True


def workers_answer() -> bool:
    """Tell whether every queue has a worker that replies."""
    # Stopping at one reply per queue is quick, but two of those replies may be for the same queue.
    for limit in (len(QUEUES), None):
        try:
            replies = app.control.broadcast("active_queues", reply=True, timeout=1, limit=limit) or []
        except BROKER_ERRORS:
            return False
        if {queue["name"] for reply in replies for queues in reply.values() for queue in queues} >= QUEUES:
            return True
    return False

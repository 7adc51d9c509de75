"""The Celery application, and the one way in which work is handed to it."""

import logging
import os
from collections.abc import Callable, Sequence
from typing import Any

from celery import Celery, group
from django.db import transaction
from kombu.exceptions import OperationalError
from redis import RedisError

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "matchsite.settings")
app = Celery("matchsite")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()

QUEUES = frozenset({"runs", "mail"})
BROKER_ERRORS = (OperationalError, RedisError, OSError)
logger = logging.getLogger(__name__)


def enqueue(task: str, *args: Any, queue: str | None = None) -> None:
    """Send a task, by its dotted name, once the transaction has committed.

    The database is the record of what is to be done, and the sweeps send it again, so a broker
    that is down costs a delay and nothing else.
    """

    _on_commit(task, lambda: app.send_task(task, args, queue=queue))


def enqueue_group(task: str, pks: Sequence[int]) -> None:
    """The same for several rows at once, which free workers then share."""
    _on_commit(task, lambda: group([app.signature(task, (pk,)) for pk in pks], app=app).apply_async())


def _on_commit(task: str, publish: Callable[[], object]) -> None:
    def send() -> None:
        try:
            publish()
        except BROKER_ERRORS as error:
            logger.info("%s waits for the broker: %s", task, error)

    transaction.on_commit(send)


def broker_answers() -> bool:
    try:
        with app.connection_for_write() as connection:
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

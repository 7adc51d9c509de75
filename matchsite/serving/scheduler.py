"""Celery beat's scheduler for the sweeps. It keeps no file, so being killed leaves nothing to mend."""

import logging
from typing import Any

from celery.beat import ScheduleEntry, Scheduler
from django.db import connections

from matchsite.worker import SWEEP_SECONDS

logger = logging.getLogger(__name__)


class Sweeper(Scheduler):
    """Does each sweep itself. In a queue, a sweep would wait for the very workers that it watches."""

    producer: Any = None

    def setup_schedule(self) -> None:
        sweeps = self.app.conf.beat_schedule
        self.update_from_dict({name: sweep | {"schedule": SWEEP_SECONDS} for name, sweep in sweeps.items()})

    def apply_entry(self, entry: ScheduleEntry, producer: Any = None) -> None:
        try:
            self.app.tasks[str(entry.task)]()
        except Exception:
            logger.exception("%s failed", entry.task)
        finally:
            connections.close_all()

"""A search's clock and its reports. Either can stop the search; neither steers it."""

import time
from collections.abc import Callable

from algorithms.request import Progress, Request

SECONDS_BETWEEN_REPORTS = 0.25


class Stopped(Exception):
    """The time ran out, or the caller asked for the search to end."""


class Watch:
    def __init__(self, request: Request, state: Callable[[], Progress]) -> None:
        self._request, self._state = request, state
        self._started = self._reported = time.monotonic()
        self.stopped = False

    def report(self, progress: Progress | None = None) -> None:
        self.stopped |= bool(self._request.progress(progress or self._state()))
        self._reported = time.monotonic()

    def must_stop(self, *_: int | None) -> bool:
        """Report if it is time to, and return whether the search must end."""
        now, limit = time.monotonic(), self._request.time_limit
        if not self.stopped and now - self._reported >= SECONDS_BETWEEN_REPORTS:
            self.report()
        self.stopped |= limit is not None and now - self._started >= limit
        return self.stopped

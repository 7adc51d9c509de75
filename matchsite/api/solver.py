"""Solves a posted market in a process of its own, which can be ended whatever the method is doing."""

import fcntl
import json
import os
import resource
import signal
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from algorithms import MarketError, solve
from algorithms.market.kinds import kind_of
from algorithms.methods import find_method

SEARCH_SECONDS = 10
MOST_SECONDS = 20
MOST_MEMORY = 2 * 2**30
MOST_RESULT_BYTES = 20 * 2**20
SLOTS = 2
_BAD_MARKET, _OVER_LIMIT = 2, 3


class Busy(Exception):
    """Every slot is taken."""


class OverLimit(Exception):
    """The market needs more time or memory than a request may have."""


def solve_apart(question: Mapping[str, Any], locks: Path) -> bytes:
    """Return the result document for `market`, `method`, `seed`, `time_limit` and `options`."""
    with _slot(locks):
        done = subprocess.run(
            [sys.executable, "-P", "-m", __name__, str(MOST_SECONDS)],
            input=json.dumps(question).encode(),
            capture_output=True,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        )
    if done.returncode == _BAD_MARKET:
        raise MarketError(json.loads(done.stdout))
    # Compiled code aborts when it is refused memory.
    if -done.returncode in (-_OVER_LIMIT, signal.SIGALRM, signal.SIGABRT, signal.SIGKILL):
        raise OverLimit
    if done.returncode:
        raise RuntimeError(done.stderr.decode(errors="replace"))
    return done.stdout


@contextmanager
def _slot(locks: Path) -> Iterator[None]:
    """File locks hold across the web server's processes, and go with one that dies."""
    for number in range(SLOTS):
        with (locks / f"solve-{number}.lock").open("w") as file:
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                continue
            yield
            return
    raise Busy


def _answer(seconds: float) -> int:
    # Unhandled, the alarm ends the process even within compiled code, and even if its parent has gone.
    signal.setitimer(signal.ITIMER_REAL, seconds)
    if sys.platform == "linux" and resource.getrlimit(resource.RLIMIT_DATA)[1] == resource.RLIM_INFINITY:
        resource.setrlimit(resource.RLIMIT_DATA, (MOST_MEMORY, MOST_MEMORY))
    question = json.load(sys.stdin)
    options = question.pop("options")
    try:
        # First, so that an option called "seed" is an unknown one, and not a second argument.
        find_method(kind_of(question["market"]), question["method"]).checked_options(options)
        result = json.dumps(solve(**question, **options).to_dict())
    except MarketError as error:
        print(json.dumps(str(error)))
        return _BAD_MARKET
    except MemoryError:
        return _OVER_LIMIT
    if len(result) > MOST_RESULT_BYTES:
        return _OVER_LIMIT
    print(result)
    return 0


if __name__ == "__main__":
    sys.exit(_answer(float(sys.argv[1])))

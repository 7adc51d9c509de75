"""Keeps child processes alive, and ends them, with all their own children, on the way out."""

import contextlib
import ctypes
import os
import signal
import subprocess
import sys
import time
from dataclasses import dataclass, field
from typing import Self

_PR_SET_PDEATHSIG = 1
_GRACE_SECONDS = 5
_RESTART_PAUSE_SECONDS = 2


def _end_with_parent(how: signal.Signals) -> None:
    """Have Linux end this child even if the supervisor is killed outright."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(how))


@dataclass
class Child:
    name: str
    command: list[str]
    sockets: tuple[int, ...] = ()
    is_needed: bool = False
    if_orphaned: signal.Signals = signal.SIGTERM
    process: subprocess.Popen[bytes] = field(init=False)
    started: float = field(init=False)

    def start(self) -> None:
        # Its own session keeps Ctrl-C away from it, so that children end in the supervisor's order.
        self.process = subprocess.Popen(
            self.command,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            pass_fds=self.sockets,
            start_new_session=True,
            preexec_fn=lambda: _end_with_parent(self.if_orphaned),
        )
        self.started = time.monotonic()

    def kill(self) -> None:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()


class Supervisor:
    """A context within which children run. A child that the others need is the last to end."""

    def __init__(self) -> None:
        self.children: list[Child] = []
        self.stopping = False

    def __enter__(self) -> Self:
        if os.geteuid() == 0:
            print("Warning: Matchsite is running as root. Give it an account of its own.", file=sys.stderr)
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, self._ask_to_stop)
        return self

    def __exit__(self, *exception: object) -> None:
        _stop([child for child in self.children if not child.is_needed])
        _stop([child for child in self.children if child.is_needed])

    def _ask_to_stop(self, *received: object) -> None:
        self.stopping = True

    def start(self, child: Child) -> None:
        child.start()
        self.children.append(child)

    def tend_until_stopped(self) -> None:
        print("Press Ctrl-C to stop.", flush=True)
        while not self.stopping:
            self.tend()
        print("Stopping.", file=sys.stderr)

    def tend(self) -> None:
        """Wait a moment, then start again whichever child has died."""
        time.sleep(0.1)
        for child in self.children:
            rested = time.monotonic() - child.started > _RESTART_PAUSE_SECONDS
            if rested and not self.stopping and (status := child.process.poll()) is not None:
                print(f"The {child.name} ended with status {status}; starting it again.", file=sys.stderr)
                child.kill()
                child.start()


def _stop(children: list[Child]) -> None:
    for child in children:
        child.process.terminate()
    deadline = time.monotonic() + _GRACE_SECONDS
    for child in children:
        with contextlib.suppress(subprocess.TimeoutExpired):
            child.process.wait(max(0, deadline - time.monotonic()))
        child.kill()

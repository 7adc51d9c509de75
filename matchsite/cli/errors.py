"""How a command fails."""

from enum import IntEnum


class Exit(IntEnum):
    DONE = 0
    FAULT = 1
    BAD_INPUT = 2
    IMPOSSIBLE = 3
    # As a shell reports a process that SIGINT or SIGPIPE ended.
    INTERRUPTED = 130
    CLOSED_PIPE = 141


class CommandError(Exception):
    """The command cannot go on. Its message is printed as it stands, and the exit status is 2."""

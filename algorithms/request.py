"""What a solver is asked, and what it answers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from algorithms.market import Flags, MarketError, Matching, is_whole, shown

Status = Literal["complete", "best-found", "impossible"]


@dataclass(frozen=True)
class Progress:
    """The step that a run has reached. A search adds its best value so far and its proved bound."""

    step: str
    best: int | None = None
    bound: int | None = None


ProgressCallback = Callable[[Progress], bool | None]


@dataclass(frozen=True)
class Request:
    seed: int
    time_limit: float | None
    progress: ProgressCallback
    options: Mapping[str, Any]


@dataclass(frozen=True)
class Listed:
    """The stable matchings of a market, in ids, and whether it has more than these."""

    matchings: list[list[list[str]]]
    truncated: bool


@dataclass(frozen=True)
class Solution:
    """A solver's matching, pins included, before it is checked."""

    matching: Matching
    notes: tuple[str, ...] = ()
    status: Status = "complete"
    bound: int | None = None
    removed: Flags | None = None  # By student; selections only.
    optional: Matching | None = None  # Interviews only.
    listed: Listed | None = None  # The method `all` only.


@dataclass(frozen=True)
class Round:
    """The state of a multi-sided method after one pass over all sides."""

    complete: int
    blocking: int


@dataclass(frozen=True)
class Found:
    """A solver's answer in ids, for the kinds of market that have a checker of their own."""

    matches: list[list[str]]
    unmatched: list[str]
    profile: list[int]
    notes: tuple[str, ...] = ()
    status: Status = "complete"
    bound: int | None = None
    rounds: tuple[Round, ...] = ()


def checked_seed(seed: object) -> int:
    if not is_whole(seed) or not -(2**63) <= int(seed) < 2**64:
        raise MarketError(f"seed: must be a whole number that fits in 64 bits, not {shown(seed)}")
    return int(seed)

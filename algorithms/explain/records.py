"""An explanation, and the facts that it is made from."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from algorithms.method import Method
from algorithms.outcome.obstacles import Obstacle

Code = Literal[
    "filled-higher",
    "filled-equal",
    "lecturer-full",
    "not-accepted",
    "conflict",
    "no-seats",
    "closed",
    "no-coadvisor",
    "no-advisor",
    "incompatible",
    "no-chain",
    "removed",
    "staff",
    "objective",
    "unstable",
]
Namer = Callable[[str, str], str]


@dataclass(frozen=True)
class Explanation:
    """Why a student lacks one choice. `code` and `detail` are for staff only: both reveal a conflict."""

    side: str
    choice: str
    rank: int
    code: Code
    detail: str
    public: str

    def to_dict(self, *, public: bool = False) -> dict[str, Any]:
        """Return plain data; with `public`, only what the student may see."""
        return {key: value for key, value in vars(self).items() if not (public and key in ("code", "detail"))}


@dataclass(frozen=True)
class Holder:
    """A student who has one of the seats in question. `rank` is the supervisor's, or UNLISTED."""

    name: str
    rank: int
    pinned: bool
    by_hand: bool


@dataclass(frozen=True)
class Case:
    """One student and one choice, under their display names."""

    student: str
    choice: str
    noun: str
    lecturer: str | None
    obstacle: Obstacle
    at_lecturer: bool
    rank_received: int
    holders: tuple[Holder, ...]  # Of the lecturer's seats if `at_lecturer`, else the choice's. Best first.
    no_capacity: bool
    is_matched: bool
    removed: bool
    pinned: bool  # Only by giving up a pin could the student have this choice.
    by_hand: bool
    lacking: Code | None  # What is missing on the other sides, if the choice itself would take them.


@dataclass(frozen=True)
class Setting:
    """How the matching came about."""

    kind: str
    method: Method
    stable: bool
    lottery: bool
    edited: bool

"""From a market document to a checked result."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from algorithms.market import UNLISTED, MarketError, is_whole, read_market, shown, suggestion
from algorithms.market.phases import PHASES
from algorithms.methods import find_method
from algorithms.notes import notes_on
from algorithms.request import Progress, ProgressCallback, Request, Status, checked_seed
from algorithms.verify import check


@dataclass(frozen=True)
class Result:
    """A matching and what is known of it. `stable` and `blocking` come from the checker."""

    method: str
    seed: int
    status: Status
    matches: list[list[str]]
    unmatched: list[str]
    size: int
    bound: int | None
    stable: bool
    blocking: list[list[str]]
    profile: list[int]
    notes: list[str]
    removed: list[str] = field(default_factory=list)
    optional: list[list[str]] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        """Return the result document. Only a search has a `bound`, and only a selection `removed`."""
        return {
            "method": self.method,
            "seed": self.seed,
            "status": self.status,
            "matches": [list(match) for match in self.matches],
            "unmatched": list(self.unmatched),
            **({"removed": list(self.removed)} if self.method in PHASES else {}),
            **({"optional": [list(pair) for pair in self.optional]} if self.method == "interviews" else {}),
            "size": self.size,
            **({} if self.bound is None else {"bound": self.bound}),
            "stable": self.stable,
            "blocking": [list(pair) for pair in self.blocking],
            "profile": list(self.profile),
            "notes": list(self.notes),
        }


def solve(
    market: Mapping[str, Any],
    method: str | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    *,
    progress: ProgressCallback | None = None,
    **options: Any,
) -> Result:
    """Match a market by the named method, or by its kind's default, and check the result.

    The same market, method and seed give the same matches on any machine and in any order of keys.
    `time_limit` (seconds) and a true return from `progress` end a search early; a method that does not
    search always runs to its end. An exception raised by `progress` cancels the run and propagates.
    """
    request = Request(checked_seed(seed), _checked_time_limit(time_limit), progress or _ignore, options)
    request.progress(Progress("Reading the market"))
    compact = read_market(market, method)
    chosen = find_method(compact.kind, method)
    for option in options:
        if option not in chosen.options:
            hint = suggestion(option, chosen.options)
            raise MarketError(f"options: unknown option {shown(option)} for {chosen.name}; {hint}")

    request.progress(Progress("Matching"))
    solution = chosen.solvers[compact.kind](compact, request)

    request.progress(Progress("Checking the result"))
    removed, optional = solution.removed, solution.optional
    verdict = check(compact, solution.matching, removed=removed, optional=optional)
    if not verdict.valid:
        raise RuntimeError(f"{chosen.name} made an invalid matching: {verdict.faults[0].message}")
    matches = compact.ranked(solution.matching).best_first()
    return Result(
        method=chosen.name,
        seed=request.seed,
        status=solution.status,
        matches=compact.ids_of(matches),
        unmatched=compact.students.ids_of(np.flatnonzero(compact.students.count(matches.student) == 0)),
        size=len(matches),
        bound=solution.bound,
        stable=verdict.stable,
        blocking=verdict.blocking,
        profile=np.bincount(matches.student_rank[matches.student_rank != UNLISTED])[1:].tolist(),
        notes=[*solution.notes, *notes_on(compact, matches, removed)],
        removed=[] if removed is None else compact.students.ids_of(np.flatnonzero(removed)),
        optional=[] if optional is None else compact.ids_of(compact.ranked(optional).best_first()),
    )


def _checked_time_limit(seconds: Any) -> float | None:
    if seconds is None:
        return None
    if isinstance(seconds, bool) or not (is_whole(seconds) or isinstance(seconds, float)) or not seconds >= 0:
        raise MarketError(f"time_limit: must be a number of seconds, 0 or more, not {shown(seconds)}")
    return float(min(seconds, sys.float_info.max))


def _ignore(_: Progress) -> None:
    return None

"""From a market document to a checked result."""

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from algorithms.leftovers import leftover_seats
from algorithms.market import UNLISTED, Market, MarketError, is_whole, shown
from algorithms.market.kinds import INSTEAD_OF_CONDITIONS, kind_of, read_any
from algorithms.methods import find_method
from algorithms.notes import notes_on
from algorithms.request import Progress, ProgressCallback, Request, Solution, checked_seed
from algorithms.result import Result
from algorithms.verify import OWN_CHECKERS, Verdict, check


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
    seed, time_limit, progress = checked_seed(seed), _checked_time_limit(time_limit), progress or _ignore
    progress(Progress("Reading the market"))
    kind = kind_of(market)
    chosen = find_method(kind, method)
    request = Request(seed, time_limit, progress, chosen.checked_options(options))
    compact = read_any(market, chosen.name)
    if isinstance(compact, Market) and compact.has_conditions and not chosen.conditions:
        raise MarketError(
            f"{'require' if len(compact.require) else 'avoid'}: not supported by {chosen.name}; choose "
            f"student-optimal, supervisor-optimal or a fair method, or {INSTEAD_OF_CONDITIONS}"
        )
    progress(Progress("Matching"))
    answer = chosen.solvers[kind](compact, request)
    progress(Progress("Checking the result"))
    if isinstance(answer, Solution):
        return _of_pairs(chosen.name, request, compact, answer)
    verdict = _valid(chosen.name, OWN_CHECKERS[kind](compact, answer.matches))
    return Result(
        method=chosen.name,
        seed=seed,
        status=answer.status,
        matches=answer.matches,
        unmatched=answer.unmatched,
        size=len(answer.matches),
        bound=answer.bound,
        stable=verdict.stable,
        blocking=verdict.blocking,
        profile=answer.profile,
        notes=list(answer.notes),
        rounds=list(answer.rounds),
    )


def _of_pairs(method: str, request: Request, compact: Market, solution: Solution) -> Result:
    removed, optional = solution.removed, solution.optional
    spare = (
        leftover_seats(compact, solution.matching, request.seed) if request.options.get("leftovers") else None
    )
    verdict = _valid(
        method, check(compact, solution.matching, removed=removed, optional=optional, leftovers=spare)
    )
    matches = compact.ranked(solution.matching).best_first()
    return Result(
        method=method,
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
        leftovers=[] if spare is None else compact.ids_of(compact.ranked(spare).best_first()),
        matchings=solution.listed.matchings if solution.listed else None,
        truncated=bool(solution.listed and solution.listed.truncated),
    )


def _valid(method: str, verdict: Verdict) -> Verdict:
    if not verdict.valid:
        raise RuntimeError(f"{method} made an invalid matching: {verdict.faults[0].message}")
    return verdict


def _checked_time_limit(seconds: Any) -> float | None:
    if seconds is None:
        return None
    if isinstance(seconds, bool) or not (is_whole(seconds) or isinstance(seconds, float)) or not seconds >= 0:
        raise MarketError(f"time_limit: must be a number of seconds, 0 or more, not {shown(seconds)}")
    return float(min(seconds, sys.float_info.max))


def _ignore(_: Progress) -> None:
    return None

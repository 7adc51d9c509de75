"""What staff should know about a phase, in sentences with numbers."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from algorithms.market import Ints, PhaseMarket, Selection, phase_named, selection_of
from algorithms.market.rules import WORST_SCORE
from algorithms.selection.removals import Settled
from algorithms.wording import counted, some


def shortfalls(market: Mapping[str, Any], method: str | None = None) -> list[str]:
    """Return what a phase needs against what is offered, wherever that is too little. Nothing is solved."""
    return shortfalls_of(selection_of(market), phase_named(method))


def shortfalls_of(selection: Selection, phase: str) -> list[str]:
    find = {"prescreening": _few_evaluators, "interviews": _few_interviews, "hiring": _few_positions}[phase]
    return list(find(selection)) if len(selection.students) else []


def _few_evaluators(selection: Selection) -> Iterator[str]:
    quota, least = selection.rules["evaluators_per_student"], selection.rules["min_evaluators"]
    offered = len(selection.advisors)
    if offered < quota:
        spared = " Nobody is removed for this." if offered < least else ""
        yield f"{_needed(quota, 'evaluator')} for each student and {offered} offered.{spared}"
    if offered >= least:
        barred = selection.conflicts.select(~selection.conflicts.repeats())
        available = offered - selection.students.count(barred.student)
        yield from _too_few(selection, available, least, f"{counted(least, 'evaluator')} without a conflict")


def _few_interviews(selection: Selection) -> Iterator[str]:
    rules, students = selection.rules, len(selection.students)
    least = rules["min_interviews"]
    # No advisor can interview a student twice, so capacity beyond the number of students is no offer.
    offered = int(selection.assigned_interviews.clip(max=students).sum())
    full = int(selection.interviews.clip(max=students).sum())
    if offered < least * students:
        rest = f" Another {full - offered:,} can only be optional." if full > offered else ""
        yield (
            f"{_needed(least * students, 'interview')} and {offered:,} offered, "
            f"for {counted(students, 'student')} with at least {least} each.{rest}"
        )
    scored = selection.acceptable_scores
    scored = scored.select(~scored.among(selection.conflicts) & (selection.interviews[scored.place] > 0))
    possible = np.append(scored.student[~scored.among(selection.pinned)], selection.pinned.student)
    willing = (
        f"{counted(least, 'advisor')} who can interview them "
        f"and scored them {rules['worst_acceptable_score']} or better"
    )
    yield from _too_few(selection, selection.students.count(possible), least, willing)


def _few_positions(selection: Selection) -> Iterator[str]:
    students = len(selection.students)
    offered = int(selection.advisors.capacity.clip(max=students).sum())
    if offered < students:
        yield f"{_needed(students, 'position')} to place every student and {offered:,} offered."


def _too_few(selection: Selection, available: Ints, least: int, what: str) -> Iterator[str]:
    if len(short := np.flatnonzero(available < least)):
        named = (f"{selection.students.ids[i]} has {available[i]}" for i in short)
        verb = "has" if len(short) == 1 else "have"
        yield f"{counted(len(short), 'student')} {verb} fewer than {what}: {some(named, len(short))}."


def removals(market: PhaseMarket, settled: Settled) -> Iterator[str]:
    if len(removed := np.flatnonzero(settled.removed)):
        named = (f"{market.students.ids[i]} had {settled.held_at_removal[i]}" for i in removed)
        yield (
            f"{counted(len(removed), 'student')} {'was' if len(removed) == 1 else 'were'} removed with "
            f"fewer than {counted(market.required, market.match_noun)}: {some(named, len(removed))}."
        )


def kept_but_short(market: PhaseMarket, settled: Settled) -> Iterator[str]:
    if not len(short := np.flatnonzero(settled.kept.short)):
        return
    pinned = market.students.count(market.pinned.student) > 0
    why = np.select([market.selection.keep, pinned], ["kept by staff", "pinned"], "by their scores")
    named = (f"{market.students.ids[i]} ({why[i]}) has {settled.kept.held[i]}" for i in short)
    yield (
        f"{counted(len(short), 'protected student')} {'stays' if len(short) == 1 else 'stay'} in with "
        f"fewer than {counted(market.required, market.match_noun)}: {some(named, len(short))}."
    )


def flagged(selection: Selection) -> Iterator[str]:
    worst = selection.rules["flagged_score"]
    given = selection.count_scores(selection.scores.score >= worst)
    if len(students := np.flatnonzero(given)):
        named = (f"{selection.students.ids[i]} from {counted(int(given[i]), 'advisor')}" for i in students)
        score = f"{worst}" if worst == WORST_SCORE else f"{worst} or worse"
        # All are named: this is the only place where staff are told.
        yield (
            f"{counted(len(students), 'student')} got a score of {score} (not fit for the programme), "
            f"which removes nobody by itself: {'; '.join(named)}."
        )


def lottery(seed: int, draw: int) -> str:
    return (
        f"Any ties were broken by lottery, with seed {seed} (draw {draw + 1}). "
        "Another seed may match or remove other students."
    )


def largest_draw(seed: int, sizes: list[int]) -> str:
    most, fewest = max(sizes), min(sizes)
    spread = f"the others placed as few as {fewest:,}" if fewest < most else "no draw placed fewer"
    return (
        f"Any ties were broken by lottery, with seed {seed}. Draw {sizes.index(most) + 1} of {len(sizes)} "
        f"was kept, as it placed the most students, {most:,}; {spread}."
    )


def _needed(count: int, noun: str) -> str:
    return f"{counted(count, noun)} {'is' if count == 1 else 'are'} needed"

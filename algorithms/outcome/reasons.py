"""Why a student has no match, in one sentence that names nobody."""

from collections import Counter
from collections.abc import Callable
from functools import cache

import numpy as np

from algorithms.market import Flags, Market, Pairs, PhaseMarket
from algorithms.outcome.obstacles import Obstacle, obstacles_of
from algorithms.verify import blocking_pairs

NO_CAPACITY = "Their capacity is 0, so they cannot be placed."
NO_CHOICES = "They listed no choices."

# The words for an obstacle, given whether it lies with the lecturer, whether pins hold seats there, and
# whether ties go by lottery. They follow "3" as well as "Their only choice".
Phrase = Callable[[Obstacle, bool, bool, bool], str]

PLAIN_PHRASES = {
    Obstacle.PIN_NOT_KEPT: "had a pin for them that this allocation does not keep",
    Obstacle.NO_SEATS: "had no seats",
    Obstacle.CONFLICT: "had a conflict with them",
    Obstacle.NOT_ACCEPTED: "did not accept them",
    Obstacle.CLOSED: "stayed closed",
    Obstacle.FREE_SEAT: "still had a free seat",
}


def _phrase(obstacle: Obstacle, at_lecturer: bool, has_pins: bool, lottery: bool) -> str:
    if obstacle in PLAIN_PHRASES:
        return PLAIN_PHRASES[obstacle]
    ties = "ties go by lottery" if lottery else "the method settled ties"
    holders = {
        Obstacle.ONLY_PINS: "with students placed by staff",
        Obstacle.LOWER: "but took a student ranked lower",
        Obstacle.HIGHER: f"with students ranked higher{' or placed by staff' * has_pins}",
        Obstacle.EQUAL: f"with students {'placed by staff or ' * has_pins}ranked at least as high ({ties})",
    }
    return f"{'had a lecturer who filled up' if at_lecturer else 'filled'} {holders[obstacle]}"


def reasons_for_unmatched(market: Market, matches: Pairs, removed: Flags, *, lottery: bool) -> dict[int, str]:
    """Return a reason for each unmatched student who remains. It is true of any matching, stable or not."""
    unmatched = (market.students.count(matches.student) == 0) & ~removed
    choices = market.choices.select(unmatched[market.choices.student])
    return reasons_from(market, matches, choices, unmatched, _phrase, lottery=lottery)


def reasons_from(
    market: Market, matches: Pairs, choices: Pairs, unmatched: Flags, phrase: Phrase, *, lottery: bool
) -> dict[int, str]:
    """Sum up the obstacles on the choices of each of the unmatched."""
    found = obstacles_of(market, matches, choices)
    packed = found.at_lecturer * 64 + found.kind * 2 + found.has_pins
    keys, counts = np.unique(choices.student * 128 + packed, return_counts=True)
    met: dict[int, list[tuple[int, int]]] = {student: [] for student in np.flatnonzero(unmatched).tolist()}
    for key, count in zip(keys.tolist(), counts.tolist(), strict=True):
        met[key // 128].append((key % 128, count))

    @cache
    def sentence(obstacles: tuple[tuple[int, int], ...]) -> str:
        phrases: Counter[str] = Counter()
        for key, count in obstacles:
            phrases[phrase(Obstacle(key % 64 // 2), key >= 64, key % 2 == 1, lottery)] += count
        return _sentence_of(phrases)

    return {
        student: sentence(tuple(obstacles)) if market.students.capacity[student] else NO_CAPACITY
        for student, obstacles in met.items()
    }


def reasons_for_removed(market: PhaseMarket, matches: Pairs, removed: Flags) -> dict[int, str]:
    """Return a reason for each removed student without a match.

    It counts the advisors who would take the student beside these matches, so it holds whoever removed them.
    """
    students, required = market.students, market.required
    gone = np.flatnonzero(removed & (students.count(matches.student) == 0)).tolist()
    if not gone or not required:
        return dict.fromkeys(gone, "Removed from this phase.")
    willing = students.count(blocking_pairs(market, matches).student)
    scored = students.count(market.supervisor_rankings.student)
    noun = market.match_noun
    needed = f"the required {noun}" if required == 1 else f"the {required} required {noun}s"

    def sentence(student: int) -> str:
        if willing[student] >= required:
            return f"Removed, although with the others placed as they are, {needed} could now be arranged."
        if willing[student]:
            return f"Removed: only {willing[student]} of {needed} could be arranged."
        nothing = f"{needed} could not" if required == 1 else f"none of {needed} could"
        if market.phase == "interviews" and not scored[student]:
            worst = market.selection.rules["worst_acceptable_score"]
            return f"Removed: {nothing} be arranged, as no advisor scored them {worst} or better."
        return f"Removed: {nothing} be arranged."

    return {student: sentence(student) for student in gone}


def _sentence_of(phrases: Counter[str]) -> str:
    total = phrases.total()
    if not total:
        return NO_CHOICES
    if len(phrases) == 1:
        subject = {1: "Their only choice", 2: "Both choices"}.get(total, f"All {total} choices")
        return f"{subject} {next(iter(phrases))}."
    *parts, last = (f"{count} {phrase}" for phrase, count in phrases.most_common())
    return f"Of {total} choices, {', '.join(parts)} and {last}."

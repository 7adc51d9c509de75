"""Why a student has no match, in one sentence that names nobody."""

from collections import Counter
from functools import cache

import numpy as np

from algorithms.market import UNLISTED, Flags, Market, Pairs, PhaseMarket
from algorithms.verify import blocking_pairs

NO_CAPACITY = "Their capacity is 0, so they cannot be placed."
NO_CHOICES = "They listed no choices."

# A condition on each choice, with the words for it. The words follow "3" as well as "Their only choice".
Obstacle = tuple[Flags, str]


def reasons_for_unmatched(market: Market, matches: Pairs, removed: Flags) -> dict[int, str]:
    """Return a reason for each unmatched student who remains. It is true of any matching, stable or not."""
    unmatched = (market.students.count(matches.student) == 0) & ~removed
    choices = market.choices.select(unmatched[market.choices.student])
    conditions, phrases = zip(*_obstacles(market, matches, choices), strict=True)
    first_obstacle = np.select(conditions, list(range(len(phrases)))).tolist()
    met: dict[int, list[int]] = {student: [] for student in np.flatnonzero(unmatched).tolist()}
    for student, obstacle in zip(choices.student.tolist(), first_obstacle, strict=True):
        met[student].append(obstacle)

    @cache
    def sentence(obstacles: tuple[int, ...]) -> str:
        return sentence_of(Counter(phrases[obstacle] for obstacle in obstacles))

    return {
        student: sentence(tuple(sorted(obstacles))) if market.students.capacity[student] else NO_CAPACITY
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


def _obstacles(market: Market, matches: Pairs, choices: Pairs) -> list[Obstacle]:
    """Return what can stand between a student and a choice. The first that holds is the reason."""
    places, supervisors = market.places, market.supervisors
    seats = np.minimum(places.capacity[choices.place], supervisors.capacity[choices.supervisor])
    pinned = matches.among(market.pinned)
    obstacles = [
        (choices.among(market.pinned), "had a pin for them that this allocation does not keep"),
        (choices.among(market.conflicts), "had a conflict with them"),
        (seats == 0, "had no seats"),
        (choices.supervisor_rank == UNLISTED, "did not accept them"),
        (places.closed(places.count(matches.place))[choices.place], "stayed closed"),
    ]
    fillings = [(places, matches.place, choices.place, "filled")]
    if market.has_lecturers:
        fillings.append((supervisors, matches.supervisor, choices.supervisor, "had a lecturer who filled up"))
    for side, holder, chosen, filled in fillings:
        full = (side.count(holder) >= side.capacity)[chosen]
        has_pins = side.count(holder[pinned])[chosen] > 0
        worst = side.worst(holder[~pinned], matches.supervisor_rank[~pinned])[chosen]
        rank = choices.supervisor_rank
        obstacles += [
            (full & (worst == 0), f"{filled} with students placed by staff"),
            (full & (worst > rank), f"{filled} but took a student ranked lower"),
            (full & (worst < rank) & has_pins, f"{filled} with students ranked higher or placed by staff"),
            (full & (worst < rank), f"{filled} with students ranked higher"),
            (
                full & has_pins,
                f"{filled} with students placed by staff or ranked at least as high (ties go by lottery)",
            ),
            (full, f"{filled} with students ranked at least as high (ties go by lottery)"),
        ]
    return [*obstacles, (np.ones(len(choices), dtype=np.bool_), "still had a free seat")]


def sentence_of(phrases: Counter[str]) -> str:
    total = phrases.total()
    if not total:
        return NO_CHOICES
    if len(phrases) == 1:
        subject = {1: "Their only choice", 2: "Both choices"}.get(total, f"All {total} choices")
        return f"{subject} {next(iter(phrases))}."
    *parts, last = (f"{count} {phrase}" for phrase, count in phrases.most_common())
    return f"Of {total} choices, {', '.join(parts)} and {last}."

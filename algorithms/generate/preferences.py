"""Random rankings and ids. Only `Random.random` is used: Python keeps its stream across versions."""

from bisect import bisect
from collections.abc import Sequence
from itertools import accumulate
from random import Random

# The share of a supervisor's opinion that is the student's merit, on which all supervisors agree.
AGREEMENT = 0.6


def numbered(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{number}" for number in range(1, count + 1)]


def between(rng: Random, low: int, high: int) -> int:
    """Return a whole number from a range that includes both ends."""
    return low + int(rng.random() * (high - low + 1))


def student_choices(rng: Random, students: int, places: int, choices: int, skew: float) -> list[list[int]]:
    """Return each student's places, best first, drawn by popularity without replacement."""
    popularity = [1 + (skew - 1) * rng.random() ** 2 for _ in range(places)]
    if 2 * choices > places:
        # Drawing until enough differ would take too long: race the places against each other instead.
        return [
            sorted(range(places), key=lambda place: -(rng.random() ** (1 / popularity[place])))[:choices]
            for _ in range(students)
        ]
    *bounds, total = accumulate(popularity)
    return [different_draws(rng, bounds, total, choices) for _ in range(students)]


def different_draws(rng: Random, bounds: Sequence[float], total: float, count: int) -> list[int]:
    """Draw positions by weight until so many differ. `bounds` are the running sums short of the `total`."""
    chosen: dict[int, None] = {}
    while len(chosen) < count:
        chosen[bisect(bounds, rng.random() * total)] = None
    return list(chosen)


def supervisor_orders(
    rng: Random, chosen: list[list[int]], supervisor_of: Sequence[int], supervisors: int
) -> list[list[int]]:
    """Return each supervisor's applicants, best first."""
    scores: list[dict[int, float]] = [{} for _ in range(supervisors)]
    for student, places in enumerate(chosen):
        merit = AGREEMENT * rng.random()
        for place in places:
            scores[supervisor_of[place]][student] = merit + (1 - AGREEMENT) * rng.random()
    return [sorted(score, key=score.__getitem__, reverse=True) for score in scores]


def with_ties(rng: Random, order: list[int], ids: list[str], chance: float) -> list[str | list[str]]:
    """Write an order as a ranking, in which each entry joins the tier before it by chance."""
    ranking: list[str | list[str]] = []
    for number in order:
        if not ranking or rng.random() >= chance:
            ranking.append(ids[number])
        elif isinstance(tier := ranking[-1], list):
            tier.append(ids[number])
        else:
            ranking[-1] = [tier, ids[number]]
    return ranking

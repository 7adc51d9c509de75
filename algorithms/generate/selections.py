"""A plausible selection: applicants list advisors in their fields, and advisors partly agree on them."""

from bisect import bisect
from collections.abc import Sequence
from itertools import accumulate
from random import Random
from typing import Any

from algorithms.generate.preferences import AGREEMENT, between, student_choices

FIELDS = (
    "Algorithmic fairness", "Bayesian inference", "Causality", "Climate modelling", "Computational biology",
    "Computational neuroscience", "Computer vision", "Deep learning", "Generative models",
    "Graph learning", "Human-computer interaction", "Information retrieval", "Interpretability",
    "Learning theory", "Machine learning for health", "Multi-agent systems", "Natural language processing",
    "Optimisation", "Privacy", "Quantum machine learning", "Reinforcement learning", "Robotics",
    "Speech and audio", "Time series",
)  # fmt: skip

# An opinion runs from 0 (best) to 1. Each of these bounds that it passes makes the score worse by one.
SCORE_BOUNDS = (0.2, 0.38, 0.56, 0.76, 0.91)
# The chance that an advisor scores someone who listed them, and how many others score each student.
ATTENTION = 0.9
OTHER_READERS = 3


def selection(
    rng: Random, students: int, *, advisors: int | None = None, choices: int = 10, skew: float = 5.0
) -> dict[str, Any]:
    count = advisors or max(3, round(students / 5))
    drawn = student_choices(rng, count + students, len(FIELDS), 5, skew)
    fields = [chosen[: between(rng, 2, 5)] for chosen in drawn]
    fame = [1 + (skew - 1) * rng.random() ** 2 for _ in range(count)]
    experts = [[a for a in range(count) if field in fields[a]] for field in range(len(FIELDS))]
    pools = [(pool, list(accumulate(fame[a] for a in pool))) for pool in (e or range(count) for e in experts)]

    applicants = {}
    scores: list[dict[str, int]] = [{} for _ in range(count)]
    for number, own in enumerate(fields[count:], 1):
        length = between(rng, (choices + 1) // 2, choices)
        known = _advisors_in(rng, [pools[field] for field in own], min(count, length + OTHER_READERS))
        weakness = AGREEMENT * rng.random()
        for advisor in known:
            if rng.random() < ATTENTION:
                opinion = weakness + (1 - AGREEMENT) * rng.random()
                scores[advisor][f"s{number}"] = 1 + bisect(SCORE_BOUNDS, opinion)
        applicants[f"s{number}"] = {
            "fields": [FIELDS[field] for field in own],
            "ranking": [f"a{advisor + 1}" for advisor in known[:length]],
        }
    # Once a fifth is held back, the interviews on offer come to about three for each student.
    usual = max(3, round(3.8 * students / count))
    return {
        "kind": "selection",
        "students": applicants,
        "advisors": {
            f"a{advisor + 1}": {
                "fields": [FIELDS[field] for field in fields[advisor]],
                "interviews": between(rng, usual - usual // 3, usual + usual // 3),
                "hires": 1 + bisect((0.55, 0.9), rng.random()),
                "scores": scores[advisor],
            }
            for advisor in range(count)
        },
        "rules": {},
    }


def _advisors_in(rng: Random, pools: list[tuple[Sequence[int], list[float]]], wanted: int) -> list[int]:
    """Draw different advisors by fame from a student's fields; fewer than wanted if those are small."""
    found: dict[int, None] = {}
    for _ in range(4 * wanted):
        pool, totals = pools[int(rng.random() * len(pools))]
        found[pool[bisect(totals, rng.random() * totals[-1], hi=len(pool) - 1)]] = None
        if len(found) == wanted:
            break
    return list(found)

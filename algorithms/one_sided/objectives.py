"""What can be optimised. Each objective is one or more whole numbers, to be made least in turn."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from algorithms.market import UNLISTED, Ints, Market, Matching
from algorithms.one_sided.network import targets

OBJECTIVES = {
    "size": "Place as many students as possible",
    "min-size": "Place as few students as possible",
    "cost": "Lowest sum of students’ ranks",
    "squared-cost": "Lowest sum of squared ranks, so that poor choices count more",
    "greedy": "Most first choices, then most second choices, and so on",
    "generous": "Fewest last choices, then fewest next to last, and so on",
    "load-sum": "Loads closest to their targets in total",
    "load-max": "No load far from its target",
}


@dataclass(frozen=True)
class Level:
    """One number to minimise. People are shown it times `sign`, so that a count to maximise is positive."""

    step: str
    measure: Literal["weights", "worst-rank", "load-sum", "load-max"]
    weights: Callable[[Ints], Ints] = np.zeros_like
    """The weight of a match, from the rank that its student gave it."""
    sign: int = 1


def levels_of(market: Market, objectives: Sequence[str]) -> list[Level]:
    longest = int(market.student_rankings.rank.max(initial=1))
    return [level for name in dict.fromkeys(objectives) for level in _levels(name, longest)]


def _levels(objective: str, longest: int) -> Iterator[Level]:
    match objective:
        case "size":
            yield Level("Placing the most students", "weights", lambda rank: -np.ones_like(rank), -1)
        case "min-size":
            yield Level("Placing the fewest students", "weights", np.ones_like)
        case "cost":
            yield Level("Lowering the sum of ranks", "weights", np.copy)
        case "squared-cost":
            yield Level("Lowering the sum of squared ranks", "weights", np.square)
        case "greedy":
            for rank in range(1, longest + 1):
                yield Level(f"Giving the most students choice {rank}", "weights", partial(_at, rank, -1), -1)
        case "generous":
            # The counts imply this, but it settles the whole tail of long lists at once.
            yield Level("Improving the worst choice given", "worst-rank")
            for rank in range(longest, 0, -1):
                yield Level(f"Giving the fewest students choice {rank}", "weights", partial(_at, rank, 1))
        case "load-sum":
            yield Level("Lowering the total gap between loads and targets", "load-sum")
        case "load-max":
            yield Level("Lowering the largest gap between a load and its target", "load-max")


def _at(wanted: int, weight: int, rank: Ints) -> Ints:
    return np.where(rank == wanted, weight, 0)


def ranks_in(market: Market, matching: Matching) -> Ints:
    """Return the students' ranks. A pin to a place that the student did not list has rank 0: no cost."""
    ranks = market.student_rankings.rank_of(matching.student, matching.place)
    return np.where(ranks == UNLISTED, 0, ranks)


def score(market: Market, matching: Matching, levels: Sequence[Level]) -> list[int]:
    """Return the value of each level, pins included. The lower list is the better matching."""
    ranks, supervisors = ranks_in(market, matching), market.supervisors
    gaps = np.abs(supervisors.count(market.supervisor_of[matching.place]) - targets(supervisors))
    whole = {"worst-rank": ranks.max(initial=0), "load-sum": gaps.sum(), "load-max": gaps.max(initial=0)}
    return [
        int(level.weights(ranks).sum() if level.measure == "weights" else whole[level.measure])
        for level in levels
    ]

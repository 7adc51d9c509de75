"""Plausible random markets: some places are more popular than others, and supervisors partly agree."""

import math
from collections.abc import Callable
from inspect import signature
from random import Random
from typing import Any

from algorithms.generate.affiliates import affiliates
from algorithms.generate.chains import chain, three_sided
from algorithms.generate.preferences import numbered, student_choices, supervisor_orders, with_ties
from algorithms.generate.selections import selection
from algorithms.market import MarketError, is_whole, shown, suggestion
from algorithms.request import checked_seed

Document = dict[str, Any]


def _two_sided(
    rng: Random,
    students: int,
    *,
    advisors: int | None = None,
    choices: int = 5,
    student_capacity: int = 1,
    seats: float = 1.1,
    skew: float = 5.0,
    ties: float = 0.15,
) -> Document:
    student_ids = numbered("s", students)
    advisor_ids = numbered("a", advisors or max(1, round(students / 5)))
    capacities = _dealt(rng, round(students * student_capacity * seats), len(advisor_ids))
    chosen = student_choices(rng, students, len(advisor_ids), choices, skew)
    orders = supervisor_orders(rng, chosen, range(len(advisor_ids)), len(advisor_ids))
    quota = {} if student_capacity == 1 else {"capacity": student_capacity}
    return {
        "kind": "two-sided",
        "students": {
            name: {**quota, "ranking": with_ties(rng, order, advisor_ids, ties)}
            for name, order in zip(student_ids, chosen, strict=True)
        },
        "advisors": {
            name: {"capacity": capacity, "ranking": with_ties(rng, order, student_ids, ties)}
            for name, capacity, order in zip(advisor_ids, capacities, orders, strict=True)
        },
    }


def _projects(
    rng: Random,
    students: int,
    *,
    projects: int | None = None,
    lecturers: int | None = None,
    choices: int = 5,
    seats: float = 1.3,
    skew: float = 5.0,
    ties: float = 0.15,
) -> Document:
    student_ids = numbered("s", students)
    project_ids = numbered("p", projects or max(1, round(students / 2)))
    lecturer_ids = numbered("l", lecturers or max(1, round(len(project_ids) * 0.4)))
    capacities = _dealt(rng, round(students * seats), len(project_ids))
    offered = _dealt(rng, len(project_ids), len(lecturer_ids))
    lecturer_of = [lecturer for lecturer, count in enumerate(offered) for _ in range(count)]
    lecturer_of = lecturer_of[: len(project_ids)]
    offered_seats = [0] * len(lecturer_ids)
    for lecturer, capacity in zip(lecturer_of, capacities, strict=True):
        offered_seats[lecturer] += capacity
    chosen = student_choices(rng, students, len(project_ids), choices, skew)
    orders = supervisor_orders(rng, chosen, lecturer_of, len(lecturer_ids))
    return {
        "kind": "projects",
        "students": {
            name: {"ranking": with_ties(rng, order, project_ids, ties)}
            for name, order in zip(student_ids, chosen, strict=True)
        },
        "projects": {
            name: {"lecturer": lecturer_ids[lecturer], "capacity": capacity}
            for name, lecturer, capacity in zip(project_ids, lecturer_of, capacities, strict=True)
        },
        "lecturers": {
            # Busy lecturers offer more seats than they can supervise, so their own capacity matters.
            name: {"capacity": total - total // 6, "ranking": with_ties(rng, order, student_ids, ties)}
            for name, total, order in zip(lecturer_ids, offered_seats, orders, strict=True)
        },
    }


GENERATORS: dict[str, Callable[..., Document]] = {
    "two-sided": _two_sided,
    "projects": _projects,
    "selection": selection,
    "three-sided": three_sided,
    "chain": chain,
    "affiliates": affiliates,
}
GENERATED_KINDS: tuple[str, ...] = tuple(GENERATORS)

# The options that need not be whole, with their ranges. Every other option is a count of 1 or more.
FRACTIONS = {"seats": (0, 100), "skew": (1, 1000), "ties": (0, 1), "density": (0, 1), "weight": (0, 1)}
LARGEST_COUNT = 10_000_000


def generate(kind: str, students: int, seed: int = 0, **options: Any) -> Document:
    """Return a random market document. The same arguments give the same market.

    docs/library.md lists each kind's options.
    """
    if not isinstance(kind, str) or kind not in GENERATORS:
        raise MarketError(f"kind: cannot generate {shown(kind)}; {suggestion(kind, GENERATORS)}")
    known = list(signature(GENERATORS[kind]).parameters)[2:]
    for name in options:
        if name not in known:
            raise MarketError(f"options: unknown option {shown(name)} for {kind}; {suggestion(name, known)}")
    checked = {name: _checked(name, value) for name, value in {"students": students, **options}.items()}
    # As text, because Random gives a number and its negative the same stream.
    return GENERATORS[kind](Random(str(checked_seed(seed))), **checked)


def _checked(name: str, value: object) -> float:
    if name in FRACTIONS:
        low, high = FRACTIONS[name]
        if (is_whole(value) or isinstance(value, float)) and low <= value <= high:
            return float(value)
        raise MarketError(f"{name}: must be a number from {low} to {high}, not {shown(value)}")
    low = 0 if name == "students" else 1
    if is_whole(value) and low <= value <= LARGEST_COUNT:
        return int(value)
    raise MarketError(f"{name}: must be a whole number from {low} to {LARGEST_COUNT:,}, not {shown(value)}")


def _dealt(rng: Random, total: int, hands: int) -> list[int]:
    """Deal out a total: at least one each, about half of it evenly and the rest at random."""
    even = max(1, math.ceil(total / hands / 2))
    shares = [even] * hands
    left = max(0, total - even * hands)
    lot = max(1, even // 8)
    for dealt in range(0, left, lot):
        shares[int(rng.random() * hands)] += min(lot, left - dealt)
    return shares

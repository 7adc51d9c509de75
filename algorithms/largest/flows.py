"""Assignments as flows from students through places to lecturers. Import it late: it loads OR-Tools."""

from dataclasses import dataclass

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow  # type: ignore[import-untyped]

from algorithms.largest.problem import Problem
from algorithms.market import Flags, Ints


@dataclass(frozen=True, eq=False)
class Rules:
    """The pairs that may be used, the students who must be placed, and the least loads."""

    allowed: Ints
    placed: Flags
    places: Ints
    lecturers: Ints


def no_rules(problem: Problem) -> Rules:
    return Rules(
        np.arange(len(problem.pairs)),
        np.zeros(len(problem.students), dtype=np.bool_),
        np.zeros(len(problem.places), dtype=np.int64),
        np.zeros(len(problem.lecturers), dtype=np.int64),
    )


def cheapest_largest(problem: Problem, rules: Rules, costs: Ints) -> Ints | None:
    """Return the cheapest of the largest assignments that keep the rules, if any does. Costs are by pair."""
    pairs, allowed = problem.pairs, rules.allowed
    students, places, lecturers = len(problem.students), len(problem.places), len(problem.lecturers)
    sink = students + places + lecturers
    optional = np.flatnonzero(~rules.placed)
    # Dearer than any chain of moves that places one more student.
    unplaced = int(costs.max(initial=0)) * min(students, places) + 1
    arcs: list[tuple[Ints | int, ...]] = [
        (pairs.student[allowed], students + pairs.place[allowed], 1, costs[allowed]),
        (optional, sink, 1, unplaced),
        (
            students + np.arange(places),
            students + places + problem.lecturer_of,
            np.minimum(problem.places.capacity, students) - rules.places,
            0,
        ),
        (
            students + places + np.arange(lecturers),
            sink,
            np.minimum(problem.lecturers.capacity, students) - rules.lecturers,
            0,
        ),
    ]
    tail, head, room, cost = map(np.concatenate, zip(*(np.broadcast_arrays(*a) for a in arcs), strict=True))
    if (room < 0).any():
        return None
    # A least load is sent ahead: it is owed at the arc's tail and already there at its head.
    passed = -rules.lecturers
    np.add.at(passed, problem.lecturer_of, rules.places)
    supply = np.concatenate(
        [np.ones(students, np.int64), -rules.places, passed, [rules.lecturers.sum() - students]]
    )
    flow = SimpleMinCostFlow()
    flow.add_arcs_with_capacity_and_unit_cost(tail, head, room, cost)
    flow.set_nodes_supplies(np.arange(sink + 1), supply)
    status = flow.solve()
    if status == flow.INFEASIBLE:
        return None
    if status != flow.OPTIMAL:
        raise RuntimeError(f"the flow could not be solved: {status}")
    chosen: Ints = allowed[flow.flows(np.arange(len(allowed))) > 0]
    return chosen

"""The rows of the methods that leave supervisors' order aside, even out loads, or follow given priorities."""

from functools import partial

from algorithms.method import Method, Option, Solver
from algorithms.one_sided import loads
from algorithms.one_sided.dictatorship import serial_dictatorship
from algorithms.one_sided.objectives import OBJECTIVES
from algorithms.one_sided.priorities import custom, maximum

WISHES, LOADS = "Students’ wishes only", "Even loads"


def _both(solver: Solver) -> dict[str, Solver]:
    return {"two-sided": solver, "projects": solver}


def _maximum(name: str, objective: str, title: str, then: str, flows: str) -> Method:
    return Method(
        name=name,
        title=title,
        promise=(
            f"As many students as possible are placed, within the minimums. Then {then}. "
            "The order in which supervisors ranked students plays no part."
        ),
        cost=f"{flows}; a search if places may close",
        source="Cooper, section 2.1, by minimum-cost flows",
        searches=True,
        family=WISHES,
        stable=False,
        solvers=_both(partial(maximum, objective)),
    )


def _loads(name: str, title: str, promise: str, cost: str, section: str, solver: Solver) -> Method:
    return Method(
        name=name,
        title=title,
        promise=f"{promise} Within that, as many students as possible are placed, with the best ranks.",
        cost=cost,
        source=f"Cooper, section {section}",
        family=LOADS,
        stable=False,
        solvers={"projects": solver},
    )


ONE_SIDED_METHODS: tuple[Method, ...] = (
    _maximum(
        "greedy-maximum",
        "greedy",
        "Most first choices",
        "as many as possible get their first choice, then their second, and so on",
        "One flow for each rank",
    ),
    _maximum(
        "generous-maximum",
        "generous",
        "Fewest poor choices",
        "as few as possible get their last choice, then the one before, and so on",
        "One flow for each rank in use",
    ),
    _maximum(
        "min-cost-maximum",
        "cost",
        "Best average choice",
        "the average rank of the choices that they get is the best possible",
        "Three flows",
    ),
    Method(
        name="serial-dictatorship",
        title="Students choose in turn",
        promise=(
            "In order of grades, or else of a lottery, each student gets the best choice that is left. "
            "Nobody gains by ranking dishonestly, but fewer students may be placed."
        ),
        cost="Near-linear in the length of the rankings; a path search for each student if they have ties",
        source="Serial dictatorship, with augmenting paths for ties",
        options=(
            Option(
                name="grades",
                title="Grades",
                help="Students with higher grades choose first, and those with none last.",
                type="by-student",
            ),
        ),
        family=WISHES,
        stable=False,
        solvers=_both(serial_dictatorship),
    ),
    _loads(
        "load-sum",
        "Closest to the targets in total",
        "The gaps between lecturers’ loads and their targets add up to as little as possible.",
        "Three flows",
        "6.3.3.2",
        loads.load_sum,
    ),
    _loads(
        "load-max",
        "Nobody far from their target",
        "The largest gap between a lecturer’s load and their target is as small as possible.",
        "Three flows, and one more for each doubling of the largest capacity",
        "6.3.3.4",
        loads.load_max,
    ),
    _loads(
        "load-balanced",
        "Balanced loads",
        "Both the largest gap between a lecturer’s load and their target, and the total of the gaps, "
        "are as small as possible.",
        "Three flows, and one more for each doubling of the largest target",
        "6.3.3.3",
        loads.load_balanced,
    ),
    Method(
        name="custom",
        title="Your own priorities",
        promise=(
            "The allocation is the best by your first priority, then by your second, and so on, "
            "within the minimums. You choose whether it must be stable."
        ),
        cost="Flows; a search if it must be stable or places may close",
        source="Cooper, sections 6.2.2 and 6.3.5",
        options=(
            Option(
                name="objectives",
                title="Priorities",
                help="What to optimise, most important first. Without any: most students, then best ranks.",
                type="choices",
                default=("size", "cost"),
                choices=OBJECTIVES,
            ),
            Option(
                name="stable",
                title="Must be stable",
                help="No student and supervisor may both rather be together than keep what they were given.",
                type="flag",
                default=False,
            ),
        ),
        searches=True,
        family="Your own priorities",
        stable=False,
        solvers=_both(custom),
    ),
)

"""The table of methods. Forms, help texts and the docs are all made from it."""

from dataclasses import replace

from algorithms import projects
from algorithms.affiliates.methods import AFFILIATE_METHODS
from algorithms.fair import solvers as fair
from algorithms.fair.methods import FAIR_METHODS
from algorithms.largest.methods import LARGEST_METHODS
from algorithms.leftovers import LEFTOVERS
from algorithms.market import MarketError, shown, suggestion
from algorithms.method import Method
from algorithms.multi_sided.methods import MULTI_SIDED_METHODS
from algorithms.one_sided.methods import ONE_SIDED_METHODS
from algorithms.selection import phases

# The first row that takes a kind of market is that kind's default.
_ROWS = (
    Method(
        name="student-optimal",
        title="Best for students",
        promise=(
            "No student and supervisor would both rather be together than keep what they were given. "
            "Of all such allocations, every student gets the best they can. "
            "Ties are settled by lottery first."
        ),
        cost="Near-linear in the length of the rankings",
        source="PolyGS (Mordig et al., section 3); SPA-student (Abraham et al., in Cooper, section 2.5.2)",
        conditions=True,
        solvers={"two-sided": fair.student_optimal, "projects": projects.student_optimal},
    ),
    Method(
        name="supervisor-optimal",
        title="Best for supervisors",
        promise=(
            "No student and supervisor would both rather be together than keep what they were given. "
            "Of all such allocations, every supervisor gets the best students they can. "
            "Ties are settled by lottery first."
        ),
        cost="Near-linear in the length of the rankings",
        source="PolyGS (Mordig et al., section 3); SPA-lecturer (Abraham et al., in Cooper, section 2.5.2)",
        conditions=True,
        solvers={"two-sided": fair.supervisor_optimal, "projects": projects.supervisor_optimal},
    ),
    Method(
        name="prescreening",
        title="Pre-screening",
        promise=(
            "Each student gets evaluators, by the advisors they listed and by shared research fields, "
            "and no evaluator gets more than an even share. A student for whom too few are left is removed."
        ),
        cost="Students times advisors, for each draw and each removal",
        source="Mordig et al., section 4.1",
        solvers={"selection": phases.prescreening},
    ),
    Method(
        name="interviews",
        title="Interviews",
        promise=(
            "Students are interviewed by advisors who scored them well, and no student and advisor would "
            "both rather meet each other. A student with too few interviews is removed, unless protected. "
            "Spare capacity goes to optional interviews."
        ),
        cost="The number of scores, for each draw and each round of removals",
        source="Mordig et al., section 4.2",
        solvers={"selection": phases.interviews},
    ),
    Method(
        name="hiring",
        title="Hiring",
        promise=(
            "No student and advisor would both rather be together than keep what they were given. "
            "Equal scores go to the student whom more advisors scored as fit, then by lottery; "
            "of several draws, the one that places the most students is kept."
        ),
        cost="Near-linear in the length of the rankings, for each draw",
        source="Mordig et al., section 4.3",
        solvers={"selection": phases.hiring},
    ),
    *LARGEST_METHODS,
    *FAIR_METHODS,
    *ONE_SIDED_METHODS,
    *MULTI_SIDED_METHODS,
    *AFFILIATE_METHODS,
)


METHODS: tuple[Method, ...] = tuple(
    replace(row, options=(*row.options, LEFTOVERS)) if {"two-sided", "projects"} & {*row.kinds} else row
    for row in _ROWS
)


def methods_for(kind: str) -> tuple[Method, ...]:
    """Return the methods for a kind of market, the default first."""
    found = tuple(method for method in METHODS if kind in method.kinds)
    if not found:
        kinds = dict.fromkeys(known for method in METHODS for known in method.kinds)
        raise MarketError(f"kind: unknown kind of market {shown(kind)}; {suggestion(kind, kinds)}")
    return found


def find_method(kind: str, name: object) -> Method:
    """Return the named method for a kind of market, or its default if the name is None."""
    methods = {method.name: method for method in methods_for(kind)}
    if name is None:
        return next(iter(methods.values()))
    if not isinstance(name, str) or name not in methods:
        raise MarketError(
            f"method: unknown method {shown(name)} for {kind} markets; {suggestion(name, methods)}"
        )
    return methods[name]

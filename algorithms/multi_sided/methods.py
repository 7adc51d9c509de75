"""The rows of the table of methods for three-sided markets and chains."""

from algorithms.method import Method, Option
from algorithms.multi_sided.solvers import one_round, phd, phd_chain


def _options(*, students_propose: bool) -> tuple[Option, ...]:
    proposers = (
        Option(
            name=f"{side[:-1]}_proposer",
            title=f"Who proposes between students and {label.lower()}",
            help="The side that proposes gets the better partners. The same people are placed either way.",
            type="choice",
            default="students" if students_propose else side,
            choices={"students": "Students", side: label},
        )
        for side, label in (("advisors", "Advisors"), ("coadvisors", "Co-advisors"))
    )
    first = Option(
        name="first",
        title="Side matched first",
        help="Students need a partner on this side before they seek the other. It can change who is placed.",
        type="choice",
        default="advisors",
        choices={"advisors": "Advisors", "coadvisors": "Co-advisors"},
    )
    return (*proposers, first)


MULTI_SIDED_METHODS: tuple[Method, ...] = (
    Method(
        name="phd",
        title="Advisor and co-advisor together",
        promise=(
            "A student gets both an advisor and a co-advisor, or neither, and no student, advisor and "
            "co-advisor would rather work together than keep what they were given. Students propose. "
            "Where some pairs cannot supervise together, it searches for the largest such allocation, "
            "and says so if there is none."
        ),
        cost="Near-linear in the length of the rankings for each round; a search if pairs are incompatible",
        source="The PhD algorithm (Mordig et al., 2021), corrected",
        options=_options(students_propose=True),
        searches=True,
        solvers={"three-sided": phd, "chain": phd_chain},
    ),
    Method(
        name="phd-supervisors",
        title="Together, supervisors proposing",
        promise=(
            "The same students are placed, and just as stably, but advisors and co-advisors propose and "
            "so get students they like at least as well. Where some pairs cannot supervise together, "
            "it makes the same search for the largest stable allocation."
        ),
        cost="Near-linear in the length of the rankings for each round; a search if pairs are incompatible",
        source="The PhD algorithm (Mordig et al., 2021)",
        options=_options(students_propose=False),
        searches=True,
        solvers={"three-sided": phd},
    ),
    Method(
        name="single-pass",
        stable=False,
        title="Advisors first, then co-advisors",
        promise=(
            "For comparison: advisors are matched once, then co-advisors, and a student who finds only an "
            "advisor is left out. It usually places fewer students, and need not be stable."
        ),
        cost="Near-linear in the length of the rankings",
        source="Danilov (2003), the baseline of Mordig et al. (2021)",
        options=_options(students_propose=True),
        solvers={"three-sided": one_round},
    ),
)

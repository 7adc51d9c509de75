"""The rows of the table of methods that choose among all the stable matchings."""

from algorithms.fair import balance, regret, solvers, weights
from algorithms.method import Method, Option

FAIR = "Stable, and fair to both sides"
STUDY = "Stable, for study"
STABLE = "No student and supervisor would both rather be together than keep what they were given."
LINEAR = "Near-linear in the length of the rankings"
HARD = "NP-hard; it can be stopped at any time, and keeps the best so far"


def _row(
    name: str,
    title: str,
    promise: str,
    solver: solvers.PairSolver,
    *options: Option,
    cost: str,
    source: str,
    searches: bool = False,
    family: str = FAIR,
) -> Method:
    return Method(
        name=name,
        title=title,
        promise=f"{STABLE} {promise} Ties are settled by lottery first.",
        cost=cost,
        source=source,
        options=options,
        searches=searches,
        family=family,
        conditions=True,
        solvers={"two-sided": solver},
    )


FAIR_METHODS: tuple[Method, ...] = (
    _row(
        "egalitarian",
        "Best on average for everyone",
        "Of all such allocations, the ranks that students and supervisors get add up to the least.",
        solvers.choosing(weights.egalitarian),
        cost="One flow over the rotations",
        source="Cooper, section 2.2.2.2",
    ),
    _row(
        "min-regret",
        "Best for the worst-off",
        "Of all such allocations, the worst rank that anyone gets is the best possible. "
        "Within that, supervisors get the best they can.",
        solvers.min_regret,
        Option(
            name="count_unmatched",
            title="Count those left without a partner",
            help="Being unplaced, or having a seat free, counts as one rank below the end of one’s list.",
            type="flag",
            default=False,
        ),
        cost=LINEAR,
        source="Cooper, section 2.2.2.2; sequential MWPDA (Mandal and Roy, section 4.1)",
    ),
    _row(
        "regret-equal",
        "Even between the worst-off of each side",
        "Of all such allocations, the worst rank of a student and the worst of a supervisor are closest.",
        solvers.regret_equal,
        Option(
            name="cheapest",
            title="Then the best on average",
            help="Of the most even allocations, take the one whose ranks add up to the least.",
            type="flag",
            default=False,
        ),
        cost="Quadratic in the number of rotations; flows for the cheapest",
        source="REDI (Cooper, sections 3.3 and 3.5)",
    ),
    _row(
        "min-regret-sum",
        "Best for the worst-off of each side",
        "Of all such allocations, the worst rank of a student plus the worst of a supervisor is least.",
        solvers.choosing(regret.min_regret_sum),
        cost=LINEAR,
        source="Cooper, chapter 3",
    ),
    _row(
        "sex-equal",
        "Even between the two sides",
        "Of all such allocations, it searches for the one where the students’ ranks and the supervisors’ "
        "add up to the closest totals.",
        solvers.searching(balance.sex_equal, "The gap between the two sides’ totals of ranks"),
        cost=HARD,
        source="Cooper, section 2.2.2.2",
        searches=True,
    ),
    _row(
        "balanced",
        "Best for the side that does worse",
        "Of all such allocations, it searches for the one where the larger of the two sides’ totals of "
        "ranks is least.",
        solvers.searching(balance.balanced, "The larger of the two sides’ totals of ranks"),
        cost=HARD,
        source="Cooper, section 2.2.2.2",
        searches=True,
    ),
    _row(
        "rank-maximal",
        "Most first choices on both sides",
        "Of all such allocations, it has the most first choices, of students and supervisors together, "
        "then the most second choices, and so on.",
        solvers.choosing(weights.rank_maximal),
        cost="At most one flow over the rotations for each rank",
        source="Cooper, section 4.4",
    ),
    _row(
        "generous",
        "Fewest poor choices on both sides",
        "Of all such allocations, it has the fewest matches at the worst rank, of students and supervisors "
        "together, then the fewest at the one before, and so on.",
        solvers.choosing(weights.generous),
        cost="At most one flow over the rotations for each rank",
        source="Cooper, section 4.5",
    ),
    _row(
        "median",
        "The middle way for everyone",
        "Each student gets the middle one of the results that they have in all such allocations.",
        solvers.median,
        cost="#P-hard; if it is stopped, it gives a stable estimate",
        source="Teo and Sethuraman, in Cooper, section 2.2.2.2",
        searches=True,
    ),
    _row(
        "all",
        "Every stable allocation",
        "It lists all such allocations, up to a limit, and shows the best for students.",
        solvers.every_matching,
        Option(
            name="limit",
            title="Most allocations to list",
            help="The list ends here, with a note if there are more.",
            type="count",
            default=10_000,
        ),
        cost="Linear in the stable pairs and the order of the rotations, for each allocation",
        source="Cooper, section 2.2",
        searches=True,
        family=STUDY,
    ),
    _row(
        "cutoffs",
        "Students set cut-offs",
        "Supervisors choose among the students who ranked them within a cut-off, and a student who is left "
        "out tries the rest of their list. With no cut-offs, it is the best for supervisors.",
        solvers.cutoffs,
        Option(
            name="cutoffs",
            title="Cut-offs",
            help="The worst rank that each student accepts at first. Without one, it is their whole list.",
            type="by-student",
        ),
        cost="Linear in the length of the rankings for each stage; at most one stage for each student",
        source="MWPDA (Mandal and Roy, section 3.2)",
        family=STUDY,
    ),
)

"""The rows of the table of methods for stable matchings that place as many students as they can."""

from algorithms.largest.solvers import largest, largest_approx
from algorithms.method import Method

FAMILY = "Stable, and placing the most"

LARGEST_METHODS: tuple[Method, ...] = (
    Method(
        name="largest",
        title="Most students placed",
        promise=(
            "No student and supervisor would both rather be together than keep what they were given. "
            "Of all such allocations that meet the minimums, it searches for one that places the most "
            "students, then for better ranks, and says how many at most could be placed. "
            "Unlike “Best for students”, it can reward strategic ranking, such as a short list."
        ),
        cost="NP-hard; it can be stopped at any time, and keeps the best so far",
        source="Cooper, sections 5.4 and 6.2, with a search over cut-offs",
        searches=True,
        family=FAMILY,
        solvers={"two-sided": largest, "projects": largest},
    ),
    Method(
        name="largest-approx",
        title="Many students placed, quickly",
        promise=(
            "No student and supervisor would both rather be together than keep what they were given. "
            "Ties are settled so as to place more students: at least two thirds of the most that such an "
            "allocation can place, and usually nearly all. It can reward strategic ranking."
        ),
        cost="Linear in the length of the rankings, once they are sorted",
        source="Max-SPA-ST-Approx (Cooper, section 5.4)",
        family=FAMILY,
        solvers={"two-sided": largest_approx, "projects": largest_approx},
    ),
)

"""The outcome of an affiliate market: who meets whom, how content each side is, and why some meet nobody."""

from collections.abc import Iterator, Sequence

import numpy as np

from algorithms.market import Matching, number_pairs
from algorithms.market.affiliates import NOBODY, AffiliateMarket
from algorithms.outcome.obstacles import Obstacle, by_priority
from algorithms.outcome.reasons import NO_CHOICES, PLAIN_PHRASES, reasons_from
from algorithms.outcome.records import Outcome, Placement, Share
from algorithms.outcome.tallies import loads_of

NO_TICKS = "They ticked no institutions."


def describe_affiliates(market: AffiliateMarket, matches: Sequence[Sequence[str]]) -> Outcome:
    """Describe any matches. A rank is 1 for a partner who was ticked, and None for one who was not."""
    students, employers = market.students, market.employers
    known = number_pairs(matches, "matches", students, employers).known()
    pairs = market.ticks_of(known.select(~known.repeats())).pairs()
    placements = [
        Placement(student, (employer,), (1 if liked else None,), (1 if wanted else None,), None, pinned, "")
        for (student, employer), liked, wanted, pinned in zip(
            market.seating.ids_of(pairs),
            market.likes.has(pairs).tolist(),
            market.wants.has(pairs).tolist(),
            pairs.among(market.pinned).tolist(),
            strict=True,
        )
    ]
    placements += [Placement(name, (), (), (), None, False, why) for name, why in _reasons(market, pairs)]
    return Outcome(
        partner_sides=(employers.name,),
        students=len(students),
        placed=int(np.count_nonzero(students.count(pairs.student))),
        placements=sorted(placements, key=lambda placement: students.numbers[placement.student]),
        histograms=[],
        loads=loads_of(employers, employers.count(pairs.place)),
        shares=list(_shares(market, pairs)),
    )


def _shares(market: AffiliateMarket, pairs: Matching) -> Iterator[Share]:
    """Measure each person's ticked matches against their ticks or their capacity, whichever is less."""
    students, employers = market.students, market.employers
    endorsed = market.endorsed.pairs().student
    wishes = (
        (
            students,
            ("Interviews at institutions they ticked", "Students with an interview they ticked"),
            students,
            pairs.student[market.likes.has(pairs)],
            market.likes.pairs().student,
        ),
        (
            employers,
            ("Interviews with students they ticked", "Institutions that meet a student they ticked"),
            employers,
            pairs.place[market.wants.has(pairs)],
            market.wants.pairs().place,
        ),
        (
            employers,
            (
                "Graduates' interviews where their home would like",
                "Graduates with an interview where their home would like",
            ),
            students,
            pairs.student[market.pleases_home(pairs)],
            endorsed[market.home[endorsed] != NOBODY],
        ),
    )
    for side, (in_all, at_least_one), holders, met, ticked in wishes:
        possible = np.minimum(holders.count(ticked), holders.capacity)
        got = np.minimum(holders.count(met), possible)
        yield Share(side.name, in_all, int(got.sum()), int(possible.sum()))
        yield Share(side.name, at_least_one, int(np.count_nonzero(got)), int(np.count_nonzero(possible)))


def _reasons(market: AffiliateMarket, matches: Matching) -> Iterator[tuple[str, str]]:
    """Yield each unmatched student with a reason that is true of any matching, stable or not."""
    students = market.students
    unmatched = students.count(matches.student) == 0
    choices = market.likes.pairs()
    choices = choices.select(unmatched[choices.student])
    held, wanted = by_priority(market, matches), by_priority(market, choices)
    for student, why in reasons_from(market.seating, held, wanted, unmatched, _phrase, lottery=True).items():
        yield students.ids[student], NO_TICKS if why == NO_CHOICES else why


def _phrase(obstacle: Obstacle, _at_lecturer: bool, has_pins: bool, _lottery: bool) -> str:
    if has_pins and obstacle in (Obstacle.HIGHER, Obstacle.EQUAL):
        return "filled with students placed by staff or of at least equal priority"
    return {
        **PLAIN_PHRASES,
        Obstacle.NOT_ACCEPTED: "did not tick them",
        Obstacle.ONLY_PINS: "filled with students placed by staff",
        Obstacle.LOWER: "filled but took a student of lower priority",
        Obstacle.HIGHER: "filled with students of higher priority",
        Obstacle.EQUAL: "filled with students of at least equal priority (ties go by lottery)",
    }[obstacle]

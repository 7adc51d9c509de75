"""The outcome of an affiliate market: who meets whom, how content each side is, and why some meet nobody."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from algorithms.market import Flags, Matching, Side, number_pairs
from algorithms.market.affiliates import NOBODY, AffiliateMarket, Priority
from algorithms.outcome.reasons import NO_CAPACITY, Obstacle, sentence_of
from algorithms.outcome.records import Outcome, Placement, Share
from algorithms.outcome.tallies import loads_of

NO_TICKS = "They ticked no employers."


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
            ("Interviews at employers they ticked", "Applicants with an interview they ticked"),
            students,
            pairs.student[market.likes.has(pairs)],
            market.likes.pairs().student,
        ),
        (
            employers,
            ("Interviews with applicants they ticked", "Employers who meet an applicant they ticked"),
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
    conditions, phrases = zip(*_obstacles(market, matches, choices), strict=True)
    first_obstacle = np.select(conditions, list(range(len(phrases))))
    met = np.bincount(choices.student * len(phrases) + first_obstacle, minlength=len(students) * len(phrases))
    for student in np.flatnonzero(unmatched).tolist():
        counts = met[student * len(phrases) : (student + 1) * len(phrases)].tolist()
        found = +Counter(dict(zip(phrases, counts, strict=True)))
        reason = sentence_of(found) if found else NO_TICKS
        yield students.ids[student], reason if students.capacity[student] else NO_CAPACITY


def _obstacles(market: AffiliateMarket, matches: Matching, choices: Matching) -> list[Obstacle]:
    """Return what can stand between a student and an employer they ticked. The first that holds counts."""
    employers, chosen = market.employers, choices.place
    pinned = matches.among(market.pinned)
    held = matches.select(~pinned)
    priority = market.priority(choices)
    worst = employers.worst(held.place, market.priority(held))[chosen]
    has_pins = _any_at(employers, matches.select(pinned))[chosen]
    return [
        (choices.among(market.pinned), "had a pin for them that this allocation does not keep"),
        (choices.among(market.conflicts), "had a conflict with them"),
        (employers.capacity[chosen] == 0, "had no seats"),
        (priority == Priority.NONE, "did not tick them"),
        ((employers.count(matches.place) < employers.capacity)[chosen], "still had a free seat"),
        (~_any_at(employers, held)[chosen], "filled with applicants placed by staff"),
        (worst > priority, "filled but took an applicant of lower priority"),
        (has_pins, "filled with applicants placed by staff or of at least equal priority"),
        (worst < priority, "filled with applicants of higher priority"),
        (worst == priority, "filled with applicants of at least equal priority (ties go by lottery)"),
    ]


def _any_at(employers: Side, pairs: Matching) -> Flags:
    return employers.count(pairs.place) > 0

"""The SIZE family of project markets, from Cooper (2020), section 6.2.3."""

from itertools import accumulate
from random import Random
from typing import Any

from algorithms.generate.preferences import between, different_draws, numbered, with_ties

TIES, SKEW, SHORTEST, LONGEST = 0.2, 5, 3, 5


def size_market(students: int, seed: int = 0) -> dict[str, Any]:
    """Return a market with 0.6 projects and 0.4 lecturers, of 1.4 and 1.2 seats in all, for each student.

    Popularity falls in a straight line over the projects, which are dealt to the lecturers in turn.
    """
    rng = Random(str(seed))
    student_ids = numbered("s", students)
    projects = numbered("p", max(1, round(0.6 * students)))
    lecturers = numbered("l", max(1, round(0.4 * students)))
    *bounds, total = accumulate(SKEW - (SKEW - 1) * i / len(projects) for i in range(len(projects)))
    lists = []
    applicants: list[dict[int, float]] = [{} for _ in lecturers]
    for student in range(students):
        chosen = different_draws(rng, bounds, total, min(len(projects), between(rng, SHORTEST, LONGEST)))
        lists.append(with_ties(rng, chosen, projects, TIES))
        for project in chosen:
            applicants[project % len(lecturers)][student] = rng.random()
    project_seats = _evenly(rng, round(1.4 * students), len(projects))
    lecturer_seats = _evenly(rng, round(1.2 * students), len(lecturers))
    return {
        "kind": "projects",
        "students": {name: {"ranking": ranking} for name, ranking in zip(student_ids, lists, strict=True)},
        "projects": {
            name: {"lecturer": lecturers[i % len(lecturers)], "capacity": project_seats[i]}
            for i, name in enumerate(projects)
        },
        "lecturers": {
            name: {
                "capacity": seats,
                "ranking": with_ties(rng, sorted(own, key=own.__getitem__), student_ids, TIES),
            }
            for name, seats, own in zip(lecturers, lecturer_seats, applicants, strict=True)
        },
    }


def _evenly(rng: Random, total: int, hands: int) -> list[int]:
    each, spare = divmod(total, hands)
    lucky = set(sorted(range(hands), key=lambda _: rng.random())[:spare])
    return [each + (hand in lucky) for hand in range(hands)]

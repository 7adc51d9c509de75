"""Random three-sided markets, after Appendix E of Mordig et al. (2021), and random chains."""

from random import Random
from typing import Any

import numpy as np
from numpy.typing import NDArray

from algorithms.generate.preferences import numbered, student_choices, supervisor_orders, with_ties
from algorithms.market import MarketError

# The paper's Table 1. Each range includes both ends.
STUDENTS, ADVISORS, COADVISORS = 620, 350, 500
FIELDS, FIELDS_EACH, JITTER = 30, (5, 10), 3.4
STUDENT_LIST, ADVISOR_LIST, COADVISOR_LIST = (5, 10), (10, 30), (5, 30)
COUNTRIES = "DE FR GB IT NL CH ES AT DK FI SE CZ PL PT BE NO IE GR HU RO SI EE IL HR"
# Beyond this many students, people rank within circles of about that size, so that time stays linear.
CONSIDERED = 1000


def three_sided(
    rng: Random,
    students: int,
    *,
    advisors: int | None = None,
    coadvisors: int | None = None,
    countries: int | None = None,
) -> dict[str, Any]:
    """Everyone lists those with whom they share the most research fields, give or take some jitter."""
    codes = COUNTRIES.split()
    if countries and countries > len(codes):
        raise MarketError(f"countries: must be at most {len(codes)}, not {countries}")
    ids = {
        "students": numbered("s", students),
        "advisors": numbered("a", advisors or max(1, round(students * ADVISORS / STUDENTS))),
        "coadvisors": numbered("c", coadvisors or max(1, round(students * COADVISORS / STUDENTS))),
    }
    # NumPy keeps this generator's stream the same across versions.
    stream = np.random.RandomState(int(rng.random() * 2**32))
    fields = {side: _fields(stream, len(names)) for side, names in ids.items()}
    people: dict[str, dict[str, Any]] = {side: {name: {} for name in names} for side, names in ids.items()}
    for side, key, about, (fewest, most) in (
        ("students", "advisors", "advisors", STUDENT_LIST),
        ("students", "coadvisors", "coadvisors", STUDENT_LIST),
        ("advisors", "ranking", "students", ADVISOR_LIST),
        ("coadvisors", "ranking", "students", COADVISOR_LIST),
    ):
        circles = -(-students // CONSIDERED) or 1
        for number, entry in enumerate(people[side].values()):
            known = np.arange(number % circles, len(ids[about]), circles)
            scores = fields[about][known] @ fields[side][number] + JITTER * stream.random_sample(len(known))
            best = known[np.argsort(-scores, kind="stable")[: stream.randint(fewest, most + 1)]]
            entry[key] = [ids[about][other] for other in best.tolist()]
    if not countries:
        return {"kind": "three-sided", **people}
    for entry in (*people["advisors"].values(), *people["coadvisors"].values()):
        entry["country"] = codes[int(rng.random() * countries)]
    return {"kind": "three-sided", **people, "different_countries": True}


def chain(
    rng: Random, students: int, *, sides: int = 4, choices: int = 8, skew: float = 3.0, ties: float = 0.0
) -> dict[str, Any]:
    """The first side has `students` members, and each later one a fifth more than that."""
    if sides < 2:
        raise MarketError(f"sides: must be 2 or more, not {sides}")
    ids = [numbered(f"s{k + 1}-", max(1, round(students * 1.2)) if k else students) for k in range(sides)]
    people: list[dict[str, Any]] = [{name: {} for name in names} for names in ids]
    for k in range(sides - 1):
        size = len(ids[k + 1])
        chosen = student_choices(rng, len(ids[k]), size, choices, skew)
        for entry, order in zip(people[k].values(), chosen, strict=True):
            entry["next"] = with_ties(rng, order, ids[k + 1], ties)
        orders = supervisor_orders(rng, chosen, range(size), size)
        for entry, order in zip(people[k + 1].values(), orders, strict=True):
            entry["previous"] = with_ties(rng, order, ids[k], ties)
    return {"kind": "chain", "sides": people}


def _fields(stream: "np.random.RandomState", people: int) -> NDArray[np.float64]:
    """Return a row of zeros and ones for each person."""
    shuffled = stream.random_sample((people, FIELDS)).argsort(axis=1)
    wanted = stream.randint(FIELDS_EACH[0], FIELDS_EACH[1] + 1, (people, 1))
    return np.where(shuffled < wanted, 1.0, 0.0)

"""The random interview markets of Knittel, Dooley and Dickerson, section 5."""

import math
from fractions import Fraction
from random import Random
from typing import Any

from algorithms.generate.preferences import numbered
from algorithms.market import MarketError

MOST_TICKS = 100_000_000


def affiliates(
    rng: Random,
    students: int,
    *,
    employers: int | None = None,
    student_capacity: int = 3,
    density: float = 0.5,
    weight: float = 0.5,
) -> dict[str, Any]:
    """Every list is a uniform sample of the other side: the share `density` of it, rounded up.

    Graduates are dealt evenly to the employers, who have a seat for each seat of their graduates.
    """
    employers = employers or max(1, round(students / 2))
    share = Fraction(str(density))
    liked, wanted = math.ceil(share * employers), math.ceil(share * students)
    if (ticks := 2 * students * liked + employers * wanted) > MOST_TICKS:
        raise MarketError(
            f"students: this market would hold {ticks:,} ticks, and the limit is {MOST_TICKS:,}; "
            "ask for fewer students or employers, or a lower density"
        )
    student_ids = numbered("s", students)
    employer_ids = numbered("e", employers)
    student_pool, employer_pool = list(range(students)), list(range(employers))
    return {
        "kind": "affiliates",
        "weight": weight,
        "students": {
            name: {
                "capacity": student_capacity,
                "home": employer_ids[number % employers],
                "likes": _sample(rng, employer_pool, liked, employer_ids),
                "endorsed": _sample(rng, employer_pool, liked, employer_ids),
            }
            for number, name in enumerate(student_ids)
        },
        "employers": {
            name: {
                "capacity": student_capacity * max(1, len(range(number, students, employers))),
                "wants": _sample(rng, student_pool, wanted, student_ids),
            }
            for number, name in enumerate(employer_ids)
        },
    }


def _sample(rng: Random, pool: list[int], count: int, ids: list[str]) -> list[str]:
    """Shuffle the head of the pool. `Random.sample` may change between versions of Python."""
    for taken in range(count):
        drawn = taken + int(rng.random() * (len(pool) - taken))
        pool[taken], pool[drawn] = pool[drawn], pool[taken]
    return [ids[number] for number in sorted(pool[:count])]

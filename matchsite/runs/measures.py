"""The few figures by which results are set side by side."""

import hashlib
from collections import Counter
from typing import Any

from algorithms import Outcome


def measures_of(outcome: Outcome) -> dict[str, Any]:
    """Ranks are over matched pairs, in each person's own list. `digest` is equal for equal results."""
    held = [each for each in outcome.placements if each.partners and not each.optional]
    supervisors = [load for load in outcome.loads if load.side != "projects" and load.capacity]
    gaps = [abs(load.load - (load.capacity if load.target is None else load.target)) for load in supervisors]
    return {
        "digest": hashlib.sha256(
            repr(sorted((each.student, each.partners) for each in held)).encode()
        ).hexdigest(),
        "first_choices": len({each.student for each in held if each.student_ranks[0] == 1}),
        "students": _ranks([rank for each in held for rank in each.student_ranks if rank]),
        "supervisors": _ranks([rank for each in held for rank in each.supervisor_ranks if rank]),
        "largest_gap": max(gaps, default=0),
        "total_gap": sum(gaps),
    }


def _ranks(ranks: list[int]) -> dict[str, Any]:
    return {
        "mean": round(sum(ranks) / len(ranks), 2) if ranks else None,
        "worst": max(ranks, default=None),
        "counts": sorted(Counter(ranks).items()),
    }

"""Holds a draft against the preferences, seats and conflicts as they are now."""

import hashlib
from collections import Counter
from typing import Any

from algorithms import MarketError, verify
from matchsite.allocations.models import Allocation
from matchsite.programmes.models.preferences import PARTNER_COLUMNS
from matchsite.programmes.revisions import revision
from matchsite.refusal import Refusal
from matchsite.runs.freezing import fingerprint, freeze
from matchsite.runs.outcomes import context_of, outcome_of


def refresh(allocation: Allocation, *, in_full: bool = False) -> None:
    """Bring a draft's `result` and `outcome` up to date. Those who have left are not counted.

    `in_full` freezes the market even if its rows are as they were at the last check.
    """
    if allocation.is_published:
        return
    before = revision(allocation.phase, allocation.matches.all())
    if before == allocation.revision and not in_full:
        return
    checked = _checked(allocation)
    # Rows that changed while they were being read leave a check that answers to no one revision.
    is_settled = before == revision(allocation.phase, allocation.matches.all())
    changes = checked | {"revision": before if is_settled else ""}
    if checked or changes["revision"] != allocation.revision:
        draft = Allocation.objects.filter(pk=allocation.pk, state=Allocation.State.DRAFT)
        # A revision alone vouches only for the check that this request has seen.
        (draft if checked else draft.filter(checked=allocation.checked)).update(**changes)
        vars(allocation).update(changes)


def _checked(allocation: Allocation) -> dict[str, Any]:
    """The columns of a new check, or none if the last one holds."""
    phase, run = allocation.phase, allocation.run
    frozen = freeze(phase, run.method)
    market = frozen.market
    students = market["students"]
    columns = PARTNER_COLUMNS[: len(phase.spec.partners)]
    held = allocation.matches.values_list(
        "optional", "leftover", "student__key", *(f"{c}__key" for c in columns)
    )
    rows = [
        ("optional" if optional else "leftovers" if leftover else "matches", keys)
        for optional, leftover, *keys in held
        if keys[0] in students
    ]
    preferences = fingerprint(market)
    digest = hashlib.sha256(
        repr((run.pk, preferences, market.get("pinned"), sorted(rows))).encode()
    ).hexdigest()
    if digest == allocation.checked:
        return {}

    result = {key: run.result[key] for key in ("method", "seed", "status")}
    for part in ("matches", "optional", "leftovers"):
        if part in run.result:
            result[part] = [keys for within, keys in rows if within == part]
    matched = {keys[0] for keys in result["matches"]}
    if "removed" in run.result:
        still_out = (key for key in run.result["removed"] if key in students and key not in matched)
        result["removed"] = [key for key in still_out if not students[key].get("keep")]
    try:
        verdict = verify(market, result["matches"], **context_of(result))
        outcome = outcome_of(phase, market, result)
    except MarketError as error:
        raise Refusal(str(error)) from error
    ranks = Counter(
        each.student_ranks[0] or 0 for each in outcome.placements if each.partners and not each.optional
    )
    result |= {
        "unmatched": [key for key in students if key not in matched],
        "size": len(result["matches"]),
        "stable": verdict.stable,
        "blocking": verdict.blocking,
        "faults": verdict.to_dict()["faults"],
        "profile": [ranks[rank] for rank in range(1, max(ranks, default=0) + 1)],
        "notes": [],
    }
    return {
        "checked": digest,
        "market": frozen.text,
        "is_stale": preferences != allocation.run_fingerprint,
        "result": result,
        "outcome": outcome.to_dict(),
    }

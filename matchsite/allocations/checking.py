"""Holds a draft against the preferences, seats and conflicts as they are now."""

import hashlib
import json
from collections import Counter
from dataclasses import dataclass
from typing import Any

from algorithms import MarketError, verify
from matchsite.allocations.models import Allocation
from matchsite.programmes.kinds import PhaseKind
from matchsite.programmes.models.preferences import PARTNER_COLUMNS
from matchsite.programmes.revisions import revision
from matchsite.refusal import Refusal
from matchsite.runs.freezing import fingerprint, freeze
from matchsite.runs.outcomes import context_of, outcome_of
from matchsite.tables.dataset import Role, noun
from matchsite.wording import listed


@dataclass(frozen=True)
class Finding:
    text: str
    stops_publishing: bool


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
    market = freeze(phase, run.method).market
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
        "market": json.dumps(market, ensure_ascii=False),
        "is_stale": preferences != allocation.run_fingerprint,
        "result": result,
        "outcome": outcome.to_dict(),
    }


def findings(allocation: Allocation) -> list[Finding]:
    """The checker's faults, with names. Staff may overrule a ranking, but not a capacity or a conflict."""
    phase = allocation.phase
    faults = allocation.result["faults"]
    keys = {key for fault in faults for key in fault["people"]}
    names = {(each.role, each.key): str(each) for each in phase.programme.participants.filter(key__in=keys)}
    found = [
        Finding(_pair_text(allocation, fault, names), fault["code"] != "unacceptable")
        for fault in faults
        if fault["code"] != "over-capacity"
    ]
    # Nobody states a capacity for pre-screening, so one application more is for staff to judge.
    binding = phase.kind != PhaseKind.PRESCREENING
    return found + [
        Finding(_capacity_text(fault, names), binding) for fault in faults if fault["code"] == "over-capacity"
    ]


def _pair_text(allocation: Allocation, fault: dict[str, Any], names: dict[tuple[str, str], str]) -> str:
    roles = (Role.STUDENT, *allocation.phase.spec.partners)
    people = [names.get((role, key), key) for role, key in zip(roles, fault["people"], strict=False)]
    pair = listed(people)
    barred = {
        PhaseKind.COADVISORS: "a conflict of interest, or the co-advisor is the advisor or in their country",
        PhaseKind.HIRING: "a conflict of interest, or an offer that was not taken up",
    }
    barred[PhaseKind.REMATCHING] = barred[PhaseKind.JOINT] = barred[PhaseKind.HIRING]
    cause = barred.get(PhaseKind(allocation.phase.kind), "they have a conflict of interest")
    return {
        "unacceptable": f"{pair} are matched, though one of them did not choose the other.",
        "conflict": f"{pair} may not be matched: {cause}.",
        "incompatible": f"{listed(people[1:])} may not supervise {people[0]} together.",
        "pin-missing": f"{pair} are pinned, or bound by an offer, but are not matched here.",
    }.get(fault["code"], fault["message"])


def _capacity_text(fault: dict[str, Any], names: dict[tuple[str, str], str]) -> str:
    """The checker's sentence starts with the role and the id: put the name there."""
    (key,) = fault["people"]
    role, _, rest = str(fault["message"]).partition(f" {key} ")
    role = role.lower().replace("-", "")
    if (role, key) not in names and (Role.COADVISOR, key) in names:
        role = Role.COADVISOR
    return (
        f"The {noun(role)} {names[role, key]} {rest}" if rest and (role, key) in names else fault["message"]
    )

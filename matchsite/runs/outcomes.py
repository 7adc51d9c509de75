"""A result document described in the programme's own terms."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from algorithms import Outcome, describe
from matchsite.programmes.kinds import PhaseKind
from matchsite.programmes.models import Phase


def context_of(result: Mapping[str, Any]) -> dict[str, Any]:
    """What `describe` and `verify` need to know beside the matches."""
    return {
        "method": result["method"],
        "removed": result.get("removed", ()),
        "optional": result.get("optional", ()),
        "leftovers": result.get("leftovers", ()),
    }


def market_side(phase: Phase, role: str) -> str:
    """In the co-advisor phase's two-sided market, the co-advisors stand on the advisors' side."""
    return "advisors" if phase.kind == PhaseKind.COADVISORS and role == "coadvisor" else f"{role}s"


def programme_side(phase: Phase, side: str) -> str:
    return "coadvisors" if phase.kind == PhaseKind.COADVISORS and side == "advisors" else side


def outcome_of(phase: Phase, market: Mapping[str, Any], result: Mapping[str, Any]) -> Outcome:
    outcome = describe(market, result["matches"], **context_of(result))
    if phase.kind not in _MEANINGS:
        return outcome
    side = partial(programme_side, phase)
    return replace(
        outcome,
        partner_sides=tuple(map(side, outcome.partner_sides)),
        placements=[replace(each, reason=reworded(phase, each.reason)) for each in outcome.placements],
        histograms=[
            replace(each, side=side(each.side), about=side(each.about)) for each in outcome.histograms
        ],
        loads=[replace(load, side=side(load.side)) for load in outcome.loads],
    )


# These phases write offers and the rule on countries into their markets as pins and conflicts.
_MEANINGS: dict[str, dict[str, str]] = {
    PhaseKind.REMATCHING: {
        "had a conflict with them": "had made them an offer already, or had a conflict with them",
        "placed by staff": "holding an earlier offer or placed by staff",
    },
    PhaseKind.COADVISORS: {
        "had a conflict with them": "shared their advisor’s country, or had a conflict with them",
        "placed by staff": "placed earlier or by staff",
    },
}


def reworded(phase: Phase, reason: str) -> str:
    for words, meaning in _MEANINGS.get(phase.kind, {}).items():
        reason = reason.replace(words, meaning)
    return reason

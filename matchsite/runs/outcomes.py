"""A result document described in the programme's own terms."""

from collections.abc import Mapping
from dataclasses import replace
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


def outcome_of(phase: Phase, market: Mapping[str, Any], result: Mapping[str, Any]) -> Outcome:
    outcome = describe(market, result["matches"], **context_of(result))
    if phase.kind != PhaseKind.COADVISORS:
        return outcome

    # In that phase's two-sided market, the co-advisors stand on the advisors' side.
    def side(name: str) -> str:
        return "coadvisors" if name == "advisors" else name

    return replace(
        outcome,
        partner_sides=("coadvisors",),
        histograms=[
            replace(each, side=side(each.side), about=side(each.about)) for each in outcome.histograms
        ],
        loads=[replace(load, side=side(load.side)) for load in outcome.loads],
    )

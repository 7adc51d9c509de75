"""Runs on a changed copy of another run's market. They touch nothing in the programme."""

import json
from collections.abc import Sequence
from typing import Any

from django.db import transaction

from algorithms import MarketError, changed_market, validate
from matchsite.accounts.models import Account
from matchsite.programmes.models import Participant
from matchsite.refusal import Refusal
from matchsite.runs import lifecycle
from matchsite.runs.models import Run
from matchsite.runs.outcomes import market_side
from matchsite.wording import counted, listed


def with_capacity(baseline: Run, person: Participant, seats: int, *, by: Account) -> Run:
    capacities = {(market_side(baseline.phase, person.role), person.key): seats}
    return _changed(baseline, f"{person} had {counted(seats, 'seat')}", by, capacities=capacities)


def without(baseline: Run, person: Participant, *, by: Account) -> Run:
    withdrawn = [(market_side(baseline.phase, person.role), person.key)]
    return _changed(baseline, f"{person} withdrew", by, withdrawn=withdrawn)


def with_pin(baseline: Run, people: Sequence[Participant], *, by: Account) -> Run:
    premise = f"{listed([str(person) for person in people])} were pinned together"
    return _changed(baseline, premise, by, pinned=[[person.key for person in people]])


def with_condition(baseline: Run, people: Sequence[Participant], key: str, *, by: Account) -> Run:
    """`key` is "require" or "avoid": unlike a pin or a conflict, the result must be stable as things are."""
    market = json.loads(baseline.market)
    market[key] = [*market.get(key, ()), [person.key for person in people]]
    how = "together" if key == "require" else "apart"
    premise = f"{listed([str(person) for person in people])} had to be {how}, stably"
    return _variant(baseline, Run.Purpose.WHAT_IF, market, premise, by)


def search_for_seats(baseline: Run, *, by: Account) -> Run:
    earlier = baseline.variants.filter(
        purpose=Run.Purpose.SEATS, state__in=(*Run.ACTIVE, Run.State.DONE)
    ).first()
    return earlier or _variant(baseline, Run.Purpose.SEATS, json.loads(baseline.market), "", by)


def _changed(baseline: Run, premise: str, by: Account, **changes: Any) -> Run:
    try:
        market = changed_market(json.loads(baseline.market), method=baseline.method, **changes)
    except MarketError as error:
        raise Refusal(f"That does not fit the market of {str(baseline).lower()}. {error}") from error
    return _variant(baseline, Run.Purpose.WHAT_IF, market, premise, by)


@transaction.atomic
def _variant(baseline: Run, purpose: Run.Purpose, market: dict[str, Any], premise: str, by: Account) -> Run:
    try:
        validate(market, method=baseline.method)
    except MarketError as error:
        raise Refusal(str(error)) from error
    options = dict(baseline.options)
    for option in baseline.row.options:
        if option.type == "by-student" and option.name in options:
            options[option.name] = {
                key: n for key, n in options[option.name].items() if key in market["students"]
            }
    run = Run.objects.create(
        phase=baseline.phase,
        purpose=purpose,
        baseline=baseline,
        premise=", and ".join(filter(None, [baseline.premise, premise])),
        method=baseline.method,
        seed=baseline.seed,
        time_limit=baseline.time_limit
        or (lifecycle.DEFAULT_SECONDS if purpose == Run.Purpose.SEATS else None),
        options=options,
        market=json.dumps(market, ensure_ascii=False),
        started_by=by,
    )
    return lifecycle.queue(run)

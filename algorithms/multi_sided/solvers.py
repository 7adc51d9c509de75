"""From a three-sided market or a chain to an answer in ids."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from algorithms.lottery import StrictPairs, break_ties
from algorithms.market import NO_PAIRS, UNLISTED, Ints, MarketError
from algorithms.market.chains import ChainMarket
from algorithms.multi_sided.rounds import Stage, phd_rounds, single_pass, stages_of
from algorithms.notes import notes_on
from algorithms.pins import open_seats
from algorithms.request import Found, Request, Round
from algorithms.verify.blocking_chains import LISTED, blocking_chains
from algorithms.wording import counted, some


def phd(market: ChainMarket, request: Request) -> Found:
    """Return a stable matching; with incompatible pairs, a largest one or else the nearest thing."""
    strict, stages = _prepared(market, request)
    if market.incompatible:
        # Here, so that only a search waits for OR-Tools to load.
        from algorithms.multi_sided.search import Search

        best = Search(market, market.incompatible, strict, request).run(stages)
        notes = [*best.notes, *(_lottery(strict, request) if best.by_lottery else ())]
        rounds = [_round(market, rows) for rows in (single_pass(market, stages), best.rows)]
        return replace(
            _found(market, best.rows, notes), status=best.status, bound=best.bound, rounds=tuple(rounds)
        )
    rounds = []
    for rows in phd_rounds(market, stages):
        rounds.append(_round(market, rows))
    return replace(_found(market, rows, _lottery(strict, request)), rounds=tuple(rounds))


def phd_chain(market: ChainMarket, request: Request) -> Found:
    """Return a stable matching of a chain. On each link the later side proposes."""
    for name, value in request.options.items():
        if value != ("advisors" if name == "first" else "students"):
            raise MarketError(f"{name}: is an option for three-sided markets, not for chains")
    return phd(market, request)


def one_round(market: ChainMarket, request: Request) -> Found:
    """Return the complete matches of the first round: the baseline of Danilov (2003)."""
    strict, stages = _prepared(market, request)
    rows = single_pass(market, stages)
    return replace(_found(market, rows, _lottery(strict, request)), rounds=(_round(market, rows),))


def _prepared(market: ChainMarket, request: Request) -> tuple[list[StrictPairs], list[Stage]]:
    strict = [break_ties(link, open_seats(link).pairs, request.seed) for link in market.links]
    if market.kind == "chain":
        return strict, stages_of(market, strict, [True] * len(strict), 0)
    places_propose = [
        request.options[name] != "students" for name in ("advisor_proposer", "coadvisor_proposer")
    ]
    return strict, stages_of(market, strict, places_propose, int(request.options["first"] == "coadvisors"))


def _round(market: ChainMarket, rows: Ints) -> Round:
    rows = np.vstack([market.pinned, rows])
    return Round(complete=len(rows), blocking=blocking_chains(market, rows, limit=0).count)


def _lottery(strict: Sequence[StrictPairs], request: Request) -> list[str]:
    note = (
        f"Ties were broken by lottery, with seed {request.seed}. The result holds under this draw only; "
        "another seed may place other students, or more or fewer of them."
    )
    return [note] if any(drawn.notes for drawn in strict) else []


def _found(market: ChainMarket, rows: Ints, notes: Sequence[str]) -> Found:
    rows = market.best_first(np.vstack([market.pinned, rows]))
    students, ranks = market.sides[0], market.pairs_of(rows)[0].student_rank
    return Found(
        matches=market.ids_of(rows),
        unmatched=students.ids_of(np.flatnonzero(students.count(rows[:, 0]) == 0)),
        profile=np.bincount(ranks[ranks != UNLISTED])[1:].tolist(),
        notes=(*notes, *market.notes, *_dropped_listings(market, rows), *_on_blocking(market, rows)),
    )


def _dropped_listings(market: ChainMarket, rows: Ints) -> Iterator[str]:
    for link, pairs in zip(market.links, market.pairs_of(rows), strict=True):
        if market.kind != "chain":
            # Without its pins, because what they hold back is a matter of triples.
            yield from notes_on(replace(link, pinned=NO_PAIRS) if len(link.pinned) else link, pairs)
        elif dropped := len(link.choices) + len(link.supervisor_rankings.rank) - 2 * len(link.acceptable):
            yield (
                f"{counted(dropped, 'listing')} between {link.students.name} and {link.places.name} "
                f"{'was' if dropped == 1 else 'were'} not returned and so dropped."
            )


def _on_blocking(market: ChainMarket, rows: Ints) -> Iterator[str]:
    blocking = blocking_chains(market, rows, limit=LISTED if len(market.pinned) else 0)
    if blocking.count > LISTED:
        yield f"Of {blocking.count:,} blocking triples, the first {LISTED:,} are listed."
    if len(market.pinned):
        unpinned = blocking_chains(market, rows, honour_pins=False)
        anyway = set(map(tuple, market.ids_of(blocking.rows)))
        if (count := unpinned.count - blocking.count) > 0:
            named = (
                f"{s} with {a} and {c}" for s, a, c in market.ids_of(unpinned.rows) if (s, a, c) not in anyway
            )
            yield f"{counted(count, 'triple')} would block but for a pin: {some(named, count)}."

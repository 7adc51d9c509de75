"""Checking the matches of a three-sided market or a chain."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from algorithms.market import Ints
from algorithms.market.chains import ChainMarket
from algorithms.verify.blocking_chains import blocking_chains
from algorithms.verify.validity import Fault, faults_of, unknown_faults
from algorithms.verify.verdict import Verdict


def check_chain(market: ChainMarket, matches: Sequence[Sequence[str]]) -> Verdict:
    """Check matches, whoever made them. One with an unknown id is a fault, and is otherwise left out."""
    numbered = market.numbered(matches)
    rows = market.best_first(numbered)
    found = [
        *unknown_faults(market.worded_sides, matches),
        *_repeated(market, numbered),
        *_on_links(market, rows),
        *_incompatible(market, rows),
        *_missing_pins(market, rows),
    ]
    faults = list(dict.fromkeys(found))
    blocking = market.ids_of(blocking_chains(market, rows).rows)
    return Verdict(valid=not faults, stable=not faults and not blocking, blocking=blocking, faults=faults)


def _repeated(market: ChainMarket, numbered: Ints) -> Iterator[Fault]:
    """Two neighbours match at most once, even in matches that differ elsewhere."""
    seen: Counter[tuple[int, str, str]] = Counter()
    for match in market.ids_of(numbered[(numbered >= 0).all(axis=1)]):
        pairs = [(far, match[near], match[far]) for near, far in market.ends]
        if again := [pair for pair in pairs if seen[pair]]:
            _, one, other = again[0]
            yield Fault("repeated", tuple(match), f"{one} is matched to {other} more than once.")
        seen.update(pairs)


def _on_links(market: ChainMarket, rows: Ints) -> Iterator[Fault]:
    matches = market.ids_of(rows)
    for link, (near, far), pairs in zip(market.links, market.ends, market.pairs_of(rows), strict=True):
        whole = {(match[near], match[far]): tuple(match) for match in matches}
        for fault in faults_of(link, pairs):
            if fault.code == "over-capacity":
                yield fault
            elif fault.code != "pin-missing":
                yield replace(fault, people=whole[fault.people[0], fault.people[1]])


def _incompatible(market: ChainMarket, rows: Ints) -> Iterator[Fault]:
    if rules := market.incompatible:
        wrong = rows[rules.between(rows[:, 1], rows[:, 2])]
        for (student, advisor, coadvisor), row in zip(market.ids_of(wrong), wrong.tolist(), strict=True):
            message = f"{student}'s advisor {advisor} and co-advisor {coadvisor} {rules.cause(*row[1:])}."
            yield Fault("incompatible", (student, advisor, coadvisor), message)


def _missing_pins(market: ChainMarket, rows: Ints) -> Iterator[Fault]:
    kept = set(map(tuple, market.ids_of(rows[market.is_pinned(rows)])))
    for pin in map(tuple, market.ids_of(market.pinned)):
        if pin not in kept:
            yield Fault(
                "pin-missing", pin, f"{pin[0]} is pinned to {pin[1]} and {pin[2]} but not matched there."
            )

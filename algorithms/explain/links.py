"""Every kind of market as the students see it: for each side that they rank, choices and matches."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from algorithms.explain.records import Code
from algorithms.market import Market, Matching, Pairs, PhaseMarket, number_optional, number_pairs
from algorithms.market.affiliates import AffiliateMarket
from algorithms.market.chains import ChainMarket
from algorithms.outcome.obstacles import by_priority
from algorithms.verify.blocking import blocking_pairs
from algorithms.verify.blocking_chains import blocking_chains

Matches = Sequence[Sequence[str]]


@dataclass(frozen=True, eq=False)
class Link:
    side: str
    noun: str
    market: Market
    choices: Pairs  # In the students' order, and best first.
    matches: Pairs
    results: Pairs  # The matches and the optional interviews, which use none of the required seats.
    # Given a student and a choice that would take them, what they still lack on the other sides.
    lacking: Callable[[int, int], Code | None] = lambda _student, _place: None


def ranked_link(market: Market, matches: Matches, optional: Matches, leftovers: Matches) -> Link:
    students, places = market.students, market.places
    pairs = number_pairs(matches, "matches", students, places)
    pairs += number_pairs(leftovers, "leftovers", students, places)
    results = pairs + number_optional(market, optional)
    choices = market.choices
    if isinstance(market, PhaseMarket):
        listed = market.selection.listed
        choices = market.ranked(Matching(listed.student, listed.partner))
    held, had = market.ranked(_distinct(pairs)), market.ranked(_distinct(results))
    return Link(places.name, places.noun, market, choices, held, had)


def affiliate_link(market: AffiliateMarket, matches: Matches) -> Link:
    employers = market.employers
    held = by_priority(market, _distinct(number_pairs(matches, "matches", market.students, employers)))
    choices = by_priority(market, market.likes.pairs())
    return Link(employers.name, "institution", market.seating, choices, held, held)


def chain_links(market: ChainMarket, matches: Matches) -> list[Link]:
    rows = market.best_first(market.numbered(matches))
    linked = market.pairs_of(rows)

    @cache
    def tempting(k: int) -> Pairs:
        return blocking_pairs(market.links[k], linked[k])

    def other_role(k: int, student: int, place: int) -> Code | None:
        """A new supervisor needs a partner: a new one too, or that of a supervisor whom they replace."""
        own, other = linked[k], tempting(1 - k)
        rank = market.links[k].student_rankings.rank_of(np.array([student]), np.array([place]))[0]
        replaced = (own.student == student) & (own.student_rank > rank) & ~market.is_pinned(rows)
        kept = replaced
        if market.incompatible:
            # Students have one seat here, and may keep its other supervisor in any case.
            kept = own.student == student
        partners = np.append(other.place[other.student == student], linked[1 - k].place[kept])
        if not len(partners):
            return "no-advisor" if k else "no-coadvisor"
        pair = (np.array([place]), partners)
        if market.incompatible and market.incompatible.between(pair[k], pair[1 - k]).all():
            return "incompatible"
        return None

    @cache
    def blocked() -> tuple[set[tuple[int, int]], list[bool]]:
        found = blocking_chains(market, rows)
        all_listed = market.sides[0].count(found.rows[:, 0]) >= found.by_student
        return {(row[0], row[1]) for row in found.rows.tolist()}, all_listed.tolist()

    def onward(student: int, place: int) -> Code | None:
        starts, all_listed = blocked()
        return "no-chain" if all_listed[student] and (student, place) not in starts else None

    if market.kind == "chain":
        first = market.links[0]
        return [Link(first.places.name, "partner", first, first.choices, linked[0], linked[0], onward)]
    return [
        Link(
            market.sides[k + 1].name, link.places.noun, link, link.choices, held, held, partial(other_role, k)
        )
        for k, (link, held) in enumerate(zip(market.links, linked, strict=True))
    ]


def _distinct(pairs: Matching) -> Matching:
    known = pairs.known()
    return known.select(~known.repeats())

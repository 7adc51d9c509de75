"""The method for affiliate markets, and the notes on its result."""

from collections.abc import Iterator

import numpy as np

from algorithms.affiliates.priority import priority_match
from algorithms.market import Matching
from algorithms.market.affiliates import NOBODY, AffiliateMarket, Priority
from algorithms.method import Method
from algorithms.request import Found, Request
from algorithms.verify.blocking_tuples import blocking_tuples
from algorithms.wording import NAMED, counted, some


def _priority(market: AffiliateMarket, request: Request) -> Found:
    matches, students = priority_match(market, request.seed), market.students
    liked = int(market.likes.has(matches).sum())
    return Found(
        matches=market.seating.ids_of(matches),
        unmatched=students.ids_of(np.flatnonzero(students.count(matches.student) == 0)),
        profile=[liked] if liked else [],
        notes=(
            *_lottery(market, matches, request.seed),
            *_endorsed_by_nobody(market),
            *_held_back_by_pins(market, matches),
        ),
    )


def _lottery(market: AffiliateMarket, matches: Matching, seed: int) -> Iterator[str]:
    settled = market.ticks_of(matches + market.conflicts)
    for block in market.likes.blocks():
        pairs = block.pairs()
        if ((market.priority(pairs) != Priority.NONE) & ~settled.has(pairs)).any():
            yield (
                "Not every pair who would like to meet has a seat. Pairs of equal priority were chosen by "
                f"lottery, with seed {seed}; another seed may place other students, or more or fewer of them."
            )
            return


def _endorsed_by_nobody(market: AffiliateMarket) -> Iterator[str]:
    homeless = np.flatnonzero(market.home == NOBODY)
    if not len(homeless):
        return
    endorsed = market.students.count(market.endorsed.pairs().student)
    if names := market.students.ids_of(homeless[endorsed[homeless] > 0]):
        yield (
            f"The endorsements of {counted(len(names), 'student')} with no home institution "
            f"count for nothing: {some(names, len(names))}."
        )


def _held_back_by_pins(market: AffiliateMarket, matches: Matching) -> Iterator[str]:
    if not len(market.pinned):
        return
    tuples = blocking_tuples(market, matches, honour_pins=False)
    if len(tuples):
        first = market.seating.ids_of(Matching(tuples[:NAMED, 0], tuples[:NAMED, 1]))
        named = (f"{student} and {employer}" for student, employer in first)
        yield (
            f"{counted(len(tuples), 'pair')} would rather be together, and would block but for a pin: "
            f"{some(named, len(tuples))}."
        )


AFFILIATE_METHODS: tuple[Method, ...] = (
    Method(
        name="priority",
        title="Interviews by priority",
        promise=(
            "No student and institution would both gain by arranging an interview of their own, however "
            "much institutions care where their graduates go. Students take turns, by lottery."
        ),
        cost="Linear in the ticks, once they are sorted",
        source="SmartPriorityMatch (Knittel, Dooley and Dickerson, section 4)",
        solvers={"affiliates": _priority},
    ),
)

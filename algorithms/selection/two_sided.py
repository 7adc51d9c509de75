"""Hiring and rematching as two-sided documents, which any two-sided method can solve."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from typing import Any

from algorithms.market import Ints, MarketError, Side, read_market, selection_of, shown
from algorithms.market.pair_lists import read_pairs

Document = dict[str, Any]
IdPairs = Sequence[Sequence[str]]
Ranking = list[str | list[str]]


def hiring_market(market: Mapping[str, Any]) -> Document:
    """Return the hiring phase of a selection as a two-sided market, with the advisors' last ties intact."""
    selection_of(market)
    phase = read_market(market, "hiring")
    students, advisors = phase.students, phase.places
    listed, scored = phase.student_rankings, phase.supervisor_rankings
    choices = written_rankings(len(students), listed.student, listed.partner, listed.rank, advisors)
    orders = written_rankings(len(advisors), scored.partner, scored.student, scored.rank, students)
    return {
        "kind": "two-sided",
        "students": {name: {"ranking": ranking} for name, ranking in zip(students.ids, choices, strict=True)},
        "advisors": {
            name: {"capacity": capacity, "ranking": ranking}
            for name, capacity, ranking in zip(advisors.ids, advisors.capacity.tolist(), orders, strict=True)
        },
        "conflicts": phase.ids_of(phase.conflicts),
        "pinned": phase.ids_of(phase.pinned),
    }


def rematching_market(market: Mapping[str, Any], *, held: IdPairs = (), declined: IdPairs = ()) -> Document:
    """Return the two-sided market that fills the seats left once offers have gone out.

    A `held` offer, accepted or still open, never moves: it overrides a conflict, an earlier refusal and
    any other pin of its student. A `declined` pair is never matched again, even if it was pinned.
    """
    selection = selection_of(market)
    for key, pairs in (("held", held), ("declined", declined)):
        read_pairs({key: pairs}, key, selection.students, selection.advisors)
    advisor_of: dict[str, str] = {}
    for number, (student, advisor) in enumerate(held):
        if advisor_of.setdefault(student, advisor) != advisor:
            raise MarketError(
                f"held[{number}]: student {shown(student)} holds offers from both "
                f"{shown(advisor_of[student])} and {shown(advisor)}"
            )
    offers, refused = Counter(advisor_of.values()), set(map(tuple, declined))
    hires = dict(zip(selection.advisors.ids, selection.advisors.capacity.tolist(), strict=True))
    pins = [
        (student, advisor)
        for student, advisor in market.get("pinned", ())
        if student not in advisor_of and (student, advisor) not in refused
    ]
    barred = distinct([*market.get("conflicts", ()), *declined])
    return hiring_market(
        {
            **market,
            "students": {
                name: {**entry, "ranking": [advisor_of[name]]} if name in advisor_of else entry
                for name, entry in market["students"].items()
            },
            "advisors": {
                name: {**entry, "hires": max(hires[name], offers[name])}
                for name, entry in market["advisors"].items()
            },
            "conflicts": [pair for pair in barred if advisor_of.get(pair[0]) != pair[1]],
            "pinned": [*advisor_of.items(), *pins],
        }
    )


def distinct(pairs: Iterable[Sequence[str]]) -> list[list[str]]:
    return [list(pair) for pair in dict.fromkeys(map(tuple, pairs))]


def written_rankings(owners: int, owner: Ints, listed: Ints, rank: Ints, ranked: Side) -> list[Ranking]:
    """Return each owner's ranking in a document's form, from listings sorted by owner and rank."""
    rankings: list[Ranking] = [[] for _ in range(owners)]
    listings = zip(owner.tolist(), rank.tolist(), ranked.ids_of(listed), strict=True)
    for (number, _), tier in groupby(listings, key=lambda listing: listing[:2]):
        ids = sorted(name for _, _, name in tier)
        rankings[number].append(ids if len(ids) > 1 else ids[0])
    return rankings

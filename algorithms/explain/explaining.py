"""Gathering the facts about each choice that a student missed."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

import numpy as np

from algorithms.explain.links import Link, Matches, affiliate_link, chain_links, ranked_link
from algorithms.explain.records import Case, Explanation, Holder, Namer, Setting
from algorithms.explain.sentences import reason_for
from algorithms.market import UNLISTED, Flags, MarketError, Pairs, flag_removed, shown
from algorithms.market.affiliates import AffiliateMarket
from algorithms.market.chains import ChainMarket
from algorithms.market.kinds import kind_of, read_any
from algorithms.market.section import reference_fault
from algorithms.methods import find_method
from algorithms.outcome.obstacles import Obstacle, obstacles_of, ties_go_by_lottery


def explain(
    market: Mapping[str, Any],
    matches: Matches,
    student: str,
    *,
    method: str | None = None,
    stable: bool | None = None,
    removed: Collection[str] = (),
    optional: Matches = (),
    leftovers: Matches = (),
    by_hand: Collection[str] = (),
    name: Namer | None = None,
) -> list[Explanation]:
    """Explain each choice that the student ranked above their result, or lacks despite a free seat.

    The matches need be neither valid nor stable. `method` made them (None is the kind's default), `stable`
    overrides whether it sought stability, and staff then changed the matches of the students in `by_hand`.
    `name(side, id)` gives the names that `detail` uses.
    """
    return Explainer(
        market,
        matches,
        method=method,
        stable=stable,
        removed=removed,
        optional=optional,
        leftovers=leftovers,
        by_hand=by_hand,
        name=name,
    ).explain(student)


class Explainer:
    """`explain` for many students of one matching: the market is read once."""

    def __init__(
        self,
        market: Mapping[str, Any],
        matches: Matches,
        *,
        method: str | None = None,
        stable: bool | None = None,
        removed: Collection[str] = (),
        optional: Matches = (),
        leftovers: Matches = (),
        by_hand: Collection[str] = (),
        name: Namer | None = None,
    ) -> None:
        kind = kind_of(market)
        chosen = find_method(kind, method)
        compact = read_any(market, chosen.name)
        if isinstance(compact, ChainMarket):
            self._links = chain_links(compact, matches)
        elif isinstance(compact, AffiliateMarket):
            self._links = [affiliate_link(compact, matches)]
        else:
            self._links = [ranked_link(compact, matches, optional, leftovers)]
        first = self._links[0].market
        self._students = first.students
        self._removed = flag_removed(first, _ids(removed, "removed"))
        self._by_hand = set(_ids(by_hand, "by_hand"))
        self._name: Namer = name or (lambda _side, key: key)
        self._setting = Setting(
            kind,
            chosen,
            stable=chosen.stable if stable is None else stable,
            lottery=ties_go_by_lottery(kind, chosen.name),
            edited=bool(self._by_hand),
        )

    @property
    def students(self) -> list[str]:
        """The ids of all students, in the market's order."""
        return list(self._students.ids)

    def explain(self, student: str) -> list[Explanation]:
        if cause := reference_fault(student, self._students):
            raise MarketError(f"student: {cause}")
        return [each for link in self._links for each in self._on(link, self._students.numbers[student])]

    def _on(self, link: Link, student: int) -> Iterator[Explanation]:
        market, key = link.market, self._students.ids[student]
        own = link.results.select(link.results.student == student)
        capacity = int(self._students.capacity[student])
        has_room = len(own) < capacity or not len(own)
        to_beat = UNLISTED if has_room else own.student_rank.max()
        movable = UNLISTED if has_room else own.student_rank[~own.among(market.pinned)].max(initial=0)
        start, end = np.searchsorted(link.choices.student, [student, student + 1])
        choices = link.choices.select(np.arange(start, end))
        choices = choices.select((choices.student_rank < to_beat) & ~choices.among(own))
        if not len(choices):
            return
        found = obstacles_of(market, link.matches, choices)
        for i, place in enumerate(choices.place.tolist()):
            obstacle, at_lecturer = Obstacle(found.kind[i]), bool(found.at_lecturer[i])
            supervisor, rank = int(choices.supervisor[i]), int(choices.student_rank[i])
            seats = link.matches.supervisor == supervisor if at_lecturer else link.matches.place == place
            lecturer = market.supervisors.ids[supervisor]
            would_take = obstacle in (Obstacle.LOWER, Obstacle.FREE_SEAT)
            case = Case(
                student=self._name(self._students.name, key),
                choice=self._name(link.side, market.places.ids[place]),
                noun=link.noun,
                lecturer=self._name("lecturers", lecturer) if market.has_lecturers else None,
                obstacle=obstacle,
                at_lecturer=at_lecturer,
                rank_received=int(choices.supervisor_rank[i]),
                holders=self._holders(link, seats),
                no_capacity=capacity == 0,
                is_matched=bool(len(own)),
                removed=bool(self._removed[student]),
                pinned=bool(rank >= movable),
                by_hand=key in self._by_hand,
                lacking=link.lacking(student, place) if would_take else None,
            )
            yield Explanation(link.side, market.places.ids[place], rank, *reason_for(case, self._setting))

    def _holders(self, link: Link, seats: Flags) -> tuple[Holder, ...]:
        held: Pairs = link.matches.select(seats)
        pinned = held.among(link.market.pinned).tolist()
        return tuple(
            Holder(self._name(self._students.name, key), rank, pin, key in self._by_hand)
            for rank, key, pin in sorted(
                zip(held.supervisor_rank.tolist(), self._students.ids_of(held.student), pinned, strict=True)
            )
        )


def _ids(given: object, where: str) -> list[str]:
    if (
        isinstance(given, str)
        or not isinstance(given, Collection)
        or not all(isinstance(i, str) for i in given)
    ):
        raise MarketError(f"{where}: must be a list of student ids, not {shown(given)}")
    return list(given)

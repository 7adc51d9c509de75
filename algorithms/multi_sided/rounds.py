"""The PhD algorithm: match each two neighbouring sides in turn, and withdraw the places that lead nowhere.

Call the side of a link that is matched first its *earlier* side. From round to round the earlier side
only gains seats and the later side only loses them, which is just when deferred acceptance with the earlier
side proposing can be resumed. All stable matchings of a link fill the same seats, so those runs settle every
quota, and one fresh run for each link then gives the matching of whichever side is to propose.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from algorithms.lottery import StrictPairs
from algorithms.market import Flags, Ints
from algorithms.market.chains import ChainMarket
from algorithms.two_sided import DeferredAcceptance, ProposalLists


@dataclass(frozen=True, eq=False)
class End:
    """One side of a link."""

    side: int
    size: int
    person: Ints  # By pair.
    order: Ints  # The pairs' numbers, person by person and each one's best first.

    def count(self, pairs: Ints) -> Ints:
        return np.bincount(self.person[pairs], minlength=self.size)

    def among(self, pairs: Ints) -> Ints:
        """Return the pairs in this side's order."""
        chosen = np.zeros(len(self.order), dtype=np.bool_)
        chosen[pairs] = True
        return self.order[chosen[self.order]]


@dataclass(frozen=True, eq=False)
class Stage:
    """A link, with its place in the order of matching."""

    earlier: End
    later: End
    later_proposes: bool

    def match(self, offered: Ints, quota: Ints, allowed: Flags | None = None) -> Ints:
        """Return the matched pairs of a fresh run, given the seats of the earlier and the later side."""
        if self.later_proposes:
            return DeferredAcceptance(_lists(self.later, self.earlier, allowed), quota, offered).run()
        return DeferredAcceptance(_lists(self.earlier, self.later, allowed), offered, quota).run()


def stages_of(
    market: ChainMarket, strict: Sequence[StrictPairs], places_propose: Sequence[bool], first: int
) -> list[Stage]:
    """Put the links in order. `first` is the link to begin a three-sided market with."""
    stages: list[Stage] = []
    for (near, far), drawn, proposes in zip(market.ends, strict, places_propose, strict=True):
        students = End(near, len(market.sides[near]), drawn.pairs.student, np.arange(len(drawn.pairs)))
        places = End(far, len(market.sides[far]), drawn.pairs.place, drawn.by_supervisor)
        if market.kind != "chain" and far == first + 1:
            stages.insert(0, Stage(places, students, not proposes))
        else:
            stages.append(Stage(students, places, proposes))
    return stages


def open_capacities(market: ChainMarket) -> list[Ints]:
    return [side.capacity - side.count(market.pinned[:, k]) for k, side in enumerate(market.sides)]


def single_pass(market: ChainMarket, stages: Sequence[Stage]) -> Ints:
    """Return the complete matches of one round. A student seeks only partners who suit the first one."""
    return _complete(market, stages, _one_pass(market, stages, open_capacities(market)))


def greedy_rounds(market: ChainMarket, stages: Sequence[Stage]) -> Iterator[Ints]:
    """Yield the rounds of the paper's heuristic for incompatible pairs, which need not end stable."""
    quota = open_capacities(market)
    while True:
        matched = _one_pass(market, stages, quota)
        yield _complete(market, stages, matched)
        stranded = stages[0].later.count(matched[0]) - stages[1].earlier.count(matched[1])
        if not stranded.any():
            return
        quota[0] = quota[0] - stranded


def _one_pass(market: ChainMarket, stages: Sequence[Stage], quota: Sequence[Ints]) -> list[Ints]:
    offered = quota[stages[0].earlier.side]
    matched: list[Ints] = []
    for stage in stages:
        allowed = _compatible(market, stages[0], matched[0], stage) if matched else None
        matched.append(stage.match(offered, quota[stage.later.side], allowed))
        offered = stage.later.count(matched[-1])
    return matched


def phd_rounds(market: ChainMarket, stages: Sequence[Stage]) -> Iterator[Ints]:
    """Yield each round's complete matches, pins apart. The last are stable if no pair is incompatible.

    The first and the last round have the chosen proposers; those between are the resumed runs' own.
    """
    quota = open_capacities(market)
    offered: list[Ints] = [np.zeros(stage.earlier.size, dtype=np.int64) for stage in stages]
    runs = [
        DeferredAcceptance(_lists(stage.earlier, stage.later), seats, quota[stage.later.side])
        for stage, seats in zip(stages, offered, strict=True)
    ]
    # Seats beyond the length of a list change nothing, and a capacity may be huge.
    opening = np.minimum(quota[stages[0].earlier.side], stages[0].earlier.count(stages[0].earlier.order))
    first_round = True
    while True:
        matched, stranded = [], []
        arrived = opening
        for k, (stage, run) in enumerate(zip(stages, runs, strict=True)):
            # A withdrawn place keeps proposing: dropping it would undo the rejections that it caused.
            for person in _each((arrived - offered[k]).clip(min=0)):
                run.add_proposer_seat(person)
            offered[k] = np.maximum(offered[k], arrived)
            matched.append(run.run())
            stranded.append((arrived, stage.earlier.count(matched[k])))
            arrived = stage.later.count(matched[k])
        if all((came == went).all() for came, went in stranded[1:]):
            break
        yield single_pass(market, stages) if first_round else _complete(market, stages, matched)
        first_round = False
        for stage, run, (came, went) in zip(stages, runs, stranded[1:], strict=False):
            quota[stage.later.side] -= came - went
            for person in _each(came - went):
                run.remove_receiver_seat(person)
    matched = [
        stage.match(seats, quota[stage.later.side]) for stage, seats in zip(stages, offered, strict=True)
    ]
    yield _complete(market, stages, matched)


def _each(counts: Ints) -> list[int]:
    people: list[int] = np.repeat(np.arange(len(counts)), counts).tolist()
    return people


def _lists(proposers: End, receivers: End, allowed: Flags | None = None) -> ProposalLists:
    def build(pairs: Ints, by_proposer: Ints, by_receiver: Ints) -> ProposalLists:
        return ProposalLists.build(
            proposers.person[pairs],
            receivers.person[pairs],
            by_proposer,
            by_receiver,
            proposers=proposers.size,
            receivers=receivers.size,
        )

    if allowed is None:
        return build(np.arange(len(proposers.order)), proposers.order, receivers.order)
    kept, renumbered = np.flatnonzero(allowed), np.cumsum(allowed) - 1
    lists = build(kept, renumbered[proposers.among(kept)], renumbered[receivers.among(kept)])
    return replace(lists, pair_at=kept[lists.pair_at])


def _compatible(market: ChainMarket, first: Stage, matched: Ints, second: Stage) -> Flags | None:
    """Return which pairs of the second stage suit their student's partner from the first."""
    if not market.incompatible or not len(matched):
        return None
    partner = np.zeros(first.later.size, dtype=np.int64)
    partner[first.later.person[matched]] = first.earlier.person[matched]
    by_side = {first.earlier.side: partner[second.earlier.person], second.later.side: second.later.person}
    return ~market.incompatible.between(by_side[1], by_side[2])


def _complete(market: ChainMarket, stages: Sequence[Stage], matched: Sequence[Ints]) -> Ints:
    """Join the links' pairs into whole matches. Everyone puts their best partners on both sides together."""
    paths: dict[int, list[list[int]]] = {}
    for k, (stage, pairs) in enumerate(zip(stages, matched, strict=True)):
        onward = stage.earlier.among(pairs)
        extended = {}
        for pair, person in zip(onward.tolist(), stage.earlier.person[onward].tolist(), strict=True):
            if k == 0:
                extended[pair] = [person]
            elif paths.get(person):
                extended[pair] = paths[person].pop()
        paths = defaultdict(list)
        worst_first = stage.later.among(pairs)[::-1]
        for pair, person in zip(worst_first.tolist(), stage.later.person[worst_first].tolist(), strict=True):
            if pair in extended:
                paths[person].append([*extended[pair], person])
    rows = market.rows([path for ending in paths.values() for path in reversed(ending)])
    return rows[:, np.argsort([stages[0].earlier.side, *(stage.later.side for stage in stages)])]

"""The search for a largest stable matching where some advisors and co-advisors are incompatible."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, product

import numpy as np

from algorithms.lottery import StrictPairs, break_ties
from algorithms.market import Ints
from algorithms.market.chains import ChainMarket
from algorithms.market.incompatible import Incompatible
from algorithms.multi_sided.candidates import Candidates, candidates_of
from algorithms.multi_sided.model import Answer, TripleModel
from algorithms.multi_sided.pruning import pruned
from algorithms.multi_sided.repair import repairs
from algorithms.multi_sided.rounds import Stage, greedy_rounds, stages_of
from algorithms.pins import open_seats
from algorithms.request import Progress, Request, Status
from algorithms.sat import Watcher
from algorithms.verify.blocking_chains import blocking_chains
from algorithms.watch import Stopped, Watch
from algorithms.wording import counted, some

# In CP-SAT's deterministic time, of which a unit is a few seconds.
WORK_WITHOUT_A_LIMIT = 120.0
WORK_ON_EXTRAS = 3.0
# The steps of each heuristic, of which the first few are made even when there is no time.
GUESSES, LEAST_GUESSES = 100, 8
DRAWS = 64
# With up to this many acceptable pairs, every way of breaking the ties is searched too.
FEW_PAIRS = 300


@dataclass(frozen=True)
class Searched:
    rows: Ints  # Pins apart.
    status: Status
    bound: int | None
    notes: list[str]
    by_lottery: bool  # Whether the status and the bound hold only for one draw.


class Search:
    """Keeps the best matching seen: the one with the fewest blocking triples, and then the largest."""

    def __init__(
        self, market: ChainMarket, rules: Incompatible, strict: Sequence[StrictPairs], request: Request
    ) -> None:
        self._market, self._rules, self._strict, self._request = market, rules, strict, request
        self._watch = Watch(request, self._progress)
        self._must_stop = self._watch.must_stop
        self._step = "Looking for a stable matching"
        self._drawn = candidates_of(market, rules, strict, keep_ties=False)
        self._by_lottery = any(drawn.notes for drawn in strict)
        self._pins = len(market.pinned)
        self._bound = self._drawn.most
        self._rows = market.rows([])
        self._blocking, self._size = self._score(self._rows)

    @cached_property
    def _tied(self) -> Candidates:
        """The same candidates and positions, with the ranks that people gave."""
        return candidates_of(self._market, self._rules, self._strict, keep_ties=True)

    def run(self, stages: Sequence[Stage]) -> Searched:
        self._try(greedy_rounds(self._market, stages))
        self._vary()
        self._try(
            map(self._drawn.rows, repairs(self._drawn, self._drawn.held(self._rows), self._request.seed))
        )
        settled = fewest = False
        with suppress(Stopped):
            work = WORK_WITHOUT_A_LIMIT if self._request.time_limit is None else None
            settled = self._largest(self._drawn, work)
            if settled and self._by_lottery and self._drawn.pairs <= FEW_PAIRS:
                self._by_lottery = not self._largest(self._tied, WORK_ON_EXTRAS)
            if settled and self._blocking:
                fewest = self._least_blocked(work)
        if self._blocking and settled:
            return self._answer("impossible", None, self._on_impossible(fewest))
        bound = self._pins + max(self._bound, 0 if self._blocking else self._size)
        # A search of the ties that the clock cut short might end elsewhere on another machine.
        if settled and not (self._watch.stopped and self._by_lottery and self._drawn.pairs <= FEW_PAIRS):
            return self._answer("complete", self._pins + self._size, [])
        if self._blocking:
            note = (
                "The search ended before it found a stable matching or proved that there is none. "
                f"This one is the best found. {self._on_blocking()}"
            )
        else:
            note = (
                "The search ended before it proved this stable matching the largest. It is the best found: "
                f"it places {self._pins + self._size:,}, and no stable one places more than {bound:,}."
            )
        return self._answer("best-found", bound, [note])

    def _vary(self) -> None:
        """Repeat the heuristic with other proposers and, as long lists are full of ties, other draws."""
        market, strict = self._market, self._strict
        variants = list(product((0, 1), (False, True), (False, True)))
        for attempt in range(DRAWS if self._by_lottery else len(variants)):
            if not self._blocking or self._must_stop():
                return
            if self._by_lottery:
                seed = self._request.seed + attempt + 1
                strict = [break_ties(link, open_seats(link).pairs, seed) for link in market.links]
            first, *proposers = variants[attempt % len(variants)]
            self._try(greedy_rounds(market, stages_of(market, strict, proposers, first)))

    def _try(self, guesses: Iterable[Ints]) -> None:
        for count, rows in enumerate(islice(guesses, GUESSES), 1):
            self._offer(rows)
            if count >= LEAST_GUESSES and self._must_stop():
                break

    def _largest(self, candidates: Candidates, work: float | None) -> bool:
        """Seek the largest stable matching, and return whether the question is settled."""
        if not self._blocking and self._size == candidates.most:
            return True
        self._begin("Searching for the largest stable matching")
        if candidates is self._drawn:
            candidates = pruned(candidates, self._must_stop)
        self._bound = candidates.most
        triples = TripleModel(candidates, stable=True, must_stop=self._must_stop)
        triples.model.maximize(triples.size)
        answer = self._solve(triples, candidates, work, self._watch_size)
        if answer.bound is not None:
            self._bound = min(candidates.most, answer.bound)
        return answer.proved

    def _least_blocked(self, work: float | None) -> bool:
        """Seek the fewest blocking triples, ties intact, and return whether they are proved the fewest."""
        self._begin("Searching for the fewest blocking triples")
        triples = TripleModel(self._tied, stable=False, must_stop=self._must_stop)
        least = 0 if self._by_lottery else 1
        triples.model.add_linear_constraint(triples.blocking, least, self._blocking)
        triples.model.minimize(triples.blocking)
        if self._blocking > least:
            answer = self._solve(triples, self._tied, work, self._must_stop)
            if not answer.proved:
                return False
        self._by_lottery = not self._blocking
        if not self._must_stop():
            triples.model.add(triples.blocking <= self._blocking)
            triples.model.maximize(triples.size)
            self._solve(triples, self._tied, WORK_ON_EXTRAS, self._must_stop)
        return True

    def _score(self, rows: Ints) -> tuple[int, int]:
        return blocking_chains(self._market, np.vstack([self._market.pinned, rows]), limit=0).count, len(rows)

    def _offer(self, rows: Ints) -> None:
        blocking, size = self._score(rows)
        if (blocking, -size) < (self._blocking, -self._size):
            self._rows, self._blocking, self._size = rows, blocking, size

    def _solve(
        self, triples: TripleModel, candidates: Candidates, work: float | None, watcher: Watcher
    ) -> Answer:
        answer = triples.solve(candidates.held(self._rows), work, watcher)
        if answer.held is not None:
            self._offer(candidates.rows(answer.held))
        return answer

    def _begin(self, step: str) -> None:
        self._step = step
        if not self._watch.stopped:
            self._watch.report()
        if self._must_stop():
            raise Stopped

    def _watch_size(self, best: int | None, bound: int | None) -> bool:
        self._watch.report(self._progress(best, bound))
        return self._must_stop()

    def _progress(self, best: int | None = None, bound: int | None = None) -> Progress:
        """Return the size of the largest stable matching so far, and the limit on it."""
        sizes = [size for size in (best, None if self._blocking else self._size) if size is not None]
        limit = max([self._bound if bound is None else min(bound, self._bound), *sizes])
        return Progress(self._step, self._pins + max(sizes) if sizes else None, self._pins + limit)

    def _on_impossible(self, fewest: bool) -> list[str]:
        claim = (
            "This one keeps every rule and has the fewest blocking triples."
            if fewest
            else "This one keeps every rule and is the best found: the search for a better one ended early."
        )
        scope = " once ties are broken by this draw" if self._by_lottery else ""
        return [
            f"No stable matching exists{scope}, given the incompatible pairs. {claim} {self._on_blocking()}"
        ]

    def _on_blocking(self) -> str:
        """Name the blocking triples, and the students whom they would displace."""
        market = self._market
        rows = np.vstack([market.pinned, self._rows])
        blocking, matches = market.ids_of(blocking_chains(market, rows).rows), market.ids_of(rows)

        def named(student: str, advisor: str, coadvisor: str) -> str:
            rivals = [s for s, a, c in matches if s != student and (a == advisor or c == coadvisor)]
            now = f" (now supervising {', '.join(rivals)})" if rivals else ""
            return f"{student} with {advisor} and {coadvisor}{now}"

        listed = some((named(*triple) for triple in blocking), self._blocking)
        return f"It is blocked by {counted(self._blocking, 'triple')}: {listed}."

    def _answer(self, status: Status, bound: int | None, notes: list[str]) -> Searched:
        return Searched(self._rows, status, bound, notes, self._by_lottery)

"""Where a search by priorities stands: its best matching, and what is proved of it."""

from collections.abc import Sequence

from algorithms.market import Market, Matching
from algorithms.one_sided.objectives import Level, score
from algorithms.request import Progress


class Standing:
    """`ideal` is the best matching under looser rules, so that nothing allowed can score below it."""

    def __init__(self, market: Market, levels: Sequence[Level], ideal: Matching) -> None:
        self._market, self.levels = market, levels
        self._ideal = score(market, ideal, levels)
        self._pinned = score(market, market.pinned, levels)
        self.matching: Matching | None = None
        self.values: list[int] = []
        self.settled = 0
        """How many levels are proved."""
        self.floor: int | None = self._ideal[0]
        """A proved limit on the next level."""
        self.seen: int | None = None
        """The next level's value in a matching that the solver has not handed over yet."""
        self.infeasible = False

    @property
    def finished(self) -> bool:
        return self.settled == len(self.levels) or self.values == self._ideal

    @property
    def at_bound(self) -> bool:
        return self.matching is not None and self.values[self.settled] == self.floor

    @property
    def bound(self) -> int | None:
        """Return the proved limit on the first level, as people read it."""
        first = self.values[0] if self.settled else self.floor
        return None if first is None else first * self.levels[0].sign

    def offer(self, matching: Matching) -> None:
        """Keep an allowed matching, if it is as good as any so far."""
        values = score(self._market, matching, self.levels)
        if self.matching is None or values <= self.values:
            self.matching, self.values = matching, values

    def raise_floor(self, floor: int | None) -> None:
        if floor is not None and (self.floor is None or floor > self.floor):
            self.floor = floor

    def settle(self) -> None:
        self.settled = done = self.settled + 1
        self.floor = None
        if done < len(self.levels):
            if self.values[:done] == self._ideal[:done]:
                self.floor = self._ideal[done]
            elif self.levels[done].measure == "weights" and self.levels[done].sign > 0:
                self.floor = self._pinned[done]

    def progress(self) -> Progress:
        number = min(self.settled, len(self.levels) - 1)
        level = self.levels[number]
        known = [value for value in (self.seen, *self.values[number : number + 1]) if value is not None]
        best = min(known) * level.sign if known else None
        return Progress(level.step, best, None if self.floor is None else self.floor * level.sign)

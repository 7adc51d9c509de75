"""What `solve` returns, and its form as a document."""

from dataclasses import dataclass, field
from typing import Any

from algorithms.market.phases import PHASES
from algorithms.request import Round, Status


@dataclass(frozen=True)
class Result:
    """A matching and what is known of it. `stable` and `blocking` come from the checker."""

    method: str
    seed: int
    status: Status
    matches: list[list[str]]
    unmatched: list[str]
    size: int
    bound: int | None
    stable: bool
    blocking: list[list[str]]
    profile: list[int]
    notes: list[str]
    removed: list[str] = field(default_factory=list)
    optional: list[list[str]] = field(default_factory=list)
    leftovers: list[list[str]] = field(default_factory=list)
    rounds: list[Round] = field(default_factory=list)
    matchings: list[list[list[str]]] | None = None
    truncated: bool = False

    @property
    def count(self) -> int | None:
        """The number of `matchings`, which only the method `all` lists."""
        return None if self.matchings is None else len(self.matchings)

    def to_dict(self) -> dict[str, Any]:
        """Return the result document. Only a search has a `bound`, and only a selection `removed`."""
        return {
            "method": self.method,
            "seed": self.seed,
            "status": self.status,
            "matches": [list(match) for match in self.matches],
            "unmatched": list(self.unmatched),
            **({"removed": list(self.removed)} if self.method in PHASES else {}),
            **({"optional": [list(pair) for pair in self.optional]} if self.method == "interviews" else {}),
            **({"leftovers": [list(pair) for pair in self.leftovers]} if self.leftovers else {}),
            "size": self.size,
            **({} if self.bound is None else {"bound": self.bound}),
            "stable": self.stable,
            "blocking": [list(pair) for pair in self.blocking],
            "profile": list(self.profile),
            **({"rounds": [dict(vars(each)) for each in self.rounds]} if self.rounds else {}),
            **self._listed(),
            "notes": list(self.notes),
        }

    def _listed(self) -> dict[str, Any]:
        if self.matchings is None:
            return {}
        # The pairs stay shared between matchings: copies would take ten times the memory.
        matchings = [list(matching) for matching in self.matchings]
        return {"matchings": matchings, "count": self.count, "truncated": self.truncated}

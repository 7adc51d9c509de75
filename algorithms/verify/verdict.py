"""What the checker says of a matching."""

from dataclasses import dataclass, field
from typing import Any

from algorithms.verify.validity import Fault


@dataclass(frozen=True)
class Verdict:
    """Valid means no faults; stable means valid with no blocking pair. `unmet` affects neither."""

    valid: bool
    stable: bool
    blocking: list[list[str]]
    faults: list[Fault]
    unmet: list[Fault] = field(default_factory=list)
    """The pairs of `require` that are missing, and those of `avoid` that are there."""

    def to_dict(self) -> dict[str, Any]:
        return {
            "valid": self.valid,
            "stable": self.stable,
            "blocking": [list(pair) for pair in self.blocking],
            "faults": _plain(self.faults),
            **({"unmet": _plain(self.unmet)} if self.unmet else {}),
        }


def _plain(faults: list[Fault]) -> list[dict[str, Any]]:
    return [{"code": fault.code, "people": list(fault.people), "message": fault.message} for fault in faults]

"""What the checker says of a matching."""

from dataclasses import dataclass
from typing import Any

from algorithms.verify.validity import Fault


@dataclass(frozen=True)
class Verdict:
    """Valid means no faults; stable means valid with no blocking pair."""

    valid: bool
    stable: bool
    blocking: list[list[str]]
    faults: list[Fault]

    def to_dict(self) -> dict[str, Any]:
        return {
            "valid": self.valid,
            "stable": self.stable,
            "blocking": [list(pair) for pair in self.blocking],
            "faults": [
                {"code": fault.code, "people": list(fault.people), "message": fault.message}
                for fault in self.faults
            ],
        }

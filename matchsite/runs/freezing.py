"""Turns what a phase holds now into a market document."""

from dataclasses import dataclass
from typing import Any

from algorithms import Method, methods_for
from matchsite.programmes.models import Phase
from matchsite.programmes.snapshot import snapshot
from matchsite.tables.dataset import Unranked
from matchsite.tables.markets import to_market


@dataclass(frozen=True)
class Frozen:
    market: dict[str, Any]
    notes: list[str]


def methods_of(phase: Phase) -> tuple[Method, ...]:
    """The methods that suit a phase, its default first."""
    return methods_for(phase.programme.kind)


def freeze(phase: Phase) -> Frozen:
    return Frozen(*to_market(snapshot(phase), Unranked(phase.programme.unranked)))

"""A programme's people and preferences as plain data.

Tables, market documents and the database all convert to and from a `Dataset`, so that one
function builds every market, whichever door the data came through.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, TypeVar

Tiers = list[list[str]]
Pair = tuple[str, ...]
"""Two ids; a pin of a three-sided market has three."""


Member = TypeVar("Member")


def only_those(tiers: list[list[Member]], stays: Callable[[Member], bool]) -> list[list[Member]]:
    """A ranking with only those who stay, and no empty tier."""
    return [kept for tier in tiers if (kept := list(filter(stays, tier)))]


class Role(StrEnum):
    STUDENT = "student"
    ADVISOR = "advisor"
    COADVISOR = "coadvisor"
    EMPLOYER = "employer"
    EVALUATOR = "evaluator"
    LECTURER = "lecturer"
    PROJECT = "project"

    @property
    def plural(self) -> str:
        """The name of this role's table, and of its side in a market."""
        return f"{self.value}s"


def noun(role: str) -> str:
    """A role, or a market's side, as it is written in a sentence."""
    return role.replace("coadvisor", "co-advisor").replace("employer", "institution")


class Unranked(StrEnum):
    """What becomes of the applicants whom a supervisor left out of their ranking."""

    LAST = "last"
    REFUSED = "refused"


@dataclass(slots=True)
class Record:
    """One person or project.

    `values` holds only the known columns that the source had (name, email, capacity, minimum,
    target, closable, lecturer, ...), parsed. None is a blank cell: the default applies.
    """

    key: str
    values: dict[str, Any] = field(default_factory=dict)
    extra: dict[str, str] = field(default_factory=dict)
    origin: str = ""
    """Where it was read, for messages: "students.csv, row 4"."""


@dataclass(frozen=True, slots=True)
class Preference:
    """One person's ranking, best tier first.

    An exhaustive ranking (from a ratings grid or a market document) refuses everyone that it
    leaves out, whatever the `Unranked` setting, so an empty one accepts nobody. A supervisor
    whose ranking is absent, or empty and not exhaustive, is indifferent.
    """

    tiers: Tiers
    exhaustive: bool = False


@dataclass(slots=True)
class Dataset:
    kind: str
    records: dict[Role, dict[str, Record]] = field(default_factory=dict)
    """By role, then by id, in input order."""
    rankings: dict[tuple[Role, Role], dict[str, Preference]] = field(default_factory=dict)
    """By (who ranks, who is ranked), then by the id of the one who ranks."""
    conflicts: list[Pair] | None = None
    """None where the source says nothing on the matter; an import then keeps what is stored."""
    pinned: list[Pair] | None = None
    notes: list[str] = field(default_factory=list)
    scores: dict[str, dict[str, int]] = field(default_factory=dict)
    """A selection's scores, by advisor, then by student. An import updates them pair by pair."""
    rules: dict[str, int] | None = None
    """The numbers of a selection's rules that are overridden. None where the source says nothing."""
    incompatible: list[Pair] | None = None
    """Advisor and co-advisor who may not share a student. None, as above, where the source says nothing."""
    endorsed: dict[str, list[str]] = field(default_factory=dict)
    """By student, the employers at which their home employer would like to see them."""
    settings: dict[str, Any] = field(default_factory=dict)
    """Those of a market's `different_countries` and `weight` that the source gives."""
    options: dict[str, str] = field(default_factory=dict)
    """The other rows of a table of settings, such as `unranked` and `grade_column`, as written."""

"""A dataset while its tables are being read, with everything found wrong so far."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from matchsite.tables.cells import CellError
from matchsite.tables.dataset import Dataset, Pair, Preference, Record, Role
from matchsite.tables.problems import Problem, did_you_mean, quoted
from matchsite.tables.specs import Kind

T = TypeVar("T")

# Each suggestion searches a whole side, so a wholly wrong file gets only its first few.
_MOST_SUGGESTIONS = 200


class Place(NamedTuple):
    file: str
    row: int

    def __str__(self) -> str:
        return f"{self.file}, row {self.row}"


@dataclass
class Draft:
    kind: Kind
    known: Dataset
    dataset: Dataset
    problems: list[Problem] = field(default_factory=list)
    listed: set[Role] = field(default_factory=set)
    """Roles whose own table has been read: no other table can add to them."""
    unreadable: set[Role] = field(default_factory=set)
    """Roles defined by a table that could not be read: references to them cannot be judged."""
    misread: set[tuple[Role, str]] = field(default_factory=set)
    """Records with a bad cell: nothing more is concluded from their numbers."""
    places: dict[tuple[Role, str], Place] = field(default_factory=dict)
    pairs: dict[str, dict[Pair, Place]] = field(default_factory=dict)
    numbered_headings: list[tuple[Role, str, Place]] = field(default_factory=list)
    """Bare numbers taken as the headings of choices, with the role that is chosen."""
    endorsed_at: dict[str, Place] = field(default_factory=dict)
    _ranked_at: dict[tuple[Role, Role, str], Place] = field(default_factory=dict)
    _mentions: list[tuple[Role, str, Place]] = field(default_factory=list)

    def report(self, place: Place, cause: str) -> None:
        self.problems.append(Problem(place.file, place.row, cause))

    def note(self, file: str, text: str) -> None:
        self.dataset.notes.append(f"{file}: {text}")

    def parse(self, parser: Callable[[str], T], text: str, what: str, place: Place) -> T | None:
        try:
            return parser(text)
        except CellError as error:
            self.report(place, f"{what} {error}")
            return None

    def is_stored(self, role: Role, key: str) -> bool:
        return key in self.known.records.get(role, {})

    def exists(self, role: Role, key: str) -> bool:
        return key in self.dataset.records.get(role, {}) or self.is_stored(role, key)

    def ids(self, role: Role) -> list[str]:
        return list(self.dataset.records.get(role, {}) | self.known.records.get(role, {}))

    def value(self, role: Role, key: str, column: str) -> Any:
        """A column's value once the files are laid over what is stored."""
        for source in (self.dataset, self.known):
            record = source.records.get(role, {}).get(key)
            if record and column in record.values:
                return record.values[column]
        return None

    def record(self, role: Role, key: str, place: Place) -> Record:
        """The record of someone who has a row at `place`."""
        if role in self.listed and not self.exists(role, key):
            self.mention(role, key, place)
            return Record(key)
        records = self.dataset.records.setdefault(role, {})
        if key not in records:
            records[key] = Record(key, origin=str(place))
            self.places[role, key] = place
        return records[key]

    def mention(self, role: Role, key: str, place: Place) -> None:
        """Require that someone exists, by the time that all tables are read."""
        if not self.exists(role, key):
            self._mentions.append((role, key, place))

    def prefer(self, role: Role, ranked: Role, key: str, preference: Preference, place: Place) -> None:
        if self.kind.ticks:
            ticked = [other for tier in preference.tiers for other in tier]
            preference = Preference([ticked] if ticked else [], exhaustive=True)
        rankings = self.dataset.rankings.setdefault((role, ranked), {})
        if not preference.tiers:
            if rankings.get(key, Preference([])) == Preference([]):
                rankings[key] = preference
        elif first := self._ranked_at.get((role, ranked, key)):
            self.report(place, f"{role} {quoted(key)} already has preferences in {first}")
        else:
            rankings[key] = preference
            self._ranked_at[role, ranked, key] = place

    def endorse(self, student: str, employers: list[str], place: Place) -> None:
        if not employers:
            self.dataset.endorsed.setdefault(student, [])
        elif first := self.endorsed_at.get(student):
            self.report(place, f"student {quoted(student)} already has endorsements in {first}")
        else:
            self.dataset.endorsed[student] = employers
            self.endorsed_at[student] = place

    def report_unknown_ids(self) -> None:
        ids = {side.role: self.ids(side.role) for side in self.kind.sides}
        hints: dict[tuple[Role, str], str] = {}
        settled = set(self.unreadable)
        for role, key, place in self._mentions:
            if role in settled or self.exists(role, key):
                continue
            if not ids[role] and role not in self.listed:
                self.report(place, f"unknown {role} {quoted(key)}: the table of {role.plural} is missing")
                settled.add(role)
                continue
            if (role, key) not in hints and len(hints) < _MOST_SUGGESTIONS:
                hints[role, key] = did_you_mean(key, ids[role])
            self.report(place, f"unknown {role} {quoted(key)}{hints.get((role, key), '')}")

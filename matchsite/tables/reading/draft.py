"""A dataset while its tables are being read, with everything found wrong so far."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from matchsite.tables.cells import MAX_ID, CellError, parse_id
from matchsite.tables.dataset import Dataset, Pair, Preference, Record, Role
from matchsite.tables.problems import Problem, did_you_mean, quoted, some
from matchsite.tables.reading.directory import Directory
from matchsite.tables.schema.specs import Kind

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
    skip_unknown: bool = False
    everyone: Directory | None = None
    """On a second reading, all whom the first one met."""
    directory: Directory = field(default_factory=Directory)
    """All who have been met so far."""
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
    """Headings such as "1" or "Project 1" taken as those of choices, with the role that is chosen."""
    repeats: dict[str, list[str]] = field(default_factory=dict)
    """By file, each choice that a ranking repeats, with its row."""
    endorsed_at: dict[str, Place] = field(default_factory=dict)
    _ranked_at: dict[tuple[Role, Role, str], Place] = field(default_factory=dict)
    _mentions: list[tuple[Role, str, Place, bool]] = field(default_factory=list)
    _taken_for: set[tuple[Role, str, tuple[str, ...]]] = field(default_factory=set)
    """References that were no id when they were read, with whom they were taken to mean."""

    def __post_init__(self) -> None:
        for role, records in self.known.records.items():
            for key in records:
                self.enter(role, key)

    def enter(self, role: Role, key: str) -> None:
        """Let references find someone by their present name and address."""
        self.directory.add(role, key, self.value(role, key, "name"), self.value(role, key, "email"))

    def identify(self, role: Role, text: str, place: Place) -> str | None:
        """The id that `text` means, or itself if it means nobody. None if it could mean several."""
        if self.exists(role, text):
            return text
        found = (self.everyone or self.directory).find(role, text)
        if len(found) > 1:
            self.report(place, f"{role} {quoted(text)} could be any of {some(found)}; give the id")
        self._taken_for.add((role, text, tuple(found or [text])))
        return None if len(found) > 1 else found[0] if found else text

    def refer(self, role: Role, text: str, what: str, place: Place, *, choice: bool = False) -> str | None:
        """The id of someone who must exist. None after a problem, or if an unknown `choice` is skipped."""
        # A title may be longer than an id, and may be wrapped.
        is_no_id = len(text) > MAX_ID or not text.isprintable()
        found = (self.everyone or self.directory).find(role, text) if is_no_id else []
        written = text if found else self.parse(parse_id, text, what, place)
        key = None if written is None else self.identify(role, written, place)
        if key is None or self.exists(role, key):
            return key
        if choice and self.skip_unknown and self.everyone and self.everyone.lacks(role, key):
            self.note(str(place), f"the unknown {role} {quoted(key)} was skipped.")
            return None
        self._mentions.append((role, key, place, choice))
        return key

    def needs_second_reading(self) -> bool:
        """Whether knowing everyone from the start would change anything."""
        if self.skip_unknown and any(problem.skippable for problem in self.problems):
            return True
        return any(
            tuple(self.directory.find(role, text) or [text]) != keys for role, text, keys in self._taken_for
        )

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
            self.enter(role, key)
        return records[key]

    def mention(self, role: Role, key: str, place: Place) -> None:
        """Require that someone exists, by the time that all tables are read."""
        if not self.exists(role, key):
            self._mentions.append((role, key, place, False))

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
        for role, key, place, choice in self._mentions:
            if role in settled or self.exists(role, key):
                continue
            if not ids[role] and role not in self.listed:
                self.report(place, f"unknown {role} {quoted(key)}: the table of {role.plural} is missing")
                settled.add(role)
                continue
            if (role, key) not in hints and len(hints) < _MOST_SUGGESTIONS:
                names = (self.value(role, each, label) for each in ids[role] for label in ("name", "email"))
                hints[role, key] = self._other_id(role, key) or did_you_mean(
                    key, [*ids[role], *filter(None, names)]
                )
            cause = f"unknown {role} {quoted(key)}{hints.get((role, key), '')}"
            self.problems.append(Problem(place.file, place.row, cause, skippable=choice))

    def _other_id(self, role: Role, key: str) -> str:
        """For tables that call people by a user name, say, while their own table has a number as id."""
        for record in self.dataset.records.get(role, {}).values():
            for heading, cell in record.extra.items():
                if cell == key:
                    where = f"the column {quoted(heading)} of the {role.plural}"
                    return f"; that is in {where}: should it be their id?"
        return ""

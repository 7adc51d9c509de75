"""The Glasgow text formats: a line of counts, then a line for each student, place and lecturer."""

import re
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple

from matchsite.tables.cells import MAX_NUMBER
from matchsite.tables.dataset import Dataset, Role, Tiers
from matchsite.tables.markets import from_market
from matchsite.tables.problems import Problem, TableError, quoted
from matchsite.tables.sheets.decoding import opening, read_lines

__all__ = ["Dialect", "looks_like_glasgow", "read_glasgow"]

_TOKEN = re.compile(r"[():]|[^\s():]+")
_NUMBERS_ONLY = re.compile(r"[0-9\s():]+")


class Dialect(StrEnum):
    """Which numbers stand between a supervisor's id and their ranking."""

    MINIMUMS = "minimums"
    CAPACITIES = "capacities"
    MARRIAGE = "marriage"


_MARRIAGE: dict[Dialect, dict[Role, tuple[str, ...]]] = {Dialect.MARRIAGE: {Role.ADVISOR: ()}}
# By the number of counts, the fields that follow the id on each side's lines. Students have none.
FIELDS: dict[int, dict[Dialect, dict[Role, tuple[str, ...]]]] = {
    1: _MARRIAGE,
    2: {
        Dialect.MINIMUMS: {Role.ADVISOR: ("minimum", "capacity")},
        Dialect.CAPACITIES: {Role.ADVISOR: ("capacity",)},
        **_MARRIAGE,
    },
    3: {
        Dialect.MINIMUMS: {
            Role.PROJECT: ("minimum", "capacity", "lecturer"),
            Role.LECTURER: ("minimum", "target", "capacity"),
        },
        Dialect.CAPACITIES: {Role.PROJECT: ("capacity", "lecturer"), Role.LECTURER: ("capacity",)},
    },
}


class _Line(NamedTuple):
    number: int
    tiers: Tiers
    """Every number on the line, from the id on; those in one pair of brackets are together."""
    plain: int
    """How many numbers come before the first bracket."""
    colons: list[int]
    """For each colon, how many tiers come before it."""


_Sides = dict[Role, dict[str, _Line]]


@dataclass(slots=True)
class _Reading:
    """The file as one dialect has it."""

    dialect: Dialect
    market: dict[str, Any]
    misfits: list[tuple[int, str]] = field(default_factory=list)
    """The lines that lack the dialect's shape."""
    faults: list[tuple[int, str]] = field(default_factory=list)
    unreturned: int = 0
    """Listings that are not mutual, among the supervisors who rank anybody."""
    ranked: bool = False

    @property
    def doubts(self) -> tuple[int, int]:
        return len(self.misfits), len(self.faults) + self.unreturned


def looks_like_glasgow(content: bytes) -> bool:
    return re.match(rb"[0-9]+([ \t]+[0-9]+)*[ \t]*([\r\n]|$)", opening(content)) is not None


def read_glasgow(
    filename: str, content: bytes, *, dialect: Dialect | None = None, closable: bool = False
) -> Dataset:
    """Read a two-sided or project market. With `closable`, any place may stay empty. Raises `TableError`."""
    lines = read_lines(filename, content)
    counts = _counts(filename, lines)
    layouts = FIELDS[len(counts)]
    if dialect is not None and dialect not in layouts:
        cause = f"with {len(counts)} count{'s' * (len(counts) > 1)}, the dialect cannot be {dialect}"
        raise _error(filename, [(lines[0][0], cause)])
    roles = [Role.STUDENT, *next(iter(layouts.values()))]
    sizes = dict(zip(roles, counts * 2 if len(counts) == 1 else counts, strict=True))
    sides = _sides(filename, lines, sizes)
    readings = [_read_as(each, layouts[each], sides) for each in layouts if dialect in (None, each)]
    reading = _chosen(filename, readings, layouts)
    dataset = from_market(reading.market)
    for role, records in dataset.records.items():
        for key, record in records.items():
            record.origin = f"{filename}, line {sides[role][key].number}"
            if closable and role is roles[1]:
                record.values["closable"] = True
    if sum(not each.misfits for each in readings) > 1:
        shape = _shape(roles[-1], layouts[reading.dialect][roles[-1]])
        dataset.notes.append(f"{filename}: only {shape} fits the lines of the {roles[-1].plural}.")
    rest = lines[1 + sum(sizes.values()) :]
    if rest and _NUMBERS_ONLY.fullmatch(rest[0][1]):
        dataset.notes.append(f"{filename}: line {rest[0][0]} and any after it lie beyond the counts, unread.")
    return dataset


def _error(filename: str, problems: list[tuple[int, str]]) -> TableError:
    return TableError(Problem(filename, number, cause, "line") for number, cause in sorted(problems))


def _number(token: str) -> str:
    if not (token.isascii() and token.isdigit()):
        raise ValueError(f"{quoted(token)} is not a whole number from 0 up")
    digits = token.lstrip("0") or "0"
    if len(digits) > 18:
        raise ValueError(f"{quoted(token)} has more than 18 digits")
    return digits


def _counts(filename: str, lines: list[tuple[int, str]]) -> list[int]:
    if not lines:
        raise TableError([Problem(filename, None, "the file is empty")])
    number, text = lines[0]
    try:
        counts = [int(_number(token)) for token in text.split()]
    except ValueError as error:
        raise _error(filename, [(number, f"the first line must hold the counts, but {error}")]) from None
    if len(counts) not in FIELDS:
        raise _error(filename, [(number, f"there are {len(counts)} counts; expected one, two or three")])
    return counts


def _parsed(number: int, text: str) -> _Line:
    tiers: Tiers = []
    colons: list[int] = []
    plain, in_tie = None, False
    for token in _TOKEN.findall(text):
        if token not in "():":
            if in_tie:
                tiers[-1].append(_number(token))
            else:
                tiers.append([_number(token)])
        elif in_tie != (token == ")"):
            raise ValueError(f'"{token}" is inside a tie' if in_tie else '")" closes no tie')
        elif token == ":":
            colons.append(len(tiers))
        elif token == "(":
            plain, in_tie = len(tiers) if plain is None else plain, True
            tiers.append([])
        elif tiers[-1]:
            in_tie = False
        else:
            raise ValueError("a tie is empty")
    if in_tie:
        raise ValueError('"(" opens a tie that is never closed')
    if not tiers or plain == 0 or 0 in colons:
        raise ValueError("the line does not start with an id")
    return _Line(number, tiers, len(tiers) if plain is None else plain, colons)


def _sides(filename: str, lines: list[tuple[int, str]], sizes: dict[Role, int]) -> _Sides:
    """The counted lines, by side and written id."""
    if (found := len(lines) - 1) < (wanted := sum(sizes.values())):
        cause = f"the counts call for {wanted:,} more lines, but the file has {found:,}"
        raise _error(filename, [(lines[0][0], cause)])
    sides: _Sides = {role: {} for role in sizes}
    problems, start = [], 1
    for role, size in sizes.items():
        for number, text in lines[start : start + size]:
            try:
                line = _parsed(number, text)
            except ValueError as error:
                problems.append((number, f"by the counts this is a line of the {role.plural}, but {error}"))
                continue
            key = line.tiers[0][0]
            if (first := sides[role].setdefault(key, line)) is not line:
                problems.append(
                    (number, f"{role} {key} already has line {first.number}; check the counts too")
                )
        start += size
    if problems:
        raise _error(filename, problems)
    return sides


def _shape(role: Role, names: tuple[str, ...]) -> str:
    return quoted(": ".join(["id", *names, *([] if role is Role.PROJECT else ["ranking"])]))


def _fits(line: _Line, role: Role, head: int) -> bool:
    """Whether the line can start with `head` single numbers. Colons beyond the id's must mark them all."""
    if line.plain < head or (role is Role.PROJECT and len(line.tiers) > head):
        return False
    marks = list(range(1, head + 1))
    return line.colons in ([], [1], [head], marks) or (len(line.tiers) == head and line.colons == marks[:-1])


def _read_as(dialect: Dialect, layout: dict[Role, tuple[str, ...]], sides: _Sides) -> _Reading:
    place, supervisor = next(iter(layout)), list(layout)[-1]
    reading = _Reading(dialect, {"kind": "projects" if place is Role.PROJECT else "two-sided"})
    for role, lines in sides.items():
        names = layout.get(role, ())
        ranked = place if role is Role.STUDENT else Role.STUDENT
        entries = reading.market[role.plural] = {}
        for key, line in lines.items():
            if not _fits(line, role, 1 + len(names)):
                reading.misfits.append((line.number, f"expected {_shape(role, names)} for {role} {key}"))
                continue
            entry: dict[str, Any] = {
                name: text if name == "lecturer" else int(text)
                for name, (text,) in zip(names, line.tiers[1:], strict=False)
            }
            if (ranking := line.tiers[1 + len(names) :]) or role is Role.STUDENT:
                entry["ranking"] = ranking
            entries[key] = entry
            reading.faults += [
                (line.number, f"{role} {key} {cause}") for cause in _faults(entry, ranked, sides)
            ]
    owners = {key: entry.get("lecturer", key) for key, entry in reading.market[place.plural].items()}
    listed = {(student, key) for key, student in _listings(reading.market[supervisor.plural])}
    applied = {(student, owners.get(key)) for student, key in _listings(reading.market["students"])}
    rankers = {key for _, key in listed}
    reading.unreturned = len(listed ^ {pair for pair in applied if pair[1] in rankers})
    reading.ranked = bool(rankers)
    return reading


def _listings(entries: dict[str, dict[str, Any]]) -> list[tuple[str, str]]:
    return [(key, other) for key, e in entries.items() for tier in e.get("ranking", ()) for other in tier]


def _faults(entry: dict[str, Any], ranked: Role, sides: _Sides) -> list[str]:
    causes = []
    if "lecturer" in entry and entry["lecturer"] not in sides[Role.LECTURER]:
        causes.append(f"belongs to lecturer {entry['lecturer']}, who has no line")
    if entry.get("capacity", 0) > MAX_NUMBER:
        causes.append(f"has a capacity of more than {MAX_NUMBER:,}")
    for name in ("minimum", "target"):
        if entry.get(name, 0) > entry.get("capacity", 1):
            causes.append(f"has a {name} of {entry[name]}, more than the capacity, {entry['capacity']}")
    seen = set()
    for other in (other for tier in entry.get("ranking", ()) for other in tier):
        if other in seen:
            causes.append(f"lists {ranked} {other} more than once")
        elif other not in sides[ranked]:
            causes.append(f"lists {ranked} {other}, but no line has that id")
        seen.add(other)
    return list(dict.fromkeys(causes))


def _chosen(
    filename: str, readings: list[_Reading], layouts: dict[Dialect, dict[Role, tuple[str, ...]]]
) -> _Reading:
    """The one reading that the file supports.

    Without colons, a capacity looks like a first choice. Taking one for the other adds or drops a
    listing on every line, so a reading in which all listings are mutual rules out the rest.
    """
    sound = [reading for reading in readings if not reading.misfits and not reading.faults]
    if len(sound) > 1:
        mutual = [reading for reading in sound if not reading.unreturned]
        if len(mutual) == 1 and mutual[0].ranked:
            return mutual[0]
        role = list(layouts[sound[0].dialect])[-1]
        ways = " or ".join(f"{_shape(role, layouts[r.dialect][role])} (--dialect {r.dialect})" for r in sound)
        cause = f"the lines of the {role.plural} could be {ways}; say which"
        raise TableError([Problem(filename, None, cause)])
    # A slip in one dialect can leave a file that is sound, but far from mutual, in another.
    best = min(readings, key=lambda reading: (reading.doubts, not reading.faults))
    if best.misfits or best.faults:
        error = _error(filename, best.misfits + best.faults)
        if sum(not reading.misfits for reading in readings) > 1:
            cause = f"the dialect {best.dialect} fits best; if it is another, say so with --dialect"
            raise TableError([*error.problems, Problem(filename, None, cause)])
        raise error
    return best

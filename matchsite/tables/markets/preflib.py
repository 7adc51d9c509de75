"""PrefLib's files of orders and categories. Voters are students, and alternatives are places."""

import re
from pathlib import PurePath
from typing import Any, NoReturn

from matchsite.tables.cells import CellError, parse_count, parse_id, parse_name
from matchsite.tables.dataset import Dataset, Role, Tiers
from matchsite.tables.markets import from_market
from matchsite.tables.problems import Problem, TableError, quoted, some
from matchsite.tables.sheets.decoding import MAX_CELLS, opening, read_lines, read_sheet

__all__ = ["looks_like_preflib", "read_preflib"]

_TYPES = ("soc", "soi", "toc", "toi", "cat")
_MOST_PEOPLE = 1_000_000
_ID = r"\s*[0-9]{1,9}\s*"
_TIER = re.compile(rf"{_ID}|\s*\{{({_ID}(,{_ID})*|\s*)\}}\s*")
_VOTE = re.compile(r"([0-9]{1,9})\s*:(.*)")
_NAME = re.compile(r"ALTERNATIVE NAME ([0-9]{1,9})")


def looks_like_preflib(filename: str, content: bytes) -> bool:
    declared = re.search(rb"(^|[\r\n])#\s*DATA TYPE\s*:", opening(content))
    return PurePath(filename).suffix.lower()[1:] in _TYPES or declared is not None


class _Header:
    """The lines "# KEY: value"."""

    def __init__(self, filename: str, lines: list[tuple[int, str]]) -> None:
        self.filename = filename
        self.entries: dict[str, tuple[int, str]] = {}
        for number, text in lines:
            if text.startswith("#") and ":" in text:
                written, _, value = text[1:].partition(":")
                key = " ".join(written.upper().split())
                if _NAME.fullmatch(key) and key in self.entries:
                    self.refuse(key, f"is given again in line {number}")
                self.entries.setdefault(key, (number, value.strip()))

    def text(self, key: str) -> str:
        return self.entries[key][1] if key in self.entries else ""

    def count(self, key: str) -> int:
        if key not in self.entries:
            self.refuse(key, "is missing; only PrefLib's current format, with such a header, is read")
        try:
            count = parse_count(self.text(key))
        except CellError as error:
            self.refuse(key, str(error))
        if count > _MOST_PEOPLE:
            self.refuse(key, f"is more than {_MOST_PEOPLE:,}")
        return count

    def refuse(self, key: str, cause: str) -> NoReturn:
        number = self.entries[key][0] if key in self.entries else None
        raise TableError([Problem(self.filename, number, f'"# {key}" {cause}', "line")])


def read_preflib(
    filename: str,
    content: bytes,
    supervisors: tuple[str, bytes] | None = None,
    *,
    capacity: int | None = None,
    categories: int | None = None,
) -> Dataset:
    """Read a two-sided market or, given the name and content of a .dat of `supervisors`, a project market.

    Each place has `capacity` seats, or one. Of a .cat file's categories the first `categories` are
    acceptable, or all. Raises `TableError`.
    """
    lines = read_lines(filename, content)
    header = _Header(filename, lines)
    form = header.text("DATA TYPE").lower() or PurePath(filename).suffix.lower()[1:]
    if form not in _TYPES:
        header.refuse("DATA TYPE", f"is {quoted(form)}, and only {', '.join(_TYPES)} are read")
    if categories is not None and form != "cat":
        header.refuse("DATA TYPE", f"is {form}, which has no categories to choose from")
    names = _alternatives(header)
    places: dict[str, dict[str, Any]] = {
        key: {"capacity": 1 if capacity is None else capacity} for key in names
    }
    rankings = _rankings(header, lines, form, names, categories)
    market: dict[str, Any] = {"students": {str(n): {"ranking": r} for n, r in enumerate(rankings, start=1)}}
    if supervisors:
        market |= {"kind": "projects", "projects": places, "lecturers": _lecturers(*supervisors, places)}
    else:
        market |= {"kind": "two-sided", "advisors": places}
    dataset = from_market(market)
    for key, record in dataset.records[Role.PROJECT if supervisors else Role.ADVISOR].items():
        if names[key]:
            record.values["name"] = names[key]
    if supervisors:
        dataset.notes.append(f"The lecturers and their capacities are those of {supervisors[0]}.")
    elif ".dat" in header.text("RELATED FILES"):
        dataset.notes.append(f"{filename} mentions a .dat file, which is not beside it and was not read.")
    if capacity is None and not supervisors:
        dataset.notes.append(
            f"{filename} gives no capacities, so each alternative has one seat; see --capacity."
        )
    if form == "cat" and categories is None:
        dataset.notes.append(f"Every category of {filename} is acceptable, the last too; see --categories.")
    return dataset


def _alternatives(header: _Header) -> dict[str, str]:
    """Their names, by their numbers."""
    count = header.count("NUMBER ALTERNATIVES")
    names = {}
    for key in header.entries:
        if found := _NAME.fullmatch(key):
            try:
                names[str(int(found[1]))] = parse_name(header.text(key))
            except CellError as error:
                header.refuse(key, str(error))
    if names and len(names) != count:
        header.refuse("NUMBER ALTERNATIVES", f"is {count:,}, but {len(names):,} are named")
    return names or {str(number): "" for number in range(1, count + 1)}


def _tiers(text: str) -> Tiers:
    """An empty category stays, as an empty tier."""
    tiers, position = [], 0
    while text.strip() and position <= len(text):
        found = _TIER.match(text, position)
        if not found or text[found.end() : found.end() + 1] not in ("", ","):
            raise CellError(f"expected numbers such as 3,{{1,4}},2 at {quoted(text[position:].strip())}")
        tiers.append([str(int(number)) for number in re.findall("[0-9]+", found[0])])
        position = found.end() + 1
    return tiers


def _check_order(tiers: Tiers, form: str, names: dict[str, str]) -> None:
    seen = set()
    for key in (key for tier in tiers for key in tier):
        if key not in names:
            raise CellError(f"the header has no alternative {key}")
        if key in seen:
            raise CellError(f"alternative {key} is listed more than once")
        seen.add(key)
    if form in ("soc", "soi") and any(len(tier) > 1 for tier in tiers):
        raise CellError(f"there is a tie, which the type {form} does not allow")
    if form in ("soc", "toc") and len(seen) < len(names):
        raise CellError(f"{len(seen):,} of {len(names):,} alternatives are listed; the type {form} needs all")


def _rankings(
    header: _Header, lines: list[tuple[int, str]], form: str, names: dict[str, str], categories: int | None
) -> list[Tiers]:
    """One for each voter: a line stands for as many as its first number says."""
    expected = header.count("NUMBER VOTERS")
    width = header.count("NUMBER CATEGORIES") if form == "cat" else None
    votes, problems = [], []
    for number, text in lines:
        if text.startswith("#"):
            continue
        try:
            if not (vote := _VOTE.fullmatch(text)):
                raise CellError(f"expected a number of voters, a colon and their order, not {quoted(text)}")
            tiers = _tiers(vote[2])
            _check_order(tiers, form, names)
            if width not in (None, len(tiers)):
                raise CellError(f"the header has {width} categories, and this line {len(tiers)}")
            votes.append((int(vote[1]), [tier for tier in tiers[:categories] if tier]))
        except CellError as error:
            problems.append(Problem(header.filename, number, str(error), "line"))
    if problems:
        raise TableError(problems)
    if (found := sum(voters for voters, _ in votes)) != expected:
        header.refuse("NUMBER VOTERS", f"is {expected:,}, but the lines add up to {found:,}")
    if sum(voters * sum(map(len, tiers)) for voters, tiers in votes) > MAX_CELLS:
        header.refuse("NUMBER VOTERS", f"makes more than {MAX_CELLS:,} listings in all")
    return [tiers for voters, tiers in votes for _ in range(voters)]


def _lecturers(
    filename: str, content: bytes, projects: dict[str, dict[str, Any]]
) -> dict[str, dict[str, int]]:
    """Read the supervisors, and enter each in their `projects`. Project k here is alternative k + 1."""
    sheet = read_sheet(filename, content)
    columns = [sheet.find([name]) for name in ("supervisor", "capacity", "projects")]
    if None in columns:
        sheet.refuse('expected the columns "Supervisor", "Capacity" and "Projects"')
    lecturers: dict[str, dict[str, int]] = {}
    problems = []
    for number, cells in sheet.rows:
        name, seats, offered = (cells[column] for column in columns if column is not None)
        what = "the supervisor"
        try:
            if (key := parse_id(name)) in lecturers:
                raise CellError(f"{quoted(key)} has an earlier line")
            what = "the capacity"
            lecturers[key] = {"capacity": parse_count(seats)}
            what = "project"
            for text in offered.split():
                project = projects.get(str(parse_count(text) + 1))
                if project is None:
                    raise CellError(f"{text} is not among the alternatives, counted from 0")
                if project.setdefault("lecturer", key) != key:
                    raise CellError(f"{text} already belongs to {quoted(project['lecturer'])}")
        except CellError as error:
            problems.append(Problem(filename, number, f"{what} {error}", "line"))
    orphans = [str(int(key) - 1) for key, project in projects.items() if "lecturer" not in project]
    if orphans and not problems:
        problems.append(Problem(filename, None, f"these projects have no supervisor: {some(orphans)}"))
    if problems:
        raise TableError(problems)
    return lecturers

"""What each column of a sheet means: as its owner says, or else as its heading does."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from matchsite.tables.cells import is_number
from matchsite.tables.columns import CAPACITY, ENDORSED
from matchsite.tables.dataset import Role
from matchsite.tables.decoding import Row, Sheet, plain_heading
from matchsite.tables.files import Question, TableFile, ask
from matchsite.tables.headings import (
    FIRST_NAME_HEADINGS,
    LAST_NAME_HEADINGS,
    ONE_CELL_HEADINGS,
    RANK_HEADINGS,
    TIME_HEADINGS,
    choice_number,
    naming,
    option_in,
    spellings,
    stated_rank,
    unused_name,
)
from matchsite.tables.problems import quoted
from matchsite.tables.specs import Form, Kind, Side, TableSpec

EXTRA, IGNORE, OPTION = "extra", "ignore", "option"
NUMBERED = re.compile(r"choice ([1-9][0-9]{0,6})")
BEST = {"lowest": "The lowest: 1 is the first choice", "highest": "The highest: more is better"}
_PER_PERSON = (Form.RECORDS, Form.RANKINGS)
_QUIZ_COLUMN = re.compile(r"(question id|question|possible points|auto score|manual score) [0-9]+")
_CAPACITY_HINT = re.compile(
    r"capacit|\b(max|maximum|workload|quota|seats|places)\b|(number|no\.?) of students"
)
_LABELS = {
    "id": "Id",
    "email": "E-mail address",
    "about": "Description or statement",
    "fields": "Research fields or keywords",
    "status": "Participation",
    "choices": "All choices, with semicolons between them",
    "choice": "The choice (a row per choice)",
    "rank": "Its rank (a row per choice)",
    "others": "Whether all others are refused",
    "timestamp": "Time of submission",
    OPTION: "Ranks given to the option in the heading",
    EXTRA: "Keep as an extra column",
    IGNORE: "Ignore",
}


@dataclass
class Mapping:
    """A sheet with a meaning for each column. Working it out refuses nothing; reading it may."""

    file: TableFile
    sheet: Sheet
    headings: list[str]
    """As written, but unique."""
    offered: dict[str, str]
    stated: dict[int, str] = field(default_factory=dict)
    meanings: dict[int, str] = field(default_factory=dict)
    questions: dict[str, Question] = field(default_factory=dict)

    def having(self, meaning: str) -> list[int]:
        return sorted(index for index, each in self.meanings.items() if each == meaning)

    def one(self, meaning: str) -> int | None:
        if len(found := self.having(meaning)) > 1:
            self.sheet.refuse(f"more than one column is headed as {meaning}")
        return found[0] if found else None

    def choices(self) -> list[int]:
        """The columns of numbered choices, best first."""
        numbers = {i: int(m[1]) for i, each in self.meanings.items() if (m := NUMBERED.fullmatch(each))}
        return sorted(numbers, key=numbers.__getitem__)

    def free(self) -> list[int]:
        return [index for index in range(len(self.headings)) if index not in self.meanings]

    def cells(self, index: int) -> list[str]:
        return [row.cells[index] for row in self.sheet.rows if row.cells[index]]

    def claim(self, meaning: str, names: Iterable[str]) -> None:
        """Give `meaning` to the first of `names` that heads a free column, unless a column has it."""
        if self.having(meaning):
            return
        free = [(index, self.sheet.headings[index].replace(" ", "")) for index in self.free()]
        for name in names:
            if found := [index for index, heading in free if heading == name.replace(" ", "")]:
                self.meanings |= dict.fromkeys(found, meaning)
                return

    def ask(self, name: str, text: str, answers: dict[str, str]) -> str | None:
        self.questions[name] = ask(self.file, name, text, answers)
        return self.questions[name].answer

    def relabelled(self) -> Sheet:
        """The sheet under the headings that its owner's corrections amount to."""
        if not self.stated:
            return self.sheet
        kept = sorted(index for index, meaning in self.meanings.items() if meaning != IGNORE)
        cells = self.sheet.header.cells
        headings = [cells[i] if self.meanings[i] == OPTION else self.meanings[i] for i in kept]
        if not kept:
            self.sheet.refuse("every column is ignored")
        rows = [Row(row.number, [row.cells[index] for index in kept]) for row in self.sheet.rows]
        return replace(self.sheet, header=Row(self.sheet.header.number, headings), rows=rows)


def map_columns(file: TableFile, sheet: Sheet, kind: Kind, spec: TableSpec) -> Mapping:
    taken: set[str] = set()
    headings = [unused_name(cell or "(no heading)", taken) for cell in sheet.header.cells]
    per_person = spec.form in _PER_PERSON
    named = {} if per_person else _named_columns(kind, spec)
    offered = _offered(kind.side_in(spec), spec, len(headings)) if per_person else [*named]
    if spec.form in (Form.TICKS, Form.ENDORSEMENTS):
        offered += [f"choice {number}" for number in range(1, len(headings) + 1)]
    offered += [OPTION] * (spec.form is Form.RATINGS) + [IGNORE]
    mapping = Mapping(file, sheet, headings, {each: _LABELS.get(each, each.capitalize()) for each in offered})
    if spec.role is Role.PROJECT:
        mapping.offered["name"] = "Title"
    loosely = {plain_heading(heading): meaning for heading, meaning in file.columns.items()}
    for index, heading in enumerate(headings):
        meaning = file.columns.get(heading) or loosely.get(plain_heading(heading), "")
        if meaning in mapping.offered or ("choice 1" in mapping.offered and NUMBERED.fullmatch(meaning)):
            mapping.stated[index] = mapping.meanings[index] = meaning
    if per_person:
        _map_people(mapping, kind.side_in(spec), spec)
    else:
        _map_named(mapping, kind, spec, named)
    for index in mapping.choices():
        mapping.offered.setdefault(mapping.meanings[index], mapping.meanings[index].capitalize())
    return mapping


def _offered(side: Side, spec: TableSpec, width: int) -> list[str]:
    offered = ["id", *(column.key for column in side.columns), *(listing.key for listing in side.listings)]
    if side.role is not Role.PROJECT:
        offered[2:2] = ["first name", "last name"]
    if side.ranks:
        offered += [f"choice {number}" for number in range(1, width + 1)]
        offered += [
            "choices",
            *("choice", "rank") * (spec.form is Form.RANKINGS),
            OPTION,
            "others",
            "timestamp",
        ]
    return [*offered, EXTRA]


def _named_columns(kind: Kind, spec: TableSpec) -> dict[str, tuple[str, ...]]:
    """The meanings in a table that has no row per person, with their headings. The first is its key."""
    if spec.form is Form.SETTINGS:
        return {"name": ("name", "setting", "key"), "value": ("value",)}
    if spec.form is Form.RATINGS:
        return {"id": ("id", *naming(Role.STUDENT))}
    if spec.form is Form.SCORES:
        return {"advisor": naming(Role.ADVISOR), "student": naming(Role.STUDENT), "score": ("score",)}
    if spec.form in (Form.TICKS, Form.ENDORSEMENTS):
        listing = ENDORSED if spec.form is Form.ENDORSEMENTS else kind.side(spec.role).listings[0]
        plurals = (f"{word}s" for word in spellings(listing.names))
        lists = (*naming(listing.names), "choice", "partner", *listing.headings, *ONE_CELL_HEADINGS, *plurals)
        return {
            "id": ("id", *naming(spec.role)),
            "choices": lists,
            "tick": (*listing.headings, "tick", "ticked"),
        }
    roles = spec.members or (Role.STUDENT, *kind.partners)
    partner = ("partner", "partner id")
    named = {role.value: (*naming(role), *partner * (len(roles) == 2 and role is roles[1])) for role in roles}
    if spec.form is Form.SUPERVISOR_CONFLICTS:
        return {"student": named["student"], "supervisor": ("supervisor", "supervisor id", *partner)} | named
    return named


def _map_named(mapping: Mapping, kind: Kind, spec: TableSpec, named: dict[str, tuple[str, ...]]) -> None:
    if "choices" in named:
        ranked = Role.STUDENT if spec.role is Role.EMPLOYER else Role.EMPLOYER
        _map_numbered(mapping, ranked, rankings_table=True)
    for meaning, names in named.items():
        if meaning == "id" or not mapping.choices():
            mapping.claim(meaning, names)
    key = next(iter(named))
    mapping.claim(key, ["id"])
    if not mapping.having(key) and 0 not in mapping.meanings and spec.form is not Form.SCORES:
        mapping.meanings[0] = key
    mapping.meanings |= dict.fromkeys(mapping.free(), OPTION if spec.form is Form.RATINGS else IGNORE)
    if spec.form is Form.RATINGS and not kind.ticks:
        # This table is defined to run upwards, so the question never stops an import.
        answer = mapping.ask("best", "Which number is the best?", BEST)
        mapping.questions["best"] = replace(mapping.questions["best"], answer=answer or "highest")


def _map_people(mapping: Mapping, side: Side, spec: TableSpec) -> None:
    rankings_table = spec.form is Form.RANKINGS
    headings = mapping.sheet.headings
    # In Microsoft Forms, "ID" counts the responses. That is a fair id for a project, but names no person.
    if {"id", "start time", "completion time"} <= set(headings) and side.role is not Role.PROJECT:
        for name in ("id", "start time"):
            mapping.meanings.setdefault(headings.index(name), IGNORE)
    mapping.claim("id", ["id"])
    for column in side.columns:
        own = [f"{word} {name}" for word in spellings(side.role) for name in column.headings]
        mapping.claim(column.key, (*column.headings, *own))
        if column.pattern and (column.key == "fields" or not mapping.having(column.key)):
            found = [index for index in mapping.free() if re.search(column.pattern, headings[index])]
            if column.key == "fields" or len(found) == 1:
                mapping.meanings |= dict.fromkeys(found, column.key)
    if side.role is not Role.PROJECT:
        mapping.claim("first name", FIRST_NAME_HEADINGS)
        mapping.claim("last name", LAST_NAME_HEADINGS)
    for listing in side.listings:
        mapping.claim(listing.key, listing.headings)
    if side.ranks:
        _map_preferences(mapping, side, side.ranks, rankings_table=rankings_table)
    _map_id(mapping, side)
    _ask_about_near_misses(mapping, side, rankings_table=rankings_table)
    mapping.meanings |= dict.fromkeys(mapping.free(), IGNORE if mapping.having("rank") else EXTRA)


def _map_id(mapping: Mapping, side: Side) -> None:
    """The first column, unless it plainly is something else."""
    if mapping.having("id"):
        return
    first = mapping.meanings.get(0)
    timed = mapping.sheet.headings[0] in (*TIME_HEADINGS, "start time")
    if 0 not in mapping.stated and first in (None, "name", "email") and not timed:
        mapping.meanings[0] = "id"
        return
    mapping.claim("id", (*naming(side.role), "username", "user name", "user id", "id number", "code"))
    if not mapping.having("id"):
        asked = re.compile(rf"\b({'|'.join(spellings(side.role))}) (id|number)\b")
        found = [index for index in mapping.free() if asked.search(mapping.sheet.headings[index])]
        labels = mapping.having("email")
        if timed or first in (IGNORE, "choice", "rank"):
            labels += mapping.having("name")
        for index in found if len(found) == 1 else [i for i in labels if i not in mapping.stated][:1]:
            mapping.meanings[index] = "id"


def _map_preferences(mapping: Mapping, side: Side, ranked: Role, *, rankings_table: bool) -> None:
    def settled() -> bool:
        listed = (listing.key for listing in side.listings if listing.names is ranked)
        return bool(mapping.choices()) or any(map(mapping.having, ("choices", "choice", OPTION, *listed)))

    if rankings_table and not (mapping.choices() or mapping.having("choices")):
        before = dict(mapping.meanings)
        mapping.claim("choice", ("choice", *naming(ranked), "partner"))
        mapping.claim("rank", RANK_HEADINGS)
        if not (mapping.having("choice") and mapping.having("rank")):
            mapping.meanings = before
    if not mapping.having("rank"):
        _map_worded_grid(mapping, rankings_table=rankings_table)
        if not mapping.having("choices") and not mapping.having(OPTION):
            _map_numbered(mapping, ranked, rankings_table=rankings_table)
    if not settled():
        mapping.claim("choices", (*ONE_CELL_HEADINGS, *("choice", ranked.plural) * rankings_table))
    if not settled():
        asked = [i for i in mapping.free() if re.search(r"\b(rank|order|prefer)", mapping.sheet.headings[i])]
        if len(lists := [i for i in asked if any(";" in cell for cell in mapping.cells(i))]) == 1:
            mapping.meanings[lists[0]] = "choices"
    if rankings_table or settled():
        mapping.claim("timestamp", TIME_HEADINGS)
        mapping.claim("others", ["others"])
    if rankings_table and not mapping.choices() and (mapping.having(OPTION) or not settled()):
        _map_numeric_grid(mapping, side.role)
    if any(is_number(cell) for index in mapping.having(OPTION) for cell in mapping.cells(index)):
        mapping.ask("best", "The grid holds numbers. Which is the best, the lowest or the highest?", BEST)


def _map_worded_grid(mapping: Mapping, *, rankings_table: bool) -> None:
    """Columns that hold "1st choice" and the like, and the other columns of the same question."""
    written = mapping.sheet.header.cells
    worded = [
        index
        for index in mapping.free()
        if index
        and (cells := mapping.cells(index))
        and any(map(stated_rank, cells[:200]))
        # A lone "1st" or "First" may be a year of study or a class of degree.
        and (option_in(written[index]) or any(" " in cell and stated_rank(cell) for cell in cells[:200]))
    ]
    if not rankings_table:
        worded = [index for index in worded if option_in(written[index])]
    stems = {written[index].partition("[")[0] for index in worded if option_in(written[index])}
    worded += [i for i in mapping.free() if option_in(written[i]) and written[i].partition("[")[0] in stems]
    mapping.meanings |= dict.fromkeys(worded, OPTION)


def _map_numeric_grid(mapping: Mapping, role: Role) -> None:
    written = mapping.sheet.header.cells
    if any(option_in(written[i]) for i in mapping.having(OPTION) if i not in mapping.stated):
        return
    free = [index for index in mapping.free() if index and mapping.sheet.headings[index] not in naming(role)]
    # One stray word must not turn an option into an extra column: it is reported when the cell is read.
    grid = [i for i in free if option_in(written[i])] or [
        i for i in free if any(is_number(cell) or stated_rank(cell) for cell in mapping.cells(i))
    ]
    mapping.meanings |= dict.fromkeys(grid, OPTION)


def _map_numbered(mapping: Mapping, ranked: Role, *, rankings_table: bool) -> None:
    headings = mapping.sheet.headings
    numbers = {
        index: number
        for index in mapping.free()
        if (number := choice_number(headings[index], ranked, rankings_table=rankings_table)) is not None
        and not (index == 0 and headings[0].isdigit())
    }
    bare = {i: int(h) for i, h in enumerate(headings) if i and re.fullmatch("[0-9]{1,6}", h)}
    if bare and not mapping.stated.keys() >= bare.keys():
        numeric = all(is_number(cell) for index in bare for cell in mapping.cells(index))
        counting = len(bare) > 1 and min(bare.values()) <= 1 and max(bare.values()) <= len(bare)
        if numeric and (rankings_table or (counting and not numbers)) and OPTION in mapping.offered:
            text = f"Numbers as headings could mean ranks or {ranked.plural}. Which are they?"
            answers = {"ranks": f"Ranks: the cells name {ranked.plural}", "ids": "Ids: the cells hold ranks"}
            if mapping.ask("headings", text, answers) == "ids":
                mapping.meanings = dict.fromkeys(bare, OPTION) | mapping.meanings
                return
        if counting and not numbers:
            numbers = {index: number for index, number in bare.items() if index not in mapping.meanings}
    numbers = _as_the_quiz_asks(mapping, ranked, numbers)
    shift = 0 in numbers.values() or any(headings[index] == "0" for index in mapping.stated)
    for index, number in numbers.items():
        mapping.meanings[index] = f"choice {number + shift}"


def _as_the_quiz_asks(mapping: Mapping, ranked: Role, numbers: dict[int, int]) -> dict[int, int]:
    """Blackboard puts the question of "Answer 3" in the cells of "Question 3"; not each asks for a choice."""
    headings = mapping.sheet.headings
    asked: dict[int, int | None] = {}
    for index, number in numbers.items():
        if headings[index] == f"answer {number}" and f"question {number}" in headings:
            texts = set(mapping.cells(headings.index(f"question {number}")))
            found = {choice_number(plain_heading(text), ranked, rankings_table=True) for text in texts}
            if len(found) > 1:
                mapping.ask(
                    "order",
                    f"The question under {quoted(f'Question {number}')} differs from row to row, as in a "
                    "shuffled quiz. Is Answer 1 everyone's first choice all the same?",
                    {"columns": "Yes: the columns are in order of preference"},
                )
            asked[index] = found.pop() if len(found) == 1 else number
    if asked:
        mapping.meanings |= {i: IGNORE for i in mapping.free() if _QUIZ_COLUMN.fullmatch(headings[i])}
    if not any(asked.values()) or "order" in mapping.questions:
        return numbers
    return {index: number for index, number in (numbers | asked).items() if number is not None}


def _ask_about_near_misses(mapping: Mapping, side: Side, *, rankings_table: bool) -> None:
    """A mistyped "capacity" must not pass as an extra column and leave everyone with one seat."""
    if not (spare := mapping.free()):
        return
    from rapidfuzz.distance import OSA

    keys = [column.key for column in side.columns if not column.is_label and not column.descriptive]
    if not mapping.choices() and not mapping.having("choices"):
        keys += [listing.key for listing in side.listings]
    headings = mapping.sheet.headings
    for key in keys:
        hinted = key == CAPACITY.key and not rankings_table
        near = {
            mapping.headings[index]: index
            for index in spare
            if index not in mapping.meanings
            and (
                OSA.distance(headings[index], key) <= 1 or (hinted and _CAPACITY_HINT.search(headings[index]))
            )
        }
        if near and not mapping.having(key):
            text = f'The column "{key}" is missing; if {" or ".join(map(quoted, near))} is meant, say so.'
            answer = mapping.ask(
                key, text, {name: name for name in near} | {"none": "There is no such column"}
            )
            if answer in near:
                mapping.meanings[near[answer]] = key

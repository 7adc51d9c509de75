"""What each column of a sheet means: as its owner says, or else as its heading does."""

import re
from dataclasses import replace

from matchsite.tables.dataset import Role
from matchsite.tables.mapping.choice_columns import (
    BEST,
    ask_about_stray_choices,
    map_numbered,
    map_preferences,
)
from matchsite.tables.mapping.files import TableFile
from matchsite.tables.mapping.headings import (
    FIRST_NAME_HEADINGS,
    LAST_NAME_HEADINGS,
    ONE_CELL_HEADINGS,
    TIME_HEADINGS,
    naming,
    spellings,
    unused_name,
)
from matchsite.tables.mapping.mapped import EXTRA, IGNORE, NUMBERED, OPTION, Mapping
from matchsite.tables.problems import quoted
from matchsite.tables.schema.columns import CAPACITY, EMAIL, ENDORSED
from matchsite.tables.schema.specs import Form, Kind, Side, TableSpec
from matchsite.tables.sheets.decoding import Sheet, plain_heading

_PER_PERSON = (Form.RECORDS, Form.RANKINGS)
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
        people = {"advisor": naming(Role.ADVISOR), "student": naming(Role.STUDENT)}
        return people | {"score": ("score",), "timestamp": TIME_HEADINGS}
    if spec.form in (Form.TICKS, Form.ENDORSEMENTS):
        listing = ENDORSED if spec.form is Form.ENDORSEMENTS else kind.side(spec.role).listings[0]
        plurals = (f"{word}s" for word in spellings(listing.names))
        lists = (*naming(listing.names), "choice", "partner", *listing.headings, *ONE_CELL_HEADINGS, *plurals)
        return {
            "id": ("id", *naming(spec.role)),
            "choices": lists,
            "tick": (*listing.headings, "tick", "ticked"),
            "timestamp": TIME_HEADINGS,
        }
    roles = spec.members or (Role.STUDENT, *kind.partners)
    partner = ("partner", "partner id")
    named = {role.value: (*naming(role), *partner * (len(roles) == 2 and role is roles[1])) for role in roles}
    if spec.form is Form.SUPERVISOR_CONFLICTS:
        return {"student": named["student"], "supervisor": ("supervisor", "supervisor id", *partner)} | named
    return named


def _map_named(mapping: Mapping, kind: Kind, spec: TableSpec, named: dict[str, tuple[str, ...]]) -> None:
    if "choices" in named:
        _ignore_response_counter(mapping)
        ranked = Role.STUDENT if spec.role is Role.EMPLOYER else Role.EMPLOYER
        map_numbered(mapping, ranked, rankings_table=True)
    for meaning, names in named.items():
        if meaning in ("id", "timestamp") or not mapping.choices():
            mapping.claim(meaning, names)
    key = next(iter(named))
    mapping.claim(key, ["id"])
    if not mapping.having(key) and 0 not in mapping.meanings and spec.form is not Form.SCORES:
        mapping.meanings[0] = key
    if "timestamp" in named:
        mapping.claim(key, (*EMAIL.headings, "username"))
    mapping.meanings |= dict.fromkeys(mapping.free(), OPTION if spec.form is Form.RATINGS else IGNORE)
    if spec.form is Form.RATINGS and not kind.ticks:
        # This table is defined to run upwards, so the question never stops an import.
        answer = mapping.ask("best", "Which number is the best?", BEST)
        mapping.questions["best"] = replace(mapping.questions["best"], answer=answer or "highest")


def _ignore_response_counter(mapping: Mapping) -> None:
    """In Microsoft Forms, "ID" counts the responses. That is a fair id for a project, but names no person."""
    headings = mapping.sheet.headings
    if {"id", "start time", "completion time"} <= set(headings):
        for name in ("id", "start time"):
            mapping.meanings.setdefault(headings.index(name), IGNORE)


def _map_people(mapping: Mapping, side: Side, spec: TableSpec) -> None:
    rankings_table = spec.form is Form.RANKINGS
    headings = mapping.sheet.headings
    if side.role is not Role.PROJECT:
        _ignore_response_counter(mapping)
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
        map_preferences(mapping, side, side.ranks, rankings_table=rankings_table)
    _map_id(mapping, side)
    _ask_about_near_misses(mapping, side, rankings_table=rankings_table)
    ask_about_stray_choices(mapping)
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

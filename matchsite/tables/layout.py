"""What each column of a sheet means, decided from its heading and never from its position."""

import re
from dataclasses import dataclass

from matchsite.tables.columns import CAPACITY, Column, Listing
from matchsite.tables.dataset import Role
from matchsite.tables.decoding import Sheet
from matchsite.tables.problems import quoted
from matchsite.tables.specs import Side

RANK_HEADINGS = ("rank", "position", "order", "priority")
ONE_CELL_HEADINGS = ("ranking", "rankings", "choices", "preferences")
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")
_ALSO_CALLED = {Role.COADVISOR: "co advisor", Role.EMPLOYER: "institution", Role.STUDENT: "applicant"}
_CHOICE_WORDS = "choice|preference|pref|option|rank"


@dataclass(frozen=True, slots=True)
class Layout:
    """The columns of a table with one row per person or project."""

    key: int
    known: dict[int, Column]
    choices: list[int]
    """Best first."""
    one_cell: int | None
    listings: dict[int, Listing]
    extra: dict[int, str]


def _spellings(role: Role) -> tuple[str, ...]:
    return (role.value, _ALSO_CALLED[role]) if role in _ALSO_CALLED else (role.value,)


def naming(role: Role) -> tuple[str, ...]:
    """The headings of a column that refers to someone in this role."""
    return tuple(f"{word}{ending}" for word in _spellings(role) for ending in ("", " id", "id"))


def id_column(sheet: Sheet, role: Role, taken: set[int]) -> int:
    """The column called id, else the first, unless that one is `taken` for something else."""
    key = sheet.find(["id"])
    if key is None:
        key = sheet.find(naming(role)) if 0 in taken else 0
    if key is None:
        sheet.refuse(f'the column "id" is missing (the first column is {quoted(sheet.header.cells[0])})')
    # Without this, a table that lacks headings would silently lose its first person.
    heading = sheet.header.cells[key]
    shape = re.sub(r"\d+", "0", heading)
    if "@" in heading or (
        "0" in shape and any(re.sub(r"\d+", "0", r.cells[key]) == shape for r in sheet.rows)
    ):
        sheet.refuse(f'{quoted(heading)} looks like an id; add a first row of headings, starting with "id"')
    return key


def _choice_number(heading: str, words: str) -> int | None:
    for number, ordinal in enumerate(_ORDINALS, start=1):
        heading = heading.replace(ordinal, str(number))
    match = re.fullmatch(
        rf"(?:{words}) ?#?([0-9]{{1,6}})|([0-9]{{1,6}})(?:st|nd|rd|th|\.)? ?(?:{words})", heading
    )
    return int(match[1] or match[2]) if match else None


def choice_columns(sheet: Sheet, ranked: Role, *, rankings_table: bool) -> list[int]:
    words = "|".join((_CHOICE_WORDS, *_spellings(ranked), "")) if rankings_table else _CHOICE_WORDS
    numbered: dict[int, int] = {}
    for index, heading in enumerate(sheet.headings):
        number = _choice_number(heading, words)
        if number is None or (index == 0 and heading.isdigit()):
            continue
        if number in numbered:
            sheet.refuse(f"more than one column is headed as choice {number}")
        numbered[number] = index
    return [numbered[number] for number in sorted(numbered)]


def _refuse_near_misses(sheet: Sheet, absent: list[Column | Listing], spare: list[int]) -> None:
    """A mistyped "capacity" must not pass as an extra column and leave everyone with one seat."""
    from rapidfuzz.distance import OSA

    for column in absent:
        for index in spare:
            heading = sheet.headings[index]
            if OSA.distance(heading, column.key) <= 1 or (column is CAPACITY and "capacit" in heading):
                sheet.refuse(
                    f'the column "{column.key}" is missing; if {quoted(sheet.header.cells[index])} is meant, '
                    "rename it, and if not, add one"
                )


def understand(sheet: Sheet, side: Side, *, rankings_table: bool) -> Layout:
    known = {index: column for column in side.columns if (index := sheet.find(column.headings)) is not None}
    choices: list[int] = []
    one_cell = None
    if side.ranks:
        choices = choice_columns(sheet, side.ranks, rankings_table=rankings_table)
        if not choices:
            loose = ("choice", side.ranks.plural) if rankings_table else ()
            one_cell = sheet.find((*ONE_CELL_HEADINGS, *loose))
    listings = {
        index: listing
        for listing in side.listings
        if (index := sheet.find(listing.headings)) is not None and index != one_cell
    }
    listed = any(listing.names is side.ranks for listing in listings.values())
    if rankings_table and not choices and one_cell is None and not listed:
        sheet.refuse(
            'the choices are missing: expected the columns "choice 1", "choice 2", …, '
            'or "choice" and "rank", or one column "choices"'
        )
    taken = {*choices, *listings, *(index for index, column in known.items() if not column.is_label)}
    if one_cell is not None:
        taken.add(one_cell)
    key = id_column(sheet, side.role, taken)

    used = {key, *taken, *known}
    spare = [index for index in range(len(sheet.headings)) if index not in used]
    absent: list[Column | Listing] = [
        column for column in side.columns if not column.is_label and column not in known.values()
    ]
    if not choices and one_cell is None:
        absent += [listing for listing in side.listings if listing not in listings.values()]
    if spare and absent:
        _refuse_near_misses(sheet, absent, spare)
    names: set[str] = set()
    extra = {index: unused_name(sheet.header.cells[index], names) for index in spare}
    return Layout(key, known, choices, one_cell, listings, extra)


def unused_name(name: str, taken: set[str]) -> str:
    """Claim `name` as a heading, with a number after it if it is `taken` already."""
    candidate, count = name, 1
    while candidate.casefold() in taken:
        count += 1
        candidate = f"{name} ({count})"
    taken.add(candidate.casefold())
    return candidate

"""The columns of a table with a row per person, checked and ready to be read."""

import re
from dataclasses import dataclass

from matchsite.tables.dataset import Role
from matchsite.tables.mapping.headings import naming, spellings, unused_name
from matchsite.tables.mapping.mapped import EXTRA, OPTION, Mapping
from matchsite.tables.problems import quoted
from matchsite.tables.schema.columns import Column, Listing
from matchsite.tables.schema.specs import Side
from matchsite.tables.sheets.decoding import Sheet


@dataclass(frozen=True, slots=True)
class Layout:
    key: int
    known: dict[Column, list[int]]
    """A name may be in two columns, and research fields in any number."""
    choices: list[int]
    """Best first."""
    one_cell: int | None
    options: list[int]
    listings: dict[int, Listing]
    others: int | None
    extra: dict[int, str]


def _missing_id(sheet: Sheet) -> str:
    return f'the column "id" is missing (the first column is {quoted(sheet.header.cells[0])})'


def _headed(sheet: Sheet, key: int) -> int:
    """Without this check, a table that lacks headings would silently lose its first person."""
    heading = sheet.header.cells[key]
    shape = re.sub(r"\d+", "0", heading)
    if "@" in heading or (
        "0" in shape and any(re.sub(r"\d+", "0", r.cells[key]) == shape for r in sheet.rows)
    ):
        sheet.refuse(f'{quoted(heading)} looks like an id; add a first row of headings, starting with "id"')
    return key


def id_column(sheet: Sheet, role: Role, taken: set[int]) -> int:
    """The column called id, else the first, unless that one is `taken` for something else."""
    key = sheet.find(["id"])
    if key is None:
        key = sheet.find(naming(role)) if 0 in taken else 0
    if key is None:
        sheet.refuse(_missing_id(sheet))
    return _headed(sheet, key)


def key_column(mapping: Mapping) -> int:
    key = mapping.one("id")
    if key is None:
        mapping.sheet.refuse(_missing_id(mapping.sheet))
    return _headed(mapping.sheet, key)


def _known(mapping: Mapping, side: Side, key: int) -> dict[Column, list[int]]:
    known = {}
    for column in side.columns:
        if column.key != "fields":
            mapping.one(column.key)
        found = mapping.having(column.key)
        if column.key == "name":
            first, last = mapping.one("first name"), mapping.one("last name")
            if not found or (first is None) != (last is None):
                # Beside "Surname", "Name" is the first name.
                parts = [first, *found, last]
                found = [index for index in parts if index is not None]
        own = [f"{word} {name}" for word in spellings(side.role) for name in column.headings]
        if not found and column.is_label and mapping.sheet.headings[key] in (*column.headings, *own):
            found = [key]
        if found:
            known[column] = found
    return known


def understand(mapping: Mapping, side: Side, *, rankings_table: bool) -> Layout:
    sheet = mapping.sheet
    choices, one_cell, options = mapping.choices(), mapping.one("choices"), mapping.having(OPTION)
    mapping.require_distinct_choices()
    listings = {index: each for each in side.listings if (index := mapping.one(each.key)) is not None}
    shapes = sum((bool(choices), one_cell is not None, bool(options)))
    if shapes > 1:
        sheet.refuse("the choices are given in more than one way; keep numbered columns, one cell or a grid")
    if mapping.having("choice") or mapping.having("rank"):
        sheet.refuse('a table with a row per choice needs both a column "choice" and a column "rank"')
    if rankings_table and not shapes and not any(each.names is side.ranks for each in listings.values()):
        sheet.refuse(
            'the choices are missing: expected the columns "choice 1", "choice 2", …, '
            'or "choice" and "rank", or one column "choices"'
        )
    key = key_column(mapping)
    known = _known(mapping, side, key)
    read = {index for indices in known.values() for index in indices}
    kept = [*mapping.having(EXTRA), *mapping.having("first name"), *mapping.having("last name")]
    names: set[str] = set()
    extra = {i: unused_name(sheet.header.cells[i], names) for i in sorted(kept) if i not in read}
    return Layout(key, known, choices, one_cell, options, listings, mapping.one("others"), extra)

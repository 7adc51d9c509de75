"""Whose row each row of a sheet is."""

from collections.abc import Collection, Iterator

from matchsite.tables.cells import clean_id, parse_id
from matchsite.tables.dataset import Role
from matchsite.tables.problems import quoted, some
from matchsite.tables.reading.directory import folded
from matchsite.tables.reading.draft import Draft, Place
from matchsite.tables.sheets.decoding import Row, Sheet

_SUMMARY_ROWS = {"total", "totals", "grand total", "sum", "average"}


def _owners(draft: Draft, sheet: Sheet, role: Role, column: int, *, defining: bool) -> dict[str, list[str]]:
    """By each id as written, whom it may mean. A side's own table refers to nobody by name."""
    written = dict.fromkeys(clean_id(row.cells[column]) for row in sheet.rows)
    addresses: dict[str, str] = {}
    owners = {}
    for text in written:
        found = draft.directory.find(role, text)
        if defining:
            found = [key for key in found if folded(key) == folded(text) and key not in written]
        if not found and "@" in text:
            found = [addresses.setdefault(folded(text), text)]
        owners[text] = found or [text]
    return owners


def repeated_rows(
    draft: Draft, sheet: Sheet, role: Role, column: int, *, defining: bool = False
) -> dict[str, list[Row]]:
    owners = _owners(draft, sheet, role, column, defining=defining)
    rows: dict[str, list[Row]] = {}
    for row in sheet.rows:
        if len(found := owners[clean_id(row.cells[column])]) == 1 and found[0]:
            rows.setdefault(found[0], []).append(row)
    return {key: several for key, several in rows.items() if len(several) > 1}


def note_unread(draft: Draft, sheet: Sheet, used: set[int]) -> None:
    if unread := [heading for index, heading in enumerate(sheet.header.cells) if index not in used]:
        draft.note(sheet.file, f"columns not read: {some(unread)}.")


def keyed_rows(
    draft: Draft,
    sheet: Sheet,
    role: Role,
    column: int,
    *,
    unique: bool = True,
    defining: bool = False,
    skip: Collection[int] = (),
) -> Iterator[tuple[str, list[str], Place]]:
    """The rows that have a usable id, each with the id of whom it means."""
    owners = _owners(draft, sheet, role, column, defining=defining)
    seen: dict[str, int] = {}
    for row in sheet.rows:
        place = Place(sheet.file, row.number)
        text = (
            None
            if row.number in skip
            else draft.parse(parse_id, row.cells[column], f"the {role}'s id", place)
        )
        if text is None:
            continue
        key, *others = owners[text]
        if text == "id" or row.cells == sheet.header.cells:
            draft.report(place, "this looks like a row of headings; a table has one, with nothing above it")
        elif row is sheet.rows[-1] and text.lower().rstrip(":") in _SUMMARY_ROWS:
            draft.report(
                place, f"{quoted(text)} looks like a summary, not like a row of data; delete this row"
            )
        elif others:
            draft.report(place, f"{role} {quoted(text)} could be any of {some(owners[text])}; give the id")
        elif unique and key in seen:
            draft.report(place, f"{role} {quoted(key)} is repeated; it is also in row {seen[key]}")
        else:
            seen[key] = row.number
            yield key, row.cells, place

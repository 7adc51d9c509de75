"""Whose row each row of a sheet is."""

from collections.abc import Collection, Iterator

from matchsite.tables.cells import clean_id, parse_id
from matchsite.tables.dataset import Role
from matchsite.tables.decoding import Row, Sheet
from matchsite.tables.directory import folded
from matchsite.tables.draft import Draft, Place
from matchsite.tables.mapped import Mapping
from matchsite.tables.problems import quoted, some
from matchsite.tables.submissions import latest_rows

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


def superseded_rows(draft: Draft, mapping: Mapping, role: Role, column: int, *, defining: bool) -> set[int]:
    """The numbers of the rows that a later submission by the same person replaces."""
    sheet = mapping.sheet
    # Rows under one id with different addresses or names may be two people: they stay, and are refused.
    labels = mapping.having("email") or [*mapping.having("name"), *mapping.having("last name")]
    groups = {
        key: rows
        for key, rows in repeated_rows(draft, sheet, role, column, defining=defining).items()
        if key.lower() != "anonymous"
        and all(len({folded(row.cells[index]) for row in rows} - {""}) < 2 for index in labels)
    }
    superseded = set()
    for (key, rows), latest in zip(groups.items(), latest_rows(mapping, [*groups.values()]), strict=True):
        earlier = [row.number for row in rows if row is not (latest or rows[-1])]
        superseded.update(earlier)
        numbers = ", ".join(map(str, earlier[:10]))
        if latest is None:
            cause = f"{role} {quoted(key)} also answered in row {numbers}, and the times cannot be compared"
            draft.report(Place(sheet.file, rows[-1].number), f"{cause}; write them as 2030-01-31 14:05")
        else:
            which = "latest" if mapping.having("timestamp") else "last"
            draft.note(
                sheet.file,
                f"{role} {quoted(key)} answered more than once; the {which} answer, in row {latest.number}, "
                f"replaces row {numbers}.",
            )
    return superseded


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

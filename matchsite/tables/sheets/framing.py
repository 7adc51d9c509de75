"""Where the table is among a sheet's cells: its header, its body, and what only surrounds them."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from matchsite.tables import limits
from matchsite.tables.cells import trim, unguard
from matchsite.tables.limits import refuse
from matchsite.tables.problems import Problem, TableError, quoted

RawRow = tuple[int, dict[int, str]]
"""A row's number, from 1, and its filled cells by column, from 0."""

MOST_TITLE_ROWS = 10
_HEADING = re.compile(
    r"id|code|(?:user|full|first|last)? ?name|e ?mail(?: address)?|title|capacity|timestamp|choices?|rank"
    r"|(?:student|applicant|(?:co ?)?advisor|supervisor|lecturer|project|employer|institution|evaluator)"
    r"(?: ?(?:id|number|name|code))?|(?:choice|preference|answer) ?1|(?:1st|first) (?:choice|preference)"
)
_TOTALS = ("total", "totals", "grand total")
_NUMBER = re.compile(r"-?[0-9]{1,15}(?:[.,][0-9]{1,20})?")


class Row(NamedTuple):
    number: int
    cells: list[str]


def plain_heading(text: str) -> str:
    return re.sub(r"[\s_\-]+", " ", text.casefold()).strip(" :*")


def is_heading(text: str) -> bool:
    """Whether this is a heading that tables commonly have, and that no row of data would hold."""
    return len(text) < 40 and _HEADING.fullmatch(plain_heading(text)) is not None


def _rectangle(file: str, raw: Iterable[RawRow]) -> tuple[list[Row], list[int]]:
    """The filled rows, and the filled columns' places. A far-off cell costs no more than a near one."""
    slots: dict[int, int] = {}
    rows: list[Row] = []
    characters = 0
    for number, found in raw:
        filled = {column: text for column, cell in found.items() if (text := unguard(trim(cell)))}
        if not filled:
            continue
        if not filled.keys() <= slots.keys():
            for column in filled:
                slots.setdefault(column, len(slots))
        limits.check_shape(file, len(rows) + 1, len(slots))
        characters += sum(map(len, filled.values()))
        limits.check_unpacked_size(file, characters)
        rows.append(Row(number, [filled.get(column, "") for column in slots]))
    columns = sorted(slots)
    order = [slots[column] for column in columns]
    in_order = columns == list(slots)
    for row in rows:
        row.cells.extend([""] * (len(order) - len(row.cells)))
        if not in_order:
            row.cells[:] = [row.cells[slot] for slot in order]
    return rows, columns


def _filled(row: Row) -> list[str]:
    return [cell for cell in row.cells if cell]


def _used(rows: list[Row]) -> list[int]:
    return [i for i in range(len(rows[0].cells)) if any(row.cells[i] for row in rows)]


def _unheaded(rows: list[Row], blank_corner: bool) -> list[int]:
    return [i for i in _used(rows)[1 if blank_corner else 0 :] if not rows[0].cells[i]]


def _title_rows(rows: list[Row], blank_corner: bool) -> int:
    """How many rows stand above the header. A row is passed over only for one that is plainly a header."""
    first = _filled(rows[0])
    if not _unheaded(rows, blank_corner) and (len(first) > 2 or blank_corner):
        return 0
    fits = not _unheaded(rows, blank_corner)
    for top, row in enumerate(rows[1 : MOST_TITLE_ROWS + 1], start=1):
        above, cells = _filled(rows[top - 1]), _filled(row)
        if any(map(is_heading, above)) and not above[0].endswith(":"):
            return 0
        if fits:
            # As narrow as its title, so only the heading "id" shows where the table starts.
            if plain_heading(cells[0]) in ("id", "student id"):
                return top
            continue
        widest = max(len(_filled(title)) for title in rows[:top])
        if len(cells) <= widest or cells[0].endswith(":"):
            continue
        if any(map(is_heading, cells)):
            return top
        if widest == 1 and not _unheaded(rows[top:], blank_corner):
            cornered = blank_corner and not row.cells[_used(rows[top:])[0]]
            set_apart = row.number > rows[top - 1].number + 1 and " " in first[0]
            return top if cornered or set_apart else 0
    return 0


def _adds_up(total: str, parts: list[str]) -> bool:
    if not all(_NUMBER.fullmatch(text) for text in (total, *filter(None, parts))):
        return False
    first, *others = (float(text.replace(",", ".")) for text in (total, *filter(None, parts)))
    return abs(first - sum(others)) < 1e-6


def _is_total(body: list[Row]) -> bool:
    """A last row called "Total" whose every other cell is the sum of its column."""
    if len(body) < 3:
        return False
    (_, label), *sums = ((i, cell) for i, cell in enumerate(body[-1].cells) if cell)
    if plain_heading(label) not in _TOTALS or not sums:
        return False
    return all(_adds_up(cell, [row.cells[i] for row in body[:-1]]) for i, cell in sums)


def _refuse_strays(file: str, rows: list[Row], columns: list[int], blank_corner: bool) -> None:
    header, *body = rows
    if not (unheaded := _unheaded(rows, blank_corner)):
        return
    strays = [
        (row, i) for row in body if (i := next((i for i in unheaded if row.cells[i]), None)) is not None
    ]
    if len(strays) > max(1, len(body) // 2):
        cause = f"column {columns[strays[0][1]] + 1} has no heading; add one, or delete any title above them"
        refuse(file, header.number, cause)
    unlabelled = f"which has no heading in row {header.number}"
    raise TableError(
        Problem(file, row.number, f"{quoted(row.cells[i])} is in column {columns[i] + 1}, {unlabelled}")
        for row, i in strays
    )


def frame(file: str, raw: Iterable[RawRow], *, blank_corner: bool) -> tuple[list[Row], list[str]]:
    """The header and the body, and notes on what was left out."""
    rows, columns = _rectangle(file, raw)
    if not rows:
        refuse(file, None, "the file is empty; it needs at least a row of headings")
    notes = []
    if top := _title_rows(rows, blank_corner):
        title = quoted(_filled(rows[0])[0])
        notes.append(f"the headings are in row {rows[top].number}; the title above, {title}, was skipped.")
        del rows[:top]
    if _is_total(rows[1:]):
        notes.append(f"row {rows.pop().number} holds the totals of the rows above, and was skipped.")
    _refuse_strays(file, rows, columns, blank_corner)
    used = _used(rows)
    totalled = blank_corner and len(used) > 3 and plain_heading(rows[0].cells[used[-1]]) in _TOTALS
    if totalled and all(
        _adds_up(row.cells[used[-1]], [row.cells[i] for i in used[1:-1]]) for row in rows[1:]
    ):
        notes.append(f"column {columns[used.pop()] + 1} holds the totals of its rows, and was skipped.")
    if len(used) < len(columns):
        rows = [Row(row.number, [row.cells[i] for i in used]) for row in rows]
    return rows, notes

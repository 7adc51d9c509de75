"""An allocation as a table."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence

from algorithms import Outcome, Placement
from matchsite.tables.cells import guard
from matchsite.tables.dataset import Dataset, Record, Role
from matchsite.tables.mapping.headings import unused_name
from matchsite.tables.schema import KINDS, SELECTION
from matchsite.tables.sheets.workbooks import write_workbook

__all__ = ["BY_STUDENT", "LEFTOVER", "csv_for_excel", "result_table", "result_workbook", "write_csv"]

LEFTOVER = "leftover seat"
BY_STUDENT = "By student"
_NOBODY = Record("")


def result_table(
    outcome: Outcome,
    dataset: Dataset,
    statuses: Mapping[tuple[str, ...], str] | None = None,
    *,
    more_columns: Sequence[tuple[str, Callable[[Placement], str]]] = (),
) -> list[list[str]]:
    """Return a header, then a row per match and per unmatched student, in input order.

    `dataset` supplies names, e-mail addresses and extra columns; a column that nobody has is left
    out. `statuses` overrides the status of the row keyed `(student, *partners)`. `more_columns`
    are headings, each with the function that fills it, and stand before the status.
    """
    placements = outcome.placements
    partners = [side.removesuffix("s") for side in outcome.partner_sides]
    if dataset.kind == "chain":
        partners = chain_headings(len(partners) + 1)[1:]
    ids: dict[str, list[str]] = {Role.STUDENT: [placement.student for placement in placements]}
    for position, role in enumerate(partners):
        ids[role] = [_nth(placement.partners, position) for placement in placements]
    if Role.PROJECT in partners:
        ids[Role.LECTURER] = [placement.lecturer or "" for placement in placements]
    people = {role.value: records for role, records in dataset.records.items()}
    records = {role: people.get(role, {}) for role in ids}
    in_rows = {role: [records[role].get(key, _NOBODY) for key in keys] for role, keys in ids.items()}

    columns = [(str(role), keys) for role, keys in ids.items()]
    for value in ("name", "email"):
        for role in ids:
            if any(record.values.get(value) for record in records[role].values()):
                label = "title" if (role, value) == (Role.PROJECT, "name") else value
                columns.append((f"{role} {label}", [r.values.get(value) or "" for r in in_rows[role]]))
    for position in range(len(partners)):
        forward, back = _rank_headings(partners, position, chain=dataset.kind == "chain")
        columns.append((forward, [_nth(p.student_ranks, position) for p in placements]))
        columns.append((back, [_nth(p.supervisor_ranks, position) for p in placements]))
    columns += [(heading, list(map(cell, placements))) for heading, cell in more_columns]
    columns.append(("status", [_status(placement, statuses or {}) for placement in placements]))
    columns.append(("reason", [placement.reason or "" for placement in placements]))
    for role in ids:
        for name in dict.fromkeys(name for record in records[role].values() for name in record.extra):
            heading = name if role == Role.STUDENT else f"{role} {name}"
            columns.append((heading, [record.extra.get(name, "") for record in in_rows[role]]))

    taken: set[str] = set()
    header = [unused_name(heading, taken) for heading, _ in columns]
    return [header, *map(list, zip(*(cells for _, cells in columns), strict=True))]


def result_workbook(
    outcome: Outcome,
    dataset: Dataset,
    statuses: Mapping[tuple[str, ...], str] | None = None,
    *,
    more_columns: Sequence[tuple[str, Callable[[Placement], str]]] = (),
) -> bytes:
    """Return an XLSX workbook: `result_table`, its matches by supervisor, and its unplaced students."""
    table = header, *rows = result_table(outcome, dataset, statuses, more_columns=more_columns)
    unplaced = [row for row, each in zip(rows, outcome.placements, strict=True) if not each.partners]
    kept = [
        i for i, name in enumerate(header) if name in ("student", "status") or any(r[i] for r in unplaced)
    ]
    return write_workbook(
        {
            BY_STUDENT: table,
            "By supervisor": _by_supervisor(dataset, header, rows),
            "Unplaced": [[row[i] for i in kept] for row in (header, *unplaced)],
        }
    )


def _by_supervisor(dataset: Dataset, header: list[str], rows: list[list[str]]) -> list[list[str]]:
    """A row per supervisor and student, and one for each supervisor who has none."""
    roles: list[str]
    if dataset.kind in KINDS:
        partners = KINDS[dataset.kind].partners
        roles = [Role.LECTURER if role is Role.PROJECT else role for role in partners]
    else:
        roles = [name for name in header if re.fullmatch("side [0-9]+", name)]
    own = {f"{role}{ending}" for role in roles for ending in ("", " name", " email") if len(roles) == 1}
    people = {role.value: records for role, records in dataset.records.items()}
    extras = list(dict.fromkeys(n for role in roles for r in people.get(role, {}).values() for n in r.extra))
    own |= {"reason", *(f"{role} {name}" for role in roles for name in extras)}
    details = [i for i, name in enumerate(header) if name not in own]
    status = header.index("status")
    seats = _seats(dataset)
    table = []
    for role in roles:
        records, column = people.get(role, {}), header.index(role)
        matches: dict[str, list[list[str]]] = {key: [] for key in records}
        for row in rows:
            if row[column]:
                matches.setdefault(row[column], []).append(row)
        for key, found in matches.items():
            record = records.get(key, _NOBODY)
            labels = [record.values.get(value) or "" for value in ("name", "email")]
            load = sum(row[status] != "optional" for row in found)
            start = [key, str(role), *labels, str(load), seats(role, record)]
            end = [record.extra.get(name, "") for name in extras]
            table += [[*start, *(row[i] for i in details), *end] for row in found or [[""] * len(header)]]
    first = ["supervisor", "role", "supervisor name", "supervisor email", "load", "capacity"]
    taken: set[str] = set()
    names = (*first, *(header[i] for i in details), *(f"supervisor {name}" for name in extras))
    headings = [unused_name(name, taken) for name in names]
    unused = {i for i in (2, 3, 5) if not any(row[i] for row in table)} | ({1} if len(roles) == 1 else set())
    return [[cell for i, cell in enumerate(row) if i not in unused] for row in (headings, *table)]


def _seats(dataset: Dataset) -> Callable[[str, Record], str]:
    """A supervisor's capacity. A selection has none to give: it depends on the phase."""

    def given(record: Record, default: int) -> int:
        return default if record.values.get("capacity") is None else int(record.values["capacity"])

    offered: Counter[str] = Counter()
    for project in dataset.records.get(Role.PROJECT, {}).values():
        offered[project.values.get("lecturer", "")] += given(project, 1)

    def seats(role: str, record: Record) -> str:
        if record is _NOBODY or dataset.kind == SELECTION.name:
            return ""
        return str(given(record, offered[record.key] if role == Role.LECTURER else 1))

    return seats


def chain_headings(sides: int) -> list[str]:
    """The first side of a chain stands for the students. The others have only their numbers."""
    return [Role.STUDENT.value, *(f"side {number}" for number in range(2, sides + 1))]


def _rank_headings(partners: list[str], position: int, *, chain: bool) -> tuple[str, str]:
    """The headings of the rank that a partner was given, and of the one that they gave."""
    role = partners[position]
    if chain:
        before = [Role.STUDENT, *partners][position]
        return f"{before} rank of {role}", f"{role} rank of {before}"
    of = f" of {role}" if len(partners) > 1 else ""
    return f"student rank{of}", f"{Role.LECTURER if role == Role.PROJECT else role} rank"


def _nth(values: Sequence[object], position: int) -> str:
    return "" if position >= len(values) or values[position] is None else str(values[position])


def _status(placement: Placement, statuses: Mapping[tuple[str, ...], str]) -> str:
    if not placement.partners:
        found = "removed" if placement.removed else "unplaced"
    elif placement.leftover:
        found = LEFTOVER
    else:
        found = "optional" if placement.optional else "pinned" if placement.pinned else "placed"
    return statuses.get((placement.student, *placement.partners), found)


def write_csv(rows: Iterable[Sequence[str]]) -> str:
    """Return CSV text in which no cell can run as a formula. The readers undo the guard."""
    text = io.StringIO()
    csv.writer(text).writerows([guard(cell) for cell in row] for row in rows)
    return text.getvalue()


def csv_for_excel(rows: Iterable[Sequence[str]]) -> bytes:
    """`write_csv` as a file. Without the byte-order mark, Excel would take UTF-8 for a code page."""
    return write_csv(rows).encode("utf-8-sig")

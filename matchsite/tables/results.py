"""An allocation as a table."""

import csv
import io
from collections.abc import Callable, Iterable, Mapping, Sequence

from algorithms import Outcome, Placement
from matchsite.tables.cells import guard
from matchsite.tables.dataset import Dataset, Record, Role
from matchsite.tables.layout import unused_name

__all__ = ["LEFTOVER", "result_table", "write_csv"]

LEFTOVER = "leftover seat"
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

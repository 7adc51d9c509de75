"""Tables with a pair or a triple of people in each row."""

from collections.abc import Sequence

from matchsite.tables.cells import parse_id
from matchsite.tables.dataset import Pair, Role
from matchsite.tables.mapping.headings import naming
from matchsite.tables.mapping.layout import id_column
from matchsite.tables.problems import did_you_mean, quoted, some
from matchsite.tables.reading.draft import Draft, Place
from matchsite.tables.reading.rows import keyed_rows, note_unread
from matchsite.tables.schema.specs import TableSpec
from matchsite.tables.sheets.decoding import Sheet

_PARTNER = ("partner", "partner id")


def _first_column(sheet: Sheet, role: Role, taken: set[int]) -> int:
    column = sheet.find(naming(role))
    return id_column(sheet, role, taken) if column is None else column


def member_columns(sheet: Sheet, roles: Sequence[Role]) -> list[int]:
    """The column of each of `roles`."""
    columns = []
    for role in roles[1:]:
        column = sheet.find((*naming(role), *(_PARTNER if len(roles) == 2 else ())))
        if column is None:
            headings = ", ".join(f'"{each}"' for each in roles[:-1]) + f' and "{roles[-1]}"'
            sheet.refuse(f'the column "{role}" is missing; the headings should be {headings}')
        columns.append(column)
    return [_first_column(sheet, roles[0], set(columns)), *columns]


def _add(draft: Draft, pairs: dict[Pair, Place], pair: Pair, place: Place) -> None:
    if (first := pairs.setdefault(pair, place)) != place:
        what = "pair" if len(pair) == 2 else "triple"
        draft.note(str(place), f"this {what} is also in row {first.row}, and counts once.")


def read_pairs(draft: Draft, sheet: Sheet, spec: TableSpec) -> None:
    roles = spec.members or (Role.STUDENT, *draft.kind.partners)
    columns = member_columns(sheet, roles)
    pairs = draft.pairs[spec.name] = {}
    for first, cells, place in keyed_rows(draft, sheet, roles[0], columns[0], unique=False):
        draft.mention(roles[0], first, place)
        members = [first]
        for role, column in zip(roles[1:], columns[1:], strict=True):
            if (key := draft.refer(role, cells[column], f"the {role}", place)) is not None:
                members.append(key)
        if len(members) == len(roles):
            _add(draft, pairs, tuple(members), place)
    note_unread(draft, sheet, set(columns))


def read_supervisor_conflicts(draft: Draft, sheet: Sheet, spec: TableSpec) -> None:
    """A conflict is with a person, in either role, so any of its columns may name either kind."""
    roles = draft.kind.partners
    headings = (("supervisor", "supervisor id"), _PARTNER, *map(naming, roles))
    columns = list(dict.fromkeys(column for names in headings if (column := sheet.find(names)) is not None))
    if not columns:
        sheet.refuse('the column "supervisor" is missing; the headings should be "student" and "supervisor"')
    student_column = _first_column(sheet, Role.STUDENT, set(columns))
    supervisors = dict.fromkeys(key for role in roles for key in draft.ids(role))
    pairs = draft.pairs[spec.name] = {}
    for student, cells, place in keyed_rows(draft, sheet, Role.STUDENT, student_column, unique=False):
        draft.mention(Role.STUDENT, student, place)
        for text in [cells[column] for column in columns if cells[column]] or [""]:
            key = draft.parse(parse_id, text, "the supervisor", place)
            if key is not None and key not in supervisors:
                meant = list(
                    dict.fromkeys(each for role in roles for each in draft.directory.find(role, key))
                )
                if len(meant) > 1:
                    draft.report(place, f"{quoted(key)} could be any of {some(meant)}; give the id")
                    continue
                key = meant[0] if meant else key
            if key in supervisors:
                _add(draft, pairs, (student, key), place)
            elif key is not None and draft.unreadable.isdisjoint(roles):
                draft.report(
                    place, f"unknown advisor or co-advisor {quoted(key)}{did_you_mean(key, supervisors)}"
                )
    note_unread(draft, sheet, {student_column, *columns})

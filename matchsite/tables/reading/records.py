"""Tables with a row per person or project, which may hold their choices too."""

from matchsite.tables.dataset import Preference, Record, Role
from matchsite.tables.mapping.files import Question, ask
from matchsite.tables.mapping.layout import Layout, understand
from matchsite.tables.mapping.mapped import Mapping
from matchsite.tables.problems import Problem, quoted, some
from matchsite.tables.reading.choices import (
    UNANSWERED,
    read_choices,
    refuses_others,
    split_cell,
    watch_numbered_headings,
)
from matchsite.tables.reading.draft import Draft, Place
from matchsite.tables.reading.grids import by_merit, grid_columns, merit_parser
from matchsite.tables.reading.rows import keyed_rows
from matchsite.tables.reading.submissions import superseded_rows
from matchsite.tables.schema import SELECTION
from matchsite.tables.schema.columns import CAPACITY, ENDORSED, HIRES, INTERVIEWS, Column
from matchsite.tables.schema.specs import Form, Side, TableSpec
from matchsite.tables.sheets.decoding import Sheet


def ask_who(draft: Draft, mapping: Mapping, column: Column, key: str, text: str) -> Question | None:
    """Where namesakes fit a project's lecturer, or the like, only the file's owner knows who is meant."""
    role = column.refers_to or column.mentions
    if role is None or len(found := (draft.everyone or draft.directory).find(role, text)) < 2:
        return None
    labels = {}
    for each in found:
        details = [
            f"{name} {value}" for name in ("email", "capacity") if (value := draft.value(role, each, name))
        ]
        labels[each] = ", ".join([f"{each}: {draft.value(role, each, 'name') or text}", *details])
    asked = f"Several {role.plural} fit {quoted(text)}. Which is the {column.key} of {quoted(key)}?"
    return ask(mapping.file, f"{column.key}-of-{key}", asked, labels)


def _read_values(
    draft: Draft, mapping: Mapping, layout: Layout, cells: list[str], record: Record, place: Place
) -> None:
    for column, indices in layout.known.items():
        text = (";" if column.key == "fields" else " ").join(
            cells[index] for index in indices if cells[index]
        )
        value = (
            draft.parse(column.parse, text, column.headings[0], place) if text or column.refers_to else None
        )
        if (role := column.refers_to or column.mentions) and isinstance(value, str):
            if question := ask_who(draft, mapping, column, record.key, value):
                value = question.answer
                if value is None:
                    draft.problems.append(Problem(*place, question.as_cause(), question=question.name))
            else:
                value = draft.identify(role, value, place)
        earlier = record.values.get(column.key)
        if earlier is None:
            record.values[column.key] = value
        elif not column.is_label and value not in (None, earlier):
            draft.report(place, f"{column.key} {quoted(text)} differs from the one in {record.origin}")
        if column.refers_to and isinstance(value, str) and not draft.exists(column.refers_to, value):
            draft.record(column.refers_to, value, place)
        if column.mentions and isinstance(value, str):
            draft.mention(column.mentions, value, place)
    for index, heading in layout.extra.items():
        record.extra.setdefault(heading, cells[index])


def _check_columns(draft: Draft, sheet: Sheet, side: Side, layout: Layout, new: list[str]) -> None:
    """Say what a people table leaves out that its `new` records need."""
    for column in side.columns:
        if not new or column in layout.known:
            continue
        if column.refers_to:
            draft.report(Place(sheet.file, sheet.header.number), f'the column "{column.key}" is missing')
            draft.unreadable.add(column.refers_to)
        elif column is CAPACITY and side.role in (draft.kind.partner, Role.COADVISOR):
            draft.note(sheet.file, f'there is no column "capacity", so each new {side.role} has one seat.')
        elif column in (INTERVIEWS, HIRES):
            draft.note(sheet.file, f'there is no column "{column.key}", so each new advisor has the default.')


def read_records(draft: Draft, mapping: Mapping, spec: TableSpec) -> None:
    """People's own tables, and every table of rankings but the long ones."""
    sheet, side = mapping.sheet, draft.kind.side_in(spec)
    defining = spec.form is Form.RECORDS
    layout = understand(mapping, side, rankings_table=not defining)
    preferences = _Preferences(draft, mapping, side, layout)
    new: list[str] = []
    skip = superseded_rows(draft, mapping, spec)
    for key, cells, place in keyed_rows(draft, sheet, spec.role, layout.key, defining=defining, skip=skip):
        if not draft.exists(spec.role, key):
            new.append(key)
        record, problems = draft.record(spec.role, key, place), len(draft.problems)
        _read_values(draft, mapping, layout, cells, record, place)
        if not defining:
            _keep_stored_labels(draft, spec.role, record)
        if draft.exists(spec.role, key):
            draft.enter(spec.role, key)
        if len(draft.problems) > problems:
            draft.misread.add((spec.role, key))
        preferences.read(key, cells, place)

    if defining:
        _check_columns(draft, sheet, side, layout, new)
    if layout.extra:
        may_grade = spec.role is Role.STUDENT and not draft.kind.ticks and draft.kind is not SELECTION
        use = f"not used in matching{' unless chosen as grades' * may_grade}"
        draft.note(sheet.file, f"kept for exports, {use}: {some([*layout.extra.values()])}.")
    if with_gaps := list(preferences.with_gaps):
        draft.note(sheet.file, f"a blank choice was skipped, and later ones moved up, for {some(with_gaps)}.")


def _keep_stored_labels(draft: Draft, role: Role, record: Record) -> None:
    """What someone typed into a form does not replace the name or address that the programme has."""
    stored = draft.known.records.get(role, {}).get(record.key)
    for label in ("name", "email"):
        if role not in draft.listed and stored and stored.values.get(label):
            record.values.pop(label, None)


class _Preferences:
    """Reads the choices in each row, in whichever shape the table has them."""

    def __init__(self, draft: Draft, mapping: Mapping, side: Side, layout: Layout) -> None:
        self.draft, self.side, self.layout = draft, side, layout
        self.with_gaps: dict[str, None] = {}
        sheet = mapping.sheet
        if side.ranks and "headings" not in mapping.questions:
            guessed = [index for index in layout.choices if index not in mapping.stated]
            watch_numbered_headings(draft, sheet, side.ranks, guessed)
        self.options = (
            grid_columns(draft, sheet, side.ranks, layout.options, ranked=True) if side.ranks else {}
        )
        self.merit = merit_parser(sheet, layout.options, mapping.file.answers.get("best"))

    def read(self, key: str, cells: list[str], place: Place) -> None:
        draft, side, layout = self.draft, self.side, self.layout
        exhaustive = refuses_others(draft, cells, layout.others, place)
        lists = []
        if side.ranks and layout.one_cell is not None:
            lists.append((side.ranks, split_cell(cells[layout.one_cell])))
        elif side.ranks and layout.choices:
            lists.append((side.ranks, [cells[index] for index in layout.choices]))
        elif side.ranks and layout.options:
            merits = {
                other: draft.parse(self.merit, cells[index], f"under {side.ranks} {other}, the rank", place)
                or 0
                for other, index in self.options.items()
                if cells[index]
            }
            draft.prefer(side.role, side.ranks, key, Preference(by_merit(merits), exhaustive), place)
        for index, listing in layout.listings.items():
            if listing is ENDORSED:
                draft.endorse(key, read_choices(draft, listing.names, split_cell(cells[index]), place), place)
            else:
                lists.append((listing.names, split_cell(cells[index])))
        for ranked, texts in lists:
            choices = read_choices(draft, ranked, texts, place)
            filled = [text not in ("", UNANSWERED) for text in texts]
            if not all(filled[: sum(filled)]) and not draft.kind.ticks:
                self.with_gaps[key] = None
            draft.prefer(side.role, ranked, key, Preference([[each] for each in choices], exhaustive), place)

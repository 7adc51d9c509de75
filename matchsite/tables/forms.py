"""One reader for each form that a table can take. Each adds what its sheet says to a draft."""

import re
from collections.abc import Callable, Iterator
from functools import partial

from matchsite.tables.cells import parse_count, parse_id, parse_number, parse_tick
from matchsite.tables.columns import CAPACITY, ENDORSED, HIRES, INTERVIEWS
from matchsite.tables.dataset import Preference, Record, Role, Tiers
from matchsite.tables.decoding import Sheet
from matchsite.tables.draft import Draft, Place
from matchsite.tables.layout import RANK_HEADINGS, Layout, id_column, naming, understand
from matchsite.tables.problems import quoted, some
from matchsite.tables.schema import SELECTION
from matchsite.tables.specs import Form, Side, TableSpec

_SUMMARY_ROWS = {"total", "totals", "grand total", "sum", "average"}
_PLAINLY_DECIMAL_COMMA = re.compile(r"0,[0-9]+|[0-9]+,([0-9]{1,2}|[0-9]{4,})")


def keyed_rows(
    draft: Draft, sheet: Sheet, role: Role, column: int, *, unique: bool = True
) -> Iterator[tuple[str, list[str], Place]]:
    """The rows that have a usable id."""
    seen: dict[str, int] = {}
    for row in sheet.rows:
        place = Place(sheet.file, row.number)
        key = draft.parse(parse_id, row.cells[column], f"the {role}'s id", place)
        if key is None:
            continue
        if key == "id" or row.cells == sheet.header.cells:
            draft.report(place, "this looks like a row of headings; a table has one, with nothing above it")
        elif row is sheet.rows[-1] and key.lower().rstrip(":") in _SUMMARY_ROWS:
            draft.report(
                place, f"{quoted(key)} looks like a summary, not like a row of data; delete this row"
            )
        elif unique and key in seen:
            draft.report(place, f"{role} {quoted(key)} is repeated; it is also in row {seen[key]}")
        else:
            seen[key] = row.number
            yield key, row.cells, place


def _tiers(levels: dict[str, float]) -> Tiers:
    """Lowest level first; equal levels tie."""
    tiers: dict[float, list[str]] = {}
    for key, level in levels.items():
        tiers.setdefault(level, []).append(key)
    return [tiers[level] for level in sorted(tiers)]


def _add_choice(
    draft: Draft, ranked: Role, text: str, level: int, levels: dict[str, float], at: Place
) -> None:
    choice = draft.parse(parse_id, text, "the choice", at)
    if choice in levels:
        draft.report(at, f"{ranked} {quoted(text)} is repeated in one ranking")
    elif choice is not None:
        draft.mention(ranked, choice, at)
        levels[choice] = level


def read_choices(draft: Draft, ranked: Role, texts: list[str], place: Place) -> list[str]:
    """The ids among `texts`, in their order. Blanks are skipped."""
    levels: dict[str, float] = {}
    for level, text in enumerate(texts):
        if text:
            _add_choice(draft, ranked, text, level, levels, place)
    return list(levels)


def split_cell(text: str) -> list[str]:
    return [part.strip() for part in text.split(";")]


def watch_numbered_headings(draft: Draft, sheet: Sheet, ranked: Role, choices: list[int]) -> None:
    top = Place(sheet.file, sheet.header.number)
    headings = [sheet.headings[index] for index in choices]
    draft.numbered_headings += [(ranked, heading, top) for heading in headings if heading.isdigit()]


def _read_values(draft: Draft, layout: Layout, cells: list[str], record: Record, place: Place) -> None:
    for index, column in layout.known.items():
        text = cells[index]
        value = (
            draft.parse(column.parse, text, column.headings[0], place) if text or column.refers_to else None
        )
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
        if not new or column in layout.known.values():
            continue
        if column.refers_to:
            draft.report(Place(sheet.file, sheet.header.number), f'the column "{column.key}" is missing')
            draft.unreadable.add(column.refers_to)
        elif column is CAPACITY and side.role in (draft.kind.partner, Role.COADVISOR):
            draft.note(sheet.file, f'there is no column "capacity", so each new {side.role} has one seat.')
        elif column in (INTERVIEWS, HIRES):
            draft.note(sheet.file, f'there is no column "{column.key}", so each new advisor has the default.')


def read_records(draft: Draft, sheet: Sheet, spec: TableSpec) -> None:
    """A row per person or project, with or without choices: people tables, wide and one-cell rankings."""
    side = draft.kind.side_in(spec)
    layout = understand(sheet, side, rankings_table=spec.form is Form.RANKINGS)
    if side.ranks:
        watch_numbered_headings(draft, sheet, side.ranks, layout.choices)
    new: list[str] = []
    with_gaps: list[str] = []
    for key, cells, place in keyed_rows(draft, sheet, spec.role, layout.key):
        if not draft.exists(spec.role, key):
            new.append(key)
        record, problems = draft.record(spec.role, key, place), len(draft.problems)
        _read_values(draft, layout, cells, record, place)
        if len(draft.problems) > problems:
            draft.misread.add((spec.role, key))
        lists = []
        if side.ranks and layout.one_cell is not None:
            lists.append((side.ranks, split_cell(cells[layout.one_cell])))
        elif side.ranks and layout.choices:
            lists.append((side.ranks, [cells[index] for index in layout.choices]))
        for index, listing in layout.listings.items():
            if listing is ENDORSED:
                draft.endorse(key, read_choices(draft, listing.names, split_cell(cells[index]), place), place)
            else:
                lists.append((listing.names, split_cell(cells[index])))
        for ranked, texts in lists:
            choices = read_choices(draft, ranked, texts, place)
            if not all(texts[: len(choices)]) and not draft.kind.ticks and key not in with_gaps[-1:]:
                with_gaps.append(key)
            draft.prefer(spec.role, ranked, key, Preference([[choice] for choice in choices]), place)
    if spec.form is Form.RECORDS:
        _check_columns(draft, sheet, side, layout, new)
    if layout.extra:
        may_grade = spec.role is Role.STUDENT and not draft.kind.ticks and draft.kind is not SELECTION
        use = f"not used in matching{' unless chosen as grades' * may_grade}"
        draft.note(sheet.file, f"kept for exports, {use}: {some([*layout.extra.values()])}.")
    if with_gaps:
        draft.note(sheet.file, f"a blank choice was skipped, and later ones moved up, for {some(with_gaps)}.")


def note_unread(draft: Draft, sheet: Sheet, used: set[int]) -> None:
    if unread := [heading for index, heading in enumerate(sheet.header.cells) if index not in used]:
        draft.note(sheet.file, f"columns not read: {some(unread)}.")


def read_rankings(draft: Draft, sheet: Sheet, spec: TableSpec) -> None:
    """The long form, a row per choice, if the sheet has its two columns. Otherwise a row per person."""
    ranked = draft.kind.side_in(spec).ranks
    assert ranked is not None
    choice_column = sheet.find(("choice", *naming(ranked), "partner"))
    rank_column = sheet.find(RANK_HEADINGS)
    if choice_column is None or rank_column is None:
        read_records(draft, sheet, spec)
        return
    key_column = id_column(sheet, spec.role, {choice_column, rank_column})
    people: dict[str, tuple[Place, dict[str, float]]] = {}
    for key, cells, place in keyed_rows(draft, sheet, spec.role, key_column, unique=False):
        draft.record(spec.role, key, place)
        _, levels = people.setdefault(key, (place, {}))
        if cells[choice_column] or cells[rank_column]:
            rank = draft.parse(parse_count, cells[rank_column], "rank", place)
            if rank == 0:
                draft.report(place, "rank is 0, but ranks start at 1 for the best")
            _add_choice(draft, ranked, cells[choice_column], rank or 0, levels, place)
    for key, (place, levels) in people.items():
        draft.prefer(spec.role, ranked, key, Preference(_tiers(levels)), place)
    note_unread(draft, sheet, {key_column, choice_column, rank_column})


def _grid_columns(draft: Draft, sheet: Sheet, role: Role, key_column: int) -> dict[str, int]:
    top = Place(sheet.file, sheet.header.number)
    columns: dict[str, int] = {}
    for index, heading in enumerate(sheet.header.cells):
        key = None if index == key_column else draft.parse(parse_id, heading, "the heading", top)
        if key in columns:
            draft.report(top, f"{role} {quoted(heading)} heads more than one column")
        elif key is not None:
            columns[key] = index
    if not columns:
        sheet.refuse(f"the ratings are missing: expected a column for each {role}")
    return columns


def read_ratings(draft: Draft, sheet: Sheet, spec: TableSpec) -> None:
    """A grid with students as rows, whichever side gave the ratings."""
    by_students = spec.role is Role.STUDENT
    ranked = draft.kind.side_in(spec).ranks
    assert ranked is not None
    across = ranked if by_students else spec.role
    top = Place(sheet.file, sheet.header.number)
    key_column = sheet.find(("id", *naming(Role.STUDENT)))
    if key_column is None:
        key_column = id_column(sheet, Role.STUDENT, set())
    columns = _grid_columns(draft, sheet, across, key_column)
    commas = any("," in c and _PLAINLY_DECIMAL_COMMA.fullmatch(c) for row in sheet.rows for c in row.cells)
    parse: Callable[[str], float] = partial(parse_number, decimal_mark="," if commas else ".")
    what = "rating"
    if draft.kind.ticks:
        parse, what = parse_tick, "tick"

    given: dict[str, dict[str, float]] = {} if by_students else {key: {} for key in columns}
    places: dict[str, Place] = {}
    for student, cells, place in keyed_rows(draft, sheet, Role.STUDENT, key_column):
        draft.record(Role.STUDENT, student, place)
        places[student] = place
        if by_students:
            given[student] = {}
        for other, index in columns.items():
            if cells[index]:
                rating = draft.parse(parse, cells[index], f"under {across} {other}, the {what}", place)
                rater, rated = (student, other) if by_students else (other, student)
                given[rater][rated] = rating or 0
    for other in columns:
        if by_students:
            draft.mention(across, other, top)
        else:
            draft.record(across, other, top)
    for rater, ratings in given.items():
        tiers = _tiers({rated: -rating for rated, rating in ratings.items() if rating})
        preference = Preference(tiers, exhaustive=by_students or bool(ratings))
        draft.prefer(spec.role, ranked, rater, preference, places[rater] if by_students else top)
    if not by_students and (absent := [key for key in draft.ids(Role.STUDENT) if key not in places]):
        draft.note(sheet.file, f"no row for {some(absent)}, so no {across} who gave ratings accepts them.")

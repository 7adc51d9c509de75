"""One reader for each form that a table can take. Each adds what its sheet says to a draft."""

import re
from collections.abc import Callable, Iterable

from matchsite.tables.cells import CellError, is_number, parse_count, parse_id, parse_number, parse_tick
from matchsite.tables.columns import CAPACITY, ENDORSED, HIRES, INTERVIEWS, Column
from matchsite.tables.dataset import Preference, Record, Role, Tiers
from matchsite.tables.decoding import Sheet
from matchsite.tables.draft import Draft, Place
from matchsite.tables.files import Question, ask
from matchsite.tables.headings import naming, option_in, stated_rank
from matchsite.tables.layout import Layout, id_column, key_column, understand
from matchsite.tables.mapped import Mapping
from matchsite.tables.problems import Problem, quoted, some
from matchsite.tables.rows import keyed_rows, superseded_rows
from matchsite.tables.schema import SELECTION
from matchsite.tables.specs import Form, Side, TableSpec

_PLAINLY_DECIMAL_COMMA = re.compile(r"0,[0-9]+|[0-9]+,([0-9]{1,2}|[0-9]{4,})")
_UNANSWERED = "<Unanswered>"


def _tiers(levels: dict[str, float]) -> Tiers:
    """Lowest level first; equal levels tie."""
    tiers: dict[float, list[str]] = {}
    for key, level in levels.items():
        tiers.setdefault(level, []).append(key)
    return [tiers[level] for level in sorted(tiers)]


def _add_choice(
    draft: Draft, ranked: Role, text: str, level: int, levels: dict[str, float], at: Place
) -> None:
    choice = draft.refer(ranked, text, "the choice", at, choice=True)
    if choice is None:
        return
    if choice in levels:
        draft.repeats.setdefault(at.file, []).append(f"{quoted(choice)} is repeated in row {at.row}")
    levels[choice] = min(level, levels.get(choice, level))


def read_choices(draft: Draft, ranked: Role, texts: list[str], place: Place) -> list[str]:
    """The ids among `texts`, in their order. Blanks are skipped."""
    levels: dict[str, float] = {}
    for level, text in enumerate(texts):
        if text and text != _UNANSWERED:
            _add_choice(draft, ranked, text, level, levels, place)
    return list(levels)


def split_cell(text: str) -> list[str]:
    return [part.strip() for part in text.split(";")]


def watch_numbered_headings(draft: Draft, sheet: Sheet, ranked: Role, choices: list[int]) -> None:
    """Where the cells are numbers, they may be ranks, and the headings what is ranked."""
    top = Place(sheet.file, sheet.header.number)
    if all(is_number(row.cells[index] or "0") for row in sheet.rows for index in choices):
        draft.numbered_headings += [(ranked, sheet.header.cells[index], top) for index in choices]


def _parse_others(text: str) -> bool:
    if text.lower() not in ("", "refused"):
        raise CellError(f'{quoted(text)} is neither "refused" nor blank')
    return bool(text)


def _refuses_others(draft: Draft, cells: list[str], column: int | None, place: Place) -> bool:
    return column is not None and bool(draft.parse(_parse_others, cells[column], "others", place))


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


def _superseded(draft: Draft, mapping: Mapping, spec: TableSpec, layout: Layout) -> set[int]:
    """A second row is a second submission only in what looks like the answers to a form."""
    lists = [*layout.listings, *(() if layout.one_cell is None else (layout.one_cell,))]
    # With one choice in each row, a person's rows may as well be one list.
    whole = len(layout.choices + layout.options) > 1 or any(";" in c for i in lists for c in mapping.cells(i))
    if mapping.one("timestamp") is None and not (whole and spec.form is Form.RANKINGS):
        return set()
    return superseded_rows(draft, mapping, spec.role, layout.key, defining=spec.form is Form.RECORDS)


def read_records(draft: Draft, mapping: Mapping, spec: TableSpec) -> None:
    """A row per person or project, with or without choices: people tables, and rankings but the long ones."""
    sheet, side = mapping.sheet, draft.kind.side_in(spec)
    defining = spec.form is Form.RECORDS
    layout = understand(mapping, side, rankings_table=not defining)
    options: dict[str, int] = {}
    if side.ranks and "headings" not in mapping.questions:
        watch_numbered_headings(
            draft, sheet, side.ranks, [i for i in layout.choices if i not in mapping.stated]
        )
    if side.ranks and layout.options:
        options = _grid_columns(draft, sheet, side.ranks, layout.options, ranked=True)
    merit = _merit_parser(sheet, layout.options, mapping.file.answers.get("best"))
    new: list[str] = []
    with_gaps: list[str] = []
    skip = _superseded(draft, mapping, spec, layout)
    for key, cells, place in keyed_rows(draft, sheet, spec.role, layout.key, defining=defining, skip=skip):
        if not draft.exists(spec.role, key):
            new.append(key)
        record, problems = draft.record(spec.role, key, place), len(draft.problems)
        _read_values(draft, mapping, layout, cells, record, place)
        for label in () if defining else ("name", "email"):
            # What someone typed into a form does not replace the name or address that the programme has.
            stored = draft.known.records.get(spec.role, {}).get(key)
            if spec.role not in draft.listed and stored and stored.values.get(label):
                record.values.pop(label, None)
        if draft.exists(spec.role, key):
            draft.enter(spec.role, key)
        if len(draft.problems) > problems:
            draft.misread.add((spec.role, key))
        exhaustive = _refuses_others(draft, cells, layout.others, place)
        lists = []
        if side.ranks and layout.one_cell is not None:
            lists.append((side.ranks, split_cell(cells[layout.one_cell])))
        elif side.ranks and layout.choices:
            lists.append((side.ranks, [cells[index] for index in layout.choices]))
        elif side.ranks and layout.options:
            merits = {
                other: draft.parse(merit, cells[index], f"under {side.ranks} {other}, the rank", place) or 0
                for other, index in options.items()
                if cells[index]
            }
            draft.prefer(spec.role, side.ranks, key, Preference(_by_merit(merits), exhaustive), place)
        for index, listing in layout.listings.items():
            if listing is ENDORSED:
                draft.endorse(key, read_choices(draft, listing.names, split_cell(cells[index]), place), place)
            else:
                lists.append((listing.names, split_cell(cells[index])))
        for ranked, texts in lists:
            choices = read_choices(draft, ranked, texts, place)
            filled = [text not in ("", _UNANSWERED) for text in texts]
            if not all(filled[: sum(filled)]) and not draft.kind.ticks and key not in with_gaps[-1:]:
                with_gaps.append(key)
            draft.prefer(spec.role, ranked, key, Preference([[each] for each in choices], exhaustive), place)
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


def read_rankings(draft: Draft, mapping: Mapping, spec: TableSpec) -> None:
    """The long form, a row per choice, if the sheet has its two columns. Otherwise a row per person."""
    sheet, ranked = mapping.sheet, draft.kind.side_in(spec).ranks
    assert ranked is not None
    choice_column, rank_column, others = map(mapping.one, ("choice", "rank", "others"))
    if choice_column is None or rank_column is None:
        read_records(draft, mapping, spec)
        return
    keys = key_column(mapping)
    people: dict[str, tuple[Place, dict[str, float]]] = {}
    exhaustive = set()
    timed = mapping.one("timestamp")
    times: dict[str, str] = {}
    for key, cells, place in keyed_rows(draft, sheet, spec.role, keys, unique=False):
        draft.record(spec.role, key, place)
        _, levels = people.setdefault(key, (place, {}))
        if _refuses_others(draft, cells, others, place):
            exhaustive.add(key)
        if cells[choice_column]:
            rank = draft.parse(parse_count, cells[rank_column], "rank", place)
            if rank == 0:
                draft.report(place, "rank is 0, but ranks start at 1 for the best")
            if (
                timed is not None
                and times.setdefault(key, cells[timed]) != cells[timed]
                and rank in levels.values()
            ):
                draft.report(place, f"{quoted(key)} gave rank {rank} at two times; delete the earlier answer")
            _add_choice(draft, ranked, cells[choice_column], rank or 0, levels, place)
        elif cells[rank_column]:
            draft.note(str(place), "a blank choice was skipped.")
    for key, (place, levels) in people.items():
        draft.prefer(spec.role, ranked, key, Preference(_tiers(levels), key in exhaustive), place)
    note_unread(draft, sheet, {keys, choice_column, rank_column, *mapping.having("others")})


def _grid_columns(
    draft: Draft, sheet: Sheet, role: Role, indices: Iterable[int], *, ranked: bool
) -> dict[str, int]:
    """By whom it is about, each column. Those who are `ranked` must exist; the others are rating."""
    top = Place(sheet.file, sheet.header.number)
    columns: dict[str, int] = {}
    for index in indices:
        heading = sheet.header.cells[index]
        if not (draft.everyone or draft.directory).find(role, heading):
            heading = option_in(heading) or heading
        if ranked:
            key = draft.refer(role, heading, "the heading", top, choice=True)
        elif key := draft.parse(parse_id, heading, "the heading", top):
            key = draft.identify(role, key, top)
        if key in columns:
            draft.report(top, f"{role} {quoted(heading)} heads more than one column")
        elif key is not None:
            columns[key] = index
    return columns


def _merit_parser(sheet: Sheet, columns: Iterable[int], best: str | None) -> Callable[[str], float]:
    """Reads a grid's cell as a number of which more is better. 0 is unacceptable."""
    texts = {row.cells[index] for index in columns for row in sheet.rows}
    mark = "," if any(map(_PLAINLY_DECIMAL_COMMA.fullmatch, texts)) else "."
    worded = any(map(stated_rank, texts))

    def parse(text: str) -> float:
        if worded and (rank := stated_rank(text)):
            return -rank
        number = parse_number(text, mark)
        if number and worded and best != "lowest":
            raise CellError(f'{quoted(text)} is a rating, but other cells hold ranks such as "1st choice"')
        if not number and best == "lowest":
            raise CellError(
                "is 0, which could be the best or a refusal; start at 1, and leave refusals blank"
            )
        return -number if best == "lowest" else number

    return parse


def _by_merit(merits: dict[str, float]) -> Tiers:
    return _tiers({key: -merit for key, merit in merits.items() if merit})


def read_ratings(draft: Draft, mapping: Mapping, spec: TableSpec) -> None:
    """A grid with students as rows, whichever side gave the ratings."""
    sheet = mapping.relabelled()
    by_students = spec.role is Role.STUDENT
    ranked = draft.kind.side_in(spec).ranks
    assert ranked is not None
    across = ranked if by_students else spec.role
    top = Place(sheet.file, sheet.header.number)
    keys = sheet.find(("id", *naming(Role.STUDENT)))
    if keys is None:
        keys = id_column(sheet, Role.STUDENT, set())
    if not (indices := [index for index in range(len(sheet.headings)) if index != keys]):
        sheet.refuse(f"the ratings are missing: expected a column for each {across}")
    columns = _grid_columns(draft, sheet, across, indices, ranked=by_students)
    parse = _merit_parser(sheet, indices, mapping.file.answers.get("best"))
    what = "rating"
    if draft.kind.ticks:
        parse, what = parse_tick, "tick"

    given: dict[str, dict[str, float]] = {} if by_students else {key: {} for key in columns}
    places: dict[str, Place] = {}
    for student, cells, place in keyed_rows(draft, sheet, Role.STUDENT, keys):
        draft.record(Role.STUDENT, student, place)
        places[student] = place
        if by_students:
            given[student] = {}
        for other, index in columns.items():
            if cells[index]:
                rating = draft.parse(parse, cells[index], f"under {across} {other}, the {what}", place)
                rater, rated = (student, other) if by_students else (other, student)
                given[rater][rated] = rating or 0
    for other in () if by_students else columns:
        draft.record(across, other, top)
    for rater, ratings in given.items():
        tiers = _by_merit(ratings)
        preference = Preference(tiers, exhaustive=by_students or bool(ratings))
        draft.prefer(spec.role, ranked, rater, preference, places[rater] if by_students else top)
    if not by_students and (absent := [key for key in draft.ids(Role.STUDENT) if key not in places]):
        draft.note(sheet.file, f"no row for {some(absent)}, so no {across} who gave ratings accepts them.")

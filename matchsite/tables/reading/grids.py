"""Grids: a column for each option, and a rating or a rank in each cell."""

from collections.abc import Callable, Iterable

from matchsite.tables.cells import CellError, decimal_mark, parse_id, parse_number, parse_tick
from matchsite.tables.dataset import Preference, Role, Tiers
from matchsite.tables.mapping.headings import naming, option_in, stated_rank
from matchsite.tables.mapping.layout import id_column
from matchsite.tables.mapping.mapped import Mapping
from matchsite.tables.problems import quoted, some
from matchsite.tables.reading.choices import tiers_of
from matchsite.tables.reading.draft import Draft, Place
from matchsite.tables.reading.rows import keyed_rows
from matchsite.tables.schema.specs import TableSpec
from matchsite.tables.sheets.decoding import Sheet


def grid_columns(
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


def merit_parser(sheet: Sheet, columns: Iterable[int], best: str | None) -> Callable[[str], float]:
    """Reads a grid's cell as a number of which more is better. 0 is unacceptable."""
    texts = {row.cells[index] for index in columns for row in sheet.rows}
    mark = decimal_mark(texts)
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


def by_merit(merits: dict[str, float]) -> Tiers:
    return tiers_of({key: -merit for key, merit in merits.items() if merit})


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
    columns = grid_columns(draft, sheet, across, indices, ranked=by_students)
    parse = merit_parser(sheet, indices, mapping.file.answers.get("best"))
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
        tiers = by_merit(ratings)
        preference = Preference(tiers, exhaustive=by_students or bool(ratings))
        draft.prefer(spec.role, ranked, rater, preference, places[rater] if by_students else top)
    if not by_students and (absent := [key for key in draft.ids(Role.STUDENT) if key not in places]):
        draft.note(sheet.file, f"no row for {some(absent)}, so no {across} who gave ratings accepts them.")

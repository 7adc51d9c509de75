"""Tables of rankings."""

from matchsite.tables.cells import parse_count
from matchsite.tables.dataset import Preference
from matchsite.tables.mapping.layout import key_column
from matchsite.tables.mapping.mapped import Mapping
from matchsite.tables.reading.choices import add_choice, refuses_others, tiers_of
from matchsite.tables.reading.draft import Draft, Place
from matchsite.tables.reading.records import read_records
from matchsite.tables.reading.rows import keyed_rows, note_unread
from matchsite.tables.reading.submissions import superseded_rows
from matchsite.tables.schema.specs import TableSpec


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
    skip = superseded_rows(draft, mapping, spec)
    for key, cells, place in keyed_rows(draft, sheet, spec.role, keys, unique=False, skip=skip):
        draft.record(spec.role, key, place)
        _, levels = people.setdefault(key, (place, {}))
        if refuses_others(draft, cells, others, place):
            exhaustive.add(key)
        if cells[choice_column]:
            rank = draft.parse(parse_count, cells[rank_column], "rank", place)
            if rank == 0:
                draft.report(place, "rank is 0, but ranks start at 1 for the best")
            add_choice(draft, ranked, cells[choice_column], rank or 0, levels, place)
        elif cells[rank_column]:
            draft.note(str(place), "a blank choice was skipped.")
    for key, (place, levels) in people.items():
        draft.prefer(spec.role, ranked, key, Preference(tiers_of(levels), key in exhaustive), place)
    note_unread(
        draft,
        sheet,
        {keys, choice_column, rank_column, *mapping.having("others"), *mapping.having("timestamp")},
    )

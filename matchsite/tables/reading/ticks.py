"""Lists in no order: an interview market's likes, wants and endorsements, in any shape of a ranking."""

from collections.abc import Callable

from matchsite.tables.cells import parse_tick
from matchsite.tables.dataset import Preference, Role
from matchsite.tables.mapping.headings import RANK_HEADINGS
from matchsite.tables.mapping.layout import key_column
from matchsite.tables.mapping.mapped import Mapping
from matchsite.tables.reading.choices import read_choices, split_cell, watch_numbered_headings
from matchsite.tables.reading.draft import Draft, Place
from matchsite.tables.reading.rows import keyed_rows, note_unread
from matchsite.tables.reading.submissions import superseded_rows
from matchsite.tables.schema.columns import ENDORSED, Listing
from matchsite.tables.schema.specs import TableSpec


def read_ticks(draft: Draft, mapping: Mapping, spec: TableSpec) -> None:
    listing = draft.kind.side(spec.role).listings[0]
    for key, (place, ticked) in _lists(draft, mapping, spec, listing, draft.record).items():
        draft.prefer(spec.role, listing.names, key, Preference([list(ticked)]), place)


def read_endorsements(draft: Draft, mapping: Mapping, spec: TableSpec) -> None:
    for key, (place, ticked) in _lists(draft, mapping, spec, ENDORSED, draft.mention).items():
        draft.endorse(key, list(ticked), place)


def _named_in(draft: Draft, role: Role, cell: str) -> list[str]:
    """Google Forms puts commas between ticks. They count only where each part names someone."""
    if draft.directory.find(role, cell):
        return [cell]
    parts = [part.strip() for part in cell.split(",")]
    return parts if all(draft.directory.find(role, part) for part in parts) else split_cell(cell)


def _lists(
    draft: Draft,
    mapping: Mapping,
    spec: TableSpec,
    listing: Listing,
    meet: Callable[[Role, str, Place], object],
) -> dict[str, tuple[Place, dict[str, None]]]:
    """By person, their first row and all whom their rows name."""
    sheet, named = mapping.sheet, listing.names
    mapping.require_distinct_choices()
    watch_numbered_headings(draft, sheet, named, [i for i in mapping.choices() if i not in mapping.stated])
    columns = mapping.choices() + mapping.having("choices")
    if not columns:
        grid = "" if listing is ENDORSED else f'; a grid of ticks is the table "{listing.key}-grid"'
        sheet.refuse(f'the column "{listing.key}" is missing, with ids and semicolons between them{grid}')
    # With a row per pair, a further column may say whether the pair is ticked.
    keys, tick = key_column(mapping), mapping.one("tick")
    lists: dict[str, tuple[Place, dict[str, None]]] = {}
    skip = superseded_rows(draft, mapping, spec)
    for key, cells, place in keyed_rows(draft, sheet, spec.role, keys, unique=False, skip=skip):
        meet(spec.role, key, place)
        _, ticked = lists.setdefault(key, (place, {}))
        texts = [text for index in columns for text in _named_in(draft, named, cells[index])]
        chosen = read_choices(draft, named, texts, place)
        if tick is None or draft.parse(parse_tick, cells[tick], sheet.headings[tick], place):
            ticked.update(dict.fromkeys(chosen))
    used = {keys, *columns, *mapping.having("tick"), *mapping.having("timestamp")}
    if (rank := sheet.find(RANK_HEADINGS)) is not None:
        draft.note(sheet.file, "an interview market has no ranks, so every row counts as a tick.")
        used.add(rank)
    note_unread(draft, sheet, used)
    return lists

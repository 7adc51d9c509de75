"""Lists in no order: an interview market's likes, wants and endorsements, in any shape of a ranking."""

from collections.abc import Callable

from matchsite.tables.cells import parse_tick
from matchsite.tables.columns import ENDORSED, Listing
from matchsite.tables.dataset import Preference, Role
from matchsite.tables.decoding import Sheet
from matchsite.tables.draft import Draft, Place
from matchsite.tables.forms import note_unread, read_choices, split_cell, watch_numbered_headings
from matchsite.tables.headings import ONE_CELL_HEADINGS, RANK_HEADINGS, naming, spellings
from matchsite.tables.layout import choice_columns, id_column
from matchsite.tables.rows import keyed_rows
from matchsite.tables.specs import TableSpec


def read_ticks(draft: Draft, sheet: Sheet, spec: TableSpec) -> None:
    listing = draft.kind.side(spec.role).listings[0]
    for key, (place, ticked) in _lists(draft, sheet, spec.role, listing, draft.record).items():
        draft.prefer(spec.role, listing.names, key, Preference([list(ticked)]), place)


def read_endorsements(draft: Draft, sheet: Sheet, spec: TableSpec) -> None:
    for key, (place, ticked) in _lists(draft, sheet, spec.role, ENDORSED, draft.mention).items():
        draft.endorse(key, list(ticked), place)


def _lists(
    draft: Draft, sheet: Sheet, role: Role, listing: Listing, meet: Callable[[Role, str, Place], object]
) -> dict[str, tuple[Place, dict[str, None]]]:
    """By person, their first row and all whom their rows name."""
    named = listing.names
    columns = choice_columns(sheet, named)
    watch_numbered_headings(draft, sheet, named, columns)
    tick = None
    if not columns:
        plurals = (f"{word}s" for word in spellings(named))
        column = sheet.find(
            (*naming(named), "choice", "partner", *listing.headings, *ONE_CELL_HEADINGS, *plurals)
        )
        if column is None:
            grid = "" if listing is ENDORSED else f'; a grid of ticks is the table "{listing.key}-grid"'
            sheet.refuse(f'the column "{listing.key}" is missing, with ids and semicolons between them{grid}')
        columns = [column]
        # With a row per pair, a further column may say whether the pair is ticked.
        tick = sheet.find(h for h in (*listing.headings, "tick", "ticked") if h != sheet.headings[column])
    used = {*columns, *(() if tick is None else (tick,))}
    key_column = sheet.find(naming(role)) if sheet.find(["id"]) is None else None
    if key_column is None:
        key_column = id_column(sheet, role, used)

    lists: dict[str, tuple[Place, dict[str, None]]] = {}
    for key, cells, place in keyed_rows(draft, sheet, role, key_column, unique=False):
        meet(role, key, place)
        _, ticked = lists.setdefault(key, (place, {}))
        texts = [
            text
            for cell in (cells[index] for index in columns)
            for text in ([cell] if draft.directory.find(named, cell) else split_cell(cell))
        ]
        chosen = read_choices(draft, named, texts, place)
        if tick is None or draft.parse(parse_tick, cells[tick], sheet.headings[tick], place):
            ticked.update(dict.fromkeys(chosen))
    if (rank := sheet.find(RANK_HEADINGS)) is not None:
        draft.note(sheet.file, "an interview market has no ranks, so every row counts as a tick.")
        used.add(rank)
    note_unread(draft, sheet, {key_column, *used})
    return lists

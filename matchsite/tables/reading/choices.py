"""The choices in one person's row or rows, turned into ids."""

from matchsite.tables.cells import CellError, is_number
from matchsite.tables.dataset import Role, Tiers
from matchsite.tables.problems import quoted
from matchsite.tables.reading.draft import Draft, Place
from matchsite.tables.sheets.decoding import Sheet

UNANSWERED = "<Unanswered>"


def tiers_of(levels: dict[str, float]) -> Tiers:
    """Lowest level first; equal levels tie."""
    tiers: dict[float, list[str]] = {}
    for key, level in levels.items():
        tiers.setdefault(level, []).append(key)
    return [tiers[level] for level in sorted(tiers)]


def add_choice(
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
        if text and text != UNANSWERED:
            add_choice(draft, ranked, text, level, levels, place)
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


def refuses_others(draft: Draft, cells: list[str], column: int | None, place: Place) -> bool:
    return column is not None and bool(draft.parse(_parse_others, cells[column], "others", place))

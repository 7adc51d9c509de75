"""The table of a programme's settings, and the students who take part."""

import re

from algorithms.selection import RULES
from matchsite.tables.cells import CellError, parse_count, parse_flag, parse_number
from matchsite.tables.dataset import Unranked
from matchsite.tables.problems import quoted
from matchsite.tables.reading.draft import Draft, Place
from matchsite.tables.schema import KINDS, SELECTION
from matchsite.tables.schema.specs import TableSpec
from matchsite.tables.sheets.decoding import Sheet


def _weight(text: str) -> float:
    if (weight := parse_number(text)) > 1:
        raise CellError(f"{quoted(text)} is not from 0 to 1")
    return weight


def _unranked(text: str) -> str:
    if text.lower() not in list(Unranked):
        raise CellError(f'{quoted(text)} is neither "last" nor "refused"')
    return text.lower()


_RULE_NAMES = {rule.key for rule in RULES}
_MARKET_SETTINGS = {"different_countries": parse_flag, "weight": _weight}


def named_values(sheet: Sheet) -> list[tuple[str, str, Place]]:
    names, values = sheet.find(("name", "setting", "key")), sheet.find(["value"])
    if names is None or values is None:
        sheet.refuse('the headings should be "name" and "value"')
    return [
        (re.sub(r"[\s-]+", "_", row.cells[names].lower()), row.cells[values], Place(sheet.file, row.number))
        for row in sheet.rows
    ]


def read_settings(draft: Draft, sheet: Sheet, spec: TableSpec) -> None:
    dataset, kind = draft.dataset, draft.kind
    rows: dict[str, int] = {}
    for name, text, place in named_values(sheet):
        if not name:
            draft.report(place, "the setting's name is blank")
        elif rows.setdefault(name, place.row) != place.row:
            draft.report(place, f"the setting {quoted(name)} is repeated; it is also in row {rows[name]}")
        elif name == "kind":
            if text.lower() not in KINDS:
                draft.report(place, f"the kind {quoted(text)} is not one of {', '.join(KINDS)}")
            elif text.lower() != kind.name:
                draft.report(place, f"these tables are of the kind {text.lower()}, not {kind.name}")
        elif name in kind.settings:
            if text:
                dataset.settings[name] = draft.parse(_MARKET_SETTINGS[name], text, name, place)
        elif kind is SELECTION and (rule := name.removeprefix("rules.")) in _RULE_NAMES:
            if text and (number := draft.parse(parse_count, text, name, place)) is not None:
                dataset.rules = (dataset.rules or {}) | {rule: number}
        else:
            if text and name == "unranked":
                text = draft.parse(_unranked, text, name, place) or ""
            elif text and name == "lowest_grade_best":
                draft.parse(parse_flag, text, name, place)
            dataset.options[name] = text

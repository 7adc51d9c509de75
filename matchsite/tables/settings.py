"""The table of a programme's settings, and the students who take part."""

import re
from dataclasses import replace

from algorithms.selection import RULES
from matchsite.tables.cells import CellError, parse_count, parse_flag, parse_number
from matchsite.tables.dataset import Dataset, Pair, Preference, Role, Unranked
from matchsite.tables.decoding import Sheet
from matchsite.tables.draft import Draft, Place
from matchsite.tables.markets import counted_people
from matchsite.tables.problems import quoted
from matchsite.tables.schema import KINDS, SELECTION
from matchsite.tables.specs import TableSpec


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


def only_active(dataset: Dataset) -> Dataset:
    """Return the dataset without its withdrawn and removed students, and without every mention of them."""
    students = dataset.records.get(Role.STUDENT, {})
    gone = {key: None for key, each in students.items() if each.values.get("status") not in (None, "active")}
    if not gone:
        return dataset

    def pairs(rows: list[Pair] | None) -> list[Pair] | None:
        return rows and [row for row in rows if row[0] not in gone]

    def without_them(preference: Preference) -> Preference:
        tiers = [kept for tier in preference.tiers if (kept := [key for key in tier if key not in gone])]
        return replace(preference, tiers=tiers)

    return replace(
        dataset,
        records=dataset.records | {Role.STUDENT: {k: v for k, v in students.items() if k not in gone}},
        rankings={
            (role, ranked): {
                key: without_them(preference) if ranked is Role.STUDENT else preference
                for key, preference in rankings.items()
                if role is not Role.STUDENT or key not in gone
            }
            for (role, ranked), rankings in dataset.rankings.items()
        },
        conflicts=pairs(dataset.conflicts),
        pinned=pairs(dataset.pinned),
        scores={a: {k: v for k, v in given.items() if k not in gone} for a, given in dataset.scores.items()},
        endorsed={key: places for key, places in dataset.endorsed.items() if key not in gone},
        notes=[*dataset.notes, f"Left out as withdrawn or removed: {counted_people(Role.STUDENT, [*gone])}."],
    )

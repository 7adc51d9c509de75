"""Which columns hold preferences, and in what shape: numbered, one cell, a row per choice or a grid."""

import re

from matchsite.tables.cells import is_number
from matchsite.tables.dataset import Role
from matchsite.tables.mapping.headings import (
    ONE_CELL_HEADINGS,
    RANK_HEADINGS,
    TIME_HEADINGS,
    choice_number,
    naming,
    option_in,
    stated_rank,
)
from matchsite.tables.mapping.mapped import IGNORE, OPTION, Mapping
from matchsite.tables.problems import quoted
from matchsite.tables.schema.specs import Side
from matchsite.tables.sheets.decoding import plain_heading

BEST = {"lowest": "The lowest: 1 is the first choice", "highest": "The highest: more is better"}
_QUIZ_COLUMN = re.compile(r"(question id|question|possible points|auto score|manual score) [0-9]+")


def map_preferences(mapping: Mapping, side: Side, ranked: Role, *, rankings_table: bool) -> None:
    def settled() -> bool:
        listed = (listing.key for listing in side.listings if listing.names is ranked)
        return bool(mapping.choices()) or any(map(mapping.having, ("choices", "choice", OPTION, *listed)))

    if rankings_table and not (mapping.choices() or mapping.having("choices")):
        before = dict(mapping.meanings)
        mapping.claim("choice", ("choice", *naming(ranked), "partner"))
        mapping.claim("rank", RANK_HEADINGS)
        if not (mapping.having("choice") and mapping.having("rank")):
            mapping.meanings = before
    if not mapping.having("rank"):
        _map_worded_grid(mapping, rankings_table=rankings_table)
        if not mapping.having("choices") and not mapping.having(OPTION):
            map_numbered(mapping, ranked, rankings_table=rankings_table)
    if not settled():
        mapping.claim("choices", (*ONE_CELL_HEADINGS, *("choice", ranked.plural) * rankings_table))
    if not settled():
        asked = [i for i in mapping.free() if re.search(r"\b(rank|order|prefer)", mapping.sheet.headings[i])]
        if len(lists := [i for i in asked if any(";" in cell for cell in mapping.cells(i))]) == 1:
            mapping.meanings[lists[0]] = "choices"
    if rankings_table or settled():
        mapping.claim("timestamp", TIME_HEADINGS)
        mapping.claim("others", ["others"])
    if rankings_table and not mapping.choices() and (mapping.having(OPTION) or not settled()):
        _map_numeric_grid(mapping, side.role)
    if any(is_number(cell) for index in mapping.having(OPTION) for cell in mapping.cells(index)):
        mapping.ask("best", "The grid holds numbers. Which is the best, the lowest or the highest?", BEST)


def _map_worded_grid(mapping: Mapping, *, rankings_table: bool) -> None:
    """Columns that hold "1st choice" and the like, and the other columns of the same question."""
    written = mapping.sheet.header.cells
    worded = [
        index
        for index in mapping.free()
        if index
        and not _QUIZ_COLUMN.fullmatch(mapping.sheet.headings[index])
        and (cells := mapping.cells(index))
        and any(map(stated_rank, cells[:200]))
        # A lone "1st" or "First" may be a year of study or a class of degree.
        and (option_in(written[index]) or any(" " in cell and stated_rank(cell) for cell in cells[:200]))
    ]
    if not rankings_table:
        worded = [index for index in worded if option_in(written[index])]
    stems = {written[index].partition("[")[0] for index in worded if option_in(written[index])}
    worded += [i for i in mapping.free() if option_in(written[i]) and written[i].partition("[")[0] in stems]
    mapping.meanings |= dict.fromkeys(worded, OPTION)


def _map_numeric_grid(mapping: Mapping, role: Role) -> None:
    written = mapping.sheet.header.cells
    if any(option_in(written[i]) for i in mapping.having(OPTION) if i not in mapping.stated):
        return
    free = [index for index in mapping.free() if index and mapping.sheet.headings[index] not in naming(role)]
    # One stray word must not turn an option into an extra column: it is reported when the cell is read.
    grid = [i for i in free if option_in(written[i])] or [
        i for i in free if any(is_number(cell) or stated_rank(cell) for cell in mapping.cells(i))
    ]
    mapping.meanings |= dict.fromkeys(grid, OPTION)


def map_numbered(mapping: Mapping, ranked: Role, *, rankings_table: bool) -> None:
    headings = mapping.sheet.headings
    numbers = {
        index: number
        for index in mapping.free()
        if (number := choice_number(headings[index], ranked, rankings_table=rankings_table)) is not None
        and not (index == 0 and headings[0].isdigit())
    }
    bare = {i: int(h) for i, h in enumerate(headings) if i and re.fullmatch("[0-9]{1,6}", h)}
    if bare and not mapping.stated.keys() >= bare.keys():
        numeric = all(is_number(cell) for index in bare for cell in mapping.cells(index))
        counting = len(bare) > 1 and min(bare.values()) <= 1 and max(bare.values()) <= len(bare)
        if numeric and (rankings_table or (counting and not numbers)) and OPTION in mapping.offered:
            text = f"Numbers as headings could mean ranks or {ranked.plural}. Which are they?"
            answers = {"ranks": f"Ranks: the cells name {ranked.plural}", "ids": "Ids: the cells hold ranks"}
            if not rankings_table:
                answers["neither"] = "Neither: keep them as extra columns"
            answer = mapping.ask("headings", text, answers)
            if answer == "neither":
                return
            if answer == "ids":
                mapping.meanings = dict.fromkeys(bare, OPTION) | mapping.meanings
                return
        if counting and not numbers:
            numbers = {index: number for index, number in bare.items() if index not in mapping.meanings}
    numbers = _as_the_quiz_asks(mapping, ranked, numbers)
    shift = 0 in numbers.values() or any(headings[index] == "0" for index in mapping.stated)
    for index, number in numbers.items():
        mapping.meanings[index] = f"choice {number + shift}"


def _as_the_quiz_asks(mapping: Mapping, ranked: Role, numbers: dict[int, int]) -> dict[int, int]:
    """Blackboard puts the question of "Answer 3" in the cells of "Question 3"; not each asks for a choice."""
    headings = mapping.sheet.headings
    asked: dict[int, int | None] = {}
    for index, number in numbers.items():
        if headings[index] == f"answer {number}" and f"question {number}" in headings:
            texts = set(mapping.cells(headings.index(f"question {number}")))
            found = {choice_number(plain_heading(text), ranked, rankings_table=True) for text in texts}
            if len(found) > 1:
                mapping.ask(
                    "order",
                    f"The question under {quoted(f'Question {number}')} differs from row to row, as in a "
                    "shuffled quiz. Is Answer 1 everyone's first choice all the same?",
                    {"columns": "Yes: the columns are in order of preference"},
                )
            asked[index] = found.pop() if len(found) == 1 else number
    if asked:
        mapping.meanings |= {i: IGNORE for i in mapping.free() if _QUIZ_COLUMN.fullmatch(headings[i])}
    if not any(asked.values()) or "order" in mapping.questions:
        return numbers
    return {index: number for index, number in (numbers | asked).items() if number is not None}


def ask_about_stray_choices(mapping: Mapping) -> None:
    """A "Backup choice" beside the numbered ones must not pass as an extra column."""
    headings = mapping.sheet.headings
    worded = [index for index in mapping.free() if re.search("choice|prefer|backup|reserve", headings[index])]
    if not worded or not (choices := mapping.choices()):
        return
    chosen = {cell for index in choices for cell in mapping.cells(index)}
    number = int(mapping.meanings[choices[-1]].split()[1])
    for index in worded:
        if not chosen.isdisjoint(mapping.cells(index)):
            text = f"Does {quoted(mapping.headings[index])} hold a choice?"
            answers = {"next": "Yes: it follows the numbered choices", "no": "No: keep it as an extra column"}
            if mapping.ask(f"column-{index + 1}", text, answers) == "next":
                number += 1
                mapping.meanings[index] = f"choice {number}"

"""An allocation read back for checking: a result table, a result document or a JSON list of pairs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from matchsite.tables.cells import clean_id
from matchsite.tables.dataset import Role
from matchsite.tables.problems import Problem, TableError, quoted
from matchsite.tables.reading.pairs import member_columns
from matchsite.tables.results.writing import BY_STUDENT, LEFTOVER, chain_headings
from matchsite.tables.schema import KINDS, PROJECTS, SELECTION, TWO_SIDED
from matchsite.tables.sheets.decoding import Sheet, looks_like_json, plain_heading, read_json, read_sheet
from matchsite.tables.sheets.workbooks import sheet_names

__all__ = ["Allocation", "read_allocation", "stated_methods"]


@dataclass(frozen=True, slots=True)
class Allocation:
    """Only a selection has removed students and optional pairs, and only two kinds have leftovers."""

    matches: list[list[str]] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    optional: list[list[str]] = field(default_factory=list)
    leftovers: list[list[str]] = field(default_factory=list)

    @property
    def beside(self) -> dict[str, Any]:
        """What `verify` and `explain` take beside the matches."""
        return {"removed": self.removed, "optional": self.optional, "leftovers": self.leftovers}


def _read(filename: str, content: bytes) -> Sheet:
    """In a result's workbook the other sheets only repeat the first."""
    ours = BY_STUDENT in (sheet_names(filename, content) or ())
    return read_sheet(filename, content, sheet=BY_STUDENT if ours else None)


def stated_methods(filename: str, content: bytes) -> set[str]:
    """Return what a result gives as its method. A table has a cell for it in every row."""
    if looks_like_json(filename, content):
        document = read_json(filename, content)
        method = document.get("method") if isinstance(document, dict) else None
        return {method} if isinstance(method, str) else set()
    sheet = _read(filename, content)
    if "method" not in sheet.headings:
        return set()
    column = sheet.headings.index("method")
    return {row.cells[column].lower() for row in sheet.rows}


def read_allocation(filename: str, content: bytes, market: Mapping[str, Any]) -> Allocation:
    """`market` must be valid. Whether the allocation fits it is for `algorithms.verify` to say."""
    selection = market["kind"] == SELECTION.name
    leftovers = market["kind"] in (TWO_SIDED.name, PROJECTS.name)
    if looks_like_json(filename, content):
        return _from_json(filename, read_json(filename, content), selection=selection, leftovers=leftovers)
    sheet = _read(filename, content)
    columns, sides = _members(sheet, market)
    resolvers = [_resolver(side) for side in sides]
    status_column = sheet.find(["status"]) if selection or leftovers else None
    allocation, problems = Allocation(), []
    apart = {"optional": allocation.optional} if selection else {LEFTOVER: allocation.leftovers}
    for number, cells in sheet.rows:
        student, *partners = texts = [cells[column] for column in columns]
        match = [resolve(text) for resolve, text in zip(resolvers, texts, strict=True)]
        status = "" if status_column is None else plain_heading(cells[status_column])
        removed = selection and status == "removed"
        if not student and (any(partners) or removed):
            problems.append(Problem(filename, number, "the student's id is blank"))
        if removed:
            allocation.removed.append(match[0])
        if all(partners):
            apart.get(status, allocation.matches).append(match)
        elif any(partners):
            blank = quoted(sheet.header.cells[columns[texts.index("", 1)]])
            problems.append(Problem(filename, number, f"{blank} is blank, but a match has one of each side"))
    if problems:
        raise TableError(problems)
    return allocation


def _members(sheet: Sheet, market: Mapping[str, Any]) -> tuple[list[int], list[Mapping[str, object]]]:
    """For each member of a match, its column and its side of the market."""
    if market["kind"] != "chain":
        roles = (Role.STUDENT, *KINDS[market["kind"]].partners)
        return member_columns(sheet, roles), [market.get(role.plural, {}) for role in roles]
    headings = chain_headings(len(market["sides"]))
    columns = []
    for number, heading in enumerate(headings, start=1):
        column = sheet.find((heading, f"side {number}", f"side{number}"))
        if column is None:
            sheet.refuse(f'the column "{heading}" is missing; expected {", ".join(map(quoted, headings))}')
        columns.append(column)
    return columns, list(market["sides"])


def _resolver(ids: Mapping[str, object]) -> Callable[[str], str]:
    """A market document's ids are literal, so "1.0" in a table may be its "1.0" or its "1"."""
    cleaned = {clean_id(key): key for key in ids}
    return lambda text: text if text in ids else cleaned.get(clean_id(text), clean_id(text))


def _is_ids(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(key, str) for key in value)


def _from_json(filename: str, document: Any, *, selection: bool, leftovers: bool) -> Allocation:
    result = document if isinstance(document, dict) else {"matches": document}
    matches = result.get("matches")
    removed = result.get("removed", []) if selection else []
    optional = result.get("optional", []) if selection else []
    spare = result.get("leftovers", []) if leftovers else []
    if not isinstance(matches, list):
        raise TableError([Problem(filename, None, 'expected a list of pairs, or a result with "matches"')])
    causes = [
        f'match {number} is not a list of ids in quotes, such as ["s1", "p1"]'
        for number, match in enumerate(matches, start=1)
        if not _is_ids(match)
    ]
    if not _is_ids(removed):
        causes.append('"removed" is not a list of ids in quotes, such as ["s1", "s2"]')
    for name, pairs in (("optional", optional), ("leftovers", spare)):
        if not isinstance(pairs, list) or not all(map(_is_ids, pairs)):
            causes.append(f'"{name}" is not a list of pairs, such as [["s1", "a1"]]')
    if causes:
        raise TableError(Problem(filename, None, cause) for cause in causes)
    return Allocation(matches, removed, optional, spare)

"""A file that holds a table, with what its owner has said about how to read it."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from matchsite.tables.problems import TableError, quoted
from matchsite.tables.schema import KINDS, table_for_filename
from matchsite.tables.sheets.decoding import Sheet, read_sheet
from matchsite.tables.sheets.workbooks import sheet_names


@dataclass(frozen=True, slots=True)
class TableFile:
    table: str
    filename: str
    content: bytes
    columns: dict[str, str] = field(default_factory=dict)
    """By heading, a meaning that overrides the automatic one. Entries that do not apply are ignored."""
    answers: dict[str, str] = field(default_factory=dict)
    """By the name of a question, its answer. Entries that do not apply are ignored."""


@dataclass(frozen=True, slots=True)
class Question:
    """A point on which a file can be read in more than one way."""

    name: str
    text: str
    answers: dict[str, str]
    """By value, its label."""
    answer: str | None = None

    def as_cause(self) -> str:
        answers = " or ".join(map(quoted, self.answers))
        return f"{self.text[0].lower()}{self.text[1:]} Answer the question {quoted(self.name)} with {answers}"


def ask(file: TableFile, name: str, text: str, answers: dict[str, str]) -> Question:
    given = file.answers.get(name)
    return Question(name, text, answers, given if given in answers else None)


def sheets_of(filename: str, content: bytes) -> list[str]:
    """Empty for a text file, and for a damaged workbook, whose fault is reported when it is read."""
    try:
        return sheet_names(filename, content) or []
    except TableError:
        return []


def _named_sheets(names: Iterable[str]) -> dict[str, str]:
    return {name: table for name in names if (table := table_for_filename(f"{name}.csv"))}


def tables_in(filename: str, content: bytes, kind: str | None = None) -> list[TableFile]:
    """The sheets of a workbook that are named after tables, of this `kind` if one is given."""
    return [
        TableFile(table, filename, content, answers={"sheet": name})
        for name, table in _named_sheets(sheets_of(filename, content)).items()
        if kind is None or KINDS[kind].table(table)
    ]


def open_sheet(file: TableFile) -> Sheet:
    """The file's cells. Columns without a heading are allowed only where a grid's corner is."""
    names = sheets_of(file.filename, file.content)
    sheet = file.answers.get("sheet")
    if sheet not in names:
        sheet = next((name for name, table in _named_sheets(names).items() if table == file.table), None)
    return read_sheet(
        f"{file.filename}, sheet {quoted(sheet)}" if sheet and len(names) > 1 else file.filename,
        file.content,
        blank_corner=file.table.endswith(("-ratings", "-grid")),
        sheet=sheet,
        encoding=file.answers.get("encoding") or None,
    )

"""An upload's files, handed to the readers."""

from collections.abc import Callable, Iterator
from typing import Any

from algorithms import MarketError
from matchsite.programmes.models import PendingTable, Programme, Upload
from matchsite.refusal import Refusal
from matchsite.tables.dataset import Dataset
from matchsite.tables.mapping.files import TableFile, sheets_of, tables_in
from matchsite.tables.markets import from_market
from matchsite.tables.markets.glasgow import looks_like_glasgow, read_glasgow
from matchsite.tables.markets.preflib import looks_like_preflib, read_preflib
from matchsite.tables.problems import Problem, TableError, some
from matchsite.tables.reading import read_tables
from matchsite.tables.reading.interpreting import interpret
from matchsite.tables.schema import table_for_filename, tables_for
from matchsite.tables.sheets.decoding import read_json
from matchsite.tables.sheets.workbooks import sheet_names

MARKET = "market"
"""In place of a table's name, for a file that holds a whole market."""


def split(programme: Programme, table: str, filename: str, content: bytes) -> list[TableFile]:
    if table := table or table_for_filename(filename) or "":
        return [TableFile(table, filename, content)]
    try:
        if not sheet_names(filename, content):
            return [TableFile(MARKET, filename, content)]
        found = tables_in(filename, content, programme.kind)
    except TableError as error:
        raise Refusal(str(error)) from error
    if not found:
        names = ", ".join(spec.name for spec in tables_for(programme.kind))
        raise Refusal(f"No sheet of {filename} is named after a table ({names}). Upload it as one of them.")
    return found


def table_file(held: PendingTable) -> TableFile:
    return TableFile(held.table, held.filename, bytes(held.content), held.columns, held.answers)


def held_tables(upload: Upload) -> list[TableFile]:
    return [table_file(held) for held in upload.files.exclude(table=MARKET)]


def understood(upload: Upload, stored: Dataset) -> list[dict[str, Any]]:
    """For each table: the meaning of its columns, and the answers on which it was read."""
    found = []
    files = held_tables(upload)
    for held in files:
        view = interpret(held, stored.kind, stored, beside=files)
        found.append(
            {
                "table": held.table,
                "rows": view.rows,
                "columns": [
                    {
                        "heading": each.heading,
                        "meaning": each.meaning,
                        "label": view.meanings.get(each.meaning, each.meaning),
                    }
                    for each in view.columns
                ],
                "questions": [
                    {
                        "name": each.name,
                        "text": each.text,
                        "answers": each.answers,
                        "answer": each.answers.get(each.answer or ""),
                    }
                    for each in view.questions
                ],
            }
        )
    return found


def read(upload: Upload, stored: Dataset, say: Callable[[str], None]) -> Dataset:
    files = [table_file(held) for held in upload.files.all()]
    whole = next((file for file in files if file.table == MARKET), None)
    if whole is None:
        dataset = read_tables(
            files, kind=stored.kind, known=stored, skip_unknown=upload.skip_unknown, progress=say
        )
        dataset.notes += _unread_sheets(files)
        return dataset
    if len(files) > 1:
        raise TableError(
            [
                Problem(
                    whole.filename, None, "A whole market is imported by itself. Discard it, or the tables."
                )
            ]
        )
    return _read_market(whole.filename, whole.content)


def _read_market(filename: str, content: bytes) -> Dataset:
    if looks_like_preflib(filename, content):
        return read_preflib(filename, content)
    if looks_like_glasgow(content):
        return read_glasgow(filename, content)
    if not filename.lower().endswith(".json"):
        cause = "This is no workbook or market file. If it is one table, upload it beside that table’s name."
        raise TableError([Problem(filename, None, cause)])
    try:
        return from_market(read_json(filename, content))
    except MarketError as error:
        raise TableError([Problem(filename, None, str(error))]) from error


def _unread_sheets(files: list[TableFile]) -> Iterator[str]:
    for filename, content in {
        file.filename: file.content for file in files if "sheet" in file.answers
    }.items():
        read = {file.answers.get("sheet") for file in files if file.filename == filename}
        if others := [name for name in sheets_of(filename, content) if name not in read]:
            yield f"These sheets of {filename} were not read: {some(others, 20)}."

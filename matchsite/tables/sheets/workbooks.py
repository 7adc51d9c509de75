"""Workbooks: XLSX, XLS and ODS are read, told apart by their content, and XLSX is written."""

import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from matchsite.tables import limits
from matchsite.tables.cells import guard, trim
from matchsite.tables.limits import refuse
from matchsite.tables.problems import Problem, TableError, quoted
from matchsite.tables.sheets.framing import RawRow

if TYPE_CHECKING:
    from matchsite.tables.sheets.books.unpacking import Book

__all__ = ["XLSX_TYPE", "is_workbook", "sheet_names", "write_workbook"]

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MOST_ROWS, _MOST_COLUMNS, _LONGEST_CELL, _LONGEST_NAME = 1_048_576, 16_384, 32_767, 31
# Only what a spreadsheet shows, and gives back, exactly as it is written here.
_NUMBER = re.compile(r"(?=.{1,11}\Z)(?!-0\Z|-?0\.0000)-?(?:0|[1-9][0-9]*)(?:\.[0-9]*[1-9])?")
_UNSAFE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9a-fA-F]{4})")


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND))


@contextmanager
def _damage_refused(file: str) -> Iterator[None]:
    try:
        yield
    except TableError:
        raise
    except Exception:  # The archive, its compression, its XML and its values each fail in their own way.
        refuse(file, None, "the workbook is damaged or has a password; open it and save it again, with none")


def open_workbook(file: str, content: bytes) -> "Book":
    import zipfile

    from matchsite.tables.sheets.books import ods, xls, xlsx

    limits.check_file_size(file, len(content))
    with _damage_refused(file):
        if content.startswith(_COMPOUND):
            return xls.Xls(file, content)
        archive = zipfile.ZipFile(io.BytesIO(content))
        # The module never unpacks more of a part than its stated size.
        limits.check_unpacked_size(file, sum(part.file_size for part in archive.infolist()))
        if any(p.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for p in archive.infolist()):
            raise zipfile.BadZipFile
        if "xl/workbook.xml" in archive.namelist():
            return xlsx.Xlsx(file, archive)
        if "content.xml" in archive.namelist():
            return ods.Ods(file, archive)
        raise TableError([Problem(file, None, "this archive or document is no XLSX, XLS or ODS workbook")])


def rows_of(file: str, book: "Book", sheet: str) -> Iterator[RawRow]:
    with _damage_refused(file):
        yield from book.rows(sheet)


def filled_sheets(file: str, book: "Book") -> list[str]:
    def is_filled(sheet: str) -> bool:
        try:
            return any(any(map(trim, cells.values())) for _, cells in rows_of(file, book, sheet))
        except TableError:
            return True  # Reported if the sheet is read.

    return list(filter(is_filled, book.hidden))


def preview(file: str, book: "Book", sheet: str) -> str:
    """The start of a sheet, to recognise it by."""
    try:
        _, cells = next(rows_of(file, book, sheet), (0, {}))
    except TableError:
        return "cannot be read"
    return quoted(", ".join(cell[:60] for cell in list(cells.values())[:10]))


def sheet_names(filename: str, content: bytes) -> list[str] | None:
    """The sheets that hold anything, hidden ones too, in order. None if this is no workbook."""
    return filled_sheets(filename, open_workbook(filename, content)) if is_workbook(content) else None


def _title(name: str, taken: set[str]) -> str:
    base = re.sub(r"[\\/?*:\[\]\x00-\x1f]", " ", name).strip(" '")[:_LONGEST_NAME] or "Sheet"
    title, count = base, 1
    while title.casefold() in taken:
        count += 1
        title = f"{base[: _LONGEST_NAME - len(str(count)) - 3]} ({count})"
    taken.add(title.casefold())
    return title


def _stored(text: str) -> str:
    # Reading takes a guarding apostrophe away, since a CSV saved as a workbook still has it.
    text = guard(text) if text.startswith("'") else text
    return _UNSAFE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def _fitted(name: str, rows: Iterable[Sequence[object]]) -> list[list[str]]:
    """The cells as they are stored. Nothing is cut short to fit."""
    table = [["" if cell is None else _stored(str(cell)) for cell in row] for row in rows]
    if len(table) > _MOST_ROWS or any(len(row) > _MOST_COLUMNS for row in table):
        refuse(name, None, f"a sheet holds {_MOST_ROWS:,} rows of {_MOST_COLUMNS:,} columns; use CSV")
    for number, row in enumerate(table, start=1):
        if long := next((cell for cell in row if len(cell) > _LONGEST_CELL), None):
            refuse(
                name, number, f"{quoted(long)} is longer than a cell's {_LONGEST_CELL:,} characters; use CSV"
            )
    return table


def _fill(sheet: Any, table: list[list[str]]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    bold = Font(name="Calibri", size=11, bold=True)
    numeric = []
    for index in range(max(map(len, table), default=0)):
        column = [row[index] if index < len(row) else "" for row in table]
        numeric.append(all(_NUMBER.fullmatch(cell) for cell in column[1:] if cell))
        sheet.column_dimensions[get_column_letter(index + 1)].width = min(50, max(6, *map(len, column)) + 3)
    sheet.freeze_panes = "A2"

    def text_cell(text: str, *, heading: bool = False) -> object:
        if not heading and text[:1].isalpha():
            return text
        cell = WriteOnlyCell(sheet, text)
        cell.data_type = "s"
        cell.quotePrefix = guard(text) != text  # It stays text when someone edits it.
        cell.number_format = "@" if len(text) < 256 else "General"
        if heading:
            cell.font = bold
        return cell

    for header in table[:1]:
        sheet.append([text_cell(text, heading=True) if text else None for text in header])
    for row in table[1:]:
        cells = zip(row, numeric, strict=False)
        sheet.append([None if not text else float(text) if n else text_cell(text) for text, n in cells])


def write_workbook(sheets: Mapping[str, Iterable[Sequence[object]]]) -> bytes:
    """An XLSX workbook whose cells read back unchanged. Each sheet's first row is its header.

    A column of plain numbers holds numbers, and all else is text. Raises `TableError` for a table
    that the format cannot hold.
    """
    from openpyxl import Workbook

    tables = {name: _fitted(name, rows) for name, rows in sheets.items()}
    book = Workbook(write_only=True)
    book.properties.creator = "Matchsite"
    taken: set[str] = set()
    for name, table in tables.items():
        _fill(book.create_sheet(_title(name, taken)), table)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()

"""Excel 97-2003 workbooks.

xlrd reads them in a process of its own, with its memory and time capped, because it takes a file's word
for how much to allocate.
"""

import contextlib
import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from matchsite.tables import limits
from matchsite.tables.sheets.books.unpacking import LAST_DAY, as_moment, as_padded, as_text
from matchsite.tables.sheets.framing import RawRow

_MOST_MEMORY = 512 * limits.MEGABYTE
_MOST_SECONDS = 60


class Xls:
    def __init__(self, file: str, content: bytes) -> None:
        root = Path(__file__).parents[4]
        command = [sys.executable, "-m", __name__]
        done = subprocess.run(
            command, input=content, capture_output=True, timeout=_MOST_SECONDS, check=False, cwd=root
        )
        if done.returncode:
            cause = "the workbook is damaged, too large or has a password; save it as XLSX, with no password"
            limits.refuse(file, None, cause)
        sheets = json.loads(done.stdout)
        limits.check_sheets(file, len(sheets))
        self.hidden: dict[str, bool] = {name: hidden for name, hidden, _ in sheets}
        self._rows = {name: rows for name, _, rows in sheets}

    def rows(self, sheet: str) -> Iterator[RawRow]:
        return ((number, dict(cells)) for number, cells in self._rows[sheet])


def _text(book: Any, cell: Any) -> str:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#ERROR!"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return as_text(bool(cell.value))
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < LAST_DAY:
        return as_moment(xlrd.xldate_as_datetime(cell.value, book.datemode), cell.value)
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        shown = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return as_padded(cell.value, shown.format_str if shown else "")
    return as_text(cell.value)


def _convert() -> None:
    import xlrd

    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    content = sys.stdin.buffer.read()
    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=sys.stderr
    )
    sheets = []
    for sheet in book.sheets():
        grid = [
            {column: text for column, cell in enumerate(row) if (text := _text(book, cell))}
            for row in sheet.get_rows()
        ]
        for top, below, left, beyond in sheet.merged_cells:
            for cells in grid[top + 1 : below] if beyond == left + 1 and left in grid[top] else ():
                if cells:
                    cells[left] = grid[top][left]
        rows = [(number, list(cells.items())) for number, cells in enumerate(grid, start=1) if cells]
        sheets.append((sheet.name, bool(sheet.visibility), rows))
    print(json.dumps(sheets))


if __name__ == "__main__":
    _convert()

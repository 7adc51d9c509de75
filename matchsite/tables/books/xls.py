"""Excel 97-2003 workbooks.

Calamine reads them in a process of its own, with its memory capped: it takes a file's word for how much
to allocate, and aborts the whole process where that fails.
"""

import contextlib
import io
import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from matchsite.tables import limits
from matchsite.tables.books.common import as_text
from matchsite.tables.framing import RawRow

_MOST_MEMORY = 512 * limits.MEGABYTE
_MOST_SECONDS = 60


class Xls:
    def __init__(self, file: str, content: bytes) -> None:
        root = Path(__file__).parents[3]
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


def _convert() -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = []
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        grid = sheet.to_python(skip_empty_area=False)
        for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
            for row in grid[top + 1 : bottom + 1] if left == right else ():
                if any(value != "" for value in row) and left < len(row):
                    row[left] = grid[top][left]
        rows = [
            (number, cells)
            for number, row in enumerate(grid, start=1)
            if (cells := [(column, as_text(value)) for column, value in enumerate(row) if value != ""])
        ]
        sheets.append((about.name, about.visible != SheetVisibleEnum.Visible, rows))
    print(json.dumps(sheets))


if __name__ == "__main__":
    _convert()

"""Bytes to text, JSON or rows of cells. Every file that Matchsite reads comes through here."""

import codecs
import csv
import io
import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple, NoReturn

from matchsite.tables.cells import trim, unguard
from matchsite.tables.problems import Problem, TableError, quoted

MAX_CELLS = 25_000_000
_SEPARATORS = ",;\t|"
_SAMPLE_ROWS = 50
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_SEP_LINE = re.compile(r'"?sep=([^\w\r\n"])"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)

# A ranking in one cell can be longer than the module's default of 128 KiB.
csv.field_size_limit(max(csv.field_size_limit(), 1 << 24))


class Row(NamedTuple):
    number: int
    cells: list[str]


@dataclass(frozen=True)
class Sheet:
    """A table with its cells trimmed, its empty rows and columns gone, and all rows equally long."""

    file: str
    header: Row
    rows: list[Row]

    @cached_property
    def headings(self) -> list[str]:
        """The header in lower case, with words joined by single spaces."""
        return [plain_heading(cell) for cell in self.header.cells]

    def find(self, names: Iterable[str]) -> int | None:
        """The column headed by the first of `names` that the sheet has."""
        for name in names:
            if self.headings.count(name) > 1:
                self.refuse(f"more than one column is headed {quoted(name)}")
            if name in self.headings:
                return self.headings.index(name)
        return None

    def refuse(self, cause: str) -> NoReturn:
        """Give up on this sheet for a fault in its header."""
        _refuse(self.file, self.header.number, cause)


def plain_heading(text: str) -> str:
    return re.sub(r"[\s_\-]+", " ", text.casefold()).strip(" :*")


def _refuse(file: str, row: int | None, cause: str) -> NoReturn:
    raise TableError([Problem(file, row, cause)])


def decode(file: str, content: bytes, wanted: str) -> str:
    """Read Unicode. A legacy code page is refused, because nothing in a file says which one it is."""
    remedy = f"save it as {wanted}"
    if content.startswith(_WORKBOOKS):
        _refuse(file, None, f"this is a workbook, not a text file; {remedy}")
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8")
    if encoding == "utf-8" and content[:4].count(0) == 2:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = len((content[: error.start].decode(encoding, "replace") + ".").splitlines())
        _refuse(file, line, f"the text is not {encoding.upper()}, so its letters are uncertain; {remedy}")
    if "\0" in text:
        _refuse(file, text.count("\n", 0, text.index("\0")) + 1, f"this is not plain text; {remedy}")
    return text.lstrip("\ufeff").removesuffix("\x1a")


def opening(content: bytes) -> bytes:
    """The start of a file in any Unicode encoding, good enough to tell its format by."""
    return content[:4096].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")


def read_lines(file: str, content: bytes) -> list[tuple[int, str]]:
    """The lines of a text that are not blank, trimmed, each with its number."""
    try:
        text = decode(file, content, "plain text in UTF-8")
    except TableError as error:
        raise TableError(replace(problem, unit="line") for problem in error.problems) from None
    lines = enumerate(map(trim, re.split(r"\r*\n|\r", text)), start=1)
    return [(number, line) for number, line in lines if line]


def looks_like_json(file: str, content: bytes) -> bool:
    return file.lower().endswith(".json") or opening(content).startswith((b"{", b"["))


def read_json(file: str, content: bytes) -> Any:
    """Parse JSON, refusing a repeated key where the standard library would keep the last."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        mapping = dict(pairs)
        if len(mapping) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            _refuse(file, None, f"the key {quoted(key)} is repeated within one object")
        return mapping

    try:
        return json.loads(decode(file, content, "JSON in UTF-8"), object_pairs_hook=without_repeats)
    except TableError:
        raise
    except json.JSONDecodeError as error:
        _refuse(file, None, f"not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}")
    except RecursionError:
        _refuse(file, None, "the JSON is nested too deeply")
    except ValueError:
        _refuse(file, None, "the JSON holds a number with too many digits")


def _split(text: str, separator: str, *, strict: bool) -> Iterator[list[str]]:
    return csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict
    )


def _separator(file: str, text: str) -> str:
    """The separator that splits the header, and of several the one that the rows agree with."""
    widths: dict[str, list[int]] = {}
    for separator in _SEPARATORS:
        rows = _split(text, separator, strict=False)
        filled = (row for row in rows if any(cell.strip(_SEPARATORS + " ") for cell in row))
        try:
            widths[separator] = [len(row) for row in islice(filled, _SAMPLE_ROWS)] or [1]
        except csv.Error:
            widths[separator] = [1]
    fit = {s: (found.count(found[0]) / len(found), found[0]) for s, found in widths.items() if found[0] > 1}
    if not fit:
        # One column, or a title above the header: splitting the later rows brings the latter to light.
        return max(widths, key=lambda s: sum(width > 1 for width in widths[s]))
    best = [separator for separator in fit if fit[separator] == max(fit.values())]
    if len(best) > 1:
        options = " or ".join(map(quoted, best))
        _refuse(file, None, f'columns could be separated by {options}; add a first line such as "sep=;"')
    return best[0]


def _rows(file: str, text: str) -> list[Row]:
    if declared := _SEP_LINE.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(file, text)
    rows, number = [], 0
    try:
        for number, raw in enumerate(_split(text, separator, strict=True), start=1):
            cells = [unguard(trim(cell)) for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                rows.append(Row(number, cells))
    except csv.Error:
        _refuse(file, number + 1, 'a quotation mark (") opens a cell and does not close at its end')
    return rows


def read_sheet(file: str, content: bytes, *, blank_corner: bool = False) -> Sheet:
    """Read a CSV or TSV table. With `blank_corner`, as in a grid, the first column needs no heading."""
    rows = _rows(file, decode(file, content, '"CSV UTF-8"'))
    if not rows:
        _refuse(file, None, "the file is empty; it needs at least a row of headings")
    width = max(len(row.cells) for row in rows)
    if width * len(rows) > MAX_CELLS:
        _refuse(file, None, f"the table has more than {MAX_CELLS:,} cells")
    for row in rows:
        row.cells.extend([""] * (width - len(row.cells)))
    used = [i for i in range(width) if any(row.cells[i] for row in rows)]
    header, *body = rows
    unheaded = [i for i in used[1 if blank_corner else 0 :] if not header.cells[i]]
    strays = [
        (row, i) for row in body if (i := next((i for i in unheaded if row.cells[i]), None)) is not None
    ]
    if len(strays) > max(1, len(body) // 2):
        cause = f"column {strays[0][1] + 1} has no heading; the headings must be the first row, with no title"
        _refuse(file, header.number, cause)
    if strays:
        unlabelled = f"which has no heading in row {header.number}"
        raise TableError(
            Problem(file, row.number, f"{quoted(row.cells[i])} is in column {i + 1}, {unlabelled}")
            for row, i in strays
        )
    if len(used) < width:
        header, *body = (Row(row.number, [row.cells[i] for i in used]) for row in rows)
    return Sheet(file, header, body)

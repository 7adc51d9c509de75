"""Bytes to text, JSON or rows of cells. Every file that Matchsite reads comes through here."""

import codecs
import json
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NoReturn

from matchsite.tables import limits
from matchsite.tables.cells import trim
from matchsite.tables.limits import MAX_CELLS, refuse
from matchsite.tables.problems import Problem, TableError, quoted, some
from matchsite.tables.sheets import codepages, delimited, workbooks
from matchsite.tables.sheets.framing import Row, frame, plain_heading

__all__ = [
    "MAX_CELLS",
    "Ambiguous",
    "Row",
    "Sheet",
    "looks_like_json",
    "opening",
    "plain_heading",
    "read_json",
    "read_lines",
    "read_sheet",
]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LATIN_UTF8 = re.compile(rb"[a-z][\xc3-\xc5][\x80-\xbf]|[\xc3-\xc5][\x80-\x91\x93-\xbf][a-z]")
_WEB_PAGE = re.compile(rb"<(?:!doctype|html|table|\?xml|meta|head)\b", re.IGNORECASE)


class Ambiguous(TableError):
    """A file can be read in several ways.

    `question` names the argument of `read_sheet` that settles it, "encoding" or "sheet", and
    `answers` gives each of its values a label with a sample.
    """

    def __init__(
        self, problems: Iterable[Problem], question: str = "", answers: dict[str, str] | None = None
    ) -> None:
        super().__init__(problems)
        self.question = question
        self.answers = answers or {}


@dataclass(frozen=True)
class Sheet:
    """A table with its cells trimmed, its empty rows and columns gone, and all rows equally long."""

    file: str
    header: Row
    rows: list[Row]
    notes: tuple[str, ...] = ()
    """What was skipped or assumed in reading it. Each reads on from the file's name and a colon."""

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
        refuse(self.file, self.header.number, cause)


def _unicode_encoding(content: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8")
    even, odd = content[:200:2].count(0), content[1:200:2].count(0)
    if encoding == "utf-8" and (content[:4].count(0) == 2 or max(even, odd) > 10 + 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return encoding


def _text(file: str, content: bytes, encoding: str, remedy: str) -> str:
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = len((content[: error.start].decode(encoding, "replace") + ".").splitlines())
        refuse(file, line, f"the text is not {encoding.upper()}, so its letters are uncertain; {remedy}")
    if "\0" in text:
        refuse(file, text.count("\n", 0, text.index("\0")) + 1, f"this is not plain text; {remedy}")
    return text.lstrip("\ufeff").removesuffix("\x1a")


def decode(file: str, content: bytes, wanted: str) -> str:
    """Read Unicode, and nothing else."""
    limits.check_file_size(file, len(content))
    if workbooks.is_workbook(content):
        refuse(file, None, f"this is a workbook, not a text file; save it as {wanted}")
    return _text(file, content, _unicode_encoding(content), f"save it as {wanted}")


def _named_encoding(file: str, name: str) -> str:
    try:
        found = codecs.lookup(name).name
    except (LookupError, ValueError):
        found = ""
    if found not in codepages.CODE_PAGES and not re.match(
        "cp[0-9]|iso8859|mac-|koi8|euc|gb|big5|shift|utf-[138]", found
    ):
        refuse(file, None, f"the encoding {quoted(name)} is unknown; try {', '.join(codepages.CODE_PAGES)}")
    return found


def _table_encoding(file: str, content: bytes, named: str | None) -> tuple[str, list[str]]:
    """Unicode shows itself, so a named encoding applies only to a file that is not Unicode."""
    named = named and _named_encoding(file, named)
    unicode = _unicode_encoding(content)
    if unicode != "utf-8" or content.isascii() or content.startswith(codecs.BOM_UTF8) or 0 in content:
        return unicode, []
    lenient = content.decode("utf-8", "replace")
    broken = lenient.count("\ufffd") - content.count("\ufffd".encode())
    if not broken:
        return unicode, []
    if named:
        return named, []
    samples, reads_well = codepages.plausible(content)
    whole = len(lenient) - len(lenient.encode("ascii", "ignore")) - broken
    if whole >= (4 * broken if reads_well else broken) or (
        "cp1252" in samples and _LATIN_UTF8.search(content)
    ):
        return unicode, []  # Partly UTF-8, so the refusal names the line that is not.
    answers = {page: f"{codepages.CODE_PAGES[page]}: {quoted(sample)}" for page, sample in samples.items()}
    if len(answers) > 1 or not reads_well:
        readings = "; ".join(f"{page} ({label})" for page, label in answers.items())
        cause = (
            f'the text is not UTF-8, and could be {readings}. Name its encoding, or save it as "CSV UTF-8"'
        )
        raise Ambiguous([Problem(file, None, cause)], "encoding", answers)
    ((page, label),) = answers.items()
    return page, [f"the text is not UTF-8, and was read as {page} ({label})."]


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
    if workbooks.is_workbook(content):
        return False
    return file.lower().endswith(".json") or opening(content).startswith((b"{", b"["))


def read_json(file: str, content: bytes) -> Any:
    """Parse JSON, refusing a repeated key where the standard library would keep the last."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        mapping = dict(pairs)
        if len(mapping) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            refuse(file, None, f"the key {quoted(key)} is repeated within one object")
        return mapping

    text = decode(file, content, "JSON in UTF-8")
    limits.check_json(file, text)
    try:
        return json.loads(text, object_pairs_hook=without_repeats)
    except TableError:
        raise
    except json.JSONDecodeError as error:
        refuse(file, None, f"not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}")
    except ValueError:
        refuse(file, None, "the JSON holds a number with too many digits")


def _read_workbook(file: str, content: bytes, wanted: str | None, blank_corner: bool) -> Sheet:
    book = workbooks.open_workbook(file, content)
    notes = []
    if wanted is None:
        filled = workbooks.filled_sheets(file, book)
        names = [name for name in filled if not book.hidden[name]] or filled
        if not names:
            refuse(file, None, "the file is empty; it needs at least a row of headings")
        if len(names) > 1:
            cause = f"the workbook has several sheets, {some(names)}; say which one to read"
            answers = {name: f"{name}: {workbooks.preview(file, book, name)}" for name in names}
            raise Ambiguous([Problem(file, None, cause)], "sheet", answers)
        if hidden := [name for name in filled if name not in names]:
            notes.append(f"hidden sheets were not read: {some(hidden)}.")
    else:
        alike = [name for name in book.hidden if plain_heading(name) == plain_heading(wanted)]
        names = [wanted] if wanted in book.hidden else alike
        if len(names) != 1:
            refuse(
                file, None, f"there is no sheet {quoted(wanted)}; the sheets are {some([*book.hidden], 20)}"
            )
    (header, *rows), skipped = frame(file, workbooks.rows_of(file, book, names[0]), blank_corner=blank_corner)
    return Sheet(file, header, rows, (*notes, *skipped))


def read_sheet(
    filename: str,
    content: bytes,
    *,
    blank_corner: bool = False,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Sheet:
    """Read a table from CSV, TSV, pasted cells or a workbook, whichever `content` is.

    With `blank_corner`, as in a grid, the first column needs no heading. `sheet` and `encoding` answer
    an `Ambiguous`; each is ignored for a file that it cannot apply to.
    """
    limits.check_file_size(filename, len(content))
    if workbooks.is_workbook(content):
        return _read_workbook(filename, content, sheet, blank_corner)
    if _WEB_PAGE.match(opening(content)) or content.startswith(b"%PDF-"):
        refuse(filename, None, "this is a web page, XML or a PDF, not a table; save it as XLSX or CSV")
    encoding, notes = _table_encoding(filename, content, encoding)
    text = _text(filename, content, encoding, 'save it as "CSV UTF-8"')
    (header, *rows), skipped = frame(filename, delimited.rows_of(filename, text), blank_corner=blank_corner)
    return Sheet(filename, header, rows, (*notes, *skipped))

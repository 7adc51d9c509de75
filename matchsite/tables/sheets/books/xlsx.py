"""Office Open XML workbooks."""

import datetime
import posixpath
import re
import zipfile
from collections.abc import Iterator
from functools import cache, cached_property

from matchsite.tables import limits
from matchsite.tables.sheets.books.unpacking import LAST_DAY, as_moment, as_padded, as_text, events
from matchsite.tables.sheets.framing import RawRow

_ESCAPE = re.compile("_x((?![dD][89a-fA-F])[0-9a-fA-F]{4})_")
_MERGE = re.compile(rb'mergeCell ref="([A-Z]{1,3})([0-9]{1,7}):\1([0-9]{1,7})"')
_LITERAL = re.compile(r'"[^"]*"|\\.|_.|\[[^\]]*\]')
_DATE_FORMATS = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(letters)
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


class Xlsx:
    def __init__(self, file: str, archive: zipfile.ZipFile) -> None:
        self._file, self._archive = file, archive
        self._epoch = datetime.datetime(1899, 12, 30)
        self._parts: dict[str, str] = {}
        self._paths: dict[str, str] = {}
        self.hidden: dict[str, bool] = {}
        worksheets = {}
        for tag, link, _ in events(archive, "xl/_rels/workbook.xml.rels"):
            if tag == "Relationship" and link:
                path = posixpath.normpath(posixpath.join("/xl", link["Target"])).lstrip("/")
                kind = link["Type"].rpartition("/")[2]
                self._parts[kind] = path
                if kind == "worksheet":
                    worksheets[link["Id"]] = path
                    limits.check_sheets(file, len(worksheets))
        for tag, attributes, _ in events(archive, "xl/workbook.xml"):
            if tag == "workbookPr" and attributes and attributes.get("date1904") in ("1", "true"):
                self._epoch = self._epoch.replace(1904, 1, 1)
            elif tag == "sheet" and attributes:
                key = next((value for name, value in attributes.items() if name.endswith(":id")), "")
                if key in worksheets:
                    name = _unescaped(attributes["name"])
                    self._paths[name] = worksheets.pop(key)
                    self.hidden[name] = attributes.get("state", "visible") != "visible"

    @cached_property
    def _strings(self) -> list[str]:
        strings: list[str] = []
        pieces: list[str] = []
        phonetic = False
        path = self._parts["sharedStrings"]
        for tag, attributes, text in events(self._archive, path):
            if tag == "rPh":
                phonetic = attributes is not None
            elif attributes is None and tag == "t" and not phonetic:
                pieces.append(text)
            elif attributes is None and tag == "si":
                strings.append(_unescaped("".join(pieces)))
                pieces.clear()
        return strings

    @cached_property
    def _formats(self) -> dict[str, str]:
        """By style, "date", or the zeros of a format such as 000 that shows 7 as 007."""
        codes: dict[int, str] = {}
        formats: dict[str, str] = {}
        style = None
        for tag, attributes, _ in (
            events(self._archive, self._parts["styles"]) if "styles" in self._parts else ()
        ):
            if tag == "numFmt" and attributes:
                codes[int(attributes["numFmtId"])] = attributes.get("formatCode", "")
            elif tag == "cellXfs":
                if attributes is None:
                    break
                style = 0
            elif tag == "xf" and attributes is not None and style is not None:
                number = int(attributes.get("numFmtId", 0))
                code = codes.get(number, "d" if number in _DATE_FORMATS else "")[:255]
                if re.search("[dmyhs]", _LITERAL.sub("", code), re.IGNORECASE):
                    formats[str(style)] = "date"
                elif re.fullmatch("00+", code):
                    formats[str(style)] = code
                style += 1
        return formats

    def _text(self, cell: dict[str, str], value: str) -> str:
        kind = cell.get("t", "n")
        if kind == "s":
            return self._strings[int(value)]
        if kind == "b":
            return as_text(value in ("1", "true"))
        if kind == "d" and "-" in value:
            return as_text(datetime.datetime.fromisoformat(value))
        if kind != "n":
            return _unescaped(value)
        number, shown = float(value), self._formats.get(cell.get("s", "0"), "")
        if shown == "date" and 0 <= number < LAST_DAY:
            return as_moment(self._epoch + datetime.timedelta(days=number), number)
        return as_padded(number, shown)

    def _merges(self, sheet: str) -> dict[tuple[int, int], int]:
        """The last row of each cell that is merged downwards. The file says so only after the cells."""
        merges, tail = {}, b""
        with self._archive.open(self._paths[sheet]) as part:
            while chunk := part.read(1 << 20):
                for letters, first, last in _MERGE.findall(tail + chunk):
                    merges[int(first), _column(letters.decode())] = int(last)
                limits.check_shape(self._file, len(merges), 1)
                tail = chunk[-64:]
        return merges

    def rows(self, sheet: str) -> Iterator[RawRow]:
        merges = self._merges(sheet)
        spans: dict[int, tuple[int, str]] = {}
        cells: dict[int, str] = {}
        cell: dict[str, str] = {}
        number, column, value, formula, phonetic = 0, -1, "", False, False
        for tag, attributes, text in events(self._archive, self._paths[sheet]):
            if tag == "c" and attributes is not None:
                cell, value, formula = attributes, "", False
                column = _column(cell["r"].rstrip("0123456789")) if "r" in cell else column + 1
            elif tag == "c":
                if value:
                    cells[column] = self._text(cell, value)
                    limits.check_shape(self._file, 1, len(cells))
                    if (number, column) in merges:
                        spans[column] = merges[number, column], cells[column]
                elif formula and cell.get("t") != "str":
                    cause = f"column {column + 1} has a formula with no result; open the workbook and save it"
                    limits.refuse(self._file, number, cause)
            elif tag in ("v", "t"):
                if attributes is None and not phonetic:
                    value += text
            elif tag == "f":
                formula = True
            elif tag == "rPh":
                phonetic = attributes is not None
            elif tag == "row" and attributes is not None:
                number, column, cells = int(attributes.get("r", number + 1)), -1, {}
            elif tag == "row" and cells:
                spans = {index: span for index, span in spans.items() if span[0] >= number}
                yield number, {index: span[1] for index, span in spans.items()} | cells

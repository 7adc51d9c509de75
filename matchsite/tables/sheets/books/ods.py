"""OpenDocument spreadsheets."""

import datetime
import zipfile
from collections.abc import Iterator

from matchsite.tables import limits
from matchsite.tables.sheets.books.unpacking import Event, as_text, events
from matchsite.tables.sheets.framing import RawRow

_CELLS = ("table-cell", "covered-table-cell")
_NOT_CONTENT = ("annotation", "frame", "custom-shape")


def _count(attributes: dict[str, str], name: str) -> int:
    return max(1, int(attributes.get(name, 1)))


def _shown(stream: Iterator[Event]) -> str:
    """The text of the cell that has just opened, without its comments."""
    pieces: list[str] = []
    aside = paragraphs = inside = 0
    for tag, attributes, text in stream:
        if inside and not aside:
            pieces.append(text)
        if tag in _NOT_CONTENT:
            aside += -1 if attributes is None else 1
        elif aside:
            continue
        elif tag in _CELLS:
            break
        elif tag == "p":
            inside = attributes is not None
            if inside and (paragraphs := paragraphs + 1) > 1:
                pieces.append("\n")
        elif attributes is not None and tag == "s":
            pieces.append(" " * min(_count(attributes, "text:c"), 100))
        elif attributes is not None:
            pieces.append({"tab": "\t", "line-break": "\n"}.get(tag, ""))
    return "".join(pieces)


def _text(cell: dict[str, str], shown: str) -> str:
    kind = cell.get("office:value-type")
    if cell.get("calcext:value-type") == "error":
        return shown
    if kind in ("float", "percentage", "currency"):
        text = as_text(float(cell["office:value"]))
        return shown if shown.isdigit() and shown.lstrip("0") == text else text
    if kind == "date":
        return as_text(datetime.datetime.fromisoformat(cell["office:date-value"]))
    if kind == "boolean":
        return as_text(cell["office:boolean-value"] == "true")
    return cell.get("office:string-value") or shown


class Ods:
    def __init__(self, file: str, archive: zipfile.ZipFile) -> None:
        self._file, self._archive = file, archive
        self.hidden: dict[str, bool] = {}
        style, invisible = "", set()
        for tag, attributes, _ in events(archive, "content.xml"):
            if attributes and tag == "style":
                style = attributes.get("style:name", "")
            elif attributes and tag == "table-properties" and attributes.get("table:display") == "false":
                invisible.add(style)
            elif attributes and tag == "table" and "table:name" in attributes:
                self.hidden[attributes["table:name"]] = attributes.get("table:style-name") in invisible
                limits.check_sheets(file, len(self.hidden))

    def rows(self, sheet: str) -> Iterator[RawRow]:
        stream = events(self._archive, "content.xml")
        next(tag for tag, found, _ in stream if tag == "table" and found and found.get("table:name") == sheet)
        spans: dict[int, tuple[int, str]] = {}
        cells: dict[int, str] = {}
        number, repeats, column, filled = 1, 1, 0, 0
        for tag, attributes, _ in stream:
            if tag == "table" and attributes is None:
                return
            if tag == "table-row" and attributes is not None:
                repeats, column, cells = _count(attributes, "table:number-rows-repeated"), 0, {}
            elif tag == "table-row":
                if cells:
                    filled += repeats
                    limits.check_shape(self._file, filled, len(cells))
                    spans = {index: span for index, span in spans.items() if span[0] >= number}
                    cells |= {index: span[1] for index, span in spans.items()}
                    yield from ((number + offset, cells) for offset in range(repeats))
                number += repeats
            elif tag in _CELLS and attributes is not None:
                width = _count(attributes, "table:number-columns-repeated")
                if (text := _text(attributes, _shown(stream))) and tag == "table-cell":
                    limits.check_shape(self._file, 1, len(cells) + width)
                    cells.update(dict.fromkeys(range(column, column + width), text))
                    height = _count(attributes, "table:number-rows-spanned")
                    if height > 1 and _count(attributes, "table:number-columns-spanned") == 1:
                        spans[column] = number + height - 1, text
                column += width

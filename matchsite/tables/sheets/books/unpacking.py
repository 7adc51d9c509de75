"""What the readers of workbooks share."""

import datetime
import zipfile
from collections.abc import Iterator
from typing import Protocol
from xml.parsers import expat

from matchsite.tables.sheets.framing import RawRow

Event = tuple[str, dict[str, str] | None, str]
"""A tag without its prefix, its attributes (None where it closes), and the text just before it."""

_DEEPEST = 200
LAST_DAY = 2_900_000
"""A larger number is no date, whatever its format: the year would have five digits."""


class Book(Protocol):
    hidden: dict[str, bool]
    """By sheet, in order."""

    def rows(self, sheet: str) -> Iterator[RawRow]: ...


def events(archive: zipfile.ZipFile, path: str) -> Iterator[Event]:
    found: list[Event] = []
    text: list[str] = []
    depth = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > _DEEPEST:
            raise ValueError("nested too deeply")
        found.append((tag.rpartition(":")[2], attributes, "".join(text)))
        text.clear()

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        found.append((tag.rpartition(":")[2], None, "".join(text)))
        text.clear()

    def doctype(*_: object) -> None:
        raise ValueError("entities could expand past any limit")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = text.append, doctype
    with archive.open(path) as part:
        while chunk := part.read(1 << 16):
            parser.Parse(chunk)
            yield from found
            found.clear()
    parser.Parse(b"", True)
    yield from found


def as_text(value: object) -> str:
    """A number to the 15 digits that a spreadsheet keeps, and a date in ISO 8601."""
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, float):
        # From 16 digits on this reads "1.23E+15", which is refused as an id because it was rounded.
        return f"{value + 0.0:.15G}"
    if isinstance(value, datetime.datetime):
        value += datetime.timedelta(microseconds=500_000)
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    return str(value)


def as_moment(moment: datetime.datetime, days: float) -> str:
    """Less than a day is a time of day."""
    return as_text(moment) if days >= 1 else as_text(moment)[11:] or "00:00:00"


def as_padded(number: float, code: str) -> str:
    """A format such as 000 shows 7 as 007, which is how ids often keep their zeros."""
    return as_text(number).zfill(len(code) if number.is_integer() and set(code) == {"0"} else 0)

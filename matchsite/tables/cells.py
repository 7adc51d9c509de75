"""One cell's text to a value. A parser raises `CellError` with the cause; its caller knows the place."""

import re
import unicodedata
from collections.abc import Iterable

from matchsite.tables.problems import quoted

MAX_ID = 200
MAX_NAME = 300
MAX_EMAIL = 254
MAX_FIELD = 80
MAX_ABOUT = 5000
MAX_NUMBER = 1_000_000_000

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")
_INVISIBLE = "\u200b\u200e\u200f\u2060\ufeff"
_WHOLE_WITH_POINT = re.compile(r"-?[0-9]+\.0")
_ROUNDED_BY_A_SPREADSHEET = re.compile(r"[0-9][.,][0-9]+E\+[0-9]+")
_NUMBER = re.compile(r"[+-]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][+-]?[0-9]{1,3})?")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_PLAINLY_DECIMAL_COMMA = re.compile(r"[+-]?(0,[0-9]+|[0-9]+,([0-9]{1,2}|[0-9]{4,}))")
_ATOM = r"[^\s@<>()\[\]\\,;:\".]+"
_LABEL = r"[^\W_]+(-+[^\W_]+)*"
_EMAIL = re.compile(rf"{_ATOM}(\.{_ATOM})*@{_LABEL}(\.{_LABEL})+")
# Apostrophes before a formula are guarded too, so that reading can always take exactly one away.
_FORMULA = re.compile(r"'*(\s*[=+\-@]|[\t\r])")
_FLAGS = dict.fromkeys(("yes", "y", "true", "1", "1.0"), True) | dict.fromkeys(
    ("no", "n", "false", "0", "0.0"), False
)
_TICKS = _FLAGS | dict.fromkeys("x✓✔☑☒✅", True) | dict.fromkeys(("", "-", "☐"), False)


class CellError(ValueError):
    """Reads on from the column's name: "capacity" + " cannot be negative"."""


def guard(text: str) -> str:
    """Keep a spreadsheet from running `text` as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def trim(text: str) -> str:
    text = text.strip()
    return text if text.isascii() else text.strip(_INVISIBLE).strip()


def check_text(text: str, longest: int) -> str:
    if len(text) > longest:
        raise CellError(f"{quoted(text)} is longer than {longest} characters")
    if _CONTROL.search(text):
        raise CellError(f"{quoted(text)} holds a line break or another control character")
    return text


def clean_id(text: str) -> str:
    """Trim, compose accents and drop a whole number's ".0". "007" and "NA" stay."""
    text = unicodedata.normalize("NFC", trim(text))
    return text[:-2] if _WHOLE_WITH_POINT.fullmatch(text) else text


def parse_id(text: str) -> str:
    key = clean_id(text)
    if not key:
        raise CellError("is blank")
    if _ROUNDED_BY_A_SPREADSHEET.fullmatch(key):
        raise CellError(f"{quoted(key)} was rounded by a spreadsheet; format the column as text")
    return check_text(key, MAX_ID)


def parse_name(text: str) -> str:
    """A title that was wrapped by hand in its cell becomes one line."""
    return check_text(
        unicodedata.normalize("NFC", " ".join(filter(None, map(str.strip, re.split(r"[\r\n\t]", text))))),
        MAX_NAME,
    )


def parse_email(text: str) -> str:
    address = check_text(unicodedata.normalize("NFC", text), MAX_EMAIL)
    if not _EMAIL.fullmatch(address):
        raise CellError(f"{quoted(text)} is not an e-mail address")
    return address


def parse_about(text: str) -> str:
    """Prose, which may have several lines."""
    text = re.sub(r"\r\n?|[\v\f\x85\u2028\u2029]", "\n", text)
    check_text(re.sub(r"[\n\t]", " ", text), MAX_ABOUT)
    return text


def parse_status(text: str) -> str:
    if text.lower() not in ("active", "withdrawn", "removed"):
        raise CellError(f"{quoted(text)} is not active, withdrawn or removed")
    return text.lower()


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def decimal_mark(texts: Iterable[str]) -> str:
    """A comma if any of the numbers plainly has one for its point, which then settles "1,250" too."""
    return "," if any(map(_PLAINLY_DECIMAL_COMMA.fullmatch, texts)) else "."


def parse_number(text: str, mark: str = ".") -> float:
    """A number from 0 up. Either decimal mark is read, but "1,250" needs `mark` to be a comma."""
    if not text:
        raise CellError("is blank")
    if not _NUMBER.fullmatch(text):
        raise CellError(f"{quoted(text)} is not a number")
    if _THOUSANDS.fullmatch(text) and text[-4] != mark:
        raise CellError(f"{quoted(text)} could be a decimal or thousands; write it without the separator")
    number = float(text.replace(",", "."))
    if number < 0:
        raise CellError(f"{quoted(text)} is negative")
    if number > MAX_NUMBER:
        raise CellError(f"{quoted(text)} is more than {MAX_NUMBER:,}")
    return number


def parse_count(text: str) -> int:
    number = parse_number(text, mark="")
    if not number.is_integer():
        raise CellError(f"{quoted(text)} is not a whole number")
    return int(number)


def parse_score(text: str) -> int:
    score = parse_count(text)
    if not 1 <= score <= 6:
        raise CellError(f"{quoted(text)} is not from 1 to 6")
    return score


def parse_fields(text: str) -> list[str]:
    """Research fields, parted by semicolons or line breaks. One that is repeated counts once."""
    fields: dict[str, str] = {}
    for part in re.split(r"[;\r\n]", unicodedata.normalize("NFC", text)):
        if name := " ".join(trim(part).split()):
            fields.setdefault(name.casefold(), check_text(name, MAX_FIELD))
    return list(fields.values())


def parse_flag(text: str) -> bool:
    if text.lower() not in _FLAGS:
        raise CellError(f"{quoted(text)} is neither yes nor no")
    return _FLAGS[text.lower()]


def written(value: object) -> str:
    """A value as the text that its parser reads back."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list | tuple):
        return "; ".join(value)
    return "" if value is None else str(value)


def parse_tick(text: str) -> bool:
    """A mark or a yes. As in a grid of ratings, any number above 0 accepts."""
    mark = text.lower().rstrip("\ufe0f")
    if mark in _TICKS:
        return _TICKS[mark]
    if _NUMBER.fullmatch(text):
        return parse_number(text) > 0
    raise CellError(f'{quoted(text)} is not understood; write "x" for yes, and nothing for no')

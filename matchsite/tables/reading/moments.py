"""The times at which forms were sent, as the services that export them write them."""

import re
from datetime import UTC, datetime

from matchsite.tables.cells import is_number

ORDERS = {"day-first": "Day first: 02/03 is 2 March", "month-first": "Month first: 02/03 is 3 February"}
_WRITTEN = re.compile(
    r"(\d{1,4})[./-](\d{1,2})[./-](\d{1,4}),?"
    r"(?:\s+(\d{1,2}):(\d\d)(?::(\d\d))?\s*(?:([ap])\.?m\.?)?(?:\s*(?:[a-z]{1,5}|(?:gmt|utc)[+-][\d:]+))?)?",
    re.ASCII,
)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*\.?"
_DAY = r"(?P<day>\d{1,2})(?:st|nd|rd|th|\.)?"
_WORDED = [
    re.compile(rf"(?:[a-z]+day,? |[a-z]{{3}},? )??{date},?[ -](?P<year>\d{{4}}|\d\d\b),?(?: at)?", re.ASCII)
    for date in (f"{_DAY}[ -]{_MONTH}", f"{_MONTH} {_DAY}")
]


def _in_figures(text: str) -> str:
    """Turn "monday, 3 march 2030, 14:05" into "2030-3-3 14:05"."""
    for pattern in _WORDED:
        if date := pattern.match(text):
            year = f"20{date['year']}"[-4:]
            return f"{year}-{_MONTHS.index(date['month']) + 1}-{date['day']}{text[date.end() :]}"
    return text


def moment_in(text: str, order: str) -> float | None:
    """Comparable with the others of its column, which are taken to be in one time zone."""
    if is_number(text):
        return float(text.replace(",", "."))
    try:
        if match := _WRITTEN.fullmatch(_in_figures(" ".join(text.lower().split()))):
            year, month, day, hour, minute, second = (int(part or 0) for part in match.groups()[:6])
            if len(match[1]) < 4:
                year, month, day = (day, month, year) if order == "day-first" else (day, year, month)
            if match[7]:
                hour = hour % 12 + 12 * (match[7] == "p")
            moment = datetime(year + 2000 * (year < 100), month, day, hour, minute, second, tzinfo=UTC)
        else:
            moment = datetime.fromisoformat(text)
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    except (ValueError, OverflowError):
        return None

"""Which of one person's several answers to a form is the latest."""

import re
from datetime import UTC, datetime

from matchsite.tables.cells import is_number
from matchsite.tables.decoding import Row
from matchsite.tables.mapped import Mapping

_DATES = {"day-first": "Day first: 02/03 is 2 March", "month-first": "Month first: 02/03 is 3 February"}
_WRITTEN = re.compile(
    r"(\d{1,4})[./-](\d{1,2})[./-](\d{1,4}),?"
    r"(?:\s+(\d{1,2}):(\d\d)(?::(\d\d))?\s*(?:([ap])\.?m\.?)?(?:\s*(?:[a-z]{1,5}|(?:gmt|utc)[+-][\d:]+))?)?",
    re.ASCII,
)


def _moment(text: str, order: str) -> float | None:
    """Comparable with the others of its column, which are taken to be in one time zone."""
    if is_number(text):
        return float(text.replace(",", "."))
    try:
        if match := _WRITTEN.fullmatch(text.lower()):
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


def latest_rows(mapping: Mapping, groups: list[list[Row]]) -> list[Row | None]:
    """The latest of each group: by its time, else the lowest row. None where a time cannot be read.

    Asks about the order of day and month if the column allows both and the outcome depends on it.
    """
    timed = mapping.having("timestamp")
    if not timed or not groups:
        return [rows[-1] for rows in groups]

    def latest(rows: list[Row], order: str) -> Row | None:
        moments = [_moment(row.cells[timed[0]], order) for row in rows]
        known = [(moment, row) for moment, row in zip(moments, rows, strict=True) if moment is not None]
        return max(known)[1] if len(known) == len(rows) else None

    texts = mapping.cells(timed[0])
    fit = {order: sum(_moment(text, order) is not None for text in texts) for order in _DATES}
    outcomes = {
        order: [latest(rows, order) for rows in groups] for order in _DATES if fit[order] == max(fit.values())
    }
    first, *others = outcomes.values()
    if others and others[0] != first:
        text = "Someone answered twice, and which answer is later depends on how the dates are written."
        return outcomes.get(mapping.ask("dates", text, _DATES) or "", first)
    return first

"""How much Matchsite reads from one file. Each limit is checked before the memory for it is taken."""

import re
from typing import NoReturn

from matchsite.tables.problems import Problem, TableError

__all__ = [
    "MAX_CELLS",
    "MAX_COLUMNS",
    "MAX_FILE_BYTES",
    "MAX_JSON_DEPTH",
    "MAX_LIST_LENGTH",
    "MAX_ROWS",
    "MAX_SHEETS",
    "MAX_UNPACKED_BYTES",
    "check_file_size",
]

MEGABYTE = 1 << 20
MAX_FILE_BYTES = 256 * MEGABYTE
MAX_UNPACKED_BYTES = 512 * MEGABYTE
MAX_CELLS = 25_000_000
MAX_ROWS = 2_000_000
MAX_COLUMNS = 100_000
MAX_SHEETS = 200
MAX_JSON_DEPTH = 32
MAX_LIST_LENGTH = 2_000_000

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_BRACKET = re.compile(r"[\[\]{}]")
_SLICE = 1 << 16


def refuse(file: str, row: int | None, cause: str) -> NoReturn:
    raise TableError([Problem(file, row, cause)])


def check_file_size(filename: str, size: int) -> None:
    """Call this before reading a file, where its size is known."""
    if size > MAX_FILE_BYTES:
        refuse(filename, None, f"the file is larger than {MAX_FILE_BYTES // MEGABYTE:,} MB")


def check_unpacked_size(filename: str, size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        refuse(filename, None, f"the workbook unpacks to more than {MAX_UNPACKED_BYTES // MEGABYTE:,} MB")


def check_sheets(filename: str, sheets: int) -> None:
    if sheets > MAX_SHEETS:
        refuse(filename, None, f"the workbook has more than {MAX_SHEETS:,} sheets")


def check_shape(filename: str, rows: int, columns: int) -> None:
    for count, most, noun in (
        (columns, MAX_COLUMNS, "columns"),
        (rows, MAX_ROWS, "rows"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if count > most:
            refuse(filename, None, f"the table has more than {most:,} {noun}")


def check_json(filename: str, text: str) -> None:
    """Measure nesting and lists from the punctuation alone, without building anything."""
    outer: list[int] = []
    commas = values = start = 0
    while start < len(text):
        bare, start = _without_strings(text, start)
        values += bare.count(",")
        position = 0
        for bracket in _BRACKET.finditer(bare + "["):
            commas += bare.count(",", position, bracket.start())
            position = bracket.start()
            if commas >= MAX_LIST_LENGTH:
                refuse(filename, None, f"a list or object has more than {MAX_LIST_LENGTH:,} entries")
            if position == len(bare):
                break
            if bracket[0] in "[{":
                outer.append(commas)
                commas, values = 0, values + 1
                if len(outer) > MAX_JSON_DEPTH:
                    refuse(filename, None, f"the JSON is nested too deeply: over {MAX_JSON_DEPTH} levels")
            elif outer:
                commas = outer.pop()
            else:
                return  # The parser names the place.
        if values > MAX_CELLS:
            refuse(filename, None, f"the JSON holds more than {MAX_CELLS:,} values")


def _without_strings(text: str, start: int) -> tuple[str, int]:
    """The next slice of `text`, which ends outside a string, and where the one after it starts."""
    piece = text[start : start + _SLICE]
    end = start + len(piece)
    # Escapes are blanked at equal length, so that each quotation mark left opens or closes a string.
    parts = piece.replace("\\\\", "__").replace('\\"', "__").split('"')
    if len(parts) % 2 == 0:
        string = _STRING.match(text, end - len(parts[-1]) - 1)
        assert string is not None
        end = max(end, string.end())
    return "".join(parts[::2]), end

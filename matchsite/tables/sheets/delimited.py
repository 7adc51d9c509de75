"""Text with separators, from a file or pasted from a spreadsheet, to rows of cells."""

import csv
import re
from collections.abc import Iterator
from itertools import islice

from matchsite.tables import limits
from matchsite.tables.limits import refuse
from matchsite.tables.problems import quoted
from matchsite.tables.sheets.framing import MOST_TITLE_ROWS, RawRow, is_heading

_SEPARATORS = ",;\t|"
_SAMPLE_ROWS = 50
_SAMPLE_CHARACTERS = 1 << 21
_SEP_LINE = re.compile(r'"?sep=([^\w\r\n"])"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_LONGEST_CELL = 1 << 24

# A ranking in one cell can be longer than the module's default of 128 KiB.
csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))


def _lines(text: str) -> Iterator[str]:
    return (line[0] for line in _LINE.finditer(text))


def _sample(text: str, separator: str) -> list[list[str]]:
    rows = csv.reader(_lines(text[:_SAMPLE_CHARACTERS]), delimiter=separator, skipinitialspace=True)
    filled = (row for row in rows if any(cell.strip(_SEPARATORS + " ") for cell in row))
    try:
        return list(islice(filled, _SAMPLE_ROWS)) or [[""]]
    except csv.Error:
        return [[""]]


def _separator(file: str, text: str) -> str:
    """The separator that splits the header, and of several the one that the rows agree with."""
    samples = {separator: _sample(text, separator) for separator in _SEPARATORS}
    split = {s: sum(len(row) > 1 for row in rows) for s, rows in samples.items()}
    # One that splits a single row, where another splits several, is only punctuation in a title.
    likely = [s for s in _SEPARATORS if split[s] > 1] or list(_SEPARATORS)
    for top in range(MOST_TITLE_ROWS + 1):
        heads = {s: samples[s][top] for s in _SEPARATORS if top < len(samples[s])}
        named = [s for s, row in heads.items() if len(row) > 1 and any(map(is_heading, row))]
        if any(s in likely for s in named):
            break
    else:
        top, named = 0, []
    if top == 0 or not named:
        top, named = 0, [s for s in likely if len(samples[s][0]) > 1]
    if not named:
        return max(split, key=split.__getitem__)
    widths = {s: [len(row) for row in samples[s][top:]] for s in named}
    fit = {s: (found.count(found[0]) / len(found), found[0]) for s, found in widths.items()}
    best = [separator for separator in fit if fit[separator] == max(fit.values())]
    if len(best) > 1:
        options = " or ".join(map(quoted, best))
        refuse(file, None, f'columns could be separated by {options}; add a first line such as "sep=;"')
    return best[0]


def _pasted(line: str) -> list[str]:
    """A spreadsheet copies a cell such as `"Smart" grids` as it stands, which is not valid CSV."""
    cells = line.rstrip("\r\n").split("\t")
    if any(cell.startswith('"') and cell.count('"') % 2 for cell in cells):
        raise csv.Error
    return [c[1:-1].replace('""', '"') if re.fullmatch('"(?:[^"]|"")*+"', c) else c for c in cells]


def rows_of(file: str, text: str) -> Iterator[RawRow]:
    limits.check_shape(file, max(text.count("\n"), text.count("\r")), 1)
    if text.startswith("```"):
        # Cells copied with the fence of a chat message or a Markdown page.
        text = re.sub(r"\A```\w*|```\Z", "", text.rstrip())
    if declared := _SEP_LINE.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(file, text)
    record: list[str] = []
    separators = 0

    def watched() -> Iterator[str]:
        nonlocal separators
        for line in _lines(text):
            record.append(line)
            separators += line.count(separator)
            if separators > limits.MAX_LIST_LENGTH:
                limits.check_shape(file, 1, separators)
            yield line

    reader = csv.reader(watched(), delimiter=separator, skipinitialspace=separator != " ", strict=True)
    number = 0
    while True:
        number, separators = number + 1, 0
        record.clear()
        try:
            try:
                cells = next(reader)
            except csv.Error:
                if separator != "\t" or len(record) != 1 or len(record[0]) > _LONGEST_CELL:
                    raise
                cells = _pasted(record[0])
        except StopIteration:
            return
        except csv.Error as error:
            if "field limit" in str(error):
                refuse(file, number, f"a cell is longer than {_LONGEST_CELL:,} characters")
            refuse(file, number, 'a quotation mark (") opens a cell and does not close at its end')
        yield number, {column: cell for column, cell in enumerate(cells) if cell}

"""How a file is understood, for its owner to check and correct before it is read."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice

from matchsite.tables.cells import clean_id
from matchsite.tables.dataset import Dataset
from matchsite.tables.mapping.files import Question, TableFile, ask, open_sheet, sheets_of, tables_in
from matchsite.tables.mapping.mapped import OPTION, Mapping
from matchsite.tables.mapping.meanings import map_columns
from matchsite.tables.problems import Problem, TableError
from matchsite.tables.reading.draft import Draft
from matchsite.tables.reading.records import ask_who, read_records
from matchsite.tables.reading.submissions import superseded_rows
from matchsite.tables.schema import KINDS
from matchsite.tables.schema.specs import Form, TableSpec
from matchsite.tables.sheets.decoding import Ambiguous

__all__ = ["Interpretation", "MappedColumn", "Question", "TableFile", "interpret", "tables_in"]

_SAMPLES = 3
_MOST_OPTIONS_SHOWN = 12
_ENCODING = "Which encoding is the file in?"


@dataclass(frozen=True, slots=True)
class MappedColumn:
    heading: str
    """Unique in the file."""
    samples: list[str]
    meaning: str
    automatic: bool = True


@dataclass(slots=True)
class Interpretation:
    columns: list[MappedColumn] = field(default_factory=list)
    """Of a wide grid's options, only the first few and the corrected ones."""
    meanings: dict[str, str] = field(default_factory=dict)
    """By value, the label of each meaning that a column can be given."""
    questions: list[Question] = field(default_factory=list)
    rows: int = 0
    problems: list[Problem] = field(default_factory=list)
    """Why the file could not be opened, unless a question is the reason."""


def interpret(
    file: TableFile, kind: str, known: Dataset | None = None, beside: Iterable[TableFile] = ()
) -> Interpretation:
    """Say how `read_tables` would understand the file. A bad file raises nothing.

    `beside` are the files that will be read with it. Whom they list may raise questions about this one.
    """
    found = Interpretation()
    chosen = KINDS[kind]
    if (spec := chosen.table(file.table)) is None:
        found.problems.append(Problem(file.filename, None, f"{kind} markets have no such table"))
        return found
    names = sheets_of(file.filename, file.content)
    if len(names) > 1 and file.answers.get("sheet") in names:
        found.questions.append(ask(file, "sheet", "Which sheet holds the table?", {n: n for n in names}))
    if not names and file.answers.get("encoding"):
        # The question stays on show once it is answered, so that a wrong answer can be changed.
        try:
            open_sheet(TableFile(file.table, file.filename, file.content))
        except Ambiguous as doubt:
            found.questions.append(ask(file, doubt.question, _ENCODING, doubt.answers))
        except TableError:
            pass  # Reported below.
    try:
        sheet = open_sheet(file)
    except Ambiguous as doubt:
        text = _ENCODING if doubt.question == "encoding" else "Which sheet holds the table?"
        found.questions = [Question(doubt.question, text, doubt.answers)]
        return found
    except TableError as error:
        found.problems = error.problems
        return found
    mapping = map_columns(file, sheet, chosen, spec)
    if "timestamp" in mapping.offered or (spec.form is Form.RECORDS and mapping.having("id")):
        draft = Draft(chosen, known or Dataset(kind), Dataset(kind))
        _ask_about_people(draft, mapping, spec, list(beside))
    hidden = set(mapping.having(OPTION)[_MOST_OPTIONS_SHOWN:]) - mapping.stated.keys()
    for index, heading in enumerate(mapping.headings):
        if index not in hidden:
            samples = [cell[:120] for cell in islice(dict.fromkeys(mapping.cells(index)), _SAMPLES)]
            found.columns.append(
                MappedColumn(heading, samples, mapping.meanings[index], index not in mapping.stated)
            )
    found.meanings, found.rows = mapping.offered, len(sheet.rows)
    found.questions += mapping.questions.values()
    return found


def _ask_about_people(draft: Draft, mapping: Mapping, spec: TableSpec, beside: list[TableFile]) -> None:
    """Add the questions that depend on who is who."""
    referring = [each for each in draft.kind.side(spec.role).columns if each.refers_to or each.mentions]
    roles = {each.refers_to or each.mentions for each in referring} | {spec.role}
    for file in beside:
        other = draft.kind.table(file.table)
        if other and other is not spec and other.form is Form.RECORDS and other.role in roles:
            with suppress(TableError):  # Reported when that table is read.
                read_records(draft, map_columns(file, open_sheet(file), draft.kind, other), other)
    superseded_rows(draft, mapping, spec)
    for column in referring:
        for keys, index in zip(mapping.having("id"), mapping.having(column.key), strict=False):
            for row in mapping.sheet.rows:
                key, text = clean_id(row.cells[keys]), clean_id(row.cells[index])
                if question := ask_who(draft, mapping, column, key, text):
                    mapping.questions[question.name] = question

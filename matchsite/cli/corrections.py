"""--column and --answer, applied to the tables that they name. One that fits nothing is an error."""

import argparse
from dataclasses import replace

from matchsite.cli.errors import CommandError
from matchsite.tables.dataset import Dataset
from matchsite.tables.mapping.files import TableFile, open_sheet, sheets_of
from matchsite.tables.mapping.meanings import map_columns
from matchsite.tables.problems import TableError, did_you_mean, quoted, some
from matchsite.tables.reading.interpreting import interpret
from matchsite.tables.schema import KINDS
from matchsite.tables.sheets.decoding import plain_heading


def _same_table(name: str, file: TableFile) -> bool:
    specs = ((kind.table(name), kind.table(file.table)) for kind in KINDS.values())
    return name == file.table or any(spec and spec is other for spec, other in specs)


def corrected(files: list[TableFile], args: argparse.Namespace) -> list[TableFile]:
    return [
        replace(
            file,
            columns={
                name: plain_heading(value) for table, name, value in args.column if _same_table(table, file)
            },
            answers=file.answers
            | {name: value for table, name, value in args.answer if _same_table(table, file)},
        )
        for file in files
    ]


def check(files: list[TableFile], args: argparse.Namespace, kind: str, known: Dataset | None) -> None:
    for flag, entries in (("--column", args.column), ("--answer", args.answer)):
        for table, _, _ in entries:
            if not any(_same_table(table, file) for file in files):
                given = some([file.table for file in files], 20)
                raise CommandError(f"{flag} names the table {quoted(table)}, but those given are {given}.")
    for file in files:
        if file.columns:
            _check_columns(file, kind)
        if names := [name for table, name, _ in args.answer if _same_table(table, file)]:
            _check_answers(file, names, files, kind, known)


def _check_columns(file: TableFile, kind: str) -> None:
    if (spec := KINDS[kind].table(file.table)) is None:
        return
    try:
        mapping = map_columns(file, open_sheet(file), KINDS[kind], spec)
    except TableError:
        return  # Reported with the other tables' problems.
    headings = {plain_heading(heading) for heading in mapping.headings}
    for heading, meaning in file.columns.items():
        if plain_heading(heading) not in headings:
            hint = did_you_mean(heading, mapping.headings) or f"; it has {some(mapping.headings, 20)}"
            raise CommandError(f"--column: {file.filename} has no column {quoted(heading)}{hint}")
        if meaning not in mapping.offered:
            offered = ", ".join(
                each for each in mapping.offered if each == "choice 1" or not each[-1].isdigit()
            )
            raise CommandError(
                f"--column: {quoted(meaning)} is no meaning in {file.table}; use one of: {offered}."
            )


def _check_answers(
    file: TableFile, names: list[str], files: list[TableFile], kind: str, known: Dataset | None
) -> None:
    found = interpret(file, kind, known, files)
    allowed = {question.name: list(question.answers) for question in found.questions}
    if sheets := sheets_of(file.filename, file.content):
        allowed["sheet"] = sheets
    for name in names:
        if name == "encoding" or (name not in allowed and not found.columns):
            continue  # The reader judges these.
        if name not in allowed:
            asked = f"; it raises {some([*allowed])}" if allowed else ""
            raise CommandError(f"--answer: {file.filename} raises no question {quoted(name)}{asked}.")
        if file.answers[name] not in allowed[name]:
            raise CommandError(f"--answer: the answers to {quoted(name)} are {some(allowed[name], 20)}.")

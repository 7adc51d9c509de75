"""The files that INPUT and --table name, each handed to the reader of its format."""

import argparse
import sys
from pathlib import Path
from typing import Any

from matchsite.cli import corrections
from matchsite.cli.errors import CommandError
from matchsite.tables import limits
from matchsite.tables.dataset import Dataset
from matchsite.tables.mapping.files import sheets_of
from matchsite.tables.markets.glasgow import looks_like_glasgow, read_glasgow
from matchsite.tables.markets.preflib import looks_like_preflib, read_preflib
from matchsite.tables.problems import Problem, TableError, some
from matchsite.tables.reading import TableFile, likeliest_kind, read_tables, tables_in
from matchsite.tables.schema import (
    KINDS,
    PROJECTS,
    TABLE_NAMES,
    TABLE_SUFFIXES,
    TWO_SIDED,
    table_for_filename,
)
from matchsite.tables.sheets.decoding import looks_like_json, read_json
from matchsite.tables.sheets.workbooks import sheet_names

STDIN = "-"
_NAME_THE_TABLES = (
    f"Name each file after its table, or use --table NAME=FILE. Tables: {', '.join(TABLE_NAMES)}."
)
_FORMAT_FLAGS = {"dialect": "Glasgow", "closable": "Glasgow", "capacity": "PrefLib", "categories": "PrefLib"}


def read_file(path: str) -> bytes:
    try:
        if path == STDIN:
            content = sys.stdin.buffer.read(limits.MAX_FILE_BYTES + 1)
            limits.check_file_size("standard input", len(content))
            return content
        limits.check_file_size(path, Path(path).expanduser().stat().st_size)
        return Path(path).expanduser().read_bytes()
    except OSError as error:
        raise CommandError(f"{path}: {error.strerror}") from None


def read_source(
    args: argparse.Namespace, kind: str | None, known: Dataset | None
) -> Dataset | dict[str, Any]:
    """Whatever the arguments name: a dataset, or a market document in JSON that is not yet checked."""
    if args.input is None and not args.table:
        raise CommandError("Nothing to read: give a market file, a folder of tables or --table NAME=FILE.")
    found: list[TableFile] = []
    files: list[TableFile] = []
    notes: list[str] = []
    if args.input is not None and args.input != STDIN and Path(args.input).is_dir():
        found = _folder_tables(Path(args.input), args.table, notes)
    elif args.input is not None:
        content = read_file(args.input)
        table = table_for_filename(args.input)
        sheets = tables_in(args.input, content)
        if table and len(sheets) < 2:
            files = [TableFile(table, args.input, content)]
        elif sheets:
            found = [file for file in sheets if file.table not in dict(args.table)]
            named = {file.answers["sheet"] for file in sheets}
            if others := [name for name in sheets_of(args.input, content) if name not in named]:
                notes.append(f"{args.input}: sheets with no table's name were not read: {some(others)}.")
        elif sheet_names(args.input, content) is not None:
            raise CommandError(
                f"{args.input}: neither it nor any sheet is named after a table. {_NAME_THE_TABLES}"
            )
        else:
            return _whole_market(args, content)
    _check_flags(args, None)
    files += [TableFile(name, path, read_file(path)) for name, path in args.table]
    found, files = corrections.corrected(found, args), corrections.corrected(files, args)
    kind = kind or likeliest_kind(found + files)
    strays = [file for file in found if _is_stray(file.table, kind)]
    if files or len(strays) < len(found):
        found = [file for file in found if file not in strays]
        notes += [
            f"{file.filename} was not read, because {kind} markets have no such table." for file in strays
        ]
    corrections.check(found + files, args, kind, known)
    try:
        dataset = read_tables(found + files, kind=kind, known=known, skip_unknown=args.skip_unknown)
    except TableError as error:
        raise TableError([*error.problems, *_remedies(error)]) from None
    dataset.notes[:0] = notes
    dataset.settings |= _settings(args, kind)
    return dataset


def _remedies(error: TableError) -> list[Problem]:
    """The arguments that would get past these problems."""
    hints = []
    if any(problem.question for problem in error.problems):
        hints.append("To answer a question, add --answer TABLE:NAME=VALUE.")
    if any(problem.skippable for problem in error.problems):
        hints.append("To drop the unknown choices, add --skip-unknown.")
    return [Problem("", None, hint) for hint in hints]


def _settings(args: argparse.Namespace, kind: object) -> dict[str, Any]:
    """The settings of a market that the arguments give."""
    given = {}
    for owner in KINDS.values():
        for name in owner.settings:
            if (value := getattr(args, name)) is None:
                continue
            if owner.name != kind:
                raise CommandError(
                    f"--{name.replace('_', '-')} is for {owner.name} markets, and this is not one."
                )
            given[name] = value
    return given


def _folder_tables(folder: Path, named: list[tuple[str, str]], notes: list[str]) -> list[TableFile]:
    replaced = {name for name, _ in named}
    named_paths = {Path(path).resolve() for _, path in named}
    try:
        paths = sorted(path for path in folder.iterdir() if path.resolve() not in named_paths)
    except OSError as error:
        raise CommandError(f"{folder}: {error.strerror}") from None
    files = []
    for path in paths:
        table = table_for_filename(path.name)
        if table and table not in replaced:
            files.append(TableFile(table, path.name, read_file(str(path))))
        elif not table and path.suffix.lower() in TABLE_SUFFIXES and not path.name.startswith((".", "~")):
            notes.append(f"{path.name} was not read, because no table has that name.")
    if not files and not named:
        raise CommandError(f"{folder}: there are no tables in this folder. {_NAME_THE_TABLES}")
    return files


def _is_stray(table: str, kind: str) -> bool:
    """An office's folder may well hold a scores.csv or an applicants.csv of its own."""
    return not any(each.table(table) for each in (KINDS[kind], TWO_SIDED, PROJECTS))


def _check_flags(args: argparse.Namespace, form: str | None) -> None:
    for name, owner in _FORMAT_FLAGS.items():
        if getattr(args, name) is not None and owner != form:
            raise CommandError(f"--{name} is for {owner} files, and the input is not one.")


def _format(name: str, content: bytes) -> str:
    if looks_like_json(name, content):
        return "JSON"
    if looks_like_preflib(name, content):
        return "PrefLib"
    if looks_like_glasgow(content):
        return "Glasgow"
    raise CommandError(
        f"{name}: this is neither a market in JSON nor named as a table, and it starts with neither "
        f"a Glasgow file's line of counts nor PrefLib's header. {_NAME_THE_TABLES}"
    )


def _whole_market(args: argparse.Namespace, content: bytes) -> Dataset | dict[str, Any]:
    name = "standard input" if args.input == STDIN else args.input
    form = _format(name, content)
    _check_flags(args, form)
    if args.table:
        raise CommandError(f"{name} is a whole market, so --table cannot add to it.")
    if args.column or args.answer or args.skip_unknown:
        raise CommandError(f"{name} is a whole market; --column, --answer and --skip-unknown are for tables.")
    if form == "JSON":
        return _document(args, name, content)
    if form == "Glasgow":
        dataset = read_glasgow(name, content, dialect=args.dialect, closable=bool(args.closable))
    else:
        supervisors = _dat_beside(args.input)
        dataset = read_preflib(name, content, supervisors, capacity=args.capacity, categories=args.categories)
    if args.kind not in (None, dataset.kind):
        raise CommandError(f"{name} is a {dataset.kind} market, not {args.kind} as --kind says.")
    dataset.settings |= _settings(args, dataset.kind)
    if args.unranked:
        dataset.notes.append(f"--unranked applies to tables only; a {form} file is taken literally.")
    return dataset


def _dat_beside(path: str) -> tuple[str, bytes] | None:
    for suffix in () if path == STDIN else (".dat", ".DAT"):
        if (beside := Path(path).expanduser().with_suffix(suffix)).is_file():
            return str(beside), read_file(str(beside))
    return None


def _document(args: argparse.Namespace, name: str, content: bytes) -> dict[str, Any]:
    document = read_json(name, content)
    if not isinstance(document, dict):
        raise CommandError(f'{name}: a market is a JSON object with a "kind".')
    if args.kind and document.get("kind") != args.kind:
        raise CommandError(f'{name}: its "kind" is not {args.kind}, as --kind says.')
    return document | _settings(args, document.get("kind"))

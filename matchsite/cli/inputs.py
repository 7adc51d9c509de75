"""The arguments that several commands share, and the files behind them."""

import argparse
import math
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import algorithms
from matchsite.cli.errors import CommandError
from matchsite.cli.options import add_options, number_in
from matchsite.cli.options import method_options as method_options
from matchsite.tables.dataset import Dataset, Unranked
from matchsite.tables.decoding import looks_like_json, read_json
from matchsite.tables.markets import from_market, to_market
from matchsite.tables.reading import TableFile, likeliest_kind, read_tables
from matchsite.tables.schema import (
    KINDS,
    PROJECTS,
    SELECTION,
    TABLE_NAMES,
    TABLE_SUFFIXES,
    TWO_SIDED,
    table_for_filename,
)

STDIN = "-"
_NAME_THE_TABLES = (
    f"Name each file after its table, or use --table NAME=FILE. Tables: {', '.join(TABLE_NAMES)}."
)


@dataclass(frozen=True, slots=True)
class Input:
    market: dict[str, Any]
    dataset: Dataset
    """Names and extra columns for the result; empty for a market document."""
    notes: list[str]


def add_input_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "input",
        nargs="?",
        metavar="INPUT",
        help="a market in JSON (- for standard input) or a folder of tables",
    )
    parser.add_argument(
        "--table",
        action="append",
        default=[],
        type=_named_table,
        metavar="NAME=FILE",
        help=f"read FILE as this table, in place of the folder's; can be repeated ({', '.join(TABLE_NAMES)})",
    )
    parser.add_argument(
        "--kind",
        choices=list(KINDS),
        help="the kind of market (default: what the tables and columns suggest)",
    )
    parser.add_argument(
        "--unranked",
        type=Unranked,
        choices=list(Unranked),
        help="what becomes of applicants whom a supervisor left out of their ranking "
        "(default: last for projects, otherwise refused)",
    )
    parser.add_argument(
        "--different-countries",
        action=argparse.BooleanOptionalAction,
        help="three-sided: a student's advisor and co-advisor must be from different countries "
        "(default: as a market in JSON says, else off)",
    )
    parser.add_argument(
        "--weight",
        type=_weight,
        metavar="W",
        help="affiliates: what its graduates' interviews are worth to an institution beside its own (0 to 1)",
    )


def add_method_arguments(parser: argparse.ArgumentParser) -> None:
    methods = " ".join(f"{m.name} ({', '.join(m.kinds)}): {m.promise}" for m in algorithms.METHODS)
    parser.add_argument(
        "--method", metavar="M", help=f"The first for a kind is its default. {methods}".replace("%", "%%")
    )
    add_seed_argument(parser, "the lottery that breaks ties")
    parser.add_argument(
        "--time-limit", type=_seconds, metavar="S", help="end a search after this many seconds"
    )
    add_options(parser)


def add_seed_argument(parser: argparse.ArgumentParser, purpose: str) -> None:
    parser.add_argument(
        "--seed", type=whole_number, default=0, metavar="N", help=f"fixes {purpose} (default: 0)"
    )


def whole_number(text: str) -> int:
    # Seeds are stored, so they must fit a database's 64-bit integer.
    if not (text.isascii() and text.isdigit() and len(text) <= 18):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 0 up, of at most 18 digits")
    return int(text)


def _seconds(text: str) -> float:
    seconds = number_in(text)
    if not 0 < seconds < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds above 0")
    return seconds


def _weight(text: str) -> float:
    weight = number_in(text)
    if not 0 <= weight <= 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number from 0 to 1")
    return weight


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


def _named_table(text: str) -> tuple[str, str]:
    name, _, path = text.partition("=")
    if not name or not path:
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=FILE, such as students=people.csv")
    return name.strip().lower().replace("_", "-"), path


def read_file(path: str) -> bytes:
    try:
        return sys.stdin.buffer.read() if path == STDIN else Path(path).expanduser().read_bytes()
    except OSError as error:
        raise CommandError(f"{path}: {error.strerror}") from None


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


def is_selection_method(method: str | None) -> bool:
    return any(m.name == method and m.kinds == (SELECTION.name,) for m in algorithms.METHODS)


def _read(args: argparse.Namespace, kind: str | None, known: Dataset | None) -> Dataset | dict[str, Any]:
    """Whatever the arguments name: the dataset of some tables, or a market document not yet checked."""
    if args.input is None and not args.table:
        raise CommandError("Nothing to read: give a market in JSON, a folder of tables or --table NAME=FILE.")
    found: list[TableFile] = []
    files: list[TableFile] = []
    notes: list[str] = []
    if args.input is not None and args.input != STDIN and Path(args.input).is_dir():
        found = _folder_tables(Path(args.input), args.table, notes)
    elif args.input is not None:
        content = read_file(args.input)
        if table := table_for_filename(args.input):
            files = [TableFile(table, args.input, content)]
        else:
            return _document(args, content)
    files += [TableFile(name, path, read_file(path)) for name, path in args.table]
    kind = kind or likeliest_kind(found + files)
    strays = [file for file in found if _is_stray(file.table, kind)]
    if files or len(strays) < len(found):
        found = [file for file in found if file not in strays]
        notes += [
            f"{file.filename} was not read, because {kind} markets have no such table." for file in strays
        ]
    dataset = read_tables(found + files, kind=kind, known=known)
    dataset.notes[:0] = notes
    dataset.settings |= _settings(args, kind)
    return dataset


def _document(args: argparse.Namespace, content: bytes) -> dict[str, Any]:
    name = "standard input" if args.input == STDIN else args.input
    if not looks_like_json(name, content):
        raise CommandError(
            f"{name}: this is neither a market in JSON nor named as a table. {_NAME_THE_TABLES}"
        )
    if args.table:
        raise CommandError(f"{name} is a whole market, so --table cannot add to it.")
    document = read_json(name, content)
    if not isinstance(document, dict):
        raise CommandError(f'{name}: a market is a JSON object with a "kind".')
    if args.kind and document.get("kind") != args.kind:
        raise CommandError(f'{name}: its "kind" is not {args.kind}, as --kind says.')
    return document | _settings(args, document.get("kind"))


def read_dataset(
    args: argparse.Namespace, *, kind: str | None = None, known: Dataset | None = None
) -> Dataset:
    """Read the input as a dataset, for a programme of this `kind` that already holds `known`."""
    wanted = kind or (known.kind if known else None)
    if wanted and args.kind not in (None, wanted):
        raise CommandError(f"--kind is {args.kind}, but the programme is of the kind {wanted}.")
    source = _read(args, wanted or args.kind, known)
    dataset = source if isinstance(source, Dataset) else from_market(source)
    if wanted and dataset.kind != wanted:
        raise CommandError(
            f"{args.input} is a {dataset.kind} market, but the programme is of the kind {wanted}."
        )
    return dataset


def read_market(args: argparse.Namespace, method: str | None = None) -> Input:
    """Read the input as a market for `method`. A document is passed on for the library to check."""
    source = _read(args, args.kind or (SELECTION.name if is_selection_method(method) else None), None)
    if isinstance(source, Dataset):
        market, notes = to_market(source, args.unranked)
        if args.unranked and source.kind == SELECTION.name:
            notes.append("--unranked does not apply to a selection, where advisors give scores.")
        elif args.unranked and KINDS[source.kind].ticks:
            notes.append("--unranked does not apply to an interview market, where nobody ranks.")
        return Input(market, source, source.notes + notes)
    notes = (
        ["--unranked applies to tables only; a market in JSON is taken literally."] if args.unranked else []
    )
    return Input(source, Dataset(str(source.get("kind"))), notes)

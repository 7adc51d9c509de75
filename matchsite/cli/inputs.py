"""The arguments that name a command's input, and the market or dataset that they give."""

import argparse
from dataclasses import dataclass
from typing import Any

import algorithms
from matchsite.cli.errors import CommandError
from matchsite.cli.sources import read_source
from matchsite.cli.values import fraction, named_table, positive_count, table_entry
from matchsite.tables.cells import parse_flag
from matchsite.tables.dataset import Dataset, Unranked
from matchsite.tables.markets import from_market, to_market
from matchsite.tables.markets.glasgow import Dialect
from matchsite.tables.markets.grades import grades_in, ranked_by_grades
from matchsite.tables.markets.narrowing import only_active
from matchsite.tables.problems import some
from matchsite.tables.schema import KINDS, SELECTION, TABLE_NAMES

_OPTIONS = ("unranked", "grade_column", "lowest_grade_best")


@dataclass(frozen=True, slots=True)
class Input:
    market: dict[str, Any]
    dataset: Dataset
    """Names and extra columns for the result; empty for a market document."""
    notes: list[str]
    grades: dict[str, float] | None = None


def add_input_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "input",
        nargs="?",
        metavar="INPUT",
        help="a folder or workbook of tables, or a JSON, Glasgow or PrefLib file (- for standard input)",
    )
    parser.add_argument(
        "--table",
        action="append",
        default=[],
        type=named_table,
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
        type=fraction,
        metavar="W",
        help="affiliates: what its graduates' interviews are worth to an institution beside its own (0 to 1)",
    )
    _add_mapping_arguments(parser)
    _add_format_arguments(parser)


def _add_mapping_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("how tables are read")
    repeated: dict[str, Any] = {"action": "append", "default": [], "type": table_entry}
    group.add_argument(
        "--column",
        metavar="TABLE:HEADING=MEANING",
        help="what a column holds: id, name, email, capacity, 'choice 1', extra, ignore, …; can be repeated",
        **repeated,
    )
    group.add_argument(
        "--answer",
        metavar="TABLE:NAME=VALUE",
        help="settle a question that a file raises, such as sheet, encoding or best; can be repeated",
        **repeated,
    )
    group.add_argument(
        "--skip-unknown", action="store_true", help="drop choices that name nobody known, each with a note"
    )


def _add_format_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("Glasgow and PrefLib files")
    group.add_argument(
        "--dialect",
        type=Dialect,
        choices=list(Dialect),
        help="Glasgow: whether supervisors' lines give minimums and capacities, capacities, or neither "
        "(default: the only one that fits)",
    )
    group.add_argument(
        "--closable",
        action="store_true",
        default=None,
        help="Glasgow: any project or hospital may stay empty instead of reaching its minimum",
    )
    group.add_argument(
        "--capacity",
        type=positive_count,
        metavar="N",
        help="PrefLib: the seats of each alternative (default: 1)",
    )
    group.add_argument(
        "--categories",
        type=positive_count,
        metavar="N",
        help="PrefLib .cat: only the first N categories are acceptable (default: all)",
    )


def add_grade_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("grades")
    group.add_argument(
        "--grade-column",
        metavar="NAME",
        help="the students' column by which supervisors without a ranking order their applicants, "
        "and by which students take turns in serial-dictatorship",
    )
    group.add_argument("--lowest-grade-best", action="store_true", help="1 is a better grade than 2")


def is_selection_method(method: str | None) -> bool:
    return any(m.name == method and m.kinds == (SELECTION.name,) for m in algorithms.METHODS)


def read_dataset(
    args: argparse.Namespace, *, kind: str | None = None, known: Dataset | None = None
) -> Dataset:
    """Read the input as a dataset, for a programme of this `kind` that already holds `known`."""
    wanted = kind or (known.kind if known else None)
    if wanted and args.kind not in (None, wanted):
        raise CommandError(f"--kind is {args.kind}, but the programme is of the kind {wanted}.")
    source = read_source(args, wanted or args.kind, known)
    dataset = source if isinstance(source, Dataset) else from_market(source)
    if wanted and dataset.kind != wanted:
        raise CommandError(
            f"{args.input} is a {dataset.kind} market, but the programme is of the kind {wanted}."
        )
    return dataset


def read_market(args: argparse.Namespace, method: str | None = None) -> Input:
    """Read the input as a market for `method`. A document is passed on for the library to check."""
    source = read_source(args, args.kind or (SELECTION.name if is_selection_method(method) else None), None)
    if not isinstance(source, Dataset):
        if args.grade_column is not None or args.lowest_grade_best:
            raise CommandError("--grade-column needs a table of students; a market in JSON has no columns.")
        literal = "--unranked applies to tables only; a market in JSON is taken literally."
        return Input(source, Dataset(str(source.get("kind"))), [literal] if args.unranked else [])
    kind = KINDS[source.kind]
    unranked = Unranked(args.unranked or source.options.get("unranked") or kind.unranked)
    dataset = only_active(source, unranked)
    if (grades := _grades(args, dataset)) is not None:
        dataset = ranked_by_grades(dataset, grades)
    market, notes = to_market(dataset, unranked)
    if unused := [name for name, value in dataset.options.items() if value and name not in _OPTIONS]:
        notes.append(f"These settings play no part on the command line: {some(unused, 20)}.")
    if args.unranked and kind is SELECTION:
        notes.append("--unranked does not apply to a selection, where advisors give scores.")
    elif args.unranked and kind.ticks:
        notes.append("--unranked does not apply to an interview market, where nobody ranks.")
    return Input(market, dataset, dataset.notes + notes, grades)


def _grades(args: argparse.Namespace, dataset: Dataset) -> dict[str, float] | None:
    column, lowest_best = args.grade_column, args.lowest_grade_best
    if column is None and dataset.options.get("grade_column"):
        column = dataset.options["grade_column"]
        lowest_best = lowest_best or parse_flag(dataset.options.get("lowest_grade_best") or "no")
    if column is None and lowest_best:
        raise CommandError("--lowest-grade-best needs --grade-column.")
    return None if column is None else grades_in(dataset, column, lowest_best=lowest_best)

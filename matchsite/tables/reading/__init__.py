"""Third, a set of table files becomes one `Dataset`, or the list of everything wrong with them."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace

from matchsite.tables.dataset import Dataset, Role
from matchsite.tables.mapping.files import Question, TableFile, open_sheet, tables_in
from matchsite.tables.mapping.mapped import Mapping
from matchsite.tables.mapping.meanings import map_columns
from matchsite.tables.problems import Problem, TableError, did_you_mean, quoted, some
from matchsite.tables.reading import consistency, grids, pairs, rankings, records, selection, settings, ticks
from matchsite.tables.reading.draft import Draft
from matchsite.tables.reading.interpreting import Interpretation, interpret
from matchsite.tables.schema import KINDS, SELECTION, TABLE_NAMES
from matchsite.tables.schema.columns import HIRES, INTERVIEWS
from matchsite.tables.schema.specs import Form, Kind, TableSpec
from matchsite.tables.sheets.decoding import Ambiguous

__all__ = [
    "Interpretation",
    "Question",
    "TableFile",
    "interpret",
    "likeliest_kind",
    "read_tables",
    "tables_in",
]

_MAPPED_READERS = {
    Form.RECORDS: records.read_records,
    Form.RANKINGS: rankings.read_rankings,
    Form.RATINGS: grids.read_ratings,
    Form.TICKS: ticks.read_ticks,
    Form.ENDORSEMENTS: ticks.read_endorsements,
    Form.SCORES: selection.read_scores,
}
_READERS = {
    Form.SETTINGS: settings.read_settings,
    Form.PAIRS: pairs.read_pairs,
    Form.SUPERVISOR_CONFLICTS: pairs.read_supervisor_conflicts,
}
_ADD_NOBODY = (Form.PAIRS, Form.SUPERVISOR_CONFLICTS, Form.ENDORSEMENTS, Form.SETTINGS)


def read_tables(
    files: Iterable[TableFile],
    *,
    kind: str | None = None,
    known: Dataset | None = None,
    skip_unknown: bool = False,
    progress: Callable[[str], object] | None = None,
) -> Dataset:
    """Read `files` together, or raise a `TableError` that lists all their problems.

    `known` is what a programme already holds. References may resolve to it, but the result has
    only what the files say. Without `kind` or `known`, the tables present decide the kind.
    `skip_unknown` drops unknown choices, each with a note. `progress` is told of each file as its turn comes.
    """
    files = list(files)
    if not files:
        raise TableError([Problem("", None, "There are no tables to read.")])
    chosen = KINDS[kind or (known.kind if known else likeliest_kind(files))]
    known = known or Dataset(chosen.name)
    draft = Draft(chosen, known, Dataset(chosen.name), skip_unknown)
    opened: list[tuple[TableSpec, Mapping | TableError]] = []
    ordered = _in_reading_order(draft, files)
    misfits = list(draft.problems)
    order: dict[str, int] = {}
    for spec, file in ordered:
        if progress:
            progress(f"Reading {spec.title.lower()} from {file.filename}")
        mapping = _open(file, chosen, spec)
        opened.append((spec, mapping))
        name = mapping.sheet.file if isinstance(mapping, Mapping) else mapping.problems[0].file
        order.setdefault(name, files.index(file))
        _read(draft, spec, mapping)
    _settle(draft)
    if draft.needs_second_reading():
        # A name may come before the table that says whose it is.
        draft = Draft(chosen, known, Dataset(chosen.name), skip_unknown, draft.directory, problems=misfits)
        for spec, mapping in opened:
            _read(draft, spec, mapping)
        _settle(draft)
    if draft.problems:
        raise TableError(
            sorted(dict.fromkeys(draft.problems), key=lambda p: (order.get(p.file, -1), p.row or 0))
        )
    for name, rows in draft.pairs.items():
        setattr(draft.dataset, name, list(rows))
    _note_repeats(draft)
    _note_newcomers(draft)
    _note_idle_lecturers(draft)
    return draft.dataset


def likeliest_kind(files: list[TableFile]) -> str:
    """The kind that the settings name; a selection if something marks one; else the best fit."""
    for file in files:
        if file.table == "settings":
            with suppress(TableError):  # Reported when the table is read.
                for name, value, _ in settings.named_values(open_sheet(file)):
                    if name == "kind" and value.lower() in KINDS:
                        return value.lower()
    foreign = any(file.table in TABLE_NAMES and not SELECTION.table(file.table) for file in files)
    if not foreign and any(map(_marks_a_selection, files)):
        return SELECTION.name
    others = [kind for kind in KINDS.values() if kind is not SELECTION]
    return max(others, key=lambda kind: sum(kind.table(file.table) is not None for file in files)).name


def _marks_a_selection(file: TableFile) -> bool:
    if file.table != "advisors":
        return file.table in ("scores", "evaluators")
    try:
        headings = [*open_sheet(file).headings, *file.columns.values()]
    except TableError:
        return False  # Reported when the table is read.
    return any(heading in headings for heading in (*INTERVIEWS.headings, *HIRES.headings))


def _misfit(table: str, kind: Kind) -> str:
    names = [spec.name for spec in kind.tables]
    if any(other.table(table) for other in KINDS.values()):
        article = "an" if kind.name[0] in "aeiou" else "a"
        return f"{article} {kind.name} market has no table {quoted(table)}; its tables are {', '.join(names)}"
    return f"there is no table called {quoted(table)}" + (
        did_you_mean(table, names) or f"; the tables are {', '.join(names)}"
    )


def _in_reading_order(draft: Draft, files: list[TableFile]) -> list[tuple[TableSpec, TableFile]]:
    """People first, and those who are referred to before those who refer to them."""
    chosen: dict[TableSpec, TableFile] = {}
    for file in files:
        spec = draft.kind.table(file.table)
        if spec is None:
            draft.problems.append(Problem(file.filename, None, _misfit(file.table, draft.kind)))
        elif spec in chosen:
            cause = f"the table {quoted(spec.name)} is given twice, also as {chosen[spec].filename}"
            draft.problems.append(Problem(file.filename, None, cause))
        else:
            chosen[spec] = file

    def turn(spec: TableSpec) -> tuple[bool, bool, bool, int]:
        refers = any(column.refers_to for column in draft.kind.side(spec.role).columns)
        people = spec.form is Form.RECORDS
        return not people, refers, spec.role is not Role.STUDENT, draft.kind.tables.index(spec)

    return [(spec, chosen[spec]) for spec in sorted(chosen, key=turn)]


def _open(file: TableFile, kind: Kind, spec: TableSpec) -> Mapping | TableError:
    try:
        sheet = open_sheet(file)
    except Ambiguous as doubt:
        hint = f" (the question {quoted(doubt.question)})"
        return TableError(
            replace(each, cause=each.cause + hint, question=doubt.question) for each in doubt.problems
        )
    except TableError as error:
        return error
    return map_columns(file, sheet, kind, spec)


def _settle(draft: Draft) -> None:
    if draft.kind is SELECTION:
        selection.settle(draft)
    selection.unify_fields(draft)
    consistency.check(draft)


def _require_answers(mapping: Mapping) -> None:
    unanswered = [question for question in mapping.questions.values() if question.answer is None]
    if unanswered:
        raise TableError(
            Problem(
                mapping.sheet.file, mapping.sheet.header.number, question.as_cause(), question=question.name
            )
            for question in unanswered
        )


def _read(draft: Draft, spec: TableSpec, mapping: Mapping | TableError) -> None:
    try:
        if isinstance(mapping, TableError):
            raise mapping
        for note in mapping.sheet.notes:
            draft.note(mapping.sheet.file, note)
        _require_answers(mapping)
        if spec.form in _MAPPED_READERS:
            _MAPPED_READERS[spec.form](draft, mapping, spec)
        else:
            _READERS[spec.form](draft, mapping.relabelled(), spec)
        _require_answers(mapping)  # Whether the dates matter shows only once the rows are matched to people.
    except TableError as error:
        draft.problems += error.problems
        if spec.form is Form.SCORES:
            draft.unreadable.update(role for role in (Role.ADVISOR, Role.STUDENT) if not draft.ids(role))
        elif spec.form not in _ADD_NOBODY and spec.role not in draft.listed:
            draft.unreadable.add(spec.role)
    if spec.form is Form.RECORDS:
        draft.listed.add(spec.role)


def _note_repeats(draft: Draft, most: int = 5) -> None:
    for file, repeats in draft.repeats.items():
        more = f", and {len(repeats) - most:,} more" if len(repeats) > most else ""
        draft.note(
            file, f"a repeated choice counts once, at its best place: {', '.join(repeats[:most])}{more}."
        )


def _note_newcomers(draft: Draft) -> None:
    """Where a programme has people, one added by a mere row of choices may be a typing error."""
    for role, people in draft.dataset.records.items():
        if role in draft.listed or not draft.known.records.get(role):
            continue
        if new := [key for key in people if not draft.is_stored(role, key)]:
            draft.dataset.notes.append(f"New {role.plural}, not in the programme before: {some(new)}.")


def _note_idle_lecturers(draft: Draft) -> None:
    """With no table of lecturers, one who ranks but offers nothing may be a typing error."""
    if Role.LECTURER in draft.listed:
        return
    busy = {draft.value(Role.PROJECT, key, "lecturer") for key in draft.ids(Role.PROJECT)}
    if idle := [key for key in draft.dataset.records.get(Role.LECTURER, {}) if key not in busy]:
        draft.dataset.notes.append(f"No project names these lecturers: {some(idle)}.")

"""What only a selection's tables have: scores, advisors' evaluators and research fields."""

from matchsite.tables.cells import CellError, parse_email, parse_id, parse_score
from matchsite.tables.dataset import Pair, Role
from matchsite.tables.mapping.mapped import Mapping
from matchsite.tables.problems import quoted, some
from matchsite.tables.reading.draft import Draft
from matchsite.tables.reading.rows import keyed_rows, note_unread
from matchsite.tables.reading.submissions import superseded_rows
from matchsite.tables.schema.specs import TableSpec


def _score_column(mapping: Mapping, meaning: str) -> int:
    column = mapping.one(meaning)
    if column is None:
        mapping.sheet.refuse(
            f'the column "{meaning}" is missing; the headings should be "advisor", "student" and "score"'
        )
    return column


def read_scores(draft: Draft, mapping: Mapping, spec: TableSpec) -> None:
    """A row per score. It adds people only to a side that has nobody, since a slip would add someone."""
    sheet, skip = mapping.sheet, superseded_rows(draft, mapping, spec)
    advisors, students, scores = (_score_column(mapping, each) for each in ("advisor", "student", "score"))
    meet = {role: draft.mention if draft.ids(role) else draft.record for role in (Role.ADVISOR, Role.STUDENT)}
    rows: dict[Pair, int] = {}
    blank = 0
    new_students = not draft.ids(Role.STUDENT)
    for advisor, cells, place in keyed_rows(draft, sheet, Role.ADVISOR, advisors, unique=False, skip=skip):
        meet[Role.ADVISOR](Role.ADVISOR, advisor, place)
        student = draft.parse(parse_id, cells[students], "the student's id", place)
        if student is not None and not new_students:
            student = draft.identify(Role.STUDENT, student, place)
        if student is not None:
            meet[Role.STUDENT](Role.STUDENT, student, place)
        if not cells[scores]:
            blank += 1
            continue
        score = draft.parse(parse_score, cells[scores], "score", place)
        if student is None or score is None:
            continue
        first = rows.setdefault((advisor, student), place.row)
        earlier = draft.dataset.scores.setdefault(advisor, {}).setdefault(student, score)
        if earlier != score:
            draft.report(
                place, f"{quoted(advisor)} already gave {quoted(student)} a {earlier} in row {first}"
            )
        elif first != place.row:
            draft.note(str(place), f"this score is also in row {first}, and counts once.")
    if blank:
        draft.note(sheet.file, f"rows with a blank score give no score and remove none ({blank:,} here).")
    note_unread(draft, sheet, {advisors, students, scores, *mapping.having("timestamp")})


def settle(draft: Draft) -> None:
    """Finish what needs every table, and what the programme already holds."""
    _resolve_evaluators(draft)
    _check_shared_evaluators(draft)


def _is_address(text: str) -> bool:
    try:
        parse_email(text)
    except CellError:
        return False
    return True


def _resolve_evaluators(draft: Draft) -> None:
    """Turn each advisor's reference, an id or an e-mail address, into an id."""
    owners: dict[str, list[str]] = {}
    for key in draft.ids(Role.EVALUATOR):
        owners.setdefault((draft.value(Role.EVALUATOR, key, "email") or key).lower(), []).append(key)
    for advisor, record in draft.dataset.records.get(Role.ADVISOR, {}).items():
        text, place = record.values.get("evaluator"), draft.places[Role.ADVISOR, advisor]
        if text is None or draft.exists(Role.EVALUATOR, text):
            continue
        found = owners.get(text.lower(), []) if _is_address(text) else None
        if found is None:
            text = record.values["evaluator"] = draft.identify(Role.EVALUATOR, text, place)
            if text is None:
                continue
        if found and len(found) > 1:
            draft.report(place, f"the evaluators {some(found)} share the address {quoted(text)}; give the id")
        elif found:
            record.values["evaluator"] = found[0]
        elif found is not None and Role.EVALUATOR not in draft.listed:
            draft.record(Role.EVALUATOR, text, place).values["email"] = text
            owners[text.lower()] = [text]
        else:
            draft.mention(Role.EVALUATOR, text, place)


def _check_shared_evaluators(draft: Draft) -> None:
    given = draft.dataset.records.get(Role.ADVISOR, {})
    changed = {key: None for key, record in given.items() if "evaluator" in record.values}
    holders = {
        draft.value(Role.ADVISOR, key, "evaluator"): key
        for key in draft.ids(Role.ADVISOR)
        if key not in changed
    }
    for advisor in changed:
        evaluator = given[advisor].values["evaluator"]
        if evaluator is not None and (other := holders.setdefault(evaluator, advisor)) != advisor:
            draft.report(
                draft.places[Role.ADVISOR, advisor],
                f"evaluator {quoted(evaluator)} already reads for advisor {quoted(other)}; "
                "two advisors cannot share one, so that each application gets different readers",
            )


def unify_fields(draft: Draft) -> None:
    """Overlap compares fields literally, so "Vision" and "vision" must become one spelling."""
    spellings: dict[str, str] = {}
    for records in draft.known.records.values():
        for record in records.values():
            for name in record.values.get("fields") or ():
                spellings.setdefault(name.casefold(), name)
    with_commas: dict[str, None] = {}
    for records in draft.dataset.records.values():
        for record in records.values():
            if names := record.values.get("fields"):
                if len(names) == 1 and "," in names[0]:
                    with_commas[names[0]] = None
                record.values["fields"] = [spellings.setdefault(name.casefold(), name) for name in names]
    if with_commas:
        draft.dataset.notes.append(
            f"Semicolons separate fields and commas do not, so each of these is one: {some([*with_commas])}."
        )

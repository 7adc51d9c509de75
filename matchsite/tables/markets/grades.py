"""A column of grades in the students' table, as the order of supervisors who rank nobody."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import replace

from matchsite.tables.cells import CellError, decimal_mark, parse_number, trim
from matchsite.tables.dataset import Dataset, Preference, Role, Tiers
from matchsite.tables.markets import applicants_of, counted_people
from matchsite.tables.problems import Problem, TableError, did_you_mean, quoted, some
from matchsite.tables.schema import KINDS, SELECTION
from matchsite.tables.sheets.decoding import plain_heading

__all__ = ["grades_in", "ranked_by_grades"]


def grades_in(dataset: Dataset, column: str, *, lowest_best: bool = False) -> dict[str, float]:
    """Return the grades by student, the higher the better: `lowest_best` negates them.

    A student whose cell is blank is left out. Raises `TableError`, with every cell that is no number.
    """
    students = dataset.records.get(Role.STUDENT, {})
    headings = list(dict.fromkeys(heading for record in students.values() for heading in record.extra))
    # Two imports may have spelled one heading differently.
    spellings = [heading for heading in headings if _folded(heading) == _folded(column)]
    if students and not spellings:
        hint = did_you_mean(column, headings) or (f"; they have {some(headings)}" if headings else "")
        raise TableError([Problem("", None, f"The students have no column of grades {quoted(column)}{hint}")])
    cells = {
        key: list(dict.fromkeys(text for name in spellings if (text := trim(record.extra.get(name, "")))))
        for key, record in students.items()
    }
    mark = decimal_mark(text for texts in cells.values() for text in texts)
    grades, problems = {}, []
    for key, texts in cells.items():
        try:
            if texts:
                grade = _grade(texts, mark)
                grades[key] = 0 - grade if lowest_best else grade
        except CellError as error:
            cause = f"student {quoted(key)}, column {quoted(spellings[0])}: {error}"
            problems.append(Problem(students[key].origin, None, cause))
    if problems:
        raise TableError(problems)
    return grades


def _folded(heading: str) -> str:
    return plain_heading(unicodedata.normalize("NFC", heading)).replace(" ", "")


def _grade(texts: list[str], mark: str) -> float:
    if len(texts) > 1:
        raise CellError(f"there are several such columns, which hold {some(texts)}")
    text = texts[0]
    if re.fullmatch("[-\u2212][0-9.,]+", text):
        return -parse_number(text[1:], mark)
    return parse_number(text, mark)


def ranked_by_grades(dataset: Dataset, grades: Mapping[str, float]) -> Dataset:
    """Return a dataset in which each supervisor without a ranking ranks their applicants by grade.

    Equal grades tie, and students without one tie last. `dataset` is left as it is.
    """
    kind = KINDS[dataset.kind]
    if kind.ticks or kind is SELECTION:
        cause = f"Grades stand in for supervisors' rankings, and {kind.name} markets have none."
        raise TableError([Problem("", None, cause)])
    rankings, notes = dict(dataset.rankings), list(dataset.notes)
    ungraded: dict[str, None] = {}
    for role in (side.role for side in kind.sides if side.ranks is Role.STUDENT):
        applicants = applicants_of(dataset, role if role in kind.partners else kind.partner)
        own = rankings.get((role, Role.STUDENT), {})
        silent = [
            key for key in dataset.records.get(role, {}) if key in applicants and _is_silent(own.get(key))
        ]
        if not silent:
            continue
        derived = {key: Preference(_by_grade(applicants[key], grades)) for key in silent}
        rankings[role, Role.STUDENT] = own | derived
        notes.append(f"{counted_people(role, silent)} ranked nobody, so grades order their applicants.")
        ungraded |= {student: None for key in silent for student in applicants[key] if student not in grades}
    if ungraded:
        notes.append(
            f"{counted_people(Role.STUDENT, list(ungraded))} had no grade, which counts as the worst."
        )
    return replace(dataset, rankings=rankings, notes=notes)


def _is_silent(preference: Preference | None) -> bool:
    return preference is None or not (preference.exhaustive or any(preference.tiers))


def _by_grade(students: Iterable[str], grades: Mapping[str, float]) -> Tiers:
    tiers: dict[float, list[str]] = {}
    for student in students:
        tiers.setdefault(grades.get(student, float("-inf")), []).append(student)
    return [tiers[grade] for grade in sorted(tiers, reverse=True)]

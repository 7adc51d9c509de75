"""Reading a selection document: what people stated, before any phase makes lists of it."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import chain
from numbers import Integral
from typing import Any, NoReturn

import numpy as np

from algorithms.market.compact import Flags, Ints, Matching, Rankings, Side
from algorithms.market.errors import MarketError, is_whole, shown
from algorithms.market.fields import Fields, read_fields
from algorithms.market.pair_lists import read_pairs, refuse_contradictory_pins
from algorithms.market.rankings import read_student_rankings
from algorithms.market.rules import BEST_SCORE, WORST_SCORE, check_rules
from algorithms.market.section import Section, first_misfit, reference_fault, refuse_unknown_keys

DEFAULT_INTERVIEWS = 5
DEFAULT_HIRES = 1


@dataclass(frozen=True, eq=False)
class Scores(Matching):
    """The scores that advisors (`place`) gave to students."""

    score: Ints


@dataclass(frozen=True, eq=False)
class Selection:
    """A checked selection document. The sides have hiring capacities; the other phases set their own."""

    students: Side
    advisors: Side
    student_fields: list[Fields]
    advisor_fields: list[Fields]
    listed: Rankings
    scores: Scores
    keep: Flags
    interviews: Ints
    conflicts: Matching
    pinned: Matching
    rules: Mapping[str, int]

    @property
    def acceptable_scores(self) -> Scores:
        return self.scores.select(self.scores.score <= self.rules["worst_acceptable_score"])

    @property
    def evaluator_capacity(self) -> int:
        readings = self.rules["evaluators_per_student"] * len(self.students)
        return -(-readings // max(1, len(self.advisors)))

    @property
    def assigned_interviews(self) -> Ints:
        """The part of each advisor's capacity that gets required interviews. Pins may use all of it."""
        full = self.interviews
        small = full < self.rules["reduce_capacity_from"]
        reduced = np.where(small, full, full * self.rules["interview_percent"] // 100)
        assigned: Ints = self.advisors.count(self.pinned.place).clip(reduced, full)
        return assigned

    def count_scores(self, which: Flags) -> Ints:
        """Return how many of the flagged scores each student has."""
        return self.students.count(self.scores.student[which])


def read_selection(document: Mapping[str, Any]) -> Selection:
    refuse_unknown_keys("market", document, ("kind", "students", "advisors", "rules", "conflicts", "pinned"))
    student_entries = Section(document, "students", ("fields", "ranking", "keep"))
    advisor_entries = Section(document, "advisors", ("fields", "interviews", "hires", "scores"))
    students = student_entries.side(np.ones(len(student_entries), dtype=np.int64))
    advisors = advisor_entries.side(advisor_entries.whole_numbers("hires", DEFAULT_HIRES))
    selection = Selection(
        students=students,
        advisors=advisors,
        student_fields=read_fields(student_entries),
        advisor_fields=read_fields(advisor_entries),
        listed=read_student_rankings(student_entries, advisors),
        scores=_read_scores(advisor_entries, students),
        keep=student_entries.flags("keep"),
        interviews=advisor_entries.whole_numbers("interviews", DEFAULT_INTERVIEWS),
        conflicts=read_pairs(document, "conflicts", students, advisors),
        pinned=read_pairs(document, "pinned", students, advisors),
        rules=check_rules(document.get("rules", {})),
    )
    refuse_contradictory_pins(selection.pinned, selection.conflicts, students, advisors)
    return selection


def _read_scores(advisors: Section, students: Side) -> Scores:
    given = advisors.column("scores", {})
    if first_misfit(given, Mapping) is not None:
        _name_the_fault(advisors, students)
    values = list(chain.from_iterable(scores.values() for scores in given))
    if first_misfit(values, Integral) is not None or not all(
        BEST_SCORE <= value <= WORST_SCORE for value in set(values)
    ):
        _name_the_fault(advisors, students)
    try:
        student = np.fromiter(map(students.numbers.__getitem__, chain.from_iterable(given)), np.int64)
    except KeyError:
        _name_the_fault(advisors, students)
    advisor = np.repeat(np.arange(len(given)), np.fromiter(map(len, given), np.int64))
    return Scores(student, advisor, np.array(values, dtype=np.int64))


def _name_the_fault(advisors: Section, students: Side) -> NoReturn:
    for number, scores in enumerate(advisors.column("scores", {})):
        where = advisors.where(number, "scores")
        if not isinstance(scores, Mapping):
            raise MarketError(f"{where}: must be an object of scores by student, not {shown(scores)}")
        for student, score in scores.items():
            if cause := reference_fault(student, students):
                raise MarketError(f"{where}: {cause}")
            if not is_whole(score) or not BEST_SCORE <= score <= WORST_SCORE:
                raise MarketError(
                    f"{where}[{shown(student)}]: must be a whole number from {BEST_SCORE} to {WORST_SCORE}, "
                    f"not {shown(score)}"
                )
    raise MarketError("advisors: the scores are not plain objects of numbers")

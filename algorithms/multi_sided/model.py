"""Stability with incompatible pairs as a CP-SAT model. Import it late: OR-Tools is slow to load.

It has a variable for each acceptable pair, never for each triple. A pair *tempts* if both its ends would
rather have it than what they hold. A compatible triple blocks if one of its pairs tempts and the other
tempts or is matched (Definition 9 of Mordig et al., 2021).
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import compress, groupby
from typing import TypeVar

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import IntVar, LinearExpr, LiteralT

from algorithms.multi_sided.candidates import Candidate, Candidates, Choice, Held
from algorithms.sat import Watcher, run_solver
from algorithms.watch import Stopped

_Item = TypeVar("_Item")


@dataclass(frozen=True)
class Answer:
    held: Held | None
    proved: bool  # That `held` is optimal or, if it is None, that nothing is feasible.
    bound: int | None


class TripleModel:
    """The valid matchings. With `stable` nothing may block; without, `blocking` counts what does."""

    def __init__(self, candidates: Candidates, *, stable: bool, must_stop: Callable[[], bool]) -> None:
        self.model = model = cp_model.CpModel()
        self._must_stop = must_stop
        self._matched: list[tuple[list[IntVar], list[IntVar]]] = []
        applicants: dict[int, list[tuple[int, IntVar]]] = {}
        for student in self._watched(candidates.students):
            both = [[model.new_bool_var("") for _ in side] for side in (student.advisors, student.coadvisors)]
            self._matched.append((both[0], both[1]))
            for choice, matched in zip(student.advisors + student.coadvisors, both[0] + both[1], strict=True):
                applicants.setdefault(choice.supervisor, []).append((choice.received, matched))
        self._full = {
            supervisor: self._filled_by(sorted(own, key=lambda pair: pair[0]), candidates.seats[supervisor])
            for supervisor, own in self._watched(applicants.items())
        }
        for supervisor in candidates.must_be_full:
            load = LinearExpr.sum([matched for _, matched in applicants.get(supervisor, [])])
            model.add(load == candidates.seats[supervisor])
        placed, counts = [], list[IntVar]()
        for student, matched_pairs in self._watched(zip(candidates.students, self._matched, strict=True)):
            placed.append(model.new_bool_var(""))
            counts += self._add_student(student, *matched_pairs, placed[-1], stable=stable)
        self.size, self.blocking = LinearExpr.sum(placed), LinearExpr.sum(counts)

    def _watched(self, items: Iterable[_Item]) -> Iterator[_Item]:
        for item in items:
            if self._must_stop():
                raise Stopped
            yield item

    def _filled_by(self, applicants: list[tuple[int, IntVar]], seats: int) -> dict[int, IntVar]:
        """Return, by rank, whether the supervisor is full of students of that rank or better."""
        model, load = self.model, LinearExpr.sum([matched for _, matched in applicants])
        if len(applicants) <= seats:
            return {}
        full: dict[int, IntVar] = {}
        before, seen = None, 0
        for rank, group in groupby(applicants, key=lambda pair: pair[0]):
            tier = [matched for _, matched in group]
            seen += len(tier)
            if seen < seats:
                continue
            full[rank] = now = model.new_bool_var("")
            model.add_bool_or([~now, *tier, *([] if before is None else [before])])
            if before is not None:
                model.add_bool_and([now, *(~matched for matched in tier)]).only_enforce_if(before)
            before = now
        model.add(load <= seats - 1 + now)
        model.add(load >= seats * now)
        return full

    def _tempting(self, choices: list[Choice], matched: list[IntVar], placed: IntVar) -> list[LiteralT]:
        """Give the student one of the choices if they are placed, and return which of the others tempt."""
        model, tempts = self.model, list[LiteralT]()
        model.add_exactly_one([*matched, ~placed])
        before: list[IntVar] = []
        for _, group in groupby(zip(choices, matched, strict=True), key=lambda pair: pair[0].given):
            tier = list(group)
            content = model.new_bool_var("")
            model.add_exactly_one([~content, *before, *(held for _, held in tier)])
            before = [content]
            for choice, _ in tier:
                full = self._full[choice.supervisor].get(choice.received)
                if full is None:
                    tempts.append(~content)
                    continue
                tempts.append(model.new_bool_var(""))
                model.add_bool_or([tempts[-1], content, full])
                model.add_bool_and([~content, ~full]).only_enforce_if(tempts[-1])
        return tempts

    def _add_student(
        self,
        student: Candidate,
        advisors: list[IntVar],
        coadvisors: list[IntVar],
        placed: IntVar,
        *,
        stable: bool,
    ) -> list[IntVar]:
        """Add the student's rules, and return the numbers of blocking triples with each of their advisors."""
        model = self.model
        if student.must_be_placed:
            model.add_bool_or([placed])
        advisor_tempts = self._tempting(student.advisors, advisors, placed)
        coadvisor_tempts = self._tempting(student.coadvisors, coadvisors, placed)
        members: list[list[int]] = [[] for _ in set(student.group_of)]
        for position, group in enumerate(student.group_of):
            members[group].append(position)
        held, tempting = [], []
        for positions in members:
            held.append(model.new_bool_var(""))
            model.add_exactly_one([~held[-1], *(coadvisors[j] for j in positions)])
            tempting.append(model.new_int_var(0, 1 if stable else len(positions), ""))
            own = [coadvisor_tempts[j] for j in positions]
            if stable:
                model.add_bool_and([~each for each in own]).only_enforce_if(~tempting[-1])
                model.add_bool_or([~tempting[-1], *own])
            else:
                model.add(tempting[-1] == LinearExpr.sum(own))
        counts = []
        for matched, tempts, suits in zip(advisors, advisor_tempts, student.suits, strict=True):
            kept, others = list(compress(held, suits)), list(compress(tempting, suits))
            model.add_bool_or([~matched, *kept])
            if stable:
                model.add_bool_and([~each for each in others]).only_enforce_if(matched)
                model.add_bool_and([~each for each in others + kept]).only_enforce_if(tempts)
            else:
                counts.append(model.new_int_var(0, len(coadvisors), ""))
                model.add(counts[-1] >= LinearExpr.sum(others)).only_enforce_if(matched)
                model.add(counts[-1] >= LinearExpr.sum(others + kept)).only_enforce_if(tempts)
        return counts

    def solve(self, hint: Held, work: float | None, watcher: Watcher) -> Answer:
        """Optimise the model's objective within so much deterministic time, or until the watcher stops it."""
        self.model.clear_hints()  # type: ignore[no-untyped-call]
        for at, sides in zip(hint, self._matched, strict=True):
            for k, matched in enumerate(sides):
                if at:
                    self.model.add_hint(matched[at[k]], True)
        solved = run_solver(self.model, work, watcher, linearization_level=0)
        if solved.values is None:
            return Answer(None, solved.proved, None)
        held: Held = []
        for sides in self._matched:
            chosen = [i for matched in sides for i, pair in enumerate(matched) if solved.values[pair.index]]
            held.append((chosen[0], chosen[1]) if chosen else None)
        return Answer(held, solved.proved, solved.bound)

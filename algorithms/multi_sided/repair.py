"""A quick way to good matchings where pairs are incompatible: let blocking triples form, one by one.

It often reaches a stable matching, but may circle for ever, and proves nothing.
"""

from bisect import insort
from collections.abc import Iterator
from random import Random

from algorithms.multi_sided.candidates import Candidate, Candidates, Choice, Held

# A sweep ends after this many moves for each student, as a few of them may displace each other for ever.
MOVES_EACH = 5


def repairs(candidates: Candidates, start: Held, seed: int) -> Iterator[Held]:
    """Yield the matching after each sweep over the students, until one is stable. Ranks must be strict."""
    students, seats = candidates.students, candidates.seats
    held: Held = [None] * len(students)
    taken: list[list[tuple[int, int]]] = [[] for _ in seats]  # Ranks and students, best first.
    rng = Random(str(seed))

    def would_take(choice: Choice) -> bool:
        own = taken[choice.supervisor]
        return len(own) < seats[choice.supervisor] or choice.received <= own[-1][0]

    def better(student: Candidate, now: tuple[int, int] | None) -> tuple[int, int] | None:
        last = now or (len(student.advisors) - 1, len(student.coadvisors) - 1)
        for i, advisor in enumerate(student.advisors[: last[0] + 1]):
            if would_take(advisor):
                for j, coadvisor in enumerate(student.coadvisors[: last[1] + 1]):
                    if student.suits[i][student.group_of[j]] and would_take(coadvisor):
                        return None if (i, j) == now else (i, j)
        return None

    def choices(number: int, at: tuple[int, int]) -> tuple[Choice, Choice]:
        return students[number].advisors[at[0]], students[number].coadvisors[at[1]]

    def release(number: int) -> None:
        if at := held[number]:
            for choice in choices(number, at):
                taken[choice.supervisor].remove((choice.received, number))
            held[number] = None

    def place(number: int, at: tuple[int, int]) -> list[int]:
        """Make the match, and return the students whom it displaces."""
        release(number)
        displaced = []
        for choice in choices(number, at):
            if len(taken[choice.supervisor]) == seats[choice.supervisor]:
                displaced.append(taken[choice.supervisor][-1][1])
                release(displaced[-1])
            insort(taken[choice.supervisor], (choice.received, number))
        held[number] = at
        return displaced

    for number, at in enumerate(start):
        if at:
            place(number, at)
    while True:
        waiting, moves = sorted(range(len(students)), key=lambda _: rng.random()), 0
        while waiting and moves < MOVES_EACH * len(students):
            number = waiting.pop()
            if at := better(students[number], held[number]):
                # The displaced go next, while the partner whom they did not lose is still free.
                waiting += place(number, at)
                moves += 1
        if not moves:
            return
        yield held.copy()

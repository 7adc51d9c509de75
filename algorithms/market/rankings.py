"""Reading one side's rankings into flat arrays."""

from itertools import chain, repeat
from typing import Any, NoReturn

import numpy as np

from algorithms.market.compact import Ints, Rankings, Side
from algorithms.market.errors import MarketError, shown
from algorithms.market.section import Section, first_misfit, reference_fault

LISTS = (list, tuple)


def read_student_rankings(students: Section, places: Side, key: str = "ranking") -> Rankings:
    """A student with nothing under the key accepts nobody."""
    student, place, rank, has_ties = _listings(students, key, places)
    rankings = Rankings(student, place, rank, has_ties)
    if rankings.has_repeats():
        _name_the_fault(students, key, places)
    return rankings


def read_supervisor_rankings(supervisors: Section, students: Side) -> Rankings:
    """A supervisor with no `ranking` is indifferent among all students."""
    supervisor, student, rank, has_ties = _listings(supervisors, "ranking", students)
    indifferent = supervisors.lacking("ranking")
    rankings = Rankings(student, supervisor, rank, has_ties or bool(indifferent.any()), indifferent)
    if rankings.has_repeats():
        _name_the_fault(supervisors, "ranking", students)
    return rankings


def _listings(section: Section, key: str, ranked: Side) -> tuple[Ints, Ints, Ints, bool]:
    """Return who lists whom at which rank, and whether any two share a rank."""
    rankings = section.column(key, ())
    if first_misfit(rankings, LISTS) is not None:
        _name_the_fault(section, key, ranked)
    lengths = np.fromiter(map(len, rankings), np.int64, len(rankings))
    owner = np.repeat(np.arange(len(rankings)), lengths)
    rank = np.arange(1, len(owner) + 1) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    try:
        listed = np.fromiter(
            map(ranked.numbers.__getitem__, chain.from_iterable(rankings)), np.int64, len(owner)
        )
    except (KeyError, TypeError):
        pass  # A tier is a tie, or a mistake.
    else:
        return owner, listed, rank, False
    try:
        listed, sizes = _open_ties(list(chain.from_iterable(rankings)), ranked)
    except (KeyError, TypeError):
        _name_the_fault(section, key, ranked)
    if not sizes.all():
        _name_the_fault(section, key, ranked)
    return np.repeat(owner, sizes), listed, np.repeat(rank, sizes), len(listed) > len(sizes)


def _open_ties(tiers: list[Any], ranked: Side) -> tuple[Ints, Ints]:
    """Return the numbers of everyone in the tiers, and the size of each tier."""
    is_single = np.frombuffer(bytes(map(isinstance, tiers, repeat(str))), np.bool_)
    boxed = np.fromiter(tiers, object, len(tiers))
    singles, ties = boxed[is_single].tolist(), boxed[~is_single].tolist()
    if first_misfit(ties, LISTS) is not None:
        raise TypeError("a tier is neither an id nor a tie")
    sizes = np.ones(len(tiers), dtype=np.int64)
    sizes[~is_single] = np.fromiter(map(len, ties), np.int64, len(ties))
    alone = np.repeat(is_single, sizes)
    listed = np.empty(len(alone), dtype=np.int64)
    number_of = ranked.numbers.__getitem__
    listed[alone] = np.fromiter(map(number_of, singles), np.int64, len(singles))
    listed[~alone] = np.fromiter(map(number_of, chain.from_iterable(ties)), np.int64)
    return listed, sizes


def _name_the_fault(section: Section, key: str, ranked: Side) -> NoReturn:
    for number, ranking in enumerate(section.column(key, ())):
        if cause := _fault_in(ranking, ranked):
            raise MarketError(f"{section.where(number, key)}: {cause}")
    raise MarketError(f"{section.name}: the rankings are not plain lists of ids")


def _fault_in(ranking: Any, ranked: Side) -> str | None:
    if not isinstance(ranking, LISTS):
        return f"must be a list of ids, best first, not {shown(ranking)}"
    seen = set()
    for rank, tier in enumerate(ranking, 1):
        tie = tier if isinstance(tier, LISTS) else [tier]
        if not tie:
            return f"the tie at rank {rank} is empty"
        for listed in tie:
            if isinstance(listed, LISTS):
                return f"the tie at rank {rank} has another tie inside it"
            if cause := reference_fault(listed, ranked):
                return f"{cause} at rank {rank}"
            if listed in seen:
                return f"{ranked.noun} {shown(listed)} is repeated at rank {rank}"
            seen.add(listed)
    return None

"""The kinds of market document, each with its reader."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from algorithms.market.compact import Market
from algorithms.market.errors import MarketError, shown, suggestion
from algorithms.market.pair_lists import read_pairs, refuse_impossible_pins
from algorithms.market.rankings import read_student_rankings, read_supervisor_rankings
from algorithms.market.section import Section, refuse_unknown_keys

PAIR_LISTS = ("conflicts", "pinned", "require", "avoid")


def _read_two_sided(document: Mapping[str, Any]) -> Market:
    refuse_unknown_keys("market", document, ("kind", "students", "advisors", *PAIR_LISTS))
    student_entries = Section(document, "students", ("capacity", "ranking"))
    advisor_entries = Section(document, "advisors", ("capacity", "minimum", "closable", "ranking"))
    students = student_entries.side(student_entries.whole_numbers("capacity", 1))
    advisors = advisor_entries.side(advisor_entries.whole_numbers("capacity", 1))
    return Market(
        kind="two-sided",
        students=students,
        places=advisors,
        supervisors=advisors,
        supervisor_of=np.arange(len(advisors)),
        student_rankings=read_student_rankings(student_entries, advisors),
        supervisor_rankings=read_supervisor_rankings(advisor_entries, students),
        conflicts=read_pairs(document, "conflicts", students, advisors),
        pinned=read_pairs(document, "pinned", students, advisors),
    )


def _read_projects(document: Mapping[str, Any]) -> Market:
    refuse_unknown_keys("market", document, ("kind", "students", "projects", "lecturers", *PAIR_LISTS))
    student_entries = Section(document, "students", ("capacity", "ranking"))
    project_entries = Section(document, "projects", ("lecturer", "capacity", "minimum", "closable"))
    lecturer_entries = Section(document, "lecturers", ("capacity", "minimum", "target", "ranking"))
    students = student_entries.side(student_entries.whole_numbers("capacity", 1, largest=1))
    projects = project_entries.side(project_entries.whole_numbers("capacity", 1))
    lecturer_of = project_entries.references("lecturer", lecturer_entries)
    offered = np.zeros(len(lecturer_entries), dtype=np.int64)
    np.add.at(offered, lecturer_of, projects.capacity)
    return Market(
        kind="projects",
        students=students,
        places=projects,
        supervisors=lecturer_entries.side(
            lecturer_entries.whole_numbers("capacity", offered), with_targets=True
        ),
        supervisor_of=lecturer_of,
        student_rankings=read_student_rankings(student_entries, projects),
        supervisor_rankings=read_supervisor_rankings(lecturer_entries, students),
        conflicts=read_pairs(document, "conflicts", students, projects),
        pinned=read_pairs(document, "pinned", students, projects),
    )


READERS: dict[str, Callable[[Mapping[str, Any]], Market]] = {
    "two-sided": _read_two_sided,
    "projects": _read_projects,
}


def read_market(document: object) -> Market:
    """Check a market document and return its compact form. The document is left unchanged."""
    if not isinstance(document, Mapping):
        raise MarketError(f"market: must be an object, not {shown(document)}")
    if "kind" not in document:
        raise MarketError(f"market: the key 'kind' is missing; {suggestion(None, READERS)}")
    kind = document["kind"]
    if not isinstance(kind, str) or kind not in READERS:
        raise MarketError(f"kind: unknown kind of market {shown(kind)}; {suggestion(kind, READERS)}")
    market = READERS[kind](document)
    for key in ("require", "avoid"):
        if len(read_pairs(document, key, market.students, market.places)):
            raise MarketError(
                f"{key}: not supported; use 'pinned' to fix a pair and 'conflicts' to rule one out"
            )
    refuse_impossible_pins(market)
    return market


def validate(market: object) -> None:
    """Raise MarketError, naming the place and the cause, unless the document is a well-formed market."""
    read_market(market)

"""The kinds of market document, each with its reader."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from algorithms.market.affiliates import read_affiliates
from algorithms.market.chains import read_chain, read_three_sided
from algorithms.market.compact import Market
from algorithms.market.errors import MarketError, shown, suggestion
from algorithms.market.pair_lists import read_pairs, refuse_contradictory_conditions, refuse_impossible_pins
from algorithms.market.phases import PHASES, phase_named
from algorithms.market.rankings import read_student_rankings, read_supervisor_rankings
from algorithms.market.section import Section, refuse_unknown_keys
from algorithms.market.selection import Selection, read_selection

PAIR_LISTS = ("conflicts", "pinned", "require", "avoid")
INSTEAD_OF_CONDITIONS = "use 'pinned' to fix a pair and 'conflicts' to rule one out"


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
        require=read_pairs(document, "require", students, advisors),
        avoid=read_pairs(document, "avoid", students, advisors),
    )


def _read_projects(document: Mapping[str, Any]) -> Market:
    refuse_unknown_keys("market", document, ("kind", "students", "projects", "lecturers", *PAIR_LISTS))
    student_entries = Section(document, "students", ("capacity", "ranking"))
    project_entries = Section(document, "projects", ("lecturer", "capacity", "minimum", "closable"))
    lecturer_entries = Section(document, "lecturers", ("capacity", "minimum", "target", "ranking"))
    students = student_entries.side(student_entries.whole_numbers("capacity", 1, largest=1))
    projects = project_entries.side(project_entries.whole_numbers("capacity", 1))
    lecturer_of = project_entries.references("lecturer", lecturer_entries)
    for key in ("require", "avoid"):
        if len(read_pairs(document, key, students, projects)):
            raise MarketError(f"{key}: not supported in a project market; {INSTEAD_OF_CONDITIONS}")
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
# These have compact forms and checkers of their own.
OWN_READERS: dict[str, Callable[[Mapping[str, Any]], Any]] = {
    "three-sided": read_three_sided,
    "chain": read_chain,
    "affiliates": read_affiliates,
}
# A selection is read apart, because it holds one market for each of its phases.
KINDS = (*READERS, "selection", *OWN_READERS)


def read_any(document: Any, method: object = None) -> Any:
    """Check a market document of any kind, and return that kind's compact form."""
    reader = OWN_READERS.get(kind_of(document))
    return reader(document) if reader else read_market(document, method)


def read_market(document: Any, method: object = None) -> Market:
    """Check a market document and return its compact form. The document is left unchanged.

    `method` names the phase of a selection, and means nothing to the other kinds.
    """
    kind = kind_of(document)
    if kind == "selection":
        market: Market = PHASES[phase_named(method)](read_selection(document))
    elif kind in READERS:
        market = READERS[kind](document)
    else:
        raise MarketError(f"kind: must be one of {', '.join(READERS)} or selection, not {shown(kind)}")
    refuse_contradictory_conditions(market)
    refuse_impossible_pins(market)
    return market


def selection_of(document: Any) -> Selection:
    """Check a document that has to be a selection."""
    if (kind := kind_of(document)) != "selection":
        raise MarketError(f"kind: must be 'selection', not {shown(kind)}")
    return read_selection(document)


def validate(market: object, *, method: str | None = None) -> None:
    """Raise MarketError, naming the place and the cause, unless the document is a well-formed market.

    What only one phase of a selection refuses (ties, more pins than seats) is checked if `method` names it.
    """
    if kind_of(market) == "selection" and method is None:
        selection_of(market)
    else:
        read_any(market, method)


def kind_of(document: object) -> str:
    if not isinstance(document, Mapping):
        raise MarketError(f"market: must be an object, not {shown(document)}")
    if "kind" not in document:
        raise MarketError(f"market: the key 'kind' is missing; {suggestion(None, KINDS)}")
    kind = document["kind"]
    if not isinstance(kind, str) or kind not in KINDS:
        raise MarketError(f"kind: unknown kind of market {shown(kind)}; {suggestion(kind, KINDS)}")
    return kind

"""Datasets to and from the market documents that the library solves."""

from typing import Any

import algorithms
from algorithms.wording import counted
from matchsite.tables.cells import MAX_FIELD, MAX_ID, MAX_NUMBER, CellError, check_text
from matchsite.tables.countries import parse_country
from matchsite.tables.dataset import Dataset, Preference, Record, Role, Tiers, Unranked, noun
from matchsite.tables.markets import cosupervision
from matchsite.tables.problems import quoted, some
from matchsite.tables.schema import AFFILIATES, KINDS, SELECTION, THREE_SIDED
from matchsite.tables.schema.columns import ENDORSED
from matchsite.tables.schema.specs import Kind, Side

__all__ = ["from_market", "to_market"]

_NO_PREFERENCE = Preference([])


def to_market(dataset: Dataset, unranked: Unranked | None = None) -> tuple[dict[str, Any], list[str]]:
    """Return the literal market document, and notes on what was filled in. Linear time.

    `unranked` decides about the applicants whom a supervisor left out; None is the kind's default.
    """
    kind = KINDS[dataset.kind]
    document: dict[str, Any] = {"kind": kind.name}
    notes: list[str] = []
    for side in _market_sides(kind):
        keys = [column.key for column in side.columns if column.in_market]
        entries = document[side.role.plural] = {
            key: {name: record.values[name] for name in keys if record.values.get(name) is not None}
            for key, record in dataset.records.get(side.role, {}).items()
        }
        if kind is SELECTION:
            continue
        for name, ranked in _ranking_keys(side).items():
            rankings = dataset.rankings.get((side.role, ranked), {})
            if kind.ticks:
                notes += _tick(side.role, name, entries, rankings)
            elif side.role is Role.STUDENT:
                notes += _rank_for_students(name, entries, rankings)
            else:
                last = Unranked(unranked or kind.unranked) is Unranked.LAST
                applicants = applicants_of(dataset, side.role if side.role in kind.partners else kind.partner)
                notes += _rank_for_supervisors(side.role, entries, rankings, applicants, last)
    for name in kind.pair_lists:
        if pairs := getattr(dataset, name):
            document[name] = [list(pair) for pair in pairs]
    document |= {name: dataset.settings[name] for name in kind.settings if name in dataset.settings}
    if kind is SELECTION:
        _complete_selection(document, dataset)
    elif kind is THREE_SIDED:
        notes += cosupervision.complete(document, dataset)
    elif kind is AFFILIATES:
        notes += _endorse(document["students"], dataset.endorsed)
    return document, notes


def _ranking_keys(side: Side) -> dict[str, Role]:
    """The keys under which a market holds this side's preferences, and whom each is about."""
    if side.listings:
        return {listing.key: listing.names for listing in side.listings if listing is not ENDORSED}
    return {"ranking": side.ranks} if side.ranks else {}


def _market_sides(kind: Kind) -> list[Side]:
    return [side for side in kind.sides if side.in_market]


def _complete_selection(document: dict[str, Any], dataset: Dataset) -> None:
    """Shared fields extend a student's ranking here, so an empty one deserves no note."""
    rankings = dataset.rankings.get((Role.STUDENT, Role.ADVISOR), {})
    for key, student in document["students"].items():
        student["fields"] = list(student.get("fields", ()))
        student["ranking"] = _written(rankings.get(key, _NO_PREFERENCE).tiers)
        if student.pop("keep", False):
            student["keep"] = True
    for key, advisor in document["advisors"].items():
        advisor["fields"] = list(advisor.get("fields", ()))
        advisor["scores"] = dict(dataset.scores.get(key, {}))
    document["rules"] = dict(dataset.rules or {})


def _written(tiers: Tiers) -> list[str | list[str]]:
    return [tier[0] if len(tier) == 1 else list(tier) for tier in tiers if tier]


def counted_people(role: Role, keys: list[str]) -> str:
    return f"{counted(len(keys), noun(role))} ({some(keys)})"


def _rank_for_students(
    name: str, entries: dict[str, dict[str, Any]], rankings: dict[str, Preference]
) -> list[str]:
    for key, entry in entries.items():
        entry[name] = _written(rankings.get(key, _NO_PREFERENCE).tiers)
    silent = [key for key, entry in entries.items() if not entry[name]]
    among = "" if name == "ranking" else f" of {noun(name)}"
    return [f"{counted_people(Role.STUDENT, silent)} made no choices{among}."] if silent else []


def _tick(
    role: Role, name: str, entries: dict[str, dict[str, Any]], rankings: dict[str, Preference]
) -> list[str]:
    for key, entry in entries.items():
        entry[name] = [other for tier in rankings.get(key, _NO_PREFERENCE).tiers for other in tier]
    if not (silent := [key for key, entry in entries.items() if not entry[name]]):
        return []
    return [f"{counted_people(role, silent)} ticked nobody."]


def _endorse(students: dict[str, dict[str, Any]], endorsed: dict[str, list[str]]) -> list[str]:
    homeless = []
    for key, student in students.items():
        if "home" in student:
            student["endorsed"] = list(endorsed.get(key, ()))
        elif endorsed.get(key):
            homeless.append(key)
    if not homeless:
        return []
    who = counted_people(Role.STUDENT, homeless)
    return [f"The endorsements of {who} with no home institution do not count."]


def applicants_of(dataset: Dataset, partner: Role) -> dict[str, dict[str, None]]:
    """By supervisor, the students who listed them or one of their projects, in input order."""
    supervisors = {
        key: record.values.get("lecturer") or key for key, record in dataset.records.get(partner, {}).items()
    }
    rankings = dataset.rankings.get((Role.STUDENT, partner), {})
    applicants: dict[str, dict[str, None]] = {}
    for student in dataset.records.get(Role.STUDENT, {}):
        for tier in rankings.get(student, _NO_PREFERENCE).tiers:
            for choice in tier:
                applicants.setdefault(supervisors.get(choice, choice), {})[student] = None
    return applicants


def _rank_for_supervisors(
    role: Role,
    entries: dict[str, dict[str, Any]],
    rankings: dict[str, Preference],
    applicants: dict[str, dict[str, None]],
    unranked_last: bool,
) -> list[str]:
    indifferent, partial = [], []
    for key, entry in entries.items():
        preference = rankings.get(key, _NO_PREFERENCE)
        tiers = preference.tiers
        if not preference.exhaustive:
            if not any(tiers):
                indifferent.append(key)
                continue
            listed = {student for tier in tiers for student in tier}
            if left_out := [student for student in applicants.get(key, ()) if student not in listed]:
                partial.append(key)
                tiers = [*tiers, left_out] if unranked_last else tiers
        entry["ranking"] = _written(tiers)
    notes = []
    if indifferent:
        notes.append(
            f"{counted_people(role, indifferent)} ranked nobody, which counts as indifferent among students."
        )
    if partial:
        fate = "tied last" if unranked_last else "refused"
        notes.append(
            f"{counted_people(role, partial)} ranked only some of their applicants; the others are {fate}."
        )
    return notes


def from_market(document: Any) -> Dataset:
    """Return a dataset that says all that the document does, defaults included.

    Loading it therefore overwrites stored capacities, rankings and pairs. Names, e-mail
    addresses and a selection's countries and evaluators are no part of a market, so it leaves them alone.
    Raises `MarketError`.
    """
    algorithms.validate(document)
    kind = KINDS.get(document["kind"])
    if kind is None:
        raise algorithms.MarketError(f"kind: a programme cannot hold a {document['kind']} market")
    storable = {
        "kind",
        "rules",
        *kind.pair_lists,
        *kind.settings,
        *(side.role.plural for side in _market_sides(kind)),
    }
    for key, value in document.items():
        if value and key not in storable:
            raise algorithms.MarketError(f"{key}: a programme cannot hold this part of a market")
    dataset = Dataset(kind.name)
    for side in _market_sides(kind):
        entries = document.get(side.role.plural, {})
        dataset.records[side.role] = {key: _record(side, key, entry) for key, entry in entries.items()}
        for name, ranked in _ranking_keys(side).items():
            dataset.rankings[side.role, ranked] = {
                key: Preference(
                    _tiers(entry.get(name, ()), kind),
                    exhaustive=name in entry or side.role is Role.STUDENT or kind.ticks,
                )
                for key, entry in entries.items()
            }
    dataset.settings = {name: document[name] for name in kind.settings if name in document}
    if kind is AFFILIATES:
        students = document.get("students", {})
        dataset.endorsed = {key: list(entry.get("endorsed", ())) for key, entry in students.items()}
    for name in kind.pair_lists:
        setattr(dataset, name, list(dict.fromkeys(map(tuple, document.get(name, ())))))
    if kind is SELECTION:
        advisors = document.get("advisors", {})
        dataset.scores = {
            key: dict(entry["scores"]) for key, entry in advisors.items() if entry.get("scores")
        }
        dataset.rules = dict(document.get("rules", {}))
    return dataset


def _tiers(written: Any, kind: Kind) -> Tiers:
    if kind.ticks:
        return [list(written)] if written else []
    return [[tier] if isinstance(tier, str) else list(tier) for tier in written]


def _record(side: Side, key: str, entry: dict[str, Any]) -> Record:
    """One entry of a market, held to the limits of the database that it goes into."""
    try:
        check_text(key, MAX_ID)
    except CellError as error:
        raise algorithms.MarketError(f"{side.role.plural}: the id {error}") from None
    origin = f"{side.role.plural}, {quoted(key)}"
    values = {column.key: entry.get(column.key) for column in side.columns if column.in_market}
    held = {*values, "ranking", "scores", *(listing.key for listing in side.listings)}
    for name, value in entry.items():
        if isinstance(value, int) and value > MAX_NUMBER:
            raise algorithms.MarketError(f"{origin}: {name} is more than {MAX_NUMBER:,}")
        if name not in held and (name, value) != ("capacity", 1):
            raise algorithms.MarketError(f"{origin}: a programme cannot hold this {name}")
    if values.get("fields") is not None:
        try:
            values["fields"] = [check_text(name, MAX_FIELD) for name in entry["fields"]]
        except CellError as error:
            raise algorithms.MarketError(f"{origin}: the field {error}") from None
    if values.get("country") is not None:
        try:
            values["country"] = parse_country(entry["country"])
        except CellError as error:
            raise algorithms.MarketError(f"{origin}: the country {error}") from None
    return Record(key, values, origin=origin)

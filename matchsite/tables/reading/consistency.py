"""Checks that need every table at once, and what the programme already holds."""

from collections import Counter

from matchsite.tables.dataset import Pair, Role
from matchsite.tables.problems import quoted
from matchsite.tables.reading.draft import Draft, Place
from matchsite.tables.schema import SELECTION


def check(draft: Draft) -> None:
    draft.report_unknown_ids()
    _check_spellings(draft)
    _check_numbered_headings(draft)
    # A selection's seats differ from phase to phase, so its pins are counted when a phase is solved.
    capacities = {} if draft.kind is SELECTION else _capacities(draft)
    _check_within_capacity(draft, capacities)
    pinned = _pairs(draft, "pinned")
    _check_clashes(draft, pinned, _pairs(draft, "conflicts"))
    _check_seats(draft, pinned, capacities)
    if draft.kind.second_partner:
        _check_pinned_supervisors(draft, pinned, _pairs(draft, "incompatible"))
    _check_endorsers(draft)


def _check_spellings(draft: Draft) -> None:
    """With no table to list a side, "L1" in one file and "l1" in another would become two people."""

    def folded(key: str) -> str:
        return "".join(key.casefold().split())

    first: dict[tuple[Role, str], tuple[str, Place | None]] = {
        (role, folded(key)): (key, None) for role, records in draft.known.records.items() for key in records
    }
    for (role, key), place in draft.places.items():
        if role in draft.listed or draft.is_stored(role, key):
            continue
        other, there = first.setdefault((role, folded(key)), (key, place))
        if there is None or (there.file != place.file and other != key):
            draft.report(place, f"unknown {role} {quoted(key)}; did you mean {quoted(other)}?")


def _check_numbered_headings(draft: Draft) -> None:
    """Under "Project 1" may stand the first choice, or the rank given to the project of that name."""
    doubtful = {
        place: (role, text)
        for role, text, place in draft.numbered_headings
        if draft.directory.find(role, text)
    }
    for place, (role, text) in doubtful.items():
        cause = f"numbers as headings, as in {quoted(text)}, could mean ranks or {role.plural}; "
        cause += 'write "choice 1", "choice 2", …'
        draft.report(place, f"{cause}, or say what each column means")


def _capacities(draft: Draft) -> dict[tuple[Role, str], int]:
    """Everyone's seats, defaults applied. Those in doubt after an earlier problem are left out."""
    capacities: dict[tuple[Role, str], int] = {}
    offered: Counter[str] = Counter()
    for side in draft.kind.sides:
        for key in draft.ids(side.role):
            seats = draft.value(side.role, key, "capacity")
            if seats is None:
                seats = offered[key] if side.role is Role.LECTURER else 1
            if side.role is Role.PROJECT:
                offered[draft.value(side.role, key, "lecturer")] += seats
            if not draft.unreadable and (side.role, key) not in draft.misread:
                capacities[side.role, key] = seats
    return capacities


def _check_within_capacity(draft: Draft, capacities: dict[tuple[Role, str], int]) -> None:
    for (role, key), place in draft.places.items():
        seats = capacities.get((role, key))
        for column in ("minimum", "target"):
            number = draft.value(role, key, column)
            if number is not None and seats is not None and number > seats:
                draft.report(place, f"{column} {number} is more than the capacity, {seats}")


def _pairs(draft: Draft, name: str) -> dict[Pair, Place | None]:
    """The pairs that will hold after the import. Those that are only stored have no place."""
    if name in draft.pairs:
        return dict(draft.pairs[name])
    return dict.fromkeys(getattr(draft.known, name) or ())


def _check_clashes(
    draft: Draft, pinned: dict[Pair, Place | None], conflicts: dict[Pair, Place | None]
) -> None:
    for pair, pin in (((match[0], partner), at) for match, at in pinned.items() for partner in match[1:]):
        if pair in conflicts and (place := pin or conflicts[pair]):
            other = (conflicts[pair] if pin else None) or "the programme"
            cause = f"{quoted(pair[0])} and {quoted(pair[1])} are both pinned and in conflict (see {other})"
            draft.report(place, cause)


def _check_seats(
    draft: Draft, pinned: dict[Pair, Place | None], capacities: dict[tuple[Role, str], int]
) -> None:
    pins: dict[tuple[Role, str], list[Place | None]] = {}
    for match, place in pinned.items():
        holders = list(zip((Role.STUDENT, *draft.kind.partners), match, strict=True))
        partner_key = holders[1]
        if lecturer := draft.value(*partner_key, "lecturer"):
            holders.append((Role.LECTURER, lecturer))
        for holder in holders:
            # A stored pin can overfill only through a changed row: the holder's own, or its project's.
            pins.setdefault(holder, []).append(
                place or draft.places.get(holder) or draft.places.get(partner_key)
            )
    for (role, key), places in pins.items():
        seats = capacities.get((role, key))
        if (
            seats is not None
            and len(places) > seats
            and (at := places[seats] or next(filter(None, places), None))
        ):
            count = "1 pin" if len(places) == 1 else f"{len(places)} pins"
            draft.report(at, f"{role} {quoted(key)} has {count} but a capacity of {seats}")


def _check_pinned_supervisors(
    draft: Draft, pinned: dict[Pair, Place | None], incompatible: dict[Pair, Place | None]
) -> None:
    for (student, advisor, coadvisor), pin in pinned.items():
        people = ((Role.ADVISOR, advisor), (Role.COADVISOR, coadvisor))
        first, second = ((draft.value(*person, "email") or "").casefold() for person in people)
        if advisor == coadvisor or (first and first == second):
            why, place = "one person", pin or draft.places.get(people[0]) or draft.places.get(people[1])
        elif (advisor, coadvisor) in incompatible:
            why, place = "incompatible", pin or incompatible[advisor, coadvisor]
        else:
            continue
        if place:
            draft.report(
                place,
                f"{quoted(student)} is pinned to {quoted(advisor)} and {quoted(coadvisor)}, who are {why}",
            )


def _check_endorsers(draft: Draft) -> None:
    for key, place in draft.endorsed_at.items():
        judged = draft.exists(Role.STUDENT, key) and (Role.STUDENT, key) not in draft.misread
        if judged and Role.STUDENT not in draft.unreadable and not draft.value(Role.STUDENT, key, "home"):
            draft.report(place, f'{quoted(key)} is endorsed, but has no institution under "home" to do so')

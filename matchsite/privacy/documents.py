"""Takes one person out of a frozen market and of the documents that were made from it.

Their id gives way to one that means nothing, and a student's wishes shrink to what they were given.
Everyone else's ranks stay as they were, so the result can still be checked and explained.
"""

import re
from dataclasses import dataclass
from typing import Any

Document = dict[str, Any]
_PARTNER_SIDES = {
    "projects": ("projects",),
    "three-sided": ("advisors", "coadvisors"),
    "affiliates": ("employers",),
}
_LISTS_OF_GROUPS = ("conflicts", "pinned", "require", "avoid", "matches", "optional", "leftovers", "blocking")


@dataclass(frozen=True)
class Renaming:
    side: str
    """As the market calls it."""
    old: str
    new: str

    def of(self, side: str, value: Any) -> Any:
        """An id of this side, a list of them at any depth, or an object keyed by them."""
        if side != self.side:
            return value
        if isinstance(value, list):
            return [self.of(side, each) for each in value]
        if isinstance(value, dict):
            return {self.of(side, key): each for key, each in value.items()}
        return self.new if value == self.old else value

    def of_groups(self, sides: tuple[str, ...], groups: list[list[str]]) -> list[list[str]]:
        return [[self.of(sides[n % len(sides)], key) for n, key in enumerate(group)] for group in groups]

    def unmentioned(self, notes: list[str]) -> list[str]:
        word = re.compile(rf"(?<!\w){re.escape(self.old)}(?!\w)")
        return [note for note in notes if not word.search(note)]


def _sides(market: Document) -> tuple[str, ...]:
    return ("students", *_PARTNER_SIDES.get(market["kind"], ("advisors",)))


def rename_in_market(market: Document, result: Document | None, change: Renaming) -> None:
    sides = _sides(market)
    if change.side == "students" and change.old in market["students"]:
        _forget_wishes(market["students"][change.old], result or {}, change.old)
    of_students = {"ranking": sides[1], "advisors": "advisors", "coadvisors": "coadvisors"}
    of_students |= dict.fromkeys(("likes", "endorsed", "home"), "employers")
    of_others = dict.fromkeys(("ranking", "wants", "scores"), "students") | {"lecturer": "lecturers"}
    for side in {*sides, "lecturers"} & market.keys():
        market[side] = change.of(side, market[side])
        for entry in market[side].values():
            for key, named in (of_students if side == "students" else of_others).items():
                if key in entry:
                    entry[key] = change.of(named, entry[key])
    _rename_groups(market, sides, change)
    if "incompatible" in market:
        market["incompatible"] = change.of_groups(sides[1:], market["incompatible"])
    if len(sides) > 2 and "conflicts" in market and change.old not in market["advisors"]:
        # There, a conflict may name someone on either supervising side.
        market["conflicts"] = change.of_groups(("students", "coadvisors"), market["conflicts"])


def _forget_wishes(entry: Document, result: Document, key: str) -> None:
    held = [group for part in ("matches", "optional") for group in result.get(part, ()) if group[0] == key]
    for name, column in (("ranking", 1), ("advisors", 1), ("coadvisors", 2), ("likes", 1)):
        if name in entry:
            entry[name] = list(dict.fromkeys(group[column] for group in held))
    for name in ("fields", "home", "endorsed"):
        entry.pop(name, None)


def _rename_groups(document: Document, sides: tuple[str, ...], change: Renaming) -> None:
    for name in document.keys() & _LISTS_OF_GROUPS:
        document[name] = change.of_groups(sides, document[name])


def rename_in_result(result: Document, market: Document, change: Renaming) -> None:
    _rename_groups(result, _sides(market), change)
    for name in result.keys() & {"unmatched", "removed"}:
        result[name] = change.of("students", result[name])
    result["notes"] = change.unmentioned(result["notes"])
    if "faults" in result:
        result["faults"] = [fault for fault in result["faults"] if change.old not in fault["people"]]
    for seat in result.get("extra_seats", {}).get("seats", ()):
        seat["id"] = change.of(seat["side"], seat["id"])


def rename_in_outcome(outcome: Document, change: Renaming) -> None:
    """`change` names its side as the programme does."""
    for each in outcome["placements"]:
        if (change.side, change.old) == ("students", each["student"]):
            each["student"], each["reason"] = change.new, ""
        each["partners"] = list(map(change.of, outcome["partner_sides"], each["partners"]))
        each["lecturer"] = change.of("lecturers", each["lecturer"])
    for load in outcome["loads"]:
        load["id"] = change.of(load["side"], load["id"])

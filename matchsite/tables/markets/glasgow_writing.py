"""A market as Glasgow text, for the tools of that school."""

import json
from collections.abc import Mapping
from typing import Any, NoReturn

import algorithms
from matchsite.tables.dataset import Role
from matchsite.tables.markets.glasgow import FIELDS, Dialect
from matchsite.tables.problems import quoted

__all__ = ["GLASGOW_KINDS", "write_glasgow"]

_LAYOUTS = {"two-sided": FIELDS[2][Dialect.MINIMUMS], "projects": FIELDS[3][Dialect.MINIMUMS]}
GLASGOW_KINDS = tuple(_LAYOUTS)


def write_glasgow(market: Mapping[str, Any]) -> str:
    """Return the text, with colons and minimums. Raises `MarketError` for what the format cannot say.

    Each side is numbered from 1. A key to the ids that this changes follows the counted lines.
    """
    algorithms.validate(market)
    _check(market)
    layout = {Role.STUDENT: (), **_LAYOUTS[market["kind"]]}
    sides = {role: market.get(role.plural, {}) for role in layout}
    numbers = {role: {key: str(n) for n, key in enumerate(side, start=1)} for role, side in sides.items()}
    offered = dict.fromkeys(sides.get(Role.LECTURER, ()), 0)
    for project in sides.get(Role.PROJECT, {}).values():
        offered[project["lecturer"]] += project.get("capacity", 1)
    lines = [" ".join(str(len(side)) for side in sides.values())]
    for role, names in layout.items():
        ranked = numbers[list(layout)[1] if role is Role.STUDENT else Role.STUDENT]
        for key, entry in sides[role].items():
            capacity = entry.get("capacity", offered[key] if role is Role.LECTURER else 1)
            values = {"minimum": 0, "capacity": capacity, "target": capacity, **entry}
            fields = [numbers[role][key], *(str(values[name]) for name in names)]
            if role is Role.PROJECT:
                fields[-1] = numbers[Role.LECTURER][entry["lecturer"]]
            else:
                fields.append(" ".join(_tier(tier, ranked) for tier in entry.get("ranking", ())))
            lines.append(": ".join(fields).rstrip())
    legend = [
        f"{role} {number} is {json.dumps(key, ensure_ascii=False)}"
        for role, side in numbers.items()
        for key, number in side.items()
        if key != number
    ]
    return "\n".join([*lines, "", *legend] if legend else lines) + "\n"


def _members(tier: str | list[str]) -> list[str]:
    return [tier] if isinstance(tier, str) else tier


def _tier(tier: str | list[str], numbers: Mapping[str, str]) -> str:
    text = " ".join(numbers[key] for key in _members(tier))
    return f"({text})" if " " in text else text


def _refuse(place: str, what: str) -> NoReturn:
    raise algorithms.MarketError(f"{place}: the Glasgow format cannot hold {what}")


def _check(market: Mapping[str, Any]) -> None:
    if market["kind"] not in _LAYOUTS:
        _refuse("kind", f"{market['kind']} markets")
    place, *_ = roles = list(_LAYOUTS[market["kind"]])
    for name, value in market.items():
        if value and name not in ("kind", "students", *(role.plural for role in roles)):
            _refuse(name, "this part of a market")
    places = market.get(place.plural, {})
    wanted: set[str] = set()
    for key, student in market.get("students", {}).items():
        if student.get("capacity", 1) != 1:
            _refuse(f"students, {quoted(key)}", "a student whose capacity is not 1")
        choices = (choice for tier in student.get("ranking", ()) for choice in _members(tier))
        wanted.update(places[choice].get("lecturer", choice) for choice in choices)
    for key, entry in places.items():
        if entry.get("closable") and entry.get("minimum"):
            _refuse(f"{place.plural}, {quoted(key)}", "a place that may close")
    for key, entry in market.get(roles[-1].plural, {}).items():
        # An empty list is how the format says that a supervisor is indifferent.
        if key in wanted and "ranking" in entry and not entry["ranking"]:
            _refuse(f"{roles[-1].plural}, {quoted(key)}", "a supervisor who refuses every applicant")

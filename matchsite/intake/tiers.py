"""A ranking as a form holds it, and the moves that change it. `3,5=7,9` is 3, then 5 tied with 7, then 9."""

import re

from matchsite.refusal import Refusal
from matchsite.tables.dataset import only_those

Tiers = list[list[int]]
_WELL_FORMED = re.compile(r"([0-9]{1,15}([,=][0-9]{1,15})*)?")


def parse(text: str) -> Tiers:
    if not _WELL_FORMED.fullmatch(text):
        raise Refusal("The list arrived damaged. Reload the page and try again.")
    return [[int(pk) for pk in tier.split("=")] for tier in text.split(",") if tier]


def written(tiers: Tiers) -> str:
    return ",".join("=".join(map(str, tier)) for tier in tiers)


def flat(tiers: Tiers) -> list[int]:
    return [pk for tier in tiers for pk in tier]


def without(tiers: Tiers, *gone: int) -> Tiers:
    return only_those(tiers, lambda pk: pk not in gone)


def changed(tiers: Tiers, move: str, pk: int, before: int | None = None) -> Tiers:
    """Apply one move. One that makes no sense here, as after a double click, changes nothing."""
    if pk not in flat(tiers):
        return [*tiers, [pk]] if move == "add" else tiers
    at = next(place for place, tier in enumerate(tiers) if pk in tier)
    rest, alone = without(tiers, pk), len(tiers[at]) == 1
    match move:
        case "remove":
            return rest
        case "up":
            return _inserted(rest, max(0, at - alone), pk)
        case "down":
            return _inserted(rest, at + 1, pk)
        case "before" if before != pk:
            return _inserted(rest, next((n for n, tier in enumerate(rest) if before in tier), len(rest)), pk)
        case "tie" if at > 0 and tiers[at][0] == pk:
            return [*tiers[: at - 1], tiers[at - 1] + tiers[at], *tiers[at + 1 :]]
        case "untie" if cut := tiers[at].index(pk):
            return [*tiers[:at], tiers[at][:cut], tiers[at][cut:], *tiers[at + 1 :]]
    return tiers


def _inserted(tiers: Tiers, at: int, pk: int) -> Tiers:
    return [*tiers[:at], [pk], *tiers[at:]]

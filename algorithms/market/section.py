"""Reading one side of a document, a column at a time.

Each check runs in bulk. Only when it fails does a plain loop look for the culprit, to name it.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from numbers import Integral
from types import NoneType
from typing import Any

import numpy as np

from algorithms.market.compact import Flags, Ints, Side
from algorithms.market.errors import MarketError, shown, suggestion

# High enough to mean "no limit", low enough that sums of capacities fit in 64 bits.
LARGEST_NUMBER = 10**12


def first_misfit(values: Sequence[object], expected: type | tuple[type, ...]) -> int | None:
    """Return the position of the first value of another type, if any. A bool is not a number here."""
    misfits = {
        found
        for found in set(map(type, values))
        if not issubclass(found, expected) or (found is bool and expected is not bool)
    }
    return next(i for i, value in enumerate(values) if type(value) in misfits) if misfits else None


def refuse_unknown_keys(where: str, found: Iterable[object], known: Sequence[str]) -> None:
    for key in found:
        if key not in known:
            raise MarketError(f"{where}: unknown key {shown(key)}; {suggestion(key, known)}")


class Section:
    """An object of entries by id, such as a document's `students`."""

    def __init__(self, document: Mapping[str, Any], name: str, keys: Sequence[str]) -> None:
        if name not in document:
            raise MarketError(f"market: the key {name!r} is missing")
        entries = document[name]
        if not isinstance(entries, Mapping):
            raise MarketError(f"{name}: must be an object of entries by id, not {shown(entries)}")
        self.name = name
        self.ids: list[str] = list(entries)
        self.entries: list[Mapping[str, Any]] = list(entries.values())
        if (bad := first_misfit(self.ids, str)) is not None:
            raise MarketError(f"{name}: an id must be a string, not {shown(self.ids[bad])}")
        if "" in entries:
            raise MarketError(f"{name}: an id is empty")
        if (bad := first_misfit(self.entries, Mapping)) is not None:
            raise MarketError(f"{self.where(bad)}: must be an object, not {shown(self.entries[bad])}")
        self.noun = name.removesuffix("s")
        self.numbers = dict(zip(self.ids, range(len(self.ids)), strict=True))
        self.keys_used = set(chain.from_iterable(self.entries))
        if not self.keys_used.issubset(keys):
            for number, entry in enumerate(self.entries):
                refuse_unknown_keys(self.where(number), entry, keys)

    def __len__(self) -> int:
        return len(self.ids)

    def where(self, number: int, key: str = "") -> str:
        return f"{self.name}[{shown(self.ids[number])}]" + (f".{key}" if key else "")

    def column(self, key: str, default: object) -> list[Any]:
        return [entry.get(key, default) for entry in self.entries]

    def lacking(self, key: str) -> Flags:
        return np.array([key not in entry for entry in self.entries], dtype=np.bool_)

    def whole_numbers(self, key: str, default: int | Ints, largest: int = LARGEST_NUMBER) -> Ints:
        if key not in self.keys_used:
            return np.full(len(self), default, dtype=np.int64)
        values = self.column(key, default if isinstance(default, int) else 0)
        bad = first_misfit(values, Integral)
        if bad is None and not 0 <= min(values) <= max(values) <= largest:
            bad = next(i for i, value in enumerate(values) if not 0 <= value <= largest)
        if bad is not None:
            value = values[bad]
            too_large = isinstance(value, Integral) and int(value) > largest
            rule = f"at most {largest:,}" if too_large else "a whole number, 0 or more"
            raise MarketError(f"{self.where(bad, key)}: must be {rule}, not {shown(value)}")
        given = np.array(values, dtype=np.int64)
        return given if isinstance(default, int) else np.where(self.lacking(key), default, given)

    def flags(self, key: str) -> Flags:
        if key not in self.keys_used:
            return np.zeros(len(self), dtype=np.bool_)
        values = self.column(key, False)
        if (bad := first_misfit(values, bool)) is not None:
            raise MarketError(f"{self.where(bad, key)}: must be true or false, not {shown(values[bad])}")
        return np.array(values, dtype=np.bool_)

    def texts(self, key: str) -> list[str]:
        """Return a column of text, empty where it is absent or null."""
        values = self.column(key, None)
        if (bad := first_misfit(values, (str, NoneType))) is not None:
            raise MarketError(f"{self.where(bad, key)}: must be a string, not {shown(values[bad])}")
        return [value or "" for value in values]

    def references(self, key: str, side: "Section") -> Ints:
        """Return the member of the other side that each entry must name under the key."""
        values = self.column(key, None)
        try:
            return np.fromiter(map(side.numbers.__getitem__, values), np.int64, len(values))
        except (KeyError, TypeError):
            bad = next(i for i, value in enumerate(values) if reference_fault(value, side))
        cause = reference_fault(values[bad], side) if key in self.entries[bad] else "is missing"
        raise MarketError(f"{self.where(bad, key)}: {cause}")

    def side(self, capacity: Ints, *, with_targets: bool = False) -> Side:
        return Side(
            self.name,
            self.ids,
            self.numbers,
            capacity,
            self._within(capacity, "minimum", 0),
            self.flags("closable"),
            self._within(capacity, "target", capacity) if with_targets else None,
        )

    def _within(self, capacity: Ints, key: str, default: int | Ints) -> Ints:
        values = self.whole_numbers(key, default)
        if (over := values > capacity).any():
            bad = int(over.argmax())
            raise MarketError(
                f"{self.where(bad, key)}: {values[bad]} is more than the capacity of {capacity[bad]}"
            )
        return values


def reference_fault(value: object, side: Side | Section) -> str | None:
    """Return why the value is not the id of one of the side's members, if it is not."""
    if not isinstance(value, str):
        return f"an id must be a string, not {shown(value)}"
    return None if value in side.numbers else f"unknown {side.noun} {shown(value)}"

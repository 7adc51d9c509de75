"""Advisors and co-advisors who cannot share a student."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from algorithms.market.compact import Flags, Ints, Side, found_in, pair_codes
from algorithms.market.errors import MarketError, shown
from algorithms.market.fields import folded
from algorithms.market.rankings import LISTS
from algorithms.market.section import Section, reference_fault
from algorithms.wording import counted, some


@dataclass(frozen=True, eq=False)
class Incompatible:
    """The three rules, kept as rules: the pairs within one country can be far too many to list."""

    advisor_country: Ints  # Negative, and unlike any co-advisor's, where it is unknown or does not matter.
    coadvisor_country: Ints
    as_coadvisor: Ints  # By advisor: the same person's number among the co-advisors, or -1.
    named: Ints  # Sorted pair codes.

    def between(self, advisor: Ints, coadvisor: Ints) -> Flags:
        """Return which pairs are incompatible. The arguments broadcast."""
        found: Flags = self.advisor_country[advisor] == self.coadvisor_country[coadvisor]
        found |= self.as_coadvisor[advisor] == coadvisor
        if len(self.named):
            found |= found_in(self.named, pair_codes(advisor, coadvisor))
        return found

    def cause(self, advisor: int, coadvisor: int) -> str | None:
        """Return the end of a sentence that begins with the two ids, if they are incompatible."""
        if self.as_coadvisor[advisor] == coadvisor:
            return "are one person, who cannot hold both roles"
        if self.advisor_country[advisor] == self.coadvisor_country[coadvisor]:
            return "are in the same country"
        return (
            "are named as incompatible"
            if self.between(np.array([advisor]), np.array([coadvisor]))[0]
            else None
        )


def read_incompatible(
    document: Mapping[str, Any],
    advisor_entries: Section,
    coadvisor_entries: Section,
    advisors: Side,
    coadvisors: Side,
) -> tuple[Incompatible | None, tuple[str, ...]]:
    """Return the rules, or None if they bar no pair, and a note on the people whom they cannot judge."""
    apart = document.get("different_countries", False)
    if not isinstance(apart, bool):
        raise MarketError(f"different_countries: must be true or false, not {shown(apart)}")
    numbers: dict[str, int] = {}
    countries, stateless = [], list[str]()
    for unknown, section in ((-1, advisor_entries), (-2, coadvisor_entries)):
        names = [folded(name) if apart else "" for name in section.texts("country")]
        codes = [numbers.setdefault(name, len(numbers)) if name else unknown for name in names]
        countries.append(np.array(codes, dtype=np.int64))
        stateless += [person for person, name in zip(section.ids, names, strict=True) if apart and not name]
    rules = Incompatible(
        countries[0],
        countries[1],
        np.array([coadvisors.numbers.get(name, -1) for name in advisors.ids], dtype=np.int64),
        _named(document.get("incompatible", ()), advisors, coadvisors),
    )
    bars = len(rules.named) or (rules.as_coadvisor >= 0).any() or np.isin(countries[0], countries[1]).any()
    people = list(dict.fromkeys(stateless))
    note = (
        f"No country is given for {counted(len(people), 'supervisor')}, so the rule of different "
        f"countries does not bind them: {some(people, len(people))}."
    )
    return rules if bars else None, (note,) if people else ()


def _named(pairs: Any, advisors: Side, coadvisors: Side) -> Ints:
    if not isinstance(pairs, LISTS):
        raise MarketError(f"incompatible: must be a list of [advisor, co-advisor] pairs, not {shown(pairs)}")
    rows = []
    for number, pair in enumerate(pairs):
        if not isinstance(pair, LISTS) or len(pair) != 2:
            raise MarketError(
                f"incompatible[{number}]: must be an [advisor, co-advisor] pair, not {shown(pair)}"
            )
        if cause := reference_fault(pair[0], advisors) or reference_fault(pair[1], coadvisors):
            raise MarketError(f"incompatible[{number}]: {cause}")
        rows.append((advisors.numbers[pair[0]], coadvisors.numbers[pair[1]]))
    named = np.array(rows, dtype=np.int64).reshape(-1, 2)
    return np.unique(pair_codes(named[:, 0], named[:, 1]))

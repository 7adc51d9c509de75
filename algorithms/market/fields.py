"""Research fields, and how many of them two people share."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from algorithms.market.errors import MarketError, shown
from algorithms.market.rankings import LISTS
from algorithms.market.section import Section

Fields = frozenset[str]


def folded(name: str) -> str:
    """Return a name without the differences that typing makes: case, spacing and Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def overlap(fields: Iterable[str], others: Iterable[str]) -> int:
    """Return the number of research fields that two people share. Case and spacing do not matter."""
    return len(set(map(folded, fields)) & set(map(folded, others)))


def read_fields(section: Section) -> list[Fields]:
    found = []
    for number, fields in enumerate(section.column("fields", ())):
        if not isinstance(fields, LISTS):
            where = section.where(number, "fields")
            raise MarketError(f"{where}: must be a list of research fields, not {shown(fields)}")
        for field in fields:
            if not isinstance(field, str) or not field.strip():
                where = section.where(number, "fields")
                raise MarketError(f"{where}: a field must be a name, not {shown(field)}")
        found.append(frozenset(map(folded, fields)))
    return found


def overlaps(rows: Sequence[Fields], columns: Sequence[Fields]) -> NDArray[np.int32]:
    """Return the overlap of everyone on one side with everyone on the other."""
    members: dict[str, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for axis, side in enumerate((rows, columns)):
        for number, fields in enumerate(side):
            for field in fields:
                members[field][axis].append(number)
    shared = np.zeros((len(rows), len(columns)), dtype=np.int32)
    for in_rows, in_columns in members.values():
        if in_rows and in_columns:
            shared[np.ix_(in_rows, in_columns)] += 1
    return shared

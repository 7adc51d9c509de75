"""The kinds of market that tables can hold. Adding one is adding a module and naming it here."""

import re
from pathlib import PurePath

from matchsite.tables.dataset import Role
from matchsite.tables.schema.affiliates import AFFILIATES
from matchsite.tables.schema.selection import SELECTION
from matchsite.tables.schema.specs import TableSpec
from matchsite.tables.schema.three_sided import THREE_SIDED
from matchsite.tables.schema.two_sided import PROJECTS, TWO_SIDED

__all__ = [
    "AFFILIATES",
    "KINDS",
    "PROJECTS",
    "SELECTION",
    "TABLE_NAMES",
    "TABLE_SUFFIXES",
    "THREE_SIDED",
    "TWO_SIDED",
    "TableSpec",
    "roles_for",
    "table_for_filename",
    "tables_for",
]

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")

# Of two kinds that fit some tables equally well, the earlier is taken.
KINDS = {kind.name: kind for kind in (TWO_SIDED, PROJECTS, SELECTION, THREE_SIDED, AFFILIATES)}
TABLE_NAMES = tuple(dict.fromkeys(spec.name for kind in KINDS.values() for spec in kind.tables))
_KNOWN_NAMES = {
    name for kind in KINDS.values() for spec in kind.tables for name in (spec.name, *spec.aliases)
}


def tables_for(kind: str) -> tuple[TableSpec, ...]:
    return KINDS[kind].tables


def roles_for(kind: str) -> tuple[Role, ...]:
    return tuple(side.role for side in KINDS[kind].sides)


def table_for_filename(filename: str) -> str | None:
    """The table that a file is named after, whatever its letter case and its way of joining words."""
    path = PurePath(filename.lower())
    name = re.sub(r"[\s_]+", "-", path.stem.strip()).replace("co-advisor", "coadvisor")
    return name if name in _KNOWN_NAMES and path.suffix in TABLE_SUFFIXES else None

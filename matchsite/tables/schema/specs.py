"""What describes a kind of market: its sides and its tables."""

from dataclasses import dataclass, replace
from enum import Enum, auto

from matchsite.tables.dataset import Role, Unranked, noun
from matchsite.tables.schema.columns import Column, Listing


class Form(Enum):
    RECORDS = auto()
    RANKINGS = auto()
    RATINGS = auto()
    PAIRS = auto()
    SCORES = auto()
    TICKS = auto()
    ENDORSEMENTS = auto()
    SUPERVISOR_CONFLICTS = auto()
    SETTINGS = auto()


@dataclass(frozen=True, slots=True)
class TableSpec:
    name: str
    form: Form
    role: Role
    """Whom the table lists, or whose preferences it holds."""
    help: str
    example: str
    aliases: tuple[str, ...] = ()
    ranks: Role | None = None
    """Whom it ranks, if not those whom its side usually ranks."""
    members: tuple[Role, ...] = ()
    """Who stands in a row of pairs, if not a student and their partners."""
    label: str = ""

    @property
    def title(self) -> str:
        return self.label or noun(self.name.replace("-", " ")).capitalize()


def settings_table(kind: str) -> TableSpec:
    text = "One row per setting of the programme. An export of a whole programme has this table."
    return TableSpec("settings", Form.SETTINGS, Role.STUDENT, text, f"name,value\nkind,{kind}\n")


@dataclass(frozen=True, slots=True)
class Side:
    role: Role
    columns: tuple[Column, ...]
    ranks: Role | None = None
    in_market: bool = True
    listings: tuple[Listing, ...] = ()


@dataclass(frozen=True, slots=True)
class Kind:
    name: str
    sides: tuple[Side, ...]
    partner: Role
    """What students are matched to."""
    unranked: Unranked
    tables: tuple[TableSpec, ...]
    second_partner: Role | None = None
    ticks: bool = False
    """People tick those whom they want, in no order."""
    pair_lists: tuple[str, ...] = ("conflicts", "pinned")
    settings: tuple[str, ...] = ()
    """The keys of `Dataset.settings` that its markets have."""

    @property
    def partners(self) -> tuple[Role, ...]:
        """Who stands in a match after the student."""
        return (self.partner, self.second_partner) if self.second_partner else (self.partner,)

    def side(self, role: Role) -> Side:
        return next(side for side in self.sides if side.role is role)

    def side_in(self, spec: TableSpec) -> Side:
        """The side whose rows a table holds, ranking those whom that table ranks."""
        side = self.side(spec.role)
        return replace(side, ranks=spec.ranks) if spec.ranks else side

    def table(self, name: str) -> TableSpec | None:
        return next((spec for spec in self.tables if name == spec.name or name in spec.aliases), None)

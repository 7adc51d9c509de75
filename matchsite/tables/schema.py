"""The kinds of market, their tables and their columns. Adding one is adding a row here."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum, auto
from pathlib import PurePath

from matchsite.tables import cells
from matchsite.tables.countries import parse_country
from matchsite.tables.dataset import Role, Unranked

__all__ = ["KINDS", "TABLE_NAMES", "TableSpec", "roles_for", "table_for_filename", "tables_for"]

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")


@dataclass(frozen=True, slots=True)
class Column:
    key: str
    parse: Callable[[str], object]
    headings: tuple[str, ...]
    """The first of these that a table has is this column."""
    in_market: bool = True
    refers_to: Role | None = None
    """A column that refers to someone is required."""

    @property
    def is_label(self) -> bool:
        """It only says who someone is: it decides nothing, and may serve as the id."""
        return self.key in ("name", "email")


NAME = Column("name", cells.parse_name, ("name", "full name", "title"), in_market=False)
TITLE = Column("name", cells.parse_name, ("title", "project title", "name"), in_market=False)
EMAIL = Column("email", cells.parse_email, ("email", "e mail", "email address", "e mail address"), False)
CAPACITY = Column("capacity", cells.parse_count, ("capacity", "seats", "places", "quota", "maximum", "max"))
MINIMUM = Column("minimum", cells.parse_count, ("minimum", "min"))
TARGET = Column("target", cells.parse_count, ("target",))
CLOSABLE = Column("closable", cells.parse_flag, ("closable", "closeable"))
LECTURER = Column(
    "lecturer", cells.parse_id, ("lecturer", "lecturer id", "supervisor"), refers_to=Role.LECTURER
)
FIELDS = Column("fields", cells.parse_fields, ("fields", "research fields", "field", "research field"))
KEEP = Column("keep", cells.parse_flag, ("keep",))
INTERVIEWS = Column("interviews", cells.parse_count, ("interviews",))
HIRES = Column("hires", cells.parse_count, ("hires",))
COUNTRY = Column("country", parse_country, ("country", "country code"), in_market=False)
EVALUATOR = Column(
    "evaluator",
    cells.parse_id,
    ("evaluator", "evaluator id", "evaluator email", "evaluator e mail"),
    in_market=False,
)


class Form(Enum):
    RECORDS = auto()
    RANKINGS = auto()
    RATINGS = auto()
    PAIRS = auto()
    SCORES = auto()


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

    @property
    def title(self) -> str:
        return self.name.replace("-", " ").replace("coadvisor", "co-advisor").capitalize()


@dataclass(frozen=True, slots=True)
class Side:
    role: Role
    columns: tuple[Column, ...]
    ranks: Role | None = None
    in_market: bool = True


@dataclass(frozen=True, slots=True)
class Kind:
    name: str
    sides: tuple[Side, ...]
    partner: Role
    """What students are matched to."""
    unranked: Unranked
    tables: tuple[TableSpec, ...]

    def side(self, role: Role) -> Side:
        return next(side for side in self.sides if side.role is role)

    def side_in(self, spec: TableSpec) -> Side:
        """The side whose rows a table holds, ranking those whom that table ranks."""
        side = self.side(spec.role)
        return replace(side, ranks=spec.ranks) if spec.ranks else side

    def table(self, name: str) -> TableSpec | None:
        return next((spec for spec in self.tables if name == spec.name or name in spec.aliases), None)


_STUDENTS = TableSpec(
    "students",
    Form.RECORDS,
    Role.STUDENT,
    "One row per student: an id and, if you like, a name, an e-mail address and columns of your own.",
    "id,name,email\ns1,Ada Okafor,ada@example.org\ns2,Ben Lindqvist,ben@example.org\n"
    "s3,Chen Wei,chen@example.org\n",
)


def _preference_tables(partner: Role, supervisor: Role) -> tuple[TableSpec, ...]:
    p, v = partner[0], supervisor[0]
    return (
        TableSpec(
            "student-rankings",
            Form.RANKINGS,
            Role.STUDENT,
            f"Each student's choices of {partner}, best first.",
            f"id,choice 1,choice 2\ns1,{p}1,{p}2\ns2,{p}1,\ns3,{p}2,{p}1\n",
        ),
        TableSpec(
            f"{supervisor}-rankings",
            Form.RANKINGS,
            supervisor,
            f"Each {supervisor}'s order of students, best first. With no order, all students count alike.",
            f"id,choice 1,choice 2,choice 3\n{v}1,s2,s1,s3\n{v}2,s1,s3,\n",
        ),
        TableSpec(
            "student-ratings",
            Form.RATINGS,
            Role.STUDENT,
            f"Instead of rankings, the students' ratings: a row per student and a column per {partner}. "
            "Higher is better; 0 or blank is unacceptable.",
            f"student,{p}1,{p}2\ns1,2,1\ns2,2,0\ns3,1,2\n",
        ),
        TableSpec(
            f"{supervisor}-ratings",
            Form.RATINGS,
            supervisor,
            f"Instead of rankings, the {supervisor}s' ratings: a row per student and a column per "
            f"{supervisor}. Higher is better; 0 or blank is unacceptable.",
            f"student,{v}1,{v}2\ns1,2,2\ns2,3,0\ns3,1,1\n",
            aliases=("advisor-ratings",),
        ),
        TableSpec(
            "conflicts",
            Form.PAIRS,
            Role.STUDENT,
            f"Pairs of student and {partner} that must never be matched.",
            f"student,{partner}\ns3,{p}1\n",
        ),
        TableSpec(
            "pinned",
            Form.PAIRS,
            Role.STUDENT,
            f"Pairs of student and {partner} that staff have fixed in advance.",
            f"student,{partner}\ns2,{p}1\n",
        ),
    )


_TWO_SIDED = Kind(
    "two-sided",
    sides=(
        Side(Role.STUDENT, (NAME, EMAIL, CAPACITY), ranks=Role.ADVISOR),
        Side(Role.ADVISOR, (NAME, EMAIL, CAPACITY, MINIMUM, CLOSABLE), ranks=Role.STUDENT),
    ),
    partner=Role.ADVISOR,
    unranked=Unranked.REFUSED,
    tables=(
        _STUDENTS,
        TableSpec(
            "advisors",
            Form.RECORDS,
            Role.ADVISOR,
            "One row per advisor: an id and how many students they can take (1 if blank).",
            "id,name,email,capacity\na1,Dana Rossi,dana@example.org,2\na2,Emil Novak,emil@example.org,1\n",
        ),
        *_preference_tables(Role.ADVISOR, Role.ADVISOR),
    ),
)

_PROJECTS = Kind(
    "projects",
    sides=(
        Side(Role.STUDENT, (NAME, EMAIL), ranks=Role.PROJECT),
        Side(Role.PROJECT, (TITLE, LECTURER, CAPACITY, MINIMUM, CLOSABLE)),
        Side(Role.LECTURER, (NAME, EMAIL, CAPACITY, MINIMUM, TARGET), ranks=Role.STUDENT),
    ),
    partner=Role.PROJECT,
    unranked=Unranked.LAST,
    tables=(
        _STUDENTS,
        TableSpec(
            "projects",
            Form.RECORDS,
            Role.PROJECT,
            "One row per project: an id, its lecturer and how many students it can take (1 if blank).",
            "id,title,lecturer,capacity\np1,Mapping river floods,l1,2\np2,Fair exam timetables,l2,1\n",
        ),
        TableSpec(
            "lecturers",
            Form.RECORDS,
            Role.LECTURER,
            "One row per lecturer: an id and how many students they can take over all their projects.",
            "id,name,email,capacity\nl1,Dana Rossi,dana@example.org,2\nl2,Emil Novak,emil@example.org,1\n",
        ),
        *_preference_tables(Role.PROJECT, Role.LECTURER),
    ),
)

SELECTION = Kind(
    "selection",
    sides=(
        Side(Role.STUDENT, (NAME, EMAIL, FIELDS, KEEP), ranks=Role.ADVISOR),
        Side(Role.ADVISOR, (NAME, EMAIL, FIELDS, COUNTRY, INTERVIEWS, HIRES, EVALUATOR)),
        Side(Role.EVALUATOR, (NAME, EMAIL), in_market=False),
        Side(Role.COADVISOR, (NAME, EMAIL, FIELDS, COUNTRY, CAPACITY), ranks=Role.STUDENT, in_market=False),
    ),
    partner=Role.ADVISOR,
    unranked=Unranked.REFUSED,
    tables=(
        TableSpec(
            "students",
            Form.RECORDS,
            Role.STUDENT,
            "One row per applicant: an id, a name, an e-mail address and research fields, with semicolons "
            'between them. "yes" under keep stops the rules from removing someone.',
            "id,name,email,fields,keep\ns1,Ada Okafor,ada@example.org,vision; robotics,\n"
            "s2,Ben Lindqvist,ben@example.org,theory,\ns3,Chen Wei,chen@example.org,robotics; theory,yes\n",
        ),
        TableSpec(
            "advisors",
            Form.RECORDS,
            Role.ADVISOR,
            "One row per advisor: research fields, country, how many they can interview and hire, and the "
            "id or e-mail address of the evaluator who reads for them. No two share an evaluator.",
            "id,name,email,fields,country,interviews,hires,evaluator\n"
            "a1,Dana Rossi,dana@example.org,vision; robotics,Italy,4,2,farah@example.org\n"
            "a2,Emil Novak,emil@example.org,theory,CZ,4,1,goran@example.org\n",
        ),
        TableSpec(
            "evaluators",
            Form.RECORDS,
            Role.EVALUATOR,
            "One row per evaluator, who grades applications for an advisor. Not needed if the advisors' "
            "table gives their e-mail addresses.",
            "id,name,email\ne1,Farah Haddad,farah@example.org\ne2,Goran Petrov,goran@example.org\n",
        ),
        TableSpec(
            "coadvisors",
            Form.RECORDS,
            Role.COADVISOR,
            "One row per co-advisor: research fields, country and how many students they can take "
            "(1 if blank).",
            "id,name,email,fields,country,capacity\nc1,Hana Weber,hana@example.org,vision; theory,Germany,2\n"
            "c2,Ivo Clarke,ivo@example.org,robotics,UK,1\n",
        ),
        TableSpec(
            "student-rankings",
            Form.RANKINGS,
            Role.STUDENT,
            "Each applicant's choices of advisor, best first. Until hiring, the other advisors follow in "
            "order of shared fields.",
            "id,choice 1,choice 2\ns1,a1,a2\ns2,a2,a1\ns3,a1,a2\n",
        ),
        TableSpec(
            "scores",
            Form.SCORES,
            Role.ADVISOR,
            "One row per score that an advisor gave an applicant, from 1 (best) to 6. Scores that the table "
            "leaves out stay as they are.",
            "advisor,student,score\na1,s1,1\na1,s2,4\na1,s3,2\na2,s1,3\na2,s2,1\n",
        ),
        TableSpec(
            "student-coadvisor-rankings",
            Form.RANKINGS,
            Role.STUDENT,
            "Each accepted student's choices of co-advisor, best first. With none, shared fields decide.",
            "id,choice 1,choice 2\ns1,c2,c1\ns2,c1,\ns3,c1,c2\n",
            ranks=Role.COADVISOR,
        ),
        TableSpec(
            "coadvisor-rankings",
            Form.RANKINGS,
            Role.COADVISOR,
            "Each co-advisor's order of students, best first. With none, shared fields decide.",
            "id,choice 1,choice 2,choice 3\nc1,s2,s1,s3\nc2,s1,s3,\n",
        ),
        TableSpec(
            "conflicts",
            Form.PAIRS,
            Role.STUDENT,
            "Pairs of applicant and advisor with a conflict of interest, never matched in any phase.",
            "student,advisor\ns3,a2\n",
        ),
        TableSpec(
            "pinned",
            Form.PAIRS,
            Role.STUDENT,
            "Pairs of applicant and advisor that staff have fixed in advance.",
            "student,advisor\ns2,a2\n",
        ),
    ),
)

KINDS = {kind.name: kind for kind in (_TWO_SIDED, _PROJECTS, SELECTION)}
TABLE_NAMES = tuple(dict.fromkeys(spec.name for kind in KINDS.values() for spec in kind.tables))
PAIR_LISTS = ("conflicts", "pinned")


def tables_for(kind: str) -> tuple[TableSpec, ...]:
    return KINDS[kind].tables


def roles_for(kind: str) -> tuple[Role, ...]:
    return tuple(side.role for side in KINDS[kind].sides)


def table_for_filename(filename: str) -> str | None:
    """The table that a file is named after, whatever its letter case and its way of joining words."""
    path = PurePath(filename.lower())
    name = re.sub(r"[\s_]+", "-", path.stem.strip()).replace("co-advisor", "coadvisor")
    return name if name in TABLE_NAMES and path.suffix in TABLE_SUFFIXES else None

"""The columns that a table of people or projects may have."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from matchsite.tables import cells
from matchsite.tables.countries import parse_country
from matchsite.tables.dataset import Role


@dataclass(frozen=True, slots=True)
class Column:
    key: str
    parse: Callable[[str], object]
    headings: tuple[str, ...]
    """The first of these that a table has is this column."""
    in_market: bool = True
    refers_to: Role | None = None
    """Such a column is required, and adds whom it names if they have no table."""
    mentions: Role | None = None
    """Such a column is optional, and whom it names must exist."""
    pattern: str = ""
    """Finds this column in a form's question, where none has one of the `headings`."""
    descriptive: bool = False
    """It is so rarely wanted that a similar heading is not taken for a slip."""

    @property
    def is_label(self) -> bool:
        """It only says who someone is: it decides nothing, and may serve as the id."""
        return self.key in ("name", "email")


NAME = Column(
    "name", cells.parse_name, ("name", "full name", "your name", "your full name", "title"), in_market=False
)
TITLE = Column("name", cells.parse_name, ("title", "project title", "name"), in_market=False)
_ADDRESSES = ("email", "e mail", "email address", "e mail address")
EMAIL = Column("email", cells.parse_email, (*_ADDRESSES, *(f"your {each}" for each in _ADDRESSES)), False)
CAPACITY = Column(
    "capacity",
    cells.parse_count,
    ("capacity", "seats", "places", "quota", "maximum", "max"),
    pattern=r"\bmax(imum|\.)? (number of |no\.? of )?students\b",
)
MINIMUM = Column("minimum", cells.parse_count, ("minimum", "min"))
TARGET = Column("target", cells.parse_count, ("target",))
CLOSABLE = Column("closable", cells.parse_flag, ("closable", "closeable"))
LECTURER = Column(
    "lecturer",
    cells.parse_id,
    tuple(
        f"{word}{ending}"
        for ending in ("", " id", " number", " email", " e mail", " name")
        for word in ("lecturer", "supervisor")
    ),
    refers_to=Role.LECTURER,
)
FIELDS = Column(
    "fields",
    cells.parse_fields,
    ("fields", "research fields", "field", "research field", "keywords", "keyword"),
    pattern=r"^(keyword|research field|field) ?[0-9]+\b",
)
KEYWORDS = replace(FIELDS, in_market=False, descriptive=True)
ABOUT = Column(
    "about",
    cells.parse_about,
    ("about", "description", "statement", "personal statement", "research statement", "abstract", "bio"),
    in_market=False,
    pattern=r"\bdescription of\b",
    descriptive=True,
)
# Not headed "status": a result has such a column, and may be imported as a table of students.
STATUS = Column("status", cells.parse_status, ("participation",), in_market=False, descriptive=True)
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
HOME = Column(
    "home",
    cells.parse_id,
    ("home", "home institution", "home employer", "home id", "affiliation"),
    mentions=Role.EMPLOYER,
)


@dataclass(frozen=True, slots=True)
class Listing:
    """A column whose cell names people of another side, as "A;B;C". It is no part of a record."""

    key: str
    names: Role
    headings: tuple[str, ...]


ADVISORS = Listing("advisors", Role.ADVISOR, ("advisors",))
COADVISORS = Listing("coadvisors", Role.COADVISOR, ("coadvisors", "co advisors"))
LIKES = Listing("likes", Role.EMPLOYER, ("likes", "liked"))
WANTS = Listing("wants", Role.STUDENT, ("wants", "wanted"))
ENDORSED = Listing("endorsed", Role.EMPLOYER, ("endorsed", "endorsements"))

"""What the words of a heading, or of a form's answer, say."""

import re

from matchsite.tables.dataset import Role

RANK_HEADINGS = ("rank", "position", "order", "priority")
ONE_CELL_HEADINGS = ("ranking", "rankings", "choices", "preferences")
FIRST_NAME_HEADINGS = ("first name", "firstname", "given name", "given names", "forename", "forenames")
LAST_NAME_HEADINGS = ("last name", "lastname", "surname", "family name")
TIME_HEADINGS = (
    "timestamp",
    "time stamp",
    "last modified time",
    "completion time",
    "submitted",
    "submitted at",
    "submitted on",
    "submission time",
    "submission date",
    "date submitted",
)
_ORDINALS = {
    word: number
    for number, word in enumerate(
        re.findall(
            r"\w+",
            "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth "
            "fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth",
        ),
        start=1,
    )
}
_ORDINAL = rf"(?:{'|'.join(_ORDINALS)}|[0-9]{{1,6}}(?:st|nd|rd|th))"
_ALSO_CALLED = {
    Role.ADVISOR: ("supervisor",),
    Role.COADVISOR: ("co advisor",),
    Role.EMPLOYER: ("institution",),
    Role.LECTURER: ("supervisor",),
    Role.STUDENT: ("applicant",),
}
_CHOICE_WORDS = "choice|preference|pref|option|rank"
# "Why is this your first choice?" is about a choice, and holds none.
_ABOUT_A_CHOICE = re.compile(
    r"\b(why|reasons?|motivations?|comments?|explain|justif\w+|statement|discussed|contacted|met|spoken)\b"
    r"|^(have|did|do|are|if|how)\b"
)


def spellings(role: Role) -> tuple[str, ...]:
    return (role.value, *_ALSO_CALLED.get(role, ()))


def naming(role: Role) -> tuple[str, ...]:
    """The headings of a column that refers to someone in this role, the surest first."""
    endings = ("", " id", "id", " number", " no", " no.", " code", " email", " e mail", " name", " title")
    return tuple(f"{word}{ending}" for ending in endings for word in spellings(role))


def _number(word: str) -> int:
    return _ORDINALS.get(word) or int(word.rstrip("stndrh"))


def choice_number(heading: str, ranked: Role, *, rankings_table: bool) -> int | None:
    """Which choice a plain heading asks for: "choice 2", "2nd choice", "What is your second choice?"."""
    nouns = "|".join(spellings(ranked))
    words = f"{_CHOICE_WORDS}|{nouns}|answer|response|" if rankings_table else _CHOICE_WORDS
    number = rf"({_ORDINAL}|[0-9]{{1,6}})"
    if match := re.fullmatch(rf"(?:{words}) ?#?{number}|{number}\.? ?(?:{words})", heading):
        return _number(match[1] or match[2])
    if len(heading) > 1000 or _ABOUT_A_CHOICE.search(heading):
        return None
    after = f"choice|preference|preferred|{nouns}" if rankings_table else "choice|preference"
    found = {
        _number(before or behind)
        for before, behind in re.findall(
            rf"\b({_ORDINAL}) (?:(?:{nouns}|most) )?(?:{after})\b"
            r"|\b(?:choice|preference) ?(?:#|no\.? ?|number )?([0-9]{1,6})\b",
            heading,
        )
    }
    return found.pop() if len(found) == 1 else None


def stated_rank(cell: str) -> int | None:
    """The rank in a grid's cell that says which way it runs: "1st choice", "second", "Choice 3"."""
    match = re.fullmatch(
        rf"({_ORDINAL})(?: (?:{_CHOICE_WORDS}))?|(?:choice|preference|rank) ?#?([0-9]{{1,6}})",
        " ".join(cell.casefold().split()),
    )
    return (_number(match[1] or match[2]) or None) if match else None


def option_in(heading: str) -> str | None:
    """The option in a form's heading of the shape "Rank the projects [Mapping floods]"."""
    start = heading.find("[")
    return heading[start + 1 : -1].strip() or None if start >= 0 and heading.endswith("]") else None


def unused_name(name: str, taken: set[str]) -> str:
    """Claim `name` as a heading, with a number after it if it is `taken` already."""
    candidate, count = name, 1
    while candidate.casefold() in taken:
        # Counting up from 2 each time would take for ever on thousands of equal headings.
        count = count + 1 if count < 20 else max(count + 1, len(taken))
        candidate = f"{name} ({count})"
    taken.add(candidate.casefold())
    return candidate

"""Countries by their ISO 3166 codes, and the ways in which people write them."""

import re
import unicodedata
from functools import cache

from matchsite.tables.cells import CellError
from matchsite.tables.problems import did_you_mean, quoted

__all__ = ["COUNTRIES", "parse_country"]

COUNTRIES: dict[str, str]
"""English names by two-letter code, in order of name. Built on first use, so that commands start fast."""

# ISO 3166 lacks Kosovo; XK is the code in common use.
_KOSOVO = {"alpha_2": "XK", "alpha_3": "XKX", "name": "Kosovo"}
_ALSO_WRITTEN = {
    "CD": ("DR Congo", "Democratic Republic of the Congo"),
    "CI": ("Ivory Coast",),
    "GB": ("UK", "Great Britain", "England", "Scotland", "Wales", "Northern Ireland"),
    "PS": ("Palestine",),
    "KR": ("Republic of Korea",),
    "RU": ("Russia",),
    "TR": ("Turkey",),
}


def __getattr__(name: str) -> dict[str, str]:
    if name == "COUNTRIES":
        return _names()
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def _plain(text: str) -> str:
    """Without accents, letter case, full stops or a leading "the"."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("\u2019", "'").replace("&", " and "))
    bare = "".join(c for c in letters if c != "." and not unicodedata.combining(c))
    return re.sub(r"[\s\-]+", " ", bare).strip().removeprefix("the ")


@cache
def _entries() -> list[dict[str, str]]:
    import pycountry

    return [*map(dict, pycountry.countries), _KOSOVO]


@cache
def _names() -> dict[str, str]:
    names = {entry["alpha_2"]: entry.get("common_name", entry["name"]) for entry in _entries()}
    return dict(sorted(names.items(), key=lambda item: _plain(item[1])))


@cache
def _codes() -> dict[str, str]:
    keys = ("alpha_2", "alpha_3", "name", "common_name", "official_name")
    codes = {_plain(entry[key]): entry["alpha_2"] for entry in _entries() for key in keys if key in entry}
    return codes | {_plain(name): code for code, names in _ALSO_WRITTEN.items() for name in names}


def parse_country(text: str) -> str:
    """Return the two-letter code for a code or an English name, or raise `CellError`."""
    if code := _codes().get(_plain(text)):
        return code
    hint = did_you_mean(text, _names().values()) or '; write its English name or its code, such as "DE"'
    raise CellError(f"{quoted(text)} is not a known country{hint}")

"""A programme's settings: which it has, and their text in a `settings` table."""

from collections.abc import Iterable
from typing import Any
from zoneinfo import available_timezones

from django.core.exceptions import ValidationError
from django.db import models

from matchsite.programmes.models import Programme
from matchsite.tables.cells import CellError, parse_fields, parse_flag, written
from matchsite.tables.dataset import Unranked
from matchsite.tables.problems import Problem, TableError, did_you_mean, quoted

NAMES = (
    *("description", "contact", "time_zone", "research_fields", "explains"),
    *("min_choices", "max_choices", "max_per_lecturer", "allow_ties"),
    *("supervisors_rank", "grade_column", "lowest_grade_best", "unranked"),
)


_RANKED = ("two-sided", "projects", "three-sided")
_ONLY_FOR = {
    **dict.fromkeys(("research_fields", "rules"), ("selection",)),
    **dict.fromkeys(("min_choices", "allow_ties"), (*_RANKED, "selection")),
    **dict.fromkeys(
        ("max_choices", "unranked", "supervisors_rank", "grade_column", "lowest_grade_best"), _RANKED
    ),
    "max_per_lecturer": ("projects",),
    "different_countries": ("three-sided",),
    "weight": ("affiliates",),
}


def has(programme: Programme, name: str) -> bool:
    return programme.kind in _ONLY_FOR.get(name, [programme.kind])


def research_fields(lines: Iterable[str]) -> list[str]:
    names = (" ".join(part.split()) for line in lines for part in line.split(";"))
    return list({name.casefold(): name for name in names if name}.values())


def options_of(programme: Programme) -> dict[str, str]:
    return {name: written(getattr(programme, name)) for name in NAMES if has(programme, name)}


def parsed(options: dict[str, str]) -> dict[str, Any]:
    values, problems = {}, []
    for name, text in options.items():
        try:
            values[name] = _value(name, text)
        except (CellError, ValidationError) as error:
            cause = " ".join(error.messages) if isinstance(error, ValidationError) else str(error)
            problems.append(Problem("Settings", None, f"{quoted(name)}: {cause}"))
    if problems:
        raise TableError(problems)
    return values


def normalised(options: dict[str, str]) -> dict[str, str]:
    return {name: written(value) for name, value in parsed(options).items()}


def _value(name: str, text: str) -> Any:
    if name not in NAMES:
        raise CellError(f"there is no such setting{did_you_mean(name, NAMES)}")
    if name == "research_fields":
        return parse_fields(text) if text else []
    field = Programme._meta.get_field(name)
    assert isinstance(field, models.Field)
    if isinstance(field, models.BooleanField):
        return bool(parse_flag(text))
    if (name == "time_zone" and text not in available_timezones()) or (
        name == "unranked" and text not in list(Unranked)
    ):
        raise CellError(f"{quoted(text)} is not one of its values")
    value = field.clean(text or (None if field.null else ""), None)
    if isinstance(value, int) and not 1 <= value <= 1000:
        raise CellError("it runs from 1 to 1,000")
    return value

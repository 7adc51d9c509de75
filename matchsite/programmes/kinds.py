"""The kinds of programme and of phase."""

from dataclasses import dataclass

from django.db import models

from matchsite.tables.dataset import Role


class PhaseKind(models.TextChoices):
    MATCHING = "matching", "Matching"


@dataclass(frozen=True)
class ProgrammeKind:
    name: str
    """Also the kind of its market."""
    title: str
    description: str
    roles: tuple[Role, ...]
    place: Role
    """What students choose."""
    supervisor: Role
    """Who ranks the students."""
    first_phase: PhaseKind = PhaseKind.MATCHING


KINDS = {
    kind.name: kind
    for kind in (
        ProgrammeKind(
            "two-sided",
            "Students and advisors",
            "Students rank advisors, labs or centres, and those rank the students. Each has some seats.",
            (Role.STUDENT, Role.ADVISOR),
            place=Role.ADVISOR,
            supervisor=Role.ADVISOR,
        ),
        ProgrammeKind(
            "projects",
            "Project allocation",
            "Students rank projects. A lecturer offers several, and can take only so many students in all.",
            (Role.STUDENT, Role.PROJECT, Role.LECTURER),
            place=Role.PROJECT,
            supervisor=Role.LECTURER,
        ),
    )
}


def noun(role: str) -> str:
    """A role, or a market's side, as it is written in a sentence."""
    return role.replace("coadvisor", "co-advisor")

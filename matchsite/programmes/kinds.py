"""The kinds of programme and of phase."""

from dataclasses import dataclass

from django.db import models

from matchsite.tables.dataset import Role


class PhaseKind(models.TextChoices):
    MATCHING = "matching", "Matching"
    PRESCREENING = "prescreening", "Pre-screening"
    INTERVIEWS = "interviews", "Interviews"
    HIRING = "hiring", "Hiring"
    COADVISORS = "coadvisors", "Co-advisors"
    REMATCHING = "rematching", "Rematching"


@dataclass(frozen=True)
class PhaseSpec:
    description: str
    followers: tuple[PhaseKind, ...] = ()
    """What may come next, the usual choice first."""
    lists: tuple[tuple[Role, Role], ...] = ((Role.STUDENT, Role.ADVISOR),)
    """Who ranks whom."""
    partners: tuple[Role, ...] = (Role.ADVISOR,)
    """What a student is matched to."""
    scoring: bool = False
    """Advisors score applicants."""
    offers: bool = False
    """Publishing makes offers, and students' rankings are strict."""


SELECTION_PHASES = {
    PhaseKind.PRESCREENING: PhaseSpec(
        "Applicants state their fields and choices. Several evaluators grade each application.",
        (PhaseKind.INTERVIEWS, PhaseKind.HIRING),
    ),
    PhaseKind.INTERVIEWS: PhaseSpec(
        "Advisors score the applicants, and interviews are shared out.", (PhaseKind.HIRING,), scoring=True
    ),
    PhaseKind.HIRING: PhaseSpec(
        "Applicants rank advisors without ties, advisors revise their scores, and offers go out.",
        (PhaseKind.COADVISORS, PhaseKind.REMATCHING),
        scoring=True,
        offers=True,
    ),
    PhaseKind.COADVISORS: PhaseSpec(
        "Students who have accepted an offer are matched to a co-advisor in another country.",
        (PhaseKind.REMATCHING, PhaseKind.COADVISORS),
        lists=((Role.STUDENT, Role.COADVISOR), (Role.COADVISOR, Role.STUDENT)),
        partners=(Role.COADVISOR,),
    ),
    PhaseKind.REMATCHING: PhaseSpec(
        "Free and declined seats go to well-scored applicants who have no offer. Accepted offers never move.",
        (PhaseKind.COADVISORS, PhaseKind.REMATCHING),
        scoring=True,
        offers=True,
    ),
}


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

    def phase(self, kind: str) -> PhaseSpec:
        if kind != PhaseKind.MATCHING:
            return SELECTION_PHASES[PhaseKind(kind)]
        lists = ((Role.STUDENT, self.place), (self.supervisor, Role.STUDENT))
        return PhaseSpec(self.description, lists=lists, partners=(self.place,))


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
        ProgrammeKind(
            "selection",
            "PhD selection",
            "As at ELLIS: an open call, pre-screening, interviews, hiring, co-advisors and rematching.",
            (Role.STUDENT, Role.ADVISOR, Role.EVALUATOR, Role.COADVISOR),
            place=Role.ADVISOR,
            supervisor=Role.ADVISOR,
            first_phase=PhaseKind.PRESCREENING,
        ),
    )
}


def noun(role: str) -> str:
    """A role, or a market's side, as it is written in a sentence."""
    return role.replace("coadvisor", "co-advisor")

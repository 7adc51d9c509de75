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
    JOINT = "joint", "Hiring with co-advisors"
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
    """Publishing makes offers, and students' rankings of advisors are strict."""
    ticks: bool = False
    """People say yes or no to each other, and do not rank."""
    seats: str = "seats"
    """What is shared out."""


_THREE_SIDES = (Role.ADVISOR, Role.COADVISOR)
_COADVISOR_LISTS = ((Role.STUDENT, Role.COADVISOR), (Role.COADVISOR, Role.STUDENT))


SELECTION_PHASES = {
    PhaseKind.PRESCREENING: PhaseSpec(
        "Applicants state their fields and choices. Several evaluators grade each application.",
        (PhaseKind.INTERVIEWS, PhaseKind.HIRING, PhaseKind.JOINT),
        seats="evaluations",
    ),
    PhaseKind.INTERVIEWS: PhaseSpec(
        "Advisors score the applicants, and interviews are shared out.",
        (PhaseKind.HIRING, PhaseKind.JOINT),
        scoring=True,
        seats="interview slots",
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
        lists=_COADVISOR_LISTS,
        partners=(Role.COADVISOR,),
    ),
    PhaseKind.JOINT: PhaseSpec(
        "Advisor and co-advisor are matched together, so nobody is offered one without the other.",
        (PhaseKind.REMATCHING, PhaseKind.COADVISORS),
        lists=((Role.STUDENT, Role.ADVISOR), *_COADVISOR_LISTS),
        partners=_THREE_SIDES,
        scoring=True,
        offers=True,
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
    places: tuple[Role, ...]
    """What a student is matched to."""
    first_phase: PhaseKind = PhaseKind.MATCHING

    def phase(self, kind: str) -> PhaseSpec:
        if kind != PhaseKind.MATCHING:
            return SELECTION_PHASES[PhaseKind(kind)]
        supervisors = [Role.LECTURER if place is Role.PROJECT else place for place in self.places]
        lists = (*((Role.STUDENT, place) for place in self.places), *((s, Role.STUDENT) for s in supervisors))
        return PhaseSpec(
            self.description, lists=lists, partners=self.places, ticks=Role.EMPLOYER in self.roles
        )


KINDS = {
    kind.name: kind
    for kind in (
        ProgrammeKind(
            "two-sided",
            "Students and advisors",
            "Students rank advisors, labs or centres, and those rank the students. Each has some seats.",
            (Role.STUDENT, Role.ADVISOR),
            places=(Role.ADVISOR,),
        ),
        ProgrammeKind(
            "projects",
            "Project allocation",
            "Students rank projects. A lecturer offers several, and can take only so many students in all.",
            (Role.STUDENT, Role.PROJECT, Role.LECTURER),
            places=(Role.PROJECT,),
        ),
        ProgrammeKind(
            "selection",
            "PhD selection",
            "As at ELLIS: an open call, pre-screening, interviews, hiring, co-advisors and rematching.",
            (Role.STUDENT, Role.ADVISOR, Role.EVALUATOR, Role.COADVISOR),
            places=(Role.ADVISOR,),
            first_phase=PhaseKind.PRESCREENING,
        ),
        ProgrammeKind(
            "three-sided",
            "Advisors and co-advisors",
            "Each student needs one of each, and gets both or neither. A country rule is optional.",
            (Role.STUDENT, *_THREE_SIDES),
            places=_THREE_SIDES,
        ),
        ProgrammeKind(
            "affiliates",
            "Interview market",
            "Students and institutions tick each other. Institutions also care where their graduates go.",
            (Role.STUDENT, Role.EMPLOYER),
            places=(Role.EMPLOYER,),
        ),
    )
}

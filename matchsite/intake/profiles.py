"""What people may say about themselves."""

from matchsite.programmes import pools
from matchsite.programmes.kinds import PhaseKind
from matchsite.programmes.models import Participant
from matchsite.programmes.snapshot import columns
from matchsite.tables.dataset import Role

_OWN = ("name", "fields", "country", "interviews", "hires", "capacity", "home")


def own_columns(person: Participant) -> list[str]:
    role = Role(person.role)
    stated = [column for column in columns(person.programme, role) if column in _OWN]
    if role is Role.STUDENT and not person.programme.phase.spec.ticks:
        stated = [column for column in stated if column != "capacity"]
    return stated if role is Role.EVALUATOR else [*stated, "about"]


def names_an_evaluator(person: Participant) -> bool:
    return person.role == Role.ADVISOR and person.programme.phase.kind == PhaseKind.PRESCREENING


def saved(person: Participant) -> None:
    """In pre-screening, a profile is all that is asked of an advisor."""
    if names_an_evaluator(person):
        pools.mark_answered(person.programme.phase, [person.pk])

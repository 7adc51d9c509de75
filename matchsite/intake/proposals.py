"""The projects that lecturers offer themselves."""

from collections.abc import Sequence

from django.db import transaction

from matchsite.accounts.models import Account
from matchsite.intake.tiers import flat
from matchsite.programmes import deadlines, people, pools
from matchsite.programmes.models import Participant
from matchsite.refusal import Refusal
from matchsite.tables.dataset import Role

COLUMNS = ("name", "about", "fields", "capacity")


@transaction.atomic
def save(project: Participant, changed: Sequence[str], *, by: Account) -> None:
    programme, lecturer = project.programme, project.lecturer
    assert lecturer is not None
    programme.lock()
    deadlines.require_open(programme.phase, lecturer)
    if lecturer.projects.filter(name__iexact=project.name).exclude(pk=project.pk).exists():
        raise Refusal(f"You offer a project called “{project.name}” already.")
    project.key = project.key or people.free_key(programme, Role.PROJECT)
    people.save_person(project, "", changed, by=by)
    if programme.phase.proposing:
        pools.mark_answered(programme.phase, [lecturer.pk])


@transaction.atomic
def withdraw(project: Participant, *, by: Account) -> None:
    programme, lecturer = project.programme, project.lecturer
    assert lecturer is not None
    programme.lock()
    deadlines.require_open(programme.phase, lecturer)
    lists = programme.phase.rankings.filter(over=Role.PROJECT).values_list("tiers", flat=True)
    if any(project.pk in flat(tiers) for tiers in lists):
        raise Refusal(f"Students have chosen {project}, so only the office can take it off their lists.")
    people.delete_person(project, by=by)

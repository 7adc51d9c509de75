"""Whom a person may see and choose among."""

from django.db.models import Q, QuerySet

from matchsite.programmes import pools
from matchsite.programmes.kinds import PhaseKind
from matchsite.programmes.models import Offer, Participant, Phase
from matchsite.tables.dataset import Role


def candidates(phase: Phase, owner: Participant, over: Role) -> QuerySet[Participant]:
    """Students still see those who declared a conflict with them, since hiding them would reveal it."""
    found = pools.taking_part(phase, over)
    offers = pools.offers(phase.programme)
    if over is Role.STUDENT:
        found = found.exclude(conflicts_as_student__partner=owner)
    if phase.kind == PhaseKind.REMATCHING:
        ours, theirs = ("partner", "student") if over is Role.STUDENT else ("student", "partner")
        found = found.exclude(
            pk__in=offers.filter(**{ours: owner}).exclude(state__in=Offer.HELD).values(theirs)
        )
    elif phase.kind == PhaseKind.COADVISORS:
        accepted = offers.filter(state=Offer.State.ACCEPTED)
        if over is Role.STUDENT:
            too_close = phase.programme.participants.filter(_same_person_or_country(owner))
            found = found.exclude(pk__in=accepted.filter(partner__in=too_close).values("student"))
        elif offer := accepted.filter(student=owner).first():
            found = found.exclude(_same_person_or_country(offer.partner))
    return found


def _same_person_or_country(person: Participant) -> Q:
    same = Q(account=person.account_id) if person.account_id else Q(key=person.key, account__isnull=True)
    return same | Q(country=person.country) if person.country else same


def admirers(phase: Phase, supervisor: Participant) -> dict[int, list[str]]:
    """The students who listed this supervisor, each with the supervisor's projects that they listed.

    At which rank stays unsaid, so the projects are in the order of their titles.
    """
    titles = {project.pk: str(project) for project in supervisor.projects.only("name", "key", "lecturer")}
    places = {supervisor.pk, *titles}
    found = {}
    for student, tiers in phase.rankings.filter(owner__role=Role.STUDENT).values_list("owner", "tiers"):
        if listed := [pk for tier in tiers for pk in tier if pk in places]:
            found[student] = sorted(titles[pk] for pk in listed if pk in titles)
    return found

"""Everything that a programme holds on one person, as a zip file."""

import io
import json
import zipfile
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import Q

from matchsite.allocations.models import Allocation, Match
from matchsite.mail.models import Message
from matchsite.programmes.models import Grade, Offer, Participant

_PROFILE = (
    "name",
    "email",
    "about",
    "fields",
    "country",
    "capacity",
    "minimum",
    "target",
    "interviews",
    "hires",
)


def copy_for(person: Participant, *, by_staff: bool = False) -> bytes:
    """Staff's copy adds what the person may not see on the site: others' marks of them, and the history."""
    data = _own(person) | (_assessments(person) if by_staff else {})
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("data.json", json.dumps(data, cls=DjangoJSONEncoder, ensure_ascii=False, indent=2))
        for document in person.documents.all():
            with document.file.open("rb") as file:
                archive.writestr(f"documents/{document.pk}.pdf", file.read())
    return content.getvalue()


def _own(person: Participant) -> dict[str, Any]:
    programme = person.programme
    names = {pk: name or key for pk, name, key in programme.participants.values_list("pk", "name", "key")}

    def named(tiers: list[list[int]] | None) -> list[list[str]] | None:
        return None if tiers is None else [[names[pk] for pk in tier] for tier in tiers]

    involved = Q(student=person) | Q(partner=person) | Q(coadvisor=person) | Q(partner__lecturer=person)
    published = Allocation.objects.published().exclude(phase__kind="prescreening")
    matches = Match.objects.filter(involved, allocation__in=published).select_related("allocation__phase")
    letters = person.messages.filter(
        state__in=(Message.State.SENT, Message.State.KEPT, Message.State.UNCERTAIN)
    )
    is_untold = person.status == Participant.Status.REMOVED and not person.removal_told
    return {
        "programme": programme.name,
        "role": person.role,
        "id": person.key,
        "status": Participant.Status.ACTIVE if is_untold else person.status,
        **{column: getattr(person, column) for column in _PROFILE},
        "home": person.home and str(person.home),
        "evaluator": person.evaluator and str(person.evaluator),
        "imported": dict(person.extra),
        "documents": {f"documents/{each.pk}.pdf": each.title for each in person.documents.all()},
        "projects": list(person.projects.values("name", "about", "fields", "capacity")),
        "rankings": [
            {"phase": str(each.phase), "of": each.over, "list": named(each.tiers), "draft": named(each.draft)}
            | {"submitted_at": each.submitted_at}
            for each in person.rankings.select_related("phase")
        ],
        "scores_given": [
            {"phase": str(each.phase), "student": names[each.student_id], "score": each.value}
            for each in person.scores_as_partner.select_related("phase")
        ],
        "grades_given": [
            {"student": names[each.student_id], "grade": each.get_value_display()}
            for each in Grade.objects.filter(
                Q(partner__evaluator=person) | Q(partner=person, partner__evaluator=None)
            )
        ],
        "conflicts_declared": [
            names[each.student_id] for each in person.conflicts_as_partner.filter(declared=True)
        ],
        "published_matches": [{"phase": str(each.allocation.phase), "who": str(each)} for each in matches],
        "offers": [{"who": str(each), "state": each.state} for each in Offer.objects.filter(involved)],
        "letters": [
            {"at": each.created_at, "subject": each.subject, "text": each.text("[link]")} for each in letters
        ],
    }


def _assessments(person: Participant) -> dict[str, Any]:
    return {
        "status": person.status,
        "status_reason": person.status_reason,
        "grades_received": [each.get_value_display() for each in person.grades_as_student.all()],
        "scores_received": list(person.scores_as_student.values("phase__kind", "value")),
        "history": list(person.events.values("at", "text")),
    }

"""Erasing a person or a programme, for good."""

import json
import re
import secrets
from collections.abc import Iterable
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet

from matchsite.accounts.models import Account
from matchsite.allocations.models import Allocation, Edit, Match
from matchsite.mail.models import Message
from matchsite.privacy import documents
from matchsite.programmes import pools
from matchsite.programmes.history import record
from matchsite.programmes.kinds import PhaseKind
from matchsite.programmes.models import Offer, Participant, Pin, Programme
from matchsite.programmes.people import delete_person
from matchsite.refusal import Refusal
from matchsite.runs.models import Run
from matchsite.runs.outcomes import market_side
from matchsite.tables.dataset import Role, noun

ERASED = "Erased person"
_NOTE = "Someone has been erased from this run's market, so repeating it may give another result."


def entries_of(person: Participant) -> list[Participant]:
    """All the roles that this person has in the programme."""
    same = Q(account=person.account_id) if person.account_id else Q(pk=person.pk)
    if person.programme.kind == "three-sided" and person.role != Role.STUDENT:
        same |= Q(key=person.key, role__in=(Role.ADVISOR, Role.COADVISOR))
    return list(person.programme.participants.filter(same).select_related("account"))


@transaction.atomic
def erase_person(person: Participant, *, by: Account) -> None:
    programme = person.programme
    programme.lock()
    _require_no_run(programme)
    entries, stem = entries_of(person), f"erased-{secrets.token_hex(4)}"
    accounts = [each.account for each in entries if each.account]
    names = {key: f"{stem}-{n}" for n, key in enumerate(dict.fromkeys(each.key for each in entries))}
    _erase_from_documents(programme, [(each.role, each.key, names[each.key]) for each in entries])
    messages = Message.objects.filter(phase__programme=programme)
    messages.filter(Q(person__in=entries) | Q(to__in=[account.email for account in accounts])).delete()
    programme.events.filter(about__in=entries).delete()
    _erase_from_texts(programme, entries)
    programme.uploads.all().delete()
    programme.mappings = {table: {"columns": known["columns"]} for table, known in programme.mappings.items()}
    programme.save(update_fields=["mappings"])
    for each in entries:
        _blank(each, names[each.key], by)
    _delete_unused(account.pk for account in accounts)
    record(programme, by, f"Erased a person ({noun(person.role)}).")


def _require_no_run(programme: Programme) -> None:
    if Run.objects.filter(phase__programme=programme, state__in=Run.ACTIVE).exists():
        raise Refusal("A run is under way. Wait for it, or cancel it, first.")


def _erase_from_documents(programme: Programme, changes: list[tuple[str, str, str]]) -> None:
    for model in (Run, Allocation):
        for source in model.objects.filter(phase__programme=programme).select_related("phase").iterator():
            market, before = json.loads(source.market), source.market
            for role, old, new in changes:
                if role == Role.ADVISOR and source.phase.kind == PhaseKind.COADVISORS:
                    continue
                change = documents.Renaming(market_side(source.phase, role), old, new)
                documents.rename_in_market(market, source.result, change)
                if source.result:
                    documents.rename_in_result(source.result, market, change)
                    documents.rename_in_outcome(source.outcome, documents.Renaming(f"{role}s", old, new))
                if isinstance(source, Run):
                    source.market_notes, source.error = change.unmentioned(source.market_notes), ""
                    source.options = {
                        name: change.of("students", value) if isinstance(value, dict) else value
                        for name, value in source.options.items()
                    }
                    for numbers in filter(lambda value: isinstance(value, dict), source.options.values()):
                        numbers.pop(new, None)
            source.market = json.dumps(market, ensure_ascii=False)
            if isinstance(source, Run) and source.market != before and _NOTE not in source.market_notes:
                source.market_notes.append(_NOTE)
            source.save()


def _erase_from_texts(programme: Programme, entries: list[Participant]) -> None:
    """Wherever else their name, address or id is written out. A short number is left: it names nobody."""
    words = {word for each in entries for word in (each.name, each.email, each.key) if word}
    words = {word for word in words if not (word.isdecimal() and len(word) < 4)}
    if not words:
        return
    pattern = re.compile(rf"(?<!\w)({'|'.join(map(re.escape, sorted(words, key=len, reverse=True)))})(?!\w)")
    Edit.objects.filter(student__in=entries).update(reason="(erased)")
    tables: list[tuple[QuerySet[Any], tuple[str, ...]]] = [
        (programme.events.all(), ("text",)),
        (programme.participants.exclude(status_reason=""), ("status_reason",)),
        (Edit.objects.filter(allocation__phase__programme=programme), ("description", "reason")),
        (Message.objects.filter(phase__programme=programme), ("subject", "body")),
        (Run.objects.filter(phase__programme=programme), ("premise",)),
    ]
    for rows, columns in tables:
        for pk, *texts in rows.values_list("pk", *columns):
            erased = [pattern.sub("[erased]", text) for text in texts]
            if erased != texts:
                rows.filter(pk=pk).update(**dict(zip(columns, erased, strict=True)))


def _blank(person: Participant, key: str, by: Account) -> None:
    """Delete the entry. If a result or a project hangs on it, keep an empty one that takes no part."""
    held = Q(student=person) | Q(partner=person) | Q(coadvisor=person)
    for related in ("documents", "rankings", "answers", "extensions", "endorsements_as_student"):
        getattr(person, related).all().delete()
    for model in ("conflicts", "scores", "grades"):
        for end in ("student", "partner"):
            getattr(person, f"{model}_as_{end}").all().delete()
    Pin.objects.filter(held).delete()
    blank = Participant(pk=person.pk, programme=person.programme, role=person.role, key=key, name=ERASED)
    if person.role == Role.STUDENT:
        blank.status = Participant.Status.WITHDRAWN
        person.offers_as_student.filter(state__in=Offer.HELD).update(state=Offer.State.WITHDRAWN)
    else:
        seats = Offer.objects.filter(held, state__in=Offer.HELD).count()
        blank.capacity, blank.hires, blank.interviews = seats, seats, 0
    blank.save()
    if not (
        Match.objects.filter(held).exists() or Offer.objects.filter(held).exists() or blank.projects.exists()
    ):
        delete_person(blank, by=by)


def why_not_finished(programme: Programme) -> str:
    if programme.phase.is_open:
        return "Its forms are still open. Close them, or publish the result, first."
    if pools.offers(programme).filter(state=Offer.State.OPEN).exists():
        return "Some offers still await an answer."
    return ""


@transaction.atomic
def erase_programme(programme: Programme) -> None:
    programme.lock()
    _require_no_run(programme)
    if reason := why_not_finished(programme):
        raise Refusal(f"{programme} is not finished. {reason}")
    accounts = list(programme.participants.filter(account__isnull=False).values_list("account", flat=True))
    programme.delete()
    _delete_unused(accounts)


def _delete_unused(accounts: Iterable[Any]) -> None:
    Account.objects.filter(pk__in=list(accounts), is_staff=False, roles__isnull=True).delete()

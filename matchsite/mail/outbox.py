"""Turns letters into messages, and queues them with the transaction that caused them."""

import uuid
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby
from urllib.parse import urlsplit

from django.conf import settings
from django.db.models import QuerySet
from django.utils import timezone

from matchsite.accounts.links import sign_in_link
from matchsite.mail.kinds import URGENT, Kind
from matchsite.mail.models import Message
from matchsite.mail.wordings import fill, wordings_of
from matchsite.programmes.models import Participant, Phase
from matchsite.refusal import Refusal
from matchsite.wording import moment
from matchsite.worker import enqueue

RESENDABLE = (Message.State.FAILED, Message.State.UNCERTAIN, Message.State.KEPT)


@dataclass(frozen=True)
class Letter:
    person: Participant
    kind: Kind
    details: str = ""
    deadline: datetime | None = None
    news: str = ""


@dataclass(frozen=True)
class Batch:
    """Messages that are ready to be posted, and can be shown first."""

    messages: list[Message]
    unreachable: list[Participant]
    """Those who are due a letter but have no address."""

    @property
    def samples(self) -> list[tuple[int, Message, str]]:
        """For each kind: how many there are, the first, and its text."""
        ordered = sorted(self.messages, key=lambda message: message.kind)
        groups = [list(group) for _, group in groupby(ordered, key=lambda message: message.kind)]
        return [(len(group), group[0], group[0].text("[their sign-in link]")) for group in groups]

    def post(self) -> None:
        Message.objects.bulk_create(self.messages, 500)
        if any(message.state == Message.State.QUEUED for message in self.messages):
            enqueue("matchsite.mail.tasks.deliver")


def compose(phase: Phase, letters: Iterable[Letter]) -> Batch:
    programme = phase.programme
    wordings = wordings_of(programme)
    extensions = dict(phase.extensions.values_list("person", "until"))
    batch = Batch([], [])
    for letter in letters:
        person = letter.person
        if person.account is None:
            batch.unreachable.append(person)
            continue
        due = letter.deadline and max(letter.deadline, extensions.get(person.pk, letter.deadline))
        values = {
            "name": str(person),
            "programme": programme.name,
            "details": letter.details,
            "deadline": f"The deadline is {moment(due, programme.zone)}." if due else "",
        }
        filled = fill(wordings[letter.kind], values)
        message = _message(phase, person.email, letter.kind, filled.subject, filled.body)
        message.person, message.news = person, letter.news
        batch.messages.append(message)
    return batch


def send(phase: Phase, *letters: Letter) -> None:
    compose(phase, letters).post()


def send_confirmation(phase: Phase, address: str, link: str) -> None:
    filled = fill(wordings_of(phase.programme)[Kind.CONFIRMATION], {"programme": phase.programme.name})
    message = _message(phase, address, Kind.CONFIRMATION, filled.subject, filled.body)
    message.link = link
    Batch([message], []).post()


def _message(phase: Phase, to: str, kind: Kind, subject: str, body: str) -> Message:
    return Message(
        phase=phase,
        to=to,
        kind=kind,
        subject=subject,
        body=body,
        urgent=kind in URGENT,
        message_id=f"<{uuid.uuid4().hex}@{urlsplit(settings.SITE_URL).hostname}>",
        state=Message.State.QUEUED if leaves_the_site(phase) else Message.State.KEPT,
    )


def leaves_the_site(phase: Phase) -> bool:
    return settings.SENDS_MAIL and not phase.programme.is_demo


def readable(message: Message) -> str:
    """The text for staff. Only a message that goes nowhere shows its link, for them to pass on."""
    if message.state != Message.State.KEPT:
        return message.text("[their sign-in link]")
    account = message.person.account if message.person else None
    return message.text(sign_in_link(account, str(message.phase.programme_id)) if account else message.link)


def resend(phase: Phase, messages: QuerySet[Message]) -> int:
    """Queue again what did not, or may not have, left. Each keeps its Message-ID."""
    if not leaves_the_site(phase):
        raise Refusal("This programme has no mail server, so its messages stay here.")
    now = timezone.now()
    queued = _still(messages, *RESENDABLE).update(
        state=Message.State.QUEUED, next_try=now, changed_at=now, attempts=0, error=""
    )
    enqueue("matchsite.mail.tasks.deliver")
    return queued


def _still(messages: QuerySet[Message], *states: str) -> QuerySet[Message]:
    """Having waited for a writer, PostgreSQL tests an UPDATE's own conditions again, but not a join's."""
    return Message.objects.filter(pk__in=messages.values("pk"), state__in=states)


def cancel(messages: QuerySet[Message]) -> int:
    unsent = _still(messages, Message.State.QUEUED, Message.State.KEPT, Message.State.FAILED)
    return unsent.update(state=Message.State.CANCELLED, changed_at=timezone.now())

"""Turns letters into messages, and queues them with the transaction that caused them."""

import uuid
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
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
    """Letters that are ready to be posted. Showing them first costs only one message of each kind."""

    phase: Phase
    letters: list[Letter]
    unreachable: list[Participant]
    """Those who are due a letter but have no address."""

    @property
    def is_kept(self) -> bool:
        return not leaves_the_site(self.phase)

    @property
    def samples(self) -> list[tuple[int, Message, str]]:
        """For each kind: how many there are, the first, and its text."""
        counts = Counter(letter.kind for letter in self.letters)
        firsts = [next(letter for letter in self.letters if letter.kind == kind) for kind in sorted(counts)]
        return [
            (counts[Kind(message.kind)], message, message.text("[their sign-in link]"))
            for message in _written(self.phase, firsts)
        ]

    def post(self) -> None:
        _post(list(_written(self.phase, self.letters)))


def compose(phase: Phase, letters: Iterable[Letter]) -> Batch:
    batch = Batch(phase, [], [])
    for letter in letters:
        if letter.person.account_id is None:
            batch.unreachable.append(letter.person)
        else:
            batch.letters.append(letter)
    return batch


def _written(phase: Phase, letters: list[Letter]) -> Iterator[Message]:
    programme = phase.programme
    wordings = wordings_of(programme)
    extensions = dict(phase.extensions.values_list("person", "until"))
    for letter in letters:
        person = letter.person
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
        yield message


def _post(messages: list[Message]) -> None:
    Message.objects.bulk_create(messages, 500)
    if any(message.state == Message.State.QUEUED for message in messages):
        enqueue("matchsite.mail.tasks.deliver")


def send(phase: Phase, *letters: Letter) -> None:
    compose(phase, letters).post()


def send_link(phase: Phase, address: str, kind: Kind, link: str) -> None:
    """Write to someone who is no participant."""
    filled = fill(wordings_of(phase.programme)[kind], {"programme": phase.programme.name})
    message = _message(phase, address, kind, filled.subject, filled.body)
    message.link = link
    _post([message])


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

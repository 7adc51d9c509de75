"""Hands queued messages to the mail server. A letter cannot be unsent, so none is repeated on a guess."""

import math
import smtplib
import time
from contextlib import suppress
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.db.models import F, QuerySet
from django.utils import timezone

from matchsite.accounts import links
from matchsite.mail.kinds import Kind
from matchsite.mail.models import Message
from matchsite.worker import SWEEP_SECONDS

State = Message.State
_GIVE_UP_AFTER = 300
_FIRST_PAUSE_SECONDS, _LONGEST_PAUSE_SECONDS = SWEEP_SECONDS / 2, 300
_LONGEST_SEND = timedelta(minutes=3)


def due() -> QuerySet[Message]:
    return Message.objects.filter(state=State.QUEUED, next_try__lte=timezone.now()).order_by("-urgent", "pk")


def deliver(seconds: float = math.inf) -> None:
    """Send what is due, sign-in links first, until nothing is left, time is up or the server is gone."""
    if not settings.SENDS_MAIL:
        due().update(state=State.KEPT)
        return
    server, deadline = get_connection(), time.monotonic() + seconds
    try:
        while message := due().select_related("phase__programme", "person__account").first():
            try:
                _make_sure_of(server)
            except OSError as error:
                _postpone(due(), message.attempts, f"The mail server cannot be reached: {error}")
                return
            if due().filter(pk=message.pk).update(state=State.SENDING, changed_at=timezone.now()):
                _send(server, message)
            if time.monotonic() > deadline:
                return
    finally:
        with suppress(OSError):
            server.close()


def _make_sure_of(server: Any) -> None:
    """Find a dead connection before a message is on its way, while its fate is still certain."""
    if live := getattr(server, "connection", None):
        try:
            live.noop()
        except OSError:
            with suppress(OSError):
                server.close()
    server.open()


def _send(server: Any, message: Message) -> None:
    row = Message.objects.filter(pk=message.pk)
    try:
        server.send_messages([_email(message)])
    except smtplib.SMTPRecipientsRefused as refusal:
        _refused(row, message, *next(iter(refusal.recipients.values())))
    except smtplib.SMTPResponseException as refusal:
        _refused(row, message, refusal.smtp_code, refusal.smtp_error)
    except (ValueError, smtplib.SMTPNotSupportedError) as error:
        _settle(row, State.FAILED, f"It cannot be sent: {error}")
    except OSError as error:
        _settle(row, State.UNCERTAIN, f"The connection broke while it was being sent: {error}")
    else:
        _settle(row, State.SENT)


def _email(message: Message) -> EmailMessage:
    account = message.person.account if message.person else None
    link = message.link
    # If staff have changed the person's address since, this mailbox has no claim on the new account.
    if account and account.email == message.to:
        link = links.sign_in_link(account, links.REQUESTED if message.kind == Kind.SIGN_IN else links.LETTER)
    contact = message.phase.programme.contact
    return EmailMessage(
        message.subject,
        message.text(link or settings.SITE_URL),
        to=[message.to],
        reply_to=[contact] if contact else [],
        headers={"Message-ID": message.message_id, "Auto-Submitted": "auto-generated"},
    )


def _refused(row: QuerySet[Message], message: Message, code: int, words: bytes | str) -> None:
    text = words.decode(errors="replace") if isinstance(words, bytes) else words
    said = f"The mail server said: {code} {text}"
    if 400 <= code < 500:
        _postpone(row, message.attempts, said)
    else:
        _settle(row, State.FAILED, said)


def _postpone(messages: QuerySet[Message], attempts: int, error: str) -> None:
    pause = timedelta(seconds=min(_FIRST_PAUSE_SECONDS * 2 ** min(attempts, 10), _LONGEST_PAUSE_SECONDS))
    _settle(messages.filter(attempts__gte=_GIVE_UP_AFTER), State.FAILED, error)
    messages.exclude(state=State.FAILED).update(
        state=State.QUEUED, attempts=F("attempts") + 1, next_try=timezone.now() + pause, error=error
    )


def _settle(messages: QuerySet[Message], state: Message.State, error: str = "") -> None:
    messages.update(state=state, error=error, changed_at=timezone.now())


def mark_abandoned() -> None:
    stuck = Message.objects.filter(state=State.SENDING, changed_at__lt=timezone.now() - _LONGEST_SEND)
    _settle(stuck, State.UNCERTAIN, "The worker stopped while it was being sent.")

"""Templates: staff's own words, with placeholders in braces and no other syntax."""

import re
from collections.abc import Mapping

from django.db import transaction

from matchsite.accounts.models import Account
from matchsite.mail.kinds import DEFAULTS, PLACEHOLDERS, Kind, Wording
from matchsite.mail.models import Message
from matchsite.programmes.history import record
from matchsite.programmes.models import Programme
from matchsite.refusal import Refusal

_PLACEHOLDER = re.compile(r"\{\s*(\w+)\s*\}")


def wordings_of(programme: Programme) -> dict[Kind, Wording]:
    return DEFAULTS | {Kind(own.kind): Wording(own.subject, own.body) for own in programme.templates.all()}


def fill(wording: Wording, values: Mapping[str, str]) -> Wording:
    """Fill in one pass, so that braces in a name stay braces."""

    def value(found: re.Match[str]) -> str:
        # On a line of its own, the link cannot be made part of another address.
        return f"\n{Message.LINK}\n" if found[1] == "link" else values[found[1]].replace(Message.LINK, "")

    subject, body = (
        _PLACEHOLDER.sub(value, text.replace(Message.LINK, "")) for text in (wording.subject, wording.body)
    )
    body = re.sub(r"[ \t]+\n", "\n", body.replace("\r\n", "\n")).replace(
        f"\n\n{Message.LINK}", f"\n{Message.LINK}"
    )
    return Wording(" ".join(subject.split()), re.sub(r"\n{3,}", "\n\n", body).strip())


def check(kind: Kind, wording: Wording) -> None:
    for name in _PLACEHOLDER.findall(f"{wording.subject} {wording.body}"):
        if name not in PLACEHOLDERS:
            known = ", ".join(f"{{{each}}}" for each in PLACEHOLDERS)
            raise Refusal(f"{{{name}}} is not a placeholder. There are {known}.")
    if "link" in _PLACEHOLDER.findall(wording.subject):
        raise Refusal("The link belongs in the text, not in the subject.")
    if kind in (Kind.INVITATION, Kind.REMINDER, Kind.OFFER) and "link" not in _PLACEHOLDER.findall(
        wording.body
    ):
        raise Refusal("This letter asks for an answer, so its text needs {link}.")


@transaction.atomic
def save(programme: Programme, kind: Kind, wording: Wording, *, by: Account) -> None:
    check(kind, wording)
    if wording == DEFAULTS[kind]:
        programme.templates.filter(kind=kind).delete()
    else:
        programme.templates.update_or_create(kind=kind, defaults=vars(wording))
    record(programme, by, f"Changed the template “{kind.label}”.")

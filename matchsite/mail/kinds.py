"""The kinds of letter, and the words that each has until staff change them."""

from dataclasses import dataclass

from django.db import models


class Kind(models.TextChoices):
    INVITATION = "invitation"
    REMINDER = "reminder"
    RECEIPT = "receipt"
    RESULT = "result", "Result, to a student"
    ASSIGNMENT = "assignment", "Assignments"
    OFFER = "offer"
    UNPLACED = "unplaced", "Word to the unplaced"
    REMOVED = "removed", "Word to the removed"
    UPDATE = "update"
    SIGN_IN = "sign-in", "Sign-in link"
    CONFIRMATION = "confirmation", "Confirmation of an address"
    PASSWORD = "password", "Link to a new password"


@dataclass(frozen=True)
class Wording:
    subject: str
    body: str


PLACEHOLDERS = {
    "name": "the reader’s name",
    "programme": "the programme’s name",
    "details": "what concerns this reader: their task, their list or their result",
    "deadline": "a sentence that gives their deadline, if they have one",
    "link": "their personal sign-in link",
}


def _letter(subject: str, *paragraphs: str) -> Wording:
    return Wording(f"{{programme}}: {subject}", "\n\n".join(["Dear {name},", *paragraphs, "{programme}"]))


_PAGE = "Your page:\n{link}"
DEFAULTS = {
    Kind.INVITATION: _letter(
        "your answer is needed", "{details} {deadline}", "This link signs you in:\n{link}"
    ),
    Kind.REMINDER: _letter(
        "a reminder",
        "We have not had your answer yet. {details} {deadline}",
        "This link signs you in:\n{link}",
    ),
    Kind.RECEIPT: _letter("we have your answer", "{details}", _PAGE),
    Kind.RESULT: _letter("your result", "{details}", _PAGE),
    Kind.ASSIGNMENT: _letter("your assignments", "{details}", "{deadline}", _PAGE),
    Kind.OFFER: _letter(
        "an offer for you",
        "We are pleased to offer you a place. {details}",
        "Please accept or decline on your page. {deadline}\n{link}",
    ),
    Kind.UNPLACED: _letter("your result", "{details}", "If that changes, we will write to you again.", _PAGE),
    Kind.REMOVED: _letter(
        "your application",
        "Thank you for applying. We are sorry to say that we cannot take your application further.",
    ),
    Kind.UPDATE: _letter("an update", "{details}", _PAGE),
    Kind.SIGN_IN: _letter(
        "your sign-in link",
        "This link signs you in. It works once, for an hour:\n{link}",
        "If you did not ask for it, there is nothing to do.",
    ),
    # Whoever fills in the open call picks the name, so this letter to an unproved address leaves it out.
    Kind.CONFIRMATION: Wording(
        "{programme}: confirm your address",
        "Follow this link within two days to confirm your address and start your application:\n{link}\n\n"
        "If you did not apply to {programme}, there is nothing to do.",
    ),
    Kind.PASSWORD: Wording(
        "Matchsite: a new password",
        "Follow this link within three days to choose a new password:\n{link}\n\n"
        "If you did not ask for it, there is nothing to do, and your password stays as it is.",
    ),
}
URGENT = (Kind.SIGN_IN, Kind.CONFIRMATION, Kind.PASSWORD)
EDITABLE = [kind for kind in Kind if kind not in URGENT]

"""How people get in: the open call, and links on request. No answer reveals who is known."""

from datetime import timedelta

from django.conf import settings
from django.core import signing
from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from matchsite.accounts import staff
from matchsite.accounts.models import Account, normal_email
from matchsite.mail import outbox
from matchsite.mail.kinds import Kind
from matchsite.mail.models import Message
from matchsite.programmes.deadlines import is_collecting
from matchsite.programmes.history import record
from matchsite.programmes.models import Participant, Programme
from matchsite.programmes.people import free_key
from matchsite.refusal import Refusal
from matchsite.tables.dataset import Role

_CONFIRM_WITHIN = timedelta(days=2)
_LINKS_PER_WINDOW, _WINDOW = 3, timedelta(minutes=15)


def call_is_open(programme: Programme) -> bool:
    phase = programme.phase
    return programme.call_open and phase.position == 1 and is_collecting(phase)


def _has_had_enough(address: str) -> bool:
    recent = Message.objects.filter(to=address, urgent=True, created_at__gt=timezone.now() - _WINDOW)
    return recent.count() >= _LINKS_PER_WINDOW


@transaction.atomic
def request_link(address: str) -> None:
    address = normal_email(address)
    if _has_had_enough(address):
        return
    roles = Participant.objects.filter(account__email=address).select_related("account", "programme")
    people = list({person.programme_id: person for person in roles}.values())
    # A mailed link opens every programme. One that waits in an outbox opens only its own.
    mailable = [person for person in people if outbox.leaves_the_site(person.programme.phase)]
    for person in mailable[-1:] or people:
        outbox.send(person.programme.phase, outbox.Letter(person, Kind.SIGN_IN))


@transaction.atomic
def request_password_link(address: str) -> None:
    """Only ever by mail: in an outbox, the link would open the account to its colleagues."""
    address = normal_email(address)
    account = staff.real_staff().filter(email=address).first()
    programme = account and account.programmes.filter(is_demo=False).last()
    if account and programme and outbox.leaves_the_site(programme.phase) and not _has_had_enough(address):
        outbox.send_link(programme.phase, address, Kind.PASSWORD, staff.password_link(account))


@transaction.atomic
def register(programme: Programme, name: str, address: str) -> None:
    """Send the link that confirms an address. Nobody is added until it is followed."""
    if not call_is_open(programme):
        raise Refusal("This call is closed.")
    address = normal_email(address)
    if _has_had_enough(address):
        return
    if known := programme.participants.filter(role=Role.STUDENT, account__email=address).first():
        outbox.send(programme.phase, outbox.Letter(known, Kind.SIGN_IN))
        return
    token = signing.dumps([name, address], salt=f"call {programme.pk}", compress=True)
    link = settings.SITE_URL + reverse("confirm-address", args=[programme.slug, token])
    outbox.send_link(programme.phase, address, Kind.CONFIRMATION, link)


def applicant_in(programme: Programme, token: str) -> tuple[str, str] | None:
    """The name and address in a confirmation link that has neither expired nor been used."""
    try:
        name, address = signing.loads(token, salt=f"call {programme.pk}", max_age=_CONFIRM_WITHIN)
    except signing.BadSignature:
        return None
    used = programme.participants.filter(role=Role.STUDENT, account__email=address).exists()
    return None if used else (name, address)


@transaction.atomic
def confirm(programme: Programme, token: str) -> Account:
    programme.lock()
    applicant = applicant_in(programme, token)
    if applicant is None:
        raise Refusal("This link has been used already. Sign in to go on.")
    if not call_is_open(programme):
        raise Refusal("This call has closed.")
    name, address = applicant
    account = Account.objects.for_email(address)
    key = free_key(programme, Role.STUDENT)
    student = programme.participants.create(role=Role.STUDENT, key=key, name=name, account=account)
    record(programme, account, f"{student} registered.", student)
    return account

import re
import socket

import pytest
from django.test import Client

from matchsite.mail import delivery, outbox
from matchsite.mail.kinds import Kind
from matchsite.mail.models import Message
from tests import factories
from tests.factories import in_days, letters, person
from tests.mailbox import Mailbox

TEMPLATE = "/programmes/round/outbox/templates/invitation/"


@pytest.fixture
def reserved(settings):
    """The mail server's port, which is ours and on which nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        settings.SENDS_MAIL, settings.EMAIL_BACKEND = True, "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = held.getsockname()
        yield held


@pytest.fixture
def mailbox(reserved):
    port = reserved.getsockname()[1]
    reserved.close()
    with Mailbox(port) as running:
        yield running


@pytest.fixture
def programme(coordinator):
    made = factories.open_programme(coordinator, contact="help@example.org")
    made.phase.answers.all().delete()
    return made


def write_to(programme, *keys):
    outbox.send(programme.phase, *(outbox.Letter(person(programme, key), Kind.INVITATION) for key in keys))


def prompt(staff, kind):
    url = f"/programmes/round/outbox/{kind}s/"
    shown = staff.get(url).context["shown"]
    for _ in range(2):
        staff.post(url, {"shown": shown})
    return sorted(Message.objects.filter(kind=kind).values_list("person__key", flat=True))


def test_everyone_is_invited_once_and_only_the_silent_are_reminded(staff, programme):
    assert prompt(staff, "invitation") == prompt(staff, "invitation") == ["a1", "a2", "s1", "s2", "s3"]
    programme.phase.answers.create(person=person(programme, "s1"))
    assert prompt(staff, "reminder") == ["a1", "a2", "s2", "s3"]


@pytest.mark.parametrize(
    ("subject", "body", "cause"),
    [
        ("Hello", "{nmae} {link}", "is not a placeholder"),
        ("{link}", "{link}", "belongs in the text"),
        ("Hello", "Hello", "needs {link}"),
    ],
)
def test_a_faulty_template_is_refused_with_its_cause(staff, programme, subject, body, cause):
    assert cause in staff.post(TEMPLATE, {"subject": subject, "body": body}).text
    assert not programme.templates.exists()


def test_a_preview_saves_nothing_and_a_reset_restores_the_default(staff, programme):
    typed = {"subject": "Join {programme}", "body": "{link}"}
    assert "Join Round" in staff.post(TEMPLATE, typed | {"preview": ""}).text
    assert not programme.templates.exists()
    staff.post(TEMPLATE, typed)
    assert programme.templates.exists()
    staff.post(TEMPLATE, {"reset": ""})
    assert not programme.templates.exists()


def test_a_name_stays_text_in_headers_bodies_and_pages(mailbox, staff, programme):
    name = "Zoë <b>{link}\r\nBcc: other@example.org"
    programme.participants.filter(key="s1").update(name=name + Message.LINK)
    staff.post(TEMPLATE, {"subject": "For {name}", "body": "{name} {name.email} {% now 'Y' %} {link}"})
    write_to(programme, "s1")
    delivery.deliver()
    (letter,) = mailbox.letters
    assert (mailbox.recipients, letter["Bcc"]) == (["s1@example.org"], None)
    assert letter["Subject"] == "For Zoë <b>{link} Bcc: other@example.org"
    assert f"{name} {{name.email}} {{% now 'Y' %}}" in letter.get_content()
    assert letter.get_content().count("/sign-in/") == 1
    assert "<b>{link}" not in staff.get(f"/programmes/round/outbox/{Message.objects.get().pk}/").text


def test_a_letter_is_delivered_once_with_a_link_that_staff_cannot_read(mailbox, staff, programme):
    write_to(programme, "s1")
    delivery.deliver()
    delivery.deliver()
    (letter,) = mailbox.letters
    assert (letter["Reply-To"], Message.objects.get().state) == ("help@example.org", "sent")
    assert "/sign-in/" not in outbox.readable(Message.objects.get())
    link = re.search(r"http\S+", letter.get_content())[0]
    assert Client().post(link, follow=True).context["me"].key == "s1"


def test_a_refusal_fails_or_postpones_one_letter_and_staff_can_send_it_again(mailbox, staff, programme):
    mailbox.refusals = {"s1@example.org": "550 No such user", "s2@example.org": "451 Try later"}
    write_to(programme, "s1", "s2", "s3")
    delivery.deliver()
    assert [letters(key).get().state for key in ("s1", "s2", "s3")] == ["failed", "queued", "sent"]
    assert "550 No such user" in letters("s1").get().error
    mailbox.refusals = {}
    staff.post("/programmes/round/outbox/?state=failed")
    letters("s2").update(next_try=in_days(-1))
    delivery.deliver()
    assert mailbox.recipients == [f"s{n}@example.org" for n in (3, 1, 2)]


def test_letters_wait_while_the_server_is_down(reserved, programme):
    write_to(programme, "s1", "s2")
    delivery.deliver()
    assert list(Message.objects.values_list("state", "attempts")) == [("queued", 1)] * 2
    assert "cannot be reached" in letters("s1").get().error


def test_with_no_server_messages_stay_readable(staff, programme, mailoutbox):
    write_to(programme, "s1")
    delivery.deliver()
    message = Message.objects.get()
    assert (message.state, mailoutbox) == ("kept", [])
    assert "Dear s1" in staff.get(f"/programmes/round/outbox/{message.pk}/").text

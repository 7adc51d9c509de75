import csv
from datetime import timedelta

from django.test import Client
from django.utils import timezone

from matchsite.accounts import links
from matchsite.accounts.models import Account
from matchsite.allocations import advancing, drafts, publishing
from matchsite.mail.models import Message
from matchsite.programmes import importing
from matchsite.programmes.founding import create_programme
from matchsite.runs import execution, lifecycle
from matchsite.runs.models import Run
from matchsite.tables.markets import from_market

PASSWORD = "a long enough phrase"

TWO_SIDED = {
    "kind": "two-sided",
    "students": {
        "s1": {"ranking": ["a1", "a2"]},
        "s2": {"ranking": ["a2", "a1"]},
        "s3": {"ranking": ["a1"]},
    },
    "advisors": {"a1": {"ranking": ["s2", "s1", "s3"]}, "a2": {"ranking": ["s1", "s2"]}},
}
PROJECTS = {
    "kind": "projects",
    "students": {"s1": {"ranking": ["p1", "p3"]}, "s2": {"ranking": ["p2"]}, "s3": {"ranking": []}},
    "projects": {"p1": {"lecturer": "l1"}, "p2": {"lecturer": "l1", "capacity": 2}, "p3": {"lecturer": "l2"}},
    "lecturers": {"l1": {"capacity": 1, "ranking": ["s2", "s1"]}, "l2": {}},
}
# Hiring offers a1 to s1 and a2 to s2. Both would take s3 next; nobody would take s4.
SELECTION = {
    "kind": "selection",
    "students": {
        key: {"fields": ["vision"], "ranking": ranking}
        for key, ranking in {"s1": ["a1", "a2"], "s2": ["a2", "a1"], "s3": ["a1", "a2"], "s4": ["a1"]}.items()
    },
    "advisors": {
        "a1": {
            "fields": ["vision"],
            "interviews": 5,
            "hires": 1,
            "scores": {"s1": 1, "s2": 2, "s3": 3, "s4": 5},
        },
        "a2": {"fields": ["vision"], "interviews": 5, "hires": 1, "scores": {"s1": 2, "s2": 1, "s3": 3}},
    },
    "rules": {"evaluators_per_student": 1, "min_evaluators": 1},
}


def coordinator(email="office@example.org"):
    account = Account(email=email, name="The office", is_staff=True)
    account.set_password(PASSWORD)
    account.save()
    return account


def staff_client(account):
    client = Client()
    response = client.post("/staff/sign-in/", {"username": account.email, "password": PASSWORD})
    assert response.status_code == 302
    return client


def programme(owner, market=TWO_SIDED, name="Round", **settings):
    made = create_programme(name, market["kind"], owner, **settings)
    importing.apply(made, from_market(market))
    return made


def finished_run(of, method=None, seed=0):
    run = lifecycle.create(of, method, seed)
    execution.execute(run.pk)
    run = Run.objects.get(pk=run.pk)
    assert run.state == Run.State.DONE, run.error
    return run


def person(of, key, role=None):
    return of.participants.get(key=key, **({"role": role} if role else {}))


def in_days(days):
    return timezone.now() + timedelta(days=days)


def open_programme(owner, market=TWO_SIDED, name="Round", **settings):
    """A programme whose forms are open, and in which everyone has an address."""
    made = programme(owner, market, name, **settings)
    for each in made.participants.exclude(role="project"):
        each.account = Account.objects.for_email(f"{each.key}@example.org")
        each.save()
    made.phases.update(is_open=True)
    made.phase.refresh_from_db()
    return made


def advance(of, kind):
    """Start the next phase. A selection's scores are carried over from the last."""
    return advancing.start_next(of, kind, None, after=of.phase.position, by=None)


def selection_at(owner, kind, market=SELECTION):
    made = open_programme(owner, market)
    advance(made, kind)
    return made


def draft(of):
    return drafts.make_draft(finished_run(of), by=None)


def published(of):
    allocation = draft(of)
    reply_by = in_days(7) if publishing.needs_reply_date(allocation.phase) else None
    publishing.publish(allocation, by=None, reply_by=reply_by)
    return allocation


def pairs(allocation):
    return sorted(allocation.matches.values_list("student__key", "partner__key"))


def client_of(participant):
    """A client that has followed this person's mailed link."""
    client = Client()
    account = Account.objects.get(pk=participant.account_id)
    assert client.post(links.sign_in_link(account, links.LETTER)).status_code == 302
    return client


def letters(key, **filters):
    return Message.objects.filter(person__key=key, **filters)


def csv_rows(response):
    return list(csv.DictReader(response.content.decode("utf-8-sig").splitlines()))

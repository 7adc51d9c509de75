from django.test import Client

from matchsite.accounts.models import Account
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

"""One real site for all these tests. They set the scene in its database, and then act over HTTP."""

import uuid

import pytest
from django.db import connection

from matchsite.mail.models import Message
from matchsite.runs.models import Run
from tests import factories
from tests.faults.stage import Browser, UnreliableMailbox, database_of, settings_for
from tests.live import Site, eventually


@pytest.fixture(scope="package")
def post():
    with UnreliableMailbox() as running:
        yield running


@pytest.fixture(scope="package")
def shared_site(tmp_path_factory, post):
    with Site(tmp_path_factory.mktemp("faults") / "home", **settings_for(post)) as running:
        yield running


@pytest.fixture
def site(shared_site, django_db_blocker, settings):
    settings.SENDS_MAIL = True
    eventually(lambda: shared_site.status("/healthz") == 200)
    with django_db_blocker.unblock(), database_of(shared_site, connection):
        yield shared_site
        Run.objects.filter(state__in=Run.ACTIVE).update(state="cancelled")
        Message.objects.filter(state="queued").update(state="cancelled")


@pytest.fixture
def owner(site):
    return factories.coordinator(f"{uuid.uuid4().hex}@example.org")


@pytest.fixture
def office(site, owner):
    return Browser(site, factories.staff_client(owner))

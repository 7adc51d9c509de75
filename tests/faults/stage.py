"""What the fault tests act with."""

import asyncio
import http.client
import os
import random
import signal
import threading
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from typing import NamedTuple
from urllib.parse import urlencode, urlsplit

from django.conf import settings
from django.db import connections

from matchsite.runs.models import Run
from tests import factories, services
from tests.live import eventually
from tests.mailbox import Mailbox

SWEEP_SECONDS = 1


def settings_for(mailbox):
    return {
        "SECRET_KEY": settings.SECRET_KEY,
        "EMAIL_URL": mailbox.url,
        "MATCHSITE_SWEEP_SECONDS": str(SWEEP_SECONDS),
    }


@contextmanager
def database_of(site, connection):
    """Point this process's models at the site's database."""
    url, before = services.database_of(str(site.home)), connection.settings_dict["NAME"]
    connection.close()
    connection.settings_dict["NAME"] = urlsplit(url).path[1:] if url else site.home / "matchsite.sqlite3"
    try:
        yield
    finally:
        connection.close()
        connection.settings_dict["NAME"] = before


class Answer(NamedTuple):
    status: int
    text: str
    location: str | None


class Browser:
    """Speaks HTTP to a live site, in the session of a signed-in test client."""

    def __init__(self, site, client=None):
        self.site, token = site, uuid.uuid4().hex
        cookies = {name: each.value for name, each in client.cookies.items()} if client else {}
        cookies[settings.CSRF_COOKIE_NAME] = token
        self.headers = {
            "Cookie": "; ".join(f"{name}={value}" for name, value in cookies.items()),
            "X-CSRFToken": token,
            "Content-Type": "application/x-www-form-urlencoded",
        }

    def get(self, path):
        return self._ask("GET", path, None)

    def post(self, path, **fields):
        return self._ask("POST", path, urlencode(fields))

    def _ask(self, method, path, body):
        with closing(http.client.HTTPConnection(urlsplit(self.site.url).netloc, timeout=30)) as connection:
            connection.request(method, path, body, self.headers)
            response = connection.getresponse()
            return Answer(response.status, response.read().decode(), response.getheader("Location"))

    def start_run(self, programme, method="student-optimal", **fields):
        answer = self.post(f"/programmes/{programme.slug}/runs/new/", method=method, **{"seed": 0} | fields)
        assert answer.status == 302, answer.text
        return Run.objects.get(pk=answer.location.split("/")[-2])


class UnreliableMailbox(Mailbox):
    """Once it holds `hangs_at` letters, it keeps the last but never says so."""

    hangs_at = None

    async def handle_DATA(self, server, session, envelope):
        reply = await super().handle_DATA(server, session, envelope)
        if self.hangs_at is not None and len(self.letters) >= self.hangs_at:
            await asyncio.Event().wait()
        return reply


def new_programme(owner, market=factories.TWO_SIDED):
    return factories.open_programme(owner, market, f"Round {uuid.uuid4().hex[:8]}")


def market_of(students, advisors, seed=0):
    """Short lists with many ties. At 1,000 a side, the search for the largest matching lasts."""
    draw = random.Random(seed)
    places = [f"a{number}" for number in range(advisors)]
    lists = {f"s{number}": draw.sample(places, 6) for number in range(students)}
    fans = {place: [key for key in lists if place in lists[key]] for place in places}

    def ranked(keys):
        tiers = []
        for key in draw.sample(keys, len(keys)):
            if tiers and draw.random() < 0.6:
                tiers[-1].append(key)
            else:
                tiers.append([key])
        return {"ranking": tiers}

    return {
        "kind": "two-sided",
        "students": {key: ranked(keys) for key, keys in lists.items()},
        "advisors": {key: ranked(keys) for key, keys in fans.items()},
    }


def reaches(run, state, seconds=60, **columns):
    return eventually(Run.objects.filter(pk=run.pk, state=state, **columns).first, seconds)


def kill(pids, how=signal.SIGKILL):
    assert pids
    for pid in pids:
        with suppress(ProcessLookupError):
            os.kill(pid, how)


def at_once(*acts):
    start = threading.Barrier(len(acts))

    def when_all_are_ready(act):
        start.wait()
        try:
            return act()
        finally:
            connections.close_all()

    with ThreadPoolExecutor(len(acts)) as pool:
        return list(pool.map(when_all_are_ready, acts))

"""A web server and two workers, each in its own data folder, around a broker that the tests control."""

import re
import shutil
import signal
import subprocess
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace

import pytest
from django.db import connection

from matchsite.intake import tiers
from matchsite.programmes.models import Ranking
from matchsite.runs.models import Run
from matchsite.serving.children import broker_program
from tests import factories, services
from tests.conftest import missing
from tests.factories import client_of, person
from tests.faults.stage import Browser, database_of, market_of, new_programme, reaches, settings_for
from tests.live import Site, command, eventually
from tests.mailbox import free_port


class Broker:
    """Redis itself when the tests are on Redis, and otherwise the embedded server."""

    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def start(self):
        program = (
            (shutil.which("redis-server") or missing("redis-server")) if services.REDIS else broker_program()
        )
        options = ["--bind", "127.0.0.1", "--port", str(self.port), "--save", "", "--dir", self.folder]
        self.process = subprocess.Popen([program, *options], stdout=subprocess.DEVNULL)

    def stop(self):
        self.process.kill()
        self.process.wait()

    @contextmanager
    def dead(self):
        self.stop()
        try:
            yield
        finally:
            self.start()

    @contextmanager
    def frozen(self):
        self.process.send_signal(signal.SIGSTOP)
        try:
            yield
        finally:
            self.process.send_signal(signal.SIGCONT)


@pytest.fixture(scope="module")
def parts(tmp_path_factory, post):
    folder = tmp_path_factory.mktemp("parts")
    broker = Broker(folder)
    database = services.database_of(str(folder / "web")) or f"sqlite:///{folder}/web/matchsite.sqlite3"
    shared = settings_for(post) | {"DATABASE_URL": database, "REDIS_URL": broker.url}
    with ExitStack() as stack:
        broker.start()
        stack.callback(broker.stop)
        web = stack.enter_context(Site(folder / "web", program=("web", "--bind", "127.0.0.1:0"), **shared))
        shared |= {"SITE_URL": web.url, "program": ("worker", "--processes", "1")}
        workers = [
            stack.enter_context(Site(folder / name, *arguments, **shared))
            for name, arguments in (("first", ["--scheduler"]), ("second", ["--queue", "runs"]))
        ]
        eventually(lambda: [each.output.count(" ready.") for each in workers] == [2, 1])
        yield SimpleNamespace(broker=broker, web=web, workers=workers)


@pytest.fixture
def site(parts, django_db_blocker):
    with django_db_blocker.unblock(), database_of(parts.web, connection):
        yield parts.web


def test_two_workers_share_a_comparison(parts, owner, office):
    programme = factories.programme(owner, market_of(150, 150))
    assert office.post(f"/programmes/{programme.slug}/comparisons/new/", seed=0).status == 302
    runs = programme.phase.comparisons.get().runs
    eventually(lambda: not runs.filter(state__in=Run.ACTIVE).exists(), 120)
    assert set(runs.values_list("state", "attempts")) == {("done", 1)}
    first, second = (re.findall(r"Run (\d+): attempt 1 begins", each.output) for each in parts.workers)
    assert first
    assert second
    assert sorted(map(int, first + second)) == sorted(runs.values_list("pk", flat=True))


@pytest.mark.parametrize("outage", [Broker.frozen, Broker.dead])
def test_saving_works_without_the_broker_and_work_goes_on_when_it_returns(
    parts, site, owner, office, post, outage
):
    programme = new_programme(owner)
    student, choice = person(programme, "s1"), [[person(programme, "a2").pk]]
    browser, url = Browser(site, client_of(student)), f"/my/{student.pk}/ranking/advisors/"
    stamp = re.search(r'name="stamp" value="([\d.]+)"', browser.get(url).text)[1]
    eventually(lambda: site.status("/healthz") == 200)
    with outage(parts.broker):
        assert browser.post(url, ranking=tiers.written(choice), stamp=stamp, do="submit").status == 302
        assert Ranking.objects.get(owner=student).tiers == choice
        run = office.start_run(programme)
        assert office.get(run.get_absolute_url()).status == 200
        assert site.status("/healthz") == 503
        assert (Run.objects.get(pk=run.pk).state, student.messages.get().state) == ("queued", "queued")
    reaches(run, "done", attempts=1)
    assert site.url in post.next(student.email, f"{programme.name}: we have your answer")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(["worker"], "Set REDIS_URL"), (["web", "--bind", "8000"], "not a host and a port")],
)
def test_a_part_that_cannot_start_says_why(parts, arguments, cause):
    answer = command(parts.web.home, *arguments)
    assert answer.returncode == 2
    assert cause in answer.stderr

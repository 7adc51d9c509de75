"""Things go wrong under `matchsite serve`. One file, so that parallel test runs share one site."""

import http.client
import itertools
import re
import signal
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from functools import partial
from pathlib import Path

import pytest
from django.utils import timezone

from matchsite import home, worker
from matchsite.allocations import offers, publishing
from matchsite.allocations.models import Allocation
from matchsite.intake import tiers
from matchsite.mail import outbox
from matchsite.mail.kinds import Kind
from matchsite.mail.models import Message
from matchsite.programmes.models import Offer, Ranking
from matchsite.runs import lifecycle
from matchsite.runs.models import Run
from tests import factories
from tests.factories import client_of, person
from tests.faults.stage import Browser, at_once, kill, market_of, new_programme, reaches
from tests.live import eventually, is_alive

LONG = {"method": "largest", "time_limit": 600}


@pytest.fixture
def hard(owner):
    return factories.programme(owner, market_of(1000, 1000), owner.email[:20])


def test_a_run_whose_worker_is_killed_is_retried(site, office, hard):
    run = reaches(office.start_run(hard, **LONG), "running")
    kill(site.processes("--queues=runs"))
    reaches(run, "running", attempts=2)
    assert "The runs worker ended with status -9; starting it again." in site.output
    office.post(f"{run.get_absolute_url()}stop/")
    assert reaches(run, "done").stable


def test_the_usual_pace_notices_a_dead_worker_within_a_minute():
    assert lifecycle.SILENCE + timedelta(seconds=worker.SWEEP_SECONDS) < timedelta(minutes=1)


def test_a_run_that_keeps_killing_its_worker_fails_and_has_a_retry_button(site, office, hard):
    run = office.start_run(hard, **LONG)
    for attempt in (1, 2, 3):
        reaches(run, "running", attempts=attempt)
        kill(site.processes("--queues=runs")[1:])
    reaches(run, "failed", attempts=3)
    page, retry = office.get(run.get_absolute_url()).text, f"{run.get_absolute_url()}retry/"
    assert "The worker stopped 3 times" in page
    assert f'action="{retry}"' in page
    at_once(*[partial(office.post, retry)] * 2)
    reaches(run, "running", attempts=1)


def test_a_task_delivered_twice_has_one_effect(site, owner, post):
    programme = new_programme(owner)
    run, first = lifecycle.create(programme), len(post.letters)
    outbox.send(programme.phase, outbox.Letter(person(programme, "s1"), Kind.UPDATE, "Once."))
    url = site.env["REDIS_URL"] or home.Serving.read(site.home).broker_url
    with worker.app.connection_for_write(url) as broker:
        for task, args in [(lifecycle.EXECUTE, [run.pk]), ("matchsite.mail.tasks.deliver", [])] * 4:
            worker.app.send_task(task, args, connection=broker)
        done = reaches(run, "done")
        eventually(lambda: not any(broker.default_channel.client.llen(queue) for queue in worker.QUEUES))
    sent = eventually(programme.phase.messages.filter(state="sent").first)
    assert reaches(run, "done", attempts=1).finished_at == done.finished_at
    assert [letter["Message-ID"] for letter in post.letters[first:]].count(sent.message_id) == 1


def test_long_solves_do_not_hold_up_sign_in_mail(site, owner, office, hard, post):
    address = person(new_programme(owner), "s3").email
    runs = [reaches(office.start_run(hard, seed=seed, **LONG), "running") for seed in (1, 2)]
    assert Browser(site).post("/sign-in/", email=address).status in (200, 302)
    assert post.link(address, "your sign-in link").startswith(site.url)
    assert Run.objects.filter(pk__in=[run.pk for run in runs], state="running").count() == 2
    kill(site.processes("--queues=runs")[1:])


def test_a_batch_outlives_the_mail_server_and_no_letter_is_repeated(site, owner, office, post):
    programme = new_programme(owner, market_of(30, 6))
    messages, first = programme.phase.messages, len(post.letters)

    def arrived():
        ours = set(messages.values_list("message_id", flat=True))
        return Counter(each["Message-ID"] for each in post.letters[first:] if each["Message-ID"] in ours)

    post.hangs_at = first + 15
    readers = programme.participants.filter(role="student")
    outbox.send(programme.phase, *(outbox.Letter(each, Kind.UPDATE, "News.") for each in readers))
    eventually(lambda: len(post.letters) >= post.hangs_at)
    with post.stopped():
        post.hangs_at = None
        eventually(messages.filter(state="queued", error__contains="cannot be reached").exists)
    eventually(lambda: not messages.filter(state__in=("queued", "sending")).exists())

    # Each of the two mail processes may have had one letter on its way.
    uncertain = list(messages.filter(state="uncertain"))
    assert len(uncertain) in (1, 2)
    assert set(arrived().values()) == {1}
    sent = set(messages.filter(state="sent").values_list("message_id", flat=True))
    assert len(sent) == 30 - len(uncertain)
    assert sent < set(arrived())
    doubtful = next(each for each in uncertain if each.message_id in arrived())
    page = f"/programmes/{programme.slug}/outbox/"
    assert doubtful.to in office.get(f"{page}?state=uncertain").text
    office.post(f"{page}{doubtful.pk}/")
    eventually(lambda: arrived()[doubtful.message_id] == 2)


def test_a_letter_whose_worker_is_killed_is_uncertain_and_stalled_mail_stalls_no_run(site, owner, post):
    programme = new_programme(owner)
    messages, post.hangs_at = programme.phase.messages, 0
    letters = [outbox.Letter(person(programme, key), Kind.UPDATE, "News.") for key in ("s1", "s2")]
    outbox.send(programme.phase, *letters)
    ours = set(messages.values_list("message_id", flat=True))
    eventually(lambda: ours <= {letter["Message-ID"] for letter in post.letters})
    post.hangs_at = None
    # Both mail processes now wait. This run's task never reached the broker, so only a sweep can start it.
    reaches(lifecycle.create(programme), "done", 20)
    assert messages.filter(state="sending").count() == 2
    kill(site.processes("--queues=mail")[1:])
    messages.update(changed_at=timezone.now() - timedelta(minutes=5))
    eventually(lambda: messages.filter(state="uncertain").count() == 2)
    assert sum(letter["Message-ID"] in ours for letter in post.letters) == 2


def test_every_acknowledged_ranking_outlives_the_web_server(site, owner):
    programme = new_programme(owner, market_of(6, 6))
    students = list(programme.participants.filter(role="student"))
    advisors = list(programme.participants.filter(role="advisor").values_list("pk", flat=True))
    orders = [[[pk] for pk in order] for order in itertools.permutations(advisors)]
    rankings = Ranking.objects.filter(phase=programme.phase)
    acknowledged, killed = Counter(), threading.Event()

    def keep_saving(student, browser, version):
        """The last version that was acknowledged. Version n holds the nth order."""
        while not killed.is_set():
            wanted, stamp = tiers.written(orders[version + 1]), f"{programme.phase.pk}.{version}"
            try:
                answer = browser.post(
                    f"/my/{student.pk}/ranking/advisors/", ranking=wanted, stamp=stamp, do="submit"
                )
            except (OSError, http.client.HTTPException):
                break
            assert answer.status == 302, answer.text
            version += 1
            acknowledged[student] += 1
        return version

    savers = [(each, Browser(site, client_of(each)), rankings.get(owner=each).version) for each in students]
    servers = site.processes("gunicorn")
    with ThreadPoolExecutor(len(savers)) as pool:
        saving = [pool.submit(keep_saving, *saver) for saver in savers]
        try:
            eventually(lambda: all(acknowledged[each] >= 2 for each in students))
            kill(servers)
        finally:
            killed.set()
    for (student, browser, first), saved in zip(savers, saving, strict=True):
        assert browser.get(f"/my/{student.pk}/ranking/advisors/").status == 200
        stored = rankings.get(owner=student)
        assert stored.version - saved.result() in (0, 1)
        assert stored.tiers == orders[stored.version]
        assert student.messages.filter(kind="receipt").count() == stored.version - first


@pytest.fixture
def draft(owner):
    return factories.draft(new_programme(owner))


@pytest.fixture
def colleague(site, owner, draft):
    account = factories.coordinator(f"second-{owner.email}")
    draft.phase.programme.coordinators.add(account)
    return Browser(site, factories.staff_client(account))


@pytest.mark.parametrize(("key", "change"), [("s1", "move"), ("s3", "add")])
def test_of_two_edits_to_one_student_one_stands(office, colleague, draft, key, change):
    student = person(draft.phase.programme, key)
    match = draft.matches.filter(student=student).first()
    url = f"{draft.get_absolute_url()}students/{student.pk}/"
    fields = {"change": f"{change}:{match.pk if match else 0}", "reason": "Asked for"}
    wishes = [(office, "a2"), (colleague, "a1")] * 3
    answers = at_once(*(partial(who.post, url, advisor=to, **fields) for who, to in wishes))
    assert sorted(answer.status for answer in answers) == [200] * 5 + [302]
    winner = next(to for (_, to), answer in zip(wishes, answers, strict=True) if answer.status == 302)
    assert [to for who, to in factories.pairs(draft) if who == key] == [winner]
    assert draft.edits.count() == 1


def publish_with(browser, draft):
    url = f"{draft.get_absolute_url()}publish/"
    return partial(
        browser.post, url, shown=re.search(r'name="shown" value="(\w+)"', browser.get(url).text)[1]
    )


def test_two_coordinators_who_double_click_publish_write_to_everyone_once(office, colleague, draft):
    answers = at_once(*[publish_with(office, draft), publish_with(colleague, draft)] * 2)
    assert {answer.status for answer in answers} <= {200, 302}
    assert Allocation.objects.get(pk=draft.pk).is_published
    readers = sorted(draft.phase.messages.values_list("person__key", flat=True))
    assert readers == ["a1", "a2", "s1", "s2", "s3"]


def test_an_edit_and_a_publication_at_once_never_both_succeed(office, colleague, draft):
    match = draft.matches.get(student__key="s1")
    url = f"{draft.get_absolute_url()}students/{match.student_id}/"
    edit = partial(colleague.post, url, change=f"remove:{match.pk}", reason="Asked for")
    answers = at_once(publish_with(office, draft), edit)
    assert sorted(answer.status for answer in answers) == [200, 302]
    published = Allocation.objects.get(pk=draft.pk).is_published
    assert draft.matches.filter(pk=match.pk).exists() == published == draft.phase.messages.exists()


def test_a_double_click_starts_one_run(owner):
    programme = new_programme(owner)
    first, second = at_once(*[partial(lifecycle.start_once, programme, by=owner)] * 2)
    assert [first] == [second] == list(programme.phase.runs.all())
    assert lifecycle.start_once(programme, by=owner, seed=1) != first


def test_two_acceptances_cannot_overfill_a_seat(owner, office):
    programme = new_programme(owner, factories.SELECTION)
    for kind in ("hiring", "rematching"):
        factories.advance(programme, kind)
        allocation = factories.draft(programme)
        publishing.publish(allocation, by=None, reply_by=factories.in_days(7))
        programme.phases.filter(kind=kind).update(reply_by=factories.in_days(-1))
        offers.expire_overdue()
    made = Offer.objects.filter(phase__programme=programme)
    ((seat, rivals),) = Counter(made.values_list("partner", flat=True)).most_common(1)
    assert rivals == 2
    urls = [f"/programmes/{programme.slug}/offers/{offer.pk}/" for offer in made.filter(partner=seat)]
    answers = at_once(*(partial(office.post, url, answer="accept") for url in urls * 2))
    assert all(answer.status < 500 for answer in answers)
    assert sorted(made.filter(partner=seat).values_list("state", flat=True)) == ["accepted", "expired"]
    assert Message.objects.filter(phase__programme=programme, kind="receipt").count() == 1


def test_serve_restarts_each_child_that_dies(site, owner):
    before = site.descendants()
    kill(list(before))
    eventually(lambda: site.status("/healthz") == 200)
    reaches(lifecycle.create(new_programme(owner)), "done")
    assert len(site.descendants()) == len(before)


def test_serve_starts_cleanly_after_being_killed_mid_run(site, office, hard):
    run = reaches(office.start_run(hard, **LONG), "running")
    children, address = site.descendants(), site.url
    socket = home.Serving.read(site.home).broker_url.removeprefix("redis+socket://")
    site.stop(signal.SIGKILL)
    site.start("--port", address.rpartition(":")[2])
    assert site.url == address
    eventually(lambda: not any(map(is_alive, children)), 10)
    assert not (socket and Path(socket).parent.exists())
    reaches(run, "running", attempts=2)
    assert "Traceback" not in site.output

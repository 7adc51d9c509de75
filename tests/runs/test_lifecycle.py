from datetime import timedelta

import pytest
from django.utils import timezone

from matchsite.programmes.founding import create_programme
from matchsite.refusal import Refusal
from matchsite.runs import execution, lifecycle
from matchsite.runs.models import Run
from tests import factories


@pytest.fixture
def run(coordinator):
    return lifecycle.create(factories.programme(coordinator))


def fresh(run):
    return Run.objects.get(pk=run.pk)


def test_a_run_solves_the_market_as_it_was_frozen(run):
    run.phase.programme.participants.filter(key="a1").update(capacity=0)
    execution.execute(run.pk)
    assert fresh(run).result["matches"] == [["s1", "a1"], ["s2", "a2"]]


def test_a_second_delivery_does_nothing(run):
    execution.execute(run.pk)
    finished = fresh(run).finished_at
    execution.execute(run.pk)
    assert (fresh(run).attempts, fresh(run).finished_at) == (1, finished)


def test_a_cancelled_run_is_not_solved(run):
    lifecycle.cancel(run)
    execution.execute(run.pk)
    assert (fresh(run).state, fresh(run).result) == ("cancelled", None)


def test_a_silent_run_is_queued_again_until_it_has_had_its_attempts(run):
    states = []
    for attempts, silence in ((1, 5), (1, 60), (3, 60)):
        heartbeat = timezone.now() - timedelta(seconds=silence)
        Run.objects.update(state="running", attempts=attempts, heartbeat=heartbeat)
        lifecycle.revive_stalled()
        states.append(fresh(run).state)
    assert states == ["running", "queued", "failed"]
    lifecycle.retry(run)
    execution.execute(run.pk)
    assert fresh(run).state == "done"


def test_a_run_that_cannot_be_solved_fails_with_the_cause(run):
    Run.objects.update(method="guesswork")
    execution.execute(run.pk)
    assert fresh(run).state == "failed"
    assert "guesswork" in fresh(run).error


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [({"method": "nope"}, "student-optimal"), ({"seed": -1}, "seed"), ({"time_limit": 0}, "time limit")],
)
def test_bad_settings_are_refused_before_anything_is_queued(coordinator, arguments, cause):
    with pytest.raises(Refusal, match=cause):
        lifecycle.create(factories.programme(coordinator), **arguments)
    assert not Run.objects.exists()


def test_an_empty_programme_says_what_is_missing(coordinator):
    with pytest.raises(Refusal, match="no students"):
        lifecycle.create(create_programme("Empty", "projects", coordinator))

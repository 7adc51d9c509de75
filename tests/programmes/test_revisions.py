import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from algorithms import generate
from matchsite.allocations import checking
from matchsite.allocations.models import Allocation
from matchsite.programmes.kinds import SELECTION_PHASES
from matchsite.programmes.models import Programme
from matchsite.programmes.revisions import revision
from matchsite.runs.advice import advice_for
from matchsite.runs.freezing import freeze
from tests import factories
from tests.factories import person


def tables_read(work):
    with CaptureQueriesContext(connection) as asked:
        work()
    return {table for query in asked for table in re.findall(r'(?:FROM|JOIN) "(\w+)"', query["sql"])}


def checked_again(draft):
    loaded = Allocation.objects.get(pk=draft.pk)
    checking.refresh(loaded)
    return Allocation.objects.get(pk=draft.pk)


@pytest.mark.parametrize("kind", ["two-sided", "projects", "three-sided", "affiliates", *SELECTION_PHASES])
def test_a_revision_reads_every_table_that_freezing_does(coordinator, kind):
    selecting = kind in SELECTION_PHASES
    programme = factories.programme(coordinator, factories.SELECTION if selecting else generate(kind, 8))
    phase = programme.phases.create(position=2, kind=kind) if selecting else programme.phase
    assert set() < tables_read(lambda: freeze(phase)) <= tables_read(lambda: revision(phase))


CHANGES = {
    "ranking": lambda of: of.phase.rankings.filter(owner__key="s1").update(tiers=[[person(of, "p3").pk]]),
    "seats": lambda of: of.participants.filter(key="p2").update(capacity=1),
    "withdrawal": lambda of: of.participants.filter(key="s3").update(status="withdrawn"),
    "conflict": lambda of: of.conflicts.create(student=person(of, "s1"), partner=person(of, "p1")),
    "setting": lambda of: Programme.objects.update(unranked="refused"),
    "pin": lambda of: of.phase.pins.create(student=person(of, "s1"), partner=person(of, "p3")),
    "match": lambda of: of.phase.allocation.matches.filter(student__key="s1").delete(),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_draft_is_checked_again_after_a_change_that_nobody_announced(coordinator, change):
    market = factories.PROJECTS | {"lecturers": {"l1": {"capacity": 1, "ranking": ["s2"]}, "l2": {}}}
    programme = factories.programme(coordinator, market)
    programme.phase.rankings.update(exhaustive=False)
    draft = checked_again(factories.draft(programme))
    CHANGES[change](programme)
    assert checked_again(draft).checked != draft.checked


def test_an_unchanged_draft_is_not_frozen_unless_that_is_asked_for(coordinator):
    draft = checked_again(factories.draft(factories.programme(coordinator)))
    Allocation.objects.update(checked="")
    assert checked_again(draft).checked == ""
    checking.refresh(Allocation.objects.get(), in_full=True)
    assert Allocation.objects.get().checked == draft.checked


def test_advice_follows_the_rankings(coordinator):
    programme = factories.programme(coordinator)
    assert advice_for(programme.phase) is None
    tied = [[person(programme, "a1").pk, person(programme, "a2").pk]]
    programme.phase.rankings.filter(owner__key="s1").update(tiers=tied)
    assert advice_for(programme.phase).method == "largest"

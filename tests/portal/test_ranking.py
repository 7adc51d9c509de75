from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from matchsite.programmes import importing
from matchsite.programmes.models import Ranking
from matchsite.runs.freezing import freeze
from matchsite.tables.markets import from_market
from tests import factories
from tests.factories import client_of, letters, person


class Tab:
    """A loaded ranking form. Lists are written with ids, as in `a1,a2=a3`."""

    def __init__(self, programme, key="s1", staff=None):
        owner = person(programme, key)
        self.pks = dict(programme.participants.values_list("key", "pk"))
        self.client = staff or client_of(owner)
        self.url = (owner.get_absolute_url() if staff else f"/my/{owner.pk}/") + "ranking/advisors/"
        self.stamp = self.client.get(self.url).context["copy"].stamp

    def written(self, text):
        return ",".join(
            "=".join(str(self.pks.get(k, k)) for k in tier.split("=")) for tier in text.split(",")
        )

    def post(self, text, do="submit"):
        return self.client.post(self.url, {"ranking": self.written(text), "stamp": self.stamp, "do": do})


def counted_ranking(programme):
    return freeze(programme.phase).market["students"]["s1"]["ranking"]


@pytest.fixture
def programme(coordinator):
    return factories.open_programme(coordinator, time_zone="Pacific/Auckland")


@pytest.mark.parametrize(
    ("padded", "cause"),
    [
        ("a2", "at least 2"),
        ("a2,a2", "twice"),
        ("a2=a2", "twice"),
        ("a2,999999", "cannot be chosen"),
        ("a2,s2", "cannot be chosen"),
    ],
)
def test_padding_does_not_pass_the_minimum_length(coordinator, padded, cause):
    programme = factories.open_programme(coordinator, min_choices=2)
    assert cause in Tab(programme).post(padded).text
    assert counted_ranking(programme) == ["a1", "a2"]


def test_a_draft_does_not_count_and_a_submission_does_with_a_receipt(programme):
    Tab(programme).post("a1,a2", do=f"up:{person(programme, 'a2').pk}")
    assert counted_ranking(programme) == ["a1", "a2"]
    tab = Tab(programme)
    assert tab.client.get(tab.url).context["written"] == tab.written("a2,a1")
    assert tab.post("a2,a1").status_code == tab.post("a2,a1").status_code == 302
    assert counted_ranking(programme) == ["a2", "a1"]
    assert "1. a2\n2. a1" in letters("s1", kind="receipt").get().body


def test_the_deadline_is_in_the_programmes_zone_and_an_extension_is_personal(staff, programme):
    def local(hours):
        return (datetime.now(ZoneInfo("Pacific/Auckland")) + timedelta(hours=hours)).strftime(
            "%Y-%m-%dT%H:%M"
        )

    first, second = Tab(programme), Tab(programme, "s2")
    staff.post("/programmes/round/dates/", {"form": "dates", "is_open": "on", "deadline": local(-2)})
    assert programme.phases.get().deadline < datetime.now(UTC)
    refused = first.post("a2")
    assert "The deadline passed" in refused.text
    assert refused.context["written"] == first.written("a2")
    assert counted_ranking(programme) == ["a1", "a2"]
    staff.post("/programmes/round/dates/", {"form": "extension", "person": "s1", "until": local(2)})
    assert first.post("a2").status_code == 302
    assert "The deadline passed" in second.post("a1").text


def test_staff_enter_a_ranking_after_the_deadline_and_that_is_recorded(staff, coordinator, programme):
    programme.phases.update(deadline=factories.in_days(-1))
    Tab(programme, staff=staff).post("a2")
    assert counted_ranking(programme) == ["a2"]
    assert Ranking.objects.get(owner__key="s1").entered_by == coordinator
    assert "on behalf of s1" in staff.get("/programmes/round/history/").text
    assert "The office entered" in letters("s1").get().body


def test_a_stale_tab_is_refused_keeps_its_list_and_may_overwrite_on_purpose(programme):
    old = Tab(programme)
    Tab(programme).post("a2")
    refused = old.post("a2,a1")
    assert (refused.status_code, refused.context["written"]) == (409, old.written("a2,a1"))
    assert counted_ranking(programme) == ["a2"]
    old.stamp = old.post("a2,a1", do="overwrite").context["copy"].stamp
    old.post("a2,a1")
    assert counted_ranking(programme) == ["a2", "a1"]


def test_an_import_makes_an_open_tab_stale(programme):
    old = Tab(programme)
    students = factories.TWO_SIDED["students"] | {"s1": {"ranking": ["a2"]}}
    importing.apply(programme, from_market(factories.TWO_SIDED | {"students": students}))
    assert old.post("a1").status_code == 409


@pytest.mark.parametrize(("allowed", "status"), [(True, 302), (False, 409)])
def test_ties_follow_the_programmes_setting(coordinator, allowed, status):
    assert Tab(factories.open_programme(coordinator, allow_ties=allowed)).post("a1=a2").status_code == status


def test_each_phase_starts_from_a_copy_and_hiring_has_no_ties(coordinator):
    programme = factories.selection_at(coordinator, "interviews")
    Tab(programme).post("a2=a1")
    old = Tab(programme)
    factories.advance(programme, "hiring")
    assert counted_ranking(programme) == ["a2", "a1"]
    assert "moved on" in old.post("a1").text
    assert "Ties are not allowed" in Tab(programme).post("a1=a2").text
    Tab(programme).post("a1")
    by_phase = [freeze(phase).market["students"]["s1"]["ranking"] for phase in programme.phases.all()]
    assert by_phase == [["a1", "a2"], [["a2", "a1"]], ["a1"]]

import pytest
from django.db import IntegrityError, transaction

from algorithms import generate, solve
from matchsite.accounts.models import Account
from matchsite.programmes import importing
from matchsite.programmes.demand import demand
from matchsite.programmes.models import Advisor, Project, Student
from matchsite.programmes.snapshot import snapshot
from matchsite.refusal import Refusal
from matchsite.runs.freezing import freeze
from matchsite.tables.markets import from_market
from matchsite.tables.problems import TableError
from matchsite.tables.reading import TableFile, read_tables
from tests import factories


def read(programme, **tables):
    files = [TableFile(name.replace("_", "-"), f"{name}.csv", text.encode()) for name, text in tables.items()]
    return read_tables(files, kind=programme.kind, known=snapshot(programme.phase))


def load(programme, **tables):
    return importing.apply(programme, read(programme, **tables))


@pytest.mark.parametrize("kind", ["two-sided", "projects"])
def test_a_stored_market_gives_the_same_matches_and_importing_it_again_changes_nothing(coordinator, kind):
    market = generate(kind, 60, seed=3)
    partner = next(iter(market.get("projects") or market["advisors"]))
    first, second, *_ = market["students"]
    market |= {"conflicts": [[first, partner]], "pinned": [[second, partner]]}
    programme = factories.programme(coordinator, market)
    assert solve(freeze(programme.phase).market, seed=5).matches == solve(market, seed=5).matches
    assert not importing.apply(programme, from_market(market))


def test_one_table_updates_only_what_it_names(coordinator):
    programme = factories.programme(coordinator)
    changes = load(programme, advisors="id,capacity,Room\na1,2,B12\na3,0,\n")
    (section,) = changes.sections
    assert section.changed == [("a1", "capacity: blank → 2; Room: blank → B12")]
    assert [key for key, _ in section.added] == ["a3"]
    advisors = freeze(programme.phase).market["advisors"]
    assert advisors["a1"] == {"capacity": 2, "ranking": ["s2", "s1", "s3"]}
    assert list(advisors) == ["a1", "a2", "a3"]


def test_one_address_is_one_account_across_roles_and_programmes(coordinator):
    for name in ("One", "Two"):
        programme = factories.programme(coordinator, name=name)
        load(programme, students="id,email\ns1,Kim@example.org\n", advisors="id,email\na2,kim@example.org\n")
    assert Account.objects.get(email="kim@example.org").roles.count() == 4


def test_addresses_can_be_swapped_but_not_shared(coordinator):
    programme = factories.programme(coordinator)
    load(programme, students="id,email\ns1,a@example.org\ns2,b@example.org\n")
    load(programme, students="id,email\ns1,b@example.org\ns2,a@example.org\n")
    assert factories.person(programme, "s1").email == "b@example.org"
    with pytest.raises(TableError, match=r"students.csv, row 3.*a@example.org"):
        load(programme, students="id,email\ns4,c@example.org\ns3,a@example.org\n")
    assert not programme.participants.filter(key="s4").exists()


def test_a_change_since_the_preview_stops_the_import(coordinator):
    programme = factories.programme(coordinator)
    incoming = read(programme, advisors="id,capacity\na1,2\n")
    reviewed = importing.preview(programme, snapshot(programme.phase), incoming).fingerprint
    load(programme, advisors="id,capacity\na1,5\n")
    with pytest.raises(Refusal, match="Review the changes again"):
        importing.apply(programme, incoming, reviewed=reviewed)
    assert factories.person(programme, "a1").capacity == 5


def test_the_database_itself_holds_the_rules(coordinator):
    programme = factories.programme(coordinator)
    for broken in (
        Student(programme=programme, key="s1"),
        Student(programme=programme, key=""),
        Project(programme=programme, key="p"),
        Advisor(programme=programme, key="a", capacity=-1),
        Advisor(programme=programme, key="a", capacity=1, minimum=2),
    ):
        with pytest.raises(IntegrityError), transaction.atomic():
            broken.save()
    assert (Student.objects.count(), Advisor.objects.count()) == (3, 2)


def test_a_lecturers_capacity_caps_the_seats_on_offer(coordinator):
    found = demand(factories.programme(coordinator, factories.PROJECTS).phase)
    assert (found.wanted, found.seats) == (3, 2)
    assert {entry.place.key: (entry.first, entry.listed) for entry in found.places} == {
        "p1": (1, 1),
        "p2": (1, 1),
        "p3": (0, 1),
    }

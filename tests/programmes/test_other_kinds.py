import json

import pytest

from algorithms import generate, solve
from matchsite.allocations import drafts, offers, publishing
from matchsite.intake.ticks import endorsing_of
from matchsite.programmes import importing, pairs, people
from matchsite.programmes.models import Offer
from matchsite.runs import execution, lifecycle
from matchsite.runs.freezing import freeze
from matchsite.tables.dataset import Dataset, Record, Role
from matchsite.tables.markets import from_market
from tests import factories
from tests.factories import person


@pytest.mark.parametrize(
    "market",
    [generate("three-sided", 20), generate("three-sided", 20, countries=3), generate("affiliates", 20)],
)
def test_a_loaded_market_is_solved_as_the_document_is(coordinator, market):
    programme = factories.programme(coordinator, market)
    assert sorted(factories.finished_run(programme).result["matches"]) == sorted(solve(market).matches)
    assert not importing.apply(programme, from_market(freeze(programme.phase).market))


def test_a_run_keeps_its_options_and_says_how_to_repeat_it(coordinator):
    programme = factories.programme(coordinator, generate("three-sided", 20))
    option = lifecycle.methods_of(programme.phase)[0].options[0]
    value = next(choice for choice in option.choices if choice != option.default)
    run = lifecycle.create(programme, options={option.name: value})
    execution.execute(run.pk)
    run.refresh_from_db()
    assert run.result == solve(json.loads(run.market), **{option.name: value}).to_dict()
    assert run.arguments == f"--method phd --seed 0 --time-limit 60 {option.flag} {value}"


def test_a_pinned_triple_outlives_the_draft(coordinator):
    programme = factories.programme(coordinator, generate("three-sided", 20))
    match = factories.draft(programme).matches.first()
    drafts.pin(match, "Agreed", pinned=True, by=coordinator)
    assert freeze(programme.phase).market["pinned"] == [
        [each.key for each in (match.student, *match.partners)]
    ]
    drafts.undo(match.allocation.edits.get(), by=coordinator)
    assert not programme.phase.pins.exists()


def test_only_the_home_institution_says_where_a_graduate_should_go(coordinator):
    market = {"kind": "affiliates", "students": {"s1": {"home": "e1"}}, "employers": {"e1": {}, "e2": {}}}
    programme = factories.open_programme(coordinator, market)
    graduate, other = person(programme, "s1"), person(programme, "e2")
    assert factories.client_of(other).get(f"/my/{other.pk}/graduates/{graduate.pk}/").status_code == 404
    endorsing_of(graduate).save({other.pk: 1})
    assert freeze(programme.phase).market["students"]["s1"]["endorsed"] == ["e2"]
    graduate.home = other
    people.save_person(graduate, graduate.email, ["home"], by=coordinator)
    assert not programme.phase.endorsements.exists()


@pytest.fixture
def joint(coordinator):
    programme = factories.selection_at(coordinator, "joint")
    countries = {Role.ADVISOR: {"a1": "DE", "a2": "IT"}, Role.COADVISOR: {"c1": "DE", "c2": "IT"}}
    records = {
        role: {
            key: Record(key, {"country": code, "email": f"{key}@example.org"}) for key, code in codes.items()
        }
        for role, codes in countries.items()
    }
    importing.apply(programme, Dataset("selection", records))
    return programme


def triples(programme):
    held = Offer.objects.filter(phase__programme=programme, state__in=Offer.HELD)
    return sorted(held.values_list("student__key", "partner__key", "coadvisor__key"))


def test_a_joint_offer_names_supervisors_in_two_countries_and_never_moves(joint, coordinator):
    allocation = factories.published(joint)
    offered = triples(joint)
    assert {triple[1:] for triple in offered} == {("a1", "c2"), ("a2", "c1")}
    offer = joint.phase.offers.get(partner__key="a1")
    assert "your co-advisor c2" in factories.letters(offer.student.key, kind="offer").get().body
    offers.answer(offer, accept=True, by=coordinator)
    assert "has accepted" in factories.letters("c2", kind="update").get().body

    publishing.withdraw(allocation, by=coordinator)
    factories.published(joint)
    assert (offer.student.key, "a1", "c2") in triples(joint)
    before = triples(joint)
    factories.advance(joint, "rematching")
    factories.published(joint)
    assert triples(joint) == before


def test_a_co_advisors_conflict_holds_in_the_joint_phase(joint, coordinator):
    for student in ("s1", "s2", "s3"):
        pairs.add_conflict(person(joint, student), person(joint, "c2"), by=coordinator)
    factories.published(joint)
    assert [triple[1:] for triple in triples(joint)] == [("a2", "c1")]

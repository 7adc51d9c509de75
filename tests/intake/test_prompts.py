from matchsite.intake import prompts
from matchsite.mail.kinds import Kind
from matchsite.programmes import deadlines, importing, pools
from matchsite.tables.markets import from_market
from tests import factories

BOTH_SIDES = {
    "kind": "three-sided",
    "students": {"s1": {"advisors": ["x"], "coadvisors": []}},
    "advisors": {"x": {}},
    "coadvisors": {"x": {}, "y": {}},
}


def invite(programme, by, **options):
    """Return who was written to."""
    letters = prompts.batch(programme, Kind.INVITATION, **options).letters
    prompts.send(
        programme, Kind.INVITATION, shown=prompts.token_of(programme, Kind.INVITATION), by=by, **options
    )
    return sorted(letter.person.key for letter in letters)


def test_lecturers_are_invited_again_when_proposals_give_way_to_rankings(coordinator):
    made = factories.open_programme(coordinator, factories.PROJECTS)
    deadlines.schedule(made.phase, by=coordinator, proposing=True)
    assert invite(made, coordinator) == ["l2"]
    assert invite(made, coordinator) == []
    deadlines.schedule(made.phase, by=coordinator, proposing=False)
    assert invite(made, coordinator) == ["l2", "s3"]


def test_those_whose_answers_were_imported_can_be_invited_too(coordinator):
    made = factories.open_programme(coordinator)
    assert invite(made, coordinator) == []
    assert invite(made, coordinator, answered_too=True) == ["a1", "a2", "s1", "s2", "s3"]
    assert invite(made, coordinator, answered_too=True) == []


def test_a_person_on_two_sides_gets_one_invitation(coordinator):
    made = factories.open_programme(coordinator, BOTH_SIDES)
    assert invite(made, coordinator) == ["s1", "x", "y"]
    assert "As advisor: Please rank students. As co-advisor:" in factories.letters("x").get().body
    assert invite(made, coordinator) == []


def test_an_import_of_one_of_two_lists_is_half_an_answer(coordinator):
    made = factories.programme(coordinator, BOTH_SIDES)
    assert pools.waiting(made.phase).filter(key="s1").exists()
    importing.apply(
        made, from_market(BOTH_SIDES | {"students": {"s1": {"advisors": ["x"], "coadvisors": ["y"]}}})
    )
    assert not pools.waiting(made.phase).filter(key="s1").exists()

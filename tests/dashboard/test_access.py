"""Every page of a programme, opened by its coordinator, by another programme's and by a stranger."""

import pytest
from django.test import Client
from django.urls import get_resolver, reverse

from matchsite.allocations import drafts, publishing
from matchsite.programmes import deadlines
from tests import factories


def programme_routes():
    table = get_resolver().reverse_dict
    found = [(name, table[name][0][0]) for name in table if isinstance(name, str)]
    return sorted((name, tuple(names)) for name, (form, names) in found if form.startswith("programmes/"))


@pytest.mark.parametrize(("route", "parameters"), programme_routes())
def test_only_its_coordinators_reach_a_programmes_pages(staff, coordinator, route, parameters):
    programme = factories.selection_at(
        coordinator, "hiring", factories.SELECTION | {"conflicts": [["s4", "a2"]]}
    )
    student, draft = factories.person(programme, "s1"), factories.draft(programme)
    drafts.pin(draft.matches.first(), "Agreed", pinned=True, by=coordinator)
    deadlines.extend(student, factories.in_days(1), by=coordinator)
    if route in ("answer-for", "message", "next-phase", "withdraw-result"):
        publishing.publish(draft, by=coordinator, reply_by=factories.in_days(7))
    owners = {
        "remove-coordinator": coordinator,
        "remove-pair": programme.conflicts.get(),
        "revoke-extension": student.extensions.first(),
        "undo": draft.edits.get(),
        "answer-for": programme.phase.offers.first(),
        "message": programme.phase.messages.first(),
        "enter-marks": factories.person(programme, "a1"),
        "make-draft": draft.run,
        "what-if": draft.run,
        "comparison": programme.phase.comparisons.create(),
    }
    owner = owners.get(route, draft.run if "run" in route else student)
    known = {"role": "student", "which": "conflicts", "table": "advisors", "action": "cancel"}
    known |= {"slug": programme.slug, "pk": owner.pk, "position": 2, "student": student.pk, "over": "advisor"}
    known |= {"change": "withdraw", "kind": "reminder"} | (
        {"which": "scores"} if route == "enter-marks" else {}
    )
    url = reverse(route, kwargs={name: known[name] for name in parameters})

    other = factories.coordinator("other@example.org")
    outsider = factories.staff_client(other)
    assert outsider.get(url).status_code == outsider.post(url).status_code == 404
    assert Client().get(url).url.startswith("/staff/sign-in/")
    if "pk" in parameters:
        through_their_own = url.replace(programme.slug, factories.programme(other, name="Theirs").slug, 1)
        assert outsider.post(through_their_own).status_code == 404
    answer = staff.get(url, follow=True)
    assert (staff.post(url, follow=True) if answer.status_code == 405 else answer).status_code == 200


def test_the_list_shows_only_ones_own_programmes(staff, coordinator):
    factories.programme(coordinator, name="Ours")
    factories.programme(factories.coordinator("other@example.org"), name="Theirs")
    page = staff.get("/").text
    assert "Ours" in page
    assert "Theirs" not in page

"""Every route, pages and API, opened by every kind of caller. A route that has no rule here fails."""

import re
from collections import defaultdict

import pytest
from django.core.cache import cache
from django.core.files.base import ContentFile
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from matchsite.accounts.models import Account
from matchsite.allocations import drafts, publishing
from matchsite.api import tokens
from matchsite.demo.pdf import one_page
from matchsite.intake import documents
from matchsite.programmes import deadlines, pairs, people, uploads
from tests import factories
from tests.factories import person

COORDINATORS = {"coordinator", "other coordinator"}
MEMBERS = {"applicant", "other applicant", "evaluator", "advisor"}
SIGNED_IN = COORDINATORS | MEMBERS | {"lecturer", "institution"}
# Pages go by their names, and the API's resources by their classes.
RULES = [
    (
        SIGNED_IN | {"stranger"},
        """healthz home sign-in sign-out staff-sign-in first-coordinator set-password use-link call
        forgotten-password
        confirm-address my-pages demo api-schema api-browser unknown_route""",
    ),
    (SIGNED_IN, "tokens Me Methods"),
    (COORDINATORS, "new-programme Programmes Solve"),
    (
        {"coordinator"},
        """overview settings rules dates revoke-extension next-phase history coordinators
        remove-coordinator erase-programme erase-person person-data person delete-person enter-ranking
        enter-marks standing people add-person suggest pairs remove-pair import review-import
        import-columns discard-import example-table programme-tables runs new-run run run-progress
        control-run run-market run-glasgow run-csv run-xlsx run-json run-chart what-if why-in-run
        make-draft start-comparison comparison versus results allocation allocation-csv allocation-xlsx
        allocation-json allocation-chart edit-match undo why report publish withdraw-result screening
        offers offers-csv answer-for outbox message prompt template OneProgramme History Phases OnePhase
        People Person PersonalDeadline Projects Project Rankings Scores Imports OneImport Apply
        TablesExport OffersExport Runs OneRun Market Result RunExport Control Allocations OneAllocation
        Matches Edits OneEdit AllocationExport Preview Publish Withdraw
        Withdrawal Removal GlasgowExport Pairs OnePair Messages Prompts""",
    ),
    (
        {"applicant"},
        """my-page my-profile my-data my-explanation my-documents remove-document my-ranking my-suggestions
        answer-offer withdraw revoke-token""",
    ),
    ({"advisor"}, "my-scores my-conflicts remove-conflict"),
    ({"evaluator"}, "my-grades"),
    ({"lecturer"}, "my-projects my-project withdraw-project"),
    ({"institution"}, "my-graduate"),
    ({"applicant", "advisor", "coordinator"}, "document"),
    ({"applicant", "coordinator"}, "Decisions OneRanking Candidates Answer"),
    ({"advisor", "coordinator"}, "Marks"),
    # Each sees only their own.
    (MEMBERS | {"coordinator"}, "Offers"),
]
ALLOWED = {route: callers for callers, routes in RULES for route in routes.split()}


def patterns(resolver):
    for each in resolver.url_patterns:
        yield from patterns(each) if isinstance(each, URLResolver) else [each]


def label(pattern):
    return pattern.name or getattr(pattern.callback, "view_class", pattern.callback).__name__


@pytest.fixture
def world(coordinator):
    """Each caller's account and entry, and by route the parameters that name real things."""
    selection = factories.selection_at(coordinator, "hiring")
    applicant, advisor = person(selection, "s1"), person(selection, "a1")
    projects = factories.open_programme(coordinator, factories.PROJECTS, name="Projects")
    market = {"kind": "affiliates", "students": {"g1": {"home": "e1"}}, "employers": {"e1": {}}}
    interviews = factories.open_programme(coordinator, market, name="Interviews")
    entries = {
        "applicant": applicant,
        "other applicant": person(selection, "s2"),
        "advisor": advisor,
        "evaluator": people.evaluator_for(selection, "eve@example.org", "Eve", by=coordinator),
        "lecturer": person(projects, "l1"),
        "institution": person(interviews, "e1"),
    }
    documents.add(applicant, ContentFile(one_page(["CV"]), "cv.pdf"))
    pairs.add_conflict(person(selection, "s4"), advisor, by=advisor.account)
    deadlines.extend(applicant, factories.in_days(1), by=coordinator)
    draft = factories.draft(selection)
    drafts.pin(draft.matches.first(), "Agreed", pinned=True, by=coordinator)
    publishing.publish(draft, by=coordinator, reply_by=factories.in_days(7))
    tokens.issue(applicant.account, "Own", ["portal"])
    things = [
        (draft.run, "run.* control-run what-if why-in-run make-draft OneRun Market Result .*Export Control"),
        (coordinator, "remove-coordinator"),
        (selection.conflicts.get(), "remove-pair remove-conflict OnePair"),
        (applicant.extensions.first(), "revoke-extension"),
        (draft.edits.get(), "undo OneEdit"),
        (applicant.offers_as_student.get(), "answer-.* Answer"),
        (selection.phase.messages.first(), "message"),
        (advisor, "enter-marks Marks"),
        (selection.phase.comparisons.create(), "comparison"),
        (applicant.documents.get(), ".*document"),
        (person(projects, "p1"), "my-project withdraw-project Project"),
        (person(interviews, "g1"), "my-graduate"),
        (uploads.begin(selection, coordinator), "OneImport Apply"),
        (applicant.account.tokens.get(), "revoke-token"),
        (applicant, ".*"),
    ]

    def parameters(route):
        thing = next(each for each, routes in things if re.fullmatch(routes.replace(" ", "|"), route))
        owner = next((entries[caller] for caller in ALLOWED[route] if caller in entries), applicant)
        return {
            "slug": (projects if route.startswith("Project") else selection).slug,
            "me": owner.pk,
            **dict.fromkeys(("pk", "id"), thing.pk),
            "position": 2,
            "student": applicant.pk,
            "role": "student",
            "over": "advisor",
            "table": "advisors",
            **dict.fromkeys(("action", "control"), "cancel"),
            "change": "withdraw",
            "kind": "reminder",
            "answer": "accept",
            "suffix": "csv",
            "which": {"enter-marks": "scores", "Marks": "scores", "Prompts": "reminders"}.get(
                route, "conflicts"
            ),
            "name": "students-advisors-1",
            "token": "none",
            "scope": "all",
            "key": "none",
        }

    return entries, parameters


def is_refused(answer):
    return answer.status_code in (401, 403, 404) or "sign-in" in answer.get("Location", "")


def test_every_route_has_a_rule_and_keeps_it(world, coordinator):
    routes = list(patterns(get_resolver()))
    assert {label(route) for route in routes} == ALLOWED.keys()
    entries, parameters = world
    clients, accounts = {"stranger": Client()}, {}
    for caller, account in {
        "coordinator": coordinator,
        "other coordinator": factories.coordinator("b@example.org"),
    }.items():
        clients[caller], accounts[caller] = factories.staff_client(account), (account, "staff")
    for caller, entry in entries.items():
        clients[caller], accounts[caller] = (
            factories.client_of(entry),
            (Account.objects.get(roles=entry), "portal"),
        )
    headers = defaultdict(dict)
    for caller, (account, grant) in accounts.items():
        headers[caller] = {"Authorization": f"Bearer {tokens.issue(account, 'Walk', [grant])}"}

    wrong = []
    for route in routes:
        name, key = label(route), route.name or route.callback
        if "stranger" in ALLOWED[name]:
            continue
        known = parameters(name)
        url = reverse(key, kwargs={each: known[each] for each in get_resolver().reverse_dict[key][0][0][1]})
        view = getattr(route.callback, "view_class", None)
        methods = [each for each in ("get", "post", "put", "patch", "delete") if hasattr(view, each)]
        cache.clear()
        for caller, client in clients.items():
            answers = []
            for method in methods or ["get", "post"]:
                with transaction.atomic():
                    answers.append(getattr(client, method)(url, headers=headers[caller] if view else {}))
                    transaction.set_rollback(True)
            got_in = any(not is_refused(answer) and answer.status_code != 405 for answer in answers)
            if got_in != (caller in ALLOWED[name]):
                wrong.append((name, caller, [answer.status_code for answer in answers]))
            for answer in answers:
                assert "default-src 'self'" in answer["Content-Security-Policy"]
    assert not wrong, wrong

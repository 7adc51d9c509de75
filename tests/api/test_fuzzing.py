"""Schemathesis sends every operation well-formed and malformed requests, aimed at things that exist."""

from collections import Counter

import pytest
import schemathesis
from django.core import signals
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections, transaction
from drf_spectacular.generators import SchemaGenerator
from hypothesis import Phase, given, seed, settings
from hypothesis import strategies as st
from schemathesis.specs.openapi.checks import response_schema_conformance

from matchsite.allocations import drafts
from matchsite.api import tokens
from matchsite.programmes import uploads
from matchsite.programmes.models import Offer
from tests import factories
from tests.sampling import DEPTH

EXAMPLES = 8 * DEPTH
"""For each operation."""


@pytest.fixture
def application(settings):
    """In this process, and on the test's own connection, which a request would otherwise close."""
    settings.API_REQUESTS_PER_MINUTE = 10**6
    settings.ALLOWED_HOSTS = ["localhost"]
    ends = (signals.request_started, signals.request_finished)
    for signal in ends:
        signal.disconnect(close_old_connections)
    yield get_wsgi_application()
    for signal in ends:
        signal.connect(close_old_connections)


@pytest.fixture
def addresses(coordinator):
    """For a path, the parameters that name something real."""
    selection = factories.selection_at(coordinator, "hiring")
    projects = factories.programme(coordinator, factories.PROJECTS, "Projects")
    draft = factories.draft(selection)
    drafts.pin(draft.matches.first(), "Agreed", pinned=True, by=coordinator)
    student, advisor = (factories.person(selection, key) for key in ("s3", "a1"))
    upload = uploads.begin(selection, coordinator)
    uploads.add_file(upload, "students", "students.csv", b"id\ns9\n")
    ids = {
        "marks": advisor.pk,
        "people": student.pk,
        "projects": factories.person(projects, "p1").pk,
        "runs": draft.run_id,
        "edits": draft.edits.get().pk,
        "imports": upload.pk,
        "pairs": selection.phase.pins.get().pk,
        "offers": Offer.objects.create(phase=selection.phase, student=student, partner=advisor).pk,
    }
    return lambda path: {
        "slug": (projects if "/projects/" in path else selection).slug,
        "id": next((pk for name, pk in ids.items() if f"/{name}/" in path), None),
        "position": 2,
        "over": "advisor",
    }


def test_no_request_ends_in_a_server_error(application, addresses, coordinator):
    schema = schemathesis.openapi.from_dict(SchemaGenerator().get_schema(public=True))
    schema.config.generation.update(with_security_parameters=False)
    headers = {"Authorization": f"Bearer {tokens.issue(coordinator, 'Fuzzing', ['staff'])}"}
    statuses = Counter()

    def fuzz(operation):
        modes = [operation.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode]

        @seed(7)
        @settings(max_examples=EXAMPLES, phases=[Phase.generate])
        @given(st.one_of(modes))
        def ask(case):
            real = addresses(operation.path)
            case.path_parameters = {key: real.get(key, value) for key, value in case.path_parameters.items()}
            with transaction.atomic():
                response = case.call(app=application, headers=headers)
                transaction.set_rollback(True)
            statuses[response.status_code] += 1
            assert response.status_code < 500, case.as_curl_command()
            case.validate_response(response, checks=[response_schema_conformance])

        ask()

    for operation in schema.get_all_operations():
        fuzz(operation.ok())
    assert statuses.keys() >= {200, 201, 204, 400, 409}, statuses
    assert not statuses.keys() & {401, 403, 429}, statuses

import pytest

from algorithms import GENERATED_KINDS, generate, methods_for, solve
from matchsite.api import solver
from tests import factories
from tests.api.conftest import error, ok

SOLVE = "/api/v1/solve/"


@pytest.mark.parametrize("kind", GENERATED_KINDS)
def test_a_posted_market_is_solved_as_the_library_solves_it(api, kind):
    market = generate(kind, students=12)
    assert ok(api.post(SOLVE, {"market": market, "seed": 3})) == solve(market, seed=3).to_dict()


def test_a_bad_market_or_option_is_named(api):
    assert "kind" in error(api.post(SOLVE, {"market": {}}), 400)["message"]
    clash = {"market": factories.TWO_SIDED, "options": {"seed": 1}}
    assert "unknown option" in error(api.post(SOLVE, clash), 400)["message"]


def test_solving_is_bounded_in_time_and_in_number(api, monkeypatch, settings):
    question = {"market": factories.TWO_SIDED}
    error(api.post(SOLVE, question | {"time_limit": 11}), 400)
    with solver._slot(settings.HOME), solver._slot(settings.HOME):
        error(api.post(SOLVE, question), 429)
    monkeypatch.setattr(solver, "MOST_SECONDS", 0.00001)
    assert "more time" in error(api.post(SOLVE, question), 413)["message"]


def test_the_methods_are_those_of_the_library(api):
    listed = ok(api.get("/api/v1/methods/?kind=projects"))["results"]
    assert [row["name"] for row in listed] == [method.name for method in methods_for("projects")]
    error(api.get("/api/v1/methods/?kind=project"), 400)

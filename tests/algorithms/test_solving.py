import subprocess
import sys
from dataclasses import replace

import pytest

from algorithms import METHODS, MarketError, Progress, generate, methods, methods_for, solve
from algorithms.request import Solution
from tests.algorithms.brute_force import stability
from tests.algorithms.small_markets import KINDS, as_set, small_market
from tests.sampling import seeds

MARKET = {
    "kind": "two-sided",
    "students": {
        "z": {"capacity": 2, "ranking": ["c", "b", "a"]},
        "y": {"ranking": ["b"]},
        "x": {"ranking": ["a"]},
    },
    "advisors": {
        "a": {"capacity": 3, "minimum": 3, "ranking": ["x", "z", "y"]},
        "b": {"ranking": ["z", "y"]},
        "c": {"minimum": 1, "closable": True, "ranking": []},
    },
}


def test_the_result_document():
    assert solve(MARKET, seed=4).to_dict() == {
        "method": "student-optimal",
        "seed": 4,
        "status": "complete",
        "matches": [["z", "b"], ["z", "a"], ["x", "a"]],
        "unmatched": ["y"],
        "size": 3,
        "stable": True,
        "blocking": [],
        "profile": [1, 1, 1],
        "notes": [
            "1 listing by students was not returned and so dropped, as the advisor did not list the student: "
            "z listed c.",
            "1 listing by advisors was not returned and so dropped, as the student did not list them: "
            "a listed y.",
            "1 advisor missed the minimum: a has 2 of 3.",
        ],
    }


def test_thousands_of_dropped_listings_make_one_short_note():
    students = {f"s{i}": {"ranking": ["a"]} for i in range(2000)}
    [note] = solve({"kind": "two-sided", "students": students, "advisors": {"a": {"ranking": []}}}).notes
    assert note.startswith("2,000 listings")
    assert note.endswith("s4 listed a; and 1,995 more.")


@pytest.mark.parametrize("kind", KINDS)
def test_notes_name_the_pairs_that_would_block_but_for_a_pin(kind):
    noted = 0
    for seed in seeds(200):
        market = small_market(kind, seed)
        result = solve(market)
        lists = [note.split(": ")[1].rstrip(".") for note in result.notes if "but for a pin" in note]
        named = {tuple(pair.split(" and ")) for pairs in lists for pair in pairs.split("; ")}
        assert named == stability.blocking_pairs(market | {"pinned": []}, as_set(result.matches))
        noted += bool(named)
    assert noted > 10


def test_the_lottery_is_noted_only_where_a_tie_is_left():
    def noted(ranking):
        students = {"s1": {"ranking": ["a"]}, "s2": {"ranking": ranking}}
        market = {"kind": "two-sided", "students": students, "advisors": {"a": {}}}
        return any("lottery, with seed 9" in note for note in solve(market, seed=9).notes)

    assert noted(["a"])
    assert not noted([])


def test_progress_hears_each_step_and_a_request_to_stop_loses_nothing():
    heard = []
    assert solve(MARKET, progress=lambda step: heard.append(step) or True) == solve(MARKET)
    assert heard == [Progress("Reading the market"), Progress("Matching"), Progress("Checking the result")]


def test_an_exception_from_progress_cancels_the_run():
    def cancel(progress):
        if progress.step == "Matching":
            raise InterruptedError

    with pytest.raises(InterruptedError):
        solve(MARKET, progress=cancel)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "student-optimum"}, "did you mean 'student-optimal'"),
        ({"method": []}, "unknown method"),
        ({"limit": 3}, "unknown option 'limit'"),
        *(({"seed": seed}, "^seed") for seed in (None, "1", 1.5, True, 2**64)),
        *(({"time_limit": limit}, "^time_limit") for limit in (-1, "9", float("nan"))),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(MarketError, match=message):
        solve(MARKET, **arguments)


def test_a_solver_is_never_taken_at_its_word(monkeypatch):
    def use(solver):
        monkeypatch.setattr(methods, "METHODS", (replace(METHODS[0], solvers={"two-sided": solver}),))

    use(lambda market, request: Solution(market.pinned))
    assert not solve(MARKET).stable
    assert ["y", "b"] in solve(MARKET).blocking
    use(lambda market, request: Solution(market.acceptable))
    with pytest.raises(RuntimeError, match="invalid matching"):
        solve(MARKET)


@pytest.mark.parametrize("kind", KINDS)
def test_the_first_method_is_the_default(kind):
    assert solve(generate(kind, 5)).method == methods_for(kind)[0].name == "student-optimal"


def test_the_library_imports_nothing_but_numpy():
    code = (
        "import sys; before = set(sys.modules); import algorithms; "
        "print(*{name.split('.')[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)"
    )
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert {name for name in loaded.split() if not name.startswith("_")} == {"algorithms", "numpy"}

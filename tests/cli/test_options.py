import argparse
import json
import signal

import pytest

import algorithms
from algorithms import Method, Option, Progress
from algorithms.request import Solution
from matchsite.cli import options, output
from matchsite.cli.errors import CommandError
from matchsite.cli.main import main

CHOICES = {"a": "A", "b": "B"}
OPTIONS = tuple(
    Option(name=name, title=name, help="100% sure.", type=kind, default=default, choices=CHOICES)
    for name, kind, default in (
        ("strict", "flag", False),
        ("tidy", "flag", True),
        ("first_side", "choice", "a"),
        ("goals", "choices", None),
        ("most", "count", 5),
        ("marks", "by-student", None),
    )
)


def add_method(monkeypatch, solver=None, **more):
    method = Method(
        name="trial", title="", promise="Tries.", cost="", source="", solvers={"two-sided": solver}, **more
    )
    monkeypatch.setattr(algorithms, "METHODS", (*algorithms.METHODS, method))
    monkeypatch.setattr("algorithms.methods.METHODS", algorithms.METHODS)


@pytest.fixture
def parser(monkeypatch):
    add_method(monkeypatch, options=OPTIONS)
    made = argparse.ArgumentParser()
    options.add_method_arguments(made)
    return made


def test_every_type_of_option_becomes_an_argument(parser):
    assert options.method_options(parser.parse_args([])) == {}
    line = "--strict --no-tidy --first-side b --goal b --goal a --most 3 --marks s=1=2 --marks s2=0.5"
    assert options.method_options(parser.parse_args(line.split())) == {
        "strict": True,
        "tidy": False,
        "first_side": "b",
        "goals": ["b", "a"],
        "most": 3,
        "marks": {"s=1": 2, "s2": 0.5},
    }
    assert "100% sure. For trial." in " ".join(parser.format_help().split())


@pytest.mark.parametrize(
    "line", ["--goal c", "--most 0", "--marks s1", "--marks s1=inf", "--marks s1=1 --marks s1=2"]
)
def test_a_bad_value_is_refused(parser, line):
    with pytest.raises((SystemExit, CommandError)):
        options.method_options(parser.parse_args(line.split()))


@pytest.mark.parametrize(("searches", "presses", "status"), [(True, 1, 0), (True, 2, 130), (False, 1, 130)])
def test_only_a_first_ctrl_c_in_a_search_keeps_the_best(
    tmp_path, monkeypatch, capsys, searches, presses, status
):
    def search(market, request):
        assert not request.progress(Progress("Searching", 0, 1))
        for _ in range(presses):
            signal.raise_signal(signal.SIGINT)
        assert request.progress(Progress("Searching", 0, 1))
        return Solution(market.pinned, status="best-found")

    add_method(monkeypatch, search, searches=searches)
    (tmp_path / "m.json").write_text(json.dumps(algorithms.generate("two-sided", 3)))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert main(["solve", str(tmp_path / "m.json"), "--method", "trial"]) == status
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert ("The search was stopped" in capsys.readouterr().err) == (status == 0)


def test_progress_shows_the_figures_that_there_are():
    assert output.progress_line(Progress("Searching", 0, 1200)) == "Searching, best 0, bound 1,200"
    assert output.progress_line(Progress("Matching")) == "Matching"

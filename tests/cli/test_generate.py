import json

import pytest

import algorithms
from matchsite.cli.main import main


@pytest.mark.parametrize("kind", algorithms.GENERATED_KINDS)
def test_it_prints_the_market_of_its_seed(kind, capsys):
    assert main(["generate", kind, "--students", "25", "--seed", "4"]) == 0
    market = json.loads(capsys.readouterr().out)
    assert len(market["sides"][0] if kind == "chain" else market["students"]) == 25
    assert market == algorithms.generate(kind, 25, seed=4)


@pytest.mark.parametrize("students", ["0", "-3", "many", "1000001"])
def test_a_bad_size_is_refused(students, capsys):
    assert main(["generate", "projects", "--students", students]) == 2
    assert "--students" in capsys.readouterr().err

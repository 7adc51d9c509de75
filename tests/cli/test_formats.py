import json

import pytest

import algorithms
from matchsite.cli.main import main
from matchsite.programmes.models import Programme
from matchsite.programmes.snapshot import snapshot
from matchsite.tables.dataset import Role
from matchsite.tables.markets import from_market
from matchsite.tables.markets.glasgow import read_glasgow
from tests.tables.test_glasgow import PROJECTS
from tests.tables.test_preflib import DAT, VOTES


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {"m.txt": PROJECTS, "v.toi": VOTES, "v.dat": DAT, "m.json": "{}"}.items():
        (tmp_path / name).write_text(text)
    return tmp_path


@pytest.mark.parametrize(("name", "placed"), [("m.txt", 2), ("v.toi", 1)])
def test_a_file_is_solved_and_verified(files, capsys, name, placed):
    assert main(["solve", name]) == 0
    out, err = capsys.readouterr()
    assert f"Placed {placed} of" in err
    (files / "out.csv").write_text(out)
    assert main(["verify", name, "out.csv"]) == 0


@pytest.mark.parametrize(("name", "lecturers"), [("m.txt", {"7"}), ("v.toi", {"Ann", "Ben"})])
def test_a_file_is_loaded(files, coordinator, name, lecturers):
    assert main(["load", "round", name]) == 0
    assert set(snapshot(Programme.objects.get(slug="round").phase).records[Role.LECTURER]) == lecturers


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("m.json --closable", "--closable is for Glasgow files"),
        ("m.txt --capacity 2", "--capacity is for PrefLib files"),
        ("v.toi --categories 2", "no categories"),
        ("m.txt --kind two-sided", "is a projects market"),
        ("m.txt --table students=v.dat", "a whole market"),
        ("m.txt --grade-column mark", "no column of grades"),
        ("m.json --grade-column mark", "needs a table of students"),
        ("m.txt --lowest-grade-best", "needs --grade-column"),
    ],
)
def test_an_argument_that_does_not_apply_is_refused(files, capsys, line, message):
    assert main(["solve", *line.split()]) == 2
    assert message in capsys.readouterr().err


def by_position(dataset):
    """The rankings, with each id replaced by its position on its side."""
    at = {role: {key: n for n, key in enumerate(side)} for role, side in dataset.records.items()}
    return {
        (role, at[role][key]): [[at[ranked][other] for other in tier] for tier in preference.tiers]
        for (role, ranked), rankings in dataset.rankings.items()
        for key, preference in rankings.items()
    }


@pytest.mark.parametrize("kind", ["two-sided", "projects"])
def test_a_generated_market_survives_the_glasgow_format(kind, capsys):
    assert main(["generate", kind, "--students", "60", "--seed", "2", "--format", "glasgow"]) == 0
    read = read_glasgow("m.txt", capsys.readouterr().out.encode())
    drawn = from_market(algorithms.generate(kind, 60, seed=2))
    assert by_position(read) == by_position(drawn)
    for role in drawn.records.keys() - {Role.STUDENT}:
        seats = [[r.values["capacity"] for r in each.records[role].values()] for each in (read, drawn)]
        assert seats[0] == seats[1]


def test_other_kinds_have_no_glasgow_format(capsys):
    assert main(["generate", "chain", "--students", "6", "--format", "glasgow"]) == 2
    assert "only two-sided and projects" in capsys.readouterr().err


@pytest.fixture
def graded(tmp_path):
    (tmp_path / "students.csv").write_text("id;Mark;choices\ns1;1,3;a\ns2;;a\ns3;2,7;a\ns4;2;\n")
    (tmp_path / "advisors.csv").write_text("id\na\nb\n")
    return str(tmp_path)


@pytest.mark.parametrize("method", ["student-optimal", "serial-dictatorship"])
@pytest.mark.parametrize(("flags", "first"), [([], "s3"), (["--lowest-grade-best"], "s1")])
def test_the_best_grade_takes_the_seat(graded, capsys, method, flags, first):
    for seed in "0123":
        arguments = ["--grade-column", "mark", *flags, "--method", method, "--seed", seed]
        assert main(["solve", graded, *arguments, "--format", "json"]) == 0
        assert json.loads(capsys.readouterr().out)["matches"] == [[first, "a"]]


def test_verify_goes_by_the_grades(graded, tmp_path):
    (tmp_path / "out.json").write_text('[["s1", "a"]]')
    command = ["verify", graded, str(tmp_path / "out.json"), "--grade-column", "mark"]
    assert (main(command), main([*command, "--lowest-grade-best"])) == (1, 0)


@pytest.mark.parametrize(("form", "seat"), [("csv", "s4,b,,1,leftover seat"), ("json", '[["s4", "b"]]')])
def test_leftover_seats_are_shown_and_read_back(graded, tmp_path, capsys, form, seat):
    assert main(["solve", graded, "--leftovers", "--format", form]) == 0
    out, err = capsys.readouterr()
    assert seat in out
    assert "Placed 1 of 4 students (student-optimal, seed 0). Then gave out 1 leftover seat." in err
    result = tmp_path / f"out.{form}"
    result.write_text(out)
    assert main(["verify", graded, str(result)]) == 0
    assert "1 pair matched, 1 leftover seat," in capsys.readouterr().out
    result.write_text(out.replace(seat, seat.replace("b", "a")))
    assert main(["verify", graded, str(result)]) == 1


def test_help_lists_each_method_under_its_family(capsys):
    assert main(["solve", "--help"]) == 0
    sections = {part.partition(":\n")[0]: part for part in capsys.readouterr().out.split("\n\n")}
    for method in algorithms.METHODS:
        assert f"\n  {method.name} (" in sections[method.family]


def test_closable_lets_a_place_stay_empty(files):
    (files / "short.txt").write_text("1 2\n1: 1 2\n1: 2: 2: 1\n2: 0: 1: 1\n")
    command = ["solve", "short.txt", "--method", "greedy-maximum"]
    assert (main(command), main([*command, "--closable"])) == (3, 0)

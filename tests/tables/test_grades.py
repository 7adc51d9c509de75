import pytest

from matchsite.tables.markets import to_market
from matchsite.tables.markets.grades import grades_in, ranked_by_grades
from matchsite.tables.problems import TableError
from matchsite.tables.reading import TableFile, read_tables


def round_with(*grades):
    rows = "".join(f's{i},p1;p2,"{grade}"\n' for i, grade in enumerate(grades, start=1))
    tables = {
        "students": f"id,choices,Mean  Grade\n{rows}",
        "projects": "id,lecturer\np1,l1\np2,l2\np3,l3\n",
        "lecturer-rankings": "id,choices\nl2,s2;s1\n",
    }
    return read_tables([TableFile(name, f"{name}.csv", text.encode()) for name, text in tables.items()])


@pytest.mark.parametrize("column", ["Mean  Grade", " mean grade", "MEAN_GRADE", "meangrade"])
def test_grades_are_read_despite_case_spacing_and_decimal_commas(column):
    dataset = round_with("1,7", "", "2,125", "-1", "0")
    assert grades_in(dataset, column) == {"s1": 1.7, "s3": 2.125, "s4": -1, "s5": 0}
    assert grades_in(dataset, column, lowest_best=True) == {"s1": -1.7, "s3": -2.125, "s4": 1, "s5": 0}


@pytest.mark.parametrize("cell", ["B+", "nan", "inf", "1,250", "70%", "-"])
def test_any_other_cell_is_named(cell):
    with pytest.raises(TableError) as raised:
        grades_in(round_with("3.125", cell), "mean grade")
    assert str(raised.value).startswith(f'students.csv, row 3: student "s2", column "Mean  Grade": "{cell}"')


def test_a_missing_column_is_named():
    with pytest.raises(TableError, match='no column of grades "mean grades"; did you mean'):
        grades_in(round_with(1, 2), "mean grades")


def test_a_column_of_blanks_gives_no_grades():
    assert grades_in(round_with("", ""), "mean grade") == {}


def test_only_supervisors_without_a_ranking_follow_the_grades():
    dataset = round_with("", 0, 7, "", 0)
    before = to_market(dataset)
    ranked = ranked_by_grades(dataset, grades_in(dataset, "mean grade"))
    assert to_market(ranked)[0]["lecturers"] == {
        "l1": {"ranking": ["s3", ["s2", "s5"], ["s1", "s4"]]},
        "l2": {"ranking": ["s2", "s1", ["s3", "s4", "s5"]]},
        "l3": {},
    }
    assert ranked.notes[-2:] == [
        '1 lecturer ("l1") ranked nobody, so grades order their applicants.',
        '2 students ("s1", "s4") had no grade, which counts as the worst.',
    ]
    assert to_market(dataset) == before

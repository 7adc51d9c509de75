import pytest

from matchsite.intake import tiers
from matchsite.refusal import Refusal


@pytest.mark.parametrize(
    ("start", "move", "end"),
    [
        ("1,2", ("add", 3), "1,2,3"),
        ("1,2", ("add", 1), "1,2"),
        ("1,2=3", ("remove", 2), "1,3"),
        ("1,2", ("remove", 9), "1,2"),
        ("1,2,3", ("up", 3), "1,3,2"),
        ("1,2", ("up", 1), "1,2"),
        ("1,2=3", ("up", 3), "1,3,2"),
        ("1,2,3", ("down", 1), "2,1,3"),
        ("1,2", ("down", 2), "1,2"),
        ("1=2,3", ("down", 1), "2,1,3"),
        ("1,2,3", ("before", 3, 1), "3,1,2"),
        ("1,2,3", ("before", 1, 0), "2,3,1"),
        ("1,2", ("before", 1, 1), "1,2"),
        ("1,2=3", ("tie", 2), "1=2=3"),
        ("1,2=3", ("tie", 3), "1,2=3"),
        ("1,2", ("tie", 1), "1,2"),
        ("1=2=3", ("untie", 2), "1,2=3"),
        ("1,2", ("untie", 2), "1,2"),
    ],
)
def test_a_move_changes_the_list_and_a_senseless_one_does_not(start, move, end):
    assert tiers.written(tiers.changed(tiers.parse(start), *move)) == end


@pytest.mark.parametrize("text", ["1,,2", "1,", "a", "-1", "1\n", "٣", "9" * 16])
def test_a_damaged_list_is_refused(text):
    with pytest.raises(Refusal, match="damaged"):
        tiers.parse(text)

from hypothesis import given
from hypothesis import strategies as st

from matchsite.pages.charts import Bar, bar_chart, rank_bars


@given(st.dictionaries(st.integers(1, 2000), st.integers(1, 10**5)), st.integers(0, 10**5))
def test_every_person_is_in_one_bar_and_every_bar_fits(counts, unmatched):
    bars = rank_bars(counts)
    assert sum(bar.value for bar in bars) == sum(counts.values())
    drawn = bar_chart("", "", "", [*bars, Bar("Unmatched", unmatched, apart=True)]).bars
    assert all(each.y >= 20 and each.x + each.width <= 400 for each in drawn)
    assert all((each.height > 0) == (each.bar.value > 0) for each in drawn)


def test_long_scales_are_grouped_in_widening_ranges():
    assert rank_bars({1: 4, 3: 1, 5: 1, 300: 2}) == [
        Bar("1", 4),
        Bar("2–5", 2),
        Bar("6–20", 0),
        Bar("21–100", 0),
        Bar("101–300", 2),
    ]

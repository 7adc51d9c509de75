"""An outcome's rank histograms, titled and grouped by side."""

from collections import Counter
from dataclasses import dataclass, replace
from itertools import groupby

from django.contrib.humanize.templatetags.humanize import ordinal

from algorithms import Histogram, Outcome
from matchsite.pages.charts import Bar, Chart, bar_chart, rank_bars
from matchsite.tables.dataset import noun

_ROW = 3
_MOST_ROUNDS = 8


@dataclass(frozen=True)
class Group:
    title: str
    charts: list[Chart]
    further: list[Chart]


def histogram_groups(outcome: Outcome) -> list[Group]:
    groups: list[Group] = []
    for (side, about), grouped in groupby(outcome.histograms, lambda each: (each.side, each.about)):
        histograms = list(grouped)
        charts = [_chart(each, alone=len(histograms) == 1) for each in histograms]
        # A lone chart shares its row with the next group.
        shown = _ROW - 1 if groups and len(groups[-1].charts) == 1 else _ROW
        if len(charts) > _ROW:
            charts.insert(0, _all_matches(histograms))
        charts = [replace(chart, name=f"{side}-{about}-{n}") for n, chart in enumerate(charts, start=1)]
        title = f"How {noun(side)} rank their {noun(about)}"
        groups.append(Group(title, charts[:shown], charts[shown:]))
    return groups


def charts_of(outcome: Outcome, rounds: list[dict[str, int]]) -> list[Chart]:
    groups = histogram_groups(outcome)
    return [*(chart for group in groups for chart in (*group.charts, *group.further)), *round_charts(rounds)]


def _chart(histogram: Histogram, *, alone: bool) -> Chart:
    side = noun(histogram.side).capitalize()
    which = (
        "match" if alone else "best match" if histogram.nth == 1 else f"{ordinal(histogram.nth)} best match"
    )
    bars = _bars(histogram.counts, histogram.unlisted, Bar("Unmatched", histogram.unmatched, apart=True))
    return bar_chart(f"{side}’ {which}", "Rank in their own list", side, bars)


def _all_matches(histograms: list[Histogram]) -> Chart:
    counts = sum((Counter(each.counts) for each in histograms), Counter[int]())
    bars = _bars(counts, sum(each.unlisted for each in histograms))
    title = f"All {noun(histograms[0].side)}’ matches"
    return bar_chart(title, "Rank in their own list", "Matches", bars)


def _bars(counts: dict[int, int], unlisted: int, *more: Bar) -> list[Bar]:
    return [*rank_bars(counts), *([Bar("Unlisted", unlisted, apart=True)] if unlisted else []), *more]


def round_charts(rounds: list[dict[str, int]]) -> list[Chart]:
    """Of many rounds, an even sample that holds the first and the last."""
    if not rounds:
        return []
    shown = sorted({round(step * (len(rounds) - 1) / (_MOST_ROUNDS - 1)) for step in range(_MOST_ROUNDS)})
    charts = []
    for key, title in (("complete", "Complete matches"), ("blocking", "Blocking triples")):
        bars = [Bar(str(n + 1), rounds[n][key]) for n in shown]
        charts.append(
            replace(bar_chart(f"{title} after each round", "Round", title, bars), name=f"rounds-{key}")
        )
    return charts

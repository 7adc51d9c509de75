"""The geometry of bar charts, which `pages/chart.html` draws as SVG."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

_LEFT, _RIGHT, _TOP, _BASE = 50, 394, 20, 170
_APART_SLOT = 70
_STEPS = (1, 2, 5)


@dataclass(frozen=True)
class Bar:
    label: str
    value: int
    apart: bool = False
    """Not a point on the scale (the unmatched, say), so drawn wider and in another colour."""


@dataclass(frozen=True)
class DrawnBar:
    bar: Bar
    x: int
    y: int
    width: int
    height: int
    middle: int


@dataclass(frozen=True)
class Chart:
    title: str
    x_title: str
    y_title: str
    bars: list[DrawnBar]
    ticks: list[tuple[int, int]]
    """Each value on the vertical axis, with its height."""
    name: str = ""
    """In the address from which it downloads."""


def bar_chart(title: str, x_title: str, y_title: str, bars: Sequence[Bar]) -> Chart:
    highest = max(1, *(bar.value for bar in bars))
    step = _round_step(highest / 4)
    top = step * math.ceil(highest / step)

    def height(value: int) -> int:
        return math.ceil((_BASE - _TOP) * value / top)

    apart = sum(bar.apart for bar in bars)
    usual = (_RIGHT - _LEFT - apart * _APART_SLOT) / max(1, len(bars) - apart)
    drawn, left = [], float(_LEFT)
    for bar in bars:
        slot = _APART_SLOT if bar.apart else usual
        width, middle, tall = round(min(usual * 0.74, 44)), round(left + slot / 2), height(bar.value)
        drawn.append(DrawnBar(bar, middle - width // 2, _BASE - tall, width, tall, middle))
        left += slot
    ticks = [(value, _BASE - height(value)) for value in range(0, top + 1, step)]
    return Chart(title, x_title, y_title, drawn, ticks)


def rank_bars(counts: Mapping[int, int]) -> list[Bar]:
    """One bar per rank, or per range of ranks where there are too many to label."""
    worst = max(counts, default=1)
    if worst <= 10:
        return [Bar(str(rank), counts.get(rank, 0)) for rank in range(1, max(worst, 3) + 1)]
    # Ranges that widen keep the first ranks, which matter most, apart.
    ladder = [1, 2, 3, 5, 10, 20] if worst <= 50 else [1, 5, 20, 100]
    ends = [end for end in ladder if end < worst]
    bars = []
    for first, last in zip([1, *(end + 1 for end in ends)], [*ends, worst], strict=True):
        total = sum(count for rank, count in counts.items() if first <= rank <= last)
        bars.append(Bar(str(first) if first == last else f"{first}–{last}", total))
    return bars


def _round_step(least: float) -> int:
    scale = 1
    while _STEPS[-1] * scale < least:
        scale *= 10
    return next(step * scale for step in _STEPS if step * scale >= least)


@dataclass(frozen=True)
class Overlay:
    """Several histograms on one scale, their bars side by side within each range of ranks."""

    title: str
    ticks: list[tuple[int, int]]
    labels: list[tuple[str, int]]
    """Each range of ranks, with its middle."""
    series: list[list[DrawnBar]]


def overlay(title: str, histograms: Sequence[Mapping[int, int]]) -> Overlay:
    worst = max((rank for counts in histograms for rank in counts), default=1)
    series = [rank_bars({worst: 0, **counts}) for counts in histograms]
    chart = bar_chart(title, "", "", [bar for bars in series for bar in bars])
    slot = (_RIGHT - _LEFT) / len(series[0])
    width = max(1, min(24, int(slot * 0.8 / len(series))))
    labels = [(bar.label, round(_LEFT + slot * (n + 0.5))) for n, bar in enumerate(series[0])]
    heights = iter(chart.bars)
    drawn = [
        [
            replace(
                next(heights), x=middle + width * n - width * len(series) // 2, width=width, middle=middle
            )
            for _, middle in labels
        ]
        for n in range(len(series))
    ]
    return Overlay(title, chart.ticks, labels, drawn)

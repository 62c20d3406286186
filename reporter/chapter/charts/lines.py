"""Draws series over time, with their bands, levels and episodes."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from reporter.chapter.charts.canvas import Box, Canvas, Marker, Paint
from reporter.chapter.charts.kinds import Lines, per_year, years
from reporter.chapter.charts.legend import Key
from reporter.chapter.charts.lettering import width_of
from reporter.chapter.charts.style import DASHES, INK, MUTED, RULE, SHADE, Style
from reporter.chapter.words import number
from reporter.design.scale import GRADE_FILLS, GRADE_INKS
from reporter.toolkit.terms import term

_STRIP = 0.13


@dataclass(frozen=True)
class Scale:
    """Puts the values from `low` to `high` at the places from `start` to `end`."""

    low: float
    high: float
    start: float
    end: float

    def __call__(self, values: ArrayLike) -> np.ndarray:
        share = (np.asarray(values, dtype=float) - self.low) / (self.high - self.low)
        return self.start + share * (self.end - self.start)

    def at(self, value: float) -> float:
        """The place of a value, or the nearer end for one that is off the scale."""
        return float(self(min(max(value, self.low), self.high)))


def legend_labels(chart: Lines) -> list[str]:
    """A lone line needs no legend: the caption names it."""
    several = chart.lines.shape[1] > 1 or chart.bars is not None or chart.ranges
    bars = [] if chart.bars is None else list(chart.bars)
    return list(map(str, [*(chart.lines if several else []), *bars, *chart.ranges, *chart.levels]))


def draw_lines(canvas: Canvas, box: Box, chart: Lines, style: Style, labelled: bool = True) -> dict[str, Key]:
    """Draws within `box`, tick labels included, and returns what a legend could show."""
    ticks = _value_ticks(chart, 5 if box[3] > 1.3 else 4 if box[3] - 0.15 * bool(chart.steps) > 0.9 else 3)
    digits = next((d for d in range(7) if np.allclose(ticks, ticks.round(d), rtol=1e-9, atol=1e-12)), 6)
    labels = ["" if chart.bare else number(tick, digits) for tick in ticks]
    labelled, named = labelled and not chart.bare, box[2] > (2.5 if chart.bare else 4)
    left = box[0] + (0.14 if chart.bare else 0.07 + max(map(width_of, labels)))
    right = box[0] + box[2] - (0.04 if not chart.edges else _STRIP + (0.8 if named else 0.03))
    main = chart.lines.iloc[:, 0].dropna()
    latest = number(main.iloc[-1], chart.digits)
    beside = labelled and not chart.steps and main.index[-1] == chart.lines.index[-1]
    x = Scale(*_span(chart), left, right - (0.1 + width_of(latest, bold=True) if beside else 0.06))
    y = Scale(ticks[0], ticks[-1], box[1] + (0.34 if chart.steps else 0.19), box[1] + box[3] - 0.07)

    for months in chart.episodes:
        first, last = x.at(years(months)[0] - 1 / 24), x.at(years(months)[-1] + 1 / 24)
        if first < last:
            canvas.rectangle((first, y.start, last - first, y.end - y.start), Paint(SHADE))
    for tick in chart.edges if chart.bare else ticks[1:]:
        colour = RULE if tick or chart.bare else MUTED
        canvas.path([x.start, x.end], y([tick, tick]), Paint(line=colour, width=0.45))
    for tick, label in zip(ticks, labels, strict=True):
        canvas.write(left - 0.05, y.at(tick), label, "end", MUTED)
    keys = _draw_areas(canvas, chart, x, y, style)
    _draw_time_axis(canvas, chart, x, y.start)
    for order, (label, level) in enumerate(chart.levels.items()):
        pen = Paint(line=GRADE_FILLS[5], width=0.8, dashes=DASHES[1 + order % 3])
        canvas.path([x.start, x.end], y([level, level]), pen)
        keys[label] = (pen,)
    keys |= _draw_series(canvas, chart, x, y, style)
    if chart.edges:
        _draw_grades(canvas, chart.edges, right, y, named)
    if not chart.steps:
        across, up = x.at(years(main.index)[-1]), y.at(main.iloc[-1])
        canvas.mark(across, up, Marker(Paint(style.colour), 4.5))
        if beside:
            canvas.write(across + 0.06, up, latest, bold=True)
        elif labelled:
            room = width_of(latest, bold=True) + 0.02
            canvas.rectangle((across - 0.03 - room, up - 0.16, room, 0.12), Paint("#ffffff", 0.85))
            canvas.write(across - 0.04, up - 0.1, latest, "end", bold=True)
    return keys


def _draw_areas(canvas: Canvas, chart: Lines, x: Scale, y: Scale, style: Style) -> dict[str, Key]:
    keys: dict[str, Key] = {}
    for order, (label, band) in enumerate(chart.ranges.items()):
        paint, places = Paint(style.colour, round(0.14 + 0.12 * order, 2)), x(years(band.index))
        bounds = np.array([y(band["lower"]), y(band["upper"])])
        if ((bounds < y.start - 1e-6) | (bounds > y.end + 1e-6)).any():
            # With points in between, a band keeps its slope up to where it leaves the chart.
            fine = np.linspace(places[0], places[-1], 12 * len(places) - 11)
            places, bounds = fine, np.array([np.interp(fine, places, bound) for bound in bounds])
        lower, upper = bounds.clip(y.start, y.end)
        canvas.band(places, lower, upper, paint)
        keys[label] = (paint,)
    if chart.bars is not None:
        middles = x(years(chart.bars.index))
        sides = np.concatenate([middles[:1], (middles[1:] + middles[:-1]) / 2, middles[-1:]]).repeat(2)[1:-1]
        half = np.diff(middles).min() / 2 if len(middles) > 1 else 0.02
        sides[[0, -1]] = max(sides[0] - half, x.start), min(sides[-1] + half, x.end)
        above = beneath = np.zeros(len(middles))
        for order, (name, column) in enumerate(chart.bars.fillna(0).items()):
            values, paint = column.to_numpy(), Paint(style.bar_colours[order % len(style.bar_colours)])
            base = np.where(values >= 0, above, beneath)
            canvas.band(sides, y(base).repeat(2), y(base + values).repeat(2), paint)
            above, beneath = above + values.clip(min=0), beneath + values.clip(max=0)
            keys[str(name)] = (paint,)
    return keys


def _draw_series(canvas: Canvas, chart: Lines, x: Scale, y: Scale, style: Style) -> dict[str, Key]:
    """The first line is drawn last, over the others."""
    keys: dict[str, Key] = {}
    for order, (label, values) in [*enumerate(chart.lines.items())][::-1]:
        pen = Paint(
            line=INK if chart.bars is not None else style.line_colours[order % 4],
            width=0.9 if order else 1.25,
            dashes=DASHES[(order + order // 4) % 4],
        )
        canvas.path(x(years(values.index)), y(values), pen)
        keys[str(label)] = (pen,)
    return keys


def _draw_grades(canvas: Canvas, edges: tuple[float, ...], left: float, y: Scale, named: bool) -> None:
    """A strip beside the plot, with a number on each band that has room for it."""
    ends = (y.low, y.high) if edges[-1] >= edges[0] else (y.high, y.low)
    middles = {}
    for grade, (one, other) in enumerate(pairwise(map(y.at, [ends[0], *edges, ends[1]])), 1):
        if one != other:
            canvas.rectangle((left, one, _STRIP, other - one), Paint(GRADE_FILLS[grade]))
            middles[grade] = (one + other) / 2
        if abs(other - one) > 0.085:
            canvas.write(left + _STRIP / 2, middles[grade], str(grade), "middle", GRADE_INKS[grade], 7)
    upwards = sorted(middles, key=middles.__getitem__) if named else []
    for grade, place in zip(upwards, _apart([middles[grade] for grade in upwards], y), strict=True):
        canvas.write(left + _STRIP + 0.05, place, term(f"grades.{grade}"), colour=MUTED)


def _apart(places: list[float], y: Scale) -> np.ndarray:
    """Moves labels, given from the lowest up, just enough that none touches another."""
    rise = 0.11 * np.arange(len(places))
    level = np.array(places) - rise
    level = (np.maximum.accumulate(level) + np.minimum.accumulate(level[::-1])[::-1]) / 2
    return level.clip(y.start - 0.04, y.end - rise.max(initial=0)) + rise


def _value_ticks(chart: Lines, bins: int) -> np.ndarray:
    """A bare chart has its two ends alone, far enough apart to show every grade."""
    shown = [chart.lines, *(band[["lower", "upper"]] for band in chart.ranges.values())]
    if chart.bars is not None:
        shown += [chart.bars.clip(lower=0).sum(axis=1), chart.bars.clip(upper=0).sum(axis=1)]
    values = np.concatenate([*(np.ravel(each) for each in shown), list(chart.levels.values())])
    if chart.steps:
        # A bootstrap band can explode at long horizons, and would flatten the rest. It then leaves the chart.
        early = max((np.abs(each.to_numpy()[:6]).max() for each in shown[1:]), default=0)
        limit = max(4 * np.nanmax(np.abs(chart.lines)), 2 * early)
        values = np.append(values.clip(-limit, limit), 0)
    if chart.bare:
        values = np.append(values, chart.edges)
    low, high = np.nanmin(values), np.nanmax(values)
    if high - low < 1e-9:
        low, high = low - 0.5, high + 0.5
    if chart.bare:
        outer = 0.11 * (high - low)
        ends = [edge + side * outer for edge in chart.edges for side in (-1, 1)]
        return np.array([min([low - outer / 4, *ends]), max([high + outer / 4, *ends])])
    return np.asarray(MaxNLocator(bins + 1, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)).round(12)


def _span(chart: Lines) -> tuple[float, float]:
    """The ends of the time axis."""
    frames = [chart.lines, *chart.ranges.values(), *([] if chart.bars is None else [chart.bars])]
    x = np.concatenate([years(frame.index) for frame in frames])
    margin = 0 if chart.steps else 0.5 / per_year(chart.lines.index)
    start, end = x.min() - margin, x.max() + margin
    return (start, end) if end > start else (start - 0.5, end + 0.5)


def _draw_time_axis(canvas: Canvas, chart: Lines, x: Scale, floor: float) -> None:
    width, pen = x.end - x.start, Paint(line=MUTED)
    most = width / (0.37 if width > 1.3 else 0.28)
    step = next((s for s in (1, 2, 4, 5, 10, 20, 50) if (x.high - x.low) / s <= most), 100)
    ticks = np.arange(np.ceil(x.low / step - 1e-9) * step, x.high + (1e-9 if chart.steps else -1e-9), step)
    canvas.path([x.start, x.end], [floor, floor], pen)
    for tick in ticks if len(ticks) else [x.low]:
        canvas.path([x.at(tick)] * 2, [floor, floor - 0.035], pen)
        canvas.write(x.at(tick), floor - 0.11, str(int(np.floor(tick + 1e-6))), "middle", MUTED)
    canvas.write((x.start + x.end) / 2, floor - 0.25, chart.steps, "middle", MUTED)

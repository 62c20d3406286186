"""Draws series over time, with their bands, levels and episodes."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from reporter.chapter.charts.kinds import Lines
from reporter.chapter.charts.style import DASHES, INK, MUTED, RULE, SHADE, Style, width_of
from reporter.chapter.words import number
from reporter.design.scale import GRADE_FILLS, GRADE_INKS, GRADE_NAMES
from reporter.toolkit.periods import PER_YEAR

Box = tuple[float, float, float, float]
"""Left, bottom, width and height in inches."""

_STRIP = 0.13


def add_axes(figure: Figure, box: Box) -> Axes:
    width, height = figure.get_size_inches()
    return figure.add_axes((box[0] / width, box[1] / height, box[2] / width, box[3] / height))


def legend_labels(chart: Lines) -> list[str]:
    """A lone line needs no legend: the caption names it."""
    several = chart.lines.shape[1] > 1 or chart.bars is not None or chart.ranges
    bars = [] if chart.bars is None else list(chart.bars)
    return [*(chart.lines if several else []), *bars, *chart.ranges, *chart.levels]


def draw_lines(
    figure: Figure, box: Box, chart: Lines, style: Style, labelled: bool = True
) -> dict[str, Artist]:
    """Draws within `box`, tick labels included, and returns what a legend could show."""
    ticks = _value_ticks(chart, 5 if box[3] > 1.6 else 4)
    digits = next((d for d in range(7) if np.allclose(ticks, ticks.round(d), rtol=1e-9, atol=1e-12)), 6)
    labels = [number(tick, digits) for tick in ticks]
    left = 0.07 + max(map(width_of, labels))
    right = 0.04 if not chart.edges else _STRIP + (0.8 if box[2] > 4 else 0.03)
    below = 0.34 if chart.steps else 0.19
    width, height = box[2] - left - right, box[3] - below - 0.07
    axes = add_axes(figure, (box[0] + left, box[1] + below, width, height))
    axes.set_yticks(ticks, labels)
    axes.set_ylim(ticks[0], ticks[-1])

    main = chart.lines.iloc[:, 0].dropna()
    latest = number(main.iloc[-1], chart.digits)
    beside = labelled and not chart.steps and main.index[-1] == chart.lines.index[-1]
    start, end = _time_axis(axes, chart, width, 0.1 + width_of(latest) if beside else 0.06)
    axes.hlines(
        ticks[1:], start, end, [MUTED if tick == 0 else RULE for tick in ticks[1:]], lw=0.45, zorder=1
    )
    for months in chart.episodes:
        first, last = max(_years(months)[0] - 1 / 24, start), min(_years(months)[-1] + 1 / 24, end)
        if first < last:
            axes.axvspan(first, last, color=SHADE, lw=0, zorder=0)
    handles = _draw_series(axes, chart, style)
    for (label, level), dashes in zip(chart.levels.items(), DASHES[1:], strict=False):
        (handles[label],) = axes.plot([start, end], [level] * 2, color=GRADE_FILLS[5], lw=0.8, ls=dashes)
    if chart.edges:
        _draw_grades(axes, chart.edges, width, height, named=box[2] > 4)
    if not chart.steps:
        point = _years(main.index)[-1], main.iloc[-1]
        axes.plot(*point, "o", ms=3.5, color=style.colour, clip_on=False, zorder=6)
        look: dict[str, Any] = {"textcoords": "offset points", "va": "center", "weight": 600, "zorder": 7}
        if beside:
            axes.annotate(latest, point, (4, 0), **look)
        elif labelled:
            backing = {"boxstyle": "round,pad=0.1", "color": "white", "alpha": 0.85, "lw": 0}
            axes.annotate(latest, point, (-3, -7), ha="right", bbox=backing, **look)
    return handles


def _draw_series(axes: Axes, chart: Lines, style: Style) -> dict[str, Artist]:
    handles: dict[str, Artist] = {}
    for order, (label, band) in enumerate(chart.ranges.items()):
        shading: dict[str, Any] = {"color": style.colour, "alpha": 0.14 + 0.12 * order, "lw": 0, "zorder": 2}
        handles[label] = axes.fill_between(_years(band.index), band["lower"], band["upper"], **shading)
    if chart.bars is not None:
        x, above, beneath = _years(chart.bars.index), 0.0, 0.0
        for order, (label, values) in enumerate(chart.bars.fillna(0).items()):
            base = np.where(values >= 0, above, beneath)
            colour = style.bar_colours[order % len(style.bar_colours)]
            handles[label] = axes.fill_between(
                x, base, base + values, step="mid", color=colour, lw=0, zorder=2
            )
            above, beneath = above + values.clip(lower=0), beneath + values.clip(upper=0)
    for order, (label, values) in enumerate(chart.lines.items()):
        colour = INK if chart.bars is not None else style.line_colours[order % 4]
        look: dict[str, Any] = {
            "lw": 0.9 if order else 1.25,
            "ls": DASHES[(order + order // 4) % 4],
            "zorder": 4 if order else 5,
        }
        (handles[label],) = axes.plot(
            _years(values.index), values.to_numpy(), color=colour, clip_on=False, **look
        )
    return handles


def _draw_grades(axes: Axes, edges: tuple[float, ...], width: float, height: float, named: bool) -> None:
    """A strip beside the plot, with a number on each band that has room for it."""
    low, high = axes.get_ylim()
    ends = (low, high) if edges[-1] >= edges[0] else (high, low)
    bounds = (np.clip([ends[0], *edges, ends[1]], low, high) - low) / (high - low)
    for grade, (one, other) in enumerate(pairwise(bounds), 1):
        band = Rectangle((1, one), _STRIP / width, other - one, color=GRADE_FILLS[grade], lw=0, clip_on=False)
        axes.add_artist(band).set_transform(axes.transAxes)
        if abs(other - one) * height > 0.1:
            place = {"y": (one + other) / 2 - 0.008 / height, "va": "center", "transform": axes.transAxes}
            axes.text(
                1 + _STRIP / 2 / width, s=str(grade), ha="center", color=GRADE_INKS[grade], size=7, **place
            )
            if named:
                axes.text(1 + (_STRIP + 0.05) / width, s=GRADE_NAMES[grade], color=MUTED, **place)


def _value_ticks(chart: Lines, bins: int) -> np.ndarray:
    shown = [chart.lines, *(band[["lower", "upper"]] for band in chart.ranges.values())]
    if chart.bars is not None:
        shown += [chart.bars.clip(lower=0).sum(axis=1), chart.bars.clip(upper=0).sum(axis=1)]
    values = np.concatenate([*(np.ravel(each) for each in shown), list(chart.levels.values())])
    if chart.steps:
        # A bootstrap band can explode at long horizons, and would flatten the rest. It then leaves the chart.
        early = max((np.abs(each.to_numpy()[:6]).max() for each in shown[1:]), default=0)
        limit = max(4 * np.nanmax(np.abs(chart.lines)), 2 * early)
        values = np.append(values.clip(-limit, limit), 0)
    low, high = np.nanmin(values), np.nanmax(values)
    if high - low < 1e-9:
        low, high = low - 0.5, high + 0.5
    return np.asarray(MaxNLocator(bins + 1, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)).round(12)


def _time_axis(axes: Axes, chart: Lines, width: float, label_room: float) -> tuple[float, float]:
    """Sets the ticks, leaves room for the latest value's label, and returns the ends of the data."""
    x = _years(chart.data().index)
    margin = 0 if chart.steps else 0.5 / PER_YEAR[chart.lines.index.freqstr[0]]
    start, end = x[0] - margin, x[-1] + margin
    axes.set_xlim(start, start + (end - start) * width / (width - label_room))
    axes.spines["bottom"].set_bounds(start, end)
    step = next(
        s
        for s in (1, 2, 4, 5, 10, 20, 50, 100)
        if (end - start) / s <= width / (0.4 if width > 1.3 else 0.28) or s == 100
    )
    ticks = np.arange(np.ceil(start / step - 1e-9) * step, end + (1e-9 if chart.steps else -1e-9), step)
    if not len(ticks):
        ticks = np.array([start])
    axes.set_xticks(ticks, [str(int(tick + 1e-6)) for tick in ticks])
    if chart.steps:
        axes.set_xlabel(chart.steps, labelpad=2)
    return start, end


def _years(index: pd.Index) -> np.ndarray:
    """The middle of each period, in years."""
    if not isinstance(index, pd.PeriodIndex):
        return index.to_numpy(dtype=float)
    return 1970 + (index.asi8 + 0.5) / PER_YEAR[index.freqstr[0]]

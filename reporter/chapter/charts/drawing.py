"""Lays a chart out and saves it. Margins come from the labels' widths, so nothing is drawn twice."""

import io
import textwrap
import warnings
from collections.abc import Mapping, Sequence
from math import ceil
from typing import Literal

import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from reporter.chapter.charts.kinds import Bars, Chart, Cobweb, Lines, Panels
from reporter.chapter.charts.lines import add_axes, draw_lines, legend_labels
from reporter.chapter.charts.style import DASHES, INK, MUTED, RULE, Style, settings, width_of
from reporter.chapter.words import number

_HEIGHT, _PANEL_HEIGHT, _ROW, _FOOT = 2.05, 1.42, 0.145, 0.13


def draw(chart: Chart, width: float, style: Style, kind: Literal["svg", "png"] = "svg") -> bytes:
    """The same chart always gives the same bytes."""
    with matplotlib.style.context(["default", settings()]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        foot = _FOOT if style.simulated else 0
        if isinstance(chart, Lines):
            figure = _lines(chart, width, foot, style)
        elif isinstance(chart, Panels):
            figure = _panels(chart, width, foot, style)
        elif isinstance(chart, Bars):
            figure = _bars(chart, width, foot, style)
        else:
            figure = _cobweb(chart, width, foot, style)
        if style.simulated:
            figure.text(
                0.995, 0, "Simulated data", ha="right", va="bottom", color=MUTED, size=7, style="italic"
            )
        file = io.BytesIO()
        blank = (
            {"Date": None, "Creator": None, "Format": None, "Type": None}
            if kind == "svg"
            else {"Software": None}
        )
        figure.savefig(file, format=kind, dpi=260, metadata=blank)
        return file.getvalue()


def _lines(chart: Lines, width: float, foot: float, style: Style) -> Figure:
    labels = legend_labels(chart)
    figure = Figure(figsize=(width, _HEIGHT + foot + _ROW))
    box = (0, foot, width, _HEIGHT + _ROW - _legend_height(labels, width))
    _legend(figure, labels, draw_lines(figure, box, chart, style))
    return figure


def _panels(chart: Panels, width: float, foot: float, style: Style) -> Figure:
    labels = list(dict.fromkeys(label for panel in chart.panels.values() for label in legend_labels(panel)))
    columns = min(chart.columns, len(chart.panels))
    rows, cell = ceil(len(chart.panels) / columns), (width + 0.12) / columns
    narrow = cell < 2 and not any(panel.steps for panel in chart.panels.values())
    height = (_HEIGHT + _ROW) / rows if width < 4 else _PANEL_HEIGHT + 0.3 * (rows == 1) + 0.15 * (cell < 2)
    total = rows * height + foot + _legend_height(labels, width)
    figure, handles = Figure(figsize=(width, total)), dict[str, Artist]()
    for place, (heading, panel) in enumerate(chart.panels.items()):
        left, bottom = place % columns * cell, foot + (rows - 1 - place // columns) * height
        box = (left, bottom, cell - 0.12, height - 0.24 - 0.14 * narrow)
        handles |= draw_lines(figure, box, panel, style, labelled=not narrow)
        figure.text(left / width, (bottom + height - 0.19) / total, _cut(heading, cell - 0.06), weight=600)
        if narrow:
            latest = f"Latest: {number(panel.lines.iloc[:, 0].dropna().iloc[-1], panel.digits)}"
            figure.text(left / width, (bottom + height - 0.32) / total, latest, color=MUTED)
    _legend(figure, labels, handles)
    return figure


def _bars(chart: Bars, width: float, foot: float, style: Style) -> Figure:
    values, names = chart.values.iloc[:, 0], list(chart.values) if chart.values.shape[1] > 1 else []
    height = max(_HEIGHT + _ROW, 0.26 * len(values)) + foot
    figure = Figure(figsize=(width, height))
    wrap = round(8 * width)
    labels = [textwrap.fill(label, wrap, max_lines=2, placeholder="…") for label in values.index]
    figures = [number(value, chart.digits) for value in values]
    left = 0.1 + max(width_of(line) for label in labels for line in label.split("\n"))
    right = 0.14 + max(map(width_of, figures))
    axes = add_axes(
        figure, (left, foot + 0.02, width - left - right, height - foot - 0.02 - _legend_height(names, width))
    )
    rows = np.arange(len(values))
    handles: dict[str, Artist] = {str(values.name): axes.barh(rows, values, 0.55, color=style.colour)[0]}
    if names:
        look = {"ms": 4, "mfc": "#f2c063", "mec": INK, "mew": 0.5, "clip_on": False}
        (handles[names[1]],) = axes.plot(chart.values.iloc[:, 1], rows, "D", **look)  # type: ignore[arg-type]
    low, high = min(np.nanmin(chart.values), 0), max(np.nanmax(chart.values), 0)
    margin = 0.05 * (high - low) or 1
    axes.set(xlim=(low - margin, high + margin), ylim=(len(values) - 0.5, -0.5), xticks=[])
    axes.set_yticks(rows, labels, color=INK, linespacing=0.95)
    axes.spines["bottom"].set_visible(False)
    axes.axvline(0, color=MUTED, lw=0.5)
    edge = 1 + (right - 0.02) / (width - left - right)
    for row, text in enumerate(figures):
        axes.text(edge, row, text, ha="right", va="center", weight=600, transform=axes.get_yaxis_transform())
    _legend(figure, names, handles)
    return figure


def _cobweb(chart: Cobweb, width: float, foot: float, style: Style) -> Figure:
    grades, labels, height = chart.grades, list(chart.grades), 3.0
    figure = Figure(figsize=(width, height + foot))
    axes = add_axes(figure, (0, foot, width, height - 0.15))
    reach = 6.45
    axes.set(xlim=np.array([-1, 1]) * reach * width / (height - 0.15), ylim=(-reach, reach))
    axes.set_axis_off()
    angles = np.linspace(0, 2 * np.pi, len(grades) + 1)
    x, y = np.sin(angles), np.cos(angles)
    for grade in range(1, 6):
        axes.plot(grade * x, grade * y, color=RULE, lw=0.5)
        inset = grade * np.array([x[:2].mean(), y[:2].mean()])
        axes.text(inset[0], inset[1], str(grade), color=MUTED, size=7, ha="center", va="center", zorder=6)
    for label, across, up in zip(grades.index, x, y, strict=False):
        axes.plot([0, 5 * across], [0, 5 * up], color=RULE, lw=0.5)
        side = "center" if abs(across) < 0.1 else "left" if across > 0 else "right"
        axes.text(5.35 * across, 5.55 * up, _cut(label, 2.05 + 0.9 * (1 - abs(across))), ha=side, va="center")
    handles: dict[str, Artist] = {}
    for order, (label, values) in enumerate(grades.items()):
        ring = np.append(values, values.iloc[0])
        look = {"color": style.line_colours[order], "ls": DASHES[order], "marker": "os^"[order], "ms": 3}
        (handles[label],) = axes.plot(ring * x, ring * y, lw=1 if order else 1.6, zorder=5 - order, **look)
        if not order:
            axes.fill(ring * x, ring * y, color=style.colour, alpha=0.1, lw=0)
    _legend(figure, labels, handles)
    return figure


def _legend_columns(labels: Sequence[str], width: float) -> int:
    def needs(columns: int) -> float:
        groups = np.array_split([width_of(label) for label in labels], columns)
        return sum(0.39 + group.max() for group in groups) - 0.12

    return next((columns for columns in range(len(labels), 1, -1) if needs(columns) <= width), 1)


def _legend_height(labels: Sequence[str], width: float) -> float:
    return 0.04 + _ROW * ceil(len(labels) / _legend_columns(labels, width)) if labels else 0


def _legend(figure: Figure, labels: Sequence[str], handles: Mapping[str, Artist]) -> None:
    if labels:
        width = figure.get_figwidth()
        texts, columns = [_cut(label, width - 0.3) for label in labels], _legend_columns(labels, width)
        figure.legend([handles[label] for label in labels], texts, loc="upper left", ncols=columns)


def _cut(text: str, room: float) -> str:
    while width_of(text) > room and len(text) > 2:
        text = f"{text[: min(len(text) - 2, 150)].rstrip()}…"
    return text

"""Lays a chart out and saves it. Margins come from the labels' widths, so nothing is drawn twice."""

import unicodedata
from collections.abc import Iterable
from math import ceil
from typing import Literal

import numpy as np

from reporter.chapter.charts.canvas import Align, Canvas, Marker, Paint
from reporter.chapter.charts.kinds import Bars, Chart, Cobweb, Lines, Panels
from reporter.chapter.charts.legend import Key, draw_legend, legend_height
from reporter.chapter.charts.lettering import borrowed, cut, printable, width_of, wrapped
from reporter.chapter.charts.lines import Scale, draw_lines, legend_labels
from reporter.chapter.charts.png import to_png
from reporter.chapter.charts.style import DASHES, INK, MUTED, RULE, Style
from reporter.chapter.charts.svg import to_svg
from reporter.chapter.words import listing, number
from reporter.toolkit.terms import term

_HEIGHT, _PANEL_PLOT, _FOOT, _LINE = 1.65, 1.1, 0.12, 0.12
"""A chart of one row is `_HEIGHT` high in all, unless its legend or its bars need more."""


def draw(chart: Chart, width: float, style: Style, kind: Literal["svg", "png"] = "svg") -> bytes:
    """The same chart always gives the same bytes."""
    foot = _FOOT if style.simulated else 0
    if isinstance(chart, Lines):
        canvas = _lines(chart, width, foot, style)
    elif isinstance(chart, Panels):
        canvas = _panels(chart, width, foot, style)
    elif isinstance(chart, Bars):
        canvas = _bars(chart, width, foot, style)
    else:
        canvas = _cobweb(chart, width, foot, style)
    if style.simulated:
        canvas.write(width - 0.03, 0.06, term("marks.simulated"), "end", MUTED, 7)
    return to_svg(canvas) if kind == "svg" else to_png(canvas)


def unprintable(charts: Iterable[Chart]) -> list[str]:
    """A warning for each label with a character that no font on this computer has."""
    warnings = []
    for label in dict.fromkeys(label for chart in charts for label in _labels(chart)):
        if missing := borrowed(label).missing:
            signs = listing((f"{sign} ({_code(sign)})" for sign in missing), "or", most=5)
            warnings.append(
                f'No font on this computer has {signs}, so the chart label "{printable(label)}" prints with'
                " a box for each. Install a font for it, such as one of the Noto family, or change the label."
            )
    return warnings


def _code(sign: str) -> str:
    name = unicodedata.name(sign, "")
    return f"U+{ord(sign):04X}" + (f", {name.lower()}" if name.endswith(" SIGN") else "")


def _labels(chart: Chart) -> list[str]:
    """The words on a chart that may be the user's."""
    if isinstance(chart, Lines):
        return [*legend_labels(chart), chart.steps]
    if isinstance(chart, Panels):
        return [*chart.panels, *(label for panel in chart.panels.values() for label in _labels(panel))]
    table = chart.values if isinstance(chart, Bars) else chart.grades
    return list(map(str, [*table.index, *table.columns]))


def _lines(chart: Lines, width: float, foot: float, style: Style) -> Canvas:
    labels = legend_labels(chart)
    legend = legend_height(labels, width)
    plot = max(_HEIGHT - foot - legend, 1.05)
    canvas = Canvas(width, foot + plot + legend)
    draw_legend(canvas, labels, draw_lines(canvas, (0, foot, width, plot), chart, style))
    return canvas


def _panels(chart: Panels, width: float, foot: float, style: Style) -> Canvas:
    labels = list(dict.fromkeys(label for panel in chart.panels.values() for label in legend_labels(panel)))
    columns = min(chart.columns, len(chart.panels))
    rows, cell = ceil(len(chart.panels) / columns), (width + 0.12) / columns
    narrow = cell < 2 and not any(panel.steps or panel.bare for panel in chart.panels.values())
    headings = [wrapped(heading, cell - 0.12, 6, bold=True) for heading in chart.panels]
    lines = [max(map(len, headings[first : first + columns])) for first in range(0, len(headings), columns)]
    heads, legend = [0.08 + _LINE * (count + narrow) for count in lines], legend_height(labels, width)
    plot = max(_HEIGHT - foot - legend - heads[0], 0.9) if rows == 1 else 0.86 if width < 4 else _PANEL_PLOT
    canvas, keys = Canvas(width, foot + rows * plot + sum(heads) + legend), dict[str, Key]()
    for place, (heading, panel) in enumerate(zip(headings, chart.panels.values(), strict=True)):
        row, left = place // columns, place % columns * cell
        top = canvas.height - legend - row * plot - sum(heads[:row])
        for order, line in enumerate(heading):
            canvas.write(left, top - 0.11 - _LINE * order, line, bold=True)
        if narrow:
            latest = term(
                "labels.latest_value", value=number(panel.lines.iloc[:, 0].dropna().iloc[-1], panel.digits)
            )
            canvas.write(left, top - 0.11 - _LINE * len(heading), latest, colour=MUTED)
        box = (left, top - heads[row] - plot, cell - 0.12, plot)
        keys |= draw_lines(canvas, box, panel, style, labelled=not narrow)
    draw_legend(canvas, labels, keys)
    return canvas


def _bars(chart: Bars, width: float, foot: float, style: Style) -> Canvas:
    values = chart.values.iloc[:, 0]
    names = list(map(str, chart.values.columns)) if chart.values.shape[1] > 1 else []
    canvas = Canvas(width, max(_HEIGHT, 0.22 * len(values) + foot + legend_height(names, width)))
    labels = [wrapped(str(label), 0.42 * width) for label in values.index]
    figures = [number(value, chart.digits) for value in values]
    left = 0.1 + max(width_of(line) for label in labels for line in label)
    right = width - 0.14 - max(width_of(text, bold=True) for text in figures)
    low, high = min(np.nanmin(chart.values), 0), max(np.nanmax(chart.values), 0)
    margin = 0.05 * (high - low) or 1
    x = Scale(low - margin, high + margin, left, right)
    y = Scale(-0.5, len(values) - 0.5, canvas.height - legend_height(names, width), foot + 0.02)
    bar, thickness = Paint(style.colour), min(0.55 * (y.at(0) - y.at(1)), 0.3)
    for row, (value, label, text) in enumerate(zip(values, labels, figures, strict=True)):
        canvas.rectangle((x.at(0), y.at(row) - thickness / 2, x(value).item() - x.at(0), thickness), bar)
        for order, line in enumerate(label):
            canvas.write(left - 0.05, y.at(row) + 0.105 * ((len(label) - 1) / 2 - order), line, "end")
        canvas.write(width - 0.02, y.at(row), text, "end", bold=True)
    canvas.path(x([0, 0]), [y.start, y.end], Paint(line=MUTED))
    keys: dict[str, Key] = dict.fromkeys(names[:1], (bar,))
    for order, name in enumerate(names[1:]):
        fill = style.bar_colours[(1 + order) % len(style.bar_colours)]
        keys[name] = (marker := Marker(Paint(fill, line=INK), 5.6, (4, 3, 16, 5)[order % 4]),)
        for row, place in enumerate(x(chart.values.iloc[:, 1 + order])):
            canvas.mark(place, y.at(row), marker)
    draw_legend(canvas, names, keys)
    return canvas


def _cobweb(chart: Cobweb, width: float, foot: float, style: Style) -> Canvas:
    grades, canvas = chart.grades, Canvas(width, 3.0 + foot)
    angles = np.linspace(0, 2 * np.pi, len(grades) + 1)
    x0, y0, web = width / 2, foot + 1.425, Paint(line=RULE)
    x, y = 0.22 * np.sin(angles), 0.22 * np.cos(angles)
    for grade in range(1, 6):
        canvas.path(x0 + grade * x, y0 + grade * y, web)
        canvas.write(x0 + grade * x[:2].mean(), y0 + grade * y[:2].mean(), str(grade), "middle", MUTED, 7)
    for label, across, up in zip(grades.index, x, y, strict=False):
        canvas.path([x0, x0 + 5 * across], [y0, y0 + 5 * up], web)
        side: Align = "middle" if abs(across) < 0.022 else "start" if across > 0 else "end"
        room = width if side == "middle" else x0 - 5.35 * abs(across)
        canvas.write(x0 + 5.35 * across, y0 + 5.55 * up, cut(str(label), room), side)
    keys: dict[str, Key] = {}
    for order, (label, values) in [*enumerate(grades.items())][::-1]:
        ring, colour = np.append(values, values.iloc[0]).astype(float), style.line_colours[order]
        pen = Paint(line=colour, width=1 if order else 1.6, dashes=DASHES[order])
        marker = Marker(Paint(colour), (4, 5, 5.5)[order], (16, 4, 3)[order])
        if not order:
            canvas.path(x0 + ring * x, y0 + ring * y, Paint(colour, 0.1))
        canvas.path(x0 + ring * x, y0 + ring * y, pen)
        for across, up in zip(x0 + ring * x, y0 + ring * y, strict=True):
            canvas.mark(across, up, marker)
        keys[str(label)] = (pen, marker)
    draw_legend(canvas, list(map(str, grades)), keys)
    return canvas

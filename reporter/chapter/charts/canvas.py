"""A chart as plain shapes and labels, from which its SVG and its PNG are both made.

matplotlib's figures would do, but their axes cost several times the drawing itself, and their SVG has an
element for every tick, each of which WeasyPrint must style. Places are in inches from the bottom left.
"""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from reporter.chapter.charts.lettering import printable, width_of
from reporter.chapter.charts.style import FONT_SIZE, INK, POINTS

Align = Literal["start", "middle", "end"]
Box = tuple[float, float, float, float]
"""Left, bottom, width and height."""

_HALF_CAPITAL = 0.33
"""Of the type's size."""


@dataclass(frozen=True)
class Paint:
    """A fill, a line, or both. `dashes` are in widths of the line."""

    fill: str = ""
    opacity: float = 1
    line: str = ""
    width: float = 0.5
    dashes: tuple[float, ...] = ()


@dataclass(frozen=True)
class Marker:
    """A regular polygon with a corner at the top, `size` points across. Many corners make a dot."""

    paint: Paint
    size: float
    corners: int = 16


@dataclass(frozen=True)
class Shape:
    """Each run is an array of x and y, with a row for each point. A filled run is closed."""

    paint: Paint
    runs: list[np.ndarray]


@dataclass(frozen=True)
class Label:
    x: float
    baseline: float
    text: str
    align: Align
    colour: str
    size: float
    bold: bool

    @property
    def left(self) -> float:
        before = {"start": 0, "middle": 0.5, "end": 1}[self.align]
        return self.x - before * width_of(self.text, self.size, self.bold)


@dataclass
class Canvas:
    """Shapes cover those drawn before them, and labels cover all shapes."""

    width: float
    height: float
    shapes: list[Shape] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    def path(self, x: ArrayLike, y: ArrayLike, paint: Paint) -> None:
        """A missing value breaks the line, and a value between two breaks is a dot."""
        for run in _runs(x, y):
            if len(run) > 1:
                self._add(run, paint)
            elif paint.line:
                self.mark(run[0, 0], run[0, 1], Marker(Paint(paint.line), 1.5 * paint.width, 8))

    def band(self, x: ArrayLike, lower: ArrayLike, upper: ArrayLike, paint: Paint) -> None:
        for run in _runs(x, lower, upper):
            self._add(np.concatenate([run[:, [0, 1]], run[::-1, [0, 2]]]), paint)

    def rectangle(self, box: Box, paint: Paint) -> None:
        left, bottom, width, height = box
        right, top = left + width, bottom + height
        self.path([left, right, right, left], [bottom, bottom, top, top], paint)

    def mark(self, x: float, y: float, marker: Marker) -> None:
        angles, radius = np.arange(marker.corners) * 2 * np.pi / marker.corners, marker.size / 2 / POINTS
        self.path(x + radius * np.sin(angles), y + radius * np.cos(angles), marker.paint)

    def write(
        self,
        x: float,
        y: float,
        text: str,
        align: Align = "start",
        colour: str = INK,
        size: float = FONT_SIZE,
        bold: bool = False,
    ) -> None:
        """One line, with the middle of its capitals at `y`."""
        if text := printable(text):
            self.labels.append(Label(x, y - _HALF_CAPITAL * size / POINTS, text, align, colour, size, bold))

    def _add(self, run: np.ndarray, paint: Paint) -> None:
        if self.shapes and self.shapes[-1].paint == paint and not paint.fill:
            self.shapes[-1].runs.append(run)
        else:
            self.shapes.append(Shape(paint, [run]))


def _runs(*columns: ArrayLike) -> list[np.ndarray]:
    """The stretches of rows in which every column has a value."""
    rows = np.array(columns, dtype=float).T
    known = np.isfinite(rows).all(axis=1)
    if known.all():
        return [rows] if len(rows) else []
    ends = np.flatnonzero(np.diff(known, prepend=False, append=False))
    return [rows[start:end] for start, end in ends.reshape(-1, 2)]

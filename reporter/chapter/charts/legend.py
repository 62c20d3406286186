"""The key above a chart, in as many columns as fit."""

from collections.abc import Mapping, Sequence
from math import ceil

import numpy as np

from reporter.chapter.charts.canvas import Canvas, Marker, Paint
from reporter.chapter.charts.lettering import cut, width_of

Key = tuple[Paint | Marker, ...]
"""What stands beside a label: a patch of a fill, a stretch of a line, a marker, or several of them."""

_ROW = 0.135
_SAMPLE, _INDENT, _GAP = 0.2, 0.255, 0.135


def legend_height(labels: Sequence[str], width: float) -> float:
    return 0.04 + _ROW * ceil(len(labels) / len(_columns(labels, width))) if labels else 0


def draw_legend(canvas: Canvas, labels: Sequence[str], keys: Mapping[str, Key]) -> None:
    left = 0.01
    for column in _columns(labels, canvas.width) if labels else []:
        for row, label in enumerate(column):
            y = canvas.height - 0.065 - row * _ROW
            for part in keys[label]:
                if isinstance(part, Marker):
                    canvas.mark(left + _SAMPLE / 2, y, part)
                elif part.fill:
                    canvas.rectangle((left, y - 0.04, _SAMPLE, 0.08), part)
                else:
                    canvas.path([left, left + _SAMPLE], [y, y], part)
            canvas.write(left + _INDENT, y, cut(label, canvas.width - 0.3))
        left += _room(column)


def _columns(labels: Sequence[str], width: float) -> list[list[str]]:
    for count in range(len(labels), 1, -1):
        columns = [[labels[place] for place in part] for part in np.array_split(range(len(labels)), count)]
        if sum(map(_room, columns)) - _GAP <= width - 0.02:
            return columns
    return [list(labels)]


def _room(column: Sequence[str]) -> float:
    return _INDENT + max(map(width_of, column)) + _GAP

"""Cuts a sheet at its empty columns, where what stands on either side are tables with heads of their own."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from reporter.definition.source import Source
from reporter.errors import UserError
from reporter.inputs.files.blocks import split
from reporter.inputs.files.dates import read_stamp
from reporter.inputs.files.doubts import in_order
from reporter.inputs.files.grid import Grid, text_of
from reporter.inputs.files.layout import Layout, find_layout
from reporter.inputs.files.matrix import unfold
from reporter.inputs.files.numbers import is_flag, is_no_value, is_number


@dataclass
class _Pane:
    """The columns between two empty ones, from column `start` of the sheet."""

    grid: Grid
    start: int
    source: Source

    @cached_property
    def tables(self) -> list[Layout]:
        layouts = []
        for block in split(self.grid).grids if len(self.grid.columns) > 1 else ():
            with suppress(UserError):
                if _stands_alone(layout := find_layout(block, self.source)):
                    layouts.append(layout)
        return layouts

    @cached_property
    def _figures(self) -> list[int]:
        return [n for n, row in enumerate(self.grid.rows) if any(map(is_number, row[1:]))]

    @property
    def span(self) -> tuple[int, int]:
        return self._figures[0], self._figures[-1]

    @cached_property
    def _labels(self) -> list[str]:
        return [text for n in self._figures if (text := text_of(self.grid.rows[n][0]))]

    @cached_property
    def has_labels(self) -> bool:
        """Whether its rows of numbers each have a name, as those of a table without known dates do."""
        names = {
            text for text in self._labels if text[0] in "'’" or not (is_number(text) or is_no_value(text))
        }
        names = {text for text in names if text[0] in "'’" or not (is_flag(text) or read_stamp(text))}
        is_each = len(names) == len(self._labels) >= max(len(self._figures) - 1, 1)
        return is_each and text_of(self.grid.rows[self._figures[-1]][0]) in names

    @property
    def looks_dated(self) -> bool:
        """Whether each of its labels, or each name of a column, has a digit, as Week 1 and Week 2 do."""
        first = self.span[0]
        rows = ([text_of(cell) for cell in row[1:]] for row in self.grid.rows[max(first - 1, 0) : first + 1])
        heads = [texts for texts in rows if not all(is_number(text) and text[0] != "'" for text in texts)]
        return any(
            len(texts) > 1 and all(any(map(str.isdigit, text)) for text in texts)
            for texts in (self._labels, *heads)
        )


def filled_columns(grid: Grid) -> list[list[int]]:
    """The groups of columns that lie between empty ones."""
    filled = [any(map(text_of, cells)) for cells in grid.columns]
    return [list(own) for has_text, own in groupby(range(len(filled)), filled.__getitem__) if has_text]


def cut_panes(grid: Grid, whole: Layout | None, source: Source) -> list[Grid]:
    """Tables that share their header rows stay together, as one table with several columns of dates."""
    groups = filled_columns(grid)
    if len(groups) < 2:
        return [grid]
    panes: list[list[int]] = []
    before: _Pane | None = None
    for columns in groups:
        own = _Pane(_pane(grid, columns), columns[0], source)
        if before and (own.tables or own.has_labels) and _are_apart(before, own, whole):
            panes.append(columns)
        else:
            panes[-1:] = [list(range((panes[-1] if panes else columns)[0], columns[-1] + 1))]
        # A table may itself have empty columns, as between its labels and its values.
        if len(columns) < len(panes[-1]) and not own.tables and not (before and before.tables):
            own = _Pane(_pane(grid, panes[-1]), panes[-1][0], source)
        if own.tables or (own.has_labels and (not before or panes[-1] is columns)):
            before = own
    return [grid] if len(panes) == 1 else [_pane(grid, columns) for columns in panes]


def _are_apart(left: _Pane, right: _Pane, whole: Layout | None) -> bool:
    if left.tables and right.tables:
        differ = list(map(_head, left.tables)) != list(map(_head, right.tables))
        return differ or _is_overlooked(left, whole) or _is_overlooked(right, whole)
    undated = right if left.tables else left
    first, last = (a - b for a, b in zip(left.span, right.span, strict=True))
    return abs(first) > 1 or last != 0 or undated.looks_dated


def _pane(grid: Grid, columns: Sequence[int]) -> Grid:
    return grid.transposed.part(columns).transposed


def _stands_alone(layout: Layout) -> bool:
    """Whether a table opens with its own dates or, if they run across, its own names, and has values."""
    grid, axis = layout.grid, layout.axes[0]
    later = range(max(axis.columns) + 1, len(grid.columns))
    values = [n for n in later if any(is_number(grid.columns[n][row]) for row in axis.rows)]
    if not values or axis.variety < 2:
        return False
    if grid.turned:
        labels = [grid.columns[n][0] for n in values]
        return layout.start > 0 and not any(is_number(cell) or is_no_value(cell) for cell in labels)
    cells = [(text_of(grid.columns[0][row]),) for row in axis.rows]
    are_years = in_order(cells) and axis.variety == len(cells)
    names = [text for texts in layout.header.rows.values() for n in values if (text := texts[n])]
    is_named = not all(is_number(text) or ((stamp := read_stamp(text)) and stamp.year) for text in names)
    return is_named and 0 in axis.columns and (axis.named or not axis.bare or are_years)


def _head(layout: Layout) -> tuple[bool, int]:
    """Which way the dates run, and the file's row that holds the names or the dates."""
    grid = layout.grid
    row = layout.axes[0].columns[0] if grid.turned else layout.header.name_row
    return grid.turned, 0 if row is None else grid.row_number(row)


def _is_overlooked(pane: _Pane, whole: Layout | None) -> bool:
    """Whether the sheet as a whole would miss that a table is a matrix, or would miss its dates."""
    layout = pane.tables[0]
    if whole is None or whole.grid.turned != layout.grid.turned or unfold(layout):
        return True
    return not layout.grid.turned and not any(pane.start in axis.columns for axis in whole.axes)

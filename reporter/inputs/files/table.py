"""A table whose columns are read as dates, labels or numbers on demand, each at most once."""

from collections.abc import Sequence
from functools import cached_property
from itertools import compress

import numpy as np

from reporter.definition.source import Source
from reporter.errors import Problem, UserError, did_you_mean
from reporter.inputs.files.axis import Axis, names_financial_years, part_named, tells_of_financial_years
from reporter.inputs.files.captions import Captions
from reporter.inputs.files.dates import Form, numbered, read_stamp
from reporter.inputs.files.doubts import UnclearDates
from reporter.inputs.files.grid import Cell, text_of
from reporter.inputs.files.headers import FLAG_HEADINGS, key
from reporter.inputs.files.layout import Layout
from reporter.inputs.files.numbers import (
    Numbers,
    decimal_shown,
    is_broken,
    is_flag,
    is_no_value,
    is_number,
    read_numbers,
)
from reporter.inputs.files.spacing import ordinals
from reporter.inputs.files.timeline import Timeline, read_timeline


class SheetTable:
    """Rows are counted from the first row of data; columns as in the grid."""

    def __init__(self, layout: Layout, source: Source, captions: Captions) -> None:
        self.layout, self.captions = layout, captions
        self.grid, self.axes, self.start, self.header = layout.grid, layout.axes, layout.start, layout.header
        self.names = self.header.names
        self.height = len(self.grid.rows) - self.start
        self._source = source
        self._numbers: dict[int, Numbers] = {}
        self._contents: dict[int, str] = {}
        self._labels: dict[int, np.ndarray] = {}
        self._timelines: dict[Axis, Timeline] = {}

    def cells(self, column: int) -> Sequence[Cell]:
        return self.grid.columns[column][self.start :]

    def cell(self, row: int, column: int) -> Cell:
        return self.grid.columns[column][self.start + row]

    def place(self, row: int, column: int) -> str:
        name = self.names[column] if self.header.is_headed(column) else ""
        return self.grid.place(self.start + int(row), column, name)

    def problem(self, row: int, column: int, message: str, fix: str) -> Problem:
        return Problem(self.grid.file, self.place(row, column), message, fix)

    def find(self, name: str) -> list[int]:
        """The columns that the header calls so, or else those with this title or code."""
        return self.header.find(name) or self.captions.find(name)

    def column(self, name: str, among: Sequence[int] | None = None) -> int:
        """The one column of this name."""
        choices = self.other_columns if among is None else among
        found = [column for column in self.find(name) if column in choices]
        if len(found) == 1:
            return found[0]
        word = self.grid.column_word
        if found:
            names = " or ".join(f'"{self.names[column]}"' for column in found[:6])
            raise self.grid.refusal(f'{len(found)} {word}s are headed "{name}".', f"Write {names}.")
        if not name.isascii():
            self.grid.require_certain(self.names)
        hint = did_you_mean(name, [self.names[column] for column in choices])
        raise self.grid.refusal(f'There is no {word} "{name}".', hint)

    @cached_property
    def other_columns(self) -> list[int]:
        """The columns, apart from the dates, that have a header or any content."""
        dated = {column for axis in self.axes for column in axis.columns}
        left = min(dated) if self.grid.turned else -1
        return [
            column
            for column in range(left + 1, len(self.names))
            if column not in dated
            and (self.header.is_headed(column) or any(map(text_of, self.cells(column))))
        ]

    def content(self, column: int) -> str:
        """What a column's dated rows hold: "numbers", "text", "marks" for no value, or "nothing"."""
        if column not in self._contents:
            self._contents[column] = self._find_content(column)
        return self._contents[column]

    def _find_content(self, column: int) -> str:
        found, cells = "nothing", self.cells(column)
        # Dates that cannot be read are a fault of the series that use them, and of no other.
        try:
            dated = self.timeline(self.axis_of(column)).dated
        except UserError:
            dated = np.ones(len(cells), dtype=bool)
        for cell in compress(cells, dated):
            if is_number(cell) or is_broken(cell):
                return "numbers"
            if not is_no_value(cell):
                found = "text"
            elif found == "nothing" and text_of(cell):
                found = "marks"
        return found

    def numbers(self, column: int) -> Numbers:
        if column not in self._numbers:
            cells, source = self.cells(column), self._source
            self._numbers[column] = read_numbers(cells, source.decimal, source.missing, self._usual_decimal)
        return self._numbers[column]

    def labels(self, column: int) -> np.ndarray:
        """A column's cells in the form in which names are compared."""
        if column not in self._labels:
            cells = self.cells(column)
            keys = {cell: key(text_of(cell)) for cell in set(cells)}
            self._labels[column] = np.array([keys[cell] for cell in cells], dtype=object)
        return self._labels[column]

    def timeline(self, axis: Axis) -> Timeline:
        if axis not in self._timelines:
            parts = [self.cells(column) for column in axis.columns]
            within = part_named(self.grid.columns[axis.columns[:2][-1]][: self.start])
            financial = names_financial_years(self.grid.columns[axis.columns[0]][: self.start])
            financial = financial or self._has_financial_quarters(parts[-1], within)
            try:
                timeline = read_timeline(parts, self._source, self.grid.epoch, within, financial)
                self._timelines[axis] = self._without_flags(timeline) if self.grid.turned else timeline
            except UnclearDates as unclear:
                problem = self.problem(unclear.row, axis.columns[0], unclear.message, unclear.fix)
                raise UserError(problem) from None
        return self._timelines[axis]

    def _has_financial_quarters(self, cells: Sequence[Cell], within: str | None) -> bool:
        """Under a title such as "By fiscal year", a bare Q1 is the first quarter of such a year."""
        if not tells_of_financial_years(self.captions.titles):
            return False
        stamps = map(numbered(Form.QUARTER) if within == "quarter" else read_stamp, cells)
        return any(stamp and stamp.form is Form.QUARTER and stamp.year is None for stamp in stamps)

    def _without_flags(self, timeline: Timeline) -> Timeline:
        """A date may stand twice: over the values, and over the flags beside them."""
        days, kinds = timeline.days, timeline.kinds
        for row in (
            np.flatnonzero((days[1:] == days[:-1]) & (kinds[1:] == kinds[:-1]) & (kinds[1:] != "")) + 1
        ).tolist():
            cells = [self.cell(row, column) for column in self.other_columns]
            if all(
                is_flag(cell) or is_no_value(cell) or key(text_of(cell)) in FLAG_HEADINGS for cell in cells
            ):
                kinds[row] = ""
        return timeline

    def axis_of(self, column: int) -> Axis:
        """The dates that belong to a column. Tables side by side each have their own, on their left."""
        if len(self.axes) == 1:
            return self.axes[0]
        blocks: list[list[Axis]] = []
        for axis in self.axes:
            if not blocks or self._opens_block(axis, blocks[-1][-1]):
                blocks.append([])
            blocks[-1].append(axis)
        block = next((block for block in reversed(blocks) if block[0].columns[0] < column), blocks[0])
        chosen = [axis for axis in block if axis.named] or block
        nearest = [axis for axis in block if axis.columns[0] < column][-1:]
        if nearest and any(chosen[0].columns[0] < n < nearest[0].columns[0] for n in self.other_columns):
            chosen = list(dict.fromkeys(chosen + nearest))
        finest = max(chosen, key=lambda axis: axis.variety)
        if all(self._agree(finest, axis) for axis in chosen):
            return finest
        names = " or ".join(f'"{self.names[axis.columns[0]]}"' for axis in chosen)
        message = f"More than one {self.grid.column_word} holds dates, and they differ."
        raise self.grid.refusal(message, f"Set date_column to {names}.")

    def _opens_block(self, axis: Axis, previous: Axis) -> bool:
        """Whether values come between two date columns, and then a gap or the same header again."""
        column, before = axis.columns[0], previous.columns[0]
        if not any(before < other < column for other in self.other_columns):
            return False
        own = self.header.rows.get(-1 if self.header.name_row is None else self.header.name_row)
        return column - 1 not in self.other_columns or not own or key(own[column]) in ("", key(own[before]))

    def _agree(self, one: Axis, other: Axis) -> bool:
        """Whether each of one's dates falls in the other's period."""
        a, b = self.timeline(one), self.timeline(other)
        for kind in "DMQY":
            rows = ((a.kinds == kind) & (b.kinds <= kind)) | ((b.kinds == kind) & (a.kinds <= kind))
            if (ordinals(a.days[rows], kind) != ordinals(b.days[rows], kind)).any():
                return False
        return True

    def _usual_decimal(self, mark_seen: str) -> str | None:
        """The decimal mark of the other columns. Between commas, 1.234 has a point unless they deny it."""
        shown = self._decimals_shown
        if self.grid.delimiter == "," and mark_seen == ".":
            return None if shown == {","} else "."
        return next(iter(shown)) if len(shown) == 1 else None

    @cached_property
    def _decimals_shown(self) -> set[str]:
        step = max(1, self.height * len(self.other_columns) // 3000)
        columns = [column for column in self.other_columns if self.content(column) == "numbers"]
        cells = {cell for column in columns for cell in self.cells(column)[::step]}
        return {mark for cell in cells if isinstance(cell, str) and (mark := decimal_shown(cell))}

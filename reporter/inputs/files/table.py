"""A table whose columns are read as dates, labels or numbers on demand, each at most once."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from reporter.definition.source import Source
from reporter.errors import Problem, UserError, did_you_mean
from reporter.inputs.files.axis import Axis, part_named
from reporter.inputs.files.grid import Cell, Grid, capped, quoted, text_of
from reporter.inputs.files.headers import key
from reporter.inputs.files.layout import find_layout
from reporter.inputs.files.numbers import (
    Numbers,
    decimal_shown,
    is_broken,
    is_no_value,
    is_number,
    read_numbers,
)
from reporter.inputs.files.spacing import ordinals
from reporter.inputs.files.timeline import Timeline, UnclearDates, read_timeline

_CODE = re.compile(r"[0-9]|10+")


class Table:
    """Rows are counted from the first row of data; columns as in the grid."""

    def __init__(self, grid: Grid, source: Source) -> None:
        layout = find_layout(grid, source)
        self.grid, self.axes, self.start, self.header = layout.grid, layout.axes, layout.start, layout.header
        self.names = self.header.names
        self.height = len(self.grid.rows) - self.start
        self._source = source
        self._numbers: dict[int, Numbers] = {}
        self._labels: dict[int, np.ndarray] = {}
        self._timelines: dict[Axis, Timeline] = {}
        if problems := self._overlong_rows(grid.rows) + self._data_in_header():
            raise UserError(*problems)

    def cells(self, column: int) -> Sequence[Cell]:
        return self.grid.columns[column][self.start :]

    def cell(self, row: int, column: int) -> Cell:
        return self.grid.columns[column][self.start + row]

    def place(self, row: int, column: int) -> str:
        name = self.names[column] if self.header.is_headed(column) else ""
        return self.grid.place(self.start + int(row), column, name)

    def problem(self, row: int, column: int, message: str, fix: str) -> Problem:
        return Problem(self.grid.file, self.place(row, column), message, fix)

    def column(self, name: str, among: Sequence[int] | None = None) -> int:
        """The one column of this name."""
        choices = self.other_columns if among is None else among
        found = [column for column in self.header.find(name) if column in choices]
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
        cells = self.cells(column)
        rows = np.flatnonzero(self.timeline(self.axis_of(column)).kinds != "").tolist()
        found = "nothing"
        for cell in dict.fromkeys(cells[row] for row in rows):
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
            in_quarters = part_named(self.grid.columns[axis.columns[-1]][: self.start]) == "quarter"
            try:
                self._timelines[axis] = read_timeline(parts, self._source.date_order, in_quarters)
            except UnclearDates as unclear:
                problem = self.problem(unclear.row, axis.columns[0], unclear.message, unclear.fix)
                raise UserError(problem) from None
        return self._timelines[axis]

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
        """The decimal mark of the other columns; failing that, 1.234 between commas has a decimal point."""
        if len(self._decimals_shown) == 1:
            return next(iter(self._decimals_shown))
        return "." if self.grid.delimiter == "," and mark_seen == "." else None

    @cached_property
    def _decimals_shown(self) -> set[str]:
        step = max(1, self.height * len(self.other_columns) // 3000)
        cells = {cell for column in self.other_columns for cell in self.cells(column)[::step]}
        return {mark for cell in cells if isinstance(cell, str) and (mark := decimal_shown(cell))}

    def _overlong_rows(self, rows: Sequence[Sequence[Cell]]) -> list[Problem]:
        """A delimiter inside a number, as in 1,234 without quotes, pushes every later cell to the right."""
        grid = self.grid
        if grid.delimiter is None:
            return []
        if grid.turned:
            heads = [column for axis in self.axes for column in axis.columns]
            first = max(heads) + 1
        else:
            heads, first = list(self.header.rows), self.start
        lengths = Counter(map(len, rows[first:]))
        usual = lengths.most_common(1)[0][0] if lengths else 0
        width = max((len(rows[row]) for row in heads), default=usual)
        if max(lengths, default=0) <= width:
            return []
        long = [
            row
            for row, cells in enumerate(rows[first:], first)
            if len(cells) > width
            and (len(cells) > usual or any(map(text_of, cells[width:])))
            and any(map(is_number, cells[1:]))
            and (grid.turned or any(self._is_dated(row - first, axis) for axis in self.axes))
        ]
        fix = f'Put quotes around any cell that contains "{grid.delimiter}", or give the column a header.'
        return capped(
            long,
            lambda row: Problem(
                grid.file,
                f"line {grid.row_number(row)}",
                f"The line has {len(rows[row])} cells, but the header has {width}.",
                fix,
            ),
        )

    def _is_dated(self, row: int, axis: Axis) -> bool:
        return bool(self.timeline(axis).kinds[row])

    def _data_in_header(self) -> list[Problem]:
        """A first row whose date is mistyped must not pass for a row of codes, such as "Transform: 5"."""
        if self._source.header_rows is not None or self.header.name_row is None:
            return []
        column = self.axes[0].columns[0]

        def is_data(row: int) -> bool:
            texts = self.header.rows[row]
            label, numbers = texts[column], [texts[n] for n in self.other_columns if is_number(texts[n])]
            like_a_date = any(map(str.isdigit, label)) or is_broken(label)
            if row == self.header.name_row:
                return like_a_date and len(numbers) == sum(bool(texts[n]) for n in self.other_columns)
            if self.grid.turned and label and not like_a_date:
                return False
            words = sum(not is_no_value(texts[n]) for n in self.other_columns) - len(numbers)
            if like_a_date:
                return bool(numbers)
            return len(numbers) >= max(words, 1) and not (label and all(map(_CODE.fullmatch, numbers)))

        def describe(row: int) -> Problem:
            label = self.header.rows[row][column]
            fault = f"{quoted(label)} is not a date" if label else "there is no date"
            fix = 'Correct the date, or list the rows of the header in "header_rows".'
            return self.problem(row - self.start, column, f"There are values here, but {fault}.", fix)

        return capped(
            [row for row in self.header.rows if row >= self.header.name_row and is_data(row)], describe
        )

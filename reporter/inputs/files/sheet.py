"""Finds the tables of one sheet. A part of it that cannot be read keeps its reason, and stops no other."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from reporter.definition.source import Source
from reporter.errors import Problem, UserError
from reporter.inputs.files.blocks import Blocks, split
from reporter.inputs.files.captions import Captions, Legend
from reporter.inputs.files.corners import with_years_beside_months
from reporter.inputs.files.dates import read_stamp
from reporter.inputs.files.grid import Grid, text_of
from reporter.inputs.files.headers import key
from reporter.inputs.files.layout import Layout, NoTable, find_layout
from reporter.inputs.files.matrix import unfold
from reporter.inputs.files.numbers import is_number
from reporter.inputs.files.panes import cut_panes, filled_columns
from reporter.inputs.files.shape import check_shape
from reporter.inputs.files.table import SheetTable


@dataclass(eq=False)
class SheetPart:
    """One table of a sheet, counted from 1, or the `error` that stands in its way.

    A year-by-month matrix is also kept `folded`, as the file has it, with its `others` that hold no month.
    """

    grid: Grid
    number: int = 1
    table: SheetTable | None = None
    error: UserError | None = None
    folded: SheetTable | None = None
    others: list[int] = field(default_factory=list)

    @cached_property
    def has_figures(self) -> bool:
        return any(is_number(cell) and not read_stamp(cell) for row in self.grid.rows for cell in row)

    @property
    def start(self) -> str:
        """Where the table's own rows begin, after any header that it shares with the one above."""
        grid = self.grid
        rows = [n for n, row in enumerate(grid.rows) if any(map(text_of, row))]
        own = (
            [n for n in rows if n and grid.row_number(n) > grid.row_number(n - 1) + 1]
            if self.number > 1
            else []
        )
        row = grid.row_number((own or rows)[0])
        return f"line {row}" if grid.sheet is None else f"row {row}"

    @cached_property
    def texts(self) -> set[str]:
        return {key(text_of(cell)) for cell in {cell for row in self.grid.rows for cell in row}}

    @cached_property
    def titles(self) -> list[str]:
        if self.table:
            return self.table.captions.titles
        rows = ([text for cell in row if (text := text_of(cell))] for row in self.grid.upright.rows[:4])
        return [texts[0] for texts in rows if len(texts) == 1]


class Sheet:
    def __init__(self, grid: Grid, source: Source, legend: Callable[[], Legend]) -> None:
        self.grid, self._source, self._legend = grid, source, legend
        self._whole = self._part(grid)
        if self._whole.table and _is_all_one(self._whole.table):
            self._blocks = Blocks([grid], None)
        else:
            if (grid := with_years_beside_months(grid)) is not self.grid:
                self.grid, self._whole = grid, self._part(grid)
            self._blocks = self._split()
        grids = self._blocks.grids
        self.parts = [self._whole if own is grid else self._part(own) for own in grids]
        for number, part in enumerate(self.parts, 1):
            part.number = number
            if len(grids) > 1 and isinstance(part.error, NoTable):
                part.error = _with_rows(part.error, part.grid)

    @cached_property
    def joined(self) -> SheetPart | None:
        """The tables as one, if they have the same head or the source says where the sheet's dates are."""
        if len(self.parts) > 1 and self._source.date_column:
            return self._whole
        return self._part(self._blocks.joined) if self._blocks.joined else None

    def _split(self) -> Blocks:
        layout = self._layout(self.grid)
        if len(panes := self._panes(self.grid)) > 1:
            return Blocks([grid for pane in panes for grid in self._tables(split(pane)).grids], None)
        blocks = split(self.grid)
        if self._source.header_rows is not None and not (layout and layout.grid.turned):
            return Blocks([self._under_the_given_header(blocks)], None)
        if self._source.date_column and len(blocks.grids) == 1 and blocks.grids[0] is not self.grid:
            return Blocks([self.grid], None)
        return self._tables(blocks)

    def _panes(self, grid: Grid) -> list[Grid]:
        if self._source.date_column or self._source.header_rows is not None:
            return [grid]
        return cut_panes(grid, self._layout(grid), self._source)

    def _tables(self, blocks: Blocks) -> Blocks:
        """Cuts each of the tables under one another into those that stand side by side."""
        beside = [self._side_by_side(grid) for grid in blocks.grids]
        joined = blocks.joined if len(beside) > 1 else beside[0].joined
        return Blocks([grid for own in beside for grid in own.grids], joined)

    def _layout(self, grid: Grid) -> Layout | None:
        if grid is self.grid and (table := self._whole.folded or self._whole.table):
            return table.layout
        with suppress(UserError):
            return find_layout(grid, self._source)
        return None

    def _under_the_given_header(self, blocks: Blocks) -> Grid:
        """The sheet down to the end of the table that `header_rows` points into."""
        last = max(self._source.header_rows or [0])
        ends = [grid.row_number(len(grid.rows) - 1) for grid in blocks.grids if grid.rows]
        end = next((end for end in ends[:-1] if end > last), None)
        source = self._source
        if end is None or (blocks.joined and (source.by or source.where or source.frequency)):
            return self.grid
        return self.grid.part([n for n in range(len(self.grid.rows)) if self.grid.row_number(n) <= end])

    def _side_by_side(self, grid: Grid) -> Blocks:
        """Tables whose dates run across stand beside each other as others stand under each other."""
        if grid is not self.grid and len(panes := self._panes(grid)) > 1:
            return Blocks(panes, None)
        layout = self._layout(grid)
        if layout is None or not layout.grid.turned:
            return Blocks([grid], None)
        top = min(min(axis.columns) for axis in layout.axes)
        captions = [" ".join(map(text_of, cells[:top])) for cells in grid.columns]
        blocks = split(grid.part(range(top, len(grid.rows))).transposed, captions)
        if len(blocks.grids) == 1:
            return Blocks([grid], None)
        first = grid.places[0] if grid.places else 0
        grids = [grid.transposed.part([n - first for n in own.places]).transposed for own in blocks.grids]
        return Blocks(grids, None)

    def _part(self, grid: Grid) -> SheetPart:
        try:
            layout = find_layout(grid, self._source)
            table = SheetTable(layout, self._source, Captions(layout, layout, self._legend))
            check_shape(table, grid, self._source)
        except UserError as error:
            return SheetPart(grid, error=error)
        if not (matrix := unfold(layout)):
            return SheetPart(grid, table=table)
        unfolded = SheetTable(matrix.layout, self._source, Captions(matrix.layout, layout, self._legend))
        return SheetPart(grid, table=unfolded, folded=table, others=matrix.others)


def _is_all_one(table: SheetTable) -> bool:
    """The quick way, for unbroken columns of dates with no other data above, below or apart from them."""
    grid = table.grid
    if grid.turned or table.layout.grid is not table.captions.whole.grid:
        return False
    starts = {columns[0] for columns in filled_columns(grid)}
    if len(starts) > 1 and not starts <= {axis.columns[0] for axis in table.axes}:
        return False
    if len(table.axes) > 1 and any(map(read_stamp, table.header.rows.get(table.start - 1, []))):
        return False
    height = 0
    for axis in table.axes:
        try:
            dated = np.flatnonzero(table.timeline(axis).dated)
        except UserError:
            return False
        if not len(dated) or dated[-1] >= len(dated):
            return False
        height = max(height, len(dated))
    rest = [*grid.rows[: table.start], *grid.rows[table.start + height :]]
    return not any(is_number(cell) for row in rest for cell in row)


def _with_rows(error: NoTable, grid: Grid) -> NoTable:
    """Names the rows of a table that is one of several."""
    filled = [grid.row_number(n) for n, row in enumerate(grid.rows) if any(map(text_of, row))]
    rows = f"{'lines' if grid.sheet is None else 'rows'} {filled[0]} to {filled[-1]}"
    problems = (
        Problem(p.file, ", ".join(filter(None, [p.place, rows])), p.message, p.fix) for p in error.problems
    )
    return NoTable(*problems)

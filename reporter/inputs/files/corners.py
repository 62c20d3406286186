"""Moves a year that stands in a table's corner, over its row labels, to the months or quarters beside it."""

from collections.abc import Sequence
from dataclasses import replace

from reporter.inputs.files.axis import is_date_word
from reporter.inputs.files.dates import YEAR_FORMS, Form, read_stamp
from reporter.inputs.files.grid import Cell, Grid, text_of
from reporter.inputs.files.numbers import is_no_value, is_number


def with_years_beside_months(grid: Grid) -> Grid:
    """Makes "2019, Jan, Feb" into ", 2019 Jan, Feb". The year may also stand alone in the row above."""
    rows, changed = list(grid.rows), False
    for n, row in enumerate(grid.rows[:-1]):
        if not any(isinstance(cell, str) and cell[:1].isalpha() for cell in row[2:4]):
            continue
        parts = [at for at, cell in enumerate(row) if (stamp := read_stamp(cell)) and stamp.year is None]
        if len(parts) < 2 or not (corner := _corner(grid, n, parts[0])):
            continue
        top, column = corner
        dated = f"{text_of(grid.rows[top][column])} {text_of(row[parts[0]])}"
        if (stamp := read_stamp(dated)) and stamp.form is not Form.DAY:
            rows[n] = _with(rows[n], parts[0], dated)
            rows[top], changed = _with(rows[top], column, ""), True
    return replace(grid, rows=rows) if changed else grid


def _corner(grid: Grid, row: int, first: int) -> tuple[int, int] | None:
    has_years = any(stamp and stamp.year for stamp in map(read_stamp, grid.rows[row]))
    for top in [row] if has_years or not row else [row, row - 1]:
        cells = grid.rows[top][:first] if top == row else grid.rows[top]
        filled = [column for column, cell in enumerate(cells) if text_of(cell)]
        if len(filled) != 1 or filled[0] >= first:
            continue
        year, label = read_stamp(cells[filled[0]]), grid.columns[filled[0]][row + 1]
        is_label = not (is_no_value(label) or is_number(label) or read_stamp(label) or is_date_word(label))
        if year and year.form in YEAR_FORMS and not year.within and is_label:
            return top, filled[0]
    return None


def _with(row: Sequence[Cell], column: int, cell: Cell) -> list[Cell]:
    return [*row[:column], cell, *row[column + 1 :]]

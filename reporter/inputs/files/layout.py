"""Finds the table in a grid: which way its dates run, where its data starts, and its header."""

from collections.abc import Sequence
from dataclasses import dataclass

from reporter.definition.source import Source
from reporter.errors import UserError, did_you_mean
from reporter.inputs.files.axis import SEARCHED_ROWS, Axis, find_axes, given_axis, is_date_word
from reporter.inputs.files.dates import read_stamp
from reporter.inputs.files.grid import Grid, text_of
from reporter.inputs.files.headers import Header, key, read_header
from reporter.inputs.files.numbers import is_no_value, is_number


class NoTable(UserError):
    """A sheet or file has no dates, as a sheet of notes has none."""


@dataclass(frozen=True)
class Layout:
    """A table whose dates run down `grid`, which is turned if they run across the file."""

    grid: Grid
    axes: list[Axis]
    start: int
    header: Header


def find_layout(grid: Grid, source: Source) -> Layout:
    ways = {"down": [grid], "across": [grid.transposed]}[source.dates] if source.dates else _ways(grid)
    found, misses = [], []
    for way in ways:
        top = _top(way, source)
        try:
            axes = _named_axes(way, source, top) if source.date_column else find_axes(way, top)
        except NoTable as miss:
            misses.append(miss)
            continue
        if axes:
            found.append((way, axes, top))
    if not found:
        raise misses[0] if misses else _no_dates(grid)
    way, axes, top = max(found, key=lambda one: max(map(_weight, one[1])))
    main = max(axes, key=_weight)
    start = min(_first_row(way, axis) for axis in axes if axis is main or axis.named)
    dated = {column for axis in axes for column in axis.columns}
    given = None if source.header_rows is None else _header_rows(way, source.header_rows)
    if given:
        start = top
    return Layout(way, axes, start, read_header(way, start, main.columns, dated, given))


def _ways(grid: Grid) -> list[Grid]:
    """The grid, and its transpose if one of its first rows holds dates. A long table is costly to turn."""
    first_rows = Grid(grid.file, grid.rows[:60])
    return [grid, grid.transposed] if find_axes(first_rows.transposed) else [grid]


def _weight(axis: Axis) -> tuple[bool, bool, int]:
    """Of two axes that a header calls dates, the first wins: down before across."""
    return axis.variety > 1, axis.named, 0 if axis.named else axis.variety


def _header_rows(grid: Grid, numbers: Sequence[int]) -> list[int]:
    own = [place + 1 for place in grid.places] if grid.turned else grid.lines
    lines = own or range(1, len(grid.rows) + 1)
    if absent := [number for number in numbers if number not in lines]:
        raise grid.refusal(f"There is no row {absent[0]} to be a header.", 'Correct "header_rows".')
    return sorted({lines.index(number) for number in numbers})


def _top(grid: Grid, source: Source) -> int:
    return _header_rows(grid, source.header_rows)[-1] + 1 if source.header_rows else 0


def _named_axes(grid: Grid, source: Source, top: int) -> list[Axis]:
    """The date column by its header or its letter."""
    names = [source.date_column] if isinstance(source.date_column, str) else source.date_column or []
    heads = [[text_of(cell) for cell in cells[: top or SEARCHED_ROWS]] for cells in grid.columns]
    columns = []
    for name in names:
        matches = [n for n, texts in enumerate(heads) if key(name) in map(key, filter(None, texts))]
        labels = [
            str(grid.row_number(n)) if grid.turned else grid.column_letters(n) for n in range(len(heads))
        ]
        lettered = [n for n, label in enumerate(labels) if label == name.strip().upper()]
        matches = [n for n in matches if given_axis(grid, [n], top).rows] or lettered or matches
        if not matches:
            words = [text for texts in heads for text in texts[:20] if text[:1].isalpha()]
            error = grid.refusal(f'There is no date column "{name}".', did_you_mean(name, words))
            raise NoTable(*error.problems)
        if len(matches) > 1:
            choices = " or ".join(f'"{labels[n]}"' for n in matches[:6])
            raise grid.refusal(f'Several columns are headed "{name}".', f"Set date_column to {choices}.")
        columns.append(matches[0])
    axis = given_axis(grid, columns, top)
    return [axis] if axis.rows else []


def _first_row(grid: Grid, axis: Axis) -> int:
    """The first dated row, passing over a date in the title block: one with a header still to come."""

    def others(row: int) -> list:
        cells = grid.rows[row]
        return [cell for n, cell in enumerate(cells) if n not in axis.columns and not is_no_value(cell)]

    def is_header(row: int) -> bool:
        cells = others(row)
        return any(map(is_date_word, grid.rows[row])) or (bool(cells) and not any(map(is_number, cells)))

    first = axis.rows[0]
    for row, following in zip(axis.rows[:8], axis.rows[1:], strict=False):
        if any(map(is_number, others(row))):
            break
        if any(map(is_header, range(row + 1, following))):
            first = following
    return first


def _no_dates(grid: Grid) -> NoTable:
    if not any(text_of(cell) for row in grid.rows for cell in row):
        return NoTable(*grid.refusal("There is nothing in it.", "Add a header and dated rows.").problems)
    stamps = {read_stamp(cell) for row in grid.rows[:SEARCHED_ROWS] for cell in row if isinstance(cell, str)}
    if sum(stamp is not None and stamp.year is None for stamp in stamps) > 2:
        message = "No column or row of dates was found: the months or quarters have no year beside them."
        return NoTable(
            *grid.refusal(message, "Write the year with the first of them, as in Jan 2024.").problems
        )
    error = grid.refusal(
        "No column or row of dates was found.",
        "Write dates such as 2024-03-31, Mar-24, 2024Q1 or 2024 beside the values. "
        'If they are there, set "date_column", "header_rows" or "delimiter".',
    )
    return NoTable(*error.problems)

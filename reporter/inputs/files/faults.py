"""Says which of a series' cells stand in its way: text among numbers, and values with no date."""

from collections.abc import Sequence

import numpy as np

from reporter.errors import Problem, UserError
from reporter.inputs.files.axis import part_named
from reporter.inputs.files.grid import capped, quoted, text_of
from reporter.inputs.files.headers import FLAG_HEADINGS, NOTE, SUMMARY
from reporter.inputs.files.numbers import is_broken, is_flag, is_number
from reporter.inputs.files.selection import Strand
from reporter.inputs.files.table import SheetTable


def check_cells(table: SheetTable, strands: Sequence[Strand]) -> None:
    """Every dated cell must be a number or a mark for no value, and every number must have a date."""
    faults: dict[str, list[tuple[int, int]]] = {}
    undated: dict[int, int] = {}
    for strand in strands:
        column = strand.column
        numbers, dated = table.numbers(column), table.timeline(table.axis_of(column)).dated
        if numbers.faults:
            for row in strand.rows[dated[strand.rows]].tolist():
                if fault := numbers.faults.get(row):
                    faults.setdefault(fault.kind, []).append((row, column))
        if dated.all():
            continue
        last = np.flatnonzero(dated).max(initial=-1)
        for row in strand.rows[~dated[strand.rows]].tolist():
            has_content = row in numbers.faults or not np.isnan(numbers.values[row])
            if has_content and not _is_beside_the_data(table, row, column, row > last):
                undated[row] = column

    def describe(cell: tuple[int, int]) -> Problem:
        fault = table.numbers(cell[1]).faults[cell[0]]
        return table.problem(*cell, fault.message, fault.fix)

    problems = [problem for cells in faults.values() for problem in capped(sorted(cells), describe)]
    problems += capped(sorted(undated.items()), lambda cell: _no_date(table, *cell))
    if problems:
        raise UserError(*problems)


def check_lengths(table: SheetTable, strands: Sequence[Strand]) -> None:
    """A line that is shorter than both its neighbours may have lost any of its cells, not only the last."""
    if table.grid.delimiter is None or table.grid.turned or not strands or not table.grid.is_ragged:
        return
    axis, lines = table.axis_of(strands[0].column), table.grid.rows[table.start :]
    rows = np.flatnonzero(table.timeline(axis).dated)
    lengths = np.fromiter(map(len, lines), int)[rows]
    dips = rows[1:-1][lengths[1:-1] < np.minimum(lengths[:-2], lengths[2:])]
    short = [row for row in dips.tolist() if any(map(text_of, lines[row][max(axis.columns) + 1 :]))]
    message = "The line has fewer cells than those around it, so its values may be in the wrong columns."
    fix = f'Add a "{table.grid.delimiter}" where a value is missing.'
    if short:
        raise UserError(*capped(short, lambda row: table.problem(row, axis.columns[0], message, fix)))


def _is_beside_the_data(table: SheetTable, row: int, column: int, below: bool) -> bool:
    """Whether an undated cell is a total, a flag, a note below the table, or the header printed again."""
    cell = table.cell(row, column)
    label = _label(table, row, column)
    if SUMMARY.search(label) or (below and NOTE.match(label)):
        return True
    if part_named([table.cell(row, n) for n in table.axis_of(column).columns[1:]]) == "year":
        return True
    if is_number(cell) or is_broken(cell):
        return False
    if (
        table.grid.turned
        and is_flag(cell)
        and (label.casefold() in FLAG_HEADINGS or label in ("", _label(table, row - 1, column)))
    ):
        return True
    return below or any(texts[column] == text_of(cell) for texts in table.header.rows.values())


def _label(table: SheetTable, row: int, column: int) -> str:
    """What stands where a cell's date should."""
    return " ".join(filter(None, (text_of(table.cell(row, n)) for n in table.axis_of(column).columns)))


def _no_date(table: SheetTable, row: int, column: int) -> Problem:
    axis = table.axis_of(column)
    label = _label(table, row, column)
    line = "column" if table.grid.turned else "row"
    reason = table.timeline(axis).reasons.get(row, "is not a date")
    message = (
        f"{quoted(label)} {reason}, yet the {line} has a value."
        if label
        else f"The {line} has a value, but no date."
    )
    fix = "Write its date as the others are written."
    if row not in table.timeline(axis).reasons:
        fix += f' If the {line} sums up others, label it "Total" or "Average".'
    return table.problem(row, axis.columns[0], message, fix)

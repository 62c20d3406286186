"""Turns selected cells into a series or panel on periods, or says which cells stand in the way."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from reporter.definition.source import Source
from reporter.errors import Problem, UserError
from reporter.inputs.files.grid import NoValues, capped, quoted, text_of
from reporter.inputs.files.numbers import is_broken, is_number
from reporter.inputs.files.selection import Strand
from reporter.inputs.files.spacing import (
    FINEST_FIRST,
    FREQUENCIES,
    first_days,
    ordinals,
    spacing,
    written_frequencies,
)
from reporter.inputs.files.table import Table
from reporter.toolkit.periods import FREQUENCY_NAMES

_SUMMARY = re.compile(
    r"\b(?:(?:sub)?totals?|sum|average|avg|mean|median|min(?:imum)?|max(?:imum)?|count|std|annual"
    r"|change|growth)\b",
    re.IGNORECASE,
)
_NOTE = re.compile(r"[*†#]+ ?[a-z]+ |\d/ |(?:sources?|notes?|(?:last )?updated|copyright)\b|©", re.IGNORECASE)


@dataclass(frozen=True)
class Points:
    """A strand's dated rows. `values` is NaN where a row has none."""

    strand: Strand
    rows: np.ndarray
    days: np.ndarray
    kinds: np.ndarray
    values: np.ndarray

    @cached_property
    def filled(self) -> np.ndarray:
        return ~np.isnan(self.values)

    def keep(self, rows: np.ndarray) -> "Points":
        return Points(self.strand, self.rows[rows], self.days[rows], self.kinds[rows], self.values[rows])


def assemble(table: Table, strands: Sequence[Strand], source: Source) -> pd.Series | pd.DataFrame:
    _check_cells(table, strands)
    _check_lengths(table, strands)
    found = _with_values(table, [points_of(table, strand) for strand in strands], source)
    found = _one_kind(table, found, source)
    frequency = FREQUENCIES[source.frequency] if source.frequency else _frequency(table, found)
    _check_repeats(table, found, frequency)
    found = [points.keep(points.filled) for points in found]
    periods = [ordinals(points.days, frequency) for points in found]
    index = np.sort(np.concatenate(periods))
    index = index[np.r_[True, np.diff(index) > 0]] if frequency == "D" else np.arange(index[0], index[-1] + 1)
    values = np.full((len(index), len(found)), np.nan)
    for n, (points, own) in enumerate(zip(found, periods, strict=True)):
        values[np.searchsorted(index, own), n] = points.values
    period_index = pd.PeriodIndex.from_ordinals(index, freq=frequency)
    if source.by is None and source.columns is None:
        return pd.Series(values[:, 0], period_index, name=found[0].strand.name)
    return pd.DataFrame(values, period_index, [points.strand.name for points in found])


def points_of(table: Table, strand: Strand) -> Points:
    timeline = table.timeline(table.axis_of(strand.column))
    rows = strand.rows[timeline.dated[strand.rows]]
    days, values = timeline.days[rows], table.numbers(strand.column).values[rows]
    kinds = written_frequencies(days, timeline.kinds[rows])
    return Points(strand, rows, first_days(days, kinds), kinds, values)


def _check_cells(table: Table, strands: Sequence[Strand]) -> None:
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


def _check_lengths(table: Table, strands: Sequence[Strand]) -> None:
    """A line that is shorter than both its neighbours may have lost any of its cells, not only the last."""
    if table.grid.delimiter is None or table.grid.turned or not strands:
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


def _is_beside_the_data(table: Table, row: int, column: int, below: bool) -> bool:
    """Whether an undated cell is a total, a note below the table, or the header printed again."""
    cell = table.cell(row, column)
    label = _label(table, row, column)
    if _SUMMARY.search(label) or (below and _NOTE.match(label)):
        return True
    if is_number(cell) or is_broken(cell):
        return False
    return below or any(texts[column] == text_of(cell) for texts in table.header.rows.values())


def _label(table: Table, row: int, column: int) -> str:
    """What stands where a cell's date should."""
    return " ".join(filter(None, (text_of(table.cell(row, n)) for n in table.axis_of(column).columns)))


def _no_date(table: Table, row: int, column: int) -> Problem:
    axis = table.axis_of(column)
    label = _label(table, row, column)
    line = "column" if table.grid.turned else "row"
    reason = table.timeline(axis).reasons.get(row, "is not a date")
    message = (
        f"{quoted(label)} {reason}, yet the {line} has a value."
        if label
        else f"The {line} has a value, but no date."
    )
    return table.problem(row, axis.columns[0], message, f"Correct the date, or remove the {line}.")


def _with_values(table: Table, found: list[Points], source: Source) -> list[Points]:
    """An empty column is an error. A unit of a long panel that has no values is not in the panel."""
    empty = [points.strand for points in found if not points.filled.any()]
    if source.by is not None and len(empty) < len(found):
        return [points for points in found if points.filled.any()]

    def describe(column: int) -> Problem:
        rows = " in the chosen rows" if source.where and not table.grid.turned else ""
        message = f'The {table.grid.column_word} "{table.names[column]}" has no values{rows}.'
        row = 0 if table.header.name_row is None else table.header.name_row - table.start
        return table.problem(row, column, message, "Fill it in, or take the series out of the definition.")

    if empty:
        error = NoValues if len(empty) == len(found) else UserError
        raise error(*capped(list(dict.fromkeys(strand.column for strand in empty)), describe))
    return found


def _one_kind(table: Table, found: list[Points], source: Source) -> list[Points]:
    """Where a series has values for years, quarters and months side by side, `frequency` chooses."""
    kinds = [kind for kind in FINEST_FIRST if any((p.kinds[p.filled] == kind).any() for p in found)]
    names = [FREQUENCY_NAMES[kind] for kind in kinds]
    wanted = FREQUENCIES.get(source.frequency or "")
    if len(kinds) == 1 and (wanted is None or FINEST_FIRST.index(wanted) >= FINEST_FIRST.index(kinds[0])):
        wanted = kinds[0]
    if wanted in kinds:
        return _with_values(table, [points.keep(points.kinds == wanted) for points in found], source)
    points = next(points for points in found if (points.kinds[points.filled] == kinds[-1]).any())
    row = points.rows[points.filled & (points.kinds == kinds[-1])][0]
    instead = f", but no {source.frequency} ones" if wanted else ""
    message = f'"{points.strand.name}" has {" and ".join(names)} values{instead}. This date is {names[-1]}.'
    fix = "Set " + " or ".join(f'frequency = "{name}"' for name in names) + ", or correct the date."
    raise UserError(table.problem(row, table.axis_of(points.strand.column).columns[0], message, fix))


def _frequency(table: Table, found: Sequence[Points]) -> str:
    """The finest spacing of any unit's values. A lone value takes the spacing of the rows around it."""
    for dates in (
        [points.days[points.filled] for points in found],
        [np.concatenate([points.days for points in found])],
    ):
        if spacings := set(filter(None, map(spacing, dates))):
            return min(spacings, key=FINEST_FIRST.index)
    if (kind := str(found[0].kinds[0])) != "D":
        return kind
    raise table.grid.refusal("One date is too few to show the frequency.", 'Set "frequency".')


def _check_repeats(table: Table, found: Sequence[Points], frequency: str) -> None:
    """A date may be written once. Several dates may fall in one period if only one of them has a value."""
    repeats: dict[int, tuple[Points, int, int]] = {}
    for points in found:
        filled = np.flatnonzero(points.filled)
        for at, keys in (
            (np.arange(len(points.rows)), points.days),
            (filled, ordinals(points.days[filled], frequency)),
        ):
            order = np.argsort(keys, kind="stable")
            for n in np.flatnonzero(keys[order][1:] == keys[order][:-1]).tolist():
                first, second = at[order[n]], at[order[n + 1]]
                if points.filled[first] or points.filled[second]:
                    repeats.setdefault(int(points.rows[second]), (points, first, second))

    def describe(row: int) -> Problem:
        points, first, second = repeats[row]
        column = table.axis_of(points.strand.column).columns[0]
        period = pd.Period(ordinal=ordinals(points.days[[second]], frequency)[0], freq=frequency)
        fix = "Remove or correct one of the two."
        if points.days[first] != points.days[second]:
            fix += ' If the dates are right, set frequency = "daily".'
        elif label := _telling_label(table, points.rows[first], row):
            fix = f'If they are different series, choose one with "where" or "by" on the column "{label}".'
        message = f"{period} is repeated: it is also at {table.place(points.rows[first], column)}."
        return table.problem(row, column, message, fix)

    if repeats:
        raise UserError(*capped(sorted(repeats), describe))


def _telling_label(table: Table, one: int, other: int) -> str | None:
    """A column of labels in which two rows differ."""
    for column in table.other_columns:
        labels = table.labels(column)
        few = len(set(labels)) <= len(labels) / (2 if table.content(column) == "text" else 10)
        if few and labels[one] != labels[other]:
            return table.names[column]
    return None

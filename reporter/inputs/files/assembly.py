"""Turns selected cells into a series or panel on periods, or says which cells stand in the way."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from reporter.definition.source import Source
from reporter.errors import Problem, UserError
from reporter.inputs.files.faults import check_cells, check_lengths
from reporter.inputs.files.grid import NoValues, capped, quoted
from reporter.inputs.files.selection import Strand
from reporter.inputs.files.spacing import (
    FINEST_FIRST,
    FREQUENCIES,
    distinct,
    first_days,
    is_dense,
    look_swapped,
    month_step,
    ordinals,
    spacing,
    written_frequencies,
)
from reporter.inputs.files.table import SheetTable

_LAST_MONTHS = ("DEC", "JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV")
_KIND_NAMES = {kind: name for name, kind in FREQUENCIES.items()}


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


def assemble(table: SheetTable, strands: Sequence[Strand], source: Source) -> pd.Series | pd.DataFrame:
    check_cells(table, strands)
    check_lengths(table, strands)
    found = _with_values(table, [points_of(table, strand) for strand in strands], source)
    _check_financial_years(table, found, source)
    found = _one_kind(table, found, source)
    _check_swapped(table, found, source)
    frequency = _frequency(table, found, source)
    _check_repeats(table, found, frequency, source)
    found = [points.keep(points.filled) for points in found]
    periods = [ordinals(points.days, frequency) for points in found]
    index = np.sort(np.concatenate(periods))
    index = index[np.r_[True, np.diff(index) > 0]] if frequency == "D" else np.arange(index[0], index[-1] + 1)
    values = np.full((len(index), len(found)), np.nan)
    for n, (points, own) in enumerate(zip(found, periods, strict=True)):
        values[np.searchsorted(index, own), n] = points.values
    period_index = pd.PeriodIndex.from_ordinals(index, freq=_pandas_code(frequency, source))
    if source.by is None and source.columns is None:
        return pd.Series(values[:, 0], period_index, name=found[0].strand.name)
    return pd.DataFrame(values, period_index, [points.strand.name for points in found])


def points_of(table: SheetTable, strand: Strand) -> Points:
    timeline = table.timeline(table.axis_of(strand.column))
    rows = strand.rows[timeline.dated[strand.rows]]
    days, values = timeline.days[rows], table.numbers(strand.column).values[rows]
    kinds = written_frequencies(days, timeline.kinds[rows])
    return Points(strand, rows, first_days(days, kinds), kinds, values)


def has_repeats(table: SheetTable, strand: Strand) -> bool:
    """Whether any date has two values."""
    points = points_of(table, strand)
    dates = list(zip(points.days[points.filled].tolist(), points.kinds[points.filled].tolist(), strict=True))
    return len(set(dates)) < len(dates)


def _pandas_code(frequency: str, source: Source) -> str:
    """A financial year is known to pandas by its last month: Y-MAR."""
    if frequency != "F":
        return frequency
    return "Y-" + _LAST_MONTHS[(source.financial_year_start or 1) - 1]


def _check_financial_years(table: SheetTable, found: Sequence[Points], source: Source) -> None:
    for points in found:
        axis = table.axis_of(points.strand.column)
        if not (unplaced := table.timeline(axis).unplaced):
            continue
        # The years' own totals need no place when months or quarters are asked for.
        has_calendar_years = (points.kinds[points.filled] == "Y").any()
        asked = source.frequency in (None, "financial") or (
            source.frequency == "annual" and not has_calendar_years
        )
        used = points.filled & ((points.kinds != "F") | asked)
        if not unplaced.keys().isdisjoint(points.rows[used].tolist()):
            row = min(unplaced.values())
            label = quoted(table.cell(row, axis.columns[0]))
            message = f"{label} is a financial year, and the file does not say in which month it starts."
            fix = "Set financial_year_start to that month: financial_year_start = 4 for April to March."
            if not re.search(r"\d ?[-/] ?\d", label):
                fix += " It is taken to end in the year named."
                fix += ' If it starts then, set financial_year_named = "start".'
            raise UserError(table.problem(row, axis.columns[0], message, fix))


def _check_swapped(table: SheetTable, found: Sequence[Points], source: Source) -> None:
    points = found[0]
    if source.frequency == "daily" or (points.kinds != "D").any() or not look_swapped(points.days):
        return
    column = table.axis_of(points.strand.column).columns[0]
    if source.date_order is None or not isinstance(table.cell(points.rows[0], column), str):
        message = "Every year's dates are the first few days of one month: day and month seem to be swapped."
        fix = 'Import the original file with the right date order. If they are days, set frequency = "daily".'
        raise UserError(table.problem(points.rows[1], column, message, fix))


def _with_values(table: SheetTable, found: list[Points], source: Source) -> list[Points]:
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


def _one_kind(table: SheetTable, found: list[Points], source: Source) -> list[Points]:
    """Where a series has values for years, quarters and months side by side, `frequency` chooses."""
    written = np.concatenate([points.kinds[points.filled] for points in found])
    kinds = [kind for kind in FINEST_FIRST if (written == kind).any()]
    names = [_KIND_NAMES[kind] for kind in kinds]
    wanted = FREQUENCIES.get(source.frequency or "")
    wanted = "F" if wanted == "Y" and "F" in kinds and "Y" not in kinds else wanted
    if (
        len(kinds) == 1
        and wanted != "F"
        and (wanted is None or FINEST_FIRST.index(wanted) >= FINEST_FIRST.index(kinds[0]))
    ):
        wanted = kinds[0]
    if wanted in kinds:
        return _with_values(table, [points.keep(points.kinds == wanted) for points in found], source)
    points = next(points for points in found if (points.kinds[points.filled] == kinds[-1]).any())
    row = points.rows[points.filled & (points.kinds == kinds[-1])][0]
    instead = f", but no {source.frequency} ones" if wanted else ""
    message = f'"{points.strand.name}" has {" and ".join(names)} values{instead}. This date is {names[-1]}.'
    fix = "Set " + " or ".join(f'frequency = "{name}"' for name in names) + ", or correct the date."
    raise UserError(table.problem(row, table.axis_of(points.strand.column).columns[0], message, fix))


def _frequency(table: SheetTable, found: Sequence[Points], source: Source) -> str:
    """The finest spacing of any unit's values. A lone value takes the spacing of the rows around it."""
    if found[0].kinds[:1].tolist() == ["F"]:
        return "F"
    if source.frequency:
        return FREQUENCIES[source.frequency]
    votes: Counter[str] = Counter()
    known: dict[bytes, str | None] = {}
    for points in found:
        if len(days := distinct(points.days[points.filled])) < 2:
            continue
        # Most units of a panel have the same dates.
        if (same := days.tobytes()) not in known:
            if is_dense(days):
                return "D"
            known[same] = spacing(days)
        kind = known[same]
        # Gaps make regular dates look irregular, so the rows without a value have a say.
        if kind == "D" and spacing(points.days) != "D":
            kind = month_step(days)
        votes[kind or "D"] += len(days)
    if votes:
        regular = [kind for kind in votes if kind != "D"]
        return "D" if 2 * votes["D"] >= votes.total() else min(regular, key=FINEST_FIRST.index)
    if kind := spacing(np.concatenate([points.days for points in found])):
        return kind
    if (kind := str(found[0].kinds[0])) != "D":
        return kind
    raise table.grid.refusal("One date is too few to show the frequency.", 'Set "frequency".')


def _check_repeats(table: SheetTable, found: Sequence[Points], frequency: str, source: Source) -> None:
    """A date may be written once. Several dates may fall in one period if only one of them has a value."""
    repeats: dict[int, tuple[Points, int, int]] = {}
    for points in found:
        filled = np.flatnonzero(points.filled)
        for at, keys in (
            (np.arange(len(points.rows)), points.days),
            (filled, ordinals(points.days[filled], frequency)),
        ):
            if (keys[1:] > keys[:-1]).all():
                continue
            order = np.argsort(keys, kind="stable")
            for n in np.flatnonzero(keys[order][1:] == keys[order][:-1]).tolist():
                first, second = at[order[n]], at[order[n + 1]]
                if points.filled[first] or points.filled[second]:
                    repeats.setdefault(int(points.rows[second]), (points, first, second))

    def describe(row: int) -> Problem:
        points, first, second = repeats[row]
        column = table.axis_of(points.strand.column).columns[0]
        period = pd.Period(
            ordinal=ordinals(points.days[[second]], frequency)[0], freq=_pandas_code(frequency, source)
        )
        fix = "Correct the date that is wrong. If a second table starts here, give it a title and a header."
        if points.days[first] != points.days[second]:
            finer = _KIND_NAMES[str(points.kinds[second])]
            fix = f'If both dates are right, set frequency = "{finer}". If not, correct the wrong one.'
        elif label := _telling_label(table, points.rows[first], row):
            fix = f'If they are different series, choose one with "where" or "by" on the column "{label}".'
        elif points.values[first] == points.values[second]:
            fix = "Correct the date that is wrong, or keep one of the two if it was entered twice."
        message = f"{period} is repeated: it is also at {table.place(points.rows[first], column)}."
        return table.problem(row, column, message, fix)

    if repeats:
        raise UserError(*capped(sorted(repeats), describe))


def _telling_label(table: SheetTable, one: int, other: int) -> str | None:
    """A column of labels in which two rows differ."""
    for column in table.other_columns:
        labels = table.labels(column)
        few = len(set(labels)) <= len(labels) / (2 if table.content(column) == "text" else 10)
        if few and labels[one] != labels[other]:
            return table.names[column]
    return None

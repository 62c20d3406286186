"""Picks the cells that a source asks for: its columns, the rows that pass `where`, and a panel's units."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reporter.definition.source import Source
from reporter.errors import Problems, UserError, did_you_mean
from reporter.inputs.files.grid import NoValues, capped, text_of
from reporter.inputs.files.headers import key
from reporter.inputs.files.numbers import is_broken
from reporter.inputs.files.table import SheetTable


@dataclass(frozen=True)
class Strand:
    """The cells of one series: some rows of one column."""

    name: str
    column: int
    rows: np.ndarray


def select(table: SheetTable, source: Source) -> list[Strand]:
    """One strand for a series, or one for each unit of a panel.

    `where` and `by` name a column of labels, or a row of the header, as "Country" is when dates run across.
    """
    columns, filters = table.other_columns, {}
    for name, wanted in source.where.items():
        if (title := _title_row(table, name)) is None:
            filters[_label_column(table, name)] = str(wanted)
        else:
            columns = _filter_columns(table, columns, title, str(wanted))
    columns = [column for column in columns if column not in filters]
    if source.by is not None and (title := _title_row(table, source.by)) is not None:
        return _units_of_header(table, source, columns, title, filters)
    if source.columns is not None:
        chosen = _panel_columns(table, source.columns, columns)
        return [Strand(name, column, filter_rows(table, filters, column)) for column, name in chosen.items()]
    by = None if source.by is None else _label_column(table, source.by)
    column = _value_column(table, source.column, [column for column in columns if column != by])
    rows = filter_rows(table, filters, column)
    return [Strand(table.names[column], column, rows)] if by is None else _units(table, by, column, rows)


def _title_row(table: SheetTable, name: str) -> int | None:
    if set(table.header.find(name)) & set(table.other_columns):
        return None
    return next((row for row, title in table.header.titles.items() if key(title) == key(name)), None)


def _label_column(table: SheetTable, name: str) -> int:
    if table.grid.turned and not table.header.find(name):
        hint = did_you_mean(name, table.header.titles.values())
        raise table.grid.refusal(f'There is no column "{name}".', hint)
    return table.column(name)


def _no_such_label(table: SheetTable, title: str, wanted: str, known: Iterable[str]) -> UserError:
    choices = [label for label in dict.fromkeys(known) if label]
    if not wanted.isascii():
        table.grid.require_certain(choices)
    return table.grid.refusal(f'No row has "{wanted}" under "{title}".', did_you_mean(wanted, choices))


def _filter_columns(table: SheetTable, columns: Sequence[int], row: int, wanted: str) -> list[int]:
    texts = table.header.rows[row]
    if kept := [column for column in columns if key(texts[column]) == key(wanted)]:
        return kept
    raise _no_such_label(table, table.header.titles[row], wanted, (texts[column] for column in columns))


def filter_rows(table: SheetTable, filters: dict[int, str], values: int) -> np.ndarray:
    kept = np.ones(table.height, dtype=bool)
    for column, wanted in filters.items():
        labels = table.labels(column)
        matches = labels == key(wanted)
        if not (kept & matches).any():
            known = (text_of(table.cell(row, column)) for row in np.flatnonzero(kept).tolist())
            raise _no_such_label(table, table.names[column], wanted, known)
        if key(wanted):
            # A label that is written once for many rows would otherwise select only the first of them.
            _require_labels(table, column, values, np.flatnonzero(kept[1:] & matches[:-1] & ~matches[1:]) + 1)
        kept &= matches
    return np.flatnonzero(kept)


def _require_labels(table: SheetTable, column: int, values: int, rows: np.ndarray) -> None:
    dated, cells = table.timeline(table.axis_of(values)).dated, table.cells(column)
    if not (unusable := {cell for cell in set(cells) if not text_of(cell) or is_broken(cell)}):
        return
    rows = rows[dated[rows] & ~np.isnan(table.numbers(values).values[rows])]
    if unnamed := [row for row in rows.tolist() if cells[row] in unusable]:
        message = f'The row has a value, but no name under "{table.names[column]}".'
        raise UserError(*capped(unnamed, lambda row: table.problem(row, column, message, "Fill it in.")))


def _value_column(table: SheetTable, name: str | None, columns: Sequence[int]) -> int:
    if name is not None:
        return table.column(name, columns)
    found = columns if len(columns) == 1 else [n for n in columns if table.content(n) == "numbers"]
    if len(found) == 1:
        return found[0]
    if not found:
        raise _no_values(table, columns)
    names = ", ".join(f'"{table.names[column]}"' for column in found[:8]) + (", ..." * (len(found) > 8))
    raise table.grid.refusal(f"There are {len(found)} series here.", f'Set "column" to one of {names}.')


def _no_values(table: SheetTable, columns: Sequence[int]) -> UserError:
    error = table.grid.refusal("There are dates, but no values beside them.", "Fill in the values.")
    return error if any(table.content(n) == "text" for n in columns) else NoValues(*error.problems)


def _series_columns(table: SheetTable, columns: Sequence[int]) -> list[int]:
    """Without columns of text, and without the headings and notes among series that run across."""
    skipped = {"text", "nothing"} if table.grid.turned else {"text"}
    return [
        column
        for column in columns
        if (content := table.content(column)) not in skipped
        and (content == "numbers" or table.header.is_headed(column))
    ]


def _panel_columns(table: SheetTable, wanted: Sequence[str] | str, columns: Sequence[int]) -> dict[int, str]:
    if isinstance(wanted, str):
        chosen = {column: table.names[column] for column in _series_columns(table, columns)}
        if not chosen:
            raise _no_values(table, columns)
        _refuse_twins(table, chosen)
        table.grid.require_certain(list(chosen.values()))
        return chosen
    chosen, problems = {}, Problems()
    for name in wanted:
        with problems.collect():
            if (column := table.column(name, columns)) in chosen:
                raise table.grid.refusal(f'"columns" lists "{name}" twice.', "Remove one.")
            chosen[column] = table.names[column] if key(table.names[column]) == key(name) else text_of(name)
    problems.raise_if_any()
    return chosen


def _refuse_twins(table: SheetTable, chosen: dict[int, str]) -> None:
    """A unit with no name, or the same name as another, would be counted under a made-up one."""
    for column, name in chosen.items():
        label = table.grid.column_label(column)
        if table.header.rows and (name == label or name.endswith(f"({label})")):
            fix = 'Give it one, or list the panel\'s columns in "columns".'
            raise table.grid.refusal(f"The values in {label} have no name of their own.", fix)


def _units(table: SheetTable, by: int, column: int, rows: np.ndarray) -> list[Strand]:
    _require_labels(table, by, column, rows)
    codes, labels = pd.factorize(table.labels(by)[rows])
    groups = np.split(rows[np.argsort(codes, kind="stable")], np.bincount(codes).cumsum())[: len(labels)]
    strands = [Strand(text_of(table.cell(own[0], by)), column, own) for own in groups]
    table.grid.require_certain([strand.name for strand in strands])
    return strands


def _units_of_header(
    table: SheetTable, source: Source, columns: Sequence[int], row: int, filters: dict[int, str]
) -> list[Strand]:
    if source.column is not None:
        named = [n for n in columns if key(source.column) in (key(t[n]) for t in table.header.rows.values())]
        columns = named or [table.column(source.column, columns)]
    strands: dict[str, Strand] = {}
    for column in _series_columns(table, columns):
        name, label = table.header.rows[row][column], table.grid.column_label(column)
        if not name:
            raise table.grid.refusal(f'There is no name under "{source.by}" in {label}.', "Fill it in.")
        if key(name) in strands:
            message = f'"{name}" is in both {table.grid.column_label(strands[key(name)].column)} and {label}.'
            raise table.grid.refusal(message, 'Choose one series for each with "where" or "column".')
        strands[key(name)] = Strand(name, column, filter_rows(table, filters, column))
    if not strands:
        raise _no_values(table, columns)
    table.grid.require_certain([strand.name for strand in strands.values()])
    return list(strands.values())

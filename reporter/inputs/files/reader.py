"""The way in: a path and a source, to a series or panel."""

from collections.abc import Callable, Hashable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from reporter.definition.source import Source
from reporter.errors import UserError, did_you_mean
from reporter.inputs.files import limits
from reporter.inputs.files.assembly import assemble
from reporter.inputs.files.grid import Grid, refusal
from reporter.inputs.files.headers import key
from reporter.inputs.files.layout import NoTable
from reporter.inputs.files.selection import select
from reporter.inputs.files.shape import checked_table, refuse_bare_header
from reporter.inputs.files.table import Table
from reporter.inputs.files.text import read_text
from reporter.inputs.files.workbooks import OLE_START, ZIP_START, Workbook

Result = TypeVar("Result")

_TABLE_SETTINGS = ("date_order", "decimal", "dates", "date_column", "header_rows", "missing")


class FileReader:
    """Parses each file and sheet once, however many series come from it. Make a new one to see changes."""

    def __init__(self) -> None:
        self._done: dict[Hashable, Any] = {}

    def read(self, path: Path, source: Source) -> pd.Series | pd.DataFrame:
        """A series, or with `by` or `columns` a panel, of floats on an ascending `PeriodIndex`.

        Daily data holds only the days that have values. Monthly, quarterly and annual data runs from its
        first value to its last, with NaN in the gaps. Every mistake raises `UserError`, which is a
        `NoValues` if the series has its header and nothing under it.
        """
        try:
            table = self._choose_table(path, source)
        except UserError:
            for grid in self._grids(path, source):
                refuse_bare_header(grid, source)
            raise
        return assemble(table, select(table, source), source)

    def _grids(self, path: Path, source: Source) -> list[Grid]:
        """The cells of a text file, of the sheet that the source names, or else of every visible sheet."""
        content = self._once((path, source.file), lambda: _open(path, source.file))
        if isinstance(content, bytes):
            if source.sheet is not None:
                raise refusal(source.file, "", "A text file has no sheets.", 'Remove "sheet".')
            settings = source.encoding, source.delimiter
            return [
                self._once((path, source.file, settings), lambda: read_text(source.file, content, *settings))
            ]
        if source.sheet is None:
            return [content.grid(name) for name, visible in content.sheets.items() if visible]
        names = [name for name in content.sheets if name == source.sheet]
        names = names or [name for name in content.sheets if key(name) == key(source.sheet)]
        if len(names) != 1:
            hint = did_you_mean(source.sheet, content.sheets)
            raise refusal(source.file, "", f'There is no sheet "{source.sheet}".', hint)
        return [content.grid(names[0])]

    def tables(self, path: Path, source: Source) -> list[Table]:
        """The table in each of those grids, passing over sheets of notes."""
        settings = repr([getattr(source, name) for name in _TABLE_SETTINGS])
        grids, tables = self._grids(path, source), []
        for grid in grids:
            try:
                tables.append(self._once((grid, settings), partial(checked_table, grid, source)))
            except NoTable:
                if len(grids) == 1:
                    raise
        if not tables:
            fix = 'Set "sheet" to learn what is amiss in one of them.'
            raise refusal(source.file, "", "No visible sheet has a column or row of dates.", fix)
        return tables

    def _choose_table(self, path: Path, source: Source) -> Table:
        """Without `sheet`, the only sheet that has a table, or the only one that has the named columns."""
        tables = self.tables(path, source)
        names = source.columns if isinstance(source.columns, list) else [*filter(None, [source.column])]
        fitting = [table for table in tables if all(map(table.header.find, names))]
        if len(fitting) == 1 or len(tables) == 1:
            return (fitting or tables)[0]
        if not fitting and len(names) == 1:
            known = [table.names[column] for table in tables for column in table.other_columns]
            raise refusal(
                source.file, "", f'No sheet has a column "{names[0]}".', did_you_mean(names[0], known)
            )
        sheets = " or ".join(f'"{table.grid.sheet}"' for table in fitting or tables)
        raise refusal(
            source.file, "", "The series could be on more than one sheet.", f"Set sheet to {sheets}."
        )

    def _once(self, name: Hashable, work: Callable[[], Result]) -> Result:
        """Remembers a refusal too, so that a bad file is not parsed again for each series."""
        if name not in self._done:
            try:
                self._done[name] = work()
            except UserError as error:
                self._done[name] = error
        if isinstance(self._done[name], UserError):
            raise self._done[name]
        return self._done[name]


def _open(path: Path, file: str) -> Workbook | bytes:
    """A file's first bytes tell its kind, since downloads often carry the wrong extension."""
    try:
        if not path.is_file():
            siblings = [other.name for other in path.parent.iterdir()] if path.parent.is_dir() else []
            raise refusal(file, "", "There is no such file.", did_you_mean(path.name, sorted(siblings)))
        limits.check_bytes(file, path.stat().st_size)
        data = path.read_bytes()
    except OSError as error:
        fix = "Close it in other programs, and check that you may read it."
        raise refusal(file, "", f"The file cannot be opened: {error.strerror}.", fix) from error
    return Workbook(file, data) if data.startswith((ZIP_START, OLE_START)) else data

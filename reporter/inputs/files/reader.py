"""The way in: a path and a source, to a series or panel."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from reporter.definition.source import Source
from reporter.errors import UserError, did_you_mean
from reporter.inputs.files import limits
from reporter.inputs.files.assembly import assemble
from reporter.inputs.files.captions import Legend, read_legend
from reporter.inputs.files.choice import choose
from reporter.inputs.files.grid import Grid, refusal
from reporter.inputs.files.headers import key
from reporter.inputs.files.packages import is_stata, read_stata, refuse_eviews
from reporter.inputs.files.selection import select
from reporter.inputs.files.shape import refuse_bare_header
from reporter.inputs.files.sheet import Sheet
from reporter.inputs.files.table import SheetTable
from reporter.inputs.files.text import read_text
from reporter.inputs.files.workbooks import OLE_START, ZIP_START, Workbook

Result = TypeVar("Result")

_TABLE_SETTINGS = (
    "date_order",
    "decimal",
    "dates",
    "date_column",
    "header_rows",
    "missing",
    "financial_year_start",
    "financial_year_named",
)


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
        sheets, unopened = self.sheets(path, source)
        try:
            table = choose(sheets, source)
        except UserError as error:
            for sheet in sheets:
                refuse_bare_header(sheet.grid, source)
            if unopened:
                raise UserError(*(p for own in (*unopened, error) for p in own.problems)) from None
            raise
        return assemble(table, select(table, source), source)

    def sheets(self, path: Path, source: Source) -> tuple[list[Sheet], list[UserError]]:
        """The text file, the sheet that the source names, or else every visible sheet.

        Beside them is the reason for each that cannot be opened. If none can, it is raised.
        """
        settings = repr([getattr(source, name) for name in _TABLE_SETTINGS])
        settings += repr(
            source.header_rows is not None and bool(source.by or source.where or source.frequency)
        )
        legend = partial(self._legend, path, source)
        sheets, unopened = [], []
        for name in self._sheet_names(path, source):
            try:
                grid = self._grid(path, source, name)
            except UserError as error:
                unopened.append(error)
            else:
                sheets.append(self._once((grid, settings), partial(Sheet, grid, source, legend)))
        if unopened and not sheets:
            raise unopened[0]
        return sheets, unopened

    def tables(self, path: Path, source: Source) -> list[SheetTable]:
        """Every table that can be read. If there is none, the reasons are raised."""
        parts = [part for sheet in self.sheets(path, source)[0] for part in sheet.parts]
        if tables := [part.table for part in parts if part.table]:
            return tables
        raise UserError(*(problem for part in parts if part.error for problem in part.error.problems))

    def hidden_sheets(self, path: Path, source: Source) -> list[str]:
        content = self._content(path, source)
        return (
            []
            if isinstance(content, bytes)
            else [name for name, shown in content.sheets.items() if not shown]
        )

    def _content(self, path: Path, source: Source) -> Workbook | bytes:
        return self._once((path, source.file), lambda: _open(path, source.file))

    def _sheet_names(self, path: Path, source: Source) -> list[str]:
        content = self._content(path, source)
        if isinstance(content, bytes):
            if source.sheet is not None:
                raise refusal(source.file, "", "A text file has no sheets.", 'Remove "sheet".')
            return [""]
        if source.sheet is None:
            return [name for name, visible in content.sheets.items() if visible]
        names = [name for name in content.sheets if name == source.sheet]
        names = names or [name for name in content.sheets if key(name) == key(source.sheet)]
        if len(names) != 1:
            hint = did_you_mean(source.sheet, content.sheets)
            raise refusal(source.file, "", f'There is no sheet "{source.sheet}".', hint)
        return names

    def _grid(self, path: Path, source: Source, sheet: str) -> Grid:
        content = self._content(path, source)
        if isinstance(content, Workbook):
            return self._once((path, source.file, sheet), partial(content.grid, sheet))
        settings = source.encoding, source.delimiter
        work = partial(read_text, source.file, content, *settings)
        work = partial(read_stata, source.file, content) if is_stata(content) else work
        return self._once((path, source.file, settings), work)

    def _legend(self, path: Path, source: Source) -> Legend:
        """Any sheet may explain the codes of another."""

        def work() -> Legend:
            grids = []
            for name in self._sheet_names(path, source.model_copy(update={"sheet": None})):
                with suppress(UserError):
                    grids.append(self._grid(path, source, name))
            return read_legend(grids)

        return self._once((path, source.file, source.encoding, source.delimiter, "legend"), work)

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
    refuse_eviews(file, data)
    return Workbook(file, data) if data.startswith((ZIP_START, OLE_START)) else data

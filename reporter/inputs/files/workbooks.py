"""Opens xlsx, ods and xls workbooks, and turns a sheet into a grid."""

import io
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date
from functools import cached_property

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from reporter.errors import UserError
from reporter.inputs.files import limits
from reporter.inputs.files.grid import MAC_EPOCH, UNSAVED_FORMULA, WINDOWS_EPOCH, Cell, Grid, refusal
from reporter.inputs.files.markup import Marks, XlsxMarks, as_percent, is_percent_format, ods_marks
from reporter.inputs.files.records import unsaved_formulas

ZIP_START = b"PK\x03\x04"
OLE_START = b"\xd0\xcf\x11\xe0"


class Workbook:
    """`sheets` says of each worksheet whether it is visible. Each sheet is read at most once."""

    def __init__(self, file: str, data: bytes) -> None:
        self.file = file
        self._grids: dict[str, Grid] = {}
        with self._guard():
            self._book = _Zipped(file, data) if data.startswith(ZIP_START) else _Binary(file, data)
        self.sheets = self._book.sheets

    def grid(self, sheet: str) -> Grid:
        if sheet not in self._grids:
            with self._guard():
                rows, merged = self._book.read(sheet)
                _fill_merged(rows, merged)
            self._grids[sheet] = Grid(self.file, rows, sheet, epoch=self._book.epoch)
        return self._grids[sheet]

    @contextmanager
    def _guard(self) -> Iterator[None]:
        """A damaged workbook can fail anywhere in a parser, and calamine's panics are not `Exception`s."""
        try:
            yield
        except (UserError, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:
            raise refusal(
                self.file,
                "",
                "The file is damaged, protected by a password, or not an xlsx, xls or ods workbook.",
                "Open it in a spreadsheet and save it as xlsx, without a password.",
            ) from error


Rows = list[list[Cell]]
Span = tuple[range, range]


class _Zipped:
    """calamine gives the values. It shows neither errors nor percent formats, so the XML supplies those."""

    def __init__(self, file: str, data: bytes) -> None:
        archive = zipfile.ZipFile(io.BytesIO(data))
        limits.check_bytes(file, sum(part.file_size for part in archive.infolist()), unpacked=True)
        if archive.testzip() is not None:
            raise zipfile.BadZipFile
        is_ods = "content.xml" in archive.namelist()
        self._marks: Callable[[str], Marks]
        if is_ods:
            sheets, self.epoch = ods_marks(file, archive)
            self._marks = sheets.__getitem__
        else:
            marks = XlsxMarks(file, archive)
            self._marks, self.epoch = marks.read, marks.epoch
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        self.sheets = {
            sheet.name: sheet.visible == SheetVisibleEnum.Visible
            for sheet in self._book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        }

    def read(self, name: str) -> tuple[Rows, list[Span]]:
        marks: Marks = self._marks(name)
        sheet = self._book.get_sheet_by_name(name)
        rows: Rows = [
            [cell if type(cell) in (str, float) else _plain(cell) for cell in row]  # type: ignore[misc]
            for row in sheet.to_python(skip_empty_area=False)
        ]
        for row, column in marks.percents:
            if row < len(rows) and column < len(rows[row]) and isinstance(cell := rows[row][column], float):
                rows[row][column] = as_percent(cell)
        for (row, column), text in marks.broken.items():
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = text
        merged = sheet.merged_cell_ranges or []
        return rows, [(range(r0, r1 + 1), range(c0, c1 + 1)) for (r0, c0), (r1, c1) in merged]


class _Binary:
    """Excel 97 to 2003, through xlrd, which does show errors and formats."""

    def __init__(self, file: str, data: bytes) -> None:
        import xlrd

        self._file, self._data = file, data
        self._book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        self.sheets = {sheet.name: sheet.visibility == 0 for sheet in self._book.sheets()}
        self.epoch = MAC_EPOCH if self._book.datemode else WINDOWS_EPOCH

    @cached_property
    def _unsaved(self) -> set[tuple[int, int, int]]:
        return unsaved_formulas(self._data)

    def read(self, name: str) -> tuple[Rows, list[Span]]:
        import xlrd

        book, sheet = self._book, self._book.sheet_by_name(name)
        limits.check_cells(self._file, f"sheet {name}", sheet.nrows, sheet.ncols)
        percents = {key for key, form in book.format_map.items() if is_percent_format(form.format_str or "")}

        def read_cell(cell: xlrd.sheet.Cell) -> Cell:
            if cell.ctype == xlrd.XL_CELL_ERROR:
                return xlrd.error_text_from_code[cell.value]
            if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_900_000:
                return xlrd.xldate_as_datetime(cell.value, book.datemode)
            if cell.ctype == xlrd.XL_CELL_BOOLEAN:
                return _plain(bool(cell.value))
            if cell.ctype == xlrd.XL_CELL_NUMBER and book.xf_list[cell.xf_index].format_key in percents:
                return as_percent(cell.value)
            return cell.value

        rows = [[read_cell(cell) for cell in row] for row in sheet.get_rows()]
        for r, row in enumerate(rows):
            for c, kind in enumerate(sheet.row_types(r)):
                if kind == xlrd.XL_CELL_TEXT and row[c] == "" and (sheet.number, r, c) in self._unsaved:
                    row[c] = UNSAVED_FORMULA
        return rows, [(range(r0, r1), range(c0, c1)) for r0, r1, c0, c1 in sheet.merged_cells]


def _plain(cell: object) -> Cell:
    if isinstance(cell, date):
        return cell
    return float(cell) if type(cell) is int else str(cell).upper()


def _fill_merged(rows: Rows, merged: list[Span]) -> None:
    """Repeats a label or date that is merged down over several rows. A number stays in its first cell."""
    for down, across in merged:
        column = across.start
        if down.start < len(rows) and column < len(rows[down.start]):
            cell = rows[down.start][column]
            if isinstance(cell, date) or (isinstance(cell, str) and any(map(str.isalpha, cell))):
                for row in rows[down.start + 1 : down.stop]:
                    row.extend([""] * (column + 1 - len(row)))
                    row[column] = cell

"""Writes small files in each format, and reads them back."""

import csv
import io
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

import pytest
import xlsxwriter
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

from reporter.definition.source import Source
from reporter.errors import UserError
from reporter.inputs.files import FileReader
from reporter.inputs.inspection import list_values


@dataclass
class Percent:
    """A number that a spreadsheet stores as a fraction and shows as a percentage."""

    fraction: float


def read(path, **settings):
    return FileReader().read(path, Source(file=path.name, **settings))


def values(path, **settings):
    """The series as {period: value}, without its gaps."""
    return {str(period): value for period, value in read(path, **settings).dropna().items()}


def problems(path, **settings):
    with pytest.raises(UserError) as caught:
        read(path, **settings)
    return caught.value.problems


def refusal(path, **settings):
    return "\n".join(map(str, problems(path, **settings)))


def write_text(folder, text, encoding="utf-8"):
    """A CSV file whose lines are separated by " | " or by line breaks."""
    path = folder / "data.csv"
    path.write_bytes(text.replace(" | ", "\n").encode(encoding))
    return path


def write_book(folder, sheets, kind="xlsx"):
    """A workbook from rows, or from {sheet: rows}. None is an empty cell."""
    path = folder / f"data.{kind}"
    writer = {"xlsx": _write_xlsx, "xls": _write_xls, "ods": _write_ods}[kind]
    writer(path, sheets if isinstance(sheets, dict) else {"Data": sheets})
    return path


def _cells(rows):
    return ((r, c, cell) for r, row in enumerate(rows) for c, cell in enumerate(row) if cell is not None)


def _write_xlsx(path, sheets):
    with xlsxwriter.Workbook(path, {"default_date_format": "dd-mmm-yy", "in_memory": True}) as book:
        percent = book.add_format({"num_format": "0.0%"})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for r, c, cell in _cells(rows):
                sheet.write(r, c, *((cell.fraction, percent) if isinstance(cell, Percent) else (cell,)))


def _write_xls(path, sheets):
    book = xlwt.Workbook()
    day, percent = xlwt.easyxf(num_format_str="dd-mmm-yy"), xlwt.easyxf(num_format_str="0.0%")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, c, cell in _cells(rows):
            if isinstance(cell, Percent):
                sheet.write(r, c, cell.fraction, percent)
            else:
                sheet.write(r, c, cell, *([day] if isinstance(cell, date) else []))
    book.save(str(path))


def _write_ods(path, sheets):
    book = OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        table = Table(name=name)
        for row in rows:
            line = TableRow()
            for cell in row or [None]:
                line.addElement(_ods_cell(cell))
            table.addElement(line)
        book.spreadsheet.addElement(table)
    book.save(str(path))


def _ods_cell(cell):
    if cell is None:
        return TableCell()
    if isinstance(cell, Percent):
        return TableCell(valuetype="percentage", value=cell.fraction)
    if isinstance(cell, date):
        return TableCell(valuetype="date", datevalue=cell.isoformat())
    if not isinstance(cell, str):
        return TableCell(valuetype="float", value=cell)
    if cell.startswith("="):
        return TableCell(formula=f"of:{cell}")
    element = TableCell(valuetype="string")
    element.addElement(P(text=cell))
    return element


def listed(path, **settings):
    """Every series that `inspect --values` prints, as {name: {period: value}}."""
    found = {}
    for name, period, value in list(csv.reader(io.StringIO(list_values(path, **settings).text)))[1:]:
        found.setdefault(name, {})[period] = float(value)
    return found


def write_as(folder, text, kind):
    """The same table as CSV, or as a workbook in which numbers and days are not text."""
    if kind == "csv":
        return write_text(folder, text)

    def typed(cell):
        for convert in (float, date.fromisoformat):
            with suppress(ValueError):
                return convert(cell)
        return cell or None

    return write_book(folder, [list(map(typed, row)) for row in csv.reader(text.split(" | "))], kind)

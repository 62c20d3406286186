import csv
from datetime import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlrd

from reporter.definition.source import Source
from reporter.inputs.files import FileReader
from reporter.inputs.files.catalogue import list_contents
from tests.inputs.files.support import read
from tests.shared import SHARED_DATA, needs_shared_data

pytestmark = [needs_shared_data, pytest.mark.filterwarnings("ignore:Workbook contains no default style")]


READER = FileReader()
OFFICIAL = SHARED_DATA / "official"
# Recorded replies of data services, and a list of crises, are not tables of series.
FILES = [
    p
    for p in sorted(SHARED_DATA.glob("*/*"))
    if p.parent.name != "replies" and not p.name.startswith("crises")
]


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_every_series_of_every_file_reads(path):
    start = 7 if path.stem == "uganda_indicators" else None
    tables = list_contents(path, Source(file=path.name, financial_year_start=start))
    assert any(table.entries for table in tables)
    assert all(table.entries or table.remark for table in tables)
    assert not any(table.problems for table in tables)


def lines(file):
    return list(csv.reader((OFFICIAL / file).read_text(encoding="utf-8-sig").splitlines()))


def cells(file, sheet):
    book = openpyxl.load_workbook(OFFICIAL / file, data_only=True, read_only=True)
    book[sheet].reset_dimensions()
    rows = list(book[sheet].values)
    book.close()
    return rows


def agree(file, expected, **settings):
    """`expected` is pairs of a period and a cell, of which those that are numbers count."""
    numbers = {str(period): float(cell) for period, cell in expected if cell not in (None, "", ":")}
    source = Source(file=file, **settings)
    found = READER.read(OFFICIAL / file, source).dropna()
    assert numbers and dict(zip(map(str, found.index), found, strict=True)) == pytest.approx(
        numbers, rel=1e-14
    )


def test_the_australian_bureau_of_statistics():
    sheet = xlrd.open_workbook(OFFICIAL / "abs_cpi.xls").sheet_by_name("Data1")
    quarters = [pd.Period(xlrd.xldate_as_datetime(n, 0), "Q") for n in sheet.col_values(0, 10)]
    for column in map(sheet.col_values, range(1, sheet.ncols)):
        for name in (column[0], column[9]):
            agree("abs_cpi.xls", zip(quarters, column[10:], strict=True), column=name)


def test_the_bank_of_canada():
    rows = lines(file := "bank_of_canada_valet.csv")
    header, *data = rows[rows.index(["OBSERVATIONS"]) + 1 : rows.index(["REVISIONS"]) - 1]
    titles = {row[0]: row[1] for row in rows[: rows.index(["OBSERVATIONS"])] if len(row) == 3}
    for n, code in enumerate(header[1:], 1):
        for name in (code, titles[code]):
            agree(file, [(row[0][:7], row[n]) for row in data], column=name)


def test_the_bank_of_england():
    rows = lines(file := "bank_of_england_rate_changes.csv")[1:]
    agree(file, [(datetime.strptime(day, "%d %b %y").date(), rate) for day, rate in rows])


def test_the_bureau_of_labor_statistics():
    rows = cells(file := "bls_year_by_month.xlsx", "BLS Data Series")[12:]
    agree(file, [(f"{int(row[0])}-{n:02}", cell) for row in rows for n, cell in enumerate(row[1:13], 1)])


def test_eurostat():
    rows = cells(file := "eurostat_browser_flags.xlsx", "Sheet 1")
    for row in rows[9:28]:
        agree(file, zip(rows[7][1::2], row[1::2], strict=False), column=row[0])


@pytest.mark.parametrize(("frequency", "length"), [("annual", 4), ("quarterly", 7), ("monthly", 8)])
def test_the_office_for_national_statistics(frequency, length):
    file = "ons_three_frequencies.csv"
    rows = [row for row in lines(file)[8:] if len(row[0]) == length]
    periods = [pd.Period(row[0].replace(" Q", "Q")) for row in rows]
    agree(file, zip(periods, (row[1] for row in rows), strict=True), column="L522", frequency=frequency)


@pytest.mark.parametrize(
    ("sheet", "at", "period"),
    [
        ("Monthly", 3, lambda day: f"{day:%Y-%m}"),
        ("Annual CY", 3, int),
        ("Annual FY", 4, lambda years: datetime.strptime(years[3:], "%y").year),
    ],
)
def test_the_bank_of_uganda(sheet, at, period):
    rows = cells(file := "uganda_indicators.xlsx", sheet)
    settings = {"financial_year_start": 7} if sheet == "Annual FY" else {}
    for number, row in enumerate(rows[at + 1 :], at + 2):
        if pairs := [(period(p), x) for p, x in zip(rows[at][2:], row[2:], strict=False) if x is not None]:
            agree(file, pairs, sheet=sheet, column=f"{row[1]} (row {number})", **settings)


@pytest.mark.parametrize(
    ("file", "column", "frequency", "dates", "form", "options"),
    [
        ("layouts/investing_com.csv", "Price", "D", "Date", "%m/%d/%Y", {"thousands": ","}),
        ("layouts/fred_old_DATE_dot_missing.csv", "DGS10", "D", "DATE", "%Y-%m-%d", {"na_values": "."}),
        ("layouts/sdmx_csv_eurostat.csv", "OBS_VALUE", "Y", "TIME_PERIOD", "%Y", {}),
        ("united-states/fred_md_2026-03.csv", "INDPRO", "M", "sasdate", "%m/%d/%Y", {"skiprows": [1]}),
        ("united-states/fred_qd_2026-02.csv", "GDPC1", "Q", "sasdate", "%m/%d/%Y", {"skiprows": [1, 2]}),
    ],
)
def test_values_agree_with_pandas_when_it_is_told_the_layout(file, column, frequency, dates, form, options):
    table = pd.read_csv(SHARED_DATA / file, dtype={dates: str}, **options)
    periods = pd.DatetimeIndex(pd.to_datetime(table[dates], format=form)).to_period(frequency)
    expected = table[column].set_axis(periods).dropna().sort_index()
    found = read(SHARED_DATA / file, column=column).dropna()
    assert found.index.equals(expected.index)
    np.testing.assert_allclose(found, expected, rtol=1e-14)

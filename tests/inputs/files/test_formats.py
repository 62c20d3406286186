import zipfile
from datetime import date

import openpyxl
import pytest
import xlwt

from reporter.definition.source import Source
from reporter.inputs.files import FileReader, limits, reader
from tests.inputs.files.support import Percent, read, refusal, values, write_book, write_text

ROWS = [["Year", "Rate"], [2001, 1.5], [2002, 2.5]]
TWO_YEARS = {"2001": 1.5, "2002": 2.5}


def edit_part(path, part, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert old in parts[part]
    parts[part] = parts[part].replace(old, new)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("text", ["Year,Crédit\r\n2001,1.5\r\n2002,2.5", "Year;Crédit\r2001;1,5\r2002;2,5"])
def test_encodings_and_delimiters_are_detected(tmp_path, encoding, text):
    assert values(write_text(tmp_path, text, encoding), column="crédit") == TWO_YEARS


def test_a_delimiter_can_be_declared_or_set(tmp_path):
    assert values(write_text(tmp_path, "sep=; | Year;x | 2001;1,5 | 2002;2,5")) == TWO_YEARS
    assert values(write_text(tmp_path, "Year~x | 2001~1.5 | 2002~2.5"), delimiter="~") == TWO_YEARS


def test_a_code_page_is_asked_for_only_when_a_name_depends_on_it(tmp_path):
    path = write_text(tmp_path, "Year,Кредиты населению,x | 2001,1.5,1.5 | 2002,2.5,2.5", "cp1251")
    assert values(path, column="x") == TWO_YEARS
    assert 'encoding = "windows-1251"' in refusal(path, columns="all")
    assert "encoding" in refusal(path, column="Кредиты населению")
    assert values(path, column="кредиты населению", encoding="windows-1251") == TWO_YEARS
    assert "not valid utf-8" in refusal(path, column="x", encoding="utf-8")


def test_an_open_quote_does_not_swallow_rows(tmp_path):
    path = write_text(tmp_path, 'Year,x,Note | 2001,1, | 2002,2,"new basis | 2003,3, | 2004,4,')
    assert "line 3: A quotation mark" in refusal(path, column="x")


def test_lines_are_counted_past_a_header_with_a_line_break(tmp_path):
    path = write_text(tmp_path, 'Year,"Bill | rate" | 2001,1 | 2002,?')
    assert "line 4, column Bill rate" in refusal(path)


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_cell_shown_as_a_percentage_reads_as_shown(tmp_path, kind):
    rows = [[], [None, "Year", "Rate"], [None, 2001, Percent(0.07)], [None, 2002, "5%"], [None, 2003, 0.5]]
    assert values(write_book(tmp_path, rows, kind)) == {"2001": 7.0, "2002": 5.0, "2003": 0.5}


def save_with_openpyxl(folder, change):
    book = openpyxl.Workbook()
    book.active.title = "Rates"
    for row in ROWS:
        book.active.append(row)
    change(book.active)
    book.save(folder / "data.xlsx")
    return folder / "data.xlsx"


def test_a_literal_percent_sign_in_a_format_does_not_scale(tmp_path):
    path = save_with_openpyxl(tmp_path, lambda sheet: setattr(sheet["B2"], "number_format", '0.0"%"'))
    assert values(path) == TWO_YEARS


@pytest.mark.parametrize(("cell", "words"), [("#DIV/0!", "error #DIV/0!"), ("=B3*2", "no saved value")])
def test_broken_xlsx_cells_are_reported(tmp_path, cell, words):
    found = refusal(save_with_openpyxl(tmp_path, lambda sheet: sheet.append([2003, cell])))
    assert found.startswith("data.xlsx, sheet Rates, cell B4")
    assert words in found


@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_a_formula_that_was_never_calculated_is_not_zero(tmp_path, kind):
    found = refusal(write_book(tmp_path, [*ROWS, [2003, "=1+1"]], kind))
    assert "cell B4: The cell holds a formula with no saved value" in found


def test_a_calculated_formula_may_be_zero(tmp_path):
    path = write_book(tmp_path, [*ROWS, [2003, "=1-1"]])
    edit_part(path, "xl/workbook.xml", b' fullCalcOnLoad="1"', b"")
    assert values(path)["2003"] == 0


def test_error_cells_are_reported_in_xls_and_ods(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for row, year in enumerate(["Year", 2001, 2002]):
        sheet.write(row, 0, year)
    sheet.write(1, 1, 1.5)
    sheet.row(2).set_cell_error(1, "#REF!")
    book.save(str(tmp_path / "data.xls"))
    assert "cell B3: The cell shows the error #REF!" in refusal(tmp_path / "data.xls")
    path = write_book(tmp_path, [*ROWS, [2003, "Err:502"]], "ods")
    edit_part(
        path,
        "content.xml",
        b"><text:p>Err",
        b' office:string-value="" calcext:value-type="error"><text:p>Err',
    )
    assert "cell B4: The cell shows the error Err:502" in refusal(path)


def test_a_date_among_the_values_is_reported(tmp_path):
    assert "cell B4: The cell holds the date" in refusal(
        write_book(tmp_path, [*ROWS, [2003, date(2026, 5, 3)]])
    )


def test_a_merged_label_covers_its_rows(tmp_path):
    def add_bank(sheet):
        sheet["C1"], sheet["C2"] = "Bank", "A"
        sheet.merge_cells("C2:C3")

    assert values(save_with_openpyxl(tmp_path, add_bank), where={"Bank": "A"}) == TWO_YEARS


def test_the_sheet_is_chosen_only_when_one_fits(tmp_path):
    path = write_book(tmp_path, {"Notes": [["Hello"]], "Old": ROWS, "New": [[*row, row[1]] for row in ROWS]})
    assert 'Set sheet to "Old" or "New"' in refusal(path, column="Rate")
    assert values(path, sheet=" old") == TWO_YEARS
    assert 'Did you mean "Old"?' in refusal(path, sheet="Olde")


def test_the_content_decides_the_format(tmp_path):
    assert values(write_book(tmp_path, ROWS).rename(tmp_path / "book.csv")) == TWO_YEARS
    assert "web page" in refusal(write_text(tmp_path, "<!DOCTYPE html><p>Log in</p>"))
    assert 'There is no such file. Did you mean "data.csv"?' in refusal(tmp_path / "dta.csv")


def test_a_file_is_parsed_once_and_left_unchanged(tmp_path, monkeypatch):
    path, calls, parse = write_text(tmp_path, "Year,a,b | 2001,1,2 | 2002,3,4"), [], reader.read_text
    before = path.read_bytes(), path.stat().st_mtime_ns
    monkeypatch.setattr(reader, "read_text", lambda *args: calls.append(args) or parse(*args))
    files = FileReader()
    first = files.read(path, Source(file="x", column="a"))
    first.iloc[0] = 99
    assert [files.read(path, Source(file="x", column=name)).iloc[0] for name in "ab"] == [1, 2]
    assert len(calls) == 1
    assert (path.read_bytes(), path.stat().st_mtime_ns) == before


def test_a_file_over_the_size_limit_is_refused(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    assert "the limit is 50 MB" in refusal(tmp_path / "big.csv")


def test_a_workbook_that_unpacks_too_far_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", limits.MEGABYTE)
    path = write_book(tmp_path, [*ROWS, *[["x" * 30_000]] * 40])
    assert "unpacks to 1.2 MB" in refusal(path)
    edit_part(path, "xl/workbook.xml", b"<sheets>", b" " * 2_000_000 + b"<sheets>")
    assert "unpacks to 2.0 MB" in refusal(path)


def test_too_many_cells_are_refused_before_they_are_loaded(tmp_path):
    path = save_with_openpyxl(tmp_path, lambda sheet: sheet.cell(1_048_576, 16_384, 1))
    assert "5,000,000 cells" in refusal(path)
    path = write_book(tmp_path, ROWS, "ods")
    edit_part(
        path, "content.xml", b"<table:table-row>", b'<table:table-row table:number-rows-repeated="9999999">'
    )
    assert "5,000,000 cells" in refusal(path)
    assert "5,000,000 cells" in refusal(write_text(tmp_path, "1," * 10_000 + "\n1" * 1_000))


def test_results_are_floats(tmp_path):
    assert read(write_text(tmp_path, "Year,x | 2001,1 | 2002,2")).dtype == "float64"

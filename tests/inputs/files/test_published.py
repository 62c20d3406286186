"""Financial years, irregular days, flags, captions and the formats of statistical packages."""

from datetime import date

import pandas as pd
import pytest
import xlsxwriter
import xlwt

from reporter.inputs.inspection import describe_file
from tests.inputs.files.support import listed, read, refusal, values, write_as, write_book, write_text

both = pytest.mark.parametrize("kind", ["csv", "xlsx"])


def down(labels, corner="Period"):
    """A label that ends in a colon is a heading with no value. The others are numbered from 1."""
    numbers = iter(range(1, 99))
    rows = [
        f"{label[:-1]}," if label.endswith(":") else f"{label},{next(numbers)}" for label in labels.split(";")
    ]
    return " | ".join([f"{corner},x", *rows])


def numbered(periods):
    return {period: n for n, period in enumerate(periods.split(), 1)}


@both
@pytest.mark.parametrize(
    ("text", "periods"),
    [
        (down("2009-10;2010-11;2011-12;2012-13"), "2010 2011 2012 2013"),
        (down("2005/06;2004/05"), "2006 2005"),
        (down("1998/99;1999/00;2000/2001p"), "1999 2000 2001"),
        (down("FY 98/99;FY99/00;FY 00/01"), "1999 2000 2001"),
        (down("FY2019;FY20"), "2019 2020"),
        (down("2010-11:;Q1;Q2;Q3;Q4;2011-12:;Q1"), "2010Q2 2010Q3 2010Q4 2011Q1 2011Q2"),
        (down("2010/11:;Nov;Dec;Jan;Feb"), "2010-11 2010-12 2011-01 2011-02"),
        (down("2016/17:;Q4;Q3;2015/16:;Q4;Q3"), "2017Q1 2016Q4 2016Q1 2015Q4"),
        (down("2009-10:;Oct-Dec;Jan-Mar"), "2009Q4 2010Q1"),
        (down("2009-10 Q3;Q4 2009/10;FY2011 Q1"), "2009Q4 2010Q1 2010Q2"),
        (down("2009-10 Q3;Q4;2010-11 Q1"), "2009Q4 2010Q1 2010Q2"),
        (down("2009-10,Q3;,Q4;2010-11,Q1", "Year,Quarter"), "2009Q4 2010Q1 2010Q2"),
        (down("2009/10,Dic;2009/10,Ene;2009/10,Feb", "Year,Month"), "2009-12 2010-01 2010-02"),
        (down("2010,3;2010,4;2011,1", "Fiscal year,Quarter"), "2009Q4 2010Q1 2010Q2"),
        (",2009/10,,2010/11 | ,Q3,Q4,Q1 | x,1,2,3", "2009Q4 2010Q1 2010Q2"),
        (",2010-11,, | ,Q2,Q3,Q4 | x,1,2,3", "2010Q3 2010Q4 2011Q1"),
        ("Year,Nov,Dec,Jan | 2009-10,1,2,3 | 2010-11,4,,", "2009-11 2009-12 2010-01 2010-11"),
        (",2016/17,2017/18 | Nov,1,4 | Dec,2, | Jan,3,", "2016-11 2016-12 2017-01 2017-11"),
        ("Year,Nov,Dec,Jan | 2010,1,2,3 | 2011,4,,", "2009-11 2009-12 2010-01 2010-11"),
    ],
)
def test_financial_years_need_their_first_month(tmp_path, kind, text, periods):
    path = write_as(tmp_path, text, kind)
    assert "financial year" in refusal(path) and "financial_year_start" in refusal(path)
    assert values(path, financial_year_start=4) == numbered(periods)


def test_a_financial_year_keeps_its_own_months(tmp_path):
    path = write_text(tmp_path, down("FY2019;FY2020"))
    for settings, start in (({}, "2018-07-01"), ({"financial_year_named": "start"}, "2019-07-01")):
        assert read(path, financial_year_start="July", **settings).index[0].start_time == pd.Timestamp(start)


@pytest.mark.parametrize("months", ["Jul-12;Aug-12", "2012-07;2012-08", "2012-07-31;2012-08-31"])
def test_financial_years_above_months_are_not_months(tmp_path, months):
    path = write_text(tmp_path, down(f"2010-11;2011-12;{months}"))
    assert "financial year" in refusal(path)
    assert values(path, frequency="monthly") == {"2012-07": 3, "2012-08": 4}
    assert values(path, frequency="annual", financial_year_start=4) == {"2011": 1, "2012": 2}


def test_calendar_and_financial_years_are_kept_apart(tmp_path):
    path = write_text(tmp_path, down("2015;2016;2016/17;2017/18"))
    assert 'frequency = "financial"' in refusal(path, financial_year_start=4)
    assert values(path, frequency="annual") == {"2015": 1, "2016": 2}
    assert values(path, frequency="financial", financial_year_start=4) == {"2017": 3, "2018": 4}


@pytest.mark.parametrize(
    ("labels", "start", "words"),
    [("2016/17:;Q1;Q2", 2, "not a calendar quarter"), ("2016/17:;May;Jun;Jul;Aug", 7, "does not follow on")],
)
def test_a_first_month_that_does_not_fit_is_refused(tmp_path, labels, start, words):
    assert words in refusal(write_text(tmp_path, down(labels)), financial_year_start=start)


@both
@pytest.mark.parametrize(
    ("text", "periods"),
    [
        (down("2009-09;2009-10;2009-11"), "2009-09 2009-10 2009-11"),
        (down("2009-12;2010-12;2011-12"), "2009 2010 2011"),
        (down("2016/17:;Feb-17;Mar-17"), "2017-02 2017-03"),
        (down("2016/17,2017-03-31;2017/18,2017-04-30", "Fiscal year,Date"), "2017-03 2017-04"),
        (down("2019;2020", "Fiscal year"), "2019 2020"),
        (down("2018-03-14;2019-03-27;2021-03-02"), "2018-03-14 2019-03-27 2021-03-02"),
        (down("2020-01-29;2020-03-15;2020-04-22;2020-06-10"), "2020-01-29 2020-03-15 2020-04-22 2020-06-10"),
        (down("2020-01-08;2020-02-19;2020-03-11;2020-04-22"), "2020-01 2020-02 2020-03 2020-04"),
        (down("2020-01-29;2020-02-26;2020-03-25;2020-05-27"), "2020-01 2020-02 2020-03 2020-05"),
        (down("2019-03-29;2019-06-28;2020-03-31"), "2019Q1 2019Q2 2020Q1"),
        (down("2020-01-01;2020-02-01;2020-04-01;2020-05-15"), "2020-01 2020-02 2020-04 2020-05"),
        (down("5,März,2001;17,Juni,2001;9,Okt,2002", ",,"), "2001-03-05 2001-06-17 2002-10-09"),
        (down("2001,Mar,5;,,19;2002,Oct,9", "Year,,"), "2001-03-05 2001-03-19 2002-10-09"),
        (down("2001,3,5;2001,6,19;2002,10,9", ",,"), "2001-03-05 2001-06-19 2002-10-09"),
        (down("2001,3.0,5.0;2001,6.0,19.0;2002,10.0,9.0", ",,"), "2001-03-05 2001-06-19 2002-10-09"),
        (down("2001,5 Mar;,19 Jun;2002,9 Oct", "Year,"), "2001-03-05 2001-06-19 2002-10-09"),
        (down("2001,Mar 15;,Jun 29;2002,Oct 10", "Year,"), "2001-03-15 2001-06-29 2002-10-10"),
        (down("2001:;Mar 15;Jun 29;2002:;Oct 10"), "2001-03-15 2001-06-29 2002-10-10"),
        (down("2001.11;2001.12;2002.01"), "2001-11 2001-12 2002-01"),
        (
            down("2001.9;2001.10;2001.11;2001.12;2002.1;2002.2"),
            "2001-09 2001-10 2001-11 2001-12 2002-01 2002-02",
        ),
        (down("2001.3;2001.4;2002.1", ""), "2001Q3 2001Q4 2002Q1"),
        ("Month,2001.09,2001.10,2001.11 | x,1,2,3", "2001-09 2001-10 2001-11"),
        (down("2016 Annual;Annual 2017;CY2018;Year 2019"), "2016 2017 2018 2019"),
        (",Nov 2016,Dec 2016,Annual 2016 | x,1,2,9", "2016-11 2016-12"),
        (down("enero de 2020;febbraio 2020;mrt 2020"), "2020-01 2020-02 2020-03"),
        (down("1er trimestre 2020;2T2020;III trim. 2020;2020 4. Quartal"), "2020Q1 2020Q2 2020Q3 2020Q4"),
    ],
)
def test_dates_read_as_what_they_are(tmp_path, kind, text, periods):
    assert listed(write_as(tmp_path, text, kind)) == {"x": numbered(periods)}


def test_rare_trades_in_a_daily_table_keep_their_days(tmp_path):
    trades = {"2020-01-14": 1, "2020-04-23": 2, "2020-10-06": 3}
    rows = [f"{day},5,{trades.get(str(day), '')}" for day in pd.period_range("2020-01-01", "2020-12-31")]
    assert values(write_text(tmp_path, " | ".join(["Date,a,x", *rows])), column="x") == trades


@pytest.mark.parametrize("days", [range(1, 13), (1, 4, 7, 10)])
def test_months_that_became_days_of_january_are_refused(tmp_path, days):
    path = write_book(
        tmp_path, [["Date", "x"], *([date(y, 1, day), 1] for y in (2020, 2021) for day in days)]
    )
    assert "day and month" in refusal(path)
    assert len(values(path, frequency="daily")) == 2 * len(days)


def test_a_1904_workbook_reads_its_dates_with_or_without_their_format(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx", {"date_1904": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Date", "x"])
        sheet.write_row(1, 0, [42369, 1])
        sheet.write(2, 0, 42400, book.add_format({"num_format": "yyyy-mm-dd"}))
        sheet.write(2, 1, 2)
    old = xlwt.Workbook()
    old.dates_1904 = True
    sheet = old.add_sheet("a")
    for row, cells in enumerate([["Date", "x"], [42369, 1], [42400, 2]]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    old.save(str(tmp_path / "a.xls"))
    assert values(tmp_path / "a.xlsx") == values(tmp_path / "a.xls") == {"2020-01": 1, "2020-02": 2}


@pytest.mark.parametrize(("formula", "refused"), [("B2*2", True), ('IF(B2>0,"",1)', False)])
def test_an_xls_formula_may_give_empty_text(tmp_path, formula, refused):
    book = xlwt.Workbook()
    book.add_sheet("Notes")
    sheet = book.add_sheet("Data")
    for row, cells in enumerate([["Year", "x"], [2001, 1], [2002, xlwt.Formula(formula)], [2003, 3]]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save(str(path := tmp_path / "a.xls"))
    assert "cell B3: The cell holds a formula" in refusal(path) if refused else len(values(path)) == 2


@both
@pytest.mark.parametrize(
    "text",
    [
        "Year,x | 2018,1 b | 2019,2.0 bep | 2020,: c | 2021,3.0 (u)",
        "Year,x | 2018,1.0 E | 2019,2.0d | 2020,[x] | 2021,3 [b]",
        "Year,x,Flag | 2018,1,b | 2019,2, | 2020,N/E,m | 2021,3,p",
        ",2018,,2019,,2020,,2021, | x,1,b,2,(p),:,m,3,*",
        ",2018,Flag,2019,Flag,2021,Flag | x,1,B,2,,3,E",
        ",2018,2018,2019,2019,2021,2021 | ,Value,Flag,Value,Flag,Value,Flag | x,1,b,2,,3,e",
        ",x | Count,3 | 2018,1 | 2019,2 | 2021,3",
        ",x | Anzahl,3 | 2018,1 | 2019,2 | 2021,3",
        ",x | Beobachtungen,44 | Kennung,A1 | 2018,1 | 2019,2 | 2021,3",
        "Year,x | 2018,1 | 2019,2 | 2021,3 |  | Revised | Year,x | 2019,R",
        "Year,x | 2018,1 | 2019,2 | 2021,3 |  | Status | Year,x | 2018,final | 2019,revised",
        "Goods,x | Period,(1) | 2018,1 | 2019,2 | 2021,3",
        ",Table 4: Goods | ,x | 2018,1 | 2019,2 | 2021,3",
    ],
)
def test_flags_counts_and_revision_marks_are_not_values(tmp_path, kind, text):
    path = write_as(tmp_path, text, kind)
    assert values(path) == values(path, column="x") == listed(path)["x"] == {"2018": 1, "2019": 2, "2021": 3}


@pytest.mark.parametrize("cell", ["1.2 bn", "1.2 m", "1.2 k", "1.2 b", "<0.5"])
def test_a_number_that_is_not_understood_is_never_called_missing(tmp_path, cell):
    said = refusal(write_text(tmp_path, f"Year,x | 2018,950 | 2019,{cell}"))
    assert cell in said and "missing" not in said


@pytest.mark.parametrize("frequency", ["Month", "Quarter", "Year"])
def test_a_frequency_in_the_header_does_not_make_values_dates(tmp_path, frequency):
    text = f",x | Frequency,{frequency} | 2018,20000 | 2019,20365 | 2020,20730"
    assert values(write_text(tmp_path, text)) == {"2018": 20000, "2019": 20365, "2020": 20730}


@both
@pytest.mark.parametrize(
    "text",
    [
        "Title,Cash rate,b | Units,Per cent,Index |  | Series ID,CR1,B1 | 2019,1,5 | 2020,2,6",
        "Title,Cash rate | Units,Per cent | Notes, |  | Series ID,CR1 | 2019,1 | 2020,2",
        "Code,Name,Unit,2019,2020 | CR1,Cash rate,Per cent,1,2 | B1,b,Index,5,6",
        "Units:,Per cent |  | id,label | CR1,Cash rate | B1,Bills |  | "
        "date,CR1,B1,B2 | 2019,1,5,0 | 2020,2,6,0",
        "Series Id:,CR1 | Series Title:,Cash rate | Units:,Per cent |  | "
        "Year,Jan,Feb,Mar | 2019,1,2, | 2020,,,",
    ],
)
def test_a_series_is_found_and_shown_by_title_and_code(tmp_path, kind, text):
    path = write_as(tmp_path, text, kind)
    assert [list(values(path, column=name).values()) for name in ("cash rate", "CR1")] == [[1, 2]] * 2
    for words in ("RATE cash", "cr1"):
        said = describe_file(path, find=words)
        assert all(part in said for part in ("1 series", "Cash rate", "CR1", "unit: Per cent"))


def test_another_sheet_may_give_the_titles(tmp_path):
    data = [["Year", "CR1", "B1"], [2019, 1, 5], [2020, 2, 6]]
    path = write_book(tmp_path, {"Key": [["CR1", "Cash rate"], ["B1", "Bill rate"]], "Data": data})
    assert values(path, column="Bill rate") == {"2019": 5, "2020": 6}


def test_rows_of_one_name_answer_to_their_section_or_their_place(tmp_path):
    path = write_text(
        tmp_path, ",2019,2020 | Prices | Core,1,2 | Inflation | Core,3,4 |  | ,2021,2022 | y,5,6"
    )
    assert (
        values(path, column="Inflation / Core")
        == values(path, column="Core (row 5)")
        == {"2019": 3, "2020": 4}
    )


@pytest.mark.parametrize("version", [114, 118])
def test_a_stata_panel_is_read_with_its_dates_and_labels(tmp_path, version):
    frame = pd.DataFrame(
        {
            "q": pd.to_datetime(["2020-01-01", "2020-04-01"] * 2),
            "bank": pd.Categorical(["A", "A", "B", "B"]),
            "roa": pd.array([0.1, 0.2, None, 0.4], "float32"),
        }
    )
    path = tmp_path / "banks.dta"
    labels = {"roa": "Return on assets"}
    frame.to_stata(
        path, convert_dates={"q": "tq"}, write_index=False, version=version, variable_labels=labels
    )
    assert listed(path) == {"A / roa": {"2020Q1": 0.1, "2020Q2": 0.2}, "B / roa": {"2020Q2": 0.4}}
    assert read(path, column="Return on assets", by="bank").shape == (2, 2)
    path.write_bytes(path.read_bytes()[:200])
    assert "Stata file is damaged" in refusal(path)


@pytest.mark.parametrize(
    ("name", "start"), [("a.dat", b"New MicroTSP Workfile\0\0"), ("a.wf2", b"\x1f\x8b\0")]
)
def test_an_eviews_workfile_is_named_with_the_way_out(tmp_path, name, start):
    (tmp_path / name).write_bytes(start)
    assert "EViews workfile" in refusal(tmp_path / name) and "Save As" in refusal(tmp_path / name)

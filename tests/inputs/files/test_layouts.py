from datetime import date

import pytest
from pydantic import ValidationError

from reporter.definition.source import Source
from reporter.errors import UserError
from reporter.inputs.files import NoValues
from tests.inputs.files.support import read, refusal, values, write_book, write_text

TWO_MONTHS = {"2020-01": 1.5, "2020-02": 2.5}
LONG = (
    "Date,Bank,Item,v | 2020Q1,A,roa,1 | 2020Q1,B,roa,2 | 2020Q2, a ,roa,3 | 2020Q3,B,roa,4 | 2020Q1,A,nim,9"
)


@pytest.mark.parametrize(
    "text",
    [
        "Date,Rate | 2020-02,2.5 | 2020-01,1.5",
        " RATE ,Date | 1.5,2020-01 | 2.5,2020-02",
        "Table 4 | Updated,2021-05-01 | 2021-05-01 |  | Date,Rate | 2020-01,1.5 | 2020-02,2.5",
        ",,, | ,Date,,Rate | ,,, | ,2020-01,,1.5 | ,,, | ,2020-02,,2.5",
        "Date,Rate | Transform:,5 | factors,1 | Weight,37.5 | 2020-01,1.5 | 2020-02,2.5",
        "Date,Rate,b | ,(1),(2) | 2020-01,1.5,0 | 2020-02,2.5,0",
        "Date,Rate |  | ,per cent | 2020-01,1.5 | 2020-02,2.5",
        "Date,Rate | 2020-01,1.5 | Date,Rate | 2020-02,2.5",
        "Date,Rate | 2020-01,1.5 | 2020-02,2.5 | Average,2 |  | Source: Bank, 2021 | *,revised",
        "Rates |  | Item,Unit,2020-01,2020-02 | Rate,%,1.5,2.5 | Other,%,7,8 |  | Source: Bank",
        "Date,Period,Rate | 2020-01-31,2020Jan,1.5 | 2020-02-29,2020Feb,2.5",
        "Updated,TIME_PERIOD,Rate | 23/10/23 11:00:00,2020-01,1.5 | 23/10/23 11:00:00,2020-02,2.5",
        "Date,b,,Date,Rate | 2019-01,7,,2020-01,1.5 | 2019-02,8,,2020-02,2.5 | 2019-03,9,,,",
        "Date,Staff,Rate | 2020-01,2001,1.5 | 2020-02,2002,2.5",
        "Date,Rate,Mar-25,Jun-25,Sep-25 | 2020-01,1.5,0,0,0 | 2020-02,2.5,0,0,0",
        "Item,2020-01,2020-02,% change | Rate,1.5,2.5,66.7",
        "Date,Rate,b | 2020-01,1.5 | 2020-02,2.5,1",
        "Date,Rate | 2020-01,1.5, | 2020-02,2.5,",
    ],
)
def test_the_table_is_found(tmp_path, text):
    assert values(write_text(tmp_path, text), column="rate") == TWO_MONTHS


def test_a_table_without_a_header_is_read(tmp_path):
    path = write_text(tmp_path, "2020-01,1.5 | 2020-02,2.5")
    assert values(path) == values(path, column="column B") == TWO_MONTHS


@pytest.mark.parametrize("corner", ["Year", ""])
def test_values_that_could_pass_for_years_stay_values(tmp_path, corner):
    assert values(write_text(tmp_path, f"{corner},x | 2001,1990 | 2002,1991")) == {"2001": 1990, "2002": 1991}


@pytest.mark.parametrize(
    "title", ["Updated,2024-05-01", "Range,2001-12-31,2003-12-31", "From,,,,2001-12 | To,,,,2003-12"]
)
@pytest.mark.parametrize("table", [",2001,2002,2003 | x,1,2,3", ",x | 2001,1 | 2002,2 | 2003,3"])
def test_dates_in_a_title_are_not_the_table(tmp_path, title, table):
    assert values(write_text(tmp_path, f"{title} |  | {table}"), column="x") == {
        "2001": 1,
        "2002": 2,
        "2003": 3,
    }


def test_group_headings_tell_columns_apart(tmp_path):
    text = ",Loans,,Deposits, | Date,Local,Foreign,Local,Foreign | 2020-01,1,2,3,4 | 2020-02,5,6,7,8"
    path = write_text(tmp_path, text)
    assert values(path, column="deposits / foreign") == {"2020-01": 4, "2020-02": 8}
    assert '"Loans / Local" or "Deposits / Local"' in refusal(path, column="Local")


@pytest.mark.parametrize(
    ("text", "settings", "words"),
    [
        ("Date,Rate,b | 2020,1,2 | 2021,1,2", {"column": "Rat"}, 'Did you mean "Rate"?'),
        ("Date,a,b | 2020,1,2 | 2021,1,2", {}, 'Set "column" to one of "a", "b"'),
        ("Date,a,a | 2020,1,2 | 2021,1,2", {"column": "a"}, '"a (column B)" or "a (column C)"'),
        ("Date,a,a | 2020,1,2 | 2021,1,2", {"columns": "all"}, "no name of their own"),
        ("Date,a,b | 2020,1, | 2021,1,", {"column": "b"}, 'line 1, column b: The column "b" has no values'),
        ("Date,a | 2020,900 | 2021,1,100", {}, "line 3: The line has 3 cells, but the header has 2"),
        ("Date,a,b | 2020,900, | 2021,1,100, | 2022,950,", {"column": "a"}, "line 3: The line has 4 cells"),
        ("Date,a | 2020,1 | 2021,2 |  | Date,b | 2022,3", {}, "start at line 1, line 5"),
        ("Date,Bank,Kind,a | ,X,Y,1.5 | 2021,X,Y,2 | 2022,X,Y,2", {}, "there is no date"),
        (
            "Issue,Maturity,a | 2020-01,2020-04,1 | 2020-02,2020-05,2",
            {},
            'date_column to "Issue" or "Maturity"',
        ),
        ("Date,a,Date2,b | 2020-01,1,2021-01,2 | 2020-02,1,2021-02,2", {"column": "b"}, "date_column"),
        (LONG, {}, 'choose one with "where" or "by"'),
        (LONG, {"where": {"Item": "rao"}}, 'Did you mean "roa"?'),
        (LONG, {"by": "Bnak"}, 'Did you mean "Bank"?'),
        (
            "Date,Bank,a | 2020,X,1 | 2021,,2",
            {"by": "Bank"},
            "line 3, column Bank: The row has a value, but no name",
        ),
        ("Date,Bank,a | 2020,X,1 | 2021,,2", {"where": {"Bank": "X"}}, "no name"),
        ("y,p,a | 2020,4,1 | 2021,1,2", {"date_column": ["y", "p"]}, "a quarter or a month"),
        ("Name,a | X,1", {}, "No column or row of dates"),
        ("", {}, "nothing in it"),
    ],
)
def test_what_is_unclear_is_refused(tmp_path, text, settings, words):
    assert words in refusal(write_text(tmp_path, text), **settings)


def test_a_long_layout_gives_a_series_or_a_panel(tmp_path):
    path = write_text(tmp_path, LONG)
    assert values(path, where={"bank": "a", "ITEM": "roa"}) == {"2020Q1": 1, "2020Q2": 3}
    panel = read(path, by="Bank", where={"Item": "roa"})
    assert panel.fillna(-1).to_dict("list") == {"A": [1, 3, -1], "B": [2, -1, 4]}
    assert panel.index.freqstr == "Q-DEC"


def test_labels_work_the_same_when_dates_run_across(tmp_path):
    path = write_text(tmp_path, "Bank,Item,2020,2021 | A,roa,1,2 | A,nim,3,4 | B,roa,5,6 | B,nim,7,8")
    assert values(path, where={"Bank": "B"}, column="roa") == {"2020": 5, "2021": 6}
    assert values(path, where={"Bank": "A", "Item": "nim"}) == {"2020": 3, "2021": 4}
    assert read(path, by="Bank", column="nim").to_dict("list") == {"A": [3, 4], "B": [7, 8]}
    assert '"A" is in both row 2 and row 3' in refusal(path, by="Bank")


def test_a_wide_panel_keeps_the_days_on_which_any_unit_has_a_value(tmp_path):
    path = write_text(tmp_path, "Date,A,B,Note | 2020-01-02,1,,x | 2020-01-03,,, | 2020-01-06,2,3,")
    assert read(path, columns="all").fillna(-1).to_dict("list") == {"A": [1, 2], "B": [-1, 3]}
    assert list(read(path, columns=["b", "a"])) == ["B", "A"]


def test_settings_override_each_guess(tmp_path):
    path = write_text(tmp_path, "Issue,Maturity,a | 2020-01,2020-04,1 | 2020-02,2020-05,2")
    assert list(values(path, date_column="maturity", column="a")) == ["2020-04", "2020-05"]
    assert list(values(path, date_column="A", column="a")) == ["2020-01", "2020-02"]
    path = write_text(tmp_path, "Date,Rate | Peak,9.5 | 2020-01,1.5 | 2020-02,2.5")
    assert "header_rows" in refusal(path)
    assert values(path, header_rows=[1, 2]) == TWO_MONTHS
    path = write_text(tmp_path, "y,p,Rate | 2020,01,1.5 | 2020,02,2.5")
    assert values(path, date_column=["y", "p"]) == TWO_MONTHS
    path = write_text(tmp_path, "Vintage,2020,2021 | 2022,1,2 | 2023,3,4")
    assert values(path, dates="across", column="2023") == {"2020": 3, "2021": 4}
    assert values(path, dates="down", column="2021") == {"2022": 2, "2023": 4}


@pytest.mark.parametrize(
    "settings",
    [{"encoding": "klingon"}, {"encoding": "hex"}, {"delimiter": "ab"}, {"columns": "all", "by": "x"}],
)
def test_impossible_settings_are_invalid(settings):
    with pytest.raises(ValidationError):
        Source(file="a.csv", **settings)


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize(
    "dates",
    [
        [date(2019, 11, 30), date(2019, 12, 31), date(2020, 1, 31), date(2020, 2, 29)],
        [date(2019, 11, 30), "Dec-19", "Jan-20", "Feb-20*"],
        [2019, "Nov.", "Dec.", 2020, "Jan.", "Feb."],
    ],
)
def test_the_bank_of_jamaica_layout(tmp_path, kind, turned, dates):
    figures = iter(
        [[1200.5, "-", 3.1], [1250.0, 40.0, ".."], ["1,300.5*", "n/a", 3.3], [1310.0, 42.0, "nil"]]
    )
    table = [
        [None, "Loans", None, "Interest"],
        ["End of Period", "Local", "Foreign", "Rate"],
        [None, "J$M", "J$M", "%"],
        *([label, *([None] * 3 if isinstance(label, int) else next(figures))] for label in dates),
    ]
    title = [
        ["Table Code:", "FS.CB.01"],
        ["Table Name:", "Commercial banks' loans"],
        ["Data Range:", date(2019, 11, 30), date(2020, 2, 29)],
        ["Frequency:", "Monthly"],
        ["Units:", "J$ millions"],
        [],
    ]
    notes = [[], ["* Revised"], ["Note:", "Figures before 2017 are not comparable."]]
    path = write_book(tmp_path, [*title, *(zip(*table, strict=True) if turned else table), *notes], kind)
    local = {"2019-11": 1200.5, "2019-12": 1250, "2020-01": 1300.5, "2020-02": 1310}
    assert values(path, column="Local") == local
    assert values(path, column="Foreign") == {"2019-12": 40, "2020-02": 42}
    assert values(path, column="Interest Rate") == {"2019-11": 3.1, "2020-01": 3.3}


def test_a_blank_workbook_says_so_and_reads_once_filled(tmp_path):
    days = [date(2020, 3, 31), date(2020, 6, 30), date(2020, 9, 30)]

    def book(*cell):
        return {
            "Read me": [["Fill in each sheet from 2002 on."], ["Series", "Frequency"], ["gdp", "quarterly"]],
            "Quarterly": [
                ["date", "gdp"],
                [None, "Real GDP"],
                [None, "2007=100"],
                *([d, *cell] for d in days),
            ],
            "Banks": [
                ["date", "bank", "roa"],
                ["Quarter end", "Name", "Return on assets"],
                [None, None, "%"],
                *([day, bank, *cell] for day in days for bank in "AB"),
            ],
            "Shares": [["date", "S1"], [None, "Price"], [None, "J$"], *([day, *cell] for day in days)],
        }

    sources = [{"column": "gdp"}, {"column": "roa", "by": "bank"}, {"sheet": "shares", "columns": "all"}]
    for source in sources:
        assert "has no values" in refusal(write_book(tmp_path, book()), **source)
    path = write_book(tmp_path, book(5))
    assert [read(path, **source).shape for source in sources] == [(3,), (3, 2), (3, 1)]


@pytest.mark.parametrize(
    ("text", "settings", "absent"),
    [
        ("Date,a,b | 2020,1, | 2021,1,..", {"column": "b"}, True),
        ("Date,a,b | 2020,, | 2021,,", {"columns": "all"}, True),
        ("Date,a,b | 2020,, | 2021,,", {}, True),
        ("Date,Bank,a | 2020,X, | 2021,X,", {"column": "a", "by": "Bank"}, True),
        ("date,bank,a | ,,Assets | ,,2007=100", {"column": "a", "by": "bank"}, True),
        ("date,a", {}, True),
        ("date,a", {"column": "b"}, False),
        ("Date,a,b | 2020,1, | 2021,1,", {"columns": ["a", "b"]}, False),
        ("Date,a,b | 2020,1,x | 2021,1,", {"column": "b"}, False),
        ("Date,a | spring,1 | summer,2", {"column": "a"}, False),
        ("", {}, False),
    ],
)
def test_a_series_with_no_value_yet_is_told_from_other_errors(tmp_path, text, settings, absent):
    with pytest.raises(UserError) as caught:
        read(write_text(tmp_path, text), **settings)
    assert isinstance(caught.value, NoValues) == absent


def test_a_line_that_has_lost_a_cell_is_refused(tmp_path):
    path = write_text(tmp_path, "date,a,b | 2020-01,1,10 | 2020-02,20 | 2020-03,3,30")
    assert "line 3" in refusal(path, column="a")

from datetime import date

import pytest

from tests.inputs.files.support import read, refusal, values, write_book, write_text


def dated(folder, labels):
    rows = [f'"{label}",{n}' for n, label in enumerate(labels.split(";"), 1)]
    return write_text(folder, "\n".join(["Date,x", *rows]))


@pytest.mark.parametrize(
    ("labels", "periods"),
    [
        ("2008-10-30;2008-10-31", "2008-10-30 2008-10-31"),
        ("2008/10/30 16:00:00;2008-10-31T00:00:00Z", "2008-10-30 2008-10-31"),
        ("20081030;20081031", "2008-10-30 2008-10-31"),
        ("39751;39752", "2008-10-30 2008-10-31"),
        ("Thu, 30 October 2008;Oct 31st, 2008", "2008-10-30 2008-10-31"),
        ("12/01/2008;13/01/2008", "2008-01-12 2008-01-13"),
        ("1/12/08;1/13/08", "2008-01-12 2008-01-13"),
        ("2008-01-04;2008-01-11;2008-01-18", "2008-01-04 2008-01-11 2008-01-18"),
        ("31.01.2008;29.02.2008", "2008-01 2008-02"),
        ("2008-05-30;2008-06-30;2008-07-31", "2008-05 2008-06 2008-07"),
        ("31-Jan-79;28-Feb-79", "1979-01 1979-02"),
        ("Dec-99;Jan-00*", "1999-12 2000-01"),
        ("Dec-47;Dec-75;Dec-00;Dec-26", "1947 1975 2000 2026"),
        ("2005M01;2005m2", "2005-01 2005-02"),
        ("1999Feb;1999 March", "1999-02 1999-03"),
        ("200501;200502", "2005-01 2005-02"),
        ("01/2005;02/2005", "2005-01 2005-02"),
        ("2005:01;2005:02", "2005-01 2005-02"),
        ("2005:4;2006:1", "2005Q4 2006Q1"),
        ("2005Q1;Q2 2005;2005-Q3;4Q05 (p)", "2005Q1 2005Q2 2005Q3 2005Q4"),
        ("2005-01-01;2005-04-01;2005-10-01", "2005Q1 2005Q2 2005Q4"),
        ("Jan-Mar 2005;Apr - Jun 2005", "2005Q1 2005Q2"),
        ("Mar-05;Jun-05", "2005Q1 2005Q2"),
        ("2005-03-31;2005-06-30;2005Q3", "2005Q1 2005Q2 2005Q3"),
        ("1969 [YR1969];1970 [YR1970]", "1969 1970"),
        ("2005;2006r", "2005 2006"),
        ("2005 Nov;Dec;2006 Jan;Feb", "2005-11 2005-12 2006-01 2006-02"),
        ("01/10/2005;01/11/2005;01/12/2005;01/01/2006", "2005-10 2005-11 2005-12 2006-01"),
        ("10/1/2005;11/1/2005;12/1/2005;1/1/2006", "2005-10 2005-11 2005-12 2006-01"),
    ],
)
def test_periods_are_read_as_written(tmp_path, labels, periods):
    assert values(dated(tmp_path, labels)) == {period: n for n, period in enumerate(periods.split(), 1)}


def test_an_open_order_of_day_and_month_asks_for_the_setting(tmp_path):
    path = dated(tmp_path, "01/02/2024;01/03/2024;01/04/2024")
    assert "date_order" in refusal(path)
    assert list(values(path, date_order="day-first")) == ["2024-02", "2024-03", "2024-04"]
    assert list(values(path, date_order="month-first")) == ["2024-01-02", "2024-01-03", "2024-01-04"]


@pytest.mark.parametrize(
    ("labels", "words"),
    [
        ("13/01/2024;14/01/2024;01/15/2024", 'line 4, column Date: "01/15/2024" has its day and month in'),
        ("2023-01-31;2023-02-30;2023-03-31", "month 2 has no day 30"),
        ("2023-O1-31;2023-02-28;2023-03-31", 'line 2, column Date: There are values here, but "2023-O1-31"'),
        ("2023-01-31;Febuary 2023;2023-03-31", 'line 3, column Date: "Febuary 2023" is not a date'),
        ("2023-01-31;2023-02-28;2023-O3-31", "line 4"),
        ("2023-01-31;;2023-03-31", "has a value, but no date"),
        ("2004;20055;2006", '"20055" is not a date'),
        (
            "2023-01-31;2023-02-28;2023-02-28",
            "line 4, column Date: 2023-02 is repeated: it is also at line 3",
        ),
        ("2023-01-31;2023-02-28;2023-03-30;2023-03-31;2023-04-30", "2023-03 is repeated"),
        ("2005-3;2005-4;2006-1", "a quarter or a month"),
        ("2005/06;2006/07;2007/08", "financial year"),
        ("23-11-30;23-12-31;24-01-31;24-02-29;24-03-31", "year first"),
        ("Jan-30;Jan-31;Feb-01;Feb-02", "days with no year"),
        ("2005 Oct;Nov;Dec;Jan;Feb", '"Jan" has no year of its own'),
        ("2023-01-31", '"frequency"'),
    ],
)
def test_doubtful_dates_are_refused(tmp_path, labels, words):
    assert words in refusal(dated(tmp_path, labels))


def test_dates_that_excel_half_converted_are_refused(tmp_path):
    days = [
        date(2024, day, month) if day <= 12 else f"{day}/{month}/2024"
        for month in (1, 2)
        for day in (5, 12, 19, 26)
    ]
    assert "swapped" in refusal(write_book(tmp_path, [["Date", "x"], *([day, 1] for day in days)]))


def test_months_that_excel_took_for_days_are_refused(tmp_path):
    days = [date(2026, 11, 19), date(2026, 12, 19), date(2026, 1, 20), date(2026, 2, 20)]
    assert "Jan-20" in refusal(write_book(tmp_path, [["Date", "x"], *([day, 1] for day in days)]))


@pytest.mark.parametrize(
    ("text", "periods"),
    [
        ("Year,Month,x | 2005,12,1 | 2006,1,2 | 2006,2,3", "2005-12 2006-01 2006-02"),
        ("Month,Year,x | December,2005,1 | January,2006,2 | February,2006,3", "2005-12 2006-01 2006-02"),
        (",,x | 2005,Dec,1 | 2006,Jan,2 | ,Feb,3", "2005-12 2006-01 2006-02"),
        ("Year,Quarter,x | 2005,4,1 | 2006,1,2 | ,2,3", "2005Q4 2006Q1 2006Q2"),
        ("Year,,x | 2005,IV,1 | 2006,I,2 | ,II,3", "2005Q4 2006Q1 2006Q2"),
        ("Year,Month,Day,x | 2005,12,30,1 | 2006,1,2,2 | 2006,1,3,3", "2005-12-30 2006-01-02 2006-01-03"),
        (",x | 2005, | Dec,1 | 2006, | Jan,2 | Feb,3", "2005-12 2006-01 2006-02"),
        (",2005,2006, | ,Q4,Q1,Q2 | x,1,2,3", "2005Q4 2006Q1 2006Q2"),
    ],
)
def test_a_date_may_be_spread_over_cells(tmp_path, text, periods):
    assert values(write_text(tmp_path, text)) == dict(zip(periods.split(), (1, 2, 3), strict=True))


def test_each_series_takes_the_frequency_of_its_own_values(tmp_path):
    rows = [f"2020-{n:02},{n},{n if n % 3 == 0 else ''}" for n in (1, 2, 3, 5, 6, 7, 8, 9)]
    path = write_text(tmp_path, "\n".join(["Date,m,q", *rows]))
    assert values(path, column="q") == {"2020Q1": 3, "2020Q2": 6, "2020Q3": 9}
    assert read(path, column="m").isna().tolist() == [n == 4 for n in range(1, 10)]
    assert list(values(path, column="q", frequency="monthly")) == ["2020-03", "2020-06", "2020-09"]


def test_frequency_chooses_among_years_quarters_and_months(tmp_path):
    path = write_text(tmp_path, ",2000,2000Q1,2000M01,2000M02,2000Q2 | x,9,7,1,2,8")
    assert 'frequency = "quarterly"' in refusal(path)
    assert values(path, frequency="quarterly") == {"2000Q1": 7, "2000Q2": 8}
    assert values(path, frequency="annual") == {"2000": 9}
    assert "no daily ones" in refusal(path, frequency="daily")


def test_frequency_never_aggregates(tmp_path):
    assert "2020Q1 is repeated" in refusal(dated(tmp_path, "2020-01;2020-02"), frequency="quarterly")


def test_days_of_one_year_with_the_year_first_are_refused(tmp_path):
    path = write_text(tmp_path, "date,a | 24-01-08,1 | 24-01-09,2 | 24-01-10,3")
    assert "year first" in refusal(path, column="a")

"""Layouts of statistical bulletins, and the tables that only look like them."""

import pytest

from reporter.inputs.inspection import describe_file, list_values
from tests.inputs.files.support import listed, refusal, values, write_as, write_text
from tests.inputs.files.test_published import down, numbered
from tests.inputs.files.test_tables import ACROSS, both, shown


@both
@pytest.mark.parametrize(
    "text",
    [
        "Year,a,,Item,2019,2020 | 2015,1,,b,3,4 | 2016,2",
        "Year,a | 2015,1,,Deposits | 2016,2,,Year,b | ,,,2019,3 | ,,,2020,4",
        ",a,,,b | 2015,1,,2019,3 | 2016,2,,2020,4",
        ",2015,2016 | a,1,2 | Insurers,2019,2020 | b,3,4",
        ",2015,2016 | a,1,2 |  | Weights | Food,35.2,1 | Fuel,20.1,1 |  | Year,b | 2019,3 | 2020,4",
    ],
)
def test_a_table_that_touches_or_stands_beside_another_keeps_its_years(tmp_path, kind, text):
    path = write_as(tmp_path, text, kind)
    assert values(path, column="a") == listed(path)["a"] == {"2015": 1, "2016": 2}
    assert values(path, column="b") == listed(path)["b"] == {"2019": 3, "2020": 4}


@pytest.mark.parametrize(
    "header",
    [
        "Item,'18,'19,'20",
        "Sector,H1 2019,H2 2019,H1 2020",
        "Sector,43831,43862,43891",
        "Sector,2 018,2 019,2 020",
    ],
)
def test_a_row_of_unknown_dates_is_not_a_series_of_the_table_above(tmp_path, header):
    path = write_text(tmp_path, f"{ACROSS} | {header} | b,4,5,6")
    assert list(listed(path)) == ["a"] and list_values(path).problems


def test_tables_side_by_side_answer_to_their_titles(tmp_path):
    path = write_text(tmp_path, "Loans,,,Deposits | Year,x,,Year,x | 2015,1,,2018,3 | 2016,2,,2019,4")
    assert (
        values(path, column="Deposits / x") == values(path, column="x (column E)") == {"2018": 3, "2019": 4}
    )
    path = write_text(tmp_path, ",Level,,Growth, | Item,2015,2016,2015,2016 | x,1,2,3,4")
    assert values(path, table="Growth") == {"2015": 3, "2016": 4}


@pytest.mark.parametrize(
    "text",
    [
        "Date,x | 2018,1 | 2019,2 |  | Weights | Food,35.2 | Housing,20.1",
        "Date,x,,Date,y | 2018,1,,01/02/2020,4 | 2019,2,,01/03/2020,5",
        "Date,x | 2018,1 | 2019,2 |  | Notes | 1,Includes loans | 2,Since revised",
        "Series,x,y | Obs,3,2 | Mean,2.1,4.5 | Start,1990,1992 | 2018,1,4 | 2019,2,5",
        ",x,y,z | ,7,8,9 | 2018,1,0,0 | 2019,2,0,0",
        ",2018,2019,2020 | y,2004,2.5,3.5 |  | Rating,AA,AA,A | x,1,2,",
        "Country,Obs,2018,2019 | x,2,1,2 | y,1,4,",
    ],
)
def test_what_stands_around_a_series_does_not_stop_it(tmp_path, text):
    path = write_text(tmp_path, text)
    assert values(path, column="x") == listed(path)["x"] == {"2018": 1, "2019": 2}


@both
@pytest.mark.parametrize(
    "text",
    [
        "Date,x | Nov-19,1994 | Dec-19,2001 |  | Jan-20,2012 | Change,1.5",
        ",2019-11-30,2019-12-31,,2020-01-31 | x,1994,2001,,2012",
        "Item,Nov-19,Dec-19,Jan-20 |  | Memo | x,1994,2001,2012",
        "Period,x | 2019 | Nov,1994 | Dec,2001 | 2020 | Jan,2012",
        "Year,Month,x | 2019,Nov,1994 | ,Dec,2001 | 2020,Jan,2012",
        "December 2020 | Year,Month,x | 2019,Nov,1994 | ,Dec,2001 | 2020,Jan,2012",
    ],
)
def test_values_that_look_like_years_stay_values(tmp_path, kind, text):
    assert listed(write_as(tmp_path, text, kind)) == {
        "x": {"2019-11": 1994, "2019-12": 2001, "2020-01": 2012}
    }


@both
@pytest.mark.parametrize(
    ("text", "periods"),
    [
        (down("2001/2;2002/3;2003/4"), "2002 2003 2004"),
        (down("2011-2012 (Est.);2012-13 (RE);2013-14 BE"), "2012 2013 2014"),
        (down("2020,Nov;2020,Dec;2020,Jan;2021,Apr", "Year,Month"), "2019-11 2019-12 2020-01 2020-04"),
        ("Fiscal years (April to March) | " + down("2020,Q3;,Q4", "Year,Quarter"), "2019Q4 2020Q1"),
        (down("2010-11,October-December;,January-March", "FY,Quarter"), "2010Q4 2011Q1"),
        ("Fiscal year 2019/20 | " + down("Nov;Dec;Jan"), "2019-11 2019-12 2020-01"),
        ("2019/20,Nov,Dec,Jan | x,1,2,3", "2019-11 2019-12 2020-01"),
    ],
)
def test_financial_years_are_known_by_more_than_their_spelling(tmp_path, kind, text, periods):
    path = write_as(tmp_path, text, kind)
    assert "financial_year_start" in refusal(path)
    assert values(path, financial_year_start=4) == numbered(periods)


def test_a_matrix_that_contradicts_the_first_month_is_refused(tmp_path):
    path = write_text(tmp_path, "Year,Jun,Sep,Dec,Mar | 2019/20,1,2,3,4 | 2020/21,5,6,7,8")
    assert "starts in month 7" in refusal(path, financial_year_start=7)


@both
@pytest.mark.parametrize(
    ("labels", "periods"),
    [
        ("2019-01-15;2019-04-17;2019-07-10;2019-10-23", "2019-01-15 2019-04-17 2019-07-10 2019-10-23"),
        ("2016-03-14;2017-03-27;2018-03-02;2019-03-20", "2016-03-14 2017-03-27 2018-03-02 2019-03-20"),
        ("2019-03-27;2019-06-26;2019-09-25;2019-12-25", "2019Q1 2019Q2 2019Q3 2019Q4"),
        ("2019 Mar 15;Apr 19;Nov 20;2020 Jan 31", "2019-03-15 2019-04-19 2019-11-20 2020-01-31"),
        ("2019-06-28;2019-12-30;2020-06-30;2020-12-29;2021-06-29", "2019Q2 2019Q4 2020Q2 2020Q4 2021Q2"),
        ("20193;20194;20201", "2019Q3 2019Q4 2020Q1"),
        ("2019K1;Second quarter 2019;July to September 2019", "2019Q1 2019Q2 2019Q3"),
        ("2019年1月;End-Feb 2019;as at 31 March 2019", "2019-01 2019-02 2019-03"),
        ("2018 [note 1];2019 (a);2020 Prov.;2021 average", "2018 2019 2020 2021"),
    ],
)
def test_more_forms_of_dates(tmp_path, kind, labels, periods):
    assert values(write_as(tmp_path, down(labels), kind)) == numbered(periods)


def test_flags_may_stand_first_or_point_to_a_note(tmp_path):
    path = write_text(tmp_path, "Year,x | 2018,p 1.0 | 2019,(R) 2.0 | 2020,3.0 (1) | 2021,4.0 [note 3]")
    assert values(path) == numbered("2018 2019 2020 2021")


@both
@pytest.mark.parametrize(
    ("text", "periods"),
    [
        ("Year,J,F,M,A,M,J,J,A,S,O,N,D | 2019,,,,,,,,,,,1,2 | 2020,3,,,,,,,,,,,", "2019-11 2019-12 2020-01"),
        ("Year,Jan,Fbe,Mar,Year | 2019,1,2,3,2019 | 2020,4,,,2020", "2019-01 2019-02 2019-03 2020-01"),
        ("Annual,Mar,Feb,Jan,Year | 6,3,2,1,2019 | 4,,,4,2020", "2019-01 2019-02 2019-03 2020-01"),
        ("Quarter,2019,2020 | 1,1,5 | 2,2, | 3,3, | 4,4,", "2019Q1 2019Q2 2019Q3 2019Q4 2020Q1"),
        ("Day,Jan 2020,Feb 2020 | 1,1,3 | 2,-,4 | 3,2,", "2020-01-01 2020-01-03 2020-02-01 2020-02-02"),
    ],
)
def test_more_forms_of_matrix(tmp_path, kind, text, periods):
    assert values(write_as(tmp_path, text, kind)) == numbered(periods)


@pytest.mark.parametrize(
    "text",
    [
        "Year,Jan,,Feb,,Mar, | ,Buy,Sell,Buy,Sell,Buy,Sell | 2019,1,5,2,6,3,7 | 2020,4,8,,,,",
        ",2019,,2020, | Month,Buy,Sell,Buy,Sell | Jan,1,5,4,8 | Feb,2,6,, | Mar,3,7,,",
        "Year,Item,Jan,Feb,Mar | 2019,Buy,1,2,3 | ,Sell,5,6,7 | 2020,Buy,4,, | ,Sell,8,,",
        "Year,Jan,Feb,Mar | 2019 | Buy,1,2,3 | Sell,5,6,7 | 2020 | Buy,4,, | Sell,8,,",
    ],
)
def test_a_matrix_may_interleave_its_series(tmp_path, text):
    assert [line.replace(" / Value", "") for line in shown(write_text(tmp_path, text))] == [
        "Buy: 2019-01=1 2019-02=2 2019-03=3 2020-01=4",
        "Sell: 2019-01=5 2019-02=6 2019-03=7 2020-01=8",
    ]


def test_months_with_no_year_and_rates_by_change_are_told_the_way(tmp_path):
    assert "no year" in refusal(write_text(tmp_path, "Revenue | " + down("Oct;Nov;Dec")))
    assert "in_force()" in describe_file(write_text(tmp_path, down("2018-03-14;2019-03-27;2021-08-02")))

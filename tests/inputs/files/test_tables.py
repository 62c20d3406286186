"""Several tables on a sheet, matrices, and sheets that cannot be read."""

import pytest

from reporter.definition.source import Source
from reporter.inputs.files import FileReader
from reporter.inputs.inspection import describe_file, list_values
from tests.inputs.files.support import listed, read, refusal, values, write_as, write_book, write_text

both = pytest.mark.parametrize("kind", ["csv", "xlsx"])
ACROSS = "Item,2015,2016,2017 | a,1.5,2.5,3.5"
DOWN = "Date,a | 2015,1.5 | 2016,2.5 | 2017,3.5"


def shown(path, **settings):
    """Each series as "name: period=value period=value"."""
    return [
        f"{name}: " + " ".join(f"{period}={value:g}" for period, value in own.items())
        for name, own in listed(path, **settings).items()
    ]


@both
@pytest.mark.parametrize("upper", [ACROSS, DOWN])
@pytest.mark.parametrize(
    ("lower", "expected"),
    [
        (" | Holder,2018,2019,2020 | b,7,8,9", "2018=7 2019=8 2020=9"),
        ("Holder,2018,2019,2020 | b,7,8,9", "2018=7 2019=8 2020=9"),
        ("Source: a bank |  | Table 2 | (J$ m) | ,2020,2019 | b,7,8", "2019=8 2020=7"),
        (" | Census | Holder,2000,2010,2015 | b,7,8,9", "2000=7 2010=8 2015=9"),
        (" | Item,Dec-20 | b,7.5", "2020-12=7.5"),
        (" | ,,Item,2019Q1,2019Q2 | ,,b,7,8", "2019Q1=7 2019Q2=8"),
        (" | Poste,janv. 2020,févr. 2020 | b,7,8", "2020-01=7 2020-02=8"),
        (" | Item,2020-01-31,2020-02-29 | b,7,8", "2020-01=7 2020-02=8"),
        (" | ,2019,,2020 | ,Q3,Q4,Q1 | b,7,8,9", "2019Q3=7 2019Q4=8 2020Q1=9"),
        (" | Month,b | ene-20,7 | feb-20,8", "2020-01=7 2020-02=8"),
        (" | Table 2 | ,b | 2016,7 | 2017,8", "2016=7 2017=8"),
        ("Date,b | 2018,7 | 2019,8", "2018=7 2019=8"),
        (" | Year,Month,b | 2020,Nov,7 | ,Dec,8", "2020-11=7 2020-12=8"),
        (" | Date,b | Weight,12.5 | 2016,7 | 2017,8", "2016=7 2017=8"),
        (" | b | Year,Jan,Feb,Mar | 2020,7,8,9 | 2021,6,,", "2020-01=7 2020-02=8 2020-03=9 2021-01=6"),
    ],
)
def test_a_second_table_has_its_own_dates(tmp_path, kind, upper, lower, expected):
    path = write_as(tmp_path, f"{upper} | {lower}", kind)
    assert shown(path) == ["a: 2015=1.5 2016=2.5 2017=3.5", f"b: {expected}"]
    assert list(values(path, column="a").values()) == [1.5, 2.5, 3.5]
    assert values(path, column="b") == listed(path)["b"]


@both
@pytest.mark.parametrize(
    "text",
    [
        "Banks | Date,x,y | 2020,1,0 | 2021,2,0 |  | Insurers | Date,x,y | 2020,3,0 | 2021,4,0",
        "Table 1 | Date,x,y | Banks | 2020,1,0 | 2021,2,0 | Insurers | 2020,3,0 | 2021,4,0",
        "Date,x,y | ,Banks | 2020,1,0 | 2021,2,0 | ,Insurers | 2020,3,0 | 2021,4,0",
        "Banks | ,2020,2021 | x,1,2 | Note: rounded |  | Insurers | (per cent) | ,2020,2021 | x,3,4",
        "Banks,,,,Insurers | ,2020,2021,,,2020,2021 | x,1,2,,x,3,4",
        ",Banks,,,Insurers | ,2020,2021,,2020,2021 | x,1,2,,3,4",
    ],
)
def test_tables_with_the_same_names_are_chosen_by_title(tmp_path, kind, text):
    path = write_as(tmp_path, text, kind)
    assert 'Set table to "Banks" or "Insurers"' in refusal(path, column="x")
    assert values(path, column="x", table="banks") == {"2020": 1, "2021": 2}
    assert (
        values(path, column="x", table="Insurers")
        == values(path, column="x", table=2)
        == {"2020": 3, "2021": 4}
    )
    assert listed(path)["Insurers / x"] == {"2020": 3, "2021": 4}
    assert 'Did you mean "Banks"?' in refusal(path, table="Bnaks")


def test_tables_of_different_things_are_not_joined_end_to_end(tmp_path):
    path = write_text(tmp_path, "Loans | Year,v | 2018,1 | 2019,2 |  | Deposits | Year,v | 2020,3 | 2021,4")
    assert shown(path) == ["Loans / v: 2018=1 2019=2", "Deposits / v: 2020=3 2021=4"]
    path = write_text(tmp_path, "Loans,,,,Deposits | ,2018,2019,,,2020,2021 | v,1,2,,v,3,4")
    assert shown(path) == ["Loans / v: 2018=1 2019=2", "Deposits / v: 2020=3 2021=4"]


@pytest.mark.parametrize(
    "text",
    [
        "Table 1 | Date,x | 2018,1 | 2019,2 |  | Table 1 (continued) | Date,x | 2020,3 | 2021,4",
        "Date,x | 2018,1 | 2019,2 |  | Projections | 2020,3 | 2021,4",
        "Date,x | 2018,1 |  | 2019,2 |  | 2020,3 | 2021,4 |  | Average,2.5",
        ",2018,2019,2020,2021 | y,5,5,5,5 |  | Memo | Staff,1990,2040,2011,1995 | x,1,2,3,4",
        ",2018,2019,2020,2021 | y,5,5,5,5 | Rating,A,B,AA,C | x,1,2,3,4",
        ",2018,2019,2020,2021 | y,5,5,5,5 |  | ,%,%,%,% | x,1,2,3,4",
        ",2018,2019,2020,2021 | y,5,5,5,5 |  | ,2018,2019,2020,2021 | x,1,2,3,4",
        ",2018,2019,2020,2021 | y,5,5,5,5 | Due date,2019-03-01,2020-03-01,2021-03-01,2022-03-01 | x,1,2,3,4",
    ],
)
def test_a_break_within_one_table_starts_no_other(tmp_path, text):
    assert values(write_text(tmp_path, text), column="x") == {"2018": 1, "2019": 2, "2020": 3, "2021": 4}


@pytest.mark.parametrize("remark", ["Holiday,closed", ",J$ billions", " | ,new basis"])
def test_a_remark_among_the_values_does_not_cut_a_series_short(tmp_path, remark):
    text = f"Date,x | 2018,1 | 2019,2 | {remark} | 2020,3 | 2021,4"
    assert "has a value" in refusal(write_text(tmp_path, text), column="x")


@pytest.mark.parametrize(
    "text",
    [
        "Big | Date,Bank,x | 2020,1,1 | 2021,1,2 |  | Small | Date,Bank,x | 2020,2,3 | 2021,2,4",
        "Big | Bank,Item,2020,2021 | 1,x,1,2 |  | Small | Bank,Item,2020,2021 | 2,x,3,4",
    ],
)
def test_a_panel_may_run_through_tables_with_one_header(tmp_path, text):
    assert read(write_text(tmp_path, text), by="Bank", column="x").to_dict("list") == {
        "1": [1, 2],
        "2": [3, 4],
    }


def test_frequency_or_header_rows_pick_a_table(tmp_path):
    path = write_text(tmp_path, "A | Date,x | 2019,1 | 2020,2 |  | B | Date,x | 2020Q1,3 | 2020Q2,4")
    quarters = {"2020Q1": 3, "2020Q2": 4}
    assert values(path, frequency="quarterly") == values(path, header_rows=[7]) == quarters
    assert values(path, frequency="annual") == values(path, header_rows=[2]) == {"2019": 1, "2020": 2}


@both
@pytest.mark.parametrize("good", [ACROSS, DOWN])
@pytest.mark.parametrize(
    "bad", ["Item,Week 1,Week 2 | b,7,8 | c,7,8", "Season,b,c | Dry 19,7,8 | Wet 19,7,8"]
)
@pytest.mark.parametrize("first", [False, True])
def test_a_table_whose_dates_are_not_understood_is_reported(tmp_path, kind, good, bad, first):
    path = write_as(tmp_path, " |  | ".join([bad, good] if first else [good, bad]), kind)
    assert list(listed(path)) == ["a"]
    assert "No column or row of dates" in str(*list_values(path).problems)
    assert "No column or row of dates" in refusal(path, column="b")


def test_a_message_points_to_the_cell_of_the_sheet(tmp_path):
    assert "cell C6" in refusal(
        write_as(tmp_path, f"{ACROSS} |  | B | ,2018,2019 | b,7,?", "xlsx"), column="b"
    )
    text = "Year,Jan,Feb,Mar | 2020,1,2,3 | 2021,4,?,6"
    assert "cell C3" in refusal(write_as(tmp_path, text, "xlsx"))
    text = "Banks,,,,Insurers | ,2020,2021,,,2020,2021 | x,1,2,,y,3,?"
    assert "cell G3" in refusal(write_as(tmp_path, text, "xlsx"), column="y")


def test_one_bad_sheet_stops_no_other(tmp_path):
    sheets = {
        "Contents": [
            ["Sheet", "From", "To", "Page"],
            ["Good", "Jan-19", "Mar-20", 2],
            ["Bad", "Feb-19", "Jun-20", 3],
        ],
        "Good": [["Year", "x"], [2001, 1.5], [2002, 2.5]],
        "Bad": [["Date", "y"], ["01/02/2020", 1.5], ["01/03/2020", 2.5]],
        "Typo": [["Date", "z"], ["2O20", 1.5], [2021, 2.5], [2022, 3.5]],
        "Undated": [["Bank", "w"], ["A", 1.5]],
    }
    path = write_book(tmp_path, sheets)
    assert values(path, column="x") == listed(path)["x"] == {"2001": 1.5, "2002": 2.5}
    assert "date_order" in refusal(path, column="y")
    assert FileReader().tables(path, Source(file=path.name, sheet="Good"))[0].names == ["Year", "x"]
    assert "2O20" in refusal(path, column="z")
    assert [problem.place.split(",")[0] for problem in list_values(path).problems] == [
        "sheet Bad",
        "sheet Typo",
        "sheet Undated",
    ]
    assert "sheet Contents: a list of contents" in describe_file(path)


def test_a_name_that_is_also_on_an_unread_sheet_is_not_settled_by_default(tmp_path):
    rows = [["Year", "x"], [2001, 1.5], [2002, 2.5]]
    path = write_book(tmp_path, {"Old": rows, "New": [rows[0], ["2OOO", 0.5], *rows[1:]]})
    assert 'Set sheet to "Old" or "New"' in refusal(path, column="x")


@both
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Año,Ene,Feb,Mar,Total | 2020,1,2,3,6 | 2019,4,5,6,15", "2019-01=4 2019-02=5 2019-03=6 2020-01=1"),
        (
            ",2019,2020 | janvier,1,4 | février,2,5 | mars,3, | Moyenne,2,4.5",
            "2019-01=1 2019-02=2 2019-03=3 2020-01=4",
        ),
        ("Monat,2019,2020 | Dez,3,6 | Nov,2,5 | Okt,1,4", "2019-10=1 2019-11=2 2019-12=3 2020-10=4"),
        (
            "Year,Q1,Q2,Q3,Q4,Year | 2019,1,2,3,4,10 | 2020,5,,,,",
            "2019Q1=1 2019Q2=2 2019Q3=3 2019Q4=4 2020Q1=5",
        ),
        ("Year,I,II,III,IV | 2019,1,2,3,4 | 2020,5,,, | Average,3,2,3,4", "2019Q1=1 2019Q2=2 2019Q3=3"),
        (",Mar,Jun,Sep,Dec | 2019,1,2,3,4 | 2020,5,,,", "2019Q1=1 2019Q2=2 2019Q3=3 2019Q4=4 2020Q1=5"),
        ("Year,1,2,3,4,5,6,7,8,9,10,11,12 | 2019,,,,,,,,,,,,7 | 2020,8,,,,,,,,,,,", "2019-12=7 2020-01=8"),
        ("Year,Jan,Feb,Mar | 2020,1,2,3", "2020-01=1 2020-02=2 2020-03=3"),
    ],
)
def test_a_matrix_is_one_series(tmp_path, kind, text, expected):
    path = write_as(tmp_path, f"Prices | {text}", kind)
    (found,) = shown(path)
    assert found.startswith(f"Prices: {expected}")
    assert values(path) == values(path, column="prices") == listed(path)["Prices"]


@pytest.mark.parametrize(
    "text",
    [
        ",Inflow,,,Outflow,, | Year,Jan,Feb,Mar,Jan,Feb,Mar | 2019,1,2,3,7,8,9 | 2020,4,,,,,",
        ",2019,2020 | Inflow | Jan,1,4 | Feb,2, | Mar,3, | Outflow | Jan,7, | Feb,8, | Mar,9,",
        "Flow,Month,2019,2020 | Inflow,Jan,1,4 | ,Feb,2, | ,Mar,3, | Outflow,Jan,7, | ,Feb,8, | ,Mar,9,",
        "Flow,Year,Jan,Feb,Mar | Inflow,2019,1,2,3 | Inflow,2020,4,, | Outflow,2019,7,8,9 | Outflow,2020,,,",
        "Inflow | Year,Jan,Feb,Mar | 2019,1,2,3 | 2020,4,, |  | "
        "Outflow | Year,Jan,Feb,Mar | 2019,7,8,9 | 2020,,,",
    ],
)
def test_a_matrix_may_hold_several_series(tmp_path, text):
    found = {
        name.split(" / ")[0]: list(own.values()) for name, own in listed(write_text(tmp_path, text)).items()
    }
    assert found == {"Inflow": [1, 2, 3, 4], "Outflow": [7, 8, 9]}


def test_a_matrix_still_answers_to_its_columns(tmp_path):
    path = write_text(tmp_path, "Year,Jan,Feb,Mar,Annual | 2019,1,2,3,6 | 2020,4,5,6,15")
    assert values(path, column="Feb") == {"2019": 2, "2020": 5}
    assert values(path, column="Annual") == {"2019": 6, "2020": 15}


def test_a_row_of_a_matrix_with_no_year_is_reported(tmp_path):
    assert "line 3" in refusal(write_text(tmp_path, "Year,Jan,Feb,Mar | 2018,1,2,3 | ,4,5,6 | 2020,7,8,9"))


@pytest.mark.parametrize("names", ["Q1,Q2,Q3,Q4,Q5", "M1,M2,M3,M4,M5", "1,2,3,5,10", "Mar,May,Oil,Gas,Tin"])
def test_names_that_look_like_parts_of_a_year_stay_names(tmp_path, names):
    path = write_text(tmp_path, f"Year,{names} | 2019,1,2,3,4,5 | 2020,6,7,8,9,0")
    assert list(listed(path)) == names.split(",")

import inspect
import tomllib

import pytest

from reporter.cli import inspecting
from reporter.definition.source import Source
from reporter.errors import UserError
from reporter.inputs.files import FileReader
from reporter.inputs.inspection import describe_file, values_csv
from tests.inputs.files.support import write_book, write_text
from tests.support import fsr

LONG = 'Date,Bank,"2 ""b""" | 2020Q1,A,1 | 2020Q1,B,2 | 2020Q2,A,3 | 2020Q2,B,4'


def test_each_series_is_listed_with_frequency_span_and_gaps(tmp_path):
    text = "Date,m,q,none,words | 2020-01,1,,,a | 2020-02,2,,, | 2020-03,3,7,, | 2020-06,4,8,,"
    lines = [" ".join(line.split()) for line in describe_file(write_text(tmp_path, text)).splitlines()]
    assert lines[:5] == [
        "data.csv: 2 series",
        "m monthly 2020-01 to 2020-06 4 values gaps: 2020-04 to 2020-05",
        "q quarterly 2020Q1 to 2020Q2 2 values no gaps",
        "No values: none",
        "Text, not numbers: words",
    ]


@pytest.mark.parametrize(
    ("text", "overrides", "expected"),
    [
        (LONG, {}, [[1, 3], [[1, 2], [3, 4]]]),
        (
            "Date;x | 01/02/2020;1.234 | 01/03/2020;2.345",
            {"date_order": "day-first", "decimal": ","},
            [[1234, 2345]],
        ),
        (",2000,2000M01,2000M02 | Crédit,9,1,2", {}, [[1, 2]]),
    ],
)
def test_the_snippet_reads_the_series(tmp_path, text, overrides, expected):
    path = write_text(tmp_path, text)
    printed = describe_file(path, **overrides)
    tables = tomllib.loads(printed[printed.index("# To use") :])["series"].values()
    assert [FileReader().read(path, Source(**table)).to_numpy().tolist() for table in tables] == expected


def test_values_are_printed_by_period_and_names_stay_text(tmp_path):
    path = write_text(tmp_path, "Date,=a,b | 2008-10-30,1.5, | 2008-10-31,2,0.1")
    assert values_csv(path).splitlines() == [
        "series,period,value",
        "'=a,2008-10-30,1.5",
        "'=a,2008-10-31,2",
        "b,2008-10-31,0.1",
    ]


def test_a_name_on_two_sheets_gets_its_sheet(tmp_path):
    rows = [["Year", "x"], [2001, 1], [2002, 2]]
    path = write_book(tmp_path, {"One": rows, "Two": rows})
    assert "Two / x,2002,2" in values_csv(path)
    assert values_csv(path, "two").splitlines()[1:] == ["x,2001,1", "x,2002,2"]


def test_an_unreadable_series_is_never_left_out_in_silence(tmp_path):
    path = write_text(tmp_path, "Year,a,b | 2001,1,2 | 2002,3,oops")
    assert 'Cannot be read: data.csv, line 3, column b: "oops"' in describe_file(path)
    with pytest.raises(UserError, match="oops"):
        values_csv(path)
    assert values_csv(path, column="a").splitlines()[1:] == ["a,2001,1", "a,2002,3"]


def test_a_repeated_row_is_not_taken_for_a_second_series(tmp_path):
    path = write_text(tmp_path, "Year,x,Status | 2001,1,final | 2002,2,final | 2003,3,final | 2003,4,draft")
    with pytest.raises(UserError, match="2003 is repeated"):
        values_csv(path)


def test_a_bad_override_is_a_user_error(tmp_path):
    with pytest.raises(UserError, match="not an encoding"):
        describe_file(write_text(tmp_path, LONG), encoding="klingon")


def test_the_command_takes_the_settings_of_a_series(tmp_path):
    options = set(inspect.signature(inspecting.inspect).parameters)
    assert Source.model_fields.keys() - options == {"columns"}
    text = "Tax | FY;Bank;x | 2009-10;A;1,5 | 2010-11;A;? | 2010-11;B;3 |  | Other | Year;y | 2010;4 | 2011;5"
    words = "--table Tax --financial-year-start April --where Bank=A --column x --missing ? --decimal ,"
    done = fsr("inspect", write_text(tmp_path, text), "--values", *words.split())
    assert done.stdout.split() == ["series,period,value", "x,2010,1.5"]

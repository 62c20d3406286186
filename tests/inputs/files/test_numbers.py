import pytest

from tests.inputs.files.support import problems, read, refusal, values, write_book, write_text


def column(folder, cells, delimiter=";"):
    rows = [f'{2001 + n}{delimiter}"{cell}"' for n, cell in enumerate(cells)]
    return write_text(folder, "\n".join([f"Year{delimiter}x", *rows]))


@pytest.mark.parametrize(
    ("cell", "number"),
    [
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1\u00a0234,5", 1234.5),
        ("1'234.5", 1234.5),
        ("12,34,567.5", 1234567.5),
        ("1,234,567", 1234567),
        ("0,125", 0.125),
        (".5", 0.5),
        ("5 %", 5),
        ("(5.5)", -5.5),
        ("(5.5%)", -5.5),
        ("−5.5", -5.5),
        ("5.5-", -5.5),
        ("-J$1,200.50", -1200.5),
        ("1.5E-03", 0.0015),
        ("5.5*", 5.5),
        ("5.5 (p)", 5.5),
        ("5.5r", 5.5),
        ("5.5 1/", 5.5),
        ("5.5²", 5.5),
        ("５．５", 5.5),
    ],
)
def test_numbers_are_read_as_written(tmp_path, cell, number):
    assert values(column(tmp_path, [cell, "7"])) == {"2001": number, "2002": 7}


@pytest.mark.parametrize("mark", ["", " ", "-", "..", "...", ".", ":", "n/a", "NA", "nil", "ND", "#N/A N/A"])
def test_marks_for_no_value_leave_a_gap(tmp_path, mark):
    assert read(column(tmp_path, ["1", mark, "3"])).isna().tolist() == [False, True, False]


@pytest.mark.parametrize(
    "cell", ["1.2M", "about 5", "5-6", "1_000", "inf", "1e999", "(5", "--5", "1,23,4", "1 2"]
)
def test_anything_else_is_reported_by_line(tmp_path, cell):
    assert refusal(column(tmp_path, ["1", cell])).startswith(f'data.csv, line 3, column x: "{cell}" is not a')


@pytest.mark.parametrize(("cell", "delimiter"), [("1.234", ";"), ("1.234", "\t"), ("1,234", ",")])
def test_a_mark_that_could_be_either_asks_for_the_setting(tmp_path, cell, delimiter):
    path = column(tmp_path, [cell, cell], delimiter)
    assert 'decimal = ","' in refusal(path)
    assert {values(path, decimal=mark)["2001"] for mark in ".,"} == {1.234, 1234}
    assert values(path, decimal=cell[1])["2001"] == 1.234


def test_the_column_or_else_the_table_settles_the_mark(tmp_path):
    path = write_text(tmp_path, "Year;a;b | 2001;1.234;2.345 | 2002;1,5;3.456")
    assert values(path, column="a") == {"2001": 1234, "2002": 1.5}
    assert values(path, column="b") == {"2001": 2345, "2002": 3456}
    assert values(column(tmp_path, ["1.234", "2.345"], ","))["2001"] == 1.234


def test_a_stray_comma_elsewhere_does_not_multiply_a_column(tmp_path):
    path = write_text(tmp_path, 'Year,x,notes | 2001,1.234,"1,2" | 2002,2.345,')
    assert "decimal" in refusal(path, column="x")


def test_a_revised_figure_takes_the_size_of_its_neighbours(tmp_path):
    rows = [["Year", "big", "small"], [2001, 1200, 1.2], [2002, "1,234*", "1,234*"]]
    path = write_book(tmp_path, rows)
    assert values(path, column="big")["2002"] == 1234
    assert values(path, column="small")["2002"] == 1.234


def test_two_decimal_marks_in_a_column_are_refused(tmp_path):
    assert 'line 4, column x: "3,5" does not fit' in refusal(column(tmp_path, ["1.5", "2.5", "3,5"]))


def test_more_marks_for_no_value_can_be_named(tmp_path):
    path = column(tmp_path, ["1", "-999.0", "#N/A", "Closed", "5"])
    assert values(path, missing=[-999, "#N/A", "closed"]) == {"2001": 1, "2005": 5}


def test_faults_of_a_kind_are_capped_with_a_count(tmp_path):
    found = problems(column(tmp_path, ["1", *["x"] * 30, "#REF!"]))
    assert len(found) == 6
    assert "25 more" in found[4].message
    assert "#REF!" in found[5].message


def test_a_bad_cell_outside_the_selection_is_no_error(tmp_path):
    path = write_text(tmp_path, "Year,Bank,a,b | 2001,X,1,? | 2002,X,2,3 | 2001,Y,?,4")
    assert values(path, column="a", where={"Bank": "X"}) == {"2001": 1, "2002": 2}

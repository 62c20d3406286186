"""Small invented files, one for each way in which published tables go wrong, with the right results."""

import json
from pathlib import Path

import pytest

from reporter.definition.source import Source
from reporter.errors import UserError
from reporter.inputs.files import FileReader
from reporter.inputs.files.catalogue import list_contents
from reporter.inputs.inspection import describe_file
from tests.inputs.files.support import listed, refusal, values

CASES = Path(__file__).parent / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))
# These two may be refused, but reading them is better.
READ_INSTEAD = {
    "stata_old.dta": {"gap": {"2018": 1.5, "2019": 0.5, "2020": -2.5}},
    "stacked_tables_down.csv": {
        "Returns by size / Mines": {"2021-01": 1.25, "2021-03": -1.1},
        "Returns counted equally / Mines": {"2021-01": 1.6, "2021-03": -1.45},
    },
}
READ = {name: case["expect"] for name, case in EXPECTED.items() if "expect" in case} | READ_INSTEAD


def test_every_file_has_its_result():
    assert {path.name for path in CASES.iterdir()} == {*EXPECTED, "expected.json"}


@pytest.mark.parametrize("file", READ)
def test_the_values_are_read(file):
    found = listed(CASES / file)
    for part, expected in READ[file].items():
        assert any(expected.items() <= own.items() for name, own in found.items() if part in name), part
    reader = FileReader()
    for table in list_contents(CASES / file, Source(file=file)):
        assert not table.problems
        assert all(reader.read(CASES / file, entry.source).equals(entry.values) for entry in table.entries)


@pytest.mark.parametrize("file", sorted(EXPECTED.keys() - READ.keys()))
def test_the_cause_is_named(file):
    try:
        said = describe_file(CASES / file).partition("Cannot be read")[2]
    except UserError as error:
        said = str(error)
    assert EXPECTED[file]["expect_refusal"] in said.replace(file, "")
    assert "remove" not in said.lower()


@pytest.mark.parametrize(
    ("file", "names"),
    [
        ("stacked_years_across.csv", ["Loans", "Deposits", "Insurers", "Pension funds"]),
        ("year_day_month.csv", ["Discount rate"]),
        ("year_by_month.csv", ["Harbour price index"]),
    ],
)
def test_no_part_of_a_date_is_listed_as_a_series(file, names):
    assert list(listed(CASES / file)) == names


def test_a_sheet_that_needs_a_setting_does_not_stop_the_other():
    path = CASES / "sheet_left_out.xlsx"
    assert "Broad money" in describe_file(path)
    assert values(path, column="Broad money")["2017"] == 210.4
    assert "financial_year_start" in refusal(path, column="Tax take")
    assert values(path, column="Tax take", financial_year_start=7) == {
        "2018": 55.1,
        "2019": 58.7,
        "2020": 61.2,
    }

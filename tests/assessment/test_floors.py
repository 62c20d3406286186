"""The floors under the verdicts, on cases worked by hand and on real crises."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reporter.assessment.verdicts.banks import banks_verdict
from reporter.assessment.verdicts.floors import ratio_floors
from reporter.assessment.verdicts.stress import stress_verdict
from reporter.commands.publish import publish
from reporter.commands.verify import verify
from reporter.econometrics.volatility import conditional_volatility
from tests.banks.support import folder, panel
from tests.shared import SHARED_DATA, needs_shared_data
from tests.support import checked, edit, months, quarters, results, table
from tests.validation import bad_loans


def holding(role, values):
    floors = ratio_floors(role, quarters({"x": values})["x"])
    return {each.reason: each.grade for each in floors if len(each.holds) and each.holds.iloc[-1]}


@pytest.mark.parametrize(
    ("role", "values", "expected"),
    [
        ("bad_loans", [4, 5, 6], {"surge": 4}),
        ("bad_loans", [4, 5, 5.9], {}),
        ("bad_loans", [1, 2, 2.9], {}),
        ("bad_loans", [6, 7, 8.9], {}),
        ("bad_loans", [2, *[5] * 12], {"surge": 4}),
        ("bad_loans", [2, *[5] * 13], {}),
        ("bad_loans", [12, 11, 10.1], {"many_bad_loans": 3}),
        ("bad_loans", [*[3] * 19, 4], {"worst_bad_loans": 3}),
        ("bad_loans", [*[3] * 19, 3.9], {}),
        ("capital", [*[10] * 19, 9], {"worst_capital": 3}),
        ("capital", [10] * 20, {}),
        ("profit", [1, 1, 1, -3.1], {"loss": 4}),
        ("profit", [1, 1, 1, -3], {}),
    ],
)
def test_each_floor_at_its_edge(role, values, expected):
    assert holding(role, values) == expected


@given(st.lists(st.floats(0.5, 30), min_size=20, max_size=40), st.integers(0, 99))
def test_a_floor_never_lowers_a_grade_or_changes_a_value(ratios, seed):
    bad = quarters({"x": ratios})["x"]
    scores = {"x": pd.Series(np.random.default_rng(seed).random(len(bad)), bad.index)}
    plain, floored = (
        banks_verdict(scores, None, each).gauge for each in ([], ratio_floors("bad_loans", bad))
    )
    assert plain.values.equals(floored.values) and (floored.grades >= plain.grades).all()
    assert (floored.grades[bad > 10.001] >= 3).all()


def test_the_quarter_after_a_five_reads_four_and_the_next_is_free():
    made = stress_verdict({"x": months({"x": [*[-1, 1] * 18, 9, 9, 9, *[0] * 6]})["x"]})
    assert made.gauge.grades.iloc[-3:].tolist() == [5, 4, 2]


def test_an_updated_volatility_is_the_next_periods_ordinary_one():
    rng, sd, changes = np.random.default_rng(3), 1.0, []
    for _ in range(300):
        changes.append(sd * rng.standard_normal())
        sd = np.sqrt(0.1 + 0.2 * changes[-1] ** 2 + 0.7 * sd**2)
    series = months({"x": [*changes, 15]})["x"]
    late, now = (conditional_volatility(series, updated).sd for updated in (False, True))
    assert now.iloc[:-1].to_numpy() == pytest.approx(late.iloc[1:].to_numpy())
    assert now.iloc[-1] > 2 * late.iloc[-1]


def test_check_asks_which_ratio_is_bad_loans(small):
    assert not checked(small).warnings
    edit(small / "data/report.toml", ', role = "bad_loans"', "")
    assert 'Add role = "bad_loans"' in str(checked(small).warnings[0])


@pytest.mark.parametrize("report", ["united_states", "real_united_states"])
def test_the_united_states_as_it_read_at_the_time(report, request):
    root = request.getfixturevalue(report)
    for quarter in ("2009Q1", "2009Q2", "2009Q3", "2009Q4", "2010Q1", "2010Q2"):
        assert checked(root, quarter).verdicts["banks"].gauge.grades.iloc[-1] >= 4, quarter
    assert checked(root, "2009Q1").verdicts["stress"].gauge.grades.iloc[-1] >= 4
    replayed = table(max((root / "output").glob("2*")), "verdicts")["banks_grade"]
    assert replayed["2009Q1":"2010Q2"].min() >= 4 and replayed["2016Q1":"2016Q4"].max() <= 2
    assert not (replayed["2005Q1":"2005Q4"] > 2).any()


@needs_shared_data
def test_nigeria_in_2016():
    years = (
        pd.read_csv(SHARED_DATA / "bad-loans/economies_annual.csv").query("iso3 == 'NGA'").set_index("year")
    )
    assert [bad_loans.grade(years.loc[2011:year]) >= 4 for year in (2014, 2016)] == [False, True]


@pytest.mark.usefixtures("no_layout")
def test_a_surge_is_graded_and_published_on_two_quarters_of_accounts(tmp_path):
    accounts = panel(3)
    accounts.loc[["2020Q3", "2020Q4"], "bad_loans"] = 60
    publish(folder(tmp_path, accounts), "2020Q3")
    assert "Bad loans were 15.4% of loans, against a low of 4.3%" in publish(tmp_path).chapter.tiles[1].text
    assert results(verify(tmp_path).path)["verdicts"][0]["grade"] == 4

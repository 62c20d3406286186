import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reporter.analysis import analyse
from reporter.assessment.gauges import Gauge, Indicator
from reporter.assessment.policy import credit_driven
from reporter.assessment.readings import Reading
from reporter.indices.jfsi import SCALE
from reporter.storage.results import GradeRecord
from tests.support import checked, define, months, quarters, set_values, write


def gauge(values, worse=1):
    return Gauge(Indicator("x", "X", worse=worse), quarters({"x": values})["x"])


def test_percentile_grades_worked_by_hand():
    """The k-th of 20 values has the percentile 5k - 2.5."""
    expected = [1] * 4 + [2] * 6 + [3] * 6 + [4] * 3 + [5]
    assert gauge(range(20)).grades.tolist() == expected
    assert gauge(range(20), worse=-1).grades.tolist() == expected[::-1]
    assert gauge(range(19)).grades.empty


def test_ties_count_half_and_an_edge_belongs_to_the_higher_grade():
    assert set(gauge([3] * 20).grades) == {3}
    assert gauge([0] * 18 + [1, 1]).grades.iloc[-1] == 5


@given(st.lists(st.integers(0, 500), min_size=20, max_size=60, unique=True), st.sampled_from([1, -1]))
def test_the_charts_bands_agree_with_the_grades(values, worse):
    made = gauge(values, worse)
    assert made.grades.tolist() == [
        1 + sum(worse * value > worse * edge for edge in made.edges()) for value in values
    ]


def test_a_monthly_reading_has_its_peak_its_predecessor_and_its_staleness():
    made = Gauge(Indicator("jfsi", "J", scale=SCALE), months({"x": [0, 0, -0.6, 0.8, 0.1, 0.5]})["x"])
    reading = Reading(made, pd.Period("2000Q4"))
    assert (reading.grade, reading.previous_grade, str(reading.peak_period)) == (4, 1, "2000-04")
    printed = GradeRecord(id="jfsi", name="J", kind="stress", period="2000-03", grade=3)
    assert not reading.stale
    assert Reading(made, pd.Period("2001Q1")).stale
    assert Reading(made, pd.Period("2000Q2"), published=printed).previous_grade == 3


def test_robustness_names_the_variable_that_makes_the_grade(tiny):
    set_values(tiny / "data/monthly.csv", "spread", {"2020-12": 9})
    result = analyse(checked(tiny)).robustness
    assert (result.base.grade, result.holds, result.decisive[0]) == (5, False, "money.spread")
    assert result.without["equity.decline"].grade == 5


@pytest.mark.parametrize(
    ("surging", "credit_surges", "named"), [("debt", True, ["chs"]), ("bad", True, []), ("debt", False, [])]
)
def test_borrower_limits_need_a_wide_gap_and_credit_as_the_driver(tiny, surging, credit_surges, named):
    rng = np.random.default_rng(0)
    table = quarters(
        dict(zip(["debt", "bad", "ratio"], 50 + 0.2 * rng.standard_normal((3, 60)), strict=True)), "2006Q1"
    )
    table.loc["2020Q1":, [surging, *(["ratio"] if credit_surges else [])]] += np.arange(2, 10, 2)[:, None]
    write(tiny / "data/credit.csv", table.rename_axis("period").to_csv())
    define(tiny, "".join(f'[series.{name}]\nfile = "credit.csv"\ncolumn = "{name}"\n' for name in table))
    define(
        tiny,
        '[credit_gap]\nformula = "ratio"\n[composites.chs.components]\n'
        'debt = { formula = "debt", label = "Debt", credit = true, seasonally_adjusted = true }\n'
        'bad = { formula = "bad", label = "Bad loans", seasonally_adjusted = true }',
    )
    a = analyse(checked(tiny))
    assert a.readings["chs"].grade == 5
    assert credit_driven(a.data, a.indices, a.readings) == named

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reporter.definition.report import Definition
from reporter.errors import NotAvailable, UserError
from reporter.inputs.dataset import Dataset
from reporter.inputs.formulas.language import FUNCTIONS
from reporter.inputs.sources import Sources
from tests.support import months, quarters, refusal

NAN = np.nan
DAYS = pd.PeriodIndex(
    ["2000-01-05", "2000-01-28", "2000-02-10", "2000-03-01", "2000-03-31", "2000-04-20"], freq="D"
)
SERIES = {
    "m": months({"x": [100, 110, 99, 120, 90, 90]})["x"],
    "gappy": months({"x": [1, NAN, NAN, 7]})["x"],
    "late": months({"x": [50, 60]}, "2000-06")["x"],
    "q": quarters({"x": [3, 7, 12, 20, 5]})["x"],
    "d": pd.Series([1.0, 3, 5, 7, 9, 11], DAYS),
    "banks": quarters({"A": [30, 60, 80], "B": [10, 20, NAN], "C": [NAN, 20, 20]}),
    "price": months({"X": [10, 11, 11, 11], "Y": [NAN, 50, 100, NAN]}),
    "count": months({"X": [100, 100, 200, 200], "Y": [NAN, 11, 11, NAN]}),
}


def dataset(series=SERIES, quarter=None, **formulas):
    table = {
        "report": {"country": "T"},
        "series": {name: {"file": "data.csv"} for name in series},
        "formulas": formulas,
    }
    return Dataset(
        Definition.model_validate(table), Sources(series, {"B": "A"}, {}), quarter and pd.Period(quarter)
    )


@pytest.mark.parametrize(
    ("formula", "first", "expected"),
    [
        ("-2 ^ 2 + m / 10 * 2", "2000-01", [16, 18, 15.8, 20, 14, 14]),
        ("max(diff(m), 0)", "2000-02", [10, 0, 21, 0, 0]),
        ("pct(m, 4)", "2000-05", [-10, -200 / 11]),
        ("exp(dlog(m, 5))", "2000-06", [0.9]),
        ("lag(late, 2)", "2000-08", [50, 60]),
        ("yoy(q)", "2001Q1", [200 / 3]),
        ("cmax(m, 2)", "2000-03", [0.1, 0, 0.25, 0.25]),
        ("rolling_sum(q, 4)", "2000Q4", [42, 44]),
        ("rolling_sd(late, 2)", "2000-07", [50**0.5]),
        ("beta(2 * m, m)", "2000-02", [2 * step / 2**0.5 for step in (10, 11, 21, 30, 0)]),
        ('beta(2 * m, m, 5, "variance")', "2000-05", [2, 2]),
        ("zscore(late, 40 + 0 * late, 2)", "2000-07", [100 / 50**0.5]),
        ("equivalent_yield(late * 0 + 36.5, 10, 20)", "2000-06", [(1.01**2 - 1) * 1825] * 2),
        ("month_mean(d)", "2000-01", [2, NAN, 8]),
        ("month_end(d)", "2000-01", [3, NAN, 9]),
        ("quarter_mean(m)", "2000Q1", [103, 100]),
        ("quarter_end(m)", "2000Q1", [99, 90]),
        ("quarter_mean(to_monthly(q))", "2000Q1", [3, 7, 12, 20, 5]),
        ("in_force(d, m)", "2000-01", [3, 5, 9, 11, 11, 11]),
        ("in_force(d, d)", "2000-01", [3, 5, 9]),
        ("in_force(gappy, m)", "2000-01", [1, 1, 1, 7, 7, 7]),
        # January is known only from the 5th. February has 9 days at 3 and 20 at 5.
        ('in_force(d, m, "mean")', "2000-02", [127 / 29, 219 / 31, 292 / 30, 11, 11]),
        ("from_ytd(q)", "2000Q1", [3, 4, 5, 8, 5]),
        ('from_ytd(q, "average")', "2000Q1", [3, 11, 22, 44, 5]),
        ("fill_linear(gappy)", "2000-01", [1, 3, 5, 7]),
        ("fill_previous(gappy)", "2000-01", [1, 1, 1, 7]),
        ('since(splice(m, late), "2000-04")', "2000-04", [120 * 5 / 9, 50, 50, 60]),
        ("total(banks)", "2000Q1", [40, 100, 100]),
        ("hhi(banks)", "2000Q1", [75**2 + 25**2, 60**2 + 2 * 20**2, 80**2 + 20**2]),
        ("hhi(merged(banks))", "2000Q1", [10_000, 6_800, 6_800]),
        # X gains 10%. Then Y, a third of the market, doubles. Listings and issues move nothing.
        ("share_index(price, count)", "2000-01", [100, 110, 110 * 4 / 3, 110 * 4 / 3]),
    ],
)
def test_cases_worked_by_hand(formula, first, expected):
    result = dataset().evaluate(formula)
    assert str(result.index[0]) == first
    np.testing.assert_allclose(result, expected)


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("m + q", "mixes monthly and quarterly"),
        ("in_force(q, m)", 'frequency = "daily"'),
        ("dlgo(m)", 'Did you mean "dlog"'),
        ("bank", 'Did you mean "banks"'),
        ("m(-1)", "write lag(m, 1)"),
        ("log(m - 90)", "zero or negative in 2000-05 to 2000-06"),
        ("m / diff(m)", "divides by zero in 2000-06"),
        ("diff(m, 1.5)", "whole number"),
        ("abs(m", 'ends where ")" should come'),
        ("__import__('os').system('echo')", "at character"),
        ("(" * 500 + "m" + ")" * 500, "steps deep"),
        ("loop", "refer to themselves"),
        ("garch(gappy)", "no value for 2000-02 to 2000-03"),
    ],
)
def test_mistakes_are_explained(formula, message):
    assert message in refusal(dataset(loop="1 + loop").evaluate, formula)


def test_a_series_too_short_to_adjust_is_named():
    with pytest.raises(NotAvailable, match=r"“q”.*3 years"):
        dataset().evaluate("seasonal(q)")


def test_a_rate_in_force_stops_at_the_quarter_and_is_noted():
    data = dataset(quarter="2000Q1")
    assert data.evaluate("in_force(d, q)").tolist() == [3, 5, 9]
    assert [note.kind for note in data.notes()] == ["filled"]


def test_financial_years_keep_their_own_months():
    series = {
        end.lower(): pd.Series([4.0, 8, 12], pd.period_range("2001", periods=3, freq=f"Y-{end}"))
        for end in ("MAR", "DEC", "MAY")
    }
    data = dataset(series)
    assert data.evaluate("to_quarterly(mar)")["2000Q2":"2001Q1"].mean() == pytest.approx(4)
    assert "end in different months" in refusal(data.evaluate, "mar / dec")
    assert "calendar quarter" in refusal(data.evaluate, "to_quarterly(may)")


def test_filled_values_are_noted():
    data = dataset()
    data.evaluate("fill_linear(gappy)")
    assert [(note.series, "2000-02 to 2000-03" in note.text) for note in data.notes()] == [(("gappy",), True)]


ATOMS = st.sampled_from([*SERIES, "0", "1", "2", "-3", "1e308", '"sum"', '"2000Q2"'])
NAMES = st.sampled_from(sorted(name for name in FUNCTIONS if name.isidentifier()))
FORMULAS = st.recursive(
    ATOMS,
    lambda inner: (
        st.builds("({} {} {})".format, inner, st.sampled_from("+-*/^"), inner)
        | st.builds(
            lambda name, parts: f"{name}({', '.join(parts)})", NAMES, st.lists(inner, min_size=1, max_size=3)
        )
    ),
    max_leaves=4,
)


@settings(max_examples=1500)
@given(
    FORMULAS | st.text("mq()+-*/^,.\"' 019e_é\n", max_size=12), st.sampled_from([None, "1999Q4", "2000Q1"])
)
def test_any_formula_gives_values_or_our_own_error(formula, quarter):
    try:
        result = dataset(quarter=quarter).evaluate(formula)
    except (UserError, NotAvailable) as error:
        assert str(error)
    else:
        assert not np.isinf(result.to_numpy()).any()


@pytest.mark.parametrize("name", sorted(name for name, function in FUNCTIONS.items() if name.isidentifier()))
def test_a_cut_of_later_values_equals_computing_on_cut_data(name):
    """The replay reuses a function's values only if it is marked as looking backward."""
    rng = np.random.default_rng(0)
    panel = months(dict(zip("AB", 50 + rng.standard_normal((2, 60)).cumsum(axis=1), strict=True)))
    holed = panel["A"].mask(panel.index.isin(pd.period_range("2003-06", "2003-07", freq="M")))
    annual = pd.Series([1.0, 4, 2, 8, 3], pd.period_range("2000", periods=5, freq="Y"))
    series = {"x": panel["A"], "y": panel["B"]["2003-09":], "p": panel, "h": holed, "a": annual}
    arguments = {
        **dict.fromkeys(["rolling_mean", "rolling_sum", "rolling_sd", "max", "min"], "x, 3"),
        **dict.fromkeys(["total", "hhi", "merged"], "p"),
        **dict.fromkeys(["fill_linear", "fill_previous"], "h"),
        **dict.fromkeys(["since", "until"], 'x, "2002"'),
        **{"beta": "x, x * x", "zscore": "x, x", "splice": "x, y", "share_index": "p, p"},
        **{
            "in_force": "h, x",
            "equivalent_yield": "x, 30, 90",
            "to_monthly": "quarter_end(x)",
            "to_quarterly": "a",
        },
    }
    formula, later = f"{name}({arguments.get(name, 'x')})", dataset(series, "2004Q4")
    later.evaluate(formula)
    assert later.at(pd.Period("2003Q2")).evaluate(formula).equals(dataset(series, "2003Q2").evaluate(formula))

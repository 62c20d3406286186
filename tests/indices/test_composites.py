import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.tsa.filters.hp_filter import hpfilter

from reporter.econometrics import seasonal
from reporter.errors import BadData, NotAvailable
from reporter.indices.composites import composite, leads
from reporter.indices.credit_gap import credit_gap
from tests.shared import needs_shared_data
from tests.support import quarters
from tests.validation.indices import bis_trend_errors, us_monthly

SIGNS = {"rate": 1, "bad": -1, "level": 1}
needs_x13 = pytest.mark.skipif(seasonal.find_x13() is None, reason="PyPI has no X-13 for this system")


def random_inputs(seed):
    steps = np.random.default_rng(seed).standard_normal((3, 30)).cumsum(axis=1)
    return quarters({"rate": steps[0], "bad": steps[1], "level": 100 * np.exp(steps[2] / 50)})


def test_a_case_worked_by_hand():
    """The rate moves by 2 and the level by 200 (103 - 97) / 200 = 6, so their weights are 3/4 and 1/4.

    The weighted change is then 3, and the index goes from 100 to 100 x 203 / 197 and back.
    """
    inputs = quarters({"bad": [5, 3] * 6, "level": [97, 103] * 6})
    result = composite(inputs, SIGNS, None, levels=["level"], adjusted=SIGNS)
    np.testing.assert_allclose(result.changes.iloc[0], [2, 6])
    np.testing.assert_allclose(result.weights, [0.75, 0.25])
    np.testing.assert_allclose(result.index[:3], [100, 100 * 203 / 197, 100])
    np.testing.assert_allclose(result.inverse[:2], [100, 100 * 197 / 203])
    assert result.index.index[0] == inputs.index[0]


def test_a_level_is_divided_by_its_trend_and_a_rate_has_it_subtracted():
    inputs = random_inputs(0)
    trends = inputs.apply(
        lambda x: [hpfilter(x[: t + 1], 1600)[1].iloc[-1] if t > 1 else x.iloc[t] for t in range(30)]
    )
    ratio, result = inputs["level"] / trends["level"], composite(inputs, SIGNS, 1600, ["level"], SIGNS)
    np.testing.assert_allclose(result.changes["bad"], -(inputs - trends)["bad"].diff()[1:], atol=1e-8)
    np.testing.assert_allclose(
        result.changes["level"], (200 * ratio.diff() / (ratio + ratio.shift()))[1:], atol=1e-8
    )


@given(st.integers(0, 999), st.permutations(list(SIGNS)))
def test_contributions_sum_to_the_change_and_order_is_free(seed, order):
    result, reordered = (
        composite(random_inputs(seed)[columns], SIGNS, 1600, ["level"], SIGNS)
        for columns in (list(SIGNS), order)
    )
    np.testing.assert_allclose(result.contributions.sum(axis=1), result.index.diff()[1:], atol=1e-10)
    assert result.weights.sum() == pytest.approx(1)
    assert (result.index > 0).all()
    np.testing.assert_allclose(reordered.index, result.index)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"level": lambda t: t["level"] - 100}, "level is a level, but is zero or negative"),
        ({"rate": 1.0}, "rate never varies"),
    ],
)
def test_bad_components_are_named(change, message):
    with pytest.raises(BadData, match=message):
        composite(random_inputs(0).assign(**change), SIGNS, 1600, ["level"], SIGNS)


def test_a_planted_lead_is_found_with_its_observations():
    leader = quarters({"x": np.random.default_rng(0).standard_normal(40)})["x"]
    result = leads(leader, leader.shift(5).dropna())
    assert result.best == 5
    assert result.table.loc[5].tolist() == pytest.approx([1, 35])


@needs_shared_data
def test_the_trend_matches_the_bis_for_all_44_economies():
    errors = bis_trend_errors()
    print(f"\nLargest difference from the BIS trend: {max(errors):.1e}")
    assert len(errors) == 44
    assert max(errors) < 1e-4


def test_the_credit_gap_and_buffer_worked_by_hand():
    """A straight line is its own trend. A jump opens a gap of the jump less the trend's share."""
    line = quarters({"x": 50 + np.arange(45.0)})["x"]
    assert credit_gap(line).gap.abs().max() < 1e-8
    share = hpfilter(np.eye(45)[-1], 400_000)[1][-1]
    for gap, buffer in ((1, 0), (6, 1.25), (12, 2.5)):
        result = credit_gap(line + np.eye(45)[-1] * gap / (1 - share))
        assert (result.gap.iloc[-1], result.buffer.iloc[-1]) == pytest.approx((gap, buffer))
    with pytest.raises(NotAvailable, match="40 quarters"):
        credit_gap(line[:39])


@needs_x13
def test_x13_removes_the_seasons_from_us_money():
    money = us_monthly()[["M2NS", "M2SL"]]
    result = seasonal.adjust(money["M2NS"])
    growth = 100 * np.log(money.assign(ours=result.values)).diff().dropna()
    before, after = ((growth[name] - growth["M2SL"]).std() for name in ("M2NS", "ours"))
    pattern = growth.groupby(growth.index.month).mean().std()
    print(
        f"\nGap from M2SL growth: {before:.3f} before and {after:.3f} after; seasons"
        f" {pattern.round(3).to_dict()}"
    )
    assert result.method == "X-13ARIMA-SEATS"
    assert after < before / 3
    assert pattern["ours"] < pattern["M2NS"] / 5


@pytest.mark.parametrize(
    ("name", "stand_in", "reason"),
    [("find_x13", None, "not available"), pytest.param("_run_x13", (), "rejected", marks=needs_x13)],
)
def test_stl_stands_in_and_says_why(monkeypatch, name, stand_in, reason):
    monkeypatch.setattr(seasonal, name, lambda *_: stand_in)
    series = quarters({"x": np.tile([90, 100, 120, 100], 8)})["x"]
    result = seasonal.adjust(series)
    assert result.method.startswith("STL") and reason in result.method
    assert result.values.std() < 0.01

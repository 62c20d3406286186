import numpy as np
import pandas as pd
import pytest
from scipy import stats

from reporter.econometrics.interpolation import quadratic_match
from reporter.econometrics.threshold import (
    SingleVar,
    ThresholdVar,
    split_by_date,
    stress_line,
    threshold_var,
    tsay_tests,
)
from reporter.errors import NotEstimated
from tests.econometrics.support import autoregression, dated, measured, monthly_input

pytestmark = pytest.mark.filterwarnings("error")

LINEAR = np.array([[0.5, -0.2], [0.0, 0.7]])


def two_regimes(rng, n, threshold=0.5, drop=1.5):
    """Stress two periods ago at or above the threshold lowers growth, and makes stress hurt it."""
    values = rng.standard_normal((n + 50, 2)) * [0.7, 1]
    for t in range(2, n + 50):
        values[t] += [0.3 * values[t - 1, 0], 0.2 * values[t - 1, 1] + 0.4 * values[t - 2, 1]]
        if values[t - 2, 1] >= threshold:
            values[t, 0] -= drop + 0.6 * values[t - 1, 1]
    return dated(values[50:], columns=["growth", "stress"])


def rejects(data, variable, lags):
    return min(test.adjusted_p_value for test in tsay_tests(data, variable, lags)) < 0.05


def test_tsay_matches_a_plain_recursion():
    data = monthly_input()[["output", "spread"]]
    x = np.column_stack([np.ones(264), data.shift(1), data.shift(2)])[2:]
    order = np.argsort(x[:, 4], kind="stable")
    x, y, start = x[order], data.to_numpy()[2:][order], 49
    errors = np.array(
        [
            (y[i] - x[i] @ np.linalg.lstsq(x[:i], y[:i])[0])
            / np.sqrt(1 + x[i] @ np.linalg.inv(x[:i].T @ x[:i]) @ x[i])
            for i in range(start, 262)
        ]
    )
    left = errors - x[start:] @ np.linalg.lstsq(x[start:], errors)[0]
    plain = (262 - start - 5) * np.log(np.linalg.det(errors.T @ errors) / np.linalg.det(left.T @ left))
    test = tsay_tests(data, "spread", 2)[1]
    assert (test.statistic.value, test.statistic.degrees_of_freedom) == (pytest.approx(plain), (10,))
    assert test.adjusted_p_value == pytest.approx(min(1, 2 * stats.chi2.sf(plain, 10)))


def test_tsay_holds_its_size_and_has_power():
    rng = np.random.default_rng(0)
    size = np.mean([rejects(dated(autoregression(rng, 150, LINEAR)), "b", 2) for _ in range(600)])
    power = np.mean([rejects(two_regimes(rng, 150), "stress", 2) for _ in range(100)])
    assert 0.025 < measured("Tsay size, 150", size) < 0.075
    assert measured("Tsay power, 150", power) > 0.8


def test_tsay_holds_its_size_on_interpolated_growth():
    rng = np.random.default_rng(1)
    rejected = []
    for _ in range(200):
        growth = quadratic_match(dated(autoregression(rng, 60, 0.3), "Q"))
        rejected.append(
            rejects(pd.DataFrame({"a": growth, "b": dated(autoregression(rng, 180, 0.9))}), "b", 4)
        )
    assert measured("Tsay size, interpolated", np.mean(rejected)) < 0.09


def test_a_known_threshold_and_delay_are_recovered():
    errors = []
    for seed in range(10):
        fit = threshold_var(two_regimes(np.random.default_rng(seed), 300), "stress", steps=4)
        assert isinstance(fit, ThresholdVar) and fit.delay == 2
        slopes = [regime.coefficients.loc["stress (lag 1)", "growth"] for regime in (fit.low, fit.high)]
        assert slopes == pytest.approx([0, -0.6], abs=0.2)
        errors.append(abs(fit.threshold - 0.5))
    assert measured("Largest threshold error, 300", max(errors)) < 0.1


def test_aic_is_that_of_the_two_regimes_and_keeps_15_per_cent_each_side():
    data = two_regimes(np.random.default_rng(0), 300)
    fit = threshold_var(data, "stress", steps=2)
    parts = [each.observations * np.log(np.linalg.det(each.covariance)) + 20 for each in (fit.low, fit.high)]
    assert fit.aic.min() == pytest.approx(sum(parts))
    trigger = data["stress"].shift(2).dropna()
    assert ((trigger < fit.aic.index[0]).sum(), (trigger >= fit.aic.index[-1]).sum()) == (45, 45)


def test_one_var_comes_with_its_reason():
    def reason(data):
        fit = threshold_var(data, data.columns[1], max_lags=2, steps=2)
        assert isinstance(fit, SingleVar)
        return fit.reason

    linear = dated(autoregression(np.random.default_rng(0), 200, LINEAR))
    assert "no evidence" in reason(linear)
    assert "could not be run" in reason(linear[:24])
    stress = np.random.default_rng(1).standard_normal(61)
    growth = 0.1 * linear["a"][:60] - 9 * (stress[:-1] >= np.sort(stress[:-2])[-10])
    assert "at or above the threshold, and a regime needs" in reason(
        pd.DataFrame({"a": growth, "b": stress[1:]})
    )


def test_split_by_date():
    rng = np.random.default_rng(2)
    data = dated(np.vstack([autoregression(rng, 240, LINEAR.T), autoregression(rng, 240, LINEAR)]))
    split = split_by_date(data, pd.Period("2019-12"), steps=2)
    assert (split.before.residuals.index[-1], split.after.observations) == (pd.Period("2019-12"), 240)
    effects = [side.granger["b", "a"].coefficient_sum for side in (split.before, split.after)]
    assert effects == pytest.approx([0, -0.2], abs=0.09)
    with pytest.raises(NotEstimated, match="after 2039-06"):
        split_by_date(data, pd.Period("2039-06"))


def test_stress_line_matches_scipy():
    values = stats.fisk(4, scale=0.3).rvs(200, random_state=0)
    shape, _, scale = stats.fisk.fit(values, floc=0)
    line = stress_line(dated(values))
    expected = (stats.fisk.ppf(0.95, shape, scale=scale), shape, scale)
    assert (line.value, line.shape, line.scale) == pytest.approx(expected, rel=1e-3)
    with pytest.raises(NotEstimated, match="zero or less"):
        stress_line(dated([0, *values]))

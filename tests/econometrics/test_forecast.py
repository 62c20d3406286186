import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.regression.linear_model import OLS

from reporter.econometrics.drivers import copula_scores
from reporter.econometrics.forecast import Driver, align, forecast, simulate
from reporter.econometrics.forecast_record import forecast_record
from reporter.errors import NotEstimated
from tests.econometrics.support import autoregression, dated, measured

pytestmark = pytest.mark.filterwarnings("error")

SEASONS = np.array([1.0, -1.0, 0.0, 3.0])


def economy(rng, n, noise=0.5):
    """y(t) = 0.6 y(t-1) + 0.5 money(t) - 0.4 prices(t-2) + e. Money is seasonal, with t shocks."""
    shocks = rng.standard_normal((n + 40, 3))
    shocks[:, 1] = 0.6 * shocks[:, 0] + 0.8 * shocks[:, 1]
    shocks[:, 0] = stats.t.ppf(stats.norm.cdf(shocks[:, 0]), 5)
    money, prices, y = np.zeros((3, n + 40))
    for t in range(2, n + 40):
        money[t] = SEASONS[t % 4] + 0.3 * money[t - 1] + shocks[t, 0]
        prices[t] = 0.8 * prices[t - 1] + shocks[t, 1]
        y[t] = 0.6 * y[t - 1] + 0.5 * money[t] - 0.4 * prices[t - 2] + noise * shocks[t, 2]
    return dated(np.column_stack([y, money, prices])[40:], "Q", ["y", "money", "prices"])


def arguments(data):
    return data["y"], [1], [Driver(data["money"], (0,)), Driver(data["prices"], (2,))]


def test_the_90_per_cent_band_covers_85_to_95_per_cent():
    rng = np.random.default_rng(0)
    inside = []
    for _ in range(400):
        data = economy(rng, 104)
        equation = align(*arguments(data[:100]), 4)
        paths = simulate(equation, len(equation.periods) - 5, 4, (-np.inf, np.inf), 0).paths
        rank = (paths < data["y"].to_numpy()[100:, None]).mean(axis=1)
        inside.append((rank > 0.05) & (rank < 0.95))
    for step, coverage in enumerate(np.mean(inside, axis=0), 1):
        assert 0.85 <= measured(f"Forecast coverage, step {step}", coverage) <= 0.95


def test_known_drivers_are_recovered():
    result = forecast(*arguments(economy(np.random.default_rng(1), 4000)), 4)
    money, prices = result.drivers["money"], result.drivers["prices"]
    assert list(result.fit.coefficients.index) == ["Constant", "y (lag 1)", "money", "prices (lag 2)"]
    np.testing.assert_allclose(result.fit.coefficients["estimate"], [0, 0.6, 0.5, -0.4], atol=0.03)
    np.testing.assert_allclose(money.intercepts, SEASONS, atol=0.15)
    assert (money.persistence, prices.persistence) == pytest.approx((0.3, 0.8), abs=0.04)
    assert (money.distribution.family, money.distribution.shape[0]) == ("Student t", pytest.approx(5, abs=1))
    assert result.rank_correlation.loc["money", "prices"] == pytest.approx(
        6 / np.pi * np.arcsin(0.3), abs=0.03
    )


def test_the_copula_keeps_rank_correlation():
    scores = copula_scores(np.array([[1, -0.6], [-0.6, 1]]), 1, 200_000, np.random.default_rng(0))[0]
    assert stats.spearmanr(*scores).statistic == pytest.approx(-0.6, abs=0.005)


def test_correlated_drivers_widen_the_band_by_the_known_amount():
    shocks = np.random.default_rng(2).standard_normal((3000, 3))
    a, b = dated(shocks[:, 0]).rename("a"), dated(0.8 * shocks[:, 0] + 0.6 * shocks[:, 1]).rename("b")
    paths = forecast(a + b + 0.1 * shocks[:, 2], [], [Driver(a, (0,)), Driver(b, (0,))], 1).paths
    assert paths.iloc[0].var() == pytest.approx(2 + 2 * 0.8 + 0.01, rel=0.07)


def test_one_step_from_observed_lags_is_the_textbook_prediction():
    data = economy(np.random.default_rng(3), 41)
    result = forecast(data["y"][:40], *arguments(data)[1:], 1)
    x = np.column_stack([np.ones(41), data["y"].shift(1), data["money"], data["prices"].shift(2)])
    twin = OLS(data["y"].to_numpy()[2:40], x[2:40]).fit().get_prediction(x[40:])
    assert result.paths.iloc[0].mean() == pytest.approx(twin.predicted_mean[0], abs=0.02)
    assert result.paths.iloc[0].std() == pytest.approx(twin.se_obs[0] * stats.t.std(34), rel=0.02)


def test_observed_drivers_are_used_and_the_rest_simulated():
    data = economy(np.random.default_rng(4), 404, noise=1e-6)
    y = data["y"][:400]
    known = forecast(y, *arguments(data)[1:], 4).paths
    assert known.index.equals(data.index[400:]) and known.shape == (4, 10_000)
    np.testing.assert_allclose(known.mean(axis=1), data["y"][400:], atol=1e-4)

    def spread(prices):
        return forecast(y, [1], [Driver(data["money"], (0,)), Driver(prices, (2,))], 4).paths.std(axis=1)

    prices = data["prices"]
    np.testing.assert_allclose(spread(prices[:400])[:3], [0, 0, 0.4], atol=0.04)
    assert spread(prices[:397]).iloc[0] == pytest.approx(0.4 * np.sqrt(1 + 0.8**2), rel=0.1)
    np.testing.assert_allclose(spread(prices.drop(prices.index[399]))[:2], [0, 0.4], atol=0.04)


def test_the_seasons_go_back_in():
    data = economy(np.random.default_rng(5), 2001)
    expected, money = [], data["money"].iloc[-1]
    for season in (1, 2, 3, 0):
        money = SEASONS[season] + 0.3 * money
        expected.append(money)
    y = (data["money"] + 1e-3 * data["prices"]).rename("y")
    paths = forecast(y, [], [Driver(data["money"], (0,))], 4).paths
    np.testing.assert_allclose(paths.mean(axis=1), expected, atol=0.15)


def test_paths_are_bounded_and_repeatable():
    inputs = arguments(economy(np.random.default_rng(6), 32))
    paths = forecast(*inputs, 4, bounds=(0, 1)).paths
    assert (paths.min(axis=None), paths.max(axis=None)) == (0, 1)
    assert paths.equals(forecast(*inputs, 4, bounds=(0, 1)).paths)


def test_not_estimated():
    data = economy(np.random.default_rng(7), 60)
    with pytest.raises(NotEstimated, match="at least 14"):
        forecast(*arguments(data[:12]), 4)
    with pytest.raises(NotEstimated, match="recent value"):
        forecast(data["y"].drop(data.index[-2]), [1, 2], [], 4)
    with pytest.raises(NotEstimated, match="same every year"):
        forecast(*arguments(data.assign(money=np.tile(SEASONS, 15))), 4)
    with pytest.raises(NotEstimated, match="allows 2"):
        forecast_record(*arguments(data[:25]), 4)


def test_the_record_repeats_the_forecast_from_cut_data():
    data = economy(np.random.default_rng(8), 40)
    record = forecast_record(*arguments(data), 4, step=4)
    assert record.at_horizon.table.index.equals(data.index[19:36:4]) and record.origins == 5
    for origin, row in record.at_horizon.table.iterrows():
        bands = forecast(*arguments(data[:origin]), 4).quantiles([0.05, 0.5, 0.95])
        np.testing.assert_allclose(
            row, [data["y"][origin + 4], data["y"][origin], *bands.iloc[3], data["y"][:origin].mean()]
        )
        np.testing.assert_allclose(record.first_step.table.loc[origin, "lower":"upper"], bands.iloc[0])


def test_later_data_changes_no_forecast_in_the_record():
    data = economy(np.random.default_rng(8), 40)
    altered = data.mul(np.where(np.arange(40) > 29, 3, 1), axis=0)
    first, second = (forecast_record(*arguments(each), 4).at_horizon.table for each in (data, altered))
    same = (first == second).drop(columns="outcome").all(axis=1)
    assert list(same.index[same]) == list(data.index[19:30])


def test_the_record_of_white_noise_has_the_known_errors():
    record = forecast_record(dated(autoregression(np.random.default_rng(9), 400, 0.0)), [1], [], 3)
    for score in (record.first_step, record.at_horizon):
        assert (score.rmse, score.mean_rmse, score.no_change_rmse) == pytest.approx(
            (1, 1, np.sqrt(2)), rel=0.1
        )
        assert score.coverage == pytest.approx(0.9, abs=0.04)


def test_the_record_lists_the_origins_that_it_skips():
    data = economy(np.random.default_rng(10), 50)
    data.loc[: data.index[22], "money"] = 0.0
    assert pd.Period("2004Q4") in forecast_record(*arguments(data), 4).skipped

import numpy as np
import pandas as pd
import pytest
from arch.unitroot import KPSS, PhillipsPerron
from statsmodels.tsa.stattools import adfuller

from reporter.econometrics.least_squares import NotComputed
from reporter.econometrics.unit_roots import adf, adf_p_value, kpss, max_adf_lags, phillips_perron, unit_roots
from reporter.errors import NotEstimated
from tests.econometrics.support import autoregression, gretl, measured, monthly_input

pytestmark = pytest.mark.filterwarnings("error")


def test_adf_and_kpss_match_gretl():
    spread = monthly_input()["spread"]
    assert adf(spread, lags=2).statistic == pytest.approx(gretl("spread_adf_constant_2_lags"), rel=1e-6)
    assert kpss(spread).lags == 5
    assert kpss(spread).statistic == pytest.approx(gretl("spread_kpss_constant_5_lags"), rel=1e-6)


@pytest.mark.parametrize("n", [8, 12, 32, 100, 300])
def test_adf_matches_statsmodels(n):
    rng = np.random.default_rng(n)
    for slope in np.linspace(-0.6, 0.9, 12):
        values = autoregression(rng, n, slope)
        for series in (values, 1e6 + values.cumsum()):
            statistic, p_value, lags, *_ = adfuller(
                series, maxlag=max_adf_lags(n), autolag="BIC", result_object=False
            )
            assert (adf(series).lags, adf(series).statistic) == (lags, pytest.approx(statistic, abs=1e-5))
            assert adf_p_value(pd.Series(series)) == pytest.approx(p_value, abs=1e-5)


@pytest.mark.parametrize("column", ["output", "spread", "money", "fx"])
def test_phillips_perron_and_kpss_match_arch(column):
    series = monthly_input()[column]
    for ours, theirs in ((phillips_perron, PhillipsPerron), (kpss, KPSS)):
        twin = theirs(series.to_numpy(), lags=5)
        assert ours(series).statistic == pytest.approx(twin.stat)
        assert ours(series).p_value == pytest.approx(twin.pvalue, abs=1e-5)


def test_adf_size_on_32_observations():
    walks = np.random.default_rng(0).standard_normal((2000, 32)).cumsum(axis=1)
    assert 0.03 < measured("ADF size, 32", np.mean([adf_p_value(walk) < 0.05 for walk in walks])) < 0.11


def test_verdicts_point_the_same_way():
    noise = pd.Series(np.random.default_rng(1).standard_normal(300))
    for series, stationary in ((noise, True), (noise.cumsum(), False)):
        tests = unit_roots(series)
        assert {test.stationary for test in (tests.adf, tests.phillips_perron, tests.kpss)} == {stationary}


@pytest.mark.parametrize("values", [[1, 3, 2], [0.1] * 40, range(40), [np.nan] * 40, [0] * 39 + [1]])
def test_a_degenerate_series_is_not_estimated(values):
    with pytest.raises(NotEstimated):
        adf_p_value(pd.Series(values, dtype=float))


def test_a_rate_that_seldom_moves_is_still_tested():
    assert adf_p_value(pd.Series([5.0] * 30 + [5.5] * 3 + [6.0] * 2)) > 0.05


def test_a_dummy_gives_its_reason():
    assert unit_roots(pd.Series([0, 0, 1, 1, 0] * 8)).adf == NotComputed(
        "A variable that takes only two values cannot have a unit root."
    )

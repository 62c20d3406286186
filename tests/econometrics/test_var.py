import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.vector_ar.var_model import VAR

from reporter.econometrics.least_squares import chi_square_test
from reporter.econometrics.var import fit_var, granger_tests, lag_criteria, lag_table, schwarz_lags
from reporter.errors import NotEstimated
from tests.econometrics.support import (
    autoregression,
    dated,
    gretl,
    measured,
    monthly_input,
    quarterly_input,
    reference,
)

pytestmark = pytest.mark.filterwarnings("error")

SLOPES = np.array([[0.5, -0.3], [0.0, 0.7]])


def test_lag_table_matches_gretl():
    table, theirs = lag_table(quarterly_input(), 4), reference("lag_selection").set_index("lags_in_levels")
    np.testing.assert_allclose(table.loc[1:, theirs.columns], theirs, rtol=1e-6)
    assert schwarz_lags(table) == 2


def test_criteria_match_samuels_table_5():
    table = lag_criteria(np.array([156.44, 197.15, 211.37]), n=29, k=4, deterministic=2)
    printed = [[-10.24, -9.86, -10.12], [-11.94166, -10.81010, -11.58727], [-11.82, -9.93, -11.23]]
    np.testing.assert_allclose(table[["aic", "sc", "hq"]], printed, atol=0.01)
    np.testing.assert_allclose(table["lr"], [np.nan, 64.57347, 18.63], atol=0.01)
    assert table["fpe"][1] == pytest.approx(7.84e-11, rel=2e-3, abs=0)


def test_granger_matches_gretl():
    test = granger_tests(monthly_input()[["output", "spread"]], 2)["spread", "output"]
    assert test.chi_square.value == pytest.approx(gretl("granger_spread_to_output_2_lags_chi2"), rel=1e-6)
    assert (test.f.value, test.f.degrees_of_freedom) == (pytest.approx(test.chi_square.value / 2), (2, 257))


@pytest.mark.parametrize(
    ("value", "lags", "printed"),
    [(0.420229, 2, 0.8105), (1.191723, 2, 0.5511), (41.78108, 4, 0), (5.942491, 4, 0.2035)],
)
def test_p_values_match_milwood_table_2(value, lags, printed):
    assert chi_square_test(value, lags).p_value == pytest.approx(printed, abs=5e-5)


def test_var_matches_statsmodels():
    data = monthly_input()[["output", "spread", "money"]]
    ours, twin = fit_var(data, lags=3, steps=10), VAR(data.to_numpy()).fit(3)
    np.testing.assert_allclose(ours.coefficients, twin.params)
    # statsmodels divides the covariance by n - m, and this project by n.
    responses = twin.irf(9).orth_irfs * np.sqrt(twin.df_resid / twin.nobs)
    np.testing.assert_allclose(ours.responses.estimate, responses.reshape(10, 9), atol=1e-12)
    np.testing.assert_allclose(
        ours.responses.of("output", "spread")["estimate"], responses[:, 0, 1], atol=1e-12
    )
    np.testing.assert_allclose(ours.decomposition["spread"], twin.fevd(10).decomp[1], atol=1e-12)
    np.testing.assert_allclose(ours.roots["modulus"], np.sort(1 / np.abs(twin.roots))[::-1])
    assert ours.granger["money", "spread"].f.value == pytest.approx(twin.test_causality(1, 2).test_statistic)
    assert ours.responses.lower.equals(fit_var(data, lags=3, steps=10).responses.lower)


def test_chosen_rows_take_their_lags_from_the_calendar():
    data = monthly_input()[["output", "spread"]]
    rows = data["spread"].shift() > 0.3
    gapped = data.drop(data.index[rows][5])
    x = gapped.reindex(data.index).shift().assign(constant=1.0)[["constant", "output", "spread"]]
    used = x[rows].dropna().index.intersection(gapped.index)
    fit = fit_var(gapped, lags=1, rows=rows)
    assert fit.residuals.index.equals(used)
    np.testing.assert_allclose(fit.coefficients, np.linalg.lstsq(x.loc[used], data.loc[used])[0])


def test_bands_cover_the_true_response_and_granger_holds_its_size():
    rng = np.random.default_rng(0)
    truth = [np.linalg.matrix_power(SLOPES, step)[0, 1] for step in (1, 2, 3)]
    covered, false, found = [], [], []
    for _ in range(200):
        fit = fit_var(dated(autoregression(rng, 120, SLOPES)), lags=1, steps=4)
        band = fit.responses.of("a", "b")[1:]
        covered.append((band["lower"] < truth) & (band["upper"] > truth))
        false.append(fit.granger["a", "b"].f.rejects)
        found.append(fit.granger["b", "a"].f.rejects)
    assert 0.88 < measured("VAR band coverage, 120", np.mean(covered)) < 0.98
    assert 0.02 <= measured("Granger size, 120", np.mean(false)) < 0.09
    assert measured("Granger power, 120", np.mean(found)) > 0.9


def test_a_short_sample_tries_fewer_lags():
    data = dated(autoregression(np.random.default_rng(1), 18, SLOPES))
    assert list(fit_var(data).lag_table.index) == [0, 1, 2]
    with pytest.raises(NotEstimated, match="at least 19 usable observations, and there are 14"):
        fit_var(data, lags=4)


@pytest.mark.parametrize(
    "second", [lambda a: 3.0, lambda a: 2 * a, pd.Series.shift, lambda a: np.arange(60.0)]
)
def test_degenerate_variables_are_not_estimated(second):
    data = dated(np.random.default_rng(2).standard_normal((60, 2)))
    with pytest.raises(NotEstimated):
        fit_var(data.assign(b=second(data["a"])))

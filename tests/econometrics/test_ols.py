import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.regression.linear_model import OLS
from statsmodels.stats.outliers_influence import variance_inflation_factor

from reporter.econometrics.least_squares import NotComputed
from reporter.econometrics.ols import CONSTANT, fit_ols
from reporter.errors import NotEstimated
from tests.econometrics.support import dated, monthly_input, reference

pytestmark = pytest.mark.filterwarnings("error")


def regression():
    data = monthly_input()
    lags = {"output": 1, "spread": 3, "money": 4}
    return data["output"], pd.DataFrame(
        {f"{name}_lag{lag}": data[name].shift(lag) for name, lag in lags.items()}
    )


def test_every_value_matches_gretl():
    fit, robust = fit_ols(*regression(), robust=False), fit_ols(*regression(), robust=True)
    tests = fit.diagnostics
    ours = {
        "observations": fit.observations,
        "r_squared": fit.r_squared,
        "durbin_watson": tests.durbin_watson,
        "jarque_bera": tests.jarque_bera.value,
    }
    for name, test in {
        "breusch_godfrey_2_f": tests.breusch_godfrey,
        "white_nr2": tests.white,
        "breusch_pagan_nr2": tests.breusch_pagan,
        "reset_squares_f": tests.reset,
    }.items():
        ours |= {name: test.value, f"{name}_p": test.p_value}
    for label, row in fit.coefficients.iterrows():
        name = "const" if label == CONSTANT else label
        ours |= {f"coef_{name}": row["estimate"], f"se_{name}": row["standard_error"]}
        ours[f"se_hc1_{name}"] = robust.coefficients.loc[label, "standard_error"]
    theirs = reference("ols").set_index("quantity")["value"]
    # The unit-root and Granger rows belong to those estimators' tests.
    assert ours == pytest.approx(
        theirs[~theirs.index.str.startswith(("spread", "granger"))].to_dict(), rel=1e-5
    )


@pytest.mark.parametrize("robust", [False, True])
def test_the_rest_matches_statsmodels_and_scipy(robust):
    y, x = regression()
    fit = fit_ols(y, x, robust)
    design = np.column_stack([np.ones(260), x.dropna()])
    twin = OLS(y[4:].to_numpy(), design).fit(cov_type="HC1" if robust else "nonrobust", use_t=True)
    np.testing.assert_allclose(fit.coefficients["p_value"], twin.pvalues)
    np.testing.assert_allclose(fit.coefficients[["lower", "upper"]], twin.conf_int())
    np.testing.assert_allclose(fit.fitted, twin.fittedvalues)
    np.testing.assert_allclose(fit.diagnostics.vif, [variance_inflation_factor(design, i) for i in (1, 2, 3)])
    assert (fit.f.value, fit.f.p_value) == pytest.approx((twin.fvalue, twin.f_pvalue))
    assert (fit.adjusted_r_squared, fit.residual_sd**2) == pytest.approx((twin.rsquared_adj, twin.scale))
    assert fit.joint_test(["spread_lag3", "money_lag4"]).p_value == pytest.approx(
        twin.f_test(np.eye(4)[2:]).pvalue
    )
    described = fit.descriptives.loc["output", ["sd", "skewness", "kurtosis", "jarque_bera"]]
    y = y[4:]
    np.testing.assert_allclose(
        described, [y.std(), stats.skew(y), stats.kurtosis(y) + 3, stats.jarque_bera(y)[0]]
    )
    assert list(fit.unit_roots) == ["output", *x.columns]
    assert fit.residual_unit_roots.adf.stationary


def test_units_change_no_diagnostic():
    y, x = regression()
    plain, scaled = (
        fit_ols(y, x).diagnostics,
        fit_ols(y * 1e-4 + 100, x * [1e9, 1e-6, 1] + [0, 0, 1e3]).diagnostics,
    )
    for test in ("breusch_godfrey", "breusch_pagan", "white", "reset"):
        assert getattr(scaled, test).value == pytest.approx(getattr(plain, test).value, rel=1e-5)


def test_a_dummy_and_a_short_sample_cost_only_their_own_diagnostics():
    rng = np.random.default_rng(0)
    x = dated(rng.standard_normal((80, 6))).assign(f=[0, 0, 0, 1] * 20)
    y = dated(rng.standard_normal(80))
    assert fit_ols(y, x).diagnostics.white.degrees_of_freedom == (26,)  # 27 terms less the dummy's square
    short = fit_ols(y[:25], x)
    assert short.diagnostics.white == NotComputed("The test has 28 terms, too many for 25 observations.")
    assert isinstance(short.unit_roots["f"].adf, NotComputed)
    assert isinstance(fit_ols(y, x[["f"]]).diagnostics.reset, NotComputed)


def test_lagged_residuals_do_not_reach_across_a_gap():
    y, x = regression()
    y = y.drop(y.index[100:110])
    fit = fit_ols(y, x)
    errors = fit.residuals.reindex(x.index)
    terms = pd.concat([x, errors.shift(1).fillna(0), errors.shift(2).fillna(0)], axis=1).assign(constant=1.0)
    twin = OLS(fit.residuals.to_numpy(), terms.loc[fit.residuals.index].to_numpy()).fit()
    assert fit.observations == 250
    assert fit.diagnostics.breusch_godfrey.value == pytest.approx(twin.f_test(np.eye(6)[3:5]).fvalue)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda y, x: (y[:15], x), "at least 14 usable observations, and there are 11"),
        (lambda y, x: (y, x.assign(Episode=0)), '"Episode" never changes'),
        (lambda y, x: (y, x.assign(twice=2 * x["money_lag4"] + 1)), "exact combination"),
        (lambda y, x: (y, x.assign(same=y)), "fits the data exactly"),
        (lambda y, x: (y[:50], x[60:]), "no period in common"),
        (lambda y, x: (y[::3], x), "two periods running"),
    ],
)
def test_not_estimated(change, message):
    with pytest.raises(NotEstimated, match=message):
        fit_ols(*change(*regression()))

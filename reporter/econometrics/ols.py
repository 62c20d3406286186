"""Ordinary least squares with a constant, by statsmodels, with the diagnostics of every such model."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import stdtr, stdtrit
from statsmodels.regression.linear_model import OLS, RegressionResults
from statsmodels.stats.outliers_influence import variance_inflation_factor
from statsmodels.stats.stattools import jarque_bera

from reporter.econometrics import diagnostics
from reporter.econometrics.least_squares import (
    LEVEL,
    NEGLIGIBLE,
    NotComputed,
    Statistic,
    chi_square_test,
    f_test,
    on_calendar,
    require_observations,
    solve,
    varies,
)
from reporter.econometrics.unit_roots import UnitRoots, unit_roots
from reporter.errors import NotEstimated
from reporter.toolkit.terms import term

CONSTANT = term("labels.constant")
"""The label of the constant's row, unless a report has its own term for it."""
MIN_DEGREES_OF_FREEDOM = 10


class Regression:
    """statsmodels' `fit` of (n,) y on (n, m) x, whose first column is the constant.

    It is given standardised data, since its checks of rank depend on the units. `units` and `origin`
    turn its coefficients back into the data's.
    """

    def __init__(self, y: np.ndarray, x: np.ndarray, robust: bool = False) -> None:
        solve(y, x)
        scaling = np.diag(np.r_[1, 1 / x[:, 1:].std(axis=0)])
        scaling[0, 1:] = -x[:, 1:].mean(axis=0) @ scaling[1:, 1:]
        model = OLS((y - y.mean()) / y.std(), x @ scaling, hasconst=True)
        self.fit: RegressionResults = model.fit(cov_type="HC1" if robust else "nonrobust", use_t=True)
        self.units, self.origin = scaling * y.std(), y.mean() * np.eye(x.shape[1])[0]
        self.coefficients = self.units @ self.fit.params + self.origin
        self.residuals = self.fit.resid * y.std()

    def test(self, weights: np.ndarray) -> Statistic:
        """The F test that each row's weighted sum of the coefficients is 0."""
        rows = np.atleast_2d(weights) @ self.units
        lengths = np.linalg.norm(rows, axis=1)
        test = self.fit.f_test((rows / lengths[:, None], -np.dot(weights, self.origin) / lengths))
        return f_test(test.fvalue, len(rows), self.fit.df_resid)


@dataclass(frozen=True)
class Diagnostics:
    """A test that rejects is a test failed. `vif` has a value for each regressor but the constant."""

    durbin_watson: float
    breusch_godfrey: Statistic | NotComputed
    breusch_pagan: Statistic | NotComputed
    white: Statistic | NotComputed
    reset: Statistic | NotComputed
    jarque_bera: Statistic
    vif: pd.Series


@dataclass(frozen=True)
class OlsFit:
    """A regression on the periods in `residuals.index`.

    `coefficients` has a row for the constant and then each regressor, with the columns estimate,
    standard_error, t, p_value, lower and upper (a 95% interval). These, `covariance` and `f` use White's
    HC1 covariance when `robust`. `data`, `descriptives` and `unit_roots` hold y and then each regressor.
    """

    name: str
    coefficients: pd.DataFrame
    covariance: pd.DataFrame
    robust: bool
    fitted: pd.Series
    residuals: pd.Series
    r_squared: float
    adjusted_r_squared: float
    residual_sd: float
    f: Statistic | NotComputed
    diagnostics: Diagnostics
    residual_unit_roots: UnitRoots
    regression: Regression
    data: pd.DataFrame

    @cached_property
    def descriptives(self) -> pd.DataFrame:
        return diagnostics.describe(self.data)

    @cached_property
    def unit_roots(self) -> dict[str, UnitRoots]:
        return {str(label): unit_roots(column) for label, column in self.data.items()}

    @property
    def observations(self) -> int:
        return len(self.residuals)

    def joint_test(self, labels: list[str]) -> Statistic | NotComputed:
        """The F test that these coefficients are all 0."""
        return _joint_test(self.regression, self.covariance, labels)

    def sum_test(self, labels: list[str]) -> Statistic:
        """The F test that these slopes sum to 0, which is the test of their direction."""
        return self.regression.test(self.covariance.index.isin(labels))


def fit_ols(y: pd.Series, x: pd.DataFrame, robust: bool = False) -> OlsFit:
    """Regress y on a constant and the columns of x, which are aligned on their PeriodIndex.

    A period with any value missing is left out. The labels are y's name and x's column names, which must
    differ and may appear in a NotEstimated message, so they should be fit for a reader.
    """
    name = term("labels.dependent_variable") if y.name is None else str(y.name)
    labels = [str(label) for label in x.columns]
    if not labels or len({name, term("labels.constant"), *labels}) < len(labels) + 2:
        raise ValueError(f"A regression needs regressors with distinct labels, not {[name, *labels]}.")
    calendar = on_calendar(pd.concat([y, x], axis=1).set_axis([name, *labels], axis=1))
    data = calendar.dropna()
    n, m = data.shape
    require_observations(n, m + MIN_DEGREES_OF_FREEDOM)
    if not (calendar[name].notna() & calendar[name].shift().notna()).any():
        raise NotEstimated(term("reasons.no_two_periods"))
    for label, column in data.items():
        if not varies(column.to_numpy()):
            raise NotEstimated(term("reasons.constant_variable", label=label))

    regression = Regression(data[name].to_numpy(), np.column_stack([np.ones(n), data[labels]]), robust)
    fit, terms = regression.fit, [term("labels.constant"), *labels]
    present = calendar[name].notna().to_numpy()
    covariance = pd.DataFrame(fit.cov_params(regression.units), terms, terms)
    residuals = pd.Series(regression.residuals, index=data.index, name=name)
    return OlsFit(
        name=name,
        coefficients=coefficient_table(regression.coefficients, np.sqrt(np.diag(covariance)), terms, n - m),
        covariance=covariance,
        robust=robust,
        fitted=data[name] - residuals,
        residuals=residuals,
        r_squared=float(fit.rsquared),
        adjusted_r_squared=float(fit.rsquared_adj),
        residual_sd=float(residuals.std(ddof=m)),
        f=_joint_test(regression, covariance, labels),
        diagnostics=Diagnostics(
            durbin_watson=diagnostics.durbin_watson(fit, present),
            breusch_godfrey=diagnostics.breusch_godfrey(fit, present),
            breusch_pagan=diagnostics.uneven_variance(fit, white=False),
            white=diagnostics.uneven_variance(fit, white=True),
            reset=diagnostics.reset(fit),
            jarque_bera=chi_square_test(jarque_bera(fit.resid)[0], 2),
            vif=pd.Series([variance_inflation_factor(fit.model.exog, i) for i in range(1, m)], labels),
        ),
        residual_unit_roots=unit_roots(residuals),
        regression=regression,
        data=data,
    )


def coefficient_table(
    estimates: np.ndarray, errors: np.ndarray, labels: list[str] | pd.Index, degrees_of_freedom: float
) -> pd.DataFrame:
    """The columns estimate, standard_error, t, p_value, lower and upper (95%), from Student's t."""
    margin = stdtrit(degrees_of_freedom, 1 - LEVEL / 2) * errors
    columns = {
        "estimate": estimates,
        "standard_error": errors,
        "t": estimates / errors,
        "p_value": 2 * stdtr(degrees_of_freedom, -np.abs(estimates / errors)),
        "lower": estimates - margin,
        "upper": estimates + margin,
    }
    return pd.DataFrame(columns, index=labels)


def lag_label(name: object, lag: int) -> str:
    """The label of a lagged regressor: "Inflation (lag 4)", or the bare name at lag 0."""
    return term("labels.lagged", name=name, lag=lag) if lag else str(name)


def _joint_test(
    regression: Regression, covariance: pd.DataFrame, labels: list[str]
) -> Statistic | NotComputed:
    block = covariance.loc[labels, labels].to_numpy()
    if np.linalg.eigvalsh(block / np.sqrt(np.outer(np.diag(block), np.diag(block))))[0] < NEGLIGIBLE**1.5:
        return NotComputed(term("reasons.no_joint_test"))
    return regression.test(np.eye(len(covariance))[covariance.index.get_indexer(labels)])
